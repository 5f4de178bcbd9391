import json
from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pypdf import PdfReader

from calculations.appliances.simulation import capacity_csv
from calculations.solve import solve_case
from reports.documents.issuing import approve, withdraw
from reports.models import Document
from tests import appliance_runs
from tests.cast import PASSWORD, pdf_text, signed_in
from tests.forms import errors, send, words
from tests.vehicles import units
from thermweb.common.errors import RefusalError
from thermweb.operations.integrity import breaks
from thermweb.runs.models import Run
from thermweb.runs.review import workflow
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.unit_models.signals import rating_changed

# With U = 30 W/K at 30 °C outside, the leakage is 1500, 1200 and 900 W, and so Wo is 5000, 7000 and 9000 W.
TYPED = {
    "inside_temperature": ["-20", "-10", "0"],
    "outside_temperature": ["30"] * 3,
    "power": ["3500", "5800", "8100"],
    "hours": ["4"] * 3,
    "inside_variation": ["0.3"] * 3,
    "power_variation": ["0.5"] * 3,
}


@pytest.fixture
def model(cast):
    return units.model(cast)


@pytest.fixture
def heard():
    ratings = []

    def listen(unit_model, **_):
        ratings.append(unit_model.rating and unit_model.rating.capacities[-1]["capacity"])

    rating_changed.connect(listen)
    yield ratings
    rating_changed.disconnect(listen)


def started(cast, model, box="Box 1"):
    response = send(signed_in(cast.operator), reverse("start-capacity-test", args=[model.pk]), box=box)
    return Run.objects.get(pk=response.url.split("/")[2])


def enter(cast, run, changes=None, **fields):
    response = send(signed_in(cast.operator), reverse("run-test", args=[run.pk]), changes, **fields)
    run.refresh_from_db()
    return response


def type_in(cast, run, **columns):
    rows = {f"levels-{name}": values for name, values in (TYPED | columns).items()}
    return enter(cast, run, rows, heat_leakage="30", tested_on=str(date.today()), serial_number="<b>S-1")


def typed(cast, model, **columns):
    run = started(cast, model)
    assert type_in(cast, run, **columns).status_code == 302
    return run


def logged(cast, model, content=None):
    run = started(cast, model)
    response = enter(cast, run, heat_leakage="30", logs=SimpleUploadedFile("log.csv", content or capacity_csv()))
    assert send(signed_in(cast.operator), response.url).status_code == 302
    run.refresh_from_db()
    return run


def periods(*pairs):
    start, end = ([f"2026-03-{time}" for time in times] for times in zip(*pairs, strict=True))
    return {"periods-start": start, "periods-end": end}


def without(content, *hours):
    return b"".join(line for line in content.splitlines(True) if not any(hour in line for hour in hours))


def test_an_approved_test_rates_its_model_until_its_report_is_withdrawn(cast, model, heard):
    run, operator, reviewer = typed(cast, model), signed_in(cast.operator), signed_in(cast.reviewer)
    page = run.get_absolute_url()
    shown = words(operator.get(page))
    assert "At −20 °C 5000 W" in shown and "every condition is met" in shown
    assert "no mark" not in shown and "leave blank" not in shown and "does not meet" not in shown
    send(operator, page, action=page + "submit/")
    assert model.rating is None
    assert "U-1" in words(reviewer.get(reverse("admin:review", args=[run.pk])))
    send(reviewer, page, action=reverse("approve", args=[run.pk]), password=PASSWORD)

    document, rating = Document.objects.get(), model.rating
    assert (rating.number, rating.tested_by, rating.file_id) == (str(document), "Test station", document.file_id)
    assert rating.capacities == units.levels(9000, 7000, 5000)
    assert document.mark == "" and appliance_runs.findings(sheet_of(document.run)) == []
    for each in (run, rating, model, document):
        assert operator.get(each.get_absolute_url()).status_code == 200
    refused = send(reviewer, rating.get_absolute_url() + "withdraw/", password=PASSWORD, reason="Wrong")
    assert "among the documents" in errors(refused)["__all__"]

    withdraw(document=document, actor=cast.reviewer, reason="Faulty meter")
    assert model.rating is None and model.reports.get().status_reason == "Faulty meter"
    assert heard == [5000, None] and list(breaks(cast.station)) == []


@pytest.mark.parametrize(
    ("change", "then"), [({"power": ["3400", "5800", "8100"]}, 4900), ({"hours": ["3"] * 3}, None)]
)
def test_a_revision_replaces_the_rating_in_one_step(cast, model, heard, change, then):
    copy = workflow.amend(run=cast.report(typed(cast, model)).run, actor=cast.operator, reason="Misread")
    type_in(cast, copy, **change)
    assert "Changes from report" in words(signed_in(cast.operator).get(copy.get_absolute_url()))
    cast.report(copy)
    assert heard == [5000, then] and model.reports.filter(status="withdrawn").count() == 1


@pytest.mark.parametrize(
    ("columns", "declared", "rated"),
    [
        ({"hours": [""] * 3}, True, True),
        ({"hours": [""] * 3}, False, False),
        ({"hours": ["4", "3.9", ""]}, True, False),
        ({"outside_temperature": ["30", "25", "30"]}, True, False),
        ({"inside_temperature": ["-18", "-10", "0"]}, True, False),
        ({"inside_temperature": ["-20", "-19.5", "0"]}, True, False),
    ],
)
def test_only_a_conclusive_test_rates_the_model(cast, model, columns, declared, rated):
    run = cast.submitted(typed(cast, model, **columns), declared)
    assert sheet_of(run).result_data() == solve_case(sheet_of(run).case)
    approve(run=run, actor=cast.reviewer)
    assert bool(model.rating) == rated
    assert ("not conclusive" in words(signed_in(cast.reader).get(run.get_absolute_url()))) != rated


