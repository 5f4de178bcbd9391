from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from thermweb.common.i18n.dates import day
from thermweb.stations.admin import StationAdmin, labelled

from .models import Vehicle

OWNER, SUBMITTER = labelled("owner", _("Owner")), labelled("submitter", _("Submitted by"))
WORDED = {
    "owner": OWNER,
    "submitter": SUBMITTER,
    "first_in_service": labelled("first_in_service", _("First in service"), day),
    "built_on": labelled("built_on", _("Date built"), day),
}


@admin.register(Vehicle)
class VehicleAdmin(StationAdmin):
    list_display = ("__str__", "kind", admin.display(lambda vehicle: vehicle.type_name, description=_("Type")), OWNER)
    list_select_related = ("owner",)
    list_filter = ("kind",)
    search_fields = ("search",)

    def get_fields(self, request: Any, obj: Any = None) -> list[Any]:
        return [WORDED.get(str(name), name) for name in super().get_fields(request, obj)]
