"""The list of documents."""

from typing import Any

from django.db.models import QuerySet, Value
from django.db.models.functions import Lower, NullIf
from django.utils.translation import gettext_lazy as _

from thermweb.stations.records.lists import ListForm, choice
from thermweb.stations.search import matching

from ..evidence import standing
from ..models import Document

# The columns that a table of documents shows.
LISTED = (
    *("kind", "number", "revision", "mark", "equipment_number", "vehicle"),
    *("created_at", "valid_until", "status", "discredited", "imported", "has_pdf"),
)
STANDINGS = [*Document.Status.choices, ("expiring", _("Expires soon")), ("undermined", _("Evidence no longer holds"))]


def listed(rows: Any) -> QuerySet[Document]:
    return rows.with_standing().only(*LISTED)


class DocumentList(ListForm):
    model = Document
    orders = {
        "number": "number",
        "equipment": Lower("equipment_number"),
        "mark": NullIf("mark", Value("")),
        "issued": "created_at",
        "valid": "valid_until",
        "status": "status",
    }
    dated, date_labels, vehicle = "created_at", (_("Issued from"), _("Issued until")), "vehicle__"

    kind = choice(_("Kind"), _("Any kind"), Document.Kind.choices)
    status = choice(_("Status"), _("Any status"), STANDINGS)

    def by_q(self, rows: QuerySet[Document], words: str) -> QuerySet[Document]:
        """By what it said when it was issued, or by what its vehicle is called today."""
        return matching(rows, words, "search", "vehicle__search")

    def by_status(self, rows: QuerySet[Document], status: str) -> QuerySet[Document]:
        if status == "expiring":
            return standing.expiring(rows)
        if status == "undermined":
            return standing.undermined(rows, self.request.user.station)
        return rows.filter(status=status)

    def listed(self, rows: QuerySet[Document]) -> QuerySet[Document]:
        return listed(rows)
