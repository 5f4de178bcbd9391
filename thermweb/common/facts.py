"""The rows of a document's tables, and the wording that they share."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .i18n.dates import respelled
from .i18n.numbers import MISSING, fixed, plain, with_decimal_mark


@dataclass(frozen=True)
class Fact:
    """`result` follows the `text` in bold. `style` is "within" for a part of the row above, or "struck"."""

    label: Any
    text: Any = ""
    result: str = ""
    style: str = ""


@dataclass(frozen=True)
class Remark:
    """`strong` stands in bold between the `text` and what comes `after`."""

    text: str = ""
    strong: str = ""
    after: str = ""


def joined(*parts: Any) -> str:
    """In place of an f-string, in which xgettext would not find a text to translate."""
    return "".join(map(str, parts))


def dash(value: Any) -> Any:
    return MISSING if value in (None, "") else value


def as_shown(value: Any) -> Any:
    """A stored value, with the reader's decimal mark or date format."""
    return with_decimal_mark(str(value)) if isinstance(value, float) else dash(respelled(value))


def quantity(value: float | None, unit: Any, places: int | None = None) -> str:
    """A figure that is missing gets no unit. Without `places`, it is shown as it was given."""
    figure = plain(value) if places is None else fixed(value, places)
    return figure if value is None or not unit else f"{figure}\N{NO-BREAK SPACE}{unit}"


def lower_first(text: Any) -> str:
    """An abbreviation, such as ATP, keeps its capitals."""
    words = str(text)
    return words if words[1:2].isupper() else words[:1].lower() + words[1:]


def as_sentence(text: str) -> str:
    """With a capital, unless it begins with a symbol such as λ, and a full stop."""
    return (text[0].upper() if text[0].isascii() else text[0]) + text[1:].rstrip(".") + "."


def listing(names: Iterable[Any]) -> str:
    """To follow a colon."""
    return "; ".join(map(lower_first, names)) + "."
