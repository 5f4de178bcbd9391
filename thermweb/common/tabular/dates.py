"""Dates as registers have them: whole, without the day, a year alone, or as a spreadsheet's count of days."""

import re
from calendar import monthrange
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from calculations.logs.dates import ORDERS, Setting, read_setting

_CLOCK = re.compile(r"[ T,]+\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_YEAR = re.compile(r"((?:19|20)\d\d)(?:[.,]0+| ?г\.?)?")
_SERIAL = re.compile(r"([2-7]\d{4})([.,]\d+)?")
_YEAR_MONTH = re.compile(r"(\d{4})[-./](\d\d?)")
# A spreadsheet that takes 10.2020 for a number drops its last zero.
_MONTH_YEAR = re.compile(r"(\d\d?|[^\W\d_]{3,10})(?: de |[-./, ]+)(\d{4}|(?<=\.)(?:19|20)\d|\d\d)(?: ?г\.?)?")
_DAY_ZERO = date(1899, 12, 30)


@dataclass(frozen=True)
class Period:
    """The days that a cell may mean."""

    first: date
    last: date

    def earliest_from(self, day: date | None) -> date:
        """The first, unless that is before a `day` that is also within the period."""
        return day if day and self.first < day <= self.last else self.first


@lru_cache(maxsize=65536)
def readings(text: str) -> dict[str, Period]:
    """What a cell means in each of `ORDERS` in which it is a date."""
    text = _CLOCK.sub("", text)
    if period := _without_order(text):
        return dict.fromkeys(ORDERS, period)
    setting = _whole(text)
    days = {order: setting.day(order) for order in ORDERS if len(setting.orders) == 1 or order in setting.orders}
    return {order: Period(day, day) for order, day in days.items() if day}


def _whole(text: str) -> Setting:
    return read_setting(text) or Setting()


def _without_order(text: str) -> Period | None:
    if found := _YEAR.fullmatch(text):
        return Period(date(int(found[1]), 1, 1), date(int(found[1]), 12, 31))
    if found := _SERIAL.fullmatch(text):
        day = _DAY_ZERO + timedelta(int(found[1]))
        return Period(day, day)
    if found := _YEAR_MONTH.fullmatch(text):
        year, month = found.groups()
    elif found := _MONTH_YEAR.fullmatch(text):
        month, year = found[1], found[2].ljust(4, "0") if len(found[2]) == 3 else found[2]
    else:
        return None
    first = _whole(f"1.{month}.{year}").day("dmy")
    return Period(first, first.replace(day=monthrange(first.year, first.month)[1])) if first else None


class Calendar:
    """Reads the dates of one table. Those that can be read in one order only show how the others are meant."""

    def __init__(self, cells: Iterable[str], order: str = "") -> None:
        self.order = order
        self._shown = {next(iter(found)) for cell in set(cells) if len(found := self._likely(cell)) == 1}

    def _likely(self, text: str) -> dict[str, Period]:
        """Only a short date with hyphens may have its year first."""
        return {order: each for order, each in readings(text).items() if order != "ymd" or "-" in text or _sure(text)}

    def meanings(self, text: str) -> dict[str, Period]:
        """By order: none for what is not a date, and several for what is ambiguous."""
        if self.order:
            return {order: each for order, each in readings(text).items() if order == self.order} or self._any(text)
        found = self._likely(text)
        if len(set(found.values())) < 2:
            return dict(list(found.items())[:1])
        with_points = "." in text[:3] and self._shown != {"mdy"}  # nobody who writes points puts the month first
        shown = {"dmy"} if with_points else self._shown
        return {order: found[order] for order in shown} if len(shown) == 1 and shown <= set(found) else found

    def _any(self, text: str) -> dict[str, Period]:
        """A date that does not fit the order that was given still counts if it can mean one day only."""
        found = self._likely(text)
        return dict(list(found.items())[:1]) if len(set(found.values())) == 1 else {}


def _sure(text: str) -> bool:
    return len(set(readings(text).values())) == 1 and len(readings(text)) == len(ORDERS)
