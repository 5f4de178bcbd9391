"""The findings on a body with bulkheads, as events of the entitlement rule."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone

from calculations.entitlement.events import (
    Event,
    MultiTemperature,
    happened,
)
from thermweb.vehicles.description import Description
from thermweb.vehicles.models import CapacityReport, Vehicle

from .conformity import same_body
from .findings import Finding

# In m². A surface that was typed to two decimals may be this much below the body's.
ROUNDING = 0.005


def _holds(finding: Finding, vehicle: Vehicle, described: Description, mean_area: float | None) -> bool:
    """Whether it is of this body and this host unit, and the capacities that it took are still in force."""
    sheet: Any = finding.sheet
    models = [each.model_id for each in sheet.units]
    rated = CapacityReport.objects.filter(unit_model__in=models, status=CapacityReport.Status.CONFIRMED)
    in_force = set(rated.values_list("unit_model", "number"))
    return (
        same_body(finding.vehicle, described)
        and sheet.mean_area >= (mean_area or 0) - ROUNDING
        and all((each.model_id, each.report.number) in in_force for each in sheet.units)
        and vehicle.appliances.filter(pk=sheet.appliance, unit_model__in=models).exists()
    )


def with_layouts(
    events: list[Event], vehicle: Vehicle, described: Description, findings: Sequence[Finding], mean_area: float | None
) -> list[Event]:
    """The body starts with a layout that nothing has shown to pass. Only the latest layout's host unit cools it."""
    first = min([timezone.localdate(), *(each.date for each in events), *(each.day for each in findings)])
    layouts: list[Event] = [happened(MultiTemperature, first, compartments=["C"], passed=None)]
    idle: set[str] = set()
    for finding in sorted(findings, key=lambda each: each.day):
        sheet: Any = finding.sheet
        for event in (each for each in finding.events if isinstance(each, MultiTemperature)):
            holds = _holds(finding, vehicle, described, mean_area)
            layouts.append(event if holds else event.model_copy(update={"passed": None}))
            idle = {each.key for each in described.appliances if holds and each.family in "FB"} - {sheet.appliance}
    return [each for each in events if getattr(each, "appliance", None) not in idle] + layouts
