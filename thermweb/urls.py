from django.contrib import admin
from django.urls import include, path

from thermweb.overview.home import home

urlpatterns = [
    path("", home, name="home"),
    path("", include("thermweb.stations.urls")),
    path("", include("thermweb.vehicles.urls")),
    path("", include("thermweb.runs.urls")),
    path("", include("thermweb.live.urls")),
    path("", include("thermweb.worksheets.urls")),
    path("", include("reports.urls")),
    path("", include("thermweb.batches.urls")),
    path("", include("thermweb.renewals.urls")),
    path("", include("thermweb.dispatch.urls")),
    path("", include("thermweb.overview.urls")),
    path("", include("thermweb.api.urls")),
    path("admin/", admin.site.urls),
]
handler500 = "thermweb.common.outages.server_error"
