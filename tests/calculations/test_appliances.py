import json

import numpy as np
import pytest

from calculations.appliances.simulation import INSIDE_NAMES, OUTSIDE_NAMES, pull_down_csv
from calculations.errors import InputError
from calculations.simulation import as_csv
from calculations.solve import solve_case
from thermweb.cli.main import main

PULL_DOWN = {"file": "log.csv", "inside": list(INSIDE_NAMES), "outside": list(OUTSIDE_NAMES)}
SERVICE = {"appliance": "in_service", "mark": "FRC", "built_on": "2019-05-01"}
EFFICIENCY = {"appliance": "efficiency", "mark": "FRC", "k": 0.4, "mean_area": 100, "new": True}


def failed(result):
    return [check["id"] for check in result["checks"] if check["status"] == "fail"]


def pulled_down(log=PULL_DOWN, **model):
    return solve_case(SERVICE | {"log": log}, lambda name: pull_down_csv(**model))


def logged(case, course, outside=30.0, power=700.0, sensors=12):
    """`course` gives the inside temperature at some hours, and `power` may too. They are read every five minutes."""
    t = np.arange(0, max(course) * 3600 + 1, 300.0)
    if isinstance(power, dict):
        power = np.interp(t / 3600, list(power), list(power.values()))
    inside = {f"Ti{n}": np.interp(t / 3600, list(course), list(course.values())) for n in range(sensors)}
    around = {f"Te{n}": np.full(len(t), outside) for n in range(sensors)}
    log = {"file": "log.csv", "inside": list(inside), "outside": list(around), "power": ["P (W)"]}
    return solve_case(case | {"log": log}, lambda name: as_csv(t, inside | around | {"P (W)": np.full(len(t), power)}))


def test_a_pull_down_is_timed_by_its_warmest_sensor():
    result = pulled_down(minutes=200, outside=22.5)
    assert (result["minutes"], result["minutes_allowed"]) == pytest.approx((200, 285), abs=1)
    assert result["passed"] and result["conclusive"] and result["traces"]["inside"]


def test_a_missed_class_offers_the_best_that_the_log_earns():
    # −10 °C comes after 300·ln(18/50)/ln(8/50) = 167 min, where 202 are allowed.
    result = pulled_down(minutes=300)
    assert (failed(result), result["best_mark"], result["conclusive"]) == (["pull_down_time"], "FRB", True)


@pytest.mark.parametrize(
    ("model", "check"),
    [
        ({"outside": 14}, "outside_temperature"),
        ({"hours": 2}, "pull_down_time"),
        ({"log": PULL_DOWN | {"excluded": {INSIDE_NAMES[1]: "Warm"}}}, "sensor_count"),
    ],
)
def test_a_check_that_was_badly_run_says_nothing_of_the_appliance(model, check):
    result = pulled_down(**model)
    assert (failed(result), result["conclusive"]) == ([check], False)


@pytest.mark.parametrize(
    ("mark", "outside", "course", "passed"),
    [
        ("RRC", 20, {0: 20, 2: -20, 17: -20, 18: -10}, True),
        ("RRC", 20, {0: 20, 2: -20, 16.9: -20, 18: -10}, False),
        ("CRB", 2, {0: 2, 2: 34, 14: 34}, True),
        ("CRB", 2, {0: 2, 2: 33.9, 15: 33.9}, False),
    ],
)
def test_hours_held_in_service(mark, outside, course, passed):
    assert logged(SERVICE | {"mark": mark}, course, outside, sensors=2)["passed"] is passed


HELD, DEFROSTED = {0: 30, 4: -21, 17: -21}, {0: 30, 4: -21, 5: -21, 5.25: -10, 5.5: -21, 19: -21}
PLATES = {"mark": "RRC", "eutectic": {"stopped_at": 18 * 3600}}


