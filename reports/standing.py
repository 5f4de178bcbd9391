"""Which documents need attention: those that expire soon, and those whose basis is gone."""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from .models import Document

EXPIRING_WITHIN = timedelta(days=183)


def in_force(rows: QuerySet[Document]) -> QuerySet[Document]:
    return rows.filter(status=Document.Status.VALID)


def expiring(rows: QuerySet[Document]) -> QuerySet[Document]:
    today = timezone.localdate()
    return in_force(rows).filter(valid_until__range=(today, today + EXPIRING_WITHIN)).order_by("valid_until", "pk")


def undermined(rows: QuerySet[Document], station_id: int) -> QuerySet[Document]:
    """Those that rest on a report of which any revision was withdrawn, directly or through an inspection."""
    documents = Document.objects.filter(station_id=station_id).order_by()
    withdrawn = documents.filter(status=Document.Status.WITHDRAWN)
    revised = withdrawn.filter(revision__gt=0).values("number")  # only the latest revision can be withdrawn
    gone = withdrawn.values("pk").union(documents.filter(number__in=revised).values("pk"))
    through = documents.filter(kind=Document.Kind.INSPECTION, rests_on__in=gone).values("pk")
    return in_force(rows).filter(rests_on__in=gone.union(through))


def is_undermined(document: Document) -> bool:
    if document.rests_on_id is None:
        return False
    return undermined(Document.objects.filter(pk=document.pk), document.station_id).exists()
