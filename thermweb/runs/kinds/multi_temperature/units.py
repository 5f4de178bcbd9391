"""The host unit and the evaporators, as the register of unit models has them today."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from calculations.errors import InputError
from calculations.marks import capacity_at
from thermweb.common.facts import quantity
from thermweb.common.stored import Stored
from thermweb.stations.access import own
from thermweb.vehicles.description import CitedReport, Rating, cited
from thermweb.vehicles.models import Appliance, UnitModel, Vehicle

EVAPORATOR_RATED_AT = -20.0  # °C


class Unit(Stored):
    """`compartment` is counted from 1, and is None for the host. `model_id` is the key of its `UnitModel`."""

    name: str
    serial_number: str
    compartment: int | None
    capacities: list[Rating]
    report: CitedReport
    model_id: int

    def at(self, temperature: float) -> float | None:
        return capacity_at({each.temperature: each.capacity for each in self.capacities}, temperature)


def hosts(vehicle: Vehicle) -> QuerySet[Appliance]:
    cooling = (Appliance.Family.MECHANICAL, Appliance.Family.BOTH)
    return vehicle.appliances.filter(unit_model__isnull=False, family__in=cooling).select_related("unit_model")


def evaporators(vehicle: Vehicle) -> QuerySet[UnitModel]:
    return own(vehicle, UnitModel).filter(use=UnitModel.Use.EVAPORATOR)


def _chosen(offered: QuerySet[Any], inputs: Mapping[str, Any], name: str) -> Any:
    if not inputs.get(name) or not (found := offered.filter(pk=inputs[name]).first()):
        raise InputError(_("is missing"), name, code="missing")
    return found


def _rated(model: UnitModel, name: str, temperature: float, **fitting: Any) -> Unit:
    if not (report := model.rating):
        raise InputError(_("“%(model)s” has no capacity report in force"), name, values={"model": str(model)})
    unit = Unit(name=str(model), capacities=report.capacities, report=cited(report), model_id=model.pk, **fitting)
    if (unit.at(temperature) or 0) <= 0:
        values = {"number": report.number, "temperature": quantity(temperature, "°C")}
        raise InputError(_("report %(number)s gives no capacity at %(temperature)s"), name, values=values)
    return unit


def host(vehicle: Vehicle, inputs: Mapping[str, Any], coldest: float) -> Unit:
    appliance = _chosen(hosts(vehicle), inputs, "appliance")
    model = appliance.unit_model
    if model.compressors > 1 or model.stages > 1:
        text = _(
            "the method holds only where the evaporators share one single-stage compressor. "
            "“%(model)s” has compressors: %(compressors)s, stages: %(stages)s"
        )
        values = {"model": str(model), "compressors": model.compressors, "stages": model.stages}
        raise InputError(text, "appliance", values=values)
    return _rated(model, "appliance", coldest, serial_number=appliance.serial_number, compartment=None)


def evaporator(vehicle: Vehicle, inputs: Mapping[str, Any], number: int) -> Unit:
    name, serial_number = f"compartment_{number}_evaporator", inputs.get(f"compartment_{number}_serial_number", "")
    model = _chosen(evaporators(vehicle), inputs, name)
    return _rated(model, name, EVAPORATOR_RATED_AT, serial_number=serial_number, compartment=number)
