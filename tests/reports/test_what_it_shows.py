"""What a K report shows, in the text of its PDF."""

import re
from io import BytesIO

import pytest
from pypdf import PdfReader

from calculations import published
from calculations.simulation import simulated_csv
from tests.cast import BOX, pdf_text, signed_in
from tests.forms import send, words
from tests.reports.test_documents import nothing_leaves_its_page  # noqa: F401
from thermweb.runs import drafts
from thermweb.runs.kinds.k_test import wording
from thermweb.runs.models import Run
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.models import Station
from thermweb.stations.records.files import content_of


def pages_of(report):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content_of(report))).pages]


@pytest.mark.real_pdf
def test_the_first_page_opens_with_the_result_and_the_people_are_told_apart(cast):
    Station.objects.update(accreditation="No. 17025-<7>")
    cast.station.refresh_from_db()
    run = cast.draft()
    send(signed_in(cast.operator), f"/tests/{run.pk}/test/", tested_by="Ann <b>Field</b>")
    report = cast.report(Run.objects.get())
    pages = pages_of(report)
    opening, text = pages[0].partition("Part 1, Model 1 A")[0], " ".join(pages)
    assert re.search(rf"0\.361 ± 0\.0\d+ W/m²K IR IR {report.valid_until:%m-%Y}", opening)  # 1000 / (25 × 110.8377)
    assert " ".join(pages[:2]).count("Part 2, Model 2 A") == 1
    assert all("Accreditation number: No. 17025-<7>" in page for page in pages)
    assert "Tested by: Ann <b>Field</b> Entered by: The operator" in text
    assert "S = √(Si·Se) = √(105.000 × 117.000) = 110.838 m²" in text
    assert "Method B: d is the mean thickness of the walls, from the outside dimensions less the inside ones" in text
    assert "Step of Method C" not in text and "weighted by time" not in text and "logger files" not in text


@pytest.mark.real_pdf
def test_a_wagon_without_a_mark_says_why_and_shows_its_working(cast):
    wagon = cast.vehicle(body={**published.FIRST_WAGON, "outside": published.FIRST_WAGON_OUTSIDE})
    warm = {"inside_temperature": 35.5, "outside_temperature": 10.5}
    pages = pages_of(cast.report(cast.draft(wagon, all_iterations=True, **warm)))
    opening, text = pages[0].partition("Part 1")[0], " ".join(pages)
    assert "No mark. The test deviates from the conditions of ATP. Not met: mean wall temperature (23.00 °C" in opening
    assert "1. Floor L × W = 20.596 × 2.702 55.650" in text
    assert "Arc of the roof P / 2 = 3.240" in text and "L 20.596 / 21.000" in text
    assert "Step of Method C" in text and "Testing officer: The operator" in text
    assert "half of the outside width less the inside width, 196.0 mm; the sum of their layers, 100.0 mm" in text


@pytest.mark.real_pdf
def test_a_logged_report_has_legends_and_the_sensors_on_the_body(cast):
    run = cast.logged(method="C")
    run.mapping["Ti1 (°C)"]["position"] = "rear-top-left"
    run = drafts.update_run(run=run, actor=cast.operator, mapping=run.mapping)
    mean = sheet_of(run).result.log.sensors[0].mean
    text = pdf_text(content_of(cast.report(run)))
    legend = text.partition("Each outside sensor")[2].partition("Power, W")[0]
    assert all(f"Te{number} (°C)" in legend for number in range(1, 13))
    assert re.search(rf"Front Middle Rear Ti1 \(°C\) ?{mean:.2f}", text) and "Rear, top left" in text
    assert "Outside, °C (mean" not in text
    assert "This is the latest period in which the readings meet the conditions." in text and "or else" not in text
    assert "Step of Method C" in text


def test_a_period_that_fails_is_said_to(cast):
    short = b"".join(simulated_csv(conductance=40.0).splitlines(keepends=True)[:170])
    assert wording.how_chosen(sheet_of(cast.logged(content=short))).startswith("No period of the log shows")


def test_a_declared_thickness_is_called_so_on_the_page(cast):
    body = {"shape": "box", "inside": BOX["inside"] | {"width": 2.45}, "thickness": 0.08, "side_wall_thickness": 0.06}
    run = cast.draft(cast.vehicle(body=body, walls={}), method="B")
    text = words(signed_in(cast.operator).get(run.get_absolute_url()))
    assert "Method B: d is the declared mean thickness of the walls." in text
    assert "Their thickness is taken as the declared thickness." in text
    assert "d = 0.080 m; L = 10.000 + 2 × d = 10.160" in text
