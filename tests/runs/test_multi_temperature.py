"""The layout of the cast's box, 10 × 2.2 × 2.5 m, with K = 0.37 and a movable bulkhead of K = 2.6 over 5.5 m².

With the bulkhead at x, a compartment of length l has 9.4·l + 5.5 m² of outer wall. The figures below are by hand.
"""

import re
from datetime import date, timedelta
from xml.etree import ElementTree

import pytest
from django.urls import reverse

from calculations.solve import solve_case
from tests import appliance_runs
from tests.cast import BOX, pdf_text, signed_in
from tests.forms import errors, form_on, send, words
from tests.multi_runs import fit_host, layout, unit_model
from thermweb.common.errors import RefusalError
from thermweb.runs.drafts import start_run, update_run
from thermweb.runs.models import Run
from thermweb.runs.review import workflow
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.audit import trail
from thermweb.stations.records.files import content_of
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.models import UnitModel

# The worst case: the front is 7 m long at −20 °C, and the rear is unconditioned.
FRONT_DEMAND = 71.3 * 0.37 * 50 + 5.5 * 2.6 * 40  # 1891.05 W
# But with the rear at 0 °C, its evaporator takes a share too.
BOTH = (71.3 * 0.37 * 50 + 5.5 * 2.6 * 20, 33.7 * 0.37 * 30 - 5.5 * 2.6 * 20)  # 1605.05 and 88.07 W
LONGITUDINAL = {
    "bulkhead_2_kind": "fixed longitudinal",
    "bulkhead_2_position": "0.8",
    "bulkhead_2_thickness": "25",
    "bulkhead_2_section": "2",
    "compartment_3_class": "B",
}


@pytest.fixture
def run(cast):
    return layout(cast, cast.vehicle())


@pytest.fixture
def client(cast):
    return signed_in(cast.operator)


def edit(client, run, **changes):
    return send(client, reverse("run-test", args=[run.pk]), **changes)


def stored(run):
    return sheet_of(Run.objects.get(pk=run.pk))


def findings(run):
    return appliance_runs.findings(stored(run))


def boxes(response):
    """Each compartment on the plan, as x, y, width and height."""
    plan = ElementTree.fromstring(re.search(r"<svg.*?</svg>", response.text, re.S)[0])
    found = [each for each in plan if each.get("class") == "compartment"]
    return [[float(each.get(name)) for name in ("x", "y", "width", "height")] for each in found]


def test_the_page_works_out_the_worst_case(client, run):
    sheet, page = stored(run), words(client.get(run.get_absolute_url()))
    assert BOTH[0] / 6000 + BOTH[1] / 4000 < FRONT_DEMAND / 6000
    assert sheet.result.load == pytest.approx(1.75 * FRONT_DEMAND / 6000)
    for text in (
        "Finding Passes",
        "Outer walls 71.300 × 0.37 × (30 + 20) 1319.1 W",
        "Bulkhead to compartment 2 5.500 × 2.6 × (20 + 20) 572.0 W",
        "Share of the load 1.75 × 1891.1 / 6000 0.552",
        "Unconditioned, so it has no demand.",
        "1.75 × 0.37 × 111.000 × (30 + 20) 3593.6 W < 8000 W met",
        "Load on the unit 0.552 ≤ 1 met",
    ):
        assert text in page
    assert "Any one of these" not in page


def test_a_layout_is_typed_from_what_the_history_knows(cast, client):
    vehicle = cast.vehicle()
    host, evaporator = fit_host(cast, vehicle), unit_model(cast, "E", 5000, use="evaporator")
    seeds = {"appliance": str(host.pk), "k": 0.36081234, "mean_area": 110.83772, "mark": "FRC"}
    run = start_run(vehicle=vehicle, actor=cast.operator, kind="multi_temperature", inputs=seeds)
    assert "There is no result yet" in words(client.get(run.get_absolute_url()))
    typed = {f"compartment_{n}_evaporator": evaporator.pk for n in (1, 2)}
    typed |= {"compartment_1_class": "A", "compartment_2_class": "B", "floor": "aluminium", "tested_on": date.today()}
    typed |= {"bulkhead_1_kind": "fixed transverse", "bulkhead_1_position": "4,5", "bulkhead_1_thickness": "40"}
    assert edit(client, run, **typed).url == run.get_absolute_url()
    sheet = stored(run)
    assert (sheet.given.k, sheet.mean_area) == (0.3609, 110.838)
    assert sheet.inside.model_dump() == BOX["inside"]
    assert sheet.given.nominal_capacity == 8000 * 1.4  # at −10 °C, its coldest class
    assert [each.capacity for each in sheet.given.compartments] == [5000, 5000]  # at −20 °C, whatever the class
    assert sheet.earned == "FRB"
    vehicle.refresh_from_db()
    assert vehicle.multi_temperature
    assert "multi_temperature" in trail.history(vehicle).first().changes


def test_a_blank_form_can_wait_and_the_page_names_what_it_lacks(cast, client):
    run = start_run(vehicle=cast.vehicle(), actor=cast.operator, kind="multi_temperature")
    assert "Bulkhead 1, kind is missing" in words(edit(client, run, follow=True))


