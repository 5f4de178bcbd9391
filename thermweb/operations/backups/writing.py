"""Making a backup while the application runs."""

from collections.abc import Sequence
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from calculations import __version__
from calculations.errors import InputError

from ..database import one_moment
from . import rows, schema
from .archive import BACKUP_FORMAT, Manifest, Table, add_member, creating, table_member
from .progress import Progress

CATALOGUES = "locale/*/LC_MESSAGES/django.[pm]o"


def back_up(path: Path, progress: Progress | None = None, encrypt_to: Sequence[str] = ()) -> Manifest:
    """The database is taken as it is, unmigrated, so a new release can still back up what an old one left."""
    progress = progress or Progress()
    with one_moment():
        state = schema.applied_state()
        if not state:
            raise InputError("this database has never been used. Check THERMWEB_DATA and DATABASE_URL")
        made_at = timezone.now().isoformat(timespec="seconds")
        manifest = Manifest(format=BACKUP_FORMAT, software=__version__, made_at=made_at, migrations=state)
        with creating(path, manifest, encrypt_to) as archive:
            models = schema.models_at(state)
            progress.begin("Writing the rows", sum(model._base_manager.count() for model in models.values()))
            for label, model in models.items():
                count = add_member(archive, manifest, table_member(label), progress.counting(rows.dump(model)))
                manifest.tables[label] = Table(
                    columns=[*rows.fields_of(model)], rows=count, last_id=rows.last_id(model)
                )
            for catalogue in sorted(settings.DATA_FOLDER.glob(CATALOGUES)):
                name = catalogue.relative_to(settings.DATA_FOLDER).as_posix()
                add_member(archive, manifest, name, [catalogue.read_bytes()])
    return manifest
