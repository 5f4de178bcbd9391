"""Which of a station's vehicles a registration and a serial number or VIN stand for."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from thermweb.common.spelling import fold
from thermweb.stations.access import own
from thermweb.stations.search import with_word

from .models import Vehicle

NUMBERS = ("registration", "serial_number", "body_number")


@dataclass(frozen=True)
class Match:
    """Ids of vehicles, the oldest first. A register that has duplicates gives several.

    `same` have this serial number, whatever their registration; or this registration, and no other serial number.
    `plate_moved` have this registration on another serial number, so they are other vehicles.
    """

    same: list[int]
    plate_moved: list[int]


class KnownVehicles:
    """An index in memory, which answers for thousands of vehicles after one query."""

    def __init__(self, numbers: Iterable[tuple[int, str, str]] = ()) -> None:
        self._by_registration: dict[str, list[int]] = defaultdict(list)
        self._by_serial: dict[str, list[int]] = defaultdict(list)
        self._serials: dict[int, str] = {}
        for pk, registration, serial_number in numbers:
            self.add(pk, registration, serial_number)

    @classmethod
    def of(cls, station_id: int) -> "KnownVehicles":
        rows = own(station_id, Vehicle).order_by("pk")
        return cls(rows.values_list("pk", "registration", "serial_number"))

    def add(self, pk: int, registration: str, serial_number: str) -> None:
        """Again for a vehicle that has gained a number. One that is not saved yet may go by any id of its own."""
        self._serials[pk] = fold(serial_number)
        for index, key in ((self._by_registration, fold(registration)), (self._by_serial, self._serials[pk])):
            if key and pk not in index[key]:
                index[key].append(pk)

    def find(self, registration: str = "", serial_number: str = "") -> Match:
        serial = fold(serial_number)
        by_serial, by_plate = self._by_serial.get(serial, []), self._by_registration.get(fold(registration), [])
        moved = [pk for pk in by_plate if serial and self._serials[pk] not in ("", serial)]
        return Match([*by_serial, *(pk for pk in by_plate if pk not in by_serial and pk not in moved)], moved)


def numbered_alike(vehicle: Vehicle) -> list[Vehicle]:
    """The others that have one of its numbers: those of its serial number first, and then the newest.

    Each maker numbers its own bodies, so that number alone counts only where no other says otherwise.
    """
    keys = {name: key for name in NUMBERS if (key := fold(getattr(vehicle, name)))}

    def shared(other: Vehicle) -> set[str]:
        same = {name for name, key in keys.items() if fold(getattr(other, name)) == key}
        return set() if same == {"body_number"} and _differ(vehicle, other, NUMBERS) else same

    rows = with_word(own(vehicle, Vehicle), keys.values()).select_related("owner")
    found = [each for each in rows.exclude(pk=vehicle.pk or 0).defer("body", "walls") if shared(each)]
    return sorted(found, key=lambda each: "serial_number" not in shared(each))


def _differ(one: Vehicle, other: Vehicle, names: Iterable[str]) -> bool:
    return any(len({fold(getattr(each, name)) for each in (one, other)} - {""}) > 1 for name in names)


def contradicts(one: Vehicle, other: Vehicle) -> bool:
    """A plate can move to another vehicle, and a chassis can get another body."""
    return _differ(one, other, ("serial_number", "body_number"))


def look_alikes(vehicle: Vehicle) -> list[Vehicle]:
    """Its likely duplicates."""
    return [each for each in numbered_alike(vehicle) if not contradicts(vehicle, each)]


def match(station_id: int, registration: str = "", serial_number: str = "") -> Match:
    """For one vehicle, without reading the whole register."""
    alike = numbered_alike(Vehicle(station_id=station_id, registration=registration, serial_number=serial_number))
    index = KnownVehicles(sorted((each.pk, each.registration, each.serial_number) for each in alike))
    return index.find(registration, serial_number)
