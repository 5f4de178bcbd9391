"""From a pasted list to its units. What could be read in two ways becomes a question, and is never guessed."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from thermweb.common.errors import RefusalError
from thermweb.common.i18n.sentences import at
from thermweb.common.spelling import fold
from thermweb.common.tabular.cells import identifier, is_blank, is_total, is_vehicle_number, plain, spoilt
from thermweb.common.tabular.dates import Calendar, misplaced_date
from thermweb.common.tabular.questions import Questions, UnansweredError
from thermweb.common.tabular.rows import Line, lines_of, separators_of, without_dittos
from thermweb.stations.models import Client
from thermweb.vehicles.models import Appliance, Vehicle

from ..columns import proposed, rules_for
from .build import Trait, trait_of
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


@dataclass
class Unit:
    """One that has a `refusal` is shown and passed over. `build` is what the list says of how it is made."""

    line: int
    serial_number: str = ""
    registration: str = ""
    appliance_number: str = ""
    owner: str = ""
    body_number: str = ""
    built_on: date | None = None
    build: dict[Trait, str] = field(default_factory=dict)
    refusal: str = ""
    notes: list[str] = field(default_factory=list)


def label(column: str) -> str:
    names = {"appliance_number": _("Appliance's number"), "owner": _("Owner")}
    return names.get(column) or str(COLUMNS[column].verbose_name)


def _is_heading(line: Line) -> bool:
    named = sum(map(bool, proposed(line.cells, COLUMNS)))
    numbered = [bool(re.search(r"(?<![mм])\d", cell)) for cell in line.filled]
    return bool(named) and not (any(numbered) and (numbered[0] or named < 2))


class Listing:
    """Its `units` count only once every one of its `questions` is answered. `notes` says what was left unread.

    `on_record` knows the serial numbers that are to be taken as they stand, however they look.
    """

    def __init__(
        self, text: str, answers: Mapping[str, Any], on_record: Callable[[str], bool] = lambda serial: False
    ) -> None:
        self.questions, self.on_record = Questions(answers), on_record
        self.units: list[Unit] = []
        self.notes: list[str] = []
        self.columns: list[str] = list(COLUMNS)
        self.traits: dict[int, Trait] = {}
        self.headed = False
        lines = list(lines_of(text, next(iter(separators_of(text)), "\t")))
        self.calendar = Calendar(
            (cell for line in lines for cell in line.cells if misplaced_date(cell)), self.questions
        )
        for are_headings, group in groupby(lines, _is_heading):
            for line in group if are_headings else without_dittos(group):
                if are_headings:
                    self._take_heading(line.number, line.cells)
                else:
                    self.units += self._units(line)
                if len(self.units) > MOST_UNITS:
                    text = _("At most %(most)d units fit in one go. Line %(line)d goes beyond that.")
                    raise RefusalError(text % {"most": MOST_UNITS, "line": line.number})
        if not self.units:
            raise RefusalError(_("The list has no units."))
        self._drop_repeats()
        self._refuse_shared_numbers()

    def _take_heading(self, line: int, cells: list[str]) -> None:
        columns = proposed(cells, COLUMNS)
        if "serial_number" not in columns:
            text = _("Line %(line)d is a heading, but names no column of serial numbers. Call one “Serial number”.")
            raise RefusalError(text % {"line": line})
        for heading in (cell for cell, column in zip(cells, columns, strict=True) if column):
            if len(same := [cell for cell in cells if rules_for(cell) == rules_for(heading)]) > 1:
                text = _("In line %(line)d, “%(one)s” and “%(other)s” name the same thing. Remove or rename one.")
                raise RefusalError(text % {"line": line, "one": same[0], "other": same[1]})
        for unit in () if self.headed else self.units:
            unit.refusal = _("It stands above the heading.")
        self.columns, self.headed = columns, True
        self.notes.append(_("Line %(line)d is read as a heading.") % {"line": line})
        others = {place: cell for place, cell in enumerate(cells) if cell and not columns[place]}
        self.traits = {place: trait for place, cell in others.items() if (trait := trait_of(cell))}
        for place, cell in others.items():
            text = _("The column “%(name)s” is not used.")
            if place in self.traits:
                text = _("The column “%(name)s” is compared with each unit's record, and is not stored.")
            self.notes.append(text % {"name": cell})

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
        with suppress(UnansweredError):  # so that all questions are asked at once
            answer = self.questions.ask(text, question % {"line": line, "text": text}, choices)
            return answer == "several"
        return False

    def _units(self, row: Line) -> list[Unit]:
        line, cells, filled = row.number, row.cells, list(map(plain, row.filled))
        if row.fault:
            return [Unit(line, filled[0], refusal=row.fault)]
        side_by_side = filled if len(filled) > 1 else re.split(r"[,; ]+", filled[0].strip(",; "))
        one_column = not self.headed or len(self.columns) == 1
        if one_column and alike(side_by_side) and self._several(line, ", ".join(filled), side_by_side):
            return [unit for each in side_by_side for unit in self._spread(line, {"serial_number": each})]
        units = self._spread(line, {name: cell for name, cell in zip(self.columns, cells, strict=False) if name})
        for unit in units:
            unit.build = {
                self.traits[n]: cell for n, cell in enumerate(cells) if n in self.traits and not is_blank(cell)
            }
            if any(cells[len(self.columns) :]):
                unit.refusal = _("The line has more cells than there are columns. Put a name with a comma in quotes.")
        return units

    def _spread(self, line: int, cells: dict[str, str]) -> list[Unit]:
        """Beside a range of serial numbers, the other numbers are ranges of the same length."""
        cells = {name: cell for name, cell in cells.items() if not is_blank(cell)}
        cells |= {name: plain(cells[name]) for name in NUMBERS if name in cells}
        serial = cells.get("serial_number", "")
        span = None if len(serial) > 200 or self.on_record(serial) else span_of(identifier(serial))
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
            setattr(unit, name, number := identifier(cells[name]))
            if number != cells[name]:
                unit.notes.append(_("Cyrillic or Greek letters in %(number)s are read as Latin.") % {"number": number})
        if unit.registration and not is_vehicle_number(unit.registration):
            unit.notes.append(_("“%(text)s” is not taken for a vehicle's number.") % {"text": unit.registration[:60]})
            unit.registration = ""
        unit.refusal = next(self._faults(unit, cells), "")
        try:
            if "built_on" in cells:
                built = self.calendar.period(cells["built_on"], _("Line %(line)d") % {"line": line})
                unit.built_on = built.first
                if built.first.month != built.last.month:
                    unit.notes.append(_("Only the year is given, so it counts as built on 1 January."))
        except (RefusalError, UnansweredError) as error:
            unit.refusal = unit.refusal or str(error)
        return unit

    def _faults(self, unit: Unit, cells: dict[str, str]) -> Iterator[str]:
        if not unit.serial_number:
            yield _("It has no serial number.")
        for name, cell in cells.items():
            if len(cell) > (most := COLUMNS[name].max_length or len(cell)):
                yield _("%(column)s: at most %(most)d characters fit.") % {"column": label(name), "most": most}
            if fault := spoilt(cell) or (
                name != "built_on"
                and not self.on_record(cell)
                and misplaced_date(cell, or_month=name in ("registration", "owner"))
            ):
                yield at(label(name), fault)
        if not self.on_record(unit.serial_number):
            a_count = unit.serial_number.isdecimal() and int(unit.serial_number[:9]) <= MOST_UNITS
            if not is_vehicle_number(unit.serial_number) or (a_count and any(map(is_total, cells.values()))):
                text = _("“%(text)s” is not taken for a serial number. If it is one, enter it as a vehicle first.")
                yield text % {"text": unit.serial_number[:60]}
            if re.search(r'[,;"]', unit.serial_number):
                yield _("A serial number has no comma, semicolon or quotation mark. Part all lines in the same way.")

    def _drop_repeats(self) -> None:
        """A line that says just what an earlier one said is the same unit."""
        first: dict[object, Unit] = {}
        for place, unit in enumerate(self.units):
            said = (*(fold(str(getattr(unit, name))) for name in COLUMNS), *unit.build.values())
            if (earlier := first.setdefault(place if unit.refusal else said, unit)) is not unit:
                earlier.notes.append(_("Line %(line)d repeats it, and is left out.") % {"line": unit.line})
        self.units = list(first.values())

    def _refuse_shared_numbers(self) -> None:
        """Nothing tells which of the two lines is right, so both are refused."""
        for name in NUMBERS:
            first: dict[str, Unit] = {}
            for unit in (unit for unit in self.units if getattr(unit, name)):
                other = first.setdefault(fold(getattr(unit, name)), unit)
                for one, another in ((unit, other), (other, unit)) if other is not unit else ():
                    text = _("Line %(line)d has %(number)s too, with other details.")
                    one.refusal = one.refusal or text % {"line": another.line, "number": getattr(one, name)}
