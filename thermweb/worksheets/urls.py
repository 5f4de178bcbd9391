from django.urls import path

from . import views

urlpatterns = [
    path("worksheets/", views.worksheets, name="worksheets"),
    path("worksheets/new/<slug:kind>/", views.new, name="new-worksheet"),
    path("worksheets/<int:pk>/", views.worksheet, name="worksheet"),
    path("worksheets/<int:pk>/edit/", views.edit, name="edit-worksheet"),
    path("worksheets/<int:pk>/pdf/", views.export, {"printed": True}, name="worksheet-pdf"),
    path("worksheets/<int:pk>/case.json", views.export, {"printed": False}, name="worksheet-case"),
    path("worksheets/<int:pk>/adopt/<int:run_pk>/", views.adopt, name="adopt-conductivity"),
    path("worksheets/<int:pk>/delete/", views.delete, name="delete-worksheet"),
    path("tests/<int:pk>/advice/", views.advice, {"printed": False}, name="advice"),
    path("tests/<int:pk>/advice.pdf", views.advice, {"printed": True}, name="advice-pdf"),
]
