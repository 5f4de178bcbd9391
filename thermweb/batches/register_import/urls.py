from django.urls import path

from . import views

urlpatterns = [
    path("", views.imports, name="imports"),
    path("<int:pk>/", views.show, name="import"),
    path("<int:pk>/file", views.file, name="import-file"),
    path("<int:pk>/run/", views.run, name="import-run"),
    path("<int:pk>/confirm/", views.confirm, name="import-confirm"),
    path("<int:pk>/discard/", views.discard, name="import-discard"),
]
