"""What each row of a spreadsheet says, whatever the station has on record."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations import atp
from calculations.marks import is_mark
from reports.models import Outside
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.dates import day
from thermweb.common.i18n.numbers import parse_number, plain
from thermweb.common.i18n.sentences import at
from thermweb.common.spelling import fold
from thermweb.common.tabular import cells as spelling
from thermweb.common.tabular.dates import Calendar, Period
from thermweb.stations.models import Client
from thermweb.vehicles.dates import impossible_dates
from thermweb.vehicles.models import Vehicle

from ..columns import COLUMNS, IDENTIFIERS, OF_A_CLIENT, OF_A_VEHICLE
from . import terms
from .tables import Table

DATES = ("built_on", "first_in_service", "tested_on", "valid_until")
# A row with none of these has a vehicle and no report.
_REPORTED = ("number", "tested_on", "k")
_STORED_IN: dict[str, Any] = {
    **{name: Vehicle._meta.get_field(name) for name in (*IDENTIFIERS, "make", "body_make", "body_type")},
    **{name: Outside._meta.get_field(name) for name in ("number", "tested_by", "k", "mean_area", "inside_area")},
    "outside_area": Outside._meta.get_field("inside_area"),
    "owner": Client._meta.get_field("name"),
    "address": Client._meta.get_field("address"),
}
_LONGEST = {name: stored.max_length for name, stored in _STORED_IN.items() if stored.max_length}
_UNIT = re.compile(r"(?<=\d) ?(?:W|Вт|m|м)[\w/·*(). ²°]*$")
# A stated S may differ by rounding from √(Si·Se), and by more where it was worked out in another way.
_AREAS_AGREE = 0.05


class OpenQuestion(Exception):
    """A date reads in several orders. `choices` give the day that each makes of it."""

    def __init__(self, text: str, choices: Mapping[str, str]) -> None:
        super().__init__(text)
        self.choices = choices


@dataclass
class Entry:
    """`vehicle` and `report` hold values of those models. A report's `mark` is None where the row gives no class."""

    sheet: str
    line: int
    vehicle: dict[str, Any] = field(default_factory=dict)
    owner: str = ""
    address: str = ""
    report: dict[str, Any] = field(default_factory=dict)
    valid_until: Period | None = None
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    refusal: str = ""

    @property
    def built_on(self) -> date | None:
        return self.vehicle.get("built_on")

    @property
    def identifiers(self) -> tuple[str, ...]:
        return tuple(self.vehicle.get(name, "") for name in IDENTIFIERS)


def where(sheet: str, line: int) -> str:
    text = _("Sheet “%(sheet)s”, line %(line)d") if sheet else _("Line %(line)d")
    return text % {"sheet": sheet, "line": line}


def is_used(table: Table) -> bool:
    """A table of vehicles, or of clients and nothing else."""
    named = set(table.columns) - {""}
    return bool(named & set(IDENTIFIERS)) or ("owner" in named and named <= set(OF_A_CLIENT))


def entries(table: Table, date_order: str = "") -> Iterator[Entry]:
    places = [place for place, name in enumerate(table.columns) if name in DATES]
    calendar = Calendar((cells[n] for _line, cells in table.rows for n in places if n < len(cells)), date_order)
    for line, cells in table.rows:
        row = _Row(table, line, cells, calendar)
        try:
            row.read()
        except RefusalError as error:
            row.entry.refusal = str(error)
        yield row.entry


