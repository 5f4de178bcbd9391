"""Dates and times as people type them. What could mean two days is asked about, never guessed."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time

from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.dates import MONTHS, MONTHS_ALT
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from .dates import EXAMPLE, in_use

YEARS = range(1900, 2200)

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_FIGURES = re.compile(r"(\d{1,4}) ?([-./ ]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?", re.ASCII)
_EIGHT_FIGURES = re.compile(r"\d{8}", re.ASCII)
_FILLERS = {"de", "del", "of", "er", "st", "nd", "rd", "th", "г", "года"}
_TIME = re.compile(
    r"(?P<day>.+?)(?:,? |T)(?P<hour>\d\d?)(?:[:.]| ?h ?)(?P<minute>\d\d)(?::(?P<second>\d\d))?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<offset>Z|[+-]\d\d:?\d\d)?",
    re.ASCII | re.IGNORECASE,
)


def _tidy(text: str) -> str:
    return " ".join(re.sub("[‐‑–−]", "-", unicodedata.normalize("NFKC", text)).split())


def _example() -> str:
    return in_use().spell(EXAMPLE)


def _no_date(text: str) -> ValidationError:
    message = _("“%(text)s” is not a date. Type it as %(example)s.")
    return ValidationError(message, "invalid", {"text": text[:40], "example": _example()})


def likely_year(day: date) -> None:
    if day.year not in YEARS:
        raise ValidationError(_("The year %(year)d cannot be right."), params={"year": day.year})


def _existing(year: str, month: str | int, day: str) -> date | None:
    if len(year) != 4:
        raise ValidationError(_("Type the year with four digits, as in %(example)s."), params={"example": _example()})
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        return None


def _year_last(text: str, first: str, mark: str, second: str, year: str) -> date | None:
    """The person's own order decides. Dots mean that the day is first, to all but those who put the month first."""
    order = in_use().order
    day_first, month_first = _existing(year, second, first), _existing(year, first, second)
    if mark == "." and order != "mdy":
        return day_first
    if not day_first or not month_first or day_first == month_first:
        return day_first or month_first
    if order != "ymd" and mark != ".":
        return day_first if order == "dmy" else month_first
    values = {"text": text}
    for name, each in (("one", day_first), ("other", month_first)):
        values |= {name: date_format(each, "j E"), f"{name}_typed": in_use().spell(each)}
    raise ValidationError(_("Is %(text)s %(one)s or %(other)s? Type %(one_typed)s or %(other_typed)s."), params=values)


def _folded(word: object) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", str(word).lower()) if not unicodedata.combining(c))


def _month_named(word: str) -> int | None:
    """By three or more of its first letters, in the language in use or in English."""
    for language in (translation.get_language(), "en"):
        with translation.override(language):
            names = [(number, _folded(name)) for table in (MONTHS, MONTHS_ALT) for number, name in table.items()]
        found = {number for number, name in names if name.startswith(_folded(word))}
        if len(word) >= 3 and len(found) == 1:
            return found.pop()
    return None


def _with_a_word(text: str) -> date | None:
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word.lower() not in _FILLERS]
    figures = sorted(re.findall(r"[0-9]+", text), key=len)
    if len(words) == 1 and len(figures) == 2 and len(figures[0]) <= 2 and (month := _month_named(words[0])):
        return _existing(figures[1], month, figures[0])
    return None


def parse_day(text: str) -> date:
    """
    >>> {str(parse_day(text)) for text in ("2026-03-14", "14.03.2026", "3/14/2026", "14 March 2026")}
    {'2026-03-14'}
    """
    text = _tidy(text)
    if _EIGHT_FIGURES.fullmatch(text) and int(text[4:]) in YEARS:
        found = _year_last(text, text[:2], "", text[2:4], text[4:])
    elif _EIGHT_FIGURES.fullmatch(text):
        found = _existing(text[:4], text[4:6], text[6:])
    elif not (figures := _FIGURES.fullmatch(text.removesuffix(" г."))):
        found = _with_a_word(text)
    elif len(figures[1]) == 4:
        found = _existing(figures[1], figures[3], figures[4])
    else:
        found = _year_last(text, *figures.groups())
    if found is None:
        raise _no_date(text)
    likely_year(found)
    return found


def _time_of(found: re.Match[str]) -> time:
    hour = int(found["hour"])
    if found["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if found["half"].lower() == "p" else 0)
    return time.fromisoformat(f"{hour:02}:{found['minute']}:{found['second'] or '00'}{(found['offset'] or '').upper()}")


def parse_moment(text: str) -> datetime:
    """A date and a time, which is naive unless an offset was typed.

    >>> {str(parse_moment(text)) for text in ("2026-10-24T18:00", "24.10.2026 18:00", "10/24/2026 6:00 PM")}
    {'2026-10-24 18:00:00'}
    """
    text, moment = _tidy(text), None
    with suppress(ValueError):
        if found := _TIME.fullmatch(text):
            moment = datetime.combine(parse_day(found["day"]), _time_of(found))
        elif _ISO_DAY.match(text) and text[10:11] in ("T", " "):
            moment = datetime.fromisoformat(text)
    if moment is None:
        message = _("“%(text)s” is not a date with a time. Type it as %(example)s.")
        raise ValidationError(message, "invalid", {"text": text[:40], "example": f"{_example()} 18:00"})
    likely_year(moment)
    return moment
