from django.urls import path

from . import views

urlpatterns = [
    path("", views.series, name="series"),
    path("progress/", views.progress, name="series-progress"),
    path("certificates.zip", views.files, name="series-files"),
]