class _Row:
    def __init__(self, table: Table, line: int, cells: list[str], calendar: Calendar) -> None:
        self.table, self.all_cells, self.calendar = table, cells, calendar
        self.entry = Entry(table.sheet, line)
        self.cells = {
            name: cell for name, cell in zip(table.columns, cells, strict=False) if name and not _is_blank(cell)
        }

    def refusal(self, name: str, why: str) -> RefusalError:
        column = self.table.title(self.table.columns.index(name)) if name in self.table.columns else COLUMNS[name]
        return RefusalError(at(column, why))

    def unread(self, name: str, why: str) -> RefusalError:
        """`why` has a gap for the cell's `text`."""
        return self.refusal(name, why % {"text": self.cells[name][:60]})

    def read(self) -> None:
        entry, cells = self.entry, self.cells
        if self.is_total():
            entry.notes.append(_("A row of totals is passed over."))
            return
        self.identify()
        if len(self.all_cells) > len(self.table.columns):
            raise RefusalError(
                _("The line has more cells than there are headings. Give each column a heading, or mend the line.")
            )
        for name, cell in cells.items():
            if len(cell) > _LONGEST.get(name, 200):
                raise self.refusal(name, _("At most %(most)d characters fit.") % {"most": _LONGEST.get(name, 200)})
            if spelling.is_spoilt(cell):
                raise self.unread(name, _("The spreadsheet has spoilt “%(text)s”. Format its column as text."))
        entry.owner, entry.address = cells.get("owner", ""), cells.get("address", "")
        if set(self.table.columns).isdisjoint(OF_A_VEHICLE):
            if not entry.owner:
                raise self.refusal("owner", _("This is needed."))
            return
        if not any(entry.identifiers):
            raise RefusalError(_("The row has no registration, serial number or body number."))
        self.describe()
        if any(name in cells for name in _REPORTED):
            self.report()
        elif set(cells) - set(OF_A_VEHICLE) - set(OF_A_CLIENT):
            entry.notes.append(_("The row has no report, so only its vehicle and owner are taken."))

    def is_total(self) -> bool:
        label = next(filter(None, self.all_cells))
        numbers = [self.cells[name] for name in IDENTIFIERS if self.cells.get(name, label) != label]
        a_name = label == self.cells.get("owner") and " " in label  # a firm may be called Total
        counts_only = all(each.isdigit() and len(each) < 6 for each in numbers)
        return terms.is_total(label) and counts_only and not a_name and "tested_on" not in self.cells

    def identify(self) -> None:
        """A footnote or a subheading has words where a vehicle has its number, and nothing beside them."""
        alone = len(self.table.columns) > 1 and sum(map(bool, self.all_cells)) == 1
        for name in IDENTIFIERS:
            number = spelling.latin(spelling.plain(self.cells.get(name, "")))
            wordy = any(len(word) > 3 and not word.isupper() for word in re.findall(r"[^\W\d_]+", number))
            if re.search("[1-9]", number) and not (alone and (wordy or re.fullmatch(r"\d{4}|.*:.*", number))):
                self.entry.vehicle[name] = number
            elif number:
                self.entry.notes.append(_("“%(text)s” is not taken for a vehicle's number.") % {"text": number[:60]})

    def describe(self) -> None:
        vehicle, cells = self.entry.vehicle, self.cells
        vehicle |= {name: cells[name] for name in ("make", "body_make", "body_type") if name in cells}
        if kind := terms.KINDS.get(fold(cells.get("kind", ""))):
            vehicle["kind"] = kind
        elif "kind" in cells:
            self.entry.notes.append(_("“%(text)s” is not known as a kind of equipment.") % {"text": cells["kind"]})
        for name in DATES[:2]:
            if period := self.period(name):
                vehicle[name] = period.earliest_from(vehicle.get("built_on"))
        for name, why in impossible_dates(vehicle.get("built_on"), vehicle.get("first_in_service")).items():
            raise self.refusal(name, why)

    def report(self) -> None:
        """A column that the table lacks leaves the report to be completed. A blank in one that it has is a fault."""
        entry, cells = self.entry, self.cells
        finding = terms.FINDINGS.get(fold(cells["finding"])) if "finding" in cells else Outside.Finding.K_TEST
        if finding is None:
            text = _("“%(text)s” is neither a K test nor an inspection. Record it on the vehicle's page.")
            raise self.unread("finding", text)
        of_k = finding == Outside.Finding.K_TEST
        for name in ("tested_on", *(name for name in ("number", "k" if of_k else "") if name in self.table.columns)):
            if name and name not in cells:
                raise self.refusal(name, _("This is needed."))
        tested = self.period("tested_on")
        assert tested
        if tested.first != tested.last:
            entry.doubts.append(Outside.Doubt.NO_DAY)
        if (result := fold(cells.get("result", ""))) in terms.VOID:
            raise self.unread("result", _("A report that is “%(text)s” is not imported."))
        if result and result not in terms.PASSED:
            entry.doubts.append(Outside.Doubt.OTHER_RESULT)
        figures = {"k": self.figure("k"), **self.areas()} if of_k else {}
        mark, entry.valid_until = self.body_class(), self.period("valid_until")
        if mark is None and not figures.get("k"):
            raise self.refusal("mark", _("This is needed."))
        entry.report = figures | {
            "finding": finding,
            "number": spelling.plain(cells.get("number", "")),
            "tested_by": cells.get("tested_by", ""),
            "tested_on": tested.earliest_from(entry.built_on),
            "mark": mark,
        }

    def period(self, name: str) -> Period | None:
        if name not in self.cells:
            return None
        found = self.calendar.meanings(spelling.plain(self.cells[name]))
        if not found:
            raise self.unread(name, _("“%(text)s” is not a date of the calendar. Write one as 2026-03-31."))
        if len(found) > 1:
            text = _("%(where)s: which day is %(text)s? The answer holds for all such dates.")
            asked = text % {"where": where(self.entry.sheet, self.entry.line), "text": self.cells[name]}
            raise OpenQuestion(asked, {order: day(each.first) for order, each in found.items()})
        return next(iter(found.values()))

    def figure(self, name: str) -> float | None:
        if name not in self.cells:
            return None
        try:
            value = parse_number(_UNIT.sub("", self.cells[name]).lstrip("'"))
        except ValidationError as error:
            raise self.refusal(name, error.messages[0]) from None
        least, most = (each.limit_value for each in _STORED_IN[name].validators)
        if not least <= value <= most:
            limits = {"value": plain(value), "least": plain(least), "most": plain(most)}
            raise self.refusal(name, _("%(value)s is not between %(least)s and %(most)s.") % limits)
        return value

    def areas(self) -> dict[str, float | None]:
        inside, outside, mean = map(self.figure, ("inside_area", "outside_area", "mean_area"))
        if inside and outside:
            if inside >= outside:
                raise self.refusal("inside_area", _("The inside surface must be smaller than the outside one."))
            worked_out = math.sqrt(inside * outside)
            if mean and not math.isclose(mean, worked_out, rel_tol=_AREAS_AGREE):
                raise self.unread("mean_area", _("%(text)s is not the mean of the inside and outside surfaces."))
            mean = mean or round(worked_out, 4)
        return {"inside_area": inside, "mean_area": mean}

    def body_class(self) -> str | None:
        """A mark such as FRC says what the body is. Its appliance needs evidence of its own."""
        text = self.cells.get("mark")
        if text is None or fold(text) in terms.NO_CLASS:
            return None if text is None else ""
        whole = fold(text).upper()
        marks = [whole] if is_mark(whole) else [fold(each).upper() for each in re.findall(r"\w\w+", text)]
        if not marks or not all(map(is_mark, marks)):
            raise self.unread("mark", _("“%(text)s” is not an ATP mark."))
        if set(marks) - set(atp.K_LIMITS):
            self.entry.notes.append(_("Of a mark such as FRC, only the body's class is taken."))
        return "IR" if all(mark[1] == "R" for mark in marks) else "IN"


def _is_blank(cell: str) -> bool:
    return not cell or (len(cell) < 12 and fold(cell) in terms.NOTHING and not spelling.is_spoilt(cell))
