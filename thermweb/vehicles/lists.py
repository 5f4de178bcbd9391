"""The list of vehicles."""

from typing import Any

from django.db.models import QuerySet, Value
from django.db.models.functions import Coalesce, Lower, NullIf
from django.utils.translation import gettext_lazy as _

from thermweb.stations.records.lists import ListForm, choice

from .models import Vehicle

# The columns by which a list names a vehicle and its type.
NAMING = ("registration", "serial_number", "body_number", "make", "body_make", "body_type", "kind")


def _first_given(*columns: str) -> Any:
    return Lower(Coalesce(*(NullIf(name, Value("")) for name in columns)))


def by_number(path: str = "") -> Any:
    """Sorts as `Vehicle.equipment_number` reads."""
    return _first_given(*(path + name for name in ("registration", "body_number", "serial_number")))


class VehicleList(ListForm):
    model = Vehicle
    orders = {
        "vehicle": by_number(),
        "type": _first_given("body_make", "make", "body_type"),
        "kind": "kind",
        "owner": Lower("owner__name"),
        "built": "built_on",
    }
    dated, date_labels, vehicle = "built_on", (_("Built from"), _("Built until")), ""

    kind = choice(_("Kind"), _("Any kind"), Vehicle.Kind.choices)

    def everything(self) -> QuerySet[Vehicle]:
        return super().everything().select_related("owner")

    def listed(self, rows: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
        return rows.only(*NAMING, "built_on", "owner__name")
