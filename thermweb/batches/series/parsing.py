"""From a pasted list to its units. What could be read in two ways becomes a question, and is never guessed."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from thermweb.common.errors import RefusalError
from thermweb.common.forms.fields import YEARS
from thermweb.common.i18n.dates import respelled
from thermweb.common.stored import digest
from thermweb.common.tabular import cells as spelling
from thermweb.stations.models import Client
from thermweb.vehicles.models import Appliance, Vehicle

from .headings import columns_of
from .ranges import MOST_UNITS, alike, span_of

# In the order of a list that has no heading, each with the model's field that stores it.
COLUMNS: dict[str, Any] = {
    "serial_number": Vehicle.serial_number.field,
    "registration": Vehicle.registration.field,
    "appliance_number": Appliance.serial_number.field,
    "owner": Client.name.field,
    "body_number": Vehicle.body_number.field,
    "built_on": Vehicle.built_on.field,
}
NUMBERS = ("serial_number", "registration", "appliance_number", "body_number")
_NOTHING = re.compile(r"[-?]*|n/a", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[-./](\d\d?)(?:[-./](\d\d?))?")
_YEAR_LAST = re.compile(r"(?:(\d\d?)([-./]))?(\d\d?)[-./](\d{4}|\d\d)")


@dataclass
class Unit:
    """One that has a `refusal` is shown and passed over."""

    line: int
    serial_number: str = ""
    registration: str = ""
    appliance_number: str = ""
    owner: str = ""
    body_number: str = ""
    built_on: date | None = None
    refusal: str = ""
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Question:
    text: str
    choices: dict[str, str]


def label(column: str) -> str:
    names = {"appliance_number": _("Appliance's number"), "owner": _("Owner")}
    return names.get(column) or str(COLUMNS[column].verbose_name)


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Commas part the cells only in a list with no tabs or semicolons, since names have commas in them."""
    text = re.sub("\r\n?|[\v\f\x85\u2028\u2029]", "\n", text.replace("\ufeff", ""))
    text = re.sub("(?m)(^|[\t;,]) *[“„]([^“”„\n]*)[”“](?= *($|[\t;,]))", r'\1"\2"', text)
    unquoted = re.sub(r'"[^"]*"', "", text)
    inner = "\n".join(line.strip() for line in unquoted.split("\n"))
    delimiter = next((each for part in (inner, unquoted) for each in "\t;," if each in part), "\t")
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    for cells in reader:
        if any(cell.count("\n") > 2 or ("\n" in cell and delimiter in cell) for cell in cells) or (
            cells and "\n" in cells[-1] and text.count('"') % 2
        ):
            raise RefusalError(_("Line %(line)d opens a quotation mark that is not closed.") % {"line": line})
        if any(cleaned := [spelling.visible(cell) for cell in cells]):
            yield line, cleaned
        line = reader.line_num + 1


