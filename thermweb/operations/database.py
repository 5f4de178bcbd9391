"""Bringing the database up to date."""

from django.core.management import call_command
from django.db import OperationalError, connection

from calculations.errors import InputError

_MIGRATION_LOCK = 0x7E2A_0001


def migrate() -> None:
    """On PostgreSQL, nodes that start together take turns."""
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise InputError(f"cannot open the database: {' '.join(str(error).split())}") from None
    if connection.vendor != "postgresql":
        call_command("migrate", verbosity=0, skip_checks=True)
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            call_command("migrate", verbosity=0, skip_checks=True)
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
