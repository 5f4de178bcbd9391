"""The list of worksheets."""

from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy

from thermweb.stations.records.lists import ListForm, choice
from thermweb.stations.search import matching
from thermweb.vehicles.lists import by_number

from .models import Worksheet


class WorksheetList(ListForm):
    model = Worksheet
    orders = {"name": Lower("name"), "kind": "kind", "vehicle": by_number("vehicle__"), "changed": "updated_at"}

    kind = choice(gettext_lazy("Kind"), gettext_lazy("Any kind"), Worksheet.Kind.choices)

    def by_q(self, rows: QuerySet[Worksheet], words: str) -> QuerySet[Worksheet]:
        return matching(rows, words, "search", "vehicle__search")

    def listed(self, rows: QuerySet[Worksheet]) -> QuerySet[Worksheet]:
        return rows.select_related("vehicle")
