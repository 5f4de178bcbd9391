"""Text that reaches a report, kept apart from its figures so that the report can translate it."""

from dataclasses import dataclass, field

# The gaps that hold words of ours, which are translated in their turn.
WORDED_GAPS = frozenset({"condition", "lines", "listed", "month", "order", "side", "what", "why"})
# The gaps that may hold a person's own text, unquoted. It stays as it is even where it looks like a figure.
VERBATIM_GAPS = frozenset(
    {"cell", "file", "key", "mark", "material", "model", "name", "names", "number", "path", "sensor", "text"}
)


def gettext_noop(text: str) -> str:
    """Mark `text` for the translation catalogues and return it unchanged."""
    return text


class Filled(str):
    """A sentence in English that keeps its template, which is the code of its translations, and its values."""

    text: str
    values: dict[str, str]


def fill(text: str, /, **values: object) -> str:
    """A marked sentence with its gaps filled. A value that is itself marked needs a gap named in `WORDED_GAPS`.

    >>> fill(gettext_noop("Skipped %(lines)s."), lines="line 7")
    'Skipped line 7.'
    """
    filled = Filled(text % values)
    filled.text, filled.values = text, {gap: v if isinstance(v, str) else str(v) for gap, v in values.items()}
    return filled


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
