from django.urls import include, path

from . import views

urlpatterns = [
    path("vehicles/", views.vehicles, name="vehicles"),
    path("vehicles/new/", views.edit, name="new-vehicle"),
    path("vehicles/known/", views.known, name="known-vehicles"),
    path("vehicles/preview/", views.preview, name="dimensions-preview"),
    path("vehicles/<int:pk>/", views.vehicle, name="vehicle"),
    path("vehicles/<int:pk>/edit/", views.edit, name="edit-vehicle"),
    path("vehicles/<int:pk>/dimensions/", views.dimensions, name="dimensions"),
    path("vehicles/<int:pk>/delete/", views.delete, name="delete-vehicle"),
    path("vehicles/<int:vehicle_pk>/appliances/new/", views.appliance, name="new-appliance"),
    path("clients/new/", views.new_client, name="new-client"),
    path("appliances/<int:pk>/", views.appliance, name="appliance"),
    path("appliances/<int:pk>/delete/", views.delete_appliance, name="delete-appliance"),
    path("", include("thermweb.vehicles.unit_models.urls")),
]
