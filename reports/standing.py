"""Which documents need attention: those that expire soon, and those whose basis is gone."""

from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from calculations import atp
from calculations.classes import at_least_class
from calculations.rounding import half_up

from .models import Document

EXPIRING_WITHIN = timedelta(days=183)


def in_force(rows: QuerySet[Document]) -> QuerySet[Document]:
    return rows.filter(status=Document.Status.VALID)


def expiring(rows: QuerySet[Document]) -> QuerySet[Document]:
    today = timezone.localdate()
    return in_force(rows).filter(valid_until__range=(today, today + EXPIRING_WITHIN)).order_by("valid_until", "pk")


def undermined(rows: QuerySet[Document], station_id: int) -> QuerySet[Document]:
    """Those that rest on a discredited report, directly or through an inspection."""
    documents = Document.objects.filter(station_id=station_id).order_by()
    gone = documents.filter(discredited=True).values("pk")
    through = documents.filter(kind=Document.Kind.INSPECTION, rests_on__in=gone).values("pk")
    return in_force(rows).filter(rests_on__in=gone.union(through))


def is_worse(revision: Document, earlier: Document) -> bool:
    """Whether a certificate that rests on `earlier` now claims too much."""
    old, new = (half_up(each.k or 0.0, atp.CERTIFICATE_K_PLACES) for each in (earlier, revision))
    shorter = (revision.valid_until or date.min) < (earlier.valid_until or date.min)
    return not at_least_class(revision.mark, earlier.mark) or new > old or shorter


def is_undermined(document: Document) -> bool:
    if document.rests_on_id is None:
        return False
    return undermined(Document.objects.filter(pk=document.pk), document.station_id).exists()
