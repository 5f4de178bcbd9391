from django.urls import path

from .views import fleet, station

urlpatterns = [
    path("jobs/<int:pk>/mail/", station.mail_job, name="mail-job"),
    path("clients/<int:pk>/links/new/", station.new_link, name="new-link"),
    path("links/<int:pk>/withdraw/", station.withdraw_link, name="withdraw-link"),
    path("yearly-return/", station.year, name="yearly-return"),
    path("fleet/<slug:token>/", fleet.fleet, name="fleet"),
    path("fleet/<slug:token>/<int:pk>.pdf", fleet.pdf, name="fleet-pdf"),
    path("fleet/<slug:token>/documents.zip", fleet.everything, name="fleet-zip"),
]
