"""A vehicle's whole history, as the case from which `calculations.entitlement` says what it may carry."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from typing import Any

from django.db.models import OuterRef, Subquery
from django.utils import timezone

from calculations import atp
from calculations.classes import SideWalls, insulation_class, side_walls
from calculations.entitlement import events as case_format
from calculations.entitlement.body import BodyStanding, body_standing
from calculations.entitlement.conformity import all_conditions
from calculations.entitlement.events import (
    Certificate,
    Conformity,
    EfficiencyTest,
    Event,
    KTest,
    MultiTemperature,
    happened,
)
from calculations.entitlement.evidence import Evidence
from calculations.entitlement.rule import Entitlement, MarkStanding, demand, entitlement, judge
from calculations.schema import parse
from thermweb.runs.models import MULTI_TEMPERATURE
from thermweb.stations.rules.edition import edition_of
from thermweb.vehicles.description import Description, FittedAppliance, describe
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.on_record import Figures, disagreements, measured_areas

from ..documents.contents import Findings
from ..models import Document
from . import fittings, layouts
from .conformity import Claim, claim_of, conformity
from .findings import Finding, finding_of


@dataclass(frozen=True)
class History:
    """`findings` are by the `reference` of their events."""

    vehicle: Description
    parsed: case_format.History
    findings: dict[str, Finding]
    supposing: Callable[[Finding], "History"]  # with one more finding, which needs no query

    @cached_property
    def body(self) -> BodyStanding:
        return body_standing(self.parsed)

    def of_one_unit(self, key: str) -> "History":
        """As if that appliance were alone of its family. The type's appliance counts only for its own model."""
        units = [each for each in self.vehicle.appliances if each.family == getattr(self.appliance(key), "family", "")]
        others, of_the_type = (
            {each.key for each in units} - {key},
            bool(units) and str(units[-1]) == str(self.appliance(key)),
        )
        events = [each for each in self.parsed.history if getattr(each, "appliance", "") not in others]
        for at, each in enumerate(events):
            if isinstance(each, Certificate) and not others.isdisjoint(each.appliances.values()):
                events[at] = each.model_copy(update={"marks": [each.insulation], "appliances": {}})
            if isinstance(each, Conformity) and not of_the_type:
                events[at] = each.model_copy(update={"unit": each.unit.model_copy(update={"appliances": []})})
        return replace(self, parsed=self.parsed.model_copy(update={"history": events}))

    @property
    def case(self) -> dict[str, Any]:
        """As a case file, which lacks only the mark that is asked about."""
        return self.parsed.model_dump(mode="json", by_alias=True, exclude_unset=True)

    @cached_property
    def found(self) -> Entitlement:
        return entitlement(self.parsed)

    def judge(self, mark: str) -> MarkStanding:
        return judge(self.parsed, mark)

    def finding_behind(self, evidence: Evidence | None) -> Finding | None:
        return self.findings.get(evidence.reference) if evidence else None

    @property
    def body_report(self) -> Finding | None:
        """The one from which the body's time runs."""
        return self.finding_behind(self.found.body.evidence)

    def appliance(self, key: str) -> FittedAppliance | None:
        return next((each for each in self.vehicle.appliances if each.key == key), None)

    @property
    def earned(self) -> dict[str, FittedAppliance]:
        """Each family's most demanding mark that an appliance has earned, though that may have lapsed."""
        best: dict[str, tuple[str, FittedAppliance]] = {}
        proven = [each for each in self.found.marks if each.appliance]
        for each in sorted(proven, key=demand):
            if unit := self.appliance(each.appliance_name):
                best.setdefault(each.mark[0], (each.mark.removesuffix("X"), unit))
        return dict(best.values())


def history_of(
    vehicle: Vehicle,
    *,
    on: date | None = None,
    reference: Document | None = None,
    declared: bool = False,
    counts: Callable[[Document], bool] = lambda report: True,
    inspection: Findings | None = None,
    as_issued: bool = False,
) -> History:
    """From the reports in force that `counts` lets through. A draft may add a `reference` type or an `inspection`.

    `as_issued` is for judging a certificate again: what was not asked of it then is not held against it.
    """
    vehicle = vehicle.current
    on, described = on or timezone.localdate(), describe(vehicle)
    claim = claim_of(vehicle, counts, reference, declared)
    of_the_type = _of_the_type(described, claim, counts) if claim else []
    theirs = {each.report_number for each in claim.reference.vehicle.appliances} if claim else set()
    areas, ages = measured_areas(described.measured), {} if as_issued else _ages(vehicle)
    air, approved = _air_flow_rule(vehicle, described, as_issued=as_issued)
    rated = cache(lambda: layouts.ratings_of(vehicle))

    def built_from(findings: list[Finding]) -> History:
        events = of_the_type
        if not events and not any(each.certificate or (each.k_test and each.k_test.valid) for each in findings):
            events = _when_new(described, findings, inspection, vehicle.station.round_before_classing)
            events = [_no_smaller_than(areas, each) for each in events]
        days = [*(each.day for each in findings), *(each.date for each in events)]
        built = described.built_on or described.first_in_service
        since = built or min([timezone.localdate(vehicle.created_at), *days])
        since = min([since, *(each.day for each in findings if each.certificate)])
        units = [fittings.no_newer_than_its_findings(each, findings) for each in described.appliances]
        events = [fittings.fitting(unit, since, approved, believed=as_issued) for unit in units] + events  # of the type
        for unit in units:
            events += () if unit.report_number in theirs else fittings.typed_test(unit, since)
        for each in findings:
            found = (
                event for event in fittings.that_apply(each, units, since) if not isinstance(event, MultiTemperature)
            )
            events += found if each.sheet or each.explained else (_no_smaller_than(areas, event) for event in found)
        case: dict[str, Any] = {"on": on, "history": events} | ({"built_on": built} if built else {})
        if layouts.has_bulkheads(described, findings):
            area = body_standing(parse(case_format.History, case)).mean_area
            case["history"] = layouts.with_layouts(events, rated(), described, findings, area)
        known = {str(each.document): each for each in (*findings, *([claim.reference] if claim else []))}
        parsed = parse(case_format.History, case | ages | air)
        return History(
            described,
            parsed,
            known,
            lambda more: built_from([*(each for each in findings if each.document != more.amends), more]),
        )

    return built_from(_findings(vehicle, counts))


