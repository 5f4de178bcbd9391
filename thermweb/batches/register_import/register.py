"""What a station has on record, read once and then added to row by row. A merged record leads to its survivor."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import NAMESPACE_OID, UUID, uuid5

from django.db.models.functions import Coalesce

from reports.models import Document, Outside
from thermweb.common.spelling import fold
from thermweb.stations.access import own
from thermweb.stations.clients.names import KnownClients
from thermweb.stations.models import Station
from thermweb.vehicles.identity import KnownVehicles
from thermweb.vehicles.models import Vehicle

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
        self.vehicles, self.clients = KnownVehicles.of(station.pk), KnownClients(station.pk)
        self.by_number: dict[str, list[Known]] = defaultdict(list)
        self.by_vehicle: dict[int, list[Known]] = defaultdict(list)
        keyed = own(station, Vehicle._base_manager.exclude(creation_key=None))
        self.made_from: dict[UUID, int] = dict(keyed.values_list("creation_key", Coalesce("merged_into", "pk")))
        self._read_reports()

    def _read_reports(self) -> None:
        """One that was withdrawn may be brought in again with other figures."""
        rows, current = own(self.station, Outside), Coalesce("vehicle__merged_into", "vehicle")
        named = (current, "creation_key", "document__status", "number", "tested_by")
        for survivor, key, status, number, tested_by, *figures in rows.values_list(*named, *FIGURES):
            if key:
                self.made_from[key] = survivor
            if status != Document.Status.WITHDRAWN:
                self.note_report(Known(survivor, number, tested_by, dict(zip(FIGURES, figures, strict=True))))
        issued = own(self.station, Document).exclude(kind=Document.Kind.OUTSIDE)
        for vehicle, number in issued.filter(revision=0).values_list(current, "number"):
            self.note_report(Known(vehicle, number, self.station.name, {}))

    def note_report(self, report: Known) -> None:
        self.by_vehicle[report.vehicle].append(report)
        if key := number_key(report.number):
            self.by_number[key].append(report)

    def candidates(self, entry: Entry) -> set[int]:
        """Every vehicle that the row may be about."""
        return {each.pk for each in self.vehicles.matches(entry.numbers)}
