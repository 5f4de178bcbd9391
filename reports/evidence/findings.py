"""What each report in force has found, as events of the entitlement rule."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from calculations.entitlement.events import (
    EVENTS,
    Certificate,
    Event,
    Inspection,
    KTest,
    happened,
)
from calculations.surfaces import known_breakdowns
from thermweb.common.i18n.dates import slashed
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.kinds.k_test.sheet import KSheet
from thermweb.runs.sheets.compose import frozen
from thermweb.runs.sheets.format import Sheet
from thermweb.vehicles.description import CitedReport, Description

from ..documents.contents import OutsideFigures
from ..models import Document, Outside

# What a case takes. A report beyond these has a slip in it, and must not lock its vehicle's page.
LARGEST_K, LARGEST_AREA = 20.0, 1e4


@dataclass(frozen=True)
class Finding:
    """`vehicle` is as the report describes it. `thickness` is that of the walls, where a K test worked one out."""

    document: Document
    cited: CitedReport
    vehicle: Description
    day: date
    found: list[Event]
    sheet: Sheet | None = None
    inside_area: float | None = None
    thickness: float | None = None
    amends: Document | None = None  # of one that is not signed yet
    explained: bool = False  # why its typed figures differ from the record

    @property
    def events(self) -> list[Event]:
        return [each.model_copy(update={"reference": str(self.document)}) for each in self.found]

    @property
    def k_test(self) -> KTest | None:
        return next((each for each in self.found if isinstance(each, KTest)), None)

    @property
    def certificate(self) -> Certificate | None:
        return next((each for each in self.found if isinstance(each, Certificate)), None)


def finding_of(report: Document) -> Finding:
    if report.kind == Document.Kind.OUTSIDE:
        return _outside(report)
    if report.kind == Document.Kind.INSPECTION:
        content = report.as_inspection
        day = content.inspection.inspected_on
        found: Event = happened(Inspection, day, insulation=report.mark or None, years=content.inspection.years)
        return Finding(report, _cited(report, content.station.name, day), content.vehicle, day, [found])
    assert report.run and report.run.snapshot
    return finding_of_sheet(report, frozen(report.run.snapshot))


def finding_of_sheet(report: Document, sheet: Sheet) -> Finding:
    assert sheet.test.tested_on
    about = (report, _cited(report, sheet.station.name, sheet.test.tested_on), sheet.vehicle, sheet.test.tested_on)
    if not isinstance(sheet, KSheet):
        return Finding(*about, kind_named(sheet.kind).findings(sheet, sheet.test.tested_on), sheet)
    result, counts = sheet.result, bool(sheet.mark or (sheet.valid and not sheet.earned))
    figures = {"k": min(result.k, LARGEST_K), "mean_area": min(result.mean_area, LARGEST_AREA)}
    found = happened(KTest, sheet.test.tested_on, **figures, insulation=sheet.earned, valid=counts)
    return Finding(*about, [found], sheet, result.inside_area, result.thickness)


def _cited(report: Document, station: str, day: date) -> CitedReport:
    """Every report is cited with the day of its test, from which validity runs."""
    return CitedReport(number=str(report), station=station, day=slashed(day))


def _earlier_certificate(given: Outside | OutsideFigures, vehicle: Description) -> Event:
    """Each mark is for the appliance that is named, or else for the first of its family."""
    units = sorted(vehicle.appliances, key=lambda each: each.key == given.appliance, reverse=True)
    named = {
        each.family: each.key for each in reversed(units) if each.family in {mark[0] for mark in given.mark.split()}
    }
    stated = {"marks": given.mark.split(), "valid_until": given.ends_on, "compartments": list(given.compartments)}
    return happened(Certificate, given.tested_on, k=given.k, mean_area=given.mean_area, appliances=named, **stated)


def outside_event(given: Outside | OutsideFigures, vehicle: Description) -> Event:
    if given.finding == Outside.Finding.CERTIFICATE:
        return _earlier_certificate(given, vehicle)
    body = {"insulation": given.mark or None}
    appliance = {"mark": given.mark, "passed": not given.failed, "appliance": given.appliance}
    keys: dict[str, dict[str, Any]] = {
        Outside.Finding.K_TEST: body | {"k": given.k, "mean_area": given.mean_area, "valid": True},
        Outside.Finding.INSPECTION: body | {"years": given.years},
        Outside.Finding.EFFICIENCY_TEST: appliance,
        Outside.Finding.IN_SERVICE_CHECK: appliance | {"years": given.years},
    }
    return happened(EVENTS[given.finding], given.tested_on, **keys[given.finding])


def _outside(report: Document) -> Finding:
    content = report.as_outside
    given, inside = content.figures, known_breakdowns(content.vehicle.measured).get("inside")
    cited = CitedReport(number=given.number, station=given.tested_by, day=slashed(given.tested_on))
    area, event = given.inside_area or (inside.area if inside else None), outside_event(given, content.vehicle)
    return Finding(
        report, cited, content.vehicle, event.date, [event], inside_area=area, explained=bool(given.explanation)
    )
