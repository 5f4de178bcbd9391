from django.urls import path

from . import views as station
from .accounts import views as account
from .accounts.preferences import preferences
from .clients import views as clients
from .instruments import views as instruments

urlpatterns = [
    path("setup/<slug:token>/", account.setup, name="setup"),
    path("sign-in/", account.sign_in, name="sign-in"),
    path("sign-out/", account.sign_out, name="sign-out"),
    path("preferences/", preferences, name="preferences"),
    path("password/", account.change_password, name="change-password"),
    path("password/<uidb64>/<token>/", account.SetPassword.as_view(), name="set-password"),
    path("station/", station.settings, name="settings"),
    path("station/rules/", station.rules, name="rules"),
    path("station/logo", station.logo, name="logo"),
    path("station/audit/", station.audit_trail, name="audit"),
    path("people/", station.people, name="people"),
    path("people/new/", station.invite, name="invite"),
    path("people/<int:pk>/", station.person, name="person"),
    path("people/<int:pk>/password/", station.reset_password, name="reset-password"),
    path("clients/", clients.clients, name="clients"),
    path("instruments/", instruments.instruments, name="instruments"),
    path("instruments/calibrate/", instruments.calibrate, name="calibrate"),
    path("instruments/<int:pk>/", instruments.instrument, name="instrument"),
    path("calibrations/<int:pk>/file", instruments.calibration_file, name="calibration-file"),
    path("calibrations/<int:pk>/delete/", instruments.delete_calibration, name="delete-calibration"),
]
