"""The documents as WeasyPrint lays them out."""

import json
import os
import re
from datetime import date
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader
from weasyprint.formatting_structure import boxes

from calculations.simulation import as_csv, simulate
from reports.certification import certificates, inspections
from reports.documents.drafts import save_draft
from reports.models import Inspection
from tests.cast import pdf_text, picture, signed_in
from tests.forms import send
from thermweb.cli.main import main
from thermweb.common.pdf import render
from thermweb.runs import drafts
from thermweb.runs.models import Run
from thermweb.stations.models import Client, Station
from thermweb.stations.records.files import content_of, store_file
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.models import Vehicle

pytestmark = pytest.mark.real_pdf

MARKUP = '<b>&amp;</b> <img src="x"> {{ 7|add:7 }} %(k)s'


@pytest.fixture(autouse=True)
def nothing_leaves_its_page(monkeypatch, request):
    """Every line of every document in these tests lies within its page's margins and its own cell.

    THERMWEB_TEST_PDFS names a folder that gets the PDFs, for looking at.
    """
    write, count = render.write, iter(range(99))

    def overflowing(box, right, bottom):
        if isinstance(box, boxes.TableCellBox):
            right = min(right, box.position_x + box.margin_width())
        if isinstance(box, boxes.TextBox) and (box.position_x + box.width > right + 1 or box.position_y > bottom):
            yield from box.text.split()
        for child in getattr(box, "children", ()) if not box.is_absolutely_positioned() else ():
            yield from overflowing(child, right, bottom)

    def checked(document, embedded=()):
        content = write(document, embedded)
        if folder := os.environ.get("THERMWEB_TEST_PDFS"):
            (Path(folder) / f"{request.node.name}-{next(count)}.pdf").write_bytes(content)
        for page in (each._page_box for each in document.pages):
            assert not list(overflowing(page, page.content_box_x() + page.width, page.content_box_y() + page.height))
        return content

    monkeypatch.setattr(render, "write", checked)


def longest(model, filler):
    """Every text field of a model at its longest; identifiers with nowhere to break."""
    fields = [f for f in model._meta.fields if f.editable and f.max_length and not f.choices and f.max_length > 15]
    fields = [f for f in fields if f.name not in ("public_address", "time_stamp_server", "time_stamp_root")]
    return {f.name: ("Ш" * 60 if f.max_length <= 60 else filler * 99)[: min(f.max_length, 400)] for f in fields}


def test_the_attachments_give_the_same_k(cast, tmp_path, capsys):
    report = cast.report(cast.logged(cable_loss=20.0))
    for document in (report, cast.certificate(report)):
        reader = PdfReader(BytesIO(content_of(document)))
        assert re.search(rb'pdfaid:part(="|>)3', reader.root_object["/Metadata"].get_data())
        folder = tmp_path / document.kind
        folder.mkdir()
        for name, (content,) in reader.attachments.items():
            (folder / name).write_bytes(content)
        assert main(["calculate", str(folder / "case.json"), "--json"]) == 0
        again = json.loads(capsys.readouterr().out)
        assert (again["log"].pop("forecast"), again["log"].pop("forecast_withheld")) == (None, None)
        assert again == json.loads((folder / "result.json").read_text())
        assert again["k"] == report.run.k


def test_a_preview_is_marked_and_users_text_stays_text(cast):
    run = cast.draft(cast.vehicle(make=MARKUP), method="C", conductivity=0.03, conductivity_justification=MARKUP)
    preview = signed_in(cast.reader).get(f"/tests/{run.pk}/preview.pdf").content
    assert all("DRAFT" in page.extract_text() for page in PdfReader(BytesIO(preview)).pages)
    report = cast.report(run)
    pages = [page.extract_text() for page in PdfReader(BytesIO(content_of(report))).pages]
    for number, text in enumerate(pages, start=1):
        assert all(part in text for part in ("Test station", str(report), f"Page {number} of {len(pages)}"))
        assert "DRAFT" not in text
    assert pdf_text(content_of(report)).count(MARKUP) == 2


