"""The errors that bad input raises."""

from collections.abc import Mapping


class InputError(ValueError):
    """Input that cannot be used. `field` is the dotted key of the case that causes it, where there is one."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(f"{field}: {message}" if field else message)
        self.message = message
        self.field = field


class AmbiguityError(InputError):
    """A file reads in more than one way. Setting `option` to a key of `choices` settles it."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)
