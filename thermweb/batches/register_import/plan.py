"""What a spreadsheet would add to a station, row by row. Nothing here writes, so it serves the preview too."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from calculations import atp
from calculations.classes import SideWalls, insulation_class
from calculations.validity import expiry
from reports.certification import outside
from reports.models import Outside
from thermweb.common.errors import RefusalError
from thermweb.common.i18n import sentences
from thermweb.common.spelling import fold
from thermweb.stations.access import own
from thermweb.stations.models import Client, Station
from thermweb.vehicles.dates import impossible_dates, more_exact
from thermweb.vehicles.identity import NUMBERS, Numbers
from thermweb.vehicles.models import Appliance, Vehicle

from ..columns import COLUMNS
from .entries import Entry, entries, is_used, where
from .register import FIGURES, Known, Register, creation_key, number_key
from .tables import Spreadsheet, Table

# By how much two figures may differ and still be one, as typed twice.
_TOLERANCE = {"k": 0.0005, "mean_area": 0.051, "inside_area": 0.051}
_AS_COLUMNS = {"tested_on": "issued_on", "ends_on": "valid_until"}  # of a certificate


@dataclass
class Step:
    """The new records of one row, and the blanks that it fills in those that are stored."""

    entry: Entry
    client: Client | None = None
    vehicle: Vehicle | None = None
    report: Outside | None = None
    unit: Appliance | None = None
    fills: list[tuple[Client | Vehicle, dict[str, Any]]] = field(default_factory=list)

    @property
    def writes(self) -> bool:
        return bool(self.client or self.vehicle or self.report or self.unit or self.fills)


@dataclass(frozen=True)
class Plan:
    """There is a step for every row, whether or not it `writes`."""

    steps: list[Step]
    notes: list[str]

    @property
    def work(self) -> list[Step]:
        return [step for step in self.steps if step.writes]

    @property
    def refused(self) -> list[dict[str, Any]]:
        rows = (step.entry for step in self.steps if step.entry.refusal)
        return [{"sheet": each.sheet, "line": each.line, "message": each.refusal} for each in rows]

    @property
    def counts(self) -> dict[str, int]:
        """`known` are the rows that add nothing, and `incomplete` the reports that cannot be confirmed as they are."""
        idle = (step.entry for step in self.steps if not (step.writes or step.entry.refusal))
        reports = [step.report for step in self.steps if step.report]
        return counted(self.steps) | {
            "known": sum(bool(each.vehicle or each.owner) for each in idle),
            "incomplete": sum(bool(outside.blanks(each)) for each in reports),
            "doubtful": sum(bool(each.doubts) for each in reports),
        }


def counted(steps: list[Step]) -> dict[str, int]:
    """The new records."""
    return {f"{name}s": sum(bool(getattr(step, name)) for step in steps) for name in ("vehicle", "report", "client")}


def plan_of(station: Station, spreadsheet: Spreadsheet, date_order: str = "") -> Plan:
    """Raises `UnansweredError` where a date is ambiguous."""
    used = [table for table in spreadsheet.tables if is_used(table)]
    if not any(table.rows for table in used):
        raise RefusalError(_("No column is known to hold registrations, serial numbers or clients. Say which does."))
    rows = [entry for table in used for entry in entries(table, date_order)]
    planner = _Planner(station, rows)
    steps = [planner.step_for(entry) for entry in rows]
    planner.finish(steps)
    return Plan(steps, [*_left_out(spreadsheet), *_gathered(rows)])


def unused_columns(table: Table) -> list[str]:
    """Those that hold anything."""
    return [table.title(at) for at, name in enumerate(table.columns) if not name and table.sample(at)]


def _left_out(spreadsheet: Spreadsheet) -> Iterable[str]:
    yield from map(sentences.sentence, spreadsheet.notes)
    for sheet, line in spreadsheet.passed_over:
        yield _("%(where)s stands above the headings, and is passed over.") % {"where": where(sheet, line)}
    for table in spreadsheet.tables:
        at = {"where": where(table.sheet, table.line)}
        if not is_used(table):
            yield _("%(where)s: the table is not used, since no column holds a vehicle's number.") % at
        elif names := unused_columns(table):
            yield _("%(where)s: these columns are not used: %(names)s.") % (at | {"names": "; ".join(names)})


def _gathered(rows: list[Entry]) -> Iterable[str]:
    """A note that many rows have stands once."""
    noted: dict[str, list[Entry]] = defaultdict(list)
    for entry in rows:
        for note in () if entry.refusal else entry.notes:
            noted[note].append(entry)
    for note, (first, *more) in noted.items():
        text = _("%(where)s and %(count)d more: %(note)s") if more else _("%(where)s: %(note)s")
        yield text % {"where": where(first.sheet, first.line), "count": len(more), "note": note}


def _differing(one: Mapping[str, Any], other: Mapping[str, Any]) -> list[str]:
    """A figure that only one of them has is no difference."""
    pairs = ((name, one.get(name), other.get(name)) for name in FIGURES)
    return [
        name
        for name, ours, theirs in pairs
        if ours is not None and theirs is not None
        if (not math.isclose(ours, theirs, abs_tol=_TOLERANCE[name]) if name in _TOLERANCE else ours != theirs)
    ]


class _Planner:
    def __init__(self, station: Station, rows: list[Entry]) -> None:
        self.station, self.register = station, Register(station)
        made_from = self.register.made_from
        wanted = {pk for entry in rows for pk in self.register.candidates(entry)}
        wanted |= {made_from[key] for entry in rows for key in self.keys(entry) if key in made_from}
        self.vehicles: dict[int, Vehicle] = Vehicle._base_manager.select_related("owner").in_bulk(wanted)
        self.units: dict[int, list[Appliance]] = defaultdict(list)
        for unit in own(station, Appliance) if any(entry.unit for entry in rows) else ():
            self.units[unit.vehicle_id].append(unit)
        self.ids: dict[int, int] = {}  # of each step's vehicle, by the step's own id
        self.owned_since: dict[int, date] = {}
        self.contested: set[int] = set()

    def keys(self, entry: Entry) -> tuple[UUID, UUID]:
        """Of the row's vehicle and of its report."""
        numbers = [entry.numbers.folded.get(name, "") for name in NUMBERS]
        said = [number_key(entry.report.get("number", "")), *map(entry.report.get, FIGURES)]
        return creation_key(self.station, *numbers), creation_key(self.station, *numbers, *said)

    def step_for(self, entry: Entry) -> Step:
        step = Step(entry)
        if not entry.refusal:
            try:
                if entry.vehicle:
                    self.take(step)
                elif entry.owner:
                    self.client(step)
            except RefusalError as error:
                entry.refusal = str(error)
        return step

    def take(self, step: Step) -> None:
        """All that can refuse the row comes before all that changes the plan."""
        entry, register = step.entry, self.register
        vehicle_key, report_key = self.keys(entry)
        if pk := register.made_from.get(report_key):
            self.complete(step, pk, {name: v for name, v in entry.vehicle.items() if name not in NUMBERS})
            return
        pk = register.vehicles.which(entry.numbers) or register.made_from.get(vehicle_key)
        said = Vehicle(station=self.station, creation_key=vehicle_key, **{"kind": Vehicle.Kind.OTHER, **entry.vehicle})
        has_its_unit = self.has_its_unit(entry, pk)
        if entry.report:
            step.report = self.report(entry, pk, self.vehicles[pk] if pk and self.vehicles[pk].built_on else said)
        if not pk:
            pk = register.made_from[vehicle_key] = -1 - len(register.new)
            step.vehicle = register.new[pk] = self.vehicles[pk] = said
        vehicle = self.vehicles[pk]
        self.complete(step, pk, entry.vehicle)
        if not has_its_unit:
            step.unit = Appliance(station=self.station, vehicle=vehicle, **entry.unit)
            self.units[pk].append(step.unit)
        register.vehicles.add(pk, Numbers.of(vehicle))
        if report := step.report:
            report.vehicle, report.creation_key = vehicle, report_key
            self.ids[id(step)] = register.made_from[report_key] = pk
            figures = {name: getattr(report, name) for name in FIGURES}
            register.note_report(Known(pk, report.number, report.tested_by, figures, entry))

    def has_its_unit(self, entry: Entry, pk: int | None) -> bool:
        """Refuses a unit other than the one that is on record, since nothing tells when it was fitted."""
        fitted = [each for each in self.units.get(pk or 0, ()) if each.family == entry.unit.get("family")]
        listed = fold(entry.unit.get("serial_number", ""))
        if listed and fitted and all(fold(each.serial_number) not in ("", listed) for each in fitted):
            text = _("%(column)s: the record has %(stored)s. Correct the list or the vehicle.")
            raise RefusalError(text % {"column": COLUMNS["appliance_number"], "stored": fitted[0].serial_number})
        return bool(fitted) or not entry.unit

    def report(self, entry: Entry, pk: int | None, vehicle: Vehicle) -> Outside | None:
        """None for one that is known."""
        values: dict[str, Any] = entry.report | {"tested_by": entry.report["tested_by"] or self.station.name}
        if self.is_known(values, pk):
            return None
        report = Outside(station=self.station, vehicle=vehicle, sheet=entry.sheet[:100], line=entry.line, **values)
        report.doubts = list(entry.doubts)
        if values["mark"] is None:
            earned = insulation_class(values["k"], SideWalls("narrow"), rounded=self.station.round_before_classing)
            report.mark = earned or ""
            report.doubts += [Outside.Doubt.NO_CLASS] if earned else []
        for name, why in outside.contradictions(report).items():
            raise RefusalError(
                sentences.at(COLUMNS[_AS_COLUMNS.get(name, name) if report.is_certificate else name], why)
            )
        if entry.valid_until and report.valid_until and not report.is_certificate:
            self.shorten(report, entry.valid_until.last)
        return report

    def shorten(self, report: Outside, until: date) -> None:
        """An inspection may be for fewer years than the most."""
        years = range(1, atp.INSPECTION_YEARS + 1) if report.finding == Outside.Finding.INSPECTION else ()
        latest = expiry(date.fromordinal(until.toordinal() + 1), 0)  # a register may give the eve of the anniversary
        report.years = max((n for n in years if expiry(report.tested_on, n) <= latest), default=report.years)
        if report.valid_until and report.valid_until > latest:
            report.doubts.append(Outside.Doubt.ENDS_SOONER)

    def is_known(self, values: dict[str, Any], pk: int | None) -> bool:
        """By its number, or else by its vehicle and figures. Stations may use the same numbers."""
        for other in self.register.by_number.get(number_key(values["number"]), ()):
            if other.vehicle != pk and fold(other.tested_by) != fold(values["tested_by"]):
                continue
            if other.vehicle == pk and not (differing := _differing(values, other.figures)):
                return True
            self.contested.add(other.vehicle)
            about = {
                "number": values["number"],
                "place": where(other.entry.sheet, other.entry.line) if other.entry else _("The station's records"),
            }
            if other.vehicle != pk:
                text = _("Report %(number)s is known for another vehicle, %(vehicle)s. See: %(place)s.")
                raise RefusalError(text % (about | {"vehicle": self.register.vehicles.name(other.vehicle)}))
            text = _("Report %(number)s is known with other figures (%(names)s). See: %(place)s.")
            raise RefusalError(text % (about | {"names": ", ".join(str(COLUMNS[name]) for name in differing)}))
        others = (each for each in self.register.by_vehicle.get(pk or 0, ()) if not (each.number and values["number"]))
        return any(each.figures and not _differing(values, each.figures) for each in others)

    def complete(self, step: Step, pk: int, values: dict[str, Any]) -> None:
        """Only blanks are filled. A new vehicle's owner is that of its latest report."""
        entry, vehicle = step.entry, self.vehicles[pk]
        gains = {name: value for name, value in values.items() if not getattr(vehicle, name)}
        if pk < 0 and vehicle.kind == Vehicle.Kind.OTHER and "kind" in values:
            gains["kind"] = values["kind"]
        days = {name: gains.get(name) or getattr(vehicle, name) for name in ("built_on", "first_in_service")}
        if impossible_dates(*days.values()):
            gains = {name: value for name, value in gains.items() if name not in days}
        kept = [name for name in values if name not in gains and name not in NUMBERS]
        kept = [name for name in kept if not _alike(values[name], getattr(vehicle, name))]
        tested = entry.report.get("tested_on") or date.max  # a list of vehicles says who owns them today
        if entry.owner and (not vehicle.owner or (pk < 0 and tested > self.owned_since[pk])):
            gains["owner"], self.owned_since[pk] = self.client(step), tested
        elif entry.owner and pk > 0 and self.register.clients.find(entry.owner) != vehicle.owner:
            kept.append("owner")
        elif entry.owner and (pk < 0 or entry.address):
            self.client(step)
        for name in kept:
            entry.notes.append(_("%(column)s: the vehicle keeps what it has already.") % {"column": COLUMNS[name]})
        _fill(step, vehicle, gains)

    def client(self, step: Step) -> Client:
        """A known client keeps its spelling, and a new one takes the first in the file."""
        entry, clients = step.entry, self.register.clients
        if not (client := clients.find(entry.owner)):
            client = step.client = clients.add(entry.owner, Client(station=self.station, name=entry.owner))
        if entry.address and not client.address:
            _fill(step, client, {"address": entry.address})
        return client

    def finish(self, steps: list[Step]) -> None:
        """Adds the doubts that only the whole file shows."""
        refused = (step.entry for step in steps if step.entry.refusal)
        self.contested.update(pk for entry in refused for pk in self.register.candidates(entry))
        for step in steps:
            if report := step.report:
                pk = self.ids[id(step)]
                earlier = (each for each in self.register.by_vehicle[pk] if each.day and each.day < report.tested_on)
                if report.k and not report.is_certificate and any(each.figures["k"] == report.k for each in earlier):
                    report.doubts.append(Outside.Doubt.SAME_K)
                if pk in self.contested:
                    report.doubts.append(Outside.Doubt.REFUSED_ROW)


def _alike(said: Any, known: Any) -> bool:
    """A date that says less than the one that is known agrees with it."""
    if isinstance(said, date):
        return isinstance(known, date) and more_exact(said, known) == known
    return fold(said) == fold(known)


def _fill(step: Step, record: Client | Vehicle, values: dict[str, Any]) -> None:
    for name, value in values.items():
        setattr(record, name, value)
    if record.pk and values:
        step.fills.append((record, values))
