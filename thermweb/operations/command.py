"""The base of our commands."""

from collections.abc import Sequence
from typing import Any

from django.core.management import BaseCommand

from calculations.errors import InputError
from thermweb.common.spelling import fold
from thermweb.stations.models import Station

from .database import migrate


class DatabaseCommand(BaseCommand):
    """Brings the database up to date first, so that no verb fails on a fresh data folder."""

    def execute(self, *args: Any, **options: Any) -> Any:
        migrate()
        return super().execute(*args, **options)


def station_named(wanted: str | None, stations: Sequence[Station]) -> Station:
    """By its id or its name, which may be left out where there is only one."""
    if not stations and not wanted:
        raise InputError("there is no station yet. Run `thermweb serve` and set one up, or run `thermweb demo`")
    found = [each for each in stations if wanted is None or fold(wanted) in (str(each.pk), fold(each.name))]
    if len(found) != 1:
        listed = ", ".join(f"{each.pk} ({each.name})" for each in stations) or "none"
        raise InputError(f"name one of these stations: {listed}", "--station")
    return found[0]