@pytest.mark.parametrize(
    ("columns", "text"),
    [
        ({"power": ["3.5", "5.8", "8.1"]}, "Row 1, Wj: Give watts"),
        ({"inside_temperature": ["20", "10", "0"]}, "minus sign"),
        ({"outside_temperature": ["30", "30", "0"]}, "Row 3 needs a heater's power, and an inside colder"),
    ],
)
def test_a_slip_is_refused_at_its_row(cast, model, columns, text):
    assert text in errors(type_in(cast, started(cast, model), **columns))["levels"]


def test_the_boxs_page_lists_its_tests(cast, model):
    report = cast.report(typed(cast, model))
    assert "Refrigerating capacity" in words(signed_in(cast.operator).get(report.vehicle.get_absolute_url()))


def test_a_capacity_that_rises_with_the_cold_is_remarked(cast, model):
    run = typed(cast, model, power=["8100", "5800", "3500"])
    assert "greater at a colder level" in words(signed_in(cast.reader).get(run.get_absolute_url()))


def test_a_model_that_was_renamed_meanwhile_is_not_rated(cast, model):
    run = cast.submitted(typed(cast, model))
    send(signed_in(cast.operator), reverse("edit-unit-model", args=[model.pk]), model="U-2")
    with pytest.raises(RefusalError, match="as a test of Test unit U-1"):
        approve(run=run, actor=cast.reviewer)
    assert not Document.objects.exists() and model.rating is None
    assert workflow.return_run(run=run, actor=cast.reviewer, comment="Which model?").is_draft


def test_a_box_is_named_once_and_brings_its_leakage(cast, model):
    first = typed(cast, model)
    assert started(cast, model, "box 1") == first
    cast.report(first)
    second = started(cast, units.model(cast, model="U-2"))
    assert (second.inputs["heat_leakage"], Vehicle.objects.count()) == (30, 1)
    assert "Levels is missing" in words(signed_in(cast.operator).get(second.get_absolute_url()))
    body = cast.vehicle()
    on_body = started(cast, model, "BOX-1")
    assert (on_body.vehicle, on_body.inputs["calorimeter"]) == (body, "vehicle")


@pytest.mark.parametrize("seed", range(3))
def test_the_levels_of_a_log_are_found(cast, model, seed):
    sheet = sheet_of(logged(cast, model, capacity_csv(seed=seed)))
    assert sheet.result.conclusive
    assert sheet.result.capacities == pytest.approx({0: 9000, -10: 7000, -20: 5000}, rel=0.002)


def test_a_level_too_many_that_fails_is_left_out(cast, model):
    content = capacity_csv(capacities=((-28, 3400), (-20, 5000), (-10, 7000), (0, 9000)))
    sheet = sheet_of(logged(cast, model, content))
    assert sheet.result.conclusive and len(sheet.periods) == 3


def test_the_operator_may_name_the_times(cast, model):
    run = logged(cast, model)
    held = [("16 10:00", "16 15:00"), ("16 17:00", "16 22:00"), ("17 00:00", "17 05:00")]
    enter(cast, run, periods(*held))
    assert [level.hours for level in sheet_of(run).result.levels] == [5, 5, 5] and sheet_of(run).result.conclusive
    enter(cast, run, periods(("16 09:00", "16 15:00"), *held[1:]))
    assert not sheet_of(run).valid
    for wrong, text in (
        (("16 15:00", "16 10:00"), "from 2026-03-16 08:00 to 2026-03-17 05:00"),
        (("18 10:00", "18 15:00"), "Row 1 needs two times"),
        (("noon", "16 15:00"), "Row 1 needs two times"),
        (("16 10:00", "16 18:00"), "Row 2 overlaps"),
        (("16 10:00", "16 10:01"), "Row 1 has fewer than three readings"),
    ):
        assert text in errors(enter(cast, run, periods(wrong, *held[1:])))["periods"]


def test_hours_without_readings_are_no_level(cast, model):
    run = logged(cast, model, without(capacity_csv(), b"16 12:", b"16 13:"))
    assert not sheet_of(run).valid
    assert "125 min without a reading" in errors(enter(cast, run, periods(("16 10:00", "16 15:00"))))["periods"]


def test_a_log_with_no_level_says_so_and_keeps_the_form_usable(cast, model):
    run = logged(cast, model, b"".join(capacity_csv().splitlines(True)[:40]))
    assert "no 4 h in which" in words(signed_in(cast.operator).get(run.get_absolute_url()))
    assert enter(cast, run, drive="Diesel").status_code == 302


@pytest.mark.real_pdf
def test_the_report_describes_the_unit_and_can_be_calculated_again(cast, model):
    run = logged(cast, model)
    enter(cast, run, serial_number="<b>S-1")
    content = content_of(cast.report(run))
    text, attached = (
        pdf_text(content),
        {name: each[0] for name, each in PdfReader(BytesIO(content)).attachments.items()},
    )
    assert "Model 10" in text and "<b>S-1" in text and "Calorimeter box Box 1" in text
    assert f"At −20 °C {model.rating.capacities[-1]['capacity']:.0f} W" in text
    assert not [word for word in ("Registration", "Payload", "Owner", "No mark") if word in text]
    assert solve_case(json.loads(attached["case.json"]), attached.get) == json.loads(attached["result.json"])
