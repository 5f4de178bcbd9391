"""The findings on a body with bulkheads, as events of the entitlement rule."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.utils import timezone

from calculations.entitlement.events import (
    Event,
    MultiTemperature,
    happened,
)
from thermweb.stations.access import own
from thermweb.vehicles.description import Description
from thermweb.vehicles.models import CapacityReport, Vehicle

from ..models import Document
from .conformity import same_body
from .findings import Finding

# In m². A surface that was typed to two decimals may be this much below the body's.
ROUNDING = 0.005


class Ratings(NamedTuple):
    """The unit model of each of a vehicle's appliances by its key, and each capacity report in force with its model."""

    models: Mapping[str, int | None]
    in_force: set[tuple[int, str]]


def ratings_of(vehicle: Vehicle) -> Ratings:
    models = {str(pk): model for pk, model in vehicle.appliances.values_list("pk", "unit_model")} if vehicle.pk else {}
    rated = own(vehicle, CapacityReport).filter(status=CapacityReport.Status.CONFIRMED)
    return Ratings(models, set(rated.values_list("unit_model", "number")))


def has_bulkheads(vehicle: Description, findings: Sequence[Finding]) -> bool:
    """A signed layout, or a K test that describes bulkheads, stands until an inspection finds the body without."""
    said = False
    for each in sorted(findings, key=lambda each: each.day):
        if each.document.kind == Document.Kind.INSPECTION:
            said = each.vehicle.multi_temperature
        elif each.sheet and (
            each.vehicle.multi_temperature or any(isinstance(e, MultiTemperature) for e in each.found)
        ):
            said = True
    return said or vehicle.multi_temperature


def _holds(finding: Finding, rated: Ratings, described: Description, mean_area: float | None) -> bool:
    """Whether it is of this body and this host unit, and the capacities that it took are still in force."""
    sheet: Any = finding.sheet
    return (
        same_body(finding.vehicle, described)
        and sheet.mean_area >= (mean_area or 0) - ROUNDING
        and all((each.model_id, each.report.number) in rated.in_force for each in sheet.units)
        and rated.models.get(sheet.appliance) in [each.model_id for each in sheet.units]
    )


def with_layouts(
    events: list[Event], rated: Ratings, described: Description, findings: Sequence[Finding], mean_area: float | None
) -> list[Event]:
    """The body starts with a layout that nothing has shown to pass. Only the latest layout's host unit cools it."""
    first = min([timezone.localdate(), *(each.date for each in events), *(each.day for each in findings)])
    layouts: list[Event] = [happened(MultiTemperature, first, compartments=["C"], passed=None)]
    idle: set[str] = set()
    for finding in sorted(findings, key=lambda each: each.day):
        sheet: Any = finding.sheet
        for event in (each for each in finding.events if isinstance(each, MultiTemperature)):
            holds = _holds(finding, rated, described, mean_area)
            layouts.append(event if holds else event.model_copy(update={"passed": None}))
            idle = {each.key for each in described.appliances if holds and each.family in "FB"} - {sheet.appliance}
    return [layouts[0], *(each for each in events if getattr(each, "appliance", None) not in idle), *layouts[1:]]
