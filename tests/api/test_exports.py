import csv
import io
import zipfile
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from python_calamine import CalamineWorkbook

from tests.cast import BOX_K, signed_in
from thermweb.api.exports.registers import REGISTERS
from thermweb.stations.models import Calibration, Client, Instrument
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.services import client_named

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx", "  =1", "\n=1", "＝1"]
ODDITIES = ["{=1}", "007", "1e5", 'Größe, "Ω"', "http://example.org", "_x0041_", "<r></r></is><f>1</f><is><r></r>"]


def download(person, register, extension, **query):
    response = signed_in(person).get(reverse("export", args=[register, extension]), query)
    assert response["Content-Disposition"].startswith(f'attachment; filename="{register}-')
    return response.getvalue()


def records(person, register, extension, **query):
    content = download(person, register, extension, **query)
    if extension == "csv":
        assert content.startswith(b"\xef\xbb\xbf")
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    headings, *rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    return [dict(zip(headings, row, strict=True)) for row in rows]


def fill(cast, name, **vehicle):
    """One row in each register."""
    owner = client_named(name=name, actor=cast.operator)
    cast.report(cast.draft(cast.vehicle(registration=name, owner=owner, **vehicle), tested_on=date(2025, 3, 4)))
    probe = save_record(record=Instrument(station=cast.station, name=name), actor=None)
    for year, correction in ((2025, -0.05), (2024, 0.2)):
        days = {"calibrated_on": date(year, 1, 1), "valid_until": date(year + 1, 1, 1)}
        calibration = Calibration(station=cast.station, instrument=probe, correction=correction, **days)
        save_record(record=calibration, actor=None)


def test_each_register_has_the_stations_rows_as_searched(cast, outsiders):
    fill(cast, "Alpha")
    fill(cast, "Beta")
    fill(outsiders, "Alpha theirs")
    for register in REGISTERS.keys() - {"yearly-return"}:
        when = {"period": "all"} if register == "due" else {}
        for extension in ("csv", "xlsx"):
            assert len(records(cast.reader, register, extension, **when)) == 2, register
            (found,) = records(cast.reader, register, extension, q="alpha", **when)
            assert "Alpha" in found.values(), register
    for register, query in (("tests", {"status": "draft"}), ("instruments", {"kind": "meter"})):
        assert records(cast.reader, register, "xlsx", **query) == []


def test_numbers_are_numbers_and_dates_are_dates(cast):
    fill(cast, "Alpha", built_on=date(1890, 1, 2))
    (test,), (probe,) = (records(cast.reader, register, "xlsx") for register in ("tests", "instruments"))
    assert test["K (W/m²K)"] == pytest.approx(BOX_K) and test["The test ended on"] == date(2025, 3, 4)
    assert (test["Status"], probe["Correction"]) == ("Approved", -0.05)
    assert records(cast.reader, "instruments", "csv")[0]["Correction"] == "-0.05"
    assert records(cast.reader, "vehicles", "xlsx")[0]["Date built"] == "1890-01-02"


def test_text_never_becomes_a_formula(cast):
    texts = [*FORMULAS, *ODDITIES, "a;=1"]
    Client.objects.bulk_create(Client(station=cast.station, name=f"{n:02}", address=t) for n, t in enumerate(texts))
    assert [row["Address"] for row in records(cast.reader, "clients", "xlsx")] == texts
    sheet = zipfile.ZipFile(io.BytesIO(download(cast.reader, "clients", "xlsx"))).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet and b"<hyperlink" not in sheet
    cells = [row["Address"] for row in records(cast.reader, "clients", "csv")]
    assert [(cell[0], cell.replace("'", "")) for cell in cells[: len(FORMULAS)]] == [("'", text) for text in FORMULAS]
    assert cells[len(FORMULAS) :] == [*ODDITIES, "a;'=1"]


def test_queries_do_not_grow_with_the_rows(cast):
    client, counts = signed_in(cast.reader), []
    for name in ("Alpha", "Beta"):
        fill(cast, name)
        with CaptureQueriesContext(connection) as queries:
            for register in REGISTERS:
                client.get(reverse("export", args=[register, "csv"])).getvalue()
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_each_list_links_to_its_export_with_its_search(cast):
    client = signed_in(cast.reader)
    for register in REGISTERS:
        assert f'href="/export/{register}.xlsx?q=a+b"' in client.get(f"/{register}/?q=a+b&page=2").text
    assert client.get("/export/people.csv").status_code == client.get("/export/tests.pdf").status_code == 404
