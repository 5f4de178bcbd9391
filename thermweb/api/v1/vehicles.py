"""/vehicles"""

import json
from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from ninja import Query, Router, Status
from pydantic import Field

from calculations.arithmetic import with_working
from calculations.body import Body
from calculations.errors import InputError
from calculations.schema import Number, Schema
from thermweb.stations.access import Request, fetch, own, require
from thermweb.stations.models import Instrument, Role
from thermweb.stations.records.saving import already_created
from thermweb.vehicles import models
from thermweb.vehicles.forms import VehicleForm
from thermweb.vehicles.lists import VehicleList
from thermweb.vehicles.services import copy_of

from .declarations import reads, writes
from .forms import filled
from .model_schemas import Answer, fields_of, values_of
from .paging import Page, Search, paged
from .reading import IDEMPOTENCY_KEY, Id, Version, creation_key, sent_json

router = Router(tags=["Vehicles"], exclude_unset=True)  # a body has only the dimensions that were given

FIELDS = (
    *("kind", "make", "registration", "serial_number", "first_in_service", "tare", "payload"),
    *("body_make", "body_type", "body_number", "builder", "built_on", "multi_temperature"),
    *("rear_doors", "side_doors", "vents", "ice_hatches", "meat_rails", "openings", "peculiarities", "accessories"),
    *("manholes", "discharge_pipes", "cradles"),
)
RELATED = ("owner", "submitter", "gauge")
_BODY = (
    "As in a case file, perhaps incomplete. Replaced as a whole. A dimension or an area may be sent as arithmetic in a "
    "string. Reports print that for as long as its value stays, and answers give the value."
)
_Fields = fields_of(models.Vehicle, FIELDS)


class WallLayer(Schema):
    material: str = Field(max_length=80)
    thickness: Number = Field(ge=0.0001, le=1, description="m.")
    conductivity: Number | None = Field(None, description="W/m·K, if known.")


class Walls(Schema):
    """Layers from the inside out. A tank's wall goes under `sides`."""

    roof: list[WallLayer] = []
    floor: list[WallLayer] = []
    sides: list[WallLayer] = []
    front: list[WallLayer] = []
    doors: list[WallLayer] = []


class _Values(_Fields):  # type: ignore[misc,valid-type]
    owner_name: str = Field("", description="A name that is new is added to the station's clients.")
    owner_address: str = Field("", description="Replaces that client's address, unless it is blank.")
    submitter_name: str = Field("", description="Blank means the owner.")
    walls: Walls = Field(default_factory=Walls, description="Replaced as a whole.")
    body: Body = Field(default_factory=Body, description=_BODY)
    gauge: str | None = Field(None, description="The name of the length gauge in the register of instruments.")


class NewVehicle(_Values):
    copy_of: Id | None = Field(None, description="Start from this vehicle and its appliances, less numbers and dates.")


class VehicleChange(_Values):
    """A key that is left out keeps its value."""

    version: Version


class Vehicle(_Values, Answer):
    id: int
    version: int
    equipment_number: str = Field(description="The registration, or else the body's number, or else the serial number.")
    created_at: datetime
    updated_at: datetime


class VehiclePage(Page):
    items: list[Vehicle]


class VehicleSearch(Search):
    kind: Literal[tuple(models.Vehicle.Kind.values)] | None = None  # type: ignore[valid-type]


def shown(vehicle: models.Vehicle) -> dict[str, Any]:
    own_values = ("id", "version", "equipment_number", "created_at", "updated_at", "walls", "body")
    return values_of(vehicle, (*FIELDS, *own_values)) | {
        "owner_name": str(vehicle.owner or ""),
        "owner_address": vehicle.owner.address if vehicle.owner else "",
        "submitter_name": str(vehicle.submitter or ""),
        "gauge": vehicle.gauge.name if vehicle.gauge else None,
    }


def _referred_to(request: Request, model: Any, key: str, **lookup: Any) -> Any:
    if found := own(request.user, model).filter(**lookup).first():
        return found
    raise InputError("is not in your station's register", key)


def vehicle_numbered(request: Request, pk: int, key: str) -> models.Vehicle:
    """The vehicle that `key` of the request names."""
    return _referred_to(request, models.Vehicle, key, pk=models.Vehicle.surviving(pk))


def _store(
    request: Request,
    vehicle: models.Vehicle,
    sent: _Values,
    *,
    original: models.Vehicle | None = None,
    key: UUID | None = None,
) -> models.Vehicle:
    values = sent.model_dump(exclude_unset=True) | {"creation_key": key}
    if "body" in values:
        for name in ("gauge_correction", "gauge_calibration"):
            if getattr(sent.body, name):
                raise InputError("comes from the calibration of the vehicle's `gauge`", f"body.{name}")
        kept = with_working(sent.body.model_dump(exclude_defaults=True), vehicle.body)
        vehicle.body = with_working(kept, json.loads(request.body)["body"])
    if "gauge" in values:
        lookup = {"name": sent.gauge, "kind": Instrument.Kind.GAUGE}
        vehicle.gauge = _referred_to(request, Instrument, "gauge", **lookup) if sent.gauge else None
    if "walls" in values:
        values |= sent.walls.model_dump()
    form = filled(VehicleForm, values, keys={part: f"walls.{part}" for part in models.ALL_WALL_PARTS}, instance=vehicle)
    return form.store(request.user, original)


@router.get("/vehicles", **reads(VehiclePage, 422))
def list_vehicles(request: Request, search: Query[VehicleSearch]) -> dict[str, Any]:
    """The newest first."""
    return paged(request, search, VehicleList(request).rows.select_related(*RELATED), shown)


@router.post("/vehicles", **writes(NewVehicle, Vehicle, 201))
def create_vehicle(request: Request, idempotency_key: str | None = IDEMPOTENCY_KEY) -> Status[dict[str, Any]]:
    """Needs the operator's role."""
    require(request.user, Role.OPERATOR)
    sent, key = sent_json(request, NewVehicle), creation_key(request.user, idempotency_key)
    vehicle = models.Vehicle(station=request.user.station, creation_key=key)
    if twin := already_created(vehicle):
        return Status(201, shown(twin))
    original = vehicle_numbered(request, sent.copy_of, "copy_of") if sent.copy_of else None
    return Status(
        201, shown(_store(request, copy_of(original) if original else vehicle, sent, original=original, key=key))
    )


@router.get("/vehicles/{int:vehicle_id}", **reads(Vehicle, 404))
def read_vehicle(request: Request, vehicle_id: int) -> dict[str, Any]:
    return shown(fetch(request.user, models.Vehicle.objects.select_related(*RELATED), vehicle_id))


@router.patch("/vehicles/{int:vehicle_id}", **writes(VehicleChange, Vehicle))
def change_vehicle(request: Request, vehicle_id: int) -> dict[str, Any]:
    """Needs the operator's role. Tests that are submitted, and documents, keep the vehicle as it was."""
    require(request.user, Role.OPERATOR)
    vehicle = fetch(request.user, models.Vehicle, vehicle_id)
    return shown(_store(request, vehicle, sent_json(request, VehicleChange)))
