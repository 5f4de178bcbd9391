from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from ...backups.progress import Progress
from ...backups.restoring import restore


class Command(BaseCommand):
    help = "Load a backup, whole or not at all, into a database that holds no data."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--identity", type=Path, metavar="FILE", help="the secret key of an encrypted backup")

    def handle(self, file: Path, **options: Any) -> None:
        progress = Progress(partial(self.stderr.write, style_func=str) if options["verbosity"] else None)
        manifest = restore(file, progress, options["identity"])
        count = sum(table.rows for table in manifest.tables.values())
        self.stdout.write(f"Restored {count} rows, as Thermweb {manifest.software} held them at {manifest.made_at}")
