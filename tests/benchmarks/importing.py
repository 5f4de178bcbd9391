"""Importing a simulated register of 10,000 rows, against a plain script that loads the same file through Django.

The import reads and checks every row, matches vehicles and clients, and writes an audit entry for each record. The
peer reads the file with `csv`, and calls `create` for each record in one transaction, with no checks and no trail.
They take turns on SQLite, each time for a new station. A second run and the confirmation in bulk are timed once.
"""

import csv
import gc
import io
import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROWS, ROUNDS = 10_000, 3


def seconds(action, *arguments):
    """On the clock and on the processor."""
    gc.collect()
    start = time.perf_counter(), time.process_time()
    action(*arguments)
    return time.perf_counter() - start[0], time.process_time() - start[1]


def plain_script(cast, content):
    from django.db import transaction

    from reports.models import Outside
    from thermweb.stations.models import Client
    from thermweb.stations.records.files import store_file
    from thermweb.vehicles.models import Vehicle

    station, clients, vehicles = cast.station, {}, {}
    with transaction.atomic():
        file = store_file(station_id=station.pk, content=content)
        for row in csv.DictReader(io.StringIO(content.decode()), delimiter=";"):
            if (name := row["Client"]) not in clients:
                clients[name] = Client.objects.create(station=station, name=name)
            if (vin := row["VIN"]) not in vehicles:
                numbers = {"registration": row["Registration"], "serial_number": vin}
                vehicles[vin] = Vehicle.objects.create(station=station, owner=clients[name], **numbers)
            Outside.objects.create(
                station=station,
                vehicle=vehicles[vin],
                file=file,
                number=row["Report no."],
                tested_on=row["Test date"],
                mark=row["Class"],
                k=float(row["K"].replace(",", ".")),
                mean_area=(float(row["Si"]) * float(row["Se"])) ** 0.5,
            )


def main():
    import django

    django.setup()
    from reports.models import Document, RegisterImport
    from tests.batches.registers import confirmed, imported, many
    from tests.cast import Cast
    from thermweb.operations.database import migrate

    migrate()
    content, ours, peer = many(ROWS), [], []
    for turn in range(ROUNDS):
        peer.append(seconds(plain_script, Cast("Peer", f"peer-{turn}-"), content))
        ours.append(seconds(imported, cast := Cast("Ours", f"ours-{turn}-"), content))
    source = RegisterImport.objects.first()
    again, confirming = seconds(imported, cast, content), seconds(confirmed, cast, source)
    assert source.new_reports == Document.objects.count() == ROWS
    for column, name in enumerate(("clock", "processor")):
        one, other = (median(row[column] for row in each) for each in (ours, peer))
        print(f"{name}, median of {ROUNDS}: import {one:.1f} s, plain script {other:.1f} s, ratio {one / other:.2f}")
        print(f"{name}: a second run {again[column]:.1f} s, confirming {confirming[column]:.1f} s")


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(THERMWEB_DATA=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="thermweb.settings")
        main()
