"""What each row of a spreadsheet says, whatever the station has on record."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from calculations import atp
from calculations.marks import is_mark
from reports.models import Outside
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.dates import slashed
from thermweb.common.i18n.numbers import MISSING, plain
from thermweb.common.i18n.sentences import at
from thermweb.common.spelling import fold
from thermweb.common.tabular.cells import identifier, is_blank, is_total, is_vehicle_number, spoilt
from thermweb.common.tabular.cells import plain as as_plain
from thermweb.common.tabular.dates import ORDER, Calendar, Period, misplaced_date
from thermweb.common.tabular.numbers import figure_in
from thermweb.common.tabular.questions import Questions
from thermweb.common.tabular.rows import Line
from thermweb.stations.models import Client
from thermweb.vehicles.dates import impossible_dates
from thermweb.vehicles.identity import NUMBERS, Numbers
from thermweb.vehicles.models import Appliance, Vehicle

from ..columns import COLUMNS, OF_A_CLIENT, OF_A_VEHICLE, names_a_type
from . import terms
from .tables import Table

DATES = ("built_on", "first_in_service", "tested_on", "valid_until", "issued_on")
# A row with none of these has a vehicle and no report.
_REPORTED = ("number", "tested_on", "k")
_UNIT = {"unit_make": "make", "unit_model": "model", "appliance_number": "serial_number"}
_STORED_IN: dict[str, Any] = {
    **{name: Vehicle._meta.get_field(name) for name in (*NUMBERS, "make", "body_make", "body_type")},
    **{name: Outside._meta.get_field(name) for name in ("number", "tested_by", "k", "mean_area", "inside_area")},
    "outside_area": Outside._meta.get_field("inside_area"),
    "owner": Client._meta.get_field("name"),
    **{name: Appliance._meta.get_field(of) for name, of in _UNIT.items()},
    "certificate": Outside._meta.get_field("number"),
    "address": Client._meta.get_field("address"),
}
_LONGEST = {name: stored.max_length for name, stored in _STORED_IN.items() if stored.max_length}
# A stated S may differ by rounding from √(Si·Se), and by more where it was worked out in another way.
_AREAS_AGREE = 0.05


@dataclass
class Entry:
    """`vehicle`, `unit` and `report` hold values of those models. A report's `mark` is None where none is given."""

    sheet: str
    line: int
    vehicle: dict[str, Any] = field(default_factory=dict)
    owner: str = ""
    address: str = ""
    report: dict[str, Any] = field(default_factory=dict)
    unit: dict[str, Any] = field(default_factory=dict)
    valid_until: Period | None = None
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    refusal: str = ""

    @property
    def built_on(self) -> date | None:
        return self.vehicle.get("built_on")

    @property
    def numbers(self) -> Numbers:
        return Numbers(**{name: self.vehicle[name] for name in Numbers._fields if name in self.vehicle})


def where(sheet: str, line: int) -> str:
    text = _("Sheet “%(sheet)s”, line %(line)d") if sheet else _("Line %(line)d")
    return text % {"sheet": sheet, "line": line}


def is_used(table: Table) -> bool:
    """A table of vehicles, or of clients and nothing else."""
    named = set(table.columns) - {""}
    return bool(named & set(NUMBERS)) or ("owner" in named and named <= set(OF_A_CLIENT))


def entries(table: Table, date_order: str = "") -> Iterator[Entry]:
    """Raises `UnansweredError` where a date is ambiguous."""
    places = [place for place, name in enumerate(table.columns) if name in DATES]
    dates = (row.cells[at] for row in table.rows for at in places if at < len(row.cells))
    calendar = Calendar(dates, Questions({ORDER: date_order}), table.day_zero)
    results = (
        row.cells[at]
        for at, name in enumerate(table.columns)
        if name == "result"
        for row in table.rows
        if row.cells[at:]
    )
    passes_are_stated = "passed" in map(terms.meaning_of, results)
    cited = Counter(
        row.cells[at]
        for at, name in enumerate(table.columns)
        if name == "number"
        for row in table.rows
        if row.cells[at:]
    )
    for line in table.rows:
        row = _Row(table, line, calendar, passes_are_stated=passes_are_stated)
        try:
            row.read()
        except RefusalError as error:
            row.entry.refusal = str(error)
        yield row.entry
        if not row.entry.refusal and row.has_a_test_of_its_own(cited):
            yield row.its_own_test()


