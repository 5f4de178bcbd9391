"""Loading a backup: migrate to the state at which it was made, load it in one transaction, and migrate on."""

import re
from contextlib import ExitStack, suppress
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection
from django.db.models import Model

from calculations.errors import InputError

from ..database import migrate, migration_lock, one_line
from . import rows, schema
from .archive import Manifest, damaged, lines_of, newer, opened, table_member
from .encryption import in_the_clear
from .indexes import bulk_load
from .progress import Progress

# The first start of a server leaves a link here, which is no reason to refuse.
SETUP_LINKS = "stations.setuplink"
_CATALOGUE = re.compile(r"locale/\w[\w@.-]*/LC_MESSAGES/django\.[pm]o")


def restore(path: Path, progress: Progress | None = None, identity: Path | None = None) -> Manifest:
    progress = progress or Progress()
    with (
        in_the_clear(path, identity) as source,
        opened(path, source, progress) as (archive, manifest),
        migration_lock(),
    ):
        if not schema.is_known(manifest.migrations):
            raise newer(path, manifest.software)
        models = schema.models_at(manifest.migrations)
        _require_same_columns(path, manifest, models)
        _require_empty(schema.models_at(schema.applied_state()))
        catalogues = _catalogues(path, archive, manifest)
        progress.begin("Making the tables")
        schema.go_to(manifest.migrations)
        try:
            with ExitStack() as undo:
                with bulk_load([model._meta.db_table for model in models.values()], progress):
                    _require_empty(models)
                    _load(path, archive, manifest, models, progress)
                    _write(catalogues, undo)
                undo.pop_all()
            _analyse()
            progress.begin("Bringing the tables up to this release")
        except (DatabaseError, OSError) as error:
            raise InputError(f"nothing was restored: {one_line(error)}") from None
        finally:
            migrate()
    return manifest


def _analyse() -> None:
    """Until then, PostgreSQL's planner knows nothing of the rows, neither for the migrations nor for the pages."""
    if connection.vendor == "postgresql":
        with suppress(DatabaseError), connection.cursor() as cursor:  # the rows are in, and autovacuum will catch up
            tables = map(connection.ops.quote_name, connection.introspection.table_names())
            cursor.execute(f"ANALYZE {', '.join(tables)}")


def _require_same_columns(path: Path, manifest: Manifest, models: dict[str, type[Model]]) -> None:
    theirs = {(label, name) for label, table in manifest.tables.items() for name in table.columns}
    ours = {(label, name) for label, model in models.items() for name in rows.fields_of(model)}
    if odd := sorted(theirs ^ ours):
        raise InputError(f"{path} was made by a Thermweb with other tables than this one's: see {'.'.join(odd[0])}")
    if not ours:
        raise damaged(path, "it holds no table")


def _require_empty(models: dict[str, type[Model]]) -> None:
    if any(model._base_manager.exists() for label, model in models.items() if label != SETUP_LINKS):
        raise InputError("this database holds data. Restore into a new data folder or an empty database")


def _catalogues(path: Path, archive: ZipFile, manifest: Manifest) -> dict[Path, bytes]:
    """Those that the data folder lacks. One that it has in another wording is not overwritten."""
    missing = {}
    for name in sorted(manifest.sha256.keys() - map(table_member, manifest.tables)):
        if not _CATALOGUE.fullmatch(name):
            raise damaged(path, f"{name} has no place in a backup")
        target, content = settings.DATA_FOLDER / name, archive.read(name)
        if not target.is_file():
            missing[target] = content
        elif target.read_bytes() != content:
            raise InputError(f"{target} differs from the backup's translation. Move it away first")
    return missing


def _load(path: Path, archive: ZipFile, manifest: Manifest, models: dict[str, type[Model]], progress: Progress) -> None:
    """Foreign keys are checked afterwards, so the order of tables is free, circles included."""
    progress.begin("Loading the rows", sum(archive.getinfo(table_member(label)).file_size for label in manifest.tables))
    for label, table in manifest.tables.items():
        if label == SETUP_LINKS:
            models[label]._base_manager.all().delete()
        try:
            count = rows.load(models[label], table.columns, lines_of(archive, table_member(label), progress))
        except (DatabaseError, ValidationError, TypeError, ValueError) as error:
            raise InputError(f"nothing was restored: {label} does not load ({one_line(error)})") from None
        if count != table.rows:
            raise damaged(path, f"{label} has {count} rows instead of {table.rows}")
        rows.continue_ids(models[label], table.last_id)


def _write(catalogues: dict[Path, bytes], undo: ExitStack) -> None:
    for target, content in catalogues.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        undo.callback(target.unlink, missing_ok=True)
        target.write_bytes(content)
