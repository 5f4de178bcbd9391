from django.urls import include, path

from .rejudging import rejudged

urlpatterns = [
    path("documents/<int:pk>/series/", include("thermweb.batches.series.urls")),
    path("imports/", include("thermweb.batches.register_import.urls")),
    path("tests/rejudged/", rejudged, name="rejudged"),
]
