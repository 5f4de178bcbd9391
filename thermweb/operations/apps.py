from django.apps import AppConfig, apps
from django.core.checks import register
from django.db.models.signals import post_migrate, pre_migrate

from thermweb.common.hosts import allow_underscores


class OperationsConfig(AppConfig):
    name = "thermweb.operations"

    def ready(self) -> None:
        from . import checks, search_indexes

        allow_underscores()
        register(checks.set_up)
        register(checks.pdf_library, deploy=True)
        # Only apps that have models are told of a migration.
        pre_migrate.connect(search_indexes.before_migrating, sender=apps.get_app_config("stations"))
        post_migrate.connect(search_indexes.after_migrating, sender=apps.get_app_config("stations"))
