"""The in-service check and the efficiency test, from their forms to their signed reports. Every log is simulated."""

import json
from datetime import date, datetime

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.appliances.simulation import pull_down_csv
from calculations.simulation import INSIDE_NAMES, OUTSIDE_NAMES, as_csv
from calculations.solve import solve_case
from reports.documents.issuing import approve
from reports.signatures.recomputing import attachments, recompute
from tests import appliance_runs
from tests.appliance_runs import efficiency, in_service, started, with_log
from tests.cast import pdf_text, signed_in
from tests.forms import errors, send, words
from thermweb.common.errors import RefusalError
from thermweb.runs import drafts
from thermweb.runs.logs import services
from thermweb.runs.review import workflow
from thermweb.runs.review.comparison import comparisons
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import Vehicle


@pytest.fixture
def vehicle(cast):
    return cast.vehicle(built_on=date(2018, 5, 1))


@pytest.fixture
def unit(cast, vehicle):
    return cast.appliance(vehicle)


@pytest.fixture
def browser(cast):
    return signed_in(cast.operator)


def found(run):
    run.refresh_from_db()
    events = appliance_runs.findings(sheet_of(run))
    return [(each["mark"], each["passed"]) for each in events]


def reported(cast, run, declared=True):
    """The report and its text, once its attachments have given its result again."""
    report = approve(run=cast.submitted(run, declared), actor=cast.reviewer)
    content = content_of(report)
    files = attachments(content)
    again = solve_case(json.loads(files["case.json"]), files.__getitem__)
    assert json.loads(files["result.json"]) == json.loads(json.dumps(again))
    checked = recompute(content)
    assert checked.figures and not checked.faults and all(each.agrees for each in checked.figures)
    return report, pdf_text(content)


def pulled_down(cast, vehicle, unit, inputs=None, **log):
    run = started(cast, vehicle, "in_service", appliance=str(unit.pk), mark="FRC", **inputs or {})
    return with_log(cast, run, pull_down_csv(**log))


def chamber_csv(*, hours=17, heater=800.0, defrost=None):
    """From 30 °C, straight down to −22 °C in 208 min, so −20 °C after 200. A defrost is at −10 °C, by hours."""
    t = np.arange(0, hours * 3600 + 1, 300.0)
    inside = np.maximum(30 - t / 240, -22)
    if defrost:
        inside[(t > defrost[0] * 3600) & (t < defrost[1] * 3600)] = -10
    noise = np.random.default_rng(1).normal(0, 0.02, (24, len(t)))
    sensors = np.array([inside] * 12 + [np.full(len(t), 30.0)] * 12) + noise
    columns = dict(zip(INSIDE_NAMES + OUTSIDE_NAMES, sensors, strict=True))
    return as_csv(t, columns | {"Heater power (W)": np.full(len(t), heater)}, datetime(2026, 3, 16, 8))


def in_chamber(cast, vehicle, unit, inputs=None, **log):
    """0.35 × 0.4 × 100 × (30 + 20) = 700 W must be added."""
    Vehicle.objects.filter(pk=unit.vehicle_id).update(body={})  # so that no figure on record differs
    unit.vehicle.refresh_from_db()
    given = {"appliance": str(unit.pk), "mark": "FRC", "equipment": "new", "k": 0.4, "mean_area": 100}
    return with_log(cast, started(cast, vehicle, "efficiency", **given | (inputs or {})), chamber_csv(**log))


def form_of(run):
    return reverse("run-test", args=[run.pk])


@pytest.mark.real_pdf
def test_a_pull_down_goes_from_its_log_to_a_signed_report(cast, vehicle, unit, browser):
    run = drafts.start_run(vehicle=vehicle, actor=cast.operator, kind="in_service", inputs={"mark": "FRCX"})
    assert "Dimensions" not in words(browser.get(form_of(run)))
    columns = send(browser, form_of(run), logs=SimpleUploadedFile("log.csv", pull_down_csv())).url
    page = send(browser, columns, follow=True)
    assert "Class earned FRC every condition is met" in words(page)
    result = page.context["sheet"].result
    assert (result.minutes, result.minutes_allowed) == pytest.approx((200, 280), abs=1)  # the table, at 22 °C

    report, text = reported(cast, run)
    assert (report.mark, report.valid_until) == ("FRC", date(2029, 3, 31))
    assert "Finding on class FRC passed" in text and "Test unit" in text
    run.refresh_from_db()
    assert appliance_runs.findings(sheet_of(run)) == [
        {"event": "in_service_check", "appliance": str(unit.pk), "mark": "FRC", "passed": True, "years": 3}
    ]
    for route in ("run", "case-file"):
        assert browser.get(reverse(route, args=[run.pk])).status_code == 200
    assert "In-service check" in words(browser.get(reverse("runs"), {"kind": "in_service", "mark": "FRC"}))
    assert "BOX-1" not in words(browser.get(reverse("runs"), {"kind": "k"}))


