from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.translation import gettext_lazy as _


class StationsConfig(AppConfig):
    name = "thermweb.stations"
    verbose_name = _("Station")

    def ready(self) -> None:
        from .audit import triggers
        from .records import kept_files

        user_logged_in.connect(kept_files.forget_expired)
        pre_migrate.connect(triggers.before_migrating, sender=self)
        post_migrate.connect(triggers.after_migrating, sender=self)


class AdminConfig(admin_apps.AdminConfig):
    default_site = "thermweb.stations.admin_site.StationAdminSite"
