"""Trigram indexes, with which the database finds a part of a word without reading the whole table.

PostgreSQL may lack the extension and an old SQLite the tokenizer, so they are laid after every `migrate` and are no
part of any migration. Searches give the same rows without them.
"""

import logging
from typing import Any

from django.db import DatabaseError, connections, transaction

from thermweb.stations.search import trigram_table

logger = logging.getLogger(__name__)

# The tables that have a `search` column.
SEARCHED = ("vehicles_vehicle", "reports_document", "stations_auditentry")


def _has_the_column(cursor: Any, table: str) -> bool:
    """It may lack it while an old backup is restored."""
    cursor.execute(f"SELECT * FROM {table} LIMIT 0")
    return "search" in [name for name, *_rest in cursor.description]


def _on_postgresql(cursor: Any, tables: list[str]) -> None:
    cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
    # A database has it once, perhaps in a schema that is not on this installation's search path.
    cursor.execute("SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'pg_trgm'")
    operators = f"{cursor.fetchone()[0]}.gin_trgm_ops"
    for table in (table for table in SEARCHED if table in tables):
        name = f"{table}_search_trigrams"
        cursor.execute("SELECT to_regclass(%s)", [name])  # IF NOT EXISTS would wait for the table's writers
        if cursor.fetchone()[0] is None and _has_the_column(cursor, table):
            cursor.execute(
                f"CREATE INDEX {name} ON {table} USING gin (search {operators}) WITH (gin_pending_list_limit = 256)"
            )


def _on_sqlite(cursor: Any, tables: list[str]) -> None:
    """A full-text table that triggers keep in step. A migration may drop those, and then it is built anew."""
    for table in (table for table in SEARCHED if table in tables):
        name = trigram_table(table)
        add = f"INSERT INTO {name}(rowid, search) VALUES (new.id, new.search);"
        remove = f"INSERT INTO {name}({name}, rowid, search) VALUES ('delete', old.id, old.search);"
        triggers = {"INSERT": add, "DELETE": remove, "UPDATE OF search": remove + add}
        cursor.execute("SELECT count(*) FROM sqlite_master WHERE type = 'trigger' AND name LIKE %s", [f"{name}%"])
        if cursor.fetchone()[0] == len(triggers) and name in tables:
            continue
        if _has_the_column(cursor, table):
            options = f"content='{table}', content_rowid='id', tokenize='trigram case_sensitive 1'"
            cursor.execute(f"CREATE VIRTUAL TABLE IF NOT EXISTS {name} USING fts5(search, {options})")
            cursor.execute(f"INSERT INTO {name}({name}) VALUES ('rebuild')")
            for event, action in triggers.items():
                trigger = f"{name}_{event.split()[0].lower()}"
                cursor.execute(f"CREATE TRIGGER IF NOT EXISTS {trigger} AFTER {event} ON {table} BEGIN {action} END")


def before_migrating(using: str, plan: Any = None, **details: Any) -> None:
    """SQLite cannot alter a column that a trigger names."""
    if plan and (connection := connections[using]).vendor == "sqlite":
        with connection.cursor() as cursor:
            for name in map(trigram_table, SEARCHED):
                for event in ("insert", "delete", "update"):
                    cursor.execute(f"DROP TRIGGER IF EXISTS {name}_{event}")
                cursor.execute(f"DROP TABLE IF EXISTS {name}")


def after_migrating(using: str, plan: Any = None, **details: Any) -> None:
    """Tries each time, and warns only when it has migrated, or every command would repeat the warning."""
    connection = connections[using]
    lay, remedy = _on_sqlite, "SQLite is 3.34 or later"
    if connection.vendor == "postgresql":
        lay, remedy = (
            _on_postgresql,
            "the database's owner runs `CREATE EXTENSION pg_trgm` in a schema that this role may use",
        )
    try:
        with transaction.atomic(using), connection.cursor() as cursor:
            lay(cursor, connection.introspection.table_names())
    except DatabaseError as error:
        level, why = logging.WARNING if plan else logging.INFO, str(error).partition("\n")[0]
        logger.log(level, "Searching a large register will be slow until %s (%s)", remedy, why)
