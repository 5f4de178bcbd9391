"""A vehicle as a unit of an approved type, as the event that the entitlement rule takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from calculations.body import SIDES, Body
from calculations.classes import at_least_class, side_walls, widest
from calculations.entitlement.events import (
    Conformity,
    happened,
)
from calculations.marks import capacity_at, class_of
from calculations.schema import parse
from calculations.surfaces import breakdown, known_breakdowns
from thermweb.stations.access import own
from thermweb.vehicles.description import Description, FittedAppliance
from thermweb.vehicles.models import Vehicle

from ..models import Certificate, Document
from .findings import Finding, finding_of

# Two appliances of one make and model have the same capacity, whatever that is. Only the ratio is used.
SAME_CAPACITY = 1000.0
MOST_OPENINGS = 500  # that a case takes


@dataclass(frozen=True)
class Claim:
    """`since` is when a certificate first said so."""

    reference: Finding
    declared: bool
    since: datetime | None


def claim_of(
    vehicle: Vehicle, counts: Callable[[Document], bool], report: Document | None = None, declared: bool = False
) -> Claim | None:
    """With the type of `report`, or else with that of its latest certificate by conformity that still stands."""
    rows = Certificate.objects.filter(vehicle_id=vehicle.pk or 0, document__isnull=False)
    issued = list(
        rows.exclude(report__vehicle__in=vehicle.all_ids()).select_related("document", "report").order_by("pk")
    )
    if not (issued or report):
        return None
    documents = Document.objects.of(vehicle)
    withdrawn = set(documents.filter(status=Document.Status.WITHDRAWN).values_list("number", flat=True))
    inspected = set(
        documents.in_force().filter(kind=Document.Kind.INSPECTION).values_list("rests_on__number", flat=True)
    )
    kept = [
        (each, each.document)
        for each in issued
        if each.document and (each.document.number not in withdrawn or each.report.number in inspected)
    ]
    number = report.number if report else kept[-1][0].report.number if kept else None
    reference = own(vehicle, Document.objects.all()).filter(number=number).in_force().k_tests().first()
    if reference is None or not counts(reference):
        return None
    same = [(draft, document) for draft, document in kept if draft.report.number == number]
    declared = declared or any(draft.declared for draft, _document in same)
    return Claim(finding_of(reference), declared, same[0][1].created_at if same else None)


def series_of(reference: Document) -> Any:
    """The ids of the vehicles that were certified as of its type."""
    issued = own(reference, Certificate).filter(report__number=reference.number, document__isnull=False)
    return issued.exclude(vehicle_id=reference.vehicle.current_id).values("vehicle_id").distinct()


def _sample_failed(claim: Claim) -> bool:
    """Whether the reference or another unit fell short of its class, in its latest K test before the first issue."""
    reference, of = claim.reference, claim.reference.vehicle
    series = series_of(reference.document)
    units = Q(vehicle__in=series) | Q(vehicle__merged_into__in=series)
    units |= Q(vehicle__in=reference.document.vehicle.all_ids())
    if of.body_type:
        units |= Q(vehicle__body_make__iexact=of.body_make, vehicle__body_type__iexact=of.body_type)
    tests = own(reference.document, Document.objects.all()).filter(units).in_force().k_tests()
    tests = tests.filter(created_at__lt=claim.since or timezone.now())
    short = tests.exclude(mark__in=("IR", reference.document.mark))
    doubtful = tests.of_any(short.values(unit=Coalesce("vehicle__merged_into", "vehicle")))
    findings = sorted(
        map(finding_of, doubtful.select_related("run__snapshot", "vehicle").order_by("pk")), key=lambda each: each.day
    )
    latest = {each.document.vehicle.current_id: each.k_test for each in findings if each.day >= reference.day}
    return any(test and not at_least_class(test.insulation, reference.document.mark) for test in latest.values())


def same_body(one: Description, other: Description) -> bool:
    return parse(Body, one.body) == parse(Body, other.body)


def _inside_area(unit: Description, reference: Finding) -> float | None:
    """A body that is known only from outside is taken to have its reference's walls."""
    body = unit.measured
    if unit.body and same_body(unit, reference.vehicle):
        return reference.inside_area
    if body.inside.area or not body.missing("inside"):
        return body.inside.area or known_breakdowns(body)["inside"].area
    if reference.thickness and not body.missing("outside"):
        return breakdown(body, "inside", body.form.grown(body.size("outside"), -reference.thickness)).area
    return None


def _total(*counts: int | None) -> int:
    return min(sum(count or 0 for count in counts), MOST_OPENINGS)


def _body(of: Description, inside_area: float | None) -> dict[str, Any]:
    doors, others = (of.rear_doors, of.side_doors), (of.vents, of.ice_hatches)
    counted = any(count is not None for count in (*doors, *others))
    inside, outside = (widest(of.measured, side) for side in SIDES)
    return {
        "shape": of.body.get("shape"),
        "inside_area": inside_area,
        "walls": {
            part: [{"material": each.material, "thickness": each.thickness} for each in layers]
            for part, layers in of.walls.items()
        },
        "wall_thickness": round((outside - inside) / 2, 6) if inside and outside and outside > inside else None,
        "doors": _total(*doors) if counted else None,
        "other_openings": _total(*others) if counted else None,
    }


def _capacity(unit: FittedAppliance, mark: str) -> float | None:
    temperature = class_of(mark).cools_to
    if unit.family in "RC" or temperature is None:
        return unit.output
    return capacity_at({each.temperature: each.capacity for each in unit.capacities}, temperature)


def _pair(theirs: FittedAppliance, ours: FittedAppliance, mark: str) -> list[dict[str, Any]]:
    alike = str(theirs).casefold() == str(ours).casefold()
    capacities = [_capacity(each, mark) for each in (theirs, ours)]
    sources = [theirs.source, ours.source]
    return [
        {"mark": mark, "source": source, "capacity": capacity}
        for source, capacity in zip(
            [str(theirs)] * 2 if alike and not all(sources) else sources,
            [SAME_CAPACITY] * 2 if alike and not all(capacities) else capacities,
            strict=True,
        )
    ]


def conformity(
    unit: Description, claim: Claim, earned: Mapping[str, FittedAppliance], today: date
) -> Conformity | None:
    """`earned` has the reference's appliances by their best mark. A test that earned no mark approves no type."""
    reference, test = claim.reference, claim.reference.k_test
    if not (test and reference.document.mark):
        return None
    pairs = [
        _pair(theirs, ours, mark)
        for mark, theirs in earned.items()
        if (ours := next((each for each in reversed(unit.appliances) if each.family == mark[0]), None))
    ]
    first = timezone.localdate(claim.since) if claim.since else today
    of_the_type = _body(reference.vehicle, reference.inside_area) | {"tested_on": reference.day}
    of_the_type |= test.model_dump(include={"k", "insulation", "mean_area"}, by_alias=True)
    of_the_unit = _body(unit, _inside_area(unit, reference)) | {"built_on": unit.built_on or first}
    of_the_unit["side_walls_allow_ir"] = side_walls(unit.measured).allow_ir
    return happened(
        Conformity,
        first,
        reference=str(reference.document),
        type=of_the_type | {"appliances": [pair[0] for pair in pairs]},
        unit=of_the_unit | {"appliances": [pair[1] for pair in pairs]},
        sample_failed=_sample_failed(claim),
    )
