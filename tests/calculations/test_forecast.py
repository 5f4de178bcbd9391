"""The forecast, on bodies whose true K comes from a simulator that shares no code with it."""

from copy import deepcopy
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from calculations.calculate import calculate, parse_case
from calculations.forecast import course
from calculations.simulation import simulated_csv
from tests.calculations.cases import CONDUCTANCE, CUBE, logged
from tests.simulator.warming import HOUR, Setting, Trial, any_of, any_trial


@cache
def _trial(heater, seed):
    return any_trial(seed, hours=8, heater=heater, interval=60)


def trial(heater="regulated", seed=2001):
    """One with spot readings of the power, which a test may change."""
    while "P" not in _trial(heater, seed).columns:
        seed += 1
    return deepcopy(_trial(heater, seed))


def holds(found, k):
    return found.low <= k <= found.high


def test_it_is_close_after_eight_hours_and_its_interval_holds():
    trials = [any_trial(seed, hours=8) for seed in range(2000, 2012)]
    found = [(each.result(8).log.forecast, each.k) for each in trials]
    assert sum(abs(forecast.k / k - 1) < 0.025 for forecast, k in found) >= 10
    assert sum(holds(*each) for each in found) >= 10
    assert np.median([(forecast.high - forecast.low) / 2 / k for forecast, k in found]) < 0.04


@pytest.mark.parametrize("trouble", ["late log", "early log", "gap", "door", "cold chamber"])
def test_a_trouble_is_lived_with(trouble):
    test = any_trial(2002, hours=10, heater="regulated", trouble=trouble, interval=60)
    assert holds(test.result(10).log.forecast, test.k)


def test_hours_before_the_heater_is_switched_on_do_not_count():
    test = any_trial(2002, hours=6, heater="regulated", trouble="early log", interval=60)
    assert test.seconds[0] < -HOUR / 4
    assert test.result(6).log.forecast.hours == approx(6, abs=0.05)


def test_a_thermostat_is_forecast_from_its_counter_and_needs_no_setting():
    test = any_trial(2001, hours=10, heater="thermostat", interval=60)
    found = test.result(10).log.forecast
    assert holds(found, test.k) and found.heater_power is None


@pytest.mark.parametrize("hours", [0.2, 1, 3.5])
def test_too_early(hours):
    log = trial().result(hours).log
    assert (log.forecast, log.forecast_withheld) == (None, "too_early")


def test_the_interval_narrows_and_one_log_gives_one_forecast():
    early, late, again = (trial().result(hours).log.forecast for hours in (5, 8, 8))
    assert late.high - late.low < early.high - early.low and late == again


def test_a_log_that_passes_and_a_cooling_test_have_none(monkeypatch):
    monkeypatch.setattr("calculations.calculate.forecast", None)
    passed = calculate(parse_case(logged()), lambda name: simulated_csv(conductance=CONDUCTANCE))
    cooled = simulated_csv(conductance=CONDUCTANCE, hours=8)
    case = logged()
    case["test"]["log"] |= {"inside": case["test"]["log"]["outside"], "outside": case["test"]["log"]["inside"]}
    cooling = calculate(parse_case(case), lambda name: cooled)
    assert passed.valid and cooling.balance.mode == "cooling"
    assert passed.log.forecast_withheld is passed.log.forecast is cooling.log.forecast is None


def test_it_changes_nothing_else_in_the_result(monkeypatch):
    result = trial().result(8)
    monkeypatch.setattr("calculations.calculate.forecast", lambda *given: None)
    assert trial().result(8) == replace(result, log=replace(result.log, forecast=None))


def test_the_power_for_a_heater_set_by_hand():
    test = trial("hand-set")
    test.test = {"cable_loss": 30.0}
    test.columns["P"] += 30
    found = test.result(8).log.forecast
    assert found.heater_power == approx(25 * found.k * test.area - test.fans + 30)
    assert found.heater_power == approx(25 * test.k * test.area - test.fans + 30, rel=0.04)


def test_cable_loss_corrections_and_excluded_sensors_count_as_in_the_result():
    test = trial()
    clean = test.result(8).log.forecast
    test.columns["P"] = (test.columns["P"] + 40) / 1.05
    test.columns["Ti1"] -= 3
    test.columns["Ti13"] = np.linspace(20, 0, len(test.seconds))
    test.test = {"cable_loss": 40.0, "log": {"corrections": {"P": 0.05, "Ti1": 3.0}, "excluded": {"Ti13": "Fell"}}}
    assert test.result(8).log.forecast.k == approx(clean.k, rel=1e-4)


@pytest.mark.parametrize("method", ["C", "D"])
def test_k_is_that_of_the_method(method):
    test = trial()
    body = CUBE | {"inside": {"length": 8.0, "width": 2.3, "height": 2.3}}
    by_area, found = test.result(8).log.forecast, test.result(8, method=method, body=body).log.forecast
    for name in ("k", "low", "high"):
        means = {"power": 25 * getattr(by_area, name) * test.area, "inside_temperature": 32, "outside_temperature": 7}
        assert getattr(found, name) == approx(calculate(parse_case({"method": method, "body": body, "test": means})).k)


def test_the_chances_follow_the_limits_and_the_side_walls():
    test = trial()
    conductance = test.result(8).log.forecast.k * test.area

    def chances(k, rounded=False, **walls):
        body = {"mean_area": conductance / k, **walls}
        return test.result(8, body=body, round_before_classing=rounded).log.forecast.chances

    assert chances(0.4) == approx({"IR": 0.5, "IN": 0.5, "none": 0}, abs=0.01)
    assert chances(0.405, rounded=True) == approx({"IR": 0.5, "IN": 0.5, "none": 0}, abs=0.01)
    assert chances(0.7) == approx({"IR": 0, "IN": 0.5, "none": 0.5}, abs=0.01)
    assert chances(0.3) == {"IR": 1, "IN": 0, "none": 0}
    assert chances(0.3, side_wall_thickness=[0.03, 0.03]) == {"IR": 0, "IN": 1, "none": 0}


