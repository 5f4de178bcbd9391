"""The sentences of `calculations`, which are made and stored in English, in the language in use.

A `Note`, a `Phrase`, an `InputError` and a `Wording` have their template and their values apart. Releases before 1.2
stored a log's warnings as plain strings, and only those are matched by their English against the catalogue.
"""

import re
from functools import cache
from pathlib import Path
from typing import Any

import polib
from django.conf import settings
from django.utils.formats import get_format
from django.utils.translation import get_language, gettext

from calculations.errors import InputError, Phrase
from calculations.keys import spoken
from calculations.text import VERBATIM_GAPS, WORDED_GAPS, Filled, Note

from ..stored import Stored
from .dates import respelled
from .numbers import plain

_GAP = re.compile(r"%\((\w+)\)s")
_FIGURE = re.compile(r"-?\d+\.\d+(e[+-]?\d+)?( \S+)?")  # with its unit, if it has one
_GROUPED = re.compile(r"\d{1,3}(,\d{3})+")


class Wording(Stored):
    """A warning as it is stored: the template that is the code of its translations, and its values."""

    text: str
    values: dict[str, "Wording | str"] = {}

    @classmethod
    def of(cls, warning: str) -> "Wording":
        given = warning.values if isinstance(warning, Filled) else {}
        values = {gap: cls.of(each) if gap in WORDED_GAPS else str(each) for gap, each in given.items()}
        return cls(text=getattr(warning, "text", warning), values=values)

    @property
    def phrase(self) -> Phrase:
        values = {gap: each.phrase if isinstance(each, Wording) else each for gap, each in self.values.items()}
        return Phrase(self.text, values)


def sentence(message: Wording | Note | dict[str, Any] | Phrase | InputError | str) -> str:
    """Never give it a person's own text: as a plain string, that might be taken for one of ours."""
    match message:
        case dict():
            return sentence(Note(**message))
        case Filled():
            return sentence(Wording.of(message))
        case InputError() | Wording():
            return sentence(message.phrase)
        case Note(text, values):
            return gettext(text) % {gap: _value(gap, each) for gap, each in values.items()} if values else gettext(text)
        case Phrase(text, values):
            own = gettext(text) if text else ""
            if own != text:
                values = {gap: _figure(gap, each) for gap, each in values.items()}
            return str(Phrase(own, {gap: _value(gap, each) for gap, each in values.items()}))
    return message if (get_language() or "en") == "en" else sentence(recognised(message))


def key_name(key: str) -> str:
    """One part of a case's key."""
    return gettext(spoken(key)) if key else ""


def with_its_key(error: InputError) -> str:
    """For an error that has no field to stand at."""
    parts = error.field.split(".")
    names = [key_name(part) for part in parts]
    where = error.field if names == [spoken(part) for part in parts] else ", ".join(names)
    return at(where, sentence(error)) if where else sentence(error)


def at(name: Any, text: Any) -> str:
    """A name, a colon and what is said of it. French has a space before the colon."""
    return gettext("%(name)s: %(text)s") % {"name": name, "text": text}


def refusal(error: Exception) -> str:
    """A service's refusal is worded when it is raised, and bad input only now."""
    return with_its_key(error) if isinstance(error, InputError) else str(error)


def _value(gap: str, value: Any) -> Any:
    if isinstance(value, Phrase) or (gap in WORDED_GAPS and isinstance(value, str)):
        return sentence(value)
    if gap in VERBATIM_GAPS:
        return value
    return plain(value) if isinstance(value, float) else respelled(value)


def _figure(gap: str, value: Any) -> Any:
    """An error's figures come as text, written the English way."""
    mark = get_format("DECIMAL_SEPARATOR")
    if mark == "." or gap in VERBATIM_GAPS or not isinstance(value, str):
        return value
    if _GROUPED.fullmatch(value):
        return value.replace(",", "\N{NO-BREAK SPACE}")
    return value.replace(".", mark, 1) if _FIGURE.fullmatch(value) else value


def recognised(text: str) -> Phrase:
    """The template that `text` was filled from, with its values. Of several, the one with most words of its own."""
    whole, templates = _catalogue()
    if text not in whole:
        for template, words, gaps in templates:
            if (values := _between(words, text)) is not None:
                return Phrase(template, dict(zip(gaps, values, strict=True)))
    return Phrase(text)


def _between(words: list[str], text: str) -> list[str] | None:
    """What stands between a template's own words. None of those may lie within a quotation of the text's."""
    if not (text.startswith(words[0]) and text.endswith(words[-1])):
        return None
    values, rest = [], text[len(words[0]) : len(text) - len(words[-1])]
    for word in words[1:-1]:
        starts = (found.start() for found in re.finditer(re.escape(word), rest))
        end = next((each for each in starts if rest.count("“", 0, each) <= rest.count("”", 0, each)), None)
        if end is None:
            return None
        values.append(rest[:end])
        rest = rest[end + len(word) :]
    return [*values, rest] if all(values) and rest else None


@cache
def _catalogue() -> tuple[set[str], list[tuple[str, list[str], list[str]]]]:
    """Every English text; and the templates with their words and gaps, but for those that would fit almost anything."""
    source = Path(settings.LOCALE_PATHS[-1]) / "fr" / "LC_MESSAGES" / "django.po"
    whole = {entry.msgid for entry in polib.pofile(str(source)) if not entry.msgctxt}
    split = ((text, _GAP.split(text)) for text in sorted(whole))
    templates = [(text, [word.replace("%%", "%") for word in parts[::2]], parts[1::2]) for text, parts in split]
    telling = (each for each in templates if each[2] and sum(map(str.isalpha, "".join(each[1]))) > 3)
    return whole, sorted(telling, key=lambda each: -sum(map(len, each[1])))
