"""Dates and times in the format of the person who reads them. Where no person is named, that is year first."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.utils import timezone
from django.utils.formats import get_format
from django.utils.functional import lazy
from django.utils.translation import get_language, gettext_lazy

from .numbers import MISSING

EXAMPLE = date(2026, 3, 14)
_LABEL = re.compile(r"(\d{4}[-/]\d\d[-/]\d\d)(?:[ T](\d\d:\d\d(?::\d\d)?(?:[+-]\d\d:\d\d)?))?", re.ASCII)


@dataclass(frozen=True)
class Format:
    """`order` is "ymd", "dmy" or "mdy". `pattern` tells a person what to type."""

    order: str
    mark: str
    pattern: Any

    def spell(self, value: date, parts: str = "ymd") -> str:
        figures = {"y": f"{value.year:04}", "m": f"{value.month:02}", "d": f"{value.day:02}"}
        return self.mark.join(figures[part] for part in self.order if part in parts)


ISO = Format("ymd", "-", gettext_lazy("YYYY-MM-DD"))
# By the key that a person's preferences hold.
FORMATS = {
    "y-m-d": ISO,
    "d.m.y": Format("dmy", ".", gettext_lazy("DD.MM.YYYY")),
    "d/m/y": Format("dmy", "/", gettext_lazy("DD/MM/YYYY")),
    "d-m-y": Format("dmy", "-", gettext_lazy("DD-MM-YYYY")),
    "m/d/y": Format("mdy", "/", gettext_lazy("MM/DD/YYYY")),
}

_in_use: ContextVar[Format] = ContextVar("date_format", default=ISO)


def in_use() -> Format:
    return _in_use.get()


def key_in_use() -> str:
    return next(key for key, each in FORMATS.items() if each is in_use())


@contextmanager
def override(chosen: Format) -> Iterator[None]:
    token = _in_use.set(chosen)
    try:
        yield
    finally:
        _in_use.reset(token)


def usual_format() -> Format:
    """That of the language in use. English is written in both orders, so it gets the year first."""
    if (get_language() or "en").startswith("en"):
        return ISO
    key = get_format("SHORT_DATE_FORMAT").lower().replace("j", "d").replace("n", "m").replace(" ", "").rstrip(".")
    return FORMATS.get(key, ISO)


def format_choices() -> list[tuple[str, str]]:
    return [(key, each.spell(EXAMPLE)) for key, each in FORMATS.items()]


def with_example(text: Any) -> Any:
    """A lazy text, whose %(day)s becomes a date in the format of whoever reads it."""
    return lazy(lambda: str(text) % {"day": in_use().spell(EXAMPLE)}, str)()


def as_date(value: date | str) -> date:
    """A moment's day is that on the station's clock. Text is ISO, as sheets hold it."""
    if isinstance(value, datetime):
        return value.date() if timezone.is_naive(value) else timezone.localdate(value)
    return date.fromisoformat(value[:10]) if isinstance(value, str) else value


def day(value: Any) -> str:
    return in_use().spell(as_date(value)) if value else MISSING


def month(value: Any) -> str:
    """Month first, as the treaty's marks have it."""
    return f"{as_date(value):%m}{in_use().mark}{as_date(value).year}" if value else MISSING


def moment(value: datetime | None) -> str:
    """On the station's clock."""
    return f"{day(value)} {timezone.localtime(value):%H:%M}" if value else MISSING


def slashed(value: Any) -> str:
    """As the certificate's form writes a day, whoever reads it."""
    return f"{as_date(value):%Y/%m/%d}" if value else MISSING


def respelled(value: Any) -> Any:
    """A date, or a date or time that a result, a log's clock or the audit trail holds as text. Others stay."""
    if type(value) is date:
        return day(value)
    if in_use() is ISO or not isinstance(value, str) or not (found := _LABEL.fullmatch(value)):
        return value
    try:
        return " ".join(filter(None, [day(found[1].replace("/", "-")), found[2]]))
    except ValueError:
        return value
