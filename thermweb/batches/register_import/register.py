"""What a station has on record, read once and then added to row by row. A merged record leads to its survivor."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import NAMESPACE_OID, UUID, uuid5

from django.utils.translation import gettext as _

from reports.models import Document, Outside
from thermweb.common.errors import RefusalError
from thermweb.common.spelling import fold
from thermweb.stations.access import own
from thermweb.stations.models import Client, Station
from thermweb.vehicles.identity import KnownVehicles
from thermweb.vehicles.models import Vehicle

from ..columns import COLUMNS, IDENTIFIERS
from .entries import Entry

FIGURES = ("finding", "tested_on", "mark", "k", "mean_area", "inside_area")


@dataclass(frozen=True)
class Known:
    """A report on record or earlier in the file. One that Thermweb issued has no `figures`."""

    vehicle: int
    number: str
    tested_by: str
    figures: dict[str, Any]
    entry: Entry | None = None

    @property
    def day(self) -> date | None:
        return self.figures.get("tested_on")


def number_key(number: str) -> str:
    """PB 2019/14 is PB-2019-014, but 1-11 is not 11-1."""
    return " ".join(fold(part).lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", number))


def creation_key(station: Station, *said: Any) -> UUID:
    """The same whenever a row says the same, so that its record is known again however it has been edited."""
    return uuid5(NAMESPACE_OID, "|".join(map(str, (station.pk, *said))))


class Register:
    """Vehicles go by their ids, which are negative for those that are still to be stored."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.new: dict[int, Vehicle] = {}
        self.made_from: dict[UUID, int] = {}
        self._known, self._survivor = KnownVehicles(), dict[int, int]()
        self._numbers: dict[tuple[int, str], dict[str, str]] = defaultdict(dict)
        self._bodies: dict[str, set[int]] = defaultdict(set)
        self.by_number: dict[str, list[Known]] = defaultdict(list)
        self.by_vehicle: dict[int, list[Known]] = defaultdict(list)
        clients = own(station, Client._base_manager.all()).select_related("merged_into")
        ranked = sorted(clients, key=lambda each: (each.merged_into_id is None, -each.pk))
        self.clients = {fold(each.name): each.current for each in ranked}
        self._read_vehicles()
        self._read_reports()

    def _read_vehicles(self) -> None:
        rows = own(self.station, Vehicle._base_manager.all()).order_by("pk")
        for pk, merged_into, key, *numbers in rows.values_list("pk", "merged_into", "creation_key", *IDENTIFIERS):
            self.note_numbers(pk, numbers, merged_into)
            if key:
                self.made_from[key] = merged_into or pk

    def _read_reports(self) -> None:
        """One that was withdrawn may be brought in again with other figures."""
        rows = own(self.station, Outside)
        named = ("vehicle", "creation_key", "document__status", "number", "tested_by")
        for vehicle, key, status, number, tested_by, *figures in rows.values_list(*named, *FIGURES):
            survivor = self._survivor[vehicle]
            if key:
                self.made_from[key] = survivor
            if status != Document.Status.WITHDRAWN:
                self.note_report(Known(survivor, number, tested_by, dict(zip(FIGURES, figures, strict=True))))
        issued = own(self.station, Document).exclude(kind=Document.Kind.OUTSIDE)
        for vehicle, number in issued.filter(revision=0).values_list("vehicle", "number"):
            self.note_report(Known(self._survivor[vehicle], number, self.station.name, {}))

    def note_numbers(self, pk: int, numbers: Sequence[str], merged_into: int | None = None) -> None:
        """Again for a vehicle that has gained a number."""
        survivor = self._survivor[pk] = merged_into or pk
        self._known.add(pk, *numbers[:2])
        for name, number in zip(IDENTIFIERS, numbers, strict=True):
            if key := fold(number):
                self._numbers[survivor, name].setdefault(key, number)
        if body := fold(numbers[2]):
            self._bodies[body].add(survivor)

    def note_report(self, report: Known) -> None:
        self.by_vehicle[report.vehicle].append(report)
        if key := number_key(report.number):
            self.by_number[key].append(report)

    def candidates(self, entry: Entry) -> set[int]:
        """Every vehicle that the row may be about. Each maker numbers its own bodies, so that number comes last."""
        registration, serial_number, body_number = entry.identifiers
        match = self._known.find(registration, serial_number)
        if found := {self._survivor[pk] for pk in (*match.same, *match.plate_moved)}:
            return found
        bodies = self._bodies.get(fold(body_number), set())
        return {pk for pk in bodies if not any(self._disagreements(pk, entry))}

    def vehicle_of(self, entry: Entry) -> int | None:
        """Refuses a row whose numbers belong to different vehicles."""
        found = sorted(self.candidates(entry))
        agreeing = [pk for pk in found if not any(self._disagreements(pk, entry))]
        if found and not agreeing:
            raise RefusalError(next(self._disagreements(found[0], entry)))
        whole = [pk for pk in agreeing if all(self._has(pk, name, number) for name, number in _given(entry))]
        if len(found) > 1 and len(whole) != 1:
            text = _("Its numbers fit several vehicles: %(vehicles)s. Correct the row, or merge them first.")
            raise RefusalError(text % {"vehicles": "; ".join(map(self.name, found[:3]))})
        return next(iter(whole or agreeing), None)

    def _has(self, pk: int, name: str, number: str) -> bool:
        return fold(number) in self._numbers[pk, name]

    def _disagreements(self, pk: int, entry: Entry) -> Iterator[str]:
        for name, number in _given(entry):
            if self._numbers[pk, name] and not self._has(pk, name, number):
                text = _("%(column)s: %(number)s disagrees with the known vehicle %(vehicle)s. Correct one of them.")
                yield text % {"column": COLUMNS[name], "number": number, "vehicle": self.name(pk)}

    def name(self, pk: int) -> str:
        return ", ".join(number for name in IDENTIFIERS for number in self._numbers[pk, name].values())


def _given(entry: Entry) -> Iterator[tuple[str, str]]:
    return ((name, entry.vehicle[name]) for name in IDENTIFIERS if name in entry.vehicle)
