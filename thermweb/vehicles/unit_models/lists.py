"""The list of unit models."""

from django.db.models import Prefetch, QuerySet

from thermweb.stations.records.lists import ListForm
from thermweb.stations.search import scanned

from ..models import CapacityReport, UnitModel


class UnitModelList(ListForm):
    model = UnitModel

    def by_q(self, rows: QuerySet[UnitModel], words: str) -> QuerySet[UnitModel]:
        return scanned(rows, words, "make", "model", "refrigerant", "reports__number")

    def listed(self, rows: QuerySet[UnitModel]) -> QuerySet[UnitModel]:
        in_force = CapacityReport.objects.filter(status=CapacityReport.Status.CONFIRMED)
        return rows.prefetch_related(Prefetch("reports", in_force, to_attr="in_force"))
