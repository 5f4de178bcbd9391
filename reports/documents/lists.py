"""The list of documents."""

from datetime import date
from typing import Any

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Coalesce, Lower, NullIf, TruncDate
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from thermweb.stations.records.lists import ListForm, choice
from thermweb.stations.search import matching

from ..evidence import standing
from ..models import Document

# The columns that a table of documents shows.
LISTED = (
    *("kind", "number", "revision", "mark", "equipment_number", "vehicle", "rests_on"),
    *("created_at", "valid_until", "status", "discredited", "imported", "has_pdf"),
)
STANDINGS = [
    ("running", _("In force")),
    ("expiring", _("Expires soon")),
    ("undermined", _("Flagged")),
    ("expired", _("Expired")),
    *Document.Status.choices[1:],
    (Document.Status.VALID, _("Neither superseded nor withdrawn")),
]


def listed(rows: Any) -> QuerySet[Document]:
    return rows.for_lists().only(*LISTED)


class DocumentList(ListForm):
    model = Document
    orders = {
        "number": Coalesce("outside__number", "number"),
        "equipment": Lower("equipment_number"),
        "mark": NullIf("mark", Value("")),
        "issued": Coalesce("outside__tested_on", TruncDate("created_at")),
        "valid": "valid_until",
        "status": "status",
    }
    dated, date_labels, vehicle = "created_at", (_("Issued from"), _("Issued until")), "vehicle__"

    kind = choice(_("Kind"), _("Any kind"), Document.Kind.choices)
    status = choice(_("Status"), _("Any status"), STANDINGS)

    def by_q(self, rows: QuerySet[Document], words: str) -> QuerySet[Document]:
        """By what it said when it was issued, or by what its vehicle is called today."""
        return matching(rows, words, "search", "vehicle__search")

    def by_from(self, rows: QuerySet[Document], day: date) -> QuerySet[Document]:
        """An outside report goes by its own day."""
        return super().by_from(rows, day).filter(outside=None) | rows.filter(outside__tested_on__gte=day)

    def by_to(self, rows: QuerySet[Document], day: date) -> QuerySet[Document]:
        return super().by_to(rows, day).filter(outside=None) | rows.filter(outside__tested_on__lte=day)

    def by_status(self, rows: QuerySet[Document], status: str) -> QuerySet[Document]:
        if status == "expiring":
            return standing.expiring(rows)
        if status == "undermined":
            return standing.undermined(rows, self.request.user.station)
        ended = Q(valid_until__lt=timezone.localdate())
        if status == "expired":
            return rows.filter(ended, status=Document.Status.VALID)
        if status == "running":
            flagged = standing.undermined(Document.objects.all(), self.request.user.station)
            return rows.filter(~ended, status=Document.Status.VALID).exclude(pk__in=flagged.values("pk"))
        return rows.filter(status=status)

    def listed(self, rows: QuerySet[Document]) -> QuerySet[Document]:
        return listed(rows)
