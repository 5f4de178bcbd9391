"""Unconfirmed outside reports. One cannot support a certificate, but it blocks a certificate that it contradicts."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from calculations import atp
from calculations.rounding import half_up
from thermweb.stations.letterhead import heading

from ..certification.outside import content_of
from ..models import Certificate, Document, Outside
from .basis import Basis, basis_for
from .findings import Finding, finding_of
from .history import History


def unconfirmed_objections(certificate: Certificate, basis: Basis) -> Iterator[str]:
    """An objection for each report that contradicts it. Each is tried alone, so a good one cannot hide a bad one."""
    vehicle, marks = certificate.vehicle, certificate.mark.split()
    for report in Outside.objects.filter(vehicle__in=vehicle.all_ids(), document=None).order_by("pk"):
        supposed = basis_for(vehicle, certificate.report, _as_if_confirmed(report, basis.history)).history
        if any(_is_worse(supposed, basis.history, mark) for mark in marks):
            text = _(
                "Report %(number)s is not confirmed yet, and would not bear this certificate out. "
                "Have it confirmed or discarded first, from the vehicle's page."
            )
            yield text % {"number": report.number or report.tested_on.isoformat()}


def _as_if_confirmed(report: Outside, history: History) -> Finding:
    """An incomplete one counts for what it does say: without its K, for its class alone."""
    report.mean_area = report.mean_area or history.found.body.mean_area or 1.0
    if report.finding == Outside.Finding.K_TEST and not report.k:
        report.finding = Outside.Finding.INSPECTION
    content = content_of(report, heading(report.station)).data()
    return finding_of(Document(kind=Document.Kind.OUTSIDE, number=f"draft {report.pk}", content=content))


def _is_worse(supposed: History, history: History, mark: str) -> bool:
    now, then = history.judge(mark), supposed.judge(mark)
    if not now.allowed:
        return False
    stated, found = (half_up(each.found.body.k or 0.0, atp.CERTIFICATE_K_PLACES) for each in (history, supposed))
    return (then.valid_until or date.min) < (now.valid_until or date.min) or found > stated
