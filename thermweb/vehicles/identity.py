"""Whether two sets of numbers are those of one vehicle. The form, the import and the series all ask here."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.spelling import fold
from thermweb.stations.access import own
from thermweb.stations.search import with_word

from .models import Vehicle

NUMBERS = ("registration", "serial_number", "body_number")


class Numbers(NamedTuple):
    """Each maker numbers its own bodies. `body_make` is None where nothing tells whose this one is."""

    registration: str = ""
    serial_number: str = ""
    body_number: str = ""
    body_make: str | None = None

    @classmethod
    def of(cls, vehicle: Vehicle) -> "Numbers":
        return cls(vehicle.registration, vehicle.serial_number, vehicle.body_number, vehicle.body_make or None)

    @property
    def folded(self) -> dict[str, str]:
        """Those that are given, by name."""
        return {name: key for name in NUMBERS if (key := fold(getattr(self, name)))}


@dataclass(frozen=True)
class Match:
    """A vehicle on record, the names of the numbers that it has too, and those of which it has others."""

    pk: int
    shared: set[str]
    differing: set[str]

    @property
    def other_body(self) -> bool:
        """A plate can move to another vehicle, and a chassis can get another body."""
        return bool(self.differing - {"registration"})


class KnownVehicles:
    """An index in memory, which answers for thousands of vehicles after one query.

    A merged vehicle's numbers lead to its survivor. One that is not saved yet may go by any id of its own.
    """

    def __init__(self, rows: QuerySet[Vehicle]) -> None:
        self._rows, self._last = rows.order_by("pk"), 0
        self._having: dict[tuple[str, str], dict[int, None]] = defaultdict(dict)
        self._numbers: dict[tuple[int, str], dict[str, str]] = defaultdict(dict)
        self._makers: dict[int, str] = {}
        self.catch_up()

    @classmethod
    def of(cls, station_id: int) -> "KnownVehicles":
        return cls(own(station_id, Vehicle._base_manager.all()))

    @classmethod
    def around(cls, station_id: int, numbers: Numbers) -> "KnownVehicles":
        """Enough to answer for these numbers, without reading the whole register."""
        return cls(with_word(own(station_id, Vehicle._base_manager.all()), numbers.folded.values()))

    def catch_up(self) -> None:
        """Reads the vehicles that have been added since."""
        added = self._rows.filter(pk__gt=self._last).values_list("pk", "merged_into", *Numbers._fields)
        for self._last, merged_into, *numbers in added:
            self.add(merged_into or self._last, Numbers(*numbers))

    def add(self, pk: int, numbers: Numbers) -> None:
        """Again for a vehicle that has gained a number."""
        self._makers[pk] = fold(numbers.body_make or "") or self._makers.get(pk, "")
        for name, key in numbers.folded.items():
            self._having[name, key][pk] = None
            self._numbers[pk, name].setdefault(key, getattr(numbers, name))

    def spellings(self, name: str) -> Iterable[str]:
        """Every registration, serial number or body number."""
        return (number for (_pk, of), each in self._numbers.items() if of == name for number in each.values())

    def name(self, pk: int) -> str:
        return ", ".join(number for name in NUMBERS for number in self._numbers[pk, name].values())

    def matches(self, numbers: Numbers) -> list[Match]:
        """The vehicles that have one of these numbers: those of the serial number first, and then the newest."""
        keys, found = numbers.folded, []
        for pk in {pk for each in keys.items() for pk in self._having.get(each, ())}:
            shared = {name for name, key in keys.items() if key in self._numbers[pk, name]}
            match = Match(pk, shared, {name for name in keys.keys() - shared if self._numbers[pk, name]})
            if shared != {"body_number"} or self._same_makers_body(match, numbers.body_make):
                found.append(match)
        return sorted(found, key=lambda each: ("serial_number" not in each.shared, -each.pk))

    def _same_makers_body(self, match: Match, maker: str | None) -> bool:
        """Where a maker is not known, the body's number counts only if no other number says otherwise."""
        if maker is not None and fold(maker) == self._makers[match.pk]:
            return True
        return not match.differing and not (maker and self._makers[match.pk])

    def which(self, numbers: Numbers) -> int | None:
        """For a list, where nobody can be asked: refuses numbers that disagree with a vehicle or fit several."""
        found = self.matches(numbers)
        if any(each.shared != {"body_number"} for each in found):
            found = [each for each in found if each.shared != {"body_number"} or each.differing]
        agreeing = [each for each in found if not each.differing]
        if found and not agreeing:
            name = min(found[0].differing, key=NUMBERS.index)
            text = _("%(column)s: %(number)s disagrees with the known vehicle %(vehicle)s. Correct one of them.")
            label = getattr(Vehicle, name).field.verbose_name
            raise RefusalError(
                text % {"column": label, "number": getattr(numbers, name), "vehicle": self.name(found[0].pk)}
            )
        whole = [each for each in agreeing if len(each.shared) == len(numbers.folded)]
        if len(found) > 1 and len(whole) != 1:
            text = _("Its numbers fit several vehicles: %(vehicles)s. Correct the row, or merge them first.")
            raise RefusalError(text % {"vehicles": "; ".join(self.name(each.pk) for each in found[:3])})
        return next((each.pk for each in whole or agreeing), None)


def numbered_alike(vehicle: Vehicle) -> list[tuple[Vehicle, Match]]:
    """The others that have one of its numbers."""
    numbers = Numbers.of(vehicle)
    found = [
        each for each in KnownVehicles.around(vehicle.station_id, numbers).matches(numbers) if each.pk != vehicle.pk
    ]
    rows = own(vehicle, Vehicle).select_related("owner").defer("body", "walls").in_bulk([each.pk for each in found])
    return [(rows[each.pk], each) for each in found if each.pk in rows]


def look_alikes(vehicle: Vehicle) -> list[Vehicle]:
    """Its likely duplicates."""
    return [other for other, match in numbered_alike(vehicle) if not match.other_body]
