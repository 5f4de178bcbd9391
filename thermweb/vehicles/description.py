"""A vehicle with its names as they read today, for snapshots and certificates."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from calculations.body import Body
from calculations.schema import parse
from calculations.surfaces import capacity, known_breakdowns
from thermweb.common.facts import dash
from thermweb.common.i18n.dates import slashed
from thermweb.common.i18n.languages import for_the_record
from thermweb.common.stored import Stored
from thermweb.stations.models import Client, Record

from .models import Appliance, CapacityReport, Vehicle


class Party(Stored):
    name: str
    address: str

    def __str__(self) -> str:
        return ", ".join([self.name, *(line for line in self.address.splitlines() if line.strip())])


class Layer(Stored):
    material: str
    thickness: float
    conductivity: float | None = None


class Rating(Stored):
    temperature: float
    capacity: float


class CitedReport(Stored):
    number: str
    station: str
    day: str


class FittedAppliance(Stored):
    """`key` tells it from any other. `capacity_report` is the register's, where its `capacities` are."""

    family: str
    make: str
    model: str
    refrigerant: str
    serial_number: str
    year: int | None
    adjustable: bool
    dependent: bool
    removable: bool
    frozen_elsewhere: bool
    report_number: str
    report_station: str
    report_date: date | None
    tested_class: str
    capacities: list[Rating]
    air_flow: float | None
    key: str = ""
    answered: bool = False
    fitted_on: date | None = None
    source: str = ""
    output: float | None = None
    capacity_report: CitedReport | None = None
    once_called: list[str] = []
    replacement_refrigerant: str = ""
    refrigerant_replaced_on: date | None = None

    def __str__(self) -> str:
        return f"{self.make} {self.model}".strip()

    @property
    def refrigerant_now(self) -> str:
        if not self.replacement_refrigerant:
            return self.refrigerant
        names = {"new": self.replacement_refrigerant, "old": self.refrigerant}
        return _("%(new)s in place of %(old)s") % names if self.refrigerant else self.replacement_refrigerant

    @property
    def typed_report(self) -> CitedReport | None:
        if not self.report_number:
            return None
        return CitedReport(number=self.report_number, station=dash(self.report_station), day=slashed(self.report_date))


class Description(Stored):
    """`body` is a case file's, which has a format of its own. `kind_name` is in English."""

    kind: str
    make: str
    registration: str
    serial_number: str
    first_in_service: date | None
    tare: float | None
    payload: float | None
    body_make: str
    body_type: str
    body_number: str
    builder: str
    built_on: date | None
    walls: dict[str, list[Layer]]
    peculiarities: str
    rear_doors: int | None
    side_doors: int | None
    vents: int | None
    ice_hatches: int | None
    meat_rails: int | None
    openings: str
    accessories: str
    manholes: str
    discharge_pipes: str
    cradles: str
    body: dict[str, Any]
    kind_name: str
    equipment_number: str
    owner: Party | None
    submitter: Party | None
    appliances: list[FittedAppliance]
    multi_temperature: bool = False

    @property
    def is_tank(self) -> bool:
        return self.body.get("shape") == "tank"

    @property
    def body_with_layers(self) -> dict[str, Any]:
        """With what the make-up of the walls says of the side walls' thickness."""
        layers = [each.thickness for each in self.walls.get("sides", ())]
        return self.body | {"side_wall_layers": layers} if layers else self.body

    @property
    def measured(self) -> Body:
        return parse(Body, self.body_with_layers, "body")

    @property
    def volume(self) -> float | None:
        """Of the empty body, where its inside dimensions are known."""
        inside = known_breakdowns(body := self.measured).get("inside")
        return capacity(body, inside).volume if inside else None


def values_of(record: Model, without: Iterable[str] = ()) -> dict[str, Any]:
    """A record's own values; references to other records are left out."""
    skipped = {"id", *without, *(field.name for field in Record._meta.fields)}
    fields = (field for field in record._meta.concrete_fields if not field.is_relation and field.name not in skipped)
    return {field.name: field.value_from_object(record) for field in fields}


def _party(client: Client | None) -> Party | None:
    return Party(name=client.name, address=client.address) if client else None


def cited(report: CapacityReport) -> CitedReport:
    return CitedReport(number=report.number, station=report.tested_by, day=slashed(report.tested_on))


def fitted(appliance: Appliance) -> FittedAppliance:
    values = values_of(appliance) | {"key": str(appliance.pk)}
    if appliance.unit_model:
        rating = appliance.unit_model.rating
        values |= {"capacities": rating.capacities if rating else [], "capacity_report": rating and cited(rating)}
    return FittedAppliance(**values)


def describe(vehicle: Vehicle) -> Description:
    with for_the_record():
        kind_name = str(vehicle.get_kind_display())
    return Description(
        **values_of(vehicle, ["search"]),
        kind_name=kind_name,
        equipment_number=vehicle.equipment_number,
        owner=_party(vehicle.owner),
        submitter=_party(vehicle.submitter or vehicle.owner),
        appliances=[fitted(each) for each in vehicle.appliances.all()] if vehicle.pk else [],
    )