@pytest.mark.parametrize(
    ("more", "course", "rig", "failures"),
    [
        ({}, HELD, {"power": 686.0}, []),
        ({}, HELD, {"power": 685.0}, ["added_heat"]),
        ({"new": False}, HELD, {"power": 0.0}, []),
        ({}, HELD, {"outside": 29.4}, ["chamber_temperature"]),
        ({}, HELD, {"sensors": 11}, ["sensor_count"]),
        ({}, HELD | {0: 20}, {}, ["start_temperature"]),
        ({}, DEFROSTED, {}, ["hours_held"]),
        ({"defrosts": [[18000, 19800]]}, DEFROSTED, {}, []),
        (PLATES, {0: 30, 4: -21, 30: -21}, {}, []),
        (PLATES, {0: 30, 4: -21, 29: -21, 31: 0}, {}, ["hours_held"]),
        ({"mark": "CRA"}, {0: 0, 2: 29.7, 15: 29.7}, {"outside": 0.0}, []),
        ({"mark": "CRA"}, {0: 0, 2: 29.6, 15: 29.6}, {"outside": 0.0}, ["hours_held"]),
    ],
)
def test_the_efficiency_test(more, course, rig, failures):
    assert failed(logged(EFFICIENCY | more, course, **rig)) == failures


@pytest.mark.parametrize(
    ("more", "course", "rig", "verdict"),
    [
        # The 12 h run by the clock, defrosts and all.
        ({"defrosts": [[18000, 19800]]}, {0: 30, 4: -21, 5: -21, 5.25: -10, 5.5: -21, 16: -21}, {}, True),
        ({}, DEFROSTED, {}, None),
        ({}, {0: 30, 4: -21, 10: -21, 17: -15}, {}, False),
        ({}, {0: 30, 4: -21, 10: -21, 17: -15}, {"power": 720.0}, None),
        ({"new": False}, {0: 30, 4: -21, 10: -21, 17: -15}, {}, None),
        ({}, HELD, {"power": 1400.0}, True),
        # The heater is switched off, or gives a burst, just as the hold breaks.
        ({}, {0: 30, 4: -21, 10: -21, 17: 14}, {"power": {0: 700, 10: 700, 10.1: 0}}, None),
        ({}, {0: 30, 4: -21, 10: -21, 17: 14}, {"power": {0: 690, 10: 690, 10.1: 900, 11: 900, 11.1: 690}}, None),
        ({"defrosts": [[h * 3600, h * 3600 + 3000] for h in (6, 9, 12)]}, HELD, {}, None),
        ({}, {0: 30, 1: 30, 5: -21, 18: -21}, {}, True),
        (PLATES | {"eutectic": {"stopped_at": 19 * 3600}}, {0: 30, 4: -21, 32: -21}, {}, None),
        (PLATES | {"eutectic": {"stopped_at": 19 * 3600}}, {0: 30, 1: 30, 5: -21, 32: -21}, {}, True),
        (PLATES, {0: 30, 1: 30, 5: -21, 32: -21}, {}, None),
        ({"mark": "CRA"}, {0: 0, 2: 31, 6: 31, 7: 20, 8: 31, 22: 31}, {"outside": 0.0}, False),
    ],
)
def test_what_an_efficiency_test_proves(more, course, rig, verdict):
    result = logged(EFFICIENCY | more, course, **rig)
    assert (result["passed"] if result["conclusive"] else None) is verdict


@pytest.mark.parametrize(
    ("course", "verdict"),
    [
        ({0: 12, 1: 27, 2: 28, 15: 28}, True),  # a heater need not start at the outside temperature
        ({0: 2, 2: 28, 8: 28, 15: 10}, False),
        ({0: 2, 2: 28, 8: 28, 8.1: 2, 15: 2}, None),  # the loggers were fetched
        ({0: 2, 1: 14, 2: 16, 2.8: 16, 3: 25, 16: 25}, None),  # a weak heater, whose loggers were carried indoors
    ],
)
def test_what_a_heater_in_service_proves(course, verdict):
    result = logged(SERVICE | {"mark": "CRA"}, course, 2.0, sensors=2)
    assert (result["passed"] if result["conclusive"] else None) is verdict


