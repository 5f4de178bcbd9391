"""In-service checks from small loggers, with nothing typed. Every log is simulated.

The examples fall from 20 °C as 46·exp(−t/τ) − 26, which reaches −20 °C after τ·ln(46/6). At 20 °C, 260 min are allowed.
"""

import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.logs.reader import read_log
from calculations.logs.roles import propose
from calculations.simulation import as_csv
from calculations.solve import solve_case
from tests.simulator.yard import MISHAPS, Check, Logger, any_check

START, QUICK, SLOW = 90, 220, 300
FRONT, REAR, SIDE, CONDENSER, MIDDLE = (f"Temperature [°C] #10{n}" for n in range(5))


def judged(check, log=None, **typed):
    case = check.case | typed
    return solve_case(case | {"log": case["log"] | (log or {})}, check.files.__getitem__)


def verdict(check, **typed):
    """True or False where it is conclusive."""
    try:
        result = judged(check, **typed)
    except InputError:
        return None
    return result["passed"] if result["conclusive"] else None


def pulled_down(took, *, outside=20.0, body=None, interval=2, step=0.1, middle=False):
    """In an office at 24 °C until minute 50, started at 90, and back in the office from 450. `body` is front, rear."""
    t = np.arange(0, 521.0, interval)
    noise = np.random.default_rng(took).normal(0, 0.04, (5, len(t)))
    front, rear = body or (outside, outside)

    def falling(level, minutes):
        return (level + 26) * np.exp(-np.maximum(t - START, 0) * np.log(46 / 6) / minutes) - 26

    airs = [falling(front, took * 0.85), falling(rear, took), outside - 0.5, outside + 0.5, falling(rear, took * 0.92)]
    read = [
        np.round((np.where((t > 50) & (t < 450), air, 24) + each) / step) * step
        for air, each in zip(airs, noise, strict=True)
    ]
    loggers = [Logger(100 + n, n not in (2, 3), t.copy(), read[n]) for n in range(4 + middle)]
    return Check("FRC", took <= 260, took / 260, START, loggers)


def changed(check, number, change):
    """`change` is given the logger's minutes and values, and returns the values; NaN leaves a row out."""
    logger = check.loggers[number]
    values = np.asarray(change(logger.minutes, logger.values), float)
    logger.minutes, logger.values = logger.minutes[~np.isnan(values)], values[~np.isnan(values)]
    return check


def said(result):
    return " ".join(result["warnings"])


@pytest.mark.parametrize("took", [QUICK, SLOW])
@pytest.mark.parametrize(("interval", "step"), [(1, 0.1), (5, 0.5), (15, 0.1)])
def test_sides_start_and_end_are_found_in_any_order(took, interval, step):
    check = pulled_down(took, interval=interval, step=step)
    for loggers in (check.loggers, check.loggers[::-1]):
        result = judged(replace(check, loggers=loggers))
        placing = result["placing"]
        assert (set(placing["inside"]), set(placing["outside"])) == ({FRONT, REAR}, {SIDE, CONDENSER})
        assert (placing["start"] / 60, placing["end"] / 60) == (pytest.approx(START, abs=2), pytest.approx(442, abs=8))
        assert (result["minutes"], result["minutes_allowed"]) == (pytest.approx(took, abs=6), pytest.approx(260, abs=1))
        assert (result["passed"], result["conclusive"], placing["found"]) == (
            took < 260,
            True,
            ["sides", "start", "end"],
        )


def test_a_pull_down_in_one_file_is_not_proposed_backwards():
    loggers = pulled_down(QUICK).loggers
    log = read_log(as_csv(loggers[0].minutes * 60, {f"CH{n} (°C)": each.values for n, each in enumerate(loggers)}))
    assert [each.role for each in propose(log.channels).values()] == ["inside", "inside", "outside", "outside"]


def shifted(check, number, minutes):
    check.loggers[number].minutes += minutes
    return check


def in_fahrenheit(check):
    for each in check.loggers:
        each.values, each.unit = each.values * 1.8 + 32, ""
    return check


def with_gap(check, first, last):
    for number in range(len(check.loggers)):
        changed(check, number, lambda t, v: np.where((t > first) & (t < last), np.nan, v))
    return check


def stuck_from(minute):
    return lambda t, v: np.where(t > minute, v[t <= minute][-1], v)


@pytest.mark.parametrize(
    ("check", "typed", "words"),
    [
        (changed(pulled_down(275, middle=True), 1, lambda t, v: np.where(t > 250, np.nan, v)), {}, "cannot decide"),
        (changed(pulled_down(SLOW), 1, lambda t, v: np.where(t == 346, -40, v)), {}, "cannot be of the air"),
        (changed(pulled_down(SLOW), 1, lambda t, v: np.where(t >= 346, -40, v)), {}, "no readings that count"),
        (changed(pulled_down(290), 1, lambda t, v: np.where(t == 346, v - 3, v)), {}, "by a leap"),
        (shifted(pulled_down(SLOW), 1, -60), {}, "clocks"),
        (pulled_down(QUICK, body=(8, 20)), {}, ""),
        (pulled_down(QUICK, body=(2, 2)), {}, ""),
        (pulled_down(QUICK - 30, outside=13), {}, ""),
        (pulled_down(264, interval=1), {"start": 96 * 60}, "already falling"),
        (changed(pulled_down(280), 2, lambda t, v: np.where((t > 110) & (t < 450), v + 12, v)), {}, "in the sun"),
        (changed(pulled_down(272), 2, lambda t, v: np.where((t > 50) & (t < 450), v + 4.8, v)), {}, "in the sun"),
        (with_gap(pulled_down(264), 300, 400), {}, "gap"),
    ],
)
def test_what_must_not_pass(check, typed, words):
    result = judged(check, **typed)
    assert not (result["passed"] and result["conclusive"])
    assert words in said(result)