@pytest.mark.real_pdf
def test_a_missed_class_earns_the_best_milder_one(cast, vehicle, unit, browser):
    """−20 °C after 320 min of 280, and so −10 °C after 320·ln(18/50)/ln(8/50) = 178 min of 202."""
    run = pulled_down(cast, vehicle, unit, {"years": 2}, minutes=320)
    assert "misses FRC, but the same log earns FRB" in words(browser.get(run.get_absolute_url()))
    report, text = reported(cast, run)
    assert (report.mark, report.valid_until) == ("FRB", date(2028, 3, 31))
    assert "Finding on class FRC failed" in text and "same log earns FRB" in text and "Deviation" not in text
    assert found(run) == [("FRC", False), ("FRB", True)]


@pytest.mark.parametrize(
    ("log", "findings", "said"),
    [
        ({"minutes": 320, "hours": 4}, [("FRB", True)], "does not decide FRC"),
        ({"minutes": 320, "hours": 1}, [], "ends too early"),
        ({"minutes": 320, "outside": 12}, [], "deviates from the conditions"),
        ({"minutes": 100, "outside": 12}, [], "deviates from the conditions"),
        ({"minutes": 900}, [("FRC", False), ("FRB", False), ("FRA", False)], "misses class FRC"),
    ],
)
def test_only_a_conclusive_check_is_a_finding(cast, vehicle, unit, browser, log, findings, said):
    run = pulled_down(cast, vehicle, unit, **log)
    assert said in words(browser.get(run.get_absolute_url()))
    assert found(cast.submitted(run)) == findings


@pytest.mark.parametrize(("word", "findings"), [("yes", [("FRC", False)]), ("no", [])])
def test_the_operator_is_asked_about_the_conditions_of_a_failed_check(cast, vehicle, unit, browser, word, findings):
    run = in_service(cast, vehicle, unit, passed=False, start_inside=None)
    submit = {"url": run.get_absolute_url(), "action": reverse("submit", args=[run.pk])}
    assert send(browser, **submit).context["submit_form"].errors.keys() == {"met_start_temperature"}
    assert send(browser, **submit, met_start_temperature=word).status_code == 302
    assert found(run) == findings


@pytest.mark.parametrize(
    ("declared", "mark", "said"), [(True, "FRC", "FRC passed"), (["sensor_count"], "", "FRC not decided")]
)
@pytest.mark.real_pdf
def test_declarations_go_into_the_attached_case(cast, vehicle, unit, declared, mark, said):
    run = in_service(cast, vehicle, unit, start_inside=None, inside_sensors=None)
    report, text = reported(cast, run, declared)
    assert (report.mark, said in text, found(run)) == (mark, True, [("FRC", True)] if mark else [])


@pytest.mark.parametrize("make", [in_service, efficiency])
@pytest.mark.parametrize("mark", ["FRC", "RRB", "CRA"])
@pytest.mark.parametrize("passed", [True, False])
def test_typed_figures_of_each_family(cast, vehicle, browser, make, mark, passed):
    run = make(cast, vehicle, cast.appliance(vehicle, family=mark[0]), mark=mark, passed=passed)
    assert send(browser, form_of(run), follow=True).context["sheet"].earned == (mark if passed else None)
    assert found(cast.submitted(run)) == [(mark, passed)]