class _Row:
    def __init__(self, table: Table, line: Line, calendar: Calendar, *, passes_are_stated: bool) -> None:
        self.table, self.line, self.calendar, self.passes_are_stated = table, line, calendar, passes_are_stated
        self.entry = Entry(table.sheet, line.number)
        named = zip(table.columns, line.cells, strict=False)
        self.cells = {name: cell for name, cell in named if name and not is_blank(cell)}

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
        if self.line.fault:
            raise RefusalError(self.line.fault)
        if len(self.line.cells) > len(self.table.columns):
            raise RefusalError(
                _("The line has more cells than there are headings. Give each column a heading, or mend the line.")
            )
        for name, cell in cells.items():
            if len(cell) > _LONGEST.get(name, 200):
                raise self.refusal(name, _("At most %(most)d characters fit.") % {"most": _LONGEST.get(name, 200)})
            if fault := spoilt(cell) or (
                name in (*NUMBERS, "owner") and misplaced_date(cell, or_month=name in ("registration", "owner"))
            ):
                raise self.refusal(name, fault)
        entry.owner, entry.address = cells.get("owner", ""), cells.get("address", "")
        if set(self.table.columns).isdisjoint(OF_A_VEHICLE):
            if not entry.owner:
                raise self.refusal("owner", _("This is needed."))
            return
        if not entry.numbers.folded:
            raise RefusalError(_("The row has no registration, serial number or body number."))
        self.describe()
        if unit := {of: as_plain(cells[name]) for name, of in _UNIT.items() if name in cells}:
            entry.unit = unit | {"family": Appliance.Family.MECHANICAL}
        if "certificate" in cells and {"issued_on", "valid_until"} <= set(self.table.columns):
            self.certificate()
        elif any(name in cells for name in _REPORTED):
            self.report()
        elif set(cells) - {*OF_A_VEHICLE, *OF_A_CLIENT, *_UNIT}:
            entry.notes.append(_("The row has no report, so only its vehicle and owner are taken."))

    def is_total(self) -> bool:
        """A firm may be called Total, so beside its name the numbers must be no more than counts of the rows."""
        if not any(map(is_total, self.line.filled[:2])) or "tested_on" in self.cells:
            return False
        numbers = [self.cells[name] for name in NUMBERS if name in self.cells]
        return any(map(is_total, numbers)) or all(
            each.isdecimal() and int(each[:9]) <= len(self.table.rows) + 9 for each in numbers
        )

    def identify(self) -> None:
        """A footnote or a subheading has words where a vehicle has its number, and nothing beside them."""
        alone = len(self.table.columns) > 1 and len(self.line.filled) == 1
        for name in NUMBERS:
            number = identifier(self.cells.get(name, ""))
            wordy = any(len(word) > 3 and not word.isupper() for word in re.findall(r"[^\W\d_]+", number))
            if is_vehicle_number(number) and not (alone and (wordy or re.fullmatch(r"\d{4}", number))):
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
        figures = {"k": self.figure("k"), **self.areas()} if of_k else {}
        entry.valid_until = None if "9999" in cells.get("valid_until", "") else self.period("valid_until")
        mark = "" if self.failed() else self.body_class()
        if mark is None and not figures.get("k"):
            raise self.refusal("mark", _("This is needed."))
        entry.report = figures | {
            "finding": finding,
            "number": as_plain(cells.get("number", "")),
            "tested_by": cells.get("tested_by", ""),
            "tested_on": tested.earliest_from(entry.built_on),
            "mark": mark,
        }

    def certificate(self) -> None:
        """The row's test report is only named by it. It may be that of a type, which is older than the vehicle."""
        entry, cells = self.entry, self.cells
        for name in (name for name in ("issued_on", "valid_until", "mark", "k") if name not in cells):
            raise self.refusal(name, _("This is needed."))
        if self.failed():
            raise self.refusal("result", _("A certificate cannot stand beside a failed test. Give each its own row."))
        issued, ends, tested = map(self.period, ("issued_on", "valid_until", "tested_on"))
        assert issued and ends
        marks = self.marks()
        named = (cells.get("number"), cells.get("tested_by"), slashed(tested.first) if tested else None)
        entry.report = {
            "finding": Outside.Finding.CERTIFICATE,
            "number": as_plain(cells["certificate"]),
            "tested_by": cells.get("authority", MISSING),
            "tested_on": issued.earliest_from(entry.built_on),
            "ends_on": ends.last if ends.first.month == ends.last.month else ends.first,
            "mark": " ".join([mark for mark in marks if mark not in atp.K_LIMITS] or marks),
            "k": self.figure("k"),
            "mean_area": self.areas()["mean_area"],
            "type_report": ", ".join(filter(None, named))[:200],
        }
        if families := [mark[0] for mark in marks if mark not in atp.K_LIMITS]:
            entry.unit |= {"family": families[0]}

    def has_a_test_of_its_own(self, cited: Mapping[str, int]) -> bool:
        """Beside its certificate: one that no other row names, and that was made once the body was built."""
        if (
            self.entry.report.get("finding") != Outside.Finding.CERTIFICATE
            or cited.get(self.cells.get("number", "")) != 1
        ):
            return False
        tested, built = self.period("tested_on"), self.entry.built_on
        heading = self.table.headings[self.table.columns.index("number")]
        return bool(tested and built and built <= tested.last and not names_a_type(heading))

    def its_own_test(self) -> Entry:
        self.entry = replace(self.entry, report={}, unit={}, doubts=[], notes=[])
        del self.cells["valid_until"]
        try:
            self.report()
        except RefusalError as error:
            self.entry.refusal = str(error)
        return self.entry

    def failed(self) -> bool:
        """Goes by the result. One that is not understood is a doubt, and so is a bad word anywhere else in the row."""
        entry, table = self.entry, self.table
        text = next((cell for name, cell in zip(table.columns, self.line.cells, strict=False) if name == "result"), "")
        if (result := terms.meaning_of(text)) == "void":
            raise self.unread("result", _("A report that is “%(text)s” is not imported."))
        if "failed" in (result, terms.meaning_of(self.cells.get("mark", ""))):
            entry.doubts.append(Outside.Doubt.FAILED)
            return True
        if result == "expired":
            yesterday = timezone.localdate() - timedelta(1)
            entry.valid_until = entry.valid_until or Period(yesterday, yesterday)
        unused = (each for name, *each in zip(table.columns, table.headings, self.line.cells, strict=False) if not name)
        remarks = [text for pair in unused if not (is_blank(pair[1]) or terms.is_no(pair[1])) for text in pair]
        if (not result and (text or self.passes_are_stated)) or any(map(terms.speaks_against, [table.sheet, *remarks])):
            entry.doubts.append(Outside.Doubt.OTHER_RESULT)
        return False

    def period(self, name: str) -> Period | None:
        if name not in self.cells:
            return None
        try:
            return self.calendar.period(self.cells[name], where(self.entry.sheet, self.entry.line))
        except RefusalError as error:
            raise self.refusal(name, str(error)) from None

    def figure(self, name: str) -> float | None:
        if name not in self.cells:
            return None
        found = figure_in(self.cells[name].lstrip("'"))
        if not found or found.unit not in ("", "W/m²K" if name == "k" else "m²"):
            raise self.unread(name, _("“%(text)s” is not a number. Type it as 2.45 or 2,45."))
        value = found.value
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
        if set(marks := self.marks()) - set(atp.K_LIMITS):
            self.entry.notes.append(_("Of a mark such as FRC, only the body's class is taken."))
        return "IR" if all(mark[1] == "R" for mark in marks) else "IN"

    def marks(self) -> list[str]:
        whole = fold(text := self.cells["mark"]).upper()
        marks = [whole] if is_mark(whole) else [fold(each).upper() for each in re.findall(r"\w\w+", text)]
        if not marks or not all(map(is_mark, marks)):
            raise self.unread("mark", _("“%(text)s” is not an ATP mark."))
        return marks
