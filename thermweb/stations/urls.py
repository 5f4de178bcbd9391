from django.urls import path

from . import views as station
from .accounts import code_pages
from .accounts import views as account
from .accounts.preferences import preferences
from .clients import views as clients
from .instruments import views as instruments
from .mail import views as mail

urlpatterns = [
    path("setup/<slug:token>/", account.setup, name="setup"),
    path("sign-in/", account.sign_in, name="sign-in"),
    path("sign-in/code/", code_pages.ask, name="sign-in-code"),
    path("second-factor/", code_pages.set_up, name="second-factor"),
    path("people/<int:pk>/second-factor/remove/", code_pages.remove, name="remove-second-factor"),
    path("mail/", mail.mail_page, name="mail"),
    path("mail/<int:pk>/retry/", mail.retry, name="retry-mail"),
    path("mail/<int:pk>/discard/", mail.discard, name="discard-mail"),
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
    path("clients/<int:pk>/contacts/new/", clients.new_contact, name="new-contact"),
    path("contacts/<int:pk>/", clients.contact, name="contact"),
    path("contacts/<int:pk>/delete/", clients.delete_contact, name="delete-contact"),
    path("instruments/", instruments.instruments, name="instruments"),
    path("instruments/calibrate/", instruments.calibrate, name="calibrate"),
    path("instruments/<int:pk>/", instruments.instrument, name="instrument"),
    path("calibrations/<int:pk>/file", instruments.calibration_file, name="calibration-file"),
    path("calibrations/<int:pk>/delete/", instruments.delete_calibration, name="delete-calibration"),
]