def test_a_stopped_logger_holds_nothing():
    t = np.arange(0, 14 * 3600, 300.0)
    inside = np.where(t < 12.6 * 3600, np.interp(t, [0, 3600], [2, 26]), np.nan)
    content = as_csv(t, {"A": inside, "B": inside + 1, "C": t * 0 + 2, "D": t * 0 + 2})
    case = SERVICE | {"mark": "CRA", "log": {"file": "-", "inside": ["A", "B"], "outside": ["C", "D"]}}
    result = solve_case(case, lambda name: content)
    assert (result["passed"], result["conclusive"]) == (False, False)


@pytest.mark.parametrize(
    ("inlets", "failures"),
    [((29, 30, 30, 31), []), ((28, 30, 30, 32), ["outside_spread"]), ((30, 30), ["sensor_count"])],
)
def test_the_air_at_a_unit_inlet_is_read_by_four_sensors_that_agree(inlets, failures):
    t = np.arange(0, 14 * 3600 + 1, 300.0)
    inside = {f"Ti{n}": np.interp(t / 3600, [4, 5, 9, 10], [-20, -10, -10, 0]) for n in range(4)}
    outside = {f"Te{n}": t * 0 + each for n, each in enumerate(inlets)}
    log = {"file": "-", "inside": list(inside), "outside": list(outside), "power": ["P (W)"]}
    levels = [{"start": start * 3600, "end": (start + 4) * 3600} for start in (0, 5, 10)]
    case = {"appliance": "capacity", "heat_leakage": 20, "levels": levels, "log": log}
    assert failed(solve_case(case, lambda name: as_csv(t, inside | outside | {"P (W)": t * 0 + 5000}))) == failures


def test_typed_figures_are_evidence_only_once_the_rest_is_declared():
    case = SERVICE | {"figures": {"outside_temperature": 20, "minutes": 260}}
    result = solve_case(case)
    assert (result["passed"], result["conclusive"]) == (True, False)
    assert solve_case(case | {"declared": ["sensor_count", "start_temperature"]})["conclusive"]
    with pytest.raises(InputError, match=r"figures\.minutes"):
        solve_case(SERVICE | {"figures": {"outside_temperature": 20}})


def test_a_typed_finding_says_that_it_is_one():
    result = solve_case(SERVICE | {"finding": {"procedure": "engine_driven", "passed": False}})
    assert not result["passed"] and "typed finding" in result["warnings"][0]


def test_the_capacity_is_the_heat_added_and_the_heat_that_leaks_in():
    levels = [{"start": start * 3600, "end": (start + 4) * 3600} for start in (0, 5, 10)]
    case = {"appliance": "capacity", "heat_leakage": 20, "levels": levels}
    result = logged(case, {0: -20, 4: -20, 5: -10, 9: -10, 10: 0, 14: 0}, power=5000.0)
    assert result["capacities"] == pytest.approx({"-20": 6000, "-10": 5800, "0": 5600})
    assert result["conclusive"]
    typed = [{"inside_temperature": t, "outside_temperature": 30, "power": 5000} for t in (-18, -10, 0)]
    assert failed(solve_case(case | {"levels": typed, "mark": "FRC"})) == ["coldest_level"]


def test_the_command_prints_for_people(tmp_path, capsys):
    (tmp_path / "log.csv").write_bytes(pull_down_csv(minutes=300))
    for case in (SERVICE | {"log": PULL_DOWN}, {"entitlement": "IR", "on": "2026-01-01", "history": []}):
        (tmp_path / "case.json").write_text(json.dumps(case))
        assert main(["calculate", str(tmp_path / "case.json")]) == 0
    printed = capsys.readouterr().out
    assert "The same log earns FRB" in printed and "IR: NOT ALLOWED" in printed
