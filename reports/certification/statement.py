"""What a certificate states: only the evidence on which the entitlement rule gives its marks."""

from collections.abc import Iterator, Sequence
from typing import Any

from calculations.entitlement.evidence import Evidence
from calculations.entitlement.rule import MarkStanding
from calculations.marks import by_compartment, class_of, covers
from calculations.solve import solve_case
from thermweb.common.i18n.numbers import MISSING
from thermweb.stations.rules.edition import Edition
from thermweb.vehicles.description import CitedReport, FittedAppliance

from ..documents.contents import CertificateContent, RatedUnit
from ..evidence.basis import Basis
from ..evidence.history import History

ROAD_VEHICLES = ("semi-trailer", "trailer", "lorry")
BASES = {"k_test": "test", "conformity": "conformity", "inspection": "inspection", "certificate": "transfer"}


def _cited(history: History, evidence: Evidence, unit: FittedAppliance | None) -> CitedReport | None:
    if evidence.event == "unit_fitted" and unit:
        return unit.capacity_report or unit.typed_report
    if finding := history.finding_behind(evidence):
        return finding.cited
    return unit.typed_report if unit else CitedReport(number=evidence.reference, station="", day="")


def _grounds(history: History, standings: Sequence[MarkStanding]) -> Iterator[tuple[str, CitedReport | None]]:
    """The kind and the report of each piece of evidence, the body's first."""
    body = history.found.body
    for evidence in filter(None, (body.origin, body.evidence)):
        yield "k_test" if evidence.event == "conformity" else evidence.event, _cited(history, evidence, None)
    origin = history.finding_behind(body.origin)
    if origin and origin.certificate and (named := origin.document.as_outside.figures.type_report):
        yield "k_test", CitedReport(number=named, station="", day="")
    if body.evidence and body.evidence.event == "certificate":  # what was found since has kept or lowered its marks
        for event in (each for each in history.parsed.events if each.date >= body.evidence.date):
            if event.event in ("inspection", "in_service_check") and (finding := history.findings.get(event.reference)):
                yield event.event, finding.cited
    for each in standings:
        for evidence in filter(None, (each.appliance_origin, each.appliance)):
            yield evidence.event, _cited(history, evidence, history.appliance(each.appliance_name))


def _compartments(history: History, standings: Sequence[MarkStanding]) -> list[str | None]:
    """Each one's best mark, but none that is more demanding than the certificate's."""
    asked = next((each.mark for each in standings if each.compartments), None)
    if asked is None:
        return []
    return [
        asked if best and covers(class_of(best), class_of(asked), "cools_to") else best
        for best in history.found.compartment_marks
    ]


def _air_changes(history: History, fitted: Sequence[FittedAppliance]) -> float | None:
    flow, volume = sum(each.air_flow or 0 for each in fitted), history.vehicle.volume
    return flow / volume if flow and volume else None


def _displayed(history: History, marks: Sequence[str], compartments: list[str | None], edition: Edition) -> str:
    """As FRC-FRA or FRC-M, where the station has confirmed that and the body is new enough."""
    built = history.vehicle.built_on
    applies = "compartment_marks" in edition.confirmed and built and built >= edition.rules.compartment_marks_since
    if not (applies and compartments):
        return ""
    road = history.vehicle.kind in ROAD_VEHICLES
    return " ".join(
        by_compartment(mark, compartments, on_the_road=road) if mark in compartments else mark for mark in marks
    )


def marks_as_printed(history: History, marks: Sequence[str], edition: Edition) -> tuple[str, list[str | None]]:
    """What a certificate would show at its head, and the mark of each compartment."""
    compartments = _compartments(history, [history.judge(mark) for mark in marks])
    return _displayed(history, marks, compartments, edition) or " ".join(marks), compartments


def stated(basis: Basis, marks: Sequence[str], **entered: Any) -> CertificateContent:
    """`entered` are the fields that come from the draft."""
    history, body = basis.history, basis.history.found.body
    standings = [history.judge(mark) for mark in marks]
    fitted = [each for each in history.vehicle.appliances if each.family in {mark[0] for mark in marks}]
    grounds, compartments = list(_grounds(history, standings)), _compartments(history, standings)
    units = [RatedUnit(name=str(each), capacities=each.capacities) for each in fitted if each.capacities]
    layout: Any = None
    if compartments and history.found.layout and (finding := history.findings[history.found.layout.reference]).sheet:
        layout = finding.sheet
        units = [RatedUnit(name=u.name, capacities=u.capacities, compartment=u.compartment) for u in layout.units]
        grounds += [("multi_temperature", finding.cited), *(("unit_fitted", each.report) for each in layout.units)]
    report, ends = history.body_report, [each.valid_until for each in standings]
    cases = [history.case | {"entitlement": mark} for mark in marks]
    return CertificateContent(
        vehicle=history.vehicle,
        mark=" ".join(marks),
        appliances=fitted,
        basis=BASES[body.evidence.event] if body.evidence else "",
        report=report.cited if report else CitedReport(number=MISSING, station=MISSING, day=MISSING),
        k=body.k or 0.0,
        capacity_check=next((each.appliance_origin.capacity for each in standings if each.appliance_origin), None),
        type_conditions=basis.conditions,
        air_changes=_air_changes(history, fitted),
        valid_until=min(filter(None, ends)) if ends and all(ends) else None,
        natures=list(dict.fromkeys(kind for kind, _cited in grounds)),
        reports=list(dict.fromkeys(cited for _kind, cited in grounds if cited)),
        units=units,
        cases=cases,
        results=[solve_case(case) for case in cases],
        compartments=compartments,
        displayed=_displayed(history, marks, compartments, entered["station"].edition),
        annex=layout.data() if layout else None,
        **entered,
    )
