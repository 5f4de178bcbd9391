"""Text that reaches a report, kept apart from its figures so that the report can translate it."""

from dataclasses import dataclass, field


def gettext_noop(text: str) -> str:
    """Mark `text` for the translation catalogues and return it unchanged."""
    return text


@dataclass(frozen=True)
class Note:
    """A sentence with `%(name)s` gaps and the values that fill them.

    >>> str(Note("%(sensor)s is stuck", {"sensor": "Ti4"}))
    'Ti4 is stuck'
    """

    text: str
    values: dict[str, str | float] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.text % self.values if self.values else self.text