@pytest.mark.real_pdf
def test_a_typed_finding_says_that_it_was_not_calculated(cast, vehicle, unit, browser):
    run = started(cast, vehicle, "in_service", mark="FRC")
    finding = {"procedure": "engine_driven", "finding": "passed", "observations": "<b>Idle</b> for 2 h"}
    assert "not both" in errors(send(browser, form_of(run), minutes="100", **finding))["finding"]
    assert send(browser, form_of(run), **finding).status_code == 302
    report, text = reported(cast, run)
    assert report.mark == "FRC" and "has not calculated it" in text and "<b>Idle</b> for 2 h" in text


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        ({"outside_temperature": "2200"}, "outside_temperature", "give °C"),
        ({"outside_temperature": "", "inside_sensors": "-1"}, "inside_sensors", "greater than or equal to 0"),
        ({"minutes": "0"}, "minutes", "greater than or equal to 1"),
        ({"not_reached": "on"}, "not_reached", "not both"),
        ({"mark": "CRA"}, "mark", "begins with F"),
        ({"years": "4"}, "years", "valid choice"),
    ],
)
def test_bad_input_is_refused_at_its_field(cast, vehicle, unit, browser, typed, field, said):
    cast.appliance(vehicle, family="C")
    run = in_service(cast, vehicle, unit)
    assert said in errors(send(browser, form_of(run), **typed))[field]


def test_what_is_missing_is_named_with_its_page(cast, browser):
    vehicle = cast.vehicle()
    run = started(cast, vehicle, "in_service")
    assert "has no appliance" in words(browser.get(form_of(run)))
    assert "Appliance is missing" in words(browser.get(run.get_absolute_url()))
    run = in_service(cast, vehicle, cast.appliance(vehicle))
    assert browser.get(run.get_absolute_url()).context["obstacle"]["route"] == "run-vehicle"


def test_the_start_is_typed_by_the_clock_of_the_log(cast, vehicle, unit, browser):
    run = pulled_down(cast, vehicle, unit)
    for text, said in (("7:00", "not in the log"), ("soon", "not a time"), ("2026-03-16", "not a date with a time")):
        assert said in errors(send(browser, form_of(run), start=text))["start"]
    for text in ("8:03", "2026-03-16 08:03"):
        sheet = send(browser, form_of(run), start=text, follow=True).context["sheet"]
        assert sheet.result.minutes == pytest.approx(197, abs=1)


def test_a_mapping_without_power_is_not_recalled_for_a_k_test(cast, vehicle, unit):
    pulled_down(cast, vehicle, unit)
    uploads = [("log.csv", pull_down_csv(seed=2))]
    runs = (in_service(cast, vehicle, unit), cast.draft(vehicle))
    assert [services.attach_logs(run=run, actor=cast.operator, uploads=uploads).mapped for run in runs] == [True, False]


def test_a_unit_fitted_after_the_test_was_not_tested(cast, vehicle):
    run = in_service(cast, vehicle, cast.appliance(vehicle, fitted_on=date(2025, 6, 1)), tested_on=date(2025, 5, 1))
    with pytest.raises(RefusalError, match="fitted on 2025-06-01"):
        cast.submitted(run)


def test_a_reviewer_sees_what_an_amendment_changes(cast, vehicle, unit):
    run = in_service(cast, vehicle, unit)
    cast.report(run)
    copy = workflow.amend(run=run, actor=cast.operator, reason="Fewer years")
    copy = drafts.update_run(run=copy, actor=cast.operator, inputs=copy.inputs | {"years": 1})
    [(_title, changes)] = comparisons(copy, sheet_of(copy))
    assert [(each.name, each.old, each.new) for each in changes] == [("Years of validity", "3", "1")]


@pytest.mark.real_pdf
def test_an_efficiency_test_with_a_defrost(cast, vehicle, unit, browser):
    """From 200 min to 17 h is 13.67 h by the clock. Unmarked, the defrost leaves the test undecided."""
    run = in_chamber(cast, vehicle, unit, defrost=(9, 9.5))
    assert sheet_of(run).finding == "not decided"
    described = {"charge": "6,5", "fans": "Two of 300 W", "devices": "Hot-gas defrost"}
    page = send(browser, form_of(run), {"defrosts-from": "17:00", "defrosts-to": "17:30"}, follow=True, **described)
    result = page.context["sheet"].result
    assert (result.course.hours_held, result.added_heat_needed) == pytest.approx((13.67, 700), abs=0.1)
    report, text = reported(cast, run)
    assert (report.mark, report.valid_until, found(run)) == ("FRC", date(2032, 3, 31), [("FRC", True)])
    for said in ("Model 5", "6.5 kg", "Two of 300 W", "Hot-gas defrost", "800 W (Heater", "17:00 – 2026-03-16 17:30"):
        assert said in text