def test_saving_the_form_unchanged_keeps_the_case(client, run):
    before = stored(run).case
    assert edit(client, run).status_code == 302
    assert stored(run).case == before


@pytest.mark.parametrize(
    ("changes", "field", "reason"),
    [
        ({"bulkhead_1_position": "0"}, "bulkhead_1_position", "inside the body, between 0 and 10"),
        ({"bulkhead_1_position": "3000"}, "bulkhead_1_position", "lesser end"),
        ({"bulkhead_1_end": "10"}, "bulkhead_1_end", "inside the body"),
        ({"bulkhead_1_end": "2"}, "bulkhead_1_end", "lesser end"),
        ({"bulkhead_1_kind": "fixed transverse"}, "bulkhead_1_end", "since the bulkhead is fixed"),
        ({"bulkhead_1_thickness": "39.9"}, "bulkhead_1_thickness", "at least 40\xa0mm"),
        ({"bulkhead_1_thickness": "0", "k": ""}, "bulkhead_1_thickness", "at least 40\xa0mm"),
        ({"bulkhead_1_section": "1"}, "bulkhead_1_section", "Only a longitudinal"),
        ({"bulkhead_2_kind": "fixed transverse", "bulkhead_2_position": "6"}, "bulkhead_2_position", "Crosses"),
        ({"bulkhead_2_position": "8"}, "bulkhead_2_kind", "Choose its kind"),
        (LONGITUDINAL | {"bulkhead_2_position": "2.3"}, "bulkhead_2_position", "between 0 and 2.2"),
        (LONGITUDINAL | {"bulkhead_2_section": "3"}, "bulkhead_2_section", "no section"),
        (LONGITUDINAL | {"bulkhead_2_section": ""}, "bulkhead_2_section", "which section"),
        (LONGITUDINAL | {"bulkhead_2_thickness": "24"}, "bulkhead_2_thickness", "at least 25\xa0mm"),
        ({"compartment_3_class": "C"}, "compartment_3_class", "only 2 compartments"),
        ({"mean_area": "104"}, "mean_area", "inside surface, 105.000"),
        ({"bulkhead_1_position": "three"}, "bulkhead_1_position", "not a number"),
    ],
)
def test_an_impossible_layout_is_refused_at_its_field(client, run, changes, field, reason):
    before = stored(run).case
    response = edit(client, run, **changes)
    assert list(errors(response)) == [field]
    assert reason in errors(response)[field]
    assert form_on(response).items() >= {name: [value] for name, value in changes.items()}.items()
    assert stored(run).case == before


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"status": "draft"}, "no capacity report in force"),
        ({"status": "withdrawn"}, "no capacity report in force"),
        ({"levels": (-10.0, 0.0, 10.0)}, "gives no capacity at −20"),
    ],
)
def test_a_model_needs_a_report_in_force_that_reaches_the_temperature(cast, client, run, values, reason):
    host, evaporator = fit_host(cast, run.vehicle, **values), unit_model(cast, "E", 5000, use="evaporator", **values)
    found = errors(edit(client, run, appliance=host.pk, compartment_2_evaporator=evaporator.pk))
    assert set(found) == {"appliance", "compartment_2_evaporator"}
    assert all(reason in text for text in found.values())


@pytest.mark.parametrize("name", ["compressors", "stages"])
def test_several_compressors_or_stages_are_refused_with_the_reason(cast, client, run, name):
    text = errors(edit(client, run, appliance=fit_host(cast, run.vehicle, **{name: 2}).pk))["appliance"]
    assert "share one single-stage compressor" in text
    assert f"{name}: 2" in text


def test_only_the_vehicles_hosts_and_the_stations_evaporators_are_taken(cast, outsiders, client, run):
    found = errors(
        edit(
            client,
            run,
            appliance=fit_host(cast, cast.vehicle(registration="OTHER")).pk,
            compartment_1_evaporator=unit_model(outsiders, "E", 9000, use="evaporator").pk,
            compartment_2_evaporator=unit_model(cast, "Whole unit", 9000).pk,
        )
    )
    assert set(found) == {"appliance", "compartment_1_evaporator", "compartment_2_evaporator"}


def test_a_tank_is_refused_and_a_body_without_dimensions_is_sent_for_them(cast, client):
    tank = {"shape": "tank", "inside": {"length": 10.0, "major_axis": 2.0, "minor_axis": 2.0}}
    runs = [
        start_run(vehicle=cast.vehicle(body=body), actor=cast.operator, kind="multi_temperature") for body in (tank, {})
    ]
    assert "not for tanks" in errors(edit(client, runs[0]))["__all__"]
    page = edit(client, runs[1], follow=True)
    assert page.context["obstacle"]["route"] == "run-dimensions"


