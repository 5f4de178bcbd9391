"""The station's vehicles and clients, found however a list spells them, and what a list adds to them."""

from collections import defaultdict
from datetime import date

from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.i18n.dates import month
from thermweb.common.tabular.cells import key, likeness
from thermweb.stations.access import own
from thermweb.stations.models import Client, Person
from thermweb.stations.records.saving import locked, save_record
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import copy_of, save_vehicle

from .parsing import Unit, label

IDENTIFIERS = ("serial_number", "registration", "body_number")


class Register:
    """No database compares as `spelling.key` does, so the numbers are read once and compared here."""

    def __init__(self, actor: Person) -> None:
        self.actor, self._last = actor, 0
        self._ids: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._alike: dict[str, str] = {}
        self._clients = {key(name): name for name in own(actor, Client).values_list("name", flat=True)}
        self.catch_up()

    def catch_up(self) -> None:
        """With the vehicles that have been added since."""
        added = own(self.actor, Vehicle).filter(pk__gt=self._last).order_by("pk")
        for self._last, *numbers in added.values_list("pk", *IDENTIFIERS):
            self._alike.setdefault(likeness(numbers[0]), numbers[0])
            for name, number in zip(IDENTIFIERS, numbers, strict=True):
                if number:
                    self._ids[name, key(number)].append(self._last)

    def knows(self, serial_number: str) -> bool:
        return bool(self._ids.get(("serial_number", key(serial_number))))

    def _having(self, name: str, number: str) -> list[Vehicle]:
        return list(own(self.actor, Vehicle).filter(pk__in=self._ids.get((name, key(number)), [])))

    def resembling(self, serial_number: str) -> str | None:
        """Another serial number, on record or earlier in the list, for which this one may be a slip."""
        other = self._alike.setdefault(likeness(serial_number), serial_number)
        return other if key(other) != key(serial_number) else None

    def find(self, unit: Unit) -> Vehicle | None:
        """Its vehicle, locked. What the list says must agree with the record."""
        found = self._having("serial_number", unit.serial_number)
        if len(found) > 1:
            raise RefusalError(_("Several vehicles on record have this serial number. Certify it from its own page."))
        if not found:
            return None
        vehicle = locked(found[0])
        appliance = vehicle.appliances.first()
        for name, listed, stored in (
            ("registration", unit.registration, vehicle.registration),
            ("body_number", unit.body_number, vehicle.body_number),
            ("owner", unit.owner, vehicle.owner and vehicle.owner.name),
            ("appliance_number", unit.appliance_number, appliance and appliance.serial_number),
            ("built_on", unit.built_on and month(unit.built_on), vehicle.built_on and month(vehicle.built_on)),
        ):
            if listed and stored and key(str(listed)) != key(str(stored)):
                text = _("%(column)s: the record has %(stored)s. Correct the list or the vehicle.")
                raise RefusalError(text % {"column": label(name), "stored": stored})
        return vehicle

    def _client(self, name: str) -> Client | None:
        """A known client keeps its spelling, and a new one takes the first in the list."""
        if not name:
            return None
        name = self._clients.setdefault(key(name), name)
        known = own(self.actor, Client).filter(name=name).first()
        return known or save_record(record=Client(station=self.actor.station, name=name), actor=self.actor)

    def _require_free(self, vehicle: Vehicle, name: str, number: str) -> None:
        """Each maker numbers its own bodies."""
        for other in self._having(name, number):
            if name == "registration" or key(other.body_make) == key(vehicle.body_make):
                text = _("%(number)s belongs to another vehicle on record, whose serial number is %(serial)s.")
                raise RefusalError(text % {"number": number, "serial": other.serial_number or _("not given")})

    def enter(
        self, unit: Unit, known: Vehicle | None, *, reference: Vehicle, owner: str, built_on: date | None
    ) -> Vehicle:
        """A new unit is a copy of the reference, and a known one has its blanks filled in."""
        vehicle = known or copy_of(reference, serial_number=unit.serial_number, owner=None)
        for name in IDENTIFIERS[1:]:
            if (number := getattr(unit, name)) and not getattr(vehicle, name):
                self._require_free(vehicle, name, number)
                setattr(vehicle, name, number)
        vehicle.built_on = vehicle.built_on or unit.built_on or built_on
        vehicle.owner = vehicle.owner or self._client(unit.owner or owner)
        save_vehicle(vehicle=vehicle, actor=self.actor, copied_from=None if known else reference)
        appliances = list(vehicle.appliances.all())
        if unit.appliance_number:
            if not appliances:
                raise RefusalError(_("The list gives an appliance's number, but the vehicle has no appliance."))
            appliances[0].serial_number = appliances[0].serial_number or unit.appliance_number
        for appliance in appliances:
            appliance.fitted_on = appliance.fitted_on if known else None
            save_record(record=appliance, actor=self.actor)
        return vehicle
