"""Findings that await a second person. One cannot support a certificate, but it stops one that it contradicts."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from calculations import atp
from calculations.classes import at_least_class
from calculations.entitlement import events
from calculations.rounding import half_up
from thermweb.common.i18n.dates import day
from thermweb.runs.models import Run
from thermweb.runs.sheets.compose import frozen
from thermweb.vehicles.description import CitedReport, Description
from thermweb.vehicles.models import Vehicle

from ..models import Certificate, Document, Inspection, Outside
from .findings import Finding, finding_of_sheet, outside_event
from .history import History


def _unsigned(name: str, vehicle: Description, event: events.Event) -> Finding:
    return Finding(Document(number=name), CitedReport(number=name, station="", day=""), vehicle, event.date, [event])


def _pending(vehicle: Vehicle, history: History) -> Iterator[Finding]:
    """Each goes by a name for the signer. An incomplete report counts for what it says: without K, for its class."""
    ids, described = vehicle.all_ids(), history.vehicle
    for run in Run.objects.filter(vehicle__in=ids, status=Run.Status.SUBMITTED).select_related("snapshot"):
        assert run.snapshot
        yield finding_of_sheet(Document(number=_("Test %(number)s") % {"number": run.pk}), frozen(run.snapshot))
    for each in Inspection.objects.filter(vehicle__in=ids, document=None):
        event = events.happened(events.Inspection, each.inspected_on, insulation=each.mark or None, years=each.years)
        yield _unsigned(_("The inspection of %(day)s") % {"day": day(each.inspected_on)}, described, event)
    for report in Outside.objects.filter(vehicle__in=ids, document=None).order_by("pk"):
        report.mean_area = report.mean_area or history.found.body.mean_area or 1.0
        if report.finding == Outside.Finding.K_TEST and not report.k:
            report.finding = Outside.Finding.INSPECTION
        name = _("Report %(number)s") % {"number": report.number or day(report.tested_on)}
        yield _unsigned(name, described, outside_event(report))


def awaiting_review(history: History, certificate: Certificate) -> tuple[list[str], list[str]]:
    """The objections and the notices. Each finding is tried alone, so that a good one cannot hide a bad one."""
    stopping, others, reference = list[str](), list[str](), certificate.report
    for finding in _pending(certificate.vehicle.current, history):
        supposed = history.supposing(finding)
        worse = any(_is_worse(supposed, history, mark) for mark in certificate.mark.split())
        (stopping if worse else others).append(finding.document.number)
    if reference.vehicle.current_id != certificate.vehicle.current_id and history.found.type_conditions:
        for each in _pending(reference.vehicle.current, history):
            found = next((event for event in each.found if isinstance(event, events.KTest)), None)
            tested = history.findings.get(str(reference))
            if found and tested and each.day >= tested.day and not at_least_class(found.insulation, reference.mark):
                stopping.append(f"{each.document.number} ({reference.vehicle.current})")
    text = _("%(finding)s is not signed yet, and would not bear this certificate out. Have it decided first.")
    notice = _("These await a second person, and do not count yet: %(names)s.") % {"names": "; ".join(others[:10])}
    return [text % {"finding": name} for name in stopping], [notice] if others else []


def _is_worse(supposed: History, history: History, mark: str) -> bool:
    now, then = history.judge(mark), supposed.judge(mark)
    if not now.allowed:
        return False
    stated, found = (half_up(each.body.k or 0.0, atp.CERTIFICATE_K_PLACES) for each in (history, supposed))
    return (then.valid_until or date.min) < (now.valid_until or date.min) or found > stated
