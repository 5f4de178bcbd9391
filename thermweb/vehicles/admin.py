from django.contrib import admin

from thermweb.stations.admin import StationAdmin

from .models import Vehicle


@admin.register(Vehicle)
class VehicleAdmin(StationAdmin):
    list_display = ("__str__", "kind", "type_name", "owner")
    list_select_related = ("owner",)
    list_filter = ("kind",)
    search_fields = ("search",)
