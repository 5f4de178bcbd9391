"""The conditions that typed figures settle."""

import pytest

from tests.calculations.cases import TANK, check, failed, run, typed

INSTRUMENTS = {"inside_temperature": 1e-6, "outside_temperature": 1e-6, "draws": 0}
COOLED = {"inside_temperature": 7.5, "outside_temperature": 32.5}


def test_a_check_without_its_data_is_unchecked():
    result = run(typed())
    assert {each.id for each in result.checks if each.status != "unchecked"} == {
        "temperature_difference",
        "wall_temperature",
    }
    assert result.valid


@pytest.mark.parametrize(
    ("name", "on_the_limit", "beyond"),
    [
        ("temperature_difference", (33.6, 6.6), (33.6, 6.59)),
        ("temperature_difference", (31.3, 8.3), (31.3, 8.31)),
        ("wall_temperature", (32.9, 8.1), (32.9, 8.11)),
        ("wall_temperature", (32.1, 6.9), (32.1, 6.89)),
    ],
)
def test_set_points(name, on_the_limit, beyond):
    for (inside, outside), expected in ((on_the_limit, set()), (beyond, {name})):
        assert failed(run(typed(test={"inside_temperature": inside, "outside_temperature": outside}))) == expected


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("air_changes", {"fan_flow": 40 * 55}, {"fan_flow": 39.9 * 55}),
        ("air_changes", {"fan_flow": 70 * 55}, {"fan_flow": 70.1 * 55}),
        ("air_speed", {"air_speed": 1}, {"air_speed": 0}),
        ("air_speed", {"air_speed": 2}, {"air_speed": 2.1}),
        ("cooling_conditions", {**COOLED, "fluid_temperature": 0}, {**COOLED, "fluid_temperature": -0.1}),
        (
            "sensor_count",
            {"observed": {"inside_sensors": 12, "outside_sensors": 12}},
            {"observed": {"inside_sensors": 11}},
        ),
        ("steady_duration", {"observed": {"steady_hours": 12}}, {"observed": {"steady_hours": 11.9}}),
        (
            "steady_band",
            {"observed": {"inside_variation": 0.3, "outside_variation": 0}},
            {"observed": {"outside_variation": 0.31}},
        ),
        ("inside_spread", {"observed": {"inside_spread": 2}}, {"observed": {"inside_spread": 2.1}}),
        ("outside_spread", {"observed": {"outside_spread": 2}}, {"observed": {"outside_spread": 2.1}}),
    ],
)
def test_each_fails_for_its_own_reason(name, good, bad):
    assert check(run(typed(test=good)), name).status == "pass"
    assert failed(run(typed(test=bad))) == {name}


def test_cooling_needs_an_inside_below_ten_degrees():
    test = {"inside_temperature": 10, "outside_temperature": 35, "fluid_temperature": 2}
    assert "cooling_conditions" in failed(run(typed(test=test)))


def test_a_tank_has_a_wider_spread_and_no_air_changes():
    result = run(typed(body=TANK, test={"observed": {"inside_spread": 3}, "fan_flow": 1}))
    assert result.valid
    assert check(result, "inside_spread").paragraph == "2.2.3"


@pytest.mark.parametrize(
    ("test", "watts", "status"), [({}, 25, "pass"), ({}, 26, "fail"), (COOLED, 51, "pass"), (COOLED, 52, "fail")]
)
def test_uncertainty_is_five_per_cent_by_heating_and_ten_by_cooling(test, watts, status):
    assert check(run(typed(test=test, uncertainty={**INSTRUMENTS, "power": watts})), "uncertainty").status == status


@pytest.mark.parametrize(("watts", "status"), [(5, "unchecked"), (50, "fail")])
def test_a_budget_without_the_thermometers_cannot_pass(watts, status):
    assert check(run(typed(uncertainty={"power": watts, "draws": 0})), "uncertainty").status == status
