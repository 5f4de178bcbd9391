"""The checks of engine-driven and multi-compartment units, and the figures that a station may change.

Every log is simulated from straight lines, so the expected times can be read off the corner points.
"""

import numpy as np
import pytest

from calculations.edition import OURS, RULES, Rules
from calculations.errors import InputError
from calculations.simulation import as_csv, simulated_csv
from calculations.solve import solve_case
from tests.calculations.test_yard import verdict
from tests.simulator.procedures import PROCEDURES

T = np.arange(0, 721.0, 2)
HOLDS = [(0, 20), (20, 20), (220, -22), (720, -22)]
LOSES = [*HOLDS[:3], (300, -22), (400, -12), (720, -12)]  # −20 °C at minute 320


def log_of(*compartments, outside=20, spread=0.3, t=T, **options):
    """Each compartment is its corner points, in minutes and °C."""
    noise = np.random.default_rng(1).normal(0, 0.03, (12, len(t)))
    airs = {"Side": outside - 0.3, "Condenser": outside + 0.3}
    for number, points in enumerate(compartments, start=1):
        air = np.interp(t, *np.transpose(points))
        airs |= {f"{number} front": air - spread, f"{number} rear": air + spread}
    return as_csv(60 * t, {name: air + each for (name, air), each in zip(airs.items(), noise, strict=False)}, **options)


def judged(content, count=1, **keys):
    places = [[f"{number} front", f"{number} rear"] for number in range(1, count + 1)]
    log = {"file": "-"} | ({"compartments": places} if count > 1 else {})
    case = {"appliance": "in_service", "mark": "FRC", "built_on": "2021-05-01", "log": log}
    return solve_case(case | keys, lambda name: content)


def idled(content, at=260, count=1, **keys):
    return judged(content, count, procedure="engine_driven", hold_start=60 * at, **keys)


def pulled(*compartments, **keys):
    return judged(log_of(*compartments), len(compartments), procedure="multi_compartment", **keys)


def finding(result):
    return result["passed"] if result["conclusive"] else None


def falls(minutes, to=-22, then=()):
    """Its warmer sensor, which is 0.3 K above the line, is at `to` + 2 after so many minutes."""
    return [(0, 20), (20, 20), (20 + minutes, to + 1.7), (40 + minutes, to), *then]


def test_the_mean_counts_at_idle_speed_and_the_table_does_not():
    assert finding(idled(log_of([(0, 20), (20, 20), (500, -21), (720, -21)], spread=1.5), at=520)) is True


def test_a_unit_that_loses_its_class_fails_and_earns_the_next():
    result = idled(log_of(LOSES))
    assert (finding(result), result["best_mark"]) == (False, "FRB")
    assert result["checks"][-1]["value"] == pytest.approx(60, abs=2.1)
    assert finding(idled(log_of(LOSES), at=225)) is True
    assert finding(idled(log_of(LOSES), at=225, rules={"idle_minutes": 120})) is False


@pytest.mark.parametrize(
    ("content", "at"),
    [
        (log_of(HOLDS, outside=14), 260),
        (log_of(HOLDS), 150),
        (log_of(HOLDS, t=T[T < 330]), 260),
        (log_of(HOLDS, t=T[(T < 280) | (T > 320)]), 260),
        (log_of([*HOLDS[:3], (290, -22), (294, -8), (320, -22), (720, -22)]), 260),
        (log_of([*HOLDS[:3], (300, -22), (308, 20), (720, 20)]), 260),
        (log_of(LOSES), 233),
        (log_of([*HOLDS[:3], (290, -22), (305, -14), (375, -22), (720, -22)]), 260),
    ],
    ids=["cold day", "not yet cold", "log ends", "gap", "door", "fetched", "last minutes", "defrost"],
)
def test_what_does_not_decide_the_hold(content, at):
    assert finding(idled(content, at)) is None


def test_one_compartment_cannot_hide_behind_another_at_idle_speed():
    very_cold = [(0, 20), (20, 20), (220, -32), (720, -32)]
    assert finding(idled(log_of(very_cold, LOSES), count=2)) is False


@pytest.mark.parametrize(("minutes", "passed"), [(240, True), (290, False)])
def test_the_slowest_compartment_decides(minutes, passed):
    result = pulled(falls(180), falls(minutes))
    assert (finding(result), result["minutes_allowed"]) == (passed, pytest.approx(260, abs=0.5))
    assert [each["minutes"] for each in result["compartments"]] == pytest.approx([180, minutes], abs=3)
    assert result["minutes"] == pytest.approx(minutes, abs=3)


def test_each_compartment_has_the_time_of_its_own_class():
    assert finding(pulled(falls(200), falls(100, -2), classes=["C", "A"])) is True
    assert finding(pulled(falls(200), falls(135, -2), classes=["C", "A"])) is False  # A has 110 min at 20 °C
    assert finding(pulled(falls(200), falls(100, -2))) is False
    assert "in which compartment" in " ".join(pulled(falls(100, -2), falls(200), classes=["C", "A"])["warnings"])


def warmed(start, minutes, to=0):
    return [(start, -22), (start + 10, to), (start + 10 + minutes, to), (start + 30 + minutes, -22)]


