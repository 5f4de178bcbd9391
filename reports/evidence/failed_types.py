"""Types whose reference body has fallen short in a later K test. No more units are certified, and issuers are told."""

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import Exists, F, OuterRef, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.classes import at_least_class
from thermweb.common.i18n.languages import worded
from thermweb.stations.access import Owner, own
from thermweb.stations.mail.letters import notify
from thermweb.stations.models import Person
from thermweb.vehicles.models import Vehicle

from ..models import Document
from .findings import finding_of
from .standing import running

SHOWN_FOR = timedelta(days=92)
TOLD = _(
    "The reference body of a type has fallen short in report %(number)s. See the certificates that rest on that type."
)


def resting_on_the_type(retest: Document) -> QuerySet[Document]:
    """The running certificates of other vehicles on an earlier, better K test of the body of this report."""
    tests, earlier = Document.objects.of(retest.vehicle).k_tests(), []
    if retest.in_force and retest.mark != "IR" and tests.filter(pk=retest.pk).exists():
        found = finding_of(retest)
        assert found.k_test
        better = (each for each in tests if not at_least_class(found.k_test.insulation, each.mark))
        earlier = [each.pk for each in better if each.number != retest.number and finding_of(each).day <= found.day]
    of_the_type = Document.objects.filter(rests_on__in=earlier).values("vehicle")
    return running(retest).filter(vehicle__in=of_the_type).exclude(vehicle__in=retest.vehicle.all_ids())


def _retests(reports: QuerySet[Document]) -> list[Document]:
    """Those among them on which `resting_on_the_type` finds anything."""
    body = Vehicle.ids_under(Coalesce(OuterRef(OuterRef("vehicle__merged_into")), OuterRef(OuterRef("vehicle"))))
    by_type = Document.objects.filter(rests_on__vehicle__in=body).exclude(vehicle=F("rests_on__vehicle"))
    likely = reports.filter(Exists(by_type), mark__in=("IN", ""))
    return [each for each in likely if resting_on_the_type(each).exists()]


def recent_retests(station: Owner) -> list[Document]:
    recent = own(station, Document).filter(created_at__gte=timezone.now() - SHOWN_FOR, imported=False)
    return _retests(recent.filter(mark__in=("IN", "")).order_by())


def tell_issuers(reports: Sequence[Document]) -> None:
    if worse := [each.pk for each in reports if each.mark in ("IN", "")]:
        for report in _retests(Document.objects.filter(pk__in=worse)):
            text = worded(TOLD, number=str(report))
            issuers = own(report, Person).filter(is_issuer=True, is_active=True)
            notify(issuers, worded(_("A type has failed its retest")), text, report.get_absolute_url())
