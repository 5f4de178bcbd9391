"""Triggers by which the database itself refuses to change or delete what is sealed.

A model is sealed by naming its `unsealed_columns`, the few that may still change. SQLite drops a table's triggers
whenever a migration rebuilds it, so they are laid after every `migrate` and are no part of any migration.
"""

import logging
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import connections, transaction

logger = logging.getLogger(__name__)

_REFUSAL = (
    " BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only', ERRCODE = 'restrict_violation'; END "
)
# `tgtype` of a trigger before each statement, from PostgreSQL's catalog/pg_trigger.h.
_TYPES = {"UPDATE": 2 | 16, "DELETE": 2 | 8, "TRUNCATE": 2 | 32}
# Another schema may hold another installation, whose tables and triggers have the same names.
_LAID_ON_POSTGRESQL = """
    SELECT relname, tgname,
        tgenabled = 'A' OR (tgenabled = 'O' AND current_setting('session_replication_role') <> 'replica'),
        tgtype, tgqual IS NULL, prosrc,
        ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = tgrelid AND attnum = ANY(tgattr) ORDER BY attnum)
    FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid JOIN pg_proc ON pg_proc.oid = tgfoid
    WHERE NOT tgisinternal AND pg_table_is_visible(tgrelid)"""


@dataclass(frozen=True)
class Trigger:
    table: str
    event: str
    columns: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.table}_no_{self.event.lower()}"

    def creation(self, vendor: str) -> str:
        columns = " OF " + ", ".join(f'"{name}"' for name in self.columns) if self.columns else ""
        action = f"BEGIN SELECT RAISE(ABORT, '{self.table} is append-only'); END"
        if vendor == "postgresql":
            action = "FOR EACH STATEMENT EXECUTE FUNCTION thermweb_sealed()"
        return f"CREATE TRIGGER {self.name} BEFORE {self.event}{columns} ON {self.table} {action}"

    def removal(self, vendor: str) -> str:
        return f"DROP TRIGGER IF EXISTS {self.name}" + (f" ON {self.table}" if vendor == "postgresql" else "")


def _triggers(database: str) -> list[Trigger]:
    """Those that the tables should have, with the columns that they have now."""
    connection = connections[database]
    present, found = connection.introspection.table_names(), []
    for model in apps.get_models():
        table = model._meta.db_table
        if not hasattr(model, "unsealed_columns") or table not in present:
            continue
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT * FROM {table} LIMIT 0")  # Django's introspection would parse the table's SQL
            columns = [name for name, *_ in cursor.description]
        sealed = tuple(name for name in columns if name not in model.unsealed_columns)
        found += [Trigger(table, "UPDATE", sealed), Trigger(table, "DELETE")]
        if connection.vendor == "postgresql":
            found.append(Trigger(table, "TRUNCATE"))
    return found


def _faulty(database: str) -> dict[Trigger, str]:
    """Each that is "missing", "disabled" or "altered"."""
    connection, found = connections[database], {}
    postgresql = connection.vendor == "postgresql"
    on_sqlite = "SELECT tbl_name, name, TRUE, sql FROM sqlite_master WHERE type = 'trigger'"
    with connection.cursor() as cursor:
        cursor.execute(_LAID_ON_POSTGRESQL if postgresql else on_sqlite)
        laid = {(table, name): (fires, definition) for table, name, fires, *definition in cursor.fetchall()}
    for trigger in _triggers(database):
        wanted: list[Any] = [trigger.creation(connection.vendor)]
        if postgresql:
            wanted = [_TYPES[trigger.event], True, _REFUSAL, list(trigger.columns)]
        fires, definition = laid.get((trigger.table, trigger.name), (False, None))
        if definition != wanted or not fires:
            found[trigger] = "missing" if definition is None else "altered" if fires else "disabled"
    return found


def faults(database: str = "default") -> list[str]:
    return [f"the trigger {trigger.name} is {state}" for trigger, state in _faulty(database).items()]


def seal(database: str = "default") -> None:
    """Writes nothing where all is well, so that a role that does not own the tables can use them."""
    connection = connections[database]
    if not (faulty := _faulty(database)):
        return
    with transaction.atomic(database), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            function = "thermweb_sealed() RETURNS trigger LANGUAGE plpgsql"
            cursor.execute(f"CREATE OR REPLACE FUNCTION {function} AS $${_REFUSAL}$$")
        for trigger in faulty:
            cursor.execute(trigger.removal(connection.vendor))
            cursor.execute(trigger.creation(connection.vendor))


def unseal(database: str = "default") -> None:
    connection = connections[database]
    with connection.cursor() as cursor:
        for trigger in _triggers(database):
            cursor.execute(trigger.removal(connection.vendor))


def before_migrating(using: str, plan: Any = None, **details: Any) -> None:
    if plan:
        unseal(using)
    elif found := faults(using):
        logger.warning("Sealed records could be changed, so run `thermweb verify-audit`: %s", "; ".join(found))


def after_migrating(using: str, **details: Any) -> None:
    seal(using)
