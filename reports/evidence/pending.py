"""Findings that await a second person. One cannot support a certificate, but it stops one that it contradicts."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext as _

from calculations import atp
from calculations.classes import at_least_class
from calculations.entitlement import events
from calculations.marks import capacity_at
from calculations.rounding import half_up
from thermweb.common.i18n.dates import day
from thermweb.runs.models import K_TEST, Run, Snapshot
from thermweb.runs.sheets.compose import frozen
from thermweb.stations.access import own
from thermweb.vehicles.description import CitedReport, Description
from thermweb.vehicles.models import CapacityReport, Vehicle

from ..models import Certificate, Document, Inspection, Outside
from .conformity import series_of
from .findings import Finding, finding_of_sheet, outside_event
from .history import History


def unsigned(name: str, vehicle: Description, event: events.Event) -> Finding:
    return Finding(Document(number=name), CitedReport(number=name, station="", day=""), vehicle, event.date, [event])


def _pending(vehicle: Vehicle, history: History) -> Iterator[Finding]:
    """Each goes by a name for the signer. An incomplete report counts for what it says: without K, for its class."""
    ids, described = vehicle.all_ids(), history.vehicle
    runs = Run.objects.filter(vehicle__in=ids, status__in=(Run.Status.SUBMITTED, Run.Status.DRAFT))
    last = Snapshot.objects.filter(run__in=runs).select_related("run__amends__report").order_by("pk")
    for run, snapshot in {each.run: each for each in last}.items():  # one that was returned still says what it said
        found = finding_of_sheet(Document(number=_("Test %(number)s") % {"number": run.pk}), frozen(snapshot))
        yield replace(found, amends=run.amends.report if run.amends else None)
    for each in Inspection.objects.filter(vehicle__in=ids, document=None).select_related("amends"):
        event = events.happened(events.Inspection, each.inspected_on, insulation=each.mark or None, years=each.years)
        found = unsigned(_("The inspection of %(day)s") % {"day": day(each.inspected_on)}, described, event)
        yield replace(found, amends=each.amends)
    for report in Outside.objects.filter(vehicle__in=ids, document=None).order_by("pk"):
        if report.finding == Outside.Finding.K_TEST:
            report.mean_area = report.mean_area or history.body.mean_area or 1.0
        if report.finding == Outside.Finding.K_TEST and not report.k:
            report.finding = Outside.Finding.INSPECTION
        name = _("Report %(number)s") % {"number": report.number or day(report.tested_on)}
        yield unsigned(name, described, outside_event(report, described))


def awaiting_review(history: History, certificate: Certificate) -> tuple[list[str], list[str]]:
    """The objections and the notices. Each finding is tried alone, so that a good one cannot hide a bad one."""
    stopping, others, reference = list[str](), list[str](), certificate.report
    for finding in _pending(certificate.vehicle.current, history):
        supposed = history.supposing(finding)
        worse = any(_is_worse(supposed, history, mark) for mark in certificate.mark.split())
        (stopping if worse else others).append(finding.document.number)
    if reference.vehicle.current_id != certificate.vehicle.current_id and history.found.type_conditions:
        stopping += _against_the_type(reference, history)
    drafts = own(certificate, CapacityReport).filter(status=CapacityReport.Status.DRAFT)
    needed = [each.capacity for each in map(history.judge, certificate.mark.split()) if each.capacity and each.allowed]
    for report in drafts.filter(unit_model__fitted__vehicle=certificate.vehicle.current_id or 0) if needed else ():
        rated = {each["temperature"]: each["capacity"] for each in report.capacities}
        weak = any(each.capacity > each.needed >= (capacity_at(rated, each.temperature) or 0) for each in needed)
        (stopping if weak else others).append(_("Report %(number)s") % {"number": report.number})
    text = _("%(finding)s is not signed yet, and would not bear this certificate out. Have it decided first.")
    notice = _("These await a second person, and do not count yet: %(names)s.") % {"names": "; ".join(others[:10])}
    return [text % {"finding": name} for name in stopping], [notice] if others else []


def _against_the_type(reference: Document, history: History) -> Iterator[str]:
    """The K tests of the reference, or of a unit of its series, that fall short and would end the type."""
    short = {"mark__in": [mark for mark in ("IN", "") if mark != reference.mark]}
    runs = own(reference, Run).filter(status=Run.Status.SUBMITTED, kind=K_TEST, **short).values("vehicle")
    recorded = own(reference, Outside).filter(document=None, finding=Outside.Finding.K_TEST, **short).values("vehicle")
    samples = Vehicle.objects.filter(Q(pk__in=runs) | Q(pk__in=recorded), pk__in=series_of(reference))
    tested = history.findings.get(str(reference))
    for vehicle in (reference.vehicle.current, *samples) if tested else ():
        for each in _pending(vehicle, history):
            replaces = each.amends == reference and not (each.k_test and each.k_test.valid)
            worse = each.k_test and not at_least_class(each.k_test.insulation, reference.mark)
            if replaces or (worse and tested and (each.day >= tested.day or each.amends == reference)):
                yield f"{each.document.number} ({vehicle})"


def _is_worse(supposed: History, history: History, mark: str) -> bool:
    now, then = history.judge(mark), supposed.judge(mark)
    if not now.allowed:
        return False
    stated, found = (half_up(each.body.k or 0.0, atp.CERTIFICATE_K_PLACES) for each in (history, supposed))
    return (then.valid_until or date.min) < (now.valid_until or date.min) or found > stated
