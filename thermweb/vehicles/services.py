"""Saving, copying and finding vehicles."""

from collections import defaultdict
from collections.abc import Iterable
from copy import deepcopy
from itertools import chain
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Q

from calculations.body import Body
from calculations.schema import parse
from thermweb.common.spelling import fold
from thermweb.stations.access import require
from thermweb.stations.clients.names import client_called
from thermweb.stations.models import Client, Person, Record, Role
from thermweb.stations.records.saving import already_created, delete_record, locked, save_record
from thermweb.stations.search import search_text

from .identity import NUMBERS
from .models import IDENTITY, Appliance, Vehicle
from .signals import vehicle_changed

R = TypeVar("R", bound=Record)

# What a vehicle's duplicates keep in step with it, so that their documents are found as its own are.
_MIRRORED = ("search", "owner_id", "submitter_id", "body_make", "body_type", "multi_temperature")
_OF_ONE_UNIT: dict[str, Any] = {
    "serial_number": "",
    "once_called": [],
    "year": None,
    "fitted_on": None,
    "tested_class": "",
    "replacement_refrigerant": "",
    "refrigerant_replaced_on": None,
}


def searched_by(vehicle: Vehicle, duplicates: Iterable[Vehicle] = ()) -> str:
    numbers = (getattr(each, name) for each in (vehicle, *duplicates) for name in NUMBERS)
    return search_text(*numbers, vehicle.make, vehicle.body_make, vehicle.body_type, vehicle.owner, vehicle.submitter)


def index_again(client: Client) -> None:
    """Its vehicles are found by this name from then on."""
    rows = Vehicle._base_manager.filter(Q(owner=client) | Q(submitter=client)).select_related("owner", "submitter")
    families: dict[int, list[Vehicle]] = defaultdict(list)
    for vehicle in rows.defer("body", "walls"):
        for name in ("owner", "submitter"):
            if getattr(vehicle, f"{name}_id") == client.pk:
                setattr(vehicle, name, client)
        families[vehicle.current_id].append(vehicle)
    for pk, family in families.items():
        text = searched_by(next(each for each in family if each.pk == pk), family)
        for vehicle in family:
            vehicle.search = text
    Vehicle._base_manager.bulk_update(chain(*families.values()), ["search"], batch_size=500)


@transaction.atomic
def save_client(*, client: Client, actor: Person) -> Client:
    require(actor, Role.OPERATOR, Role.ADMINISTRATOR)
    if client.pk:
        index_again(client)
    return save_record(record=client, actor=actor)


def client_named(*, name: str, address: str = "", actor: Person, editing: Client | None = None) -> Client | None:
    """A name that is new is added to the station's clients. A known client takes any address.

    It keeps its spelling, unless it is the one whose name the person is `editing`.
    """
    if not name:
        return None
    client = client_called(actor.station_id, name) or Client(station=actor.station, name=name)
    if client == editing and fold(name) == fold(client.name):
        client.name = name
    client.address = address or client.address
    return save_record(record=client, actor=actor)


@transaction.atomic
def save_vehicle(*, vehicle: Vehicle, actor: Person, copied_from: Vehicle | None = None) -> Vehicle:
    """Refuses an impossible body. A new copy gets its original's appliances, without their numbers or tests."""
    require(actor, Role.OPERATOR, Role.ISSUER)  # an issuer registers the units of a series
    return store_vehicle(vehicle=vehicle, actor=actor, copied_from=copied_from)


def store_vehicle(*, vehicle: Vehicle, actor: Person | None, copied_from: Vehicle | None = None) -> Vehicle:
    """Within the transaction of a service that has checked the role."""
    if twin := already_created(vehicle):
        return twin
    parse(Body, vehicle.body, "body")
    duplicates = list(vehicle.duplicates()) if vehicle.pk else []
    vehicle.search = searched_by(vehicle, duplicates)
    saved = save_record(record=vehicle, actor=actor)
    if duplicates:
        vehicle.duplicates().update(**{name: getattr(vehicle, name) for name in _MIRRORED})
    if copied_from and saved is vehicle:
        for appliance in copied_from.appliances.all():
            save_record(record=duplicate(appliance, vehicle=vehicle, **_OF_ONE_UNIT), actor=actor)
    vehicle_changed.send(Vehicle, vehicle=saved, actor=actor)
    return saved


def duplicate(record: R, **changes: Any) -> R:
    """An unsaved record with the same values."""
    bookkeeping = {field.name for field in Record._meta.fields} - {"station"} | {"id"}
    fields = [field for field in record._meta.concrete_fields if field.name not in bookkeeping]
    copy = type(record)(**{field.attname: deepcopy(field.value_from_object(record)) for field in fields})
    for name, value in changes.items():
        setattr(copy, name, value)
    return copy


def copy_of(vehicle: Vehicle, **identity: Any) -> Vehicle:
    """Another unit of the same type, not yet saved."""
    return duplicate(vehicle.current, **{name: getattr(Vehicle(), name) for name in IDENTITY} | identity)


@transaction.atomic
def save_appliance(*, appliance: Appliance, actor: Person) -> Appliance:
    require(actor, Role.OPERATOR)
    vehicle = locked(appliance.vehicle)
    saved = save_record(record=appliance, actor=actor)
    vehicle_changed.send(Vehicle, vehicle=vehicle, actor=actor)
    return saved


@transaction.atomic
def correct_appliance(*, appliance: Appliance, actor: Person) -> Appliance:
    """The same unit under another number or name. It keeps its tests, its checks and its certificate."""
    locked(appliance.vehicle)
    stored = locked(appliance)
    names = [
        name
        for name in (stored.serial_number, str(stored))
        if name not in ("", appliance.serial_number, str(appliance))
    ]
    appliance.once_called = list(dict.fromkeys([*stored.once_called, *names]))
    return save_appliance(appliance=appliance, actor=actor)


@transaction.atomic
def replace_appliance(*, appliance: Appliance, actor: Person) -> Appliance:
    """Another unit, with the values that `appliance` now has, in the place of the one that is stored."""
    locked(appliance.vehicle)
    untested: dict[str, Any] = {
        "report_number": "",
        "report_station": "",
        "report_date": None,
        "tested_class": "",
        "capacities": [],
    }
    if appliance.replacement_refrigerant == locked(appliance).replacement_refrigerant:  # it was the old unit's
        untested |= {"replacement_refrigerant": "", "refrigerant_replaced_on": None}
    new = duplicate(appliance, once_called=[], **untested)
    remove_appliance(appliance=appliance, actor=actor)
    return save_appliance(appliance=new, actor=actor)


@transaction.atomic
def remove_appliance(*, appliance: Appliance, actor: Person) -> None:
    require(actor, Role.OPERATOR)
    vehicle = locked(appliance.vehicle)
    delete_record(record=appliance, actor=actor)
    vehicle_changed.send(Vehicle, vehicle=vehicle, actor=actor)


def delete_vehicle(*, vehicle: Vehicle, actor: Person) -> None:
    """Only one that has no test and no certificate."""
    require(actor, Role.OPERATOR)
    delete_record(record=vehicle, actor=actor)