@pytest.mark.parametrize(
    ("starts", "ends", "said"),
    [(["17:30"], ["17:00"], "must end after"), (["17:00", "17:10"], ["17:30", "17:40"], "overlaps")],
)
def test_impossible_defrosts_are_refused(cast, vehicle, unit, browser, starts, ends, said):
    rows = {"defrosts-from": starts, "defrosts-to": ends}
    assert said in errors(send(browser, form_of(in_chamber(cast, vehicle, unit)), rows))["defrosts"]


def test_too_little_added_heat_decides_nothing(cast, vehicle, unit):
    assert found(cast.submitted(in_chamber(cast, vehicle, unit, heater=600))) == []


@pytest.mark.parametrize(("source", "earned"), [("plates", "RRC"), ("cycling", None)])
def test_fixed_plates_are_frozen_first(cast, vehicle, browser, source, earned):
    """18 h are right, unless the unit cycles."""
    plates = cast.appliance(vehicle, family="R")
    run = in_chamber(cast, vehicle, plates, {"mark": "RRC", "cold_source": source}, hours=33)
    assert "unit stopped at is missing" in words(browser.get(run.get_absolute_url()))
    assert "more than once" in errors(send(browser, form_of(run), stopped_at="09:00"))["stopped_at"]
    sheet = send(browser, form_of(run), stopped_at="02:00", follow=True).context["sheet"]
    assert (sheet.earned, sheet.model, sheet.result.course.hours_held) == (earned, "4 B", pytest.approx(15))


@pytest.mark.parametrize("unit_is", [{"adjustable": False}, {"answered": False}])
def test_classes_a_to_c_need_a_unit_known_to_be_adjustable(cast, vehicle, unit_is):
    unit = cast.appliance(vehicle, **unit_is)
    with pytest.raises(RefusalError, match="Classes A to C"):
        cast.submitted(efficiency(cast, vehicle, unit))
    assert cast.submitted(efficiency(cast, vehicle, unit, mark="FRF")).mark == "FRF"


def test_a_calculated_limit_is_printed_short(cast, vehicle, unit, browser):
    """The table gives 280 + 0.1239 × 10 = 281.239 min."""
    run = in_service(cast, vehicle, unit, outside_temperature=22.1239, minutes=281.24)
    assert "≤ 281.23 min not met" in words(browser.get(run.get_absolute_url()))


def test_a_check_is_reviewed_in_the_admin(cast, vehicle, unit):
    run = cast.submitted(in_service(cast, vehicle, unit))
    page = words(signed_in(cast.reviewer).get(reverse("admin:review", args=[run.pk])))
    assert "In-service check. Mark FRC" in page and "Time allowed 360 min" in page


@pytest.mark.parametrize(
    ("mark", "outside", "settles_at", "earned"),
    [("CRB", -10, 23, "CRB"), ("CRB", -10, 15, "CRA"), ("RRC", 20, -22, "RRC"), ("RRC", 20, -12, "RRB")],
)
def test_a_logged_hold(cast, vehicle, browser, mark, outside, settles_at, earned):
    """Held from 1 h to 20 h. CRB is 32 K and CRA 22 K for 12 h; at 20 °C, RRC needs 15 h and RRB 16 h."""
    t = np.arange(0, 20 * 3600 + 1, 300.0)
    inside, around = np.interp(t, [0, 3600], [outside, settles_at]), np.full(len(t), outside)
    sensors = np.array([inside, inside, around, around]) + np.random.default_rng(1).normal(0, 0.02, (4, len(t)))
    content = as_csv(t, dict(zip(INSIDE_NAMES[:2] + OUTSIDE_NAMES[:2], sensors, strict=True)))
    run = with_log(cast, in_service(cast, vehicle, cast.appliance(vehicle, family=mark[0]), mark=mark), content)
    assert f"Class earned {earned}" in words(browser.get(run.get_absolute_url()))
    assert cast.report(run).mark == earned
    assert found(run) == [(mark, False)] * (earned != mark) + [(earned, True)]
