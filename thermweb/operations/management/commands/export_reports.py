from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from calculations.errors import InputError
from reports.models import Document, Duplicate
from thermweb.common.responses import file_name
from thermweb.stations.models import Station
from thermweb.stations.records.files import content_of
from thermweb.stations.search import in_batches

from ...command import DatabaseCommand


class Command(DatabaseCommand):
    help = "Write every issued PDF, as stored, into a folder. With several stations, each name begins with its id."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)

    def handle(self, folder: Path, **options: Any) -> None:
        several, count = Station.objects.count() > 1, 0
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for rows in (
                Document.objects.filter(has_pdf=True).defer("content"),
                Duplicate.objects.select_related("document"),
            ):
                for each in in_batches(rows.order_by("pk")):
                    name = file_name(f"{each.station_id}-{each}" if several else str(each))
                    (folder / f"{name}.pdf").write_bytes(content_of(each))
                    count += 1
        except OSError as error:
            raise InputError(f"cannot export into {folder}: {error.strerror or error}") from None
        self.stdout.write(f"Wrote {count} PDFs into {folder}")