@pytest.mark.parametrize(
    ("first", "second", "passed"),
    [
        (warmed(300, 14), warmed(400, 14), True),
        (warmed(300, 4), warmed(400, 14), None),
        (warmed(300, 40), warmed(300, 40), None),
        (warmed(300, 40, -4), warmed(400, 40), None),
        (warmed(300, 40), [], None),
    ],
    ids=["both ways", "too brief", "both at once", "not warm enough", "one way"],
)
def test_the_reversal(first, second, passed):
    result = pulled(falls(200, then=first), falls(220, then=second), reversible=True)
    assert (finding(result), result["best_mark"]) == (passed, passed and "FRC")


def test_a_compartment_that_drifts_through_the_band_is_a_doubt():
    first, second = ([(start, -22), (start + 110, 13), (start + 140, -22)] for start in (280, 440))
    result = pulled(falls(200, then=first), falls(220, then=second), reversible=True)
    assert (result["passed"], finding(result), len(result["doubts"])) == (True, None, 2)


def test_the_general_check_fails_no_body_with_a_milder_compartment():
    content = log_of(falls(200), falls(100, -2))
    sides = {"file": "-", "inside": ["1 front", "1 rear", "2 front", "2 rear"], "outside": ["Side", "Condenser"]}
    assert [finding(judged(content, log=sides, classes=each)) for each in ([], ["C", "A"])] == [False, None]


def test_an_unconfirmed_procedure_decides_nothing():
    for content in (log_of(HOLDS), log_of(LOSES)):
        result = idled(content, confirmed=False)
        assert (finding(result), result["best_mark"]) == (None, None)


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        ({"procedure": "engine_driven"}, "hold_start"),
        ({"procedure": "engine_driven", "hold_start": 1e6}, "hold_start"),
        ({"hold_start": 60}, "hold_start"),
        ({"procedure": "multi_compartment"}, "log.compartments"),
        ({"procedure": "engine_driven", "hold_start": 60, "mark": "RRC"}, "procedure"),
        ({"rules": {"idle_minutes": 0}}, "rules.idle_minutes"),
        ({"rules": {"heated_c": -45}}, "rules.heated_d"),
    ],
)
def test_refusals_name_their_key(keys, field):
    with pytest.raises(InputError) as refused:
        judged(log_of(HOLDS), **keys)
    assert refused.value.field == field


@pytest.mark.parametrize("procedure", ["engine_driven", "multi_compartment"])
def test_no_simulated_check_gets_a_wrong_verdict(procedure):
    checks = [PROCEDURES[procedure](seed).check() for seed in range(16)]
    found = [(verdict(check), check.truth) for check in checks]
    assert all(each in (None, truth) for each, truth in found) and {True, False} <= {each for each, _truth in found}


def test_each_figure_belongs_to_one_rule_and_ours_stay():
    assert sorted(name for rule in RULES.values() for name in rule.figures) == sorted(Rules.model_fields)
    released = {"tank_conductivity": 0.035, "reading_interval": 5, "heating_uncertainty": 5, "cooling_uncertainty": 10}
    assert dict(OURS).items() >= (released | {"heated_c": -30, "heated_d": -40, "reserve_hours": 12}).items()


@pytest.mark.parametrize(
    ("rules", "status"),
    [({}, "warn"), ({"reading_interval": 10}, "pass"), ({"interval_binds": True}, "fail")],
)
def test_a_station_may_make_the_interval_a_limit(rules, status):
    sides = {side: [f"{name}{n} (°C)" for n in range(1, 13)] for side, name in (("inside", "Ti"), ("outside", "Te"))}
    case = {"method": "A", "body": {"mean_area": 100}, "test": {"log": {"file": "-", "power": ["Power (W)"]} | sides}}
    result = solve_case(case | {"rules": rules}, lambda name: simulated_csv(conductance=40.0, interval=600))
    assert [each["status"] for each in result["checks"] if each["id"] == "reading_interval"] == [status]


@pytest.mark.parametrize(
    ("mark", "figures", "rules"),
    [
        ("CRC", {"outside_temperature": 0, "inside_temperature": 43, "hours_held": 12}, {"heated_c": -35}),
        ("RRC", {"outside_temperature": 20, "hours_held": 15}, {"reserve_hours": 13}),
    ],
)
def test_a_changed_figure_changes_a_typed_check(mark, figures, rules):
    case = {"appliance": "in_service", "mark": mark, "built_on": "2020-01-01", "figures": figures}
    assert [solve_case(case | {"rules": each})["passed"] for each in ({}, rules)] == [True, False]


@pytest.mark.parametrize(
    ("volume", "flow", "short"),
    [(20, 1000, False), (20, 999, True), (85, 3000, False), (85, 2999, True), (110, 5000, False), (110, 4000, True)],
)
def test_too_little_air_warns_until_it_binds(volume, flow, short):
    body = {"event": "k_test", "date": "2026-01-05", "k": 0.3, "class": "IR", "mean_area": 100}
    unit = {"event": "unit_fitted", "date": "2026-01-06", "capacities": {"-20": 9000, "0": 12000}, "air_flow": flow}
    case = {"entitlement": "FRC", "on": "2026-02-01", "volume": volume, "history": [body, unit]}
    warned, bound = solve_case(case), solve_case(case | {"air_flow_binds": True})
    assert (warned["allowed"], "m³/h" in " ".join(warned["reasons"]), bound["allowed"]) == (True, short, not short)
    assert solve_case(case | {"air_flow_binds": True, "history": [body, unit | {"approved": True}]})["allowed"]