def _no_smaller_than(areas: Figures, event: Event) -> Event:
    """A typed S that is far below the body's own, with no reason given, would let a weak unit pass."""
    if isinstance(event, Certificate) and not event.mean_area and areas["mean_area"]:
        return event.model_copy(update={"mean_area": areas["mean_area"]})
    if isinstance(event, KTest | Certificate) and any(
        disagreements({"mean_area": event.mean_area}, areas, only_lower=True)
    ):
        return event.model_copy(update={"mean_area": areas["mean_area"] or areas["one_side"]})
    return event


def body_figures(*, vehicle: Vehicle, day: date, **signal: Any) -> tuple[float | None, float | None]:
    """The K and the S that the test of an appliance takes."""
    body = history_of(vehicle, on=day).body
    return body.capacity_k, body.mean_area


def compartments(*, vehicle: Vehicle, **signal: Any) -> list[str] | None:
    """By its layout, or else by the certificate that it has brought, which may await its reviewer."""
    brought = (
        vehicle.outsides.exclude(compartments="").exclude(document__status="withdrawn").order_by("tested_on").last()
    )
    if not (brought or vehicle.multi_temperature or vehicle.runs.filter(kind=MULTI_TEMPERATURE).exists()):
        return None
    layout = history_of(vehicle).found.layout
    if layout and len(layout.compartments) > 1:
        return list(layout.compartments)
    if brought and not brought.document_id and len(brought.compartments) > 1:
        return list(brought.compartments)
    return [] if layout else None


def _findings(vehicle: Vehicle, counts: Callable[[Document], bool]) -> list[Finding]:
    """In the order in which they were recorded. A revision keeps its original's place."""
    same_number = Document.objects.filter(station=OuterRef("station"), kind=OuterRef("kind"), number=OuterRef("number"))
    reports = Document.objects.of(vehicle).reports().in_force().select_related("run__snapshot", "vehicle")
    reports = reports.order_by(Subquery(same_number.order_by("revision").values("pk")[:1]))
    return fittings.under_current_keys([finding_of(each) for each in reports if counts(each)], vehicle)


def _ages(vehicle: Vehicle) -> dict[str, Any]:
    ages = [int(each) for each in re.findall(r"\d+", vehicle.station.k_test_ages)]
    return {"k_test_ages": ages, "k_test_every": vehicle.station.k_test_every} if ages else {}


def _air_flow_rule(
    vehicle: Vehicle, described: Description, *, as_issued: bool
) -> tuple[dict[str, Any], list[FittedAppliance]]:
    """The keys of its case, and the units that this station has certified already."""
    if as_issued or not any(each.family in "FB" for each in described.appliances):
        return {}, []
    edition, volume = edition_of(vehicle.station), described.volume
    keys = edition.for_a_case(["air_flow"]) | ({"volume": volume} if volume else {})
    if "air_flow" not in edition.confirmed:
        return keys, []
    issued = (
        Document.objects.of(vehicle).filter(kind=Document.Kind.CERTIFICATE).exclude(status=Document.Status.WITHDRAWN)
    )
    return keys | {"air_flow_binds": True}, [unit for each in issued for unit in each.as_certificate.appliances]


def _of_the_type(unit: Description, claim: Claim, counts: Callable[[Document], bool]) -> list[Event]:
    """The reference's appliances are judged on its tests when new, whatever has been found in service since."""
    report = claim.reference.document
    earned = {}
    if unit.appliances:

        def when_new(each: Document) -> bool:
            own = each.vehicle.current_id == report.vehicle.current_id and counts(each)
            return own and (each == report or all(isinstance(e, EfficiencyTest) for e in finding_of(each).found))

        earned = history_of(report.vehicle, counts=when_new).earned
    event = conformity(unit, claim, earned, timezone.localdate())
    if event and claim.declared:
        event = event.model_copy(update={"declared": [each.id for each in all_conditions(event) if each.met is None]})
    return [event] if event else []


def _when_new(vehicle: Description, findings: Sequence[Finding], draft: Findings | None, rounded: bool) -> list[Event]:
    """The K test that an inspection only cites. It is dated before all else and has lapsed, so it gives no time."""
    inspections = [each.document.as_inspection.inspection for each in findings if each.document.kind == "inspection"]
    cited = [each for each in (*inspections, draft) if each and each.other_report]
    if not cited:
        return []
    worst, walls = max(cited, key=lambda each: each.k_when_new), side_walls(vehicle.measured)
    first = min([*(each.day for each in findings), *(each.inspected_on for each in cited)])
    known = walls if walls.status == "fail" else SideWalls("unknown")
    day = min(date(first.year - atp.CERTIFICATE_YEARS - 1, 1, 1), vehicle.built_on or first)
    figures = {"k": worst.k_when_new, "mean_area": worst.mean_area}
    earned = insulation_class(worst.k_when_new, known, rounded=rounded)
    return [happened(KTest, day, reference=worst.other_report, insulation=earned, **figures)]