def test_the_plan_follows_the_form_to_scale_and_saves_nothing(client, run):
    typed = form_on(client.get(reverse("run-test", args=[run.pk]))) | LONGITUDINAL | {"bulkhead_1_end": "5"}
    front, left, right = boxes(client.post(reverse("run-plan", args=[run.pk]), typed))
    metre = front[3] / 2.2
    assert [size / metre for box in (front, left, right) for size in box[2:]] == pytest.approx(
        [4, 2.2, 6, 0.8, 6, 1.4], abs=0.002
    )
    assert left[1] > right[1]  # seen from above with the front on the left
    assert len(stored(run).given.bulkheads) == 1

    wrong = client.post(reverse("run-plan", args=[run.pk]), typed | {"bulkhead_2_position": "3"})
    assert len(boxes(wrong)) == 2
    assert "Bulkhead 2, position: Must lie inside the body" in words(wrong)


def test_a_failed_layout_says_what_would_pass_and_that_passes(cast, client):
    run = layout(cast, cast.vehicle(), passed=False)
    page = words(client.get(run.get_absolute_url()))
    # 1.75·((9.4·x + 5.5)·18.5 + 572) = 3000 at x = 5.98353, and 1.75·1891.05 = 3309.34
    assert "Keep bulkhead 1 within 3–5.983 m." in page
    assert "Give compartment 1 an evaporator of at least 3310 W" in page
    assert "Give compartment 2" not in page
    for end, passes in (("5.984", False), ("5.983", True)):
        edit(client, run, bulkhead_1_end=end)
        assert stored(run).result.passed == passes
    for capacity, passes in ((3309, False), (3310, True)):
        evaporator = unit_model(cast, "E", capacity, use="evaporator")
        edit(client, run, bulkhead_1_end="7", compartment_1_evaporator=evaporator.pk)
        assert stored(run).result.passed == passes


def test_an_evaporator_above_its_host_is_refused(cast, client, run):
    host = fit_host(cast, run.vehicle, 3593)
    update_run(run=run, actor=cast.operator, inputs=run.inputs | {"appliance": str(host.pk)})
    assert "more than the host unit's nominal capacity of 3593 W" in words(client.get(run.get_absolute_url()))


@pytest.mark.parametrize("passed", [True, False])
def test_an_approved_layout_is_a_finding_whether_it_passes_or_not(cast, passed):
    run = layout(cast, cast.vehicle(), passed=passed)
    cast.report(run)
    assert findings(run) == [{"event": "multi_temperature", "compartments": ["C", "A"], "passed": passed, "k": 0.37}]
    sheet = stored(run)
    assert sheet.mark == ("FRC" if passed else None)
    assert sheet.result_data() == solve_case(sheet.case)


def test_a_calculation_dated_before_its_host_was_fitted_is_not_submitted(cast, client, run):
    edit(client, run, tested_on=date.today() - timedelta(1))
    with pytest.raises(RefusalError, match="The host unit was fitted on"):
        cast.submitted(run)


def test_a_van_counts_by_its_mean_dimensions(cast):
    inside = {f"{name}_{level}": size for name, size in (("length", 10), ("band", 0.8)) for level in "abc"}
    inside |= {"width_a": 1.6, "width_b": 2.2, "width_c": 2.2, "height": 2.4}
    van = cast.vehicle(body={"shape": "panel_van", "profile": "wheel_arches", "inside": inside})
    assert stored(layout(cast, van)).inside.model_dump() == {"length": 10, "width": 2.0, "height": 2.4}


def test_the_sheet_freezes_the_units(cast, client, run):
    cast.submitted(run)
    review_page = signed_in(cast.reviewer).get(reverse("admin:review", args=[run.pk]))
    assert "1891.1 / 6000" in words(review_page)
    front = UnitModel.objects.get(model="Front")
    report = front.rating
    front.model, report.status = "Renamed", "withdrawn"
    for record in (front, report):
        save_record(record=record, actor=cast.reviewer)
    units = stored(run).units
    assert [(each.compartment, each.name, each.serial_number, each.report.number) for each in units] == [
        (None, "Test make Host, R452A", "H-1", "M-Host"),
        (1, "Test make Front, R452A", "E-1", "M-Front"),
        (2, "Test make Rear, R452A", "E-2", "M-Rear"),
    ]
    assert (units[1].model_id, units[1].capacities[0].capacity) == (front.pk, 6000)
    workflow.recall(run=run, actor=cast.operator)
    assert "Compartment 1, evaporator : “Test make Renamed, R452A” has no capacity report" in words(
        client.get(run.get_absolute_url())
    )


def test_an_amendment_shows_a_changed_serial_number(cast, client, run):
    cast.report(run)
    copy = workflow.amend(run=run, actor=cast.operator, reason="A misread plate")
    page = words(edit(client, copy, compartment_2_serial_number="E-22", follow=True))
    assert "E-2; M-Rear" in page
    assert "E-22; M-Rear" in page


@pytest.mark.real_pdf
def test_the_signed_report_has_the_calculation_and_the_remedies(cast, client):
    run = layout(cast, cast.vehicle(), passed=False)
    edit(client, run, compartment_1_serial_number="<b>E&1</b>")
    text = pdf_text(content_of(cast.report(run)))
    for expected in (
        "The layout does not pass.",
        "<b>E&1</b>",
        "1.75 × 1891.1 / 3000 1.103",
        "3593.6 W < 8000 W",
        "Keep bulkhead 1 within 3–5.983 m.",
    ):
        assert expected in text