class Listing:
    """Its `units` count only once every one of its `questions` is answered. `notes` says what was left unread.

    `on_record` knows the serial numbers that are to be taken as they stand, however they look.
    """

    def __init__(
        self, text: str, answers: Mapping[str, object], on_record: Callable[[str], bool] = lambda serial: False
    ) -> None:
        self.answers, self.on_record = answers, on_record
        self.units: list[Unit] = []
        self.questions: dict[str, Question] = {}
        self.notes: list[str] = []
        self.columns: list[str | None] = list(COLUMNS)
        self.headed = False
        for line, cells in _rows(text):
            if columns := columns_of(cells):
                self._take_heading(line, cells, columns)
            else:
                self.units += self._units(line, cells)
            if len(self.units) > MOST_UNITS:
                text = _("At most %(most)d units fit in one go. Line %(line)d goes beyond that.")
                raise RefusalError(text % {"most": MOST_UNITS, "line": line})
        if not self.units:
            raise RefusalError(_("The list has no units."))
        self._drop_repeats()
        self._refuse_shared_numbers()

    def _ask(self, about: str, text: str, choices: dict[str, str]) -> object:
        name = f"answer_{digest(about)[:12]}"
        self.questions.setdefault(name, Question(text, choices))
        return self.answers.get(name)

    def _take_heading(self, line: int, cells: list[str], columns: list[str | None]) -> None:
        if "serial_number" not in columns:
            text = _("Line %(line)d is a heading, but names no column of serial numbers. Call one “Serial number”.")
            raise RefusalError(text % {"line": line})
        for name in COLUMNS:
            if len(same := [cell for cell, column in zip(cells, columns, strict=True) if column == name]) > 1:
                text = _("In line %(line)d, “%(one)s” and “%(other)s” name the same thing. Remove or rename one.")
                raise RefusalError(text % {"line": line, "one": same[0], "other": same[1]})
        for unit in () if self.headed else self.units:
            unit.refusal = _("It stands above the heading.")
        self.columns, self.headed = columns, True
        self.notes.append(_("Line %(line)d is read as a heading.") % {"line": line})
        self.notes += [
            _("The column “%(name)s” is not used.") % {"name": cell}
            for cell, column in zip(cells, columns, strict=True)
            if cell and not column
        ]

    def _several(self, line: int, text: str, numbers: list[str]) -> bool:
        choices = {"one": _("One unit")}
        question = _("Line %(line)d: what is “%(text)s”?")
        if numbers:
            ends = {"count": len(numbers), "first": numbers[0], "last": numbers[-1]}
            choices["several"] = (
                ngettext(
                    "%(count)d unit, from %(first)s to %(last)s",
                    "%(count)d units, from %(first)s to %(last)s",
                    len(numbers),
                )
                % ends
            )
        else:
            question = _("Line %(line)d: “%(text)s” gives no range. Correct it, or confirm that it is one unit.")
        return self._ask(text, question % {"line": line, "text": text}, choices) == "several" and bool(numbers)

    def _units(self, line: int, cells: list[str]) -> list[Unit]:
        filled = [spelling.plain(cell) for cell in cells if cell]
        side_by_side = filled if len(filled) > 1 else re.split(r"[,; ]+", filled[0].strip(",; "))
        one_column = not self.headed or len(self.columns) == 1
        if one_column and alike(side_by_side) and self._several(line, ", ".join(filled), side_by_side):
            return [unit for each in side_by_side for unit in self._spread(line, {"serial_number": each})]
        units = self._spread(line, {name: cell for name, cell in zip(self.columns, cells, strict=False) if name})
        for unit in units if any(cells[len(self.columns) :]) else ():
            unit.refusal = _("The line has more cells than there are columns. Put a name with a comma in quotes.")
        return units

    def _spread(self, line: int, cells: dict[str, str]) -> list[Unit]:
        """Beside a range of serial numbers, the other numbers are ranges of the same length."""
        cells = {name: cell for name, cell in cells.items() if not _NOTHING.fullmatch(spelling.plain(cell))}
        cells |= {name: spelling.plain(cells[name]) for name in NUMBERS if name in cells}
        serial = cells.get("serial_number", "")
        span = None if len(serial) > 200 or self.on_record(serial) else span_of(spelling.latin(serial))
        if span is None or not (span.sure or self._several(line, serial, span.numbers)):
            return [self._unit(line, cells)]
        if not span.numbers:
            text = _(
                "Line %(line)d: “%(text)s” gives no range. Its ends must differ in their last digits alone, rise, "
                "and span at most %(most)d units."
            )
            raise RefusalError(text % {"line": line, "text": serial, "most": MOST_UNITS})
        spread = {"serial_number": span.numbers}
        for name in (name for name in NUMBERS[1:] if name in cells):
            beside = span_of(cells[name][:200])
            if beside is None or len(beside.numbers) != len(span.numbers):
                text = ngettext(
                    "Line %(line)d has %(count)d unit, so “%(text)s” must be a range of as many.",
                    "Line %(line)d has %(count)d units, so “%(text)s” must be a range of as many.",
                    len(span.numbers),
                )
                raise RefusalError(text % {"line": line, "count": len(span.numbers), "text": cells[name]})
            spread[name] = beside.numbers
        rows = zip(*spread.values(), strict=True)
        return [self._unit(line, cells | dict(zip(spread, row, strict=True))) for row in rows]

    def _unit(self, line: int, cells: dict[str, str]) -> Unit:
        unit = Unit(line, owner=cells.get("owner", ""))
        for name in (name for name in NUMBERS if name in cells):
            setattr(unit, name, number := spelling.latin(cells[name]))
            if number != cells[name]:
                unit.notes.append(_("Cyrillic or Greek letters in %(number)s are read as Latin.") % {"number": number})
        if "built_on" in cells:
            unit.built_on = self._day(line, spelling.plain(cells["built_on"]))
        unit.refusal = next(self._faults(unit, cells), "")
        return unit

    def _faults(self, unit: Unit, cells: dict[str, str]) -> Iterator[str]:
        if not unit.serial_number:
            yield _("It has no serial number.")
        for name, cell in cells.items():
            if len(cell) > (most := COLUMNS[name].max_length or len(cell)):
                yield _("%(column)s: at most %(most)d characters fit.") % {"column": label(name), "most": most}
            if name in NUMBERS and spelling.is_spoilt(cell):
                yield _("The spreadsheet has spoilt “%(text)s”. Format its column as text.") % {"text": cell}
        if not self.on_record(unit.serial_number):
            if not any(map(str.isdigit, unit.serial_number)):
                yield _("A serial number has digits. If this is one, enter it as a vehicle first.")
            if re.search(r'[,;"]', unit.serial_number):
                yield _("A serial number has no comma, semicolon or quotation mark. Part all lines in the same way.")
        if "built_on" in cells and not unit.built_on:
            yield _("“%(text)s” is not a date of the calendar. Write one as 2026-03-31.") % {"text": cells["built_on"]}

    def _day(self, line: int, text: str) -> date | None:
        """A month alone is its first day, since a certificate states no more than the month."""
        text = re.sub(r"[ T]\d\d?:\d\d(:\d\d)?$", "", text)
        if found := _YEAR_FIRST.fullmatch(text):
            return _date(found[1], found[2], found[3] or "1")
        found = _YEAR_LAST.fullmatch(text)
        if not found or (len(found[4]) == 2 and found[2] not in (".", "/")):
            return None
        year = found[4] if len(found[4]) == 4 else f"20{found[4]}"
        day_first = _date(year, found[3], found[1] or "1")
        month_first = _date(year, found[1], found[3]) if found[2] in ("/", "-") else None
        if not day_first or not month_first or day_first == month_first:
            return day_first or month_first
        question = _("Line %(line)d: which day is %(text)s? The answer holds for all such dates.")
        choices = {"day": _("%(day)s: the day comes first") % {"day": respelled(day_first)}}
        choices["month"] = _("%(day)s: the month comes first") % {"day": respelled(month_first)}
        answer = self._ask("dates", question % {"line": line, "text": text}, choices)
        return month_first if answer == "month" else day_first

    def _drop_repeats(self) -> None:
        """A line that says just what an earlier one said is the same unit."""
        first: dict[object, Unit] = {}
        for place, unit in enumerate(self.units):
            said = tuple(spelling.key(str(getattr(unit, name))) for name in COLUMNS)
            if (earlier := first.setdefault(place if unit.refusal else said, unit)) is not unit:
                earlier.notes.append(_("Line %(line)d repeats it, and is left out.") % {"line": unit.line})
        self.units = list(first.values())

    def _refuse_shared_numbers(self) -> None:
        """Nothing tells which of the two lines is right, so both are refused."""
        for name in NUMBERS:
            first: dict[str, Unit] = {}
            for unit in (unit for unit in self.units if getattr(unit, name)):
                other = first.setdefault(spelling.key(getattr(unit, name)), unit)
                for one, another in ((unit, other), (other, unit)) if other is not unit else ():
                    text = _("Line %(line)d has %(number)s too, with other details.")
                    one.refusal = one.refusal or text % {"line": another.line, "number": getattr(one, name)}


def _date(year: str, month: str, day: str) -> date | None:
    try:
        return date(int(year), int(month), int(day)) if int(year) in YEARS else None
    except ValueError:
        return None
