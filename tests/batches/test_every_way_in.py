"""The same names, plates and dates give the same records, whichever way they come in."""

from datetime import date

import pytest

from tests.api.caller import Caller
from tests.batches.registers import csv, imported
from tests.batches.test_series import Desk
from tests.cast import signed_in
from tests.forms import send
from thermweb.overview.merging import merge_clients
from thermweb.stations.models import Client
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import client_named

YEAR = date.today().year - 1
FIELDS = ("registration", "serial_number", "owner_name", "built_on")
TYPED = [
    (
        "M\N{NON-BREAKING HYPHEN}AB\N{NO-BREAK SPACE} 1234",
        "W\N{CYRILLIC CAPITAL LETTER KA}O12",
        "SOHNE gmbh",
        f"{YEAR}-03-04",
    ),
    ("ПР 12", "'000654", "old  firm", f"31.12.{YEAR}"),
    ("B-2\N{ZERO WIDTH SPACE}", "A2", "Żubr", f"14.03.{YEAR}"),
    ("B-3", "A3", "ZUBR", f"{YEAR}-03-14"),
]
STORED = [
    ("M-AB 1234", "WKO12", "Söhne GmbH", date(YEAR, 3, 4)),
    ("ПР 12", "000654", "Söhne GmbH", date(YEAR, 12, 31)),
    ("B-2", "A2", "Żubr", date(YEAR, 3, 14)),
    ("B-3", "A3", "Żubr", date(YEAR, 3, 14)),
]
TABLE = csv(*map(";".join, TYPED), headings="Plate;VIN;Owner;Date built")


def by_the_form(cast, report):
    for cells in TYPED:
        assert send(signed_in(cast.operator), "/tests/new/", **dict(zip(FIELDS, cells, strict=True))).status_code == 302


def by_the_import(cast, report):
    assert imported(cast, TABLE).refused == []


def by_a_series(cast, report):
    desk = Desk(cast.operator, report)
    shown = desk.check(TABLE.decode())
    assert [row.goes_ahead for row in shown.context["rows"]] == [True] * len(TYPED)
    desk.confirm(shown)


def by_the_api(cast, report):
    """It takes dates in ISO 8601 only."""
    caller = Caller(cast.operator)
    for cells, (*_, day) in zip(TYPED, STORED, strict=True):
        caller.ok("post", "/vehicles", dict(zip(FIELDS, cells, strict=True)) | {"built_on": day.isoformat()})


@pytest.mark.parametrize("way", [by_the_form, by_the_import, by_a_series, by_the_api])
def test_the_same_input_gives_the_same_records(cast, way):
    report = cast.report(cast.draft(cast.vehicle(serial_number="REF-0")))
    survivor, duplicate = (client_named(name=name, actor=cast.operator) for name in ("Söhne GmbH", "Old firm"))
    merge_clients(survivor=survivor, duplicate=duplicate, actor=cast.operator)

    def records():
        rows = Vehicle.objects.exclude(pk=report.vehicle_id).order_by("pk")
        return list(
            rows.values_list("registration", "serial_number", "owner__name", "built_on")
        ), Client.objects.count()

    for each in (way, by_the_import, by_a_series) if way is by_a_series else (way, by_the_import):
        each(cast, report)
        assert records() == (STORED, 3)