@pytest.mark.parametrize(
    ("check", "typed", "words"),
    [
        (changed(pulled_down(QUICK), 1, stuck_from(200)), {}, "sits at one value"),
        (changed(pulled_down(250), 1, stuck_from(320)), {}, "sits at one value"),
        (with_gap(pulled_down(250), 300, 420), {}, "gap"),
        (shifted(pulled_down(QUICK), 1, 60), {}, "clocks"),
        (pulled_down(QUICK), {"log": {"inside": [FRONT, SIDE], "outside": [REAR, CONDENSER]}}, "which side"),
        (pulled_down(250), {"start": 70 * 60}, "began to fall only"),
        (
            changed(pulled_down(250), 1, lambda t, v: np.where(t > 300, 24 + t % 4 / 20, v)),
            {},
            "before the time allowed",
        ),
        (
            changed(pulled_down(250), 1, lambda t, v: v + 20 * np.exp(-(t - 250) / 50) * (t > 250) * (t < 450)),
            {},
            "warmed",
        ),
        (in_fahrenheit(pulled_down(QUICK)), {}, "°F"),
    ],
)
def test_what_must_not_fail(check, typed, words):
    result = judged(check, **typed)
    assert not result["conclusive"]
    assert words in said(result)


def test_a_coarse_logger_in_still_air_is_not_stuck():
    check = changed(pulled_down(QUICK, step=0.5), 2, lambda t, v: np.full(len(t), 20.0))
    assert verdict(changed(check, 3, lambda t, v: np.round(2 * np.interp(t, [90, 200], [20, 22.5])) / 2)) is True


def test_a_start_between_two_readings_takes_the_earlier_one():
    assert verdict(pulled_down(QUICK, interval=20), start=START * 60) is True


def test_nothing_that_is_logged_after_the_time_allowed_undoes_a_failure():
    check = changed(pulled_down(400), 0, lambda t, v: np.where(t > 380, np.nan, v))
    assert verdict(changed(check, 2, lambda t, v: np.where((t > 360) & (t < 450), -9, v))) is False


def test_a_doubt_is_answered_for_a_pass_and_never_for_a_failure():
    for took, answered in ((QUICK, True), (SLOW, None)):
        check = changed(pulled_down(took, middle=True), 4, stuck_from(200))
        assert verdict(check) is None
        assert verdict(check, answers={f"lost:{MIDDLE}": "Its probe broke"}) is answered
        assert verdict(check, log={"excluded": {MIDDLE: "Its probe broke"}}) is (took < 260)


def test_a_unit_that_never_starts_needs_its_sides_and_its_start_from_the_operator():
    check = pulled_down(10**6)
    with pytest.raises(InputError, match="which sensors hung inside"):
        judged(check)
    sides = {"inside": [FRONT, REAR], "outside": [SIDE, CONDENSER]}
    assert (verdict(check, log=sides), verdict(check, log=sides, start=START * 60)) == (None, False)


def test_an_end_that_is_given_makes_a_unit_that_gave_up_fail():
    check = pulled_down(SLOW)
    for number in (0, 1):
        changed(check, number, lambda t, v: np.where((t > 250) & (t < 450), v[t == 250] + (t - 250) / 20, v))
    assert (verdict(check), verdict(check, end=440 * 60)) == (None, False)


@pytest.mark.parametrize("mishap", MISHAPS)
def test_no_mishap_gives_a_wrong_verdict(mishap):
    for check in (any_check(seed, mishaps=[mishap]) for seed in range(4)):
        assert verdict(check) in (None, check.truth)


def test_mixed_checks_are_never_wrong_and_sound_ones_are_decided():
    checks = [any_check(seed) for seed in range(100, 200)]
    verdicts = [verdict(check) for check in checks]
    assert all(found in (None, check.truth) for check, found in zip(checks, verdicts, strict=True))
    sound = [
        found for check, found in zip(checks, verdicts, strict=True) if not check.mishaps and check.truth is not None
    ]
    assert sound.count(None) <= 0.1 * len(sound) and {True, False} <= set(sound)


@st.composite
def odd_logs(draw):
    """A few rows of anything, at any intervals."""
    seconds = np.cumsum(draw(st.lists(st.sampled_from([1, 60, 300, 900, 4000, 90_000]), min_size=3, max_size=25)))
    values = st.sampled_from([np.nan, -40, -25, -20, -5, 0, 10, 20, 20.1, 45, 85, 900])
    columns = {name: draw(st.lists(values, min_size=len(seconds), max_size=len(seconds))) for name in "ABCD"}
    ordered = {name: np.sort(each)[::-1] if draw(st.booleans()) else np.array(each) for name, each in columns.items()}
    return as_csv(seconds.astype(float), {name: each.astype(float) for name, each in ordered.items()})


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    odd_logs(),
    st.sampled_from(["FRC", "RRB", "CRA"]),
    st.sampled_from([{}, {"inside": ["A", "B"], "outside": ["C", "D"]}]),
    st.fixed_dictionaries({}, optional={"start": st.sampled_from([0, 100, 5000]), "end": st.sampled_from([30, 9000])}),
    st.sampled_from(
        [
            {"appliance": "in_service", "built_on": "2019-05-01"},
            {"appliance": "efficiency", "k": 0.4, "mean_area": 99, "new": True},
        ]
    ),
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_log_gives_a_result_that_json_can_hold_or_a_refusal(content, mark, sides, times, kind):
    with suppress(InputError):
        result = solve_case(kind | times | {"mark": mark, "log": {"file": "-"} | sides}, lambda name: content)
        assert json.loads(json.dumps(result, allow_nan=False))["mark"] == mark
