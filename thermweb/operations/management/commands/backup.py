from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from calculations.errors import InputError

from ...backups.progress import Progress
from ...backups.writing import back_up


class Command(BaseCommand):
    help = "Write every record, file, signing key and translation into one file. The server may keep running."
    requires_system_checks = []  # a bad setting must not cost a night's backup

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--encrypt-to", action="append", default=[], metavar="KEY", help="a public key of age")

    def handle(self, file: Path, **options: Any) -> None:
        if file.suffix.lower() == ".age" and not options["encrypt_to"]:
            raise InputError(f"is needed, or {file} would not be encrypted", "--encrypt-to")
        progress = Progress(partial(self.stderr.write, style_func=str) if options["verbosity"] else None)
        count = sum(table.rows for table in back_up(file, progress, options["encrypt_to"]).tables.values())
        self.stdout.write(f"Wrote {count} rows into {file} ({file.stat().st_size / 1e6:.1f} MB)")
