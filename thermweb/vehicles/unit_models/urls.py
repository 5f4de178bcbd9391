from django.urls import path

from . import views

urlpatterns = [
    path("units/", views.unit_models, name="unit-models"),
    path("units/new/", views.edit, name="new-unit-model"),
    path("units/<int:pk>/", views.unit_model, name="unit-model"),
    path("units/<int:pk>/edit/", views.edit, name="edit-unit-model"),
    path("units/<int:model_pk>/reports/new/", views.edit_report, name="new-capacity-report"),
    path("units/reports/<int:pk>/", views.report, name="capacity-report"),
    path("units/reports/<int:pk>/edit/", views.edit_report, name="edit-capacity-report"),
    path("units/reports/<int:pk>/pdf/", views.report_pdf, name="capacity-report-pdf"),
    path("units/reports/<int:pk>/discard/", views.discard, name="discard-capacity-report"),
    path("units/reports/<int:pk>/withdraw/", views.withdraw, name="withdraw-capacity-report"),
]
