"""Dates as tables have them: whole, without the day, a year alone, or as a spreadsheet's count of days."""

import re
from calendar import monthrange
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.logs.dates import ORDERS, Setting, read_setting

from ..errors import RefusalError
from ..forms.fields import YEARS
from ..i18n.dates import day as spelt
from .cells import plain
from .questions import Questions

_CLOCK = re.compile(r"[ T,]+\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_YEAR = re.compile(r"((?:19|20)\d\d)(?:[.,]0+| ?г\.?)?")
_SERIAL = re.compile(r"([2-7]\d{4})([.,]\d+)?")
_YEAR_MONTH = re.compile(r"(\d{4})[-./](\d\d?)")
# A spreadsheet that takes 10.2020 for a number drops its last zero.
_MONTH_YEAR = re.compile(r"(\d\d?|[^\W\d_]{3,10})(?: de |[-./, ]+)(\d{4}|(?<=\.)(?:19|20)\d|\d\d)(?: ?г\.?)?")
# What a spreadsheet counts its days from, unless it is set to the 1904 system.
DAY_ZERO, DAY_ZERO_1904 = date(1899, 12, 30), date(1904, 1, 1)
ORDER = "date_order"  # the key of the question
_ORDER_NAMES = (
    gettext_lazy("The day comes first"),
    gettext_lazy("The month comes first"),
    gettext_lazy("The year comes first"),
)
ORDER_NAMES = dict(zip(ORDERS, _ORDER_NAMES, strict=True))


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
    text = re.sub(r"^(\d\d?)(?:er|st|nd|rd|th) ", r"\1 ", _CLOCK.sub("", text))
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
    if found := _YEAR_MONTH.fullmatch(text):
        year, month = found.groups()
    elif found := _MONTH_YEAR.fullmatch(text):
        month, year = found[1], found[2].ljust(4, "0") if len(found[2]) == 3 else found[2]
    else:
        return None
    first = _whole(f"1.{month}.{year}").day("dmy")
    return Period(first, first.replace(day=monthrange(first.year, first.month)[1])) if first else None


def misplaced_date(cell: str, *, or_month: bool = True) -> str:
    """The refusal of a date that stands where a name or a number should, or else "". A serial may look like a month."""
    whole = re.fullmatch(r"\d{1,4}([-./ ]+)\w{1,10}[-./ ]+\d{2,4}(?:[ T].*:.*| ?г\.?)?", cell)
    a_month = or_month and re.fullmatch(r"(?:\d\d?[./]|[^\W\d_]{3,10}(?<![A-Z]) )(?:19|20)\d\d", cell)
    spaced_figures = whole and " " in whole[1] and not re.search(r"[^\W\d_A-Z]", cell)
    if (a_month or (whole and not spaced_figures and (or_month or re.search(r"(?:19|20)\d\d", cell)))) and readings(
        cell
    ):
        return _("“%(text)s” is a date. Check the order of the columns, or give them headings.") % {"text": cell}
    return ""


class Calendar:
    """Reads the dates of one table. Those that can be read in one order only show how the others are meant."""

    def __init__(self, cells: Iterable[str], questions: Questions, day_zero: date = DAY_ZERO) -> None:
        self.questions, self.day_zero = questions, day_zero
        self._shown = {next(iter(found)) for cell in set(cells) if len(found := self._likely(plain(cell))) == 1}

    def period(self, cell: str, where: str) -> Period:
        """Refuses what is no date, and asks about one that can be read in two ways. `where` names its line."""
        found, order = self.meanings(text := plain(cell)), self.questions.answers.get(ORDER)
        if len(found) > 1:
            choices = {order: f"{ORDER_NAMES[order]}: {spelt(each.first)}" for order, each in found.items()}
            question = _("%(where)s: which day is %(text)s? The answer holds for all such dates.")
            order = self.questions.ask(ORDER, question % {"where": where, "text": cell}, choices, key=ORDER)
        period = readings(text).get(order or "") or next(iter(found.values()), None)
        if not period or period.first.year not in YEARS:
            fault = _("“%(text)s” is not a date of the calendar. Write one as 2026-03-31.")
            raise RefusalError(fault % {"text": cell[:60]})
        return period

    def _likely(self, text: str) -> dict[str, Period]:
        """Only a short date with hyphens may have its year first."""
        return {order: each for order, each in readings(text).items() if order != "ymd" or "-" in text or _sure(text)}

    def meanings(self, text: str) -> dict[str, Period]:
        """By order: none for what is not a date, and several for what is ambiguous."""
        if serial := _SERIAL.fullmatch(text):
            day = self.day_zero + timedelta(int(serial[1]))
            return {"": Period(day, day)}
        found = self._likely(text)
        if len(set(found.values())) < 2:
            return dict(list(found.items())[:1])
        with_points = "." in text[:3] and self._shown != {"mdy"}  # nobody who writes points puts the month first
        shown = {"dmy"} if with_points else self._shown
        return {order: found[order] for order in shown} if len(shown) == 1 and shown <= set(found) else found


def _sure(text: str) -> bool:
    return len(set(readings(text).values())) == 1 and len(readings(text)) == len(ORDERS)
