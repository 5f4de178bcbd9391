from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from calculations import published
from calculations.errors import InputError

from ...validation import record


class Command(BaseCommand):
    help = "Recompute the published examples and write the validation record. Exits 1 if a figure disagrees."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, nargs="?", default=Path("thermweb-validation.pdf"))

    def handle(self, file: Path, **options: Any) -> None:
        comparisons = published.recompute()
        content = record(comparisons)
        try:
            file.write_bytes(content)
        except OSError as error:
            raise InputError(f"cannot write {file}: {error.strerror}") from None
        agreeing = sum(each.agrees for each in comparisons)
        summary = f"{agreeing} of {len(comparisons)} published figures agree. The record is in {file}"
        if agreeing < len(comparisons):
            raise CommandError(summary)
        self.stdout.write(summary)