def test_a_six_compartment_tank_in_russian_with_the_longest_names(cast):
    words = "Государственное испытательное объединение "
    Station.objects.update(**longest(Station, words) | {"time_zone": "UTC"})
    Station.objects.update(logo=store_file(station_id=cast.station.pk, content=picture((600, 150))))
    cast.station.refresh_from_db()
    body = {
        "shape": "tank",
        "outside": {"length": 11.0, "major_axis": 2.4, "minor_axis": 1.8, "dish_depth": 0.3},
        "compartments": [{"length": 1.75}] * 6,
        "adjustments": [{"name": (words * 9)[:200], "surface": "both", "area": 0.8}],
    }
    owner = save_record(record=Client(station=cast.station, **longest(Client, words)), actor=None)
    vehicle = cast.vehicle(body=body, owner=owner, **longest(Vehicle, words))
    cast.appliance(vehicle, make=(words * 2)[:80], report_station=(words * 3)[:120], report_date=date(2026, 1, 5))
    readings = simulate(conductance=27.0)
    inside = np.vstack([readings.inside, readings.inside[::-1], readings.inside[:1] + 0.01])
    columns = {f"Внутри, очень длинное название датчика {n}": row for n, row in enumerate(inside)}
    columns |= {f"Снаружи {n}": row for n, row in enumerate(readings.outside)} | {"Мощность (W)": readings.power}
    run = cast.logged(vehicle, as_csv(readings.seconds, columns), language="ru", remarks=words * 30)
    for number, each in enumerate(each for each in run.mapping.values() if each["role"] == "inside"):
        each |= {"compartment": number % 6 + 1} | ({"excluded": words * 4} if number == 24 else {})
    run = drafts.update_run(run=run, actor=cast.operator, mapping=run.mapping)
    for colour, size in (("tan", (1600, 1200)), ("teal", (600, 1600))):
        drafts.attach_picture(
            run=run, actor=cast.operator, name="a.jpg", content=picture(size, "JPEG", colour), caption=words * 4
        )

    report = cast.report(Run.objects.get())
    text = pdf_text(content_of(report))
    assert all(part in text for part in ("образец 1 B", "образец 2 B", "Отсек 6", "исключён", "Фотографии"))
    assert re.search(r"K = 0,\d{3} Вт/м²К", text)
    assert not re.findall(r".{30}\b(?:the|and|of|with|is|met)\b.{30}", text)

    certificate = cast.certificate(report, mark="FRC", language="ru", second_language="fr", other=(words * 9)[:300])
    copy = certificates.issue_duplicate(document=certificate, actor=cast.issuer)
    assert [len(PdfReader(BytesIO(content_of(each))).pages) for each in (certificate, copy)] == [1, 1]
    assert "ЗАВЕРЕННЫЙ ДУБЛИКАТ / DUPLICATA CERTIFIÉ" in pdf_text(content_of(copy))
    assert "ДУБЛИКАТ" not in pdf_text(content_of(certificate))
    assert signed_in(cast.reader).get(f"/documents/{certificate.pk}/markings.pdf").status_code == 200


def test_an_inspection_report_and_a_cooling_test_in_french(cast):
    cooling = {"mode": "cooling", "inside_temperature": 7.5, "outside_temperature": 32.5, "fluid_temperature": 1.5}
    report = cast.report(cast.draft(language="fr", dew_point=18.0, fan_power=100.0, **cooling))
    assert all(part in pdf_text(content_of(report)) for part in ("Refroidissement intérieur", "18,0 °C", "K = 0,325"))
    found = {"inspected_on": date.today(), "mark": "IN", "years": 2, **dict.fromkeys(Inspection.STATES, "Bon état")}
    draft = Inspection(station=cast.station, vehicle=report.vehicle, report=report, language="fr", **found)
    text = pdf_text(
        content_of(inspections.issue(draft=save_draft(draft=draft, actor=cast.operator), actor=cast.reviewer))
    )
    assert all(
        part in text for part in ("Modèle 3", str(report), "Joints Bon état", "0,325", f"-{date.today().year + 2}")
    )


def test_a_draft_for_the_authority_is_marked_and_has_the_data(cast):
    draft = cast.certificate_draft()
    send(signed_in(cast.administrator), "/station/", issues_certificates=None)
    content = signed_in(cast.operator).get(f"/certificates/{draft.pk}/preview.pdf").content
    assert "Draft for the competent authority / Projet pour" in pdf_text(content)
    assert "case.json" in PdfReader(BytesIO(content)).attachments


@pytest.mark.parametrize(("payload", "scale"), [(1501.0, 1.0), (1500.0, 0.5)])
def test_the_plate_and_the_side_marks_are_to_scale(cast, payload, scale):
    report = cast.report(cast.draft(cast.vehicle(tare=2000.0, payload=payload)))
    cast.appliance(report.vehicle, dependent=True)
    url = f"/documents/{cast.certificate(report, mark='FRCX').pk}/markings.pdf"

    def heights(page):
        """Of capitals, in mm. The font's are 698 of 1000 units high."""
        found = {}

        def note(text, matrix, text_matrix, font, size):
            for word in text.split():
                found.setdefault(word, 0.698 * size * abs(matrix[0] * text_matrix[0]) * 25.4 / 72)

        page.extract_text(visitor_text=note)
        return found

    plate, side = map(heights, PdfReader(BytesIO(signed_in(cast.reader).get(url).content)).pages)
    until = f"{report.valid_until:%m-%Y}"
    assert (plate["ATP"], plate["FRCX"], plate[until]) == pytest.approx((20, 20, 5), abs=0.05)
    assert (side["FRCX"], side[until]) == pytest.approx((100 * scale, 50 * scale), abs=0.05)
