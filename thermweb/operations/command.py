"""The base of our commands."""

from typing import Any

from django.core.management import BaseCommand

from .database import migrate


class DatabaseCommand(BaseCommand):
    """Brings the database up to date first, so that no verb fails on a fresh data folder."""

    def execute(self, *args: Any, **options: Any) -> Any:
        migrate()
        return super().execute(*args, **options)
