"""Triggers by which the database itself refuses to change or delete what is sealed.

A model is sealed by naming its `unsealed_columns`, the few that may still change. SQLite drops a table's triggers
whenever a migration rebuilds it, so they are laid after every `migrate` and are no part of any migration.
"""

from typing import Any

from django.apps import apps
from django.db import connections, transaction

_REFUSE = """CREATE OR REPLACE FUNCTION thermweb_sealed() RETURNS trigger LANGUAGE plpgsql AS
$$ BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only', ERRCODE = 'restrict_violation'; END $$"""


def _triggers(database: str) -> list[tuple[str, str, str]]:
    """The name, table and event of each."""
    connection = connections[database]
    present, found = connection.introspection.table_names(), []
    for model in apps.get_models():
        table = model._meta.db_table
        if not hasattr(model, "unsealed_columns") or table not in present:
            continue
        with connection.cursor() as cursor:
            columns = [column.name for column in connection.introspection.get_table_description(cursor, table)]
        sealed = ", ".join(connection.ops.quote_name(name) for name in columns if name not in model.unsealed_columns)
        events = {"update": f"UPDATE OF {sealed}", "delete": "DELETE"}
        if connection.vendor == "postgresql":
            events["truncate"] = "TRUNCATE"
        found += [(f"{table}_no_{name}", table, event) for name, event in events.items()]
    return found


def seal(database: str = "default") -> None:
    connection = connections[database]
    with transaction.atomic(database), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_REFUSE)
            cursor.execute("SELECT tgname FROM pg_trigger")
            action = "FOR EACH STATEMENT EXECUTE FUNCTION thermweb_sealed()"
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
            action = "BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        laid = {name for (name,) in cursor.fetchall()}
        for name, table, event in _triggers(database):
            if name not in laid:
                cursor.execute(f"CREATE TRIGGER {name} BEFORE {event} ON {table} {action.format(table=table)}")


def unseal(database: str = "default") -> None:
    connection = connections[database]
    with connection.cursor() as cursor:
        for name, table, _ in _triggers(database):
            on_table = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")


def before_migrating(using: str, plan: Any = None, **details: Any) -> None:
    if plan:
        unseal(using)


def after_migrating(using: str, **details: Any) -> None:
    seal(using)
