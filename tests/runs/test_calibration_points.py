"""Simulated certificates with several points, from the register to the report of each kind of test."""

from datetime import date

import pytest
from pytest import approx

from calculations.solve import solve_case
from reports.signatures.recomputing import attachments
from tests.cast import pdf_text, signed_in
from tests.forms import words
from tests.multi_runs import layout
from tests.runs.test_appliances import pulled_down
from tests.runs.test_logs import LOG
from thermweb.runs.models import Run
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.instruments.pasted.reading import understand
from thermweb.stations.instruments.services import record_calibrations
from thermweb.stations.records.files import content_of

SENSORS = "Sensor;Reading;Correction;U\n" + "".join(
    f"{names};-30;-0.3;0.02\n{names};30;0.3;0.14\n" for names in ("Ti1..Ti12", "Te1..Te12")
)
TAPE = "Name;Reading (m);Correction (mm);U (mm)\nTape;0;0;1\nTape;5;10;2"


def calibrate(cast, kind, text):
    days = {"calibrated_on": date(2020, 1, 1), "valid_until": date(2099, 1, 1)}
    entries = understand(text, kind).entries
    saved = record_calibrations(actor=cast.operator, kind=kind, entries=entries, certificate="C-1", **days)
    return saved[0].instrument


def sheet(run):
    return sheet_of(Run.objects.get(pk=run.pk))


def budget(run):
    return {row.quantity: row.standard for row in sheet(run).result.uncertainty.contributions if row.calibration}


@pytest.mark.real_pdf
def test_a_report_shows_the_points_and_its_case_gives_its_k(cast):
    plain = sheet(cast.logged()).result.balance
    calibrate(cast, "sensor", SENSORS)
    vehicle = cast.vehicle(registration="BOX-2", gauge=calibrate(cast, "gauge", TAPE))
    run = cast.logged(vehicle, LOG.replace(b"Power", b"Heater"))
    found = sheet(run).result
    assert found.balance.outside_temperature == approx(plain.outside_temperature * 1.01)
    assert found.balance.inside_temperature == approx(plain.inside_temperature + 0.3)
    assert budget(run)["outside_temperature"] == approx(0.04 + 0.001 * plain.outside_temperature, rel=1e-3)

    report = cast.report(run)
    text = pdf_text(content_of(report))
    assert "Ti12 −30: −0.3 ± 0.02 30: +0.3 ± 0.14" in text
    assert "Tape 0: 0 ± 1 5: +10 ± 2" in text
    assert "K outside the calibrated range" in text
    calibrate(cast, "sensor", "Name;Correction;U\nTi1..Ti12;2;0.1")
    assert solve_case(sheet(run).case, lambda name: LOG.replace(b"Power", b"Heater"))["k"] == found.k
    assert any(b"gauge_calibration" in each for each in attachments(content_of(report)).values())


def test_a_typed_figure_is_not_corrected_and_takes_the_uncertainty_at_its_value(cast):
    sensor = calibrate(cast, "sensor", SENSORS)
    meter = calibrate(cast, "meter", "Name;Reading (W);Correction (W);U (W)\nM;500;0;1\nM;1500;0;5")
    run = cast.draft(
        instruments={"power": [meter.pk], "inside_temperature": [sensor.pk], "outside_temperature": [sensor.pk]}
    )
    assert sheet(run).result.balance.outside_temperature == 7.5
    assert (budget(run)["power"], budget(run)["outside_temperature"]) == approx((1.5, 0.04 + 0.001 * 7.5 / 1.01))
    assert [*map(str, sheet(run).flags)] == ["A typed figure lies 2.2 K outside the calibrated range of: Ti1."]


def test_an_appliances_log_is_corrected(cast):
    calibrate(cast, "sensor", SENSORS.replace("Ti1..Ti12", "Inside front").replace("Te1..Te12", "Inside rear"))
    vehicle = cast.vehicle(built_on=date(2018, 5, 1))
    run = pulled_down(cast, vehicle, cast.appliance(vehicle))
    found, log = sheet(run), run.logs[0]
    bare = found.case | {"log": found.case["log"] | {"calibrations": {}}}
    assert found.result.course.minutes < solve_case(bare, lambda name: content_of(log))["minutes"]
    assert "Inside front −30: −0.3 ± 0.02" in words(signed_in(cast.reader).get(run.get_absolute_url()))


def test_a_layout_is_worked_from_corrected_lengths(cast):
    found = sheet(layout(cast, cast.vehicle(gauge=calibrate(cast, "gauge", TAPE))))
    assert found.case["inside"] == approx({"length": 10.01, "width": 2.2044, "height": 2.505})
    assert [flag.values["names"] for flag in found.flags] == ["10 m"]