def _frozen(test, late):
    test.columns["P"][late] = test.columns["P"][late][0]


def _dead(test, late):
    test.columns["P"][late] = 0


def _reversed(test, late):
    test.columns["P2"] = -0.3 * test.columns["P"]


def _unread(test, late):
    test.columns["P"][late] = np.nan


def _phase_lost(test, late):
    test.columns["P"][late] *= 2 / 3


def _wild(test, late):
    test.columns["P"][::40] *= 30


@pytest.mark.parametrize(
    ("fault", "reasons"),
    [
        *((fault, {"power_signal"}) for fault in (_frozen, _dead, _reversed)),
        (_unread, {"gaps"}),
        (_phase_lost, {"poor_fit"}),
        (_wild, {"poor_fit", "power_signal"}),
    ],
)
def test_a_broken_meter_gives_no_forecast(fault, reasons):
    test = trial()
    fault(test, test.seconds > 5 * HOUR)
    log = test.result(8).log
    assert log.forecast is None and log.forecast_withheld in reasons


def withheld(test, hours):
    log = test.result(hours).log
    assert log.forecast is None
    return log.forecast_withheld


def one_mass(*, mass_hours, start, watts, idle=0, hours=16, outside=12.0):
    """A body of 50 W/K whose air follows one mass through 800 W/K, in closed form. It begins at `start` °C."""
    t = np.arange(-idle, hours + 0.01, 1 / 12)
    constant, power = mass_hours * (1 + 50 / 800), watts * (t >= 0)
    mass = (start - outside) * np.exp(-(t + idle) / constant) - power / 50 * np.expm1(-np.maximum(t, 0) / constant)
    air = outside + (800 * mass + power) / 850
    noise = np.random.default_rng(0).normal(0, 1, (3, len(t)))
    columns = {"Ti": air + 0.02 * noise[0], "Te": outside + 0.02 * noise[1], "P": power * (1 + 0.003 * noise[2])}
    return Trial("hand-set", "none", 50 / 150, 150.0, 0.0, t * HOUR, columns)


@pytest.mark.parametrize("mass_hours", [30, 60, 120])
@pytest.mark.parametrize(("start", "idle"), [(24, 0), (24, 12), (32, 0)])
def test_a_heavy_body_that_began_warm_is_not_taken_for_a_leaky_one(mass_hours, start, idle):
    assert withheld(one_mass(mass_hours=mass_hours, start=start, watts=2000, idle=idle), 10) == "slow_body"


def test_a_heavy_body_is_forecast_once_it_has_nearly_settled():
    test = one_mass(mass_hours=20, start=14, watts=1250, hours=48)
    assert holds(test.result(48).log.forecast, test.k)


@pytest.mark.parametrize(
    ("family", "hours", "fewest"),
    [("heavy", 24, 3), ("warm or cold walls", 12, 6), ("mid-test", 12, 6), ("weather", 12, 0), ("counters", 20, 5)],
)
def test_a_hard_log_is_withheld_or_its_interval_holds(family, hours, fewest):
    trials = [any_of(family, seed, hours)[0] for seed in range(2000, 2008)]
    logs = [(each.result(hours).log, each.k) for each in trials]
    held = [holds(log.forecast, k) for log, k in logs if log.forecast]
    assert len(held) >= fewest and held.count(False) <= 1
    assert "power_signal" not in {log.forecast_withheld for log, _ in logs}


def test_weather_withholds_it():
    outdoors = any_trial(2001, hours=24, heater="regulated", interval=300, setting=Setting(swing=4))
    assert withheld(outdoors, 24) == "surroundings"


def test_a_drifting_room_widens_it():
    def forecast_with(drift):
        test = any_trial(2001, hours=16, heater="regulated", interval=300)
        for name in test.columns:
            if name[0] == "T":
                test.columns[name] = test.columns[name] + drift * test.seconds / (16 * HOUR)
        return test.result(16).log.forecast

    still, drifting = forecast_with(0), forecast_with(2.5)
    assert drifting.high - drifting.low > 2 * (still.high - still.low)


def test_a_counter_read_hourly_needs_more_hours_and_is_not_in_doubt():
    test = any_trial(2001, hours=24, heater="regulated", interval=HOUR, setting=Setting(counter=1))
    assert withheld(test, 10) == "few_readings"
    assert holds(test.result(24).log.forecast, test.k)


def test_a_power_read_hourly_is_read_too_seldom():
    assert withheld(any_trial(2002, hours=24, heater="regulated", interval=HOUR), 24) == "few_readings"


def test_a_weak_heater_gives_too_small_a_difference():
    assert withheld(one_mass(mass_hours=3, start=12, watts=300), 16) == "small_difference"


@pytest.mark.parametrize("start", [13, 35])
def test_a_body_that_is_not_heated(start):
    assert withheld(replace(one_mass(mass_hours=30, start=start, watts=1), fans=100.0), 8) == "no_heating"


def test_the_work_does_not_grow_with_the_log():
    test = any_trial(2001, hours=1, heater="regulated", interval=10)
    test.seconds = test.seconds * 2000
    series = test.series(2000)
    assert len(course.bin_edges(series, 0.0)) <= course.MOST_BINS + 1
    assert np.ptp(course.bin_edges(series, 0.0)) == course.LONGEST_FIT
