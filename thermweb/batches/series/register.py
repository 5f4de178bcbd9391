"""The station's vehicles and clients, found however a list spells them, and what a list adds to them."""

from datetime import date

from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.i18n.dates import month
from thermweb.common.spelling import fold
from thermweb.stations.clients.names import client_called
from thermweb.stations.models import Person
from thermweb.stations.records.merging import locked_survivors
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.dates import built_together, more_exact
from thermweb.vehicles.identity import NUMBERS, KnownVehicles, Numbers
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import client_named, copy_of, save_vehicle

from .parsing import Unit, label

_SLIPS = str.maketrans("oil", "011")


def _likeness(number: str) -> str:
    """The same for numbers of which one may be a slip for the other."""
    return fold(number).translate(_SLIPS).lstrip("0")


class Register:
    def __init__(self, actor: Person) -> None:
        self.actor, self.vehicles = actor, KnownVehicles.of(actor.station_id)
        self._alike = {_likeness(each): each for each in self.vehicles.spellings("serial_number")}
        self._new_clients: dict[str, str] = {}

    def knows(self, serial_number: str) -> bool:
        return bool(self.vehicles.matches(Numbers(serial_number=serial_number)))

    def resembling(self, serial_number: str) -> str | None:
        """Another serial number, on record or earlier in the list, for which this one may be a slip."""
        other = self._alike.setdefault(_likeness(serial_number), serial_number)
        return other if fold(other) != fold(serial_number) else None

    def find(self, unit: Unit, reference: Vehicle) -> Vehicle | None:
        """Its vehicle, locked. What the list says must agree with the record."""
        self.vehicles.catch_up()
        pk = self.vehicles.which(Numbers(unit.registration, unit.serial_number, unit.body_number, reference.body_make))
        if not pk or not (vehicle := locked_survivors(Vehicle, [pk]).get(pk)):
            return None
        fitted = appliance.serial_number if (appliance := vehicle.appliances.first()) else ""
        differing: dict[str, object] = {}
        if unit.owner and vehicle.owner and client_called(vehicle.station_id, unit.owner) != vehicle.owner:
            differing["owner"] = vehicle.owner
        if unit.appliance_number and fitted and fold(unit.appliance_number) != fold(fitted):
            differing["appliance_number"] = fitted
        if unit.built_on and vehicle.built_on and not built_together(unit.built_on, vehicle.built_on):
            differing["built_on"] = month(vehicle.built_on)
        for name, stored in differing.items():
            text = _("%(column)s: the record has %(stored)s. Correct the list or the vehicle.")
            raise RefusalError(text % {"column": label(name), "stored": stored})
        return vehicle

    def enter(
        self, unit: Unit, known: Vehicle | None, *, reference: Vehicle, owner: str, built_on: date | None
    ) -> Vehicle:
        """A new unit is a copy of the reference, and a known one has its blanks filled in."""
        vehicle = known or copy_of(reference, serial_number=unit.serial_number, owner=None)
        for name in NUMBERS:
            setattr(vehicle, name, getattr(vehicle, name) or getattr(unit, name))
        vehicle.built_on = more_exact(vehicle.built_on, unit.built_on) or built_on
        if not vehicle.owner:  # a new client takes its first spelling in the list, also where that was only rehearsed
            name = self._new_clients.setdefault(fold(unit.owner or owner), unit.owner or owner)
            vehicle.owner = client_named(name=name, actor=self.actor)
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
