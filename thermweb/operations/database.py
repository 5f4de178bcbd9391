"""Opening the database, bringing it up to date, and reading it as it stood at one moment."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor

from calculations.errors import InputError

from .rights import rights_explained

logger = logging.getLogger(__name__)

_MIGRATION_LOCK = 0x7E2A_0001
_is_locked = ContextVar("migration lock", default=False)


def one_line(error: Exception) -> str:
    return " ".join(str(error).split())


def connect() -> None:
    """A new SQLite file is for its owner's eyes only, since it will hold the signing key."""
    if connection.vendor == "sqlite":
        with suppress(OSError):
            Path(connection.settings_dict["NAME"]).touch(mode=0o600, exist_ok=False)
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        raise InputError(f"cannot open the database: {one_line(error)}") from None


@contextmanager
def migration_lock() -> Iterator[None]:
    """On PostgreSQL, nodes that start together take turns. Whoever holds the lock may take it again.

    It is held by a transaction on a connection of its own, so that no pool can keep it after its holder is gone.
    """
    connect()
    if connection.vendor != "postgresql" or _is_locked.get():
        yield
        return
    token = _is_locked.set(True)
    try:
        with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as holder, holder.cursor() as cursor:
            cursor.execute("BEGIN")
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
            cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
            if not cursor.fetchone()[0]:
                logger.warning("Another Thermweb is migrating or restoring this database. Waiting for it.")
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
            yield
            cursor.execute("ROLLBACK")
    finally:
        _is_locked.reset(token)


def is_migrated() -> bool:
    connect()
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate(*target: str) -> None:
    """`target` is an app and one of its migrations. Without it, every app goes to its latest."""
    with rights_explained(), migration_lock():
        call_command("migrate", *target, verbosity=0, skip_checks=True)


@contextmanager
def one_moment() -> Iterator[None]:
    """Every query within sees the same state, and no writer has to wait. An enclosing transaction is used as it is."""
    connect()
    with connection.cursor() as cursor:
        if connection.in_atomic_block:
            yield
        elif connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield
        else:
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
