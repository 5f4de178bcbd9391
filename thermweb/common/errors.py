"""What a service raises when it will not do what was asked."""


class RefusalError(Exception):
    """The message is for the user, and says why."""


class ConflictError(RefusalError):
    """The record changed after the user last saw it. `version` is the one that is stored now."""

    def __init__(self, message: str, version: int = 0) -> None:
        super().__init__(message)
        self.version = version
