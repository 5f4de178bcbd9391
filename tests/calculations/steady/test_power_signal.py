"""Whether the readings determine the mean power. Each heater here gives 1,000 W on average."""

import numpy as np
import pytest
from pytest import approx

from calculations.calculate import calculate, parse_case
from calculations.logs.table import Channel, Log
from calculations.simulation import START, as_csv
from calculations.steady.recording import combine
from calculations.steady.series import Series
from calculations.steady.switching import switched_off
from tests.calculations.cases import HOUR, check, logged, readings, refused
from tests.simulator.rigs import any_rig

DATA, END = readings(), 36 * HOUR


def metered(seconds, *, test=None, use=("P",), end=END, **columns):
    """With the meter in a file of its own. Columns named E are counters."""
    own = tuple(Channel(name, "Wh" if name == "E" else "W", np.asarray(v, float)) for name, v in columns.items())
    sensors = tuple(Channel(name, "°C", values) for name, values in DATA.columns().items() if name.startswith("T"))
    roles = {"power": [name for name in use if name != "E"], "energy": [name for name in use if name == "E"]}
    case = parse_case(logged(more_files=[{"file": "meter"}], steady_end=end, test=test, **roles))
    recording = combine(case.test.log.files, [Log(DATA.seconds, START, sensors), Log(seconds * 1.0, START, own)])
    return calculate(case, series=Series(recording, case.test, tank=False, compartments=0))


def status(result):
    return check(result, "power_signal").status


def every(seconds):
    return np.arange(0, END + 1, seconds)


def switched(seconds, cycle, duty=0.43, phase=7.0):
    return np.where((seconds + phase) % cycle < duty * cycle, 1000 / duty, 0)


@pytest.mark.parametrize(
    ("cycle", "interval"), [(300, 60), (600, 60), (1200, 60), (150, 60), (300, 120), (90, 60), (300, 10), (37, 300)]
)
def test_spot_readings_that_do_not_resolve_a_switched_heater_fail(cycle, interval):
    assert status(metered(every(interval), P=switched(every(interval), cycle))) == "fail"


@pytest.mark.parametrize(("cycle", "interval"), [(300, 1), (307.3, 5), (611.7, 10), (20.37, 1)])
def test_spot_readings_that_resolve_it_pass(cycle, interval):
    result = metered(every(interval), P=switched(every(interval), cycle))
    true = switched(np.arange(30 * HOUR, END, 0.01), cycle).mean()  # 6 h are no whole number of cycles
    assert (result.valid, result.balance.power) == (True, approx(true, rel=0.004))


@pytest.mark.parametrize("heartbeat", [None, 60])
@pytest.mark.parametrize("duty", [0.3, 0.48, 0.7])
def test_a_meter_that_writes_on_change_holds_its_value(duty, heartbeat):
    t = every(1)
    watts = switched(t + 9 * np.sin(t / 900), 307.3, duty)
    rows = (np.diff(watts, prepend=-1) != 0) | (t % (heartbeat or 1e9) == 0)
    result = metered(t[rows], P=watts[rows])
    assert (status(result), result.balance.power) == ("pass", approx(1000, rel=0.007))
    rows &= (t < 31 * HOUR) | (t > 33 * HOUR)
    assert status(metered(t[rows], P=watts[rows])) == "fail"


def test_a_steady_heater_whose_meter_has_nothing_to_write_is_a_doubt():
    result = metered(np.array([0, 500, 1300, 4000, 9000, 21000]), P=[2400, 2000, 1500, 1200, 1050, 1000])
    assert (result.valid, result.balance.power, [doubt.id for doubt in result.doubts]) == (
        True,
        approx(1000),
        ["gap:P"],
    )


@pytest.mark.parametrize(
    ("first", "minutes", "expected"),
    [(32, 30, "pass"), (32, 45, "warn"), (32, 90, "fail"), (28, 90, "pass"), (35, 60, "warn"), (34, 125, "fail")],
)
def test_gaps_in_spot_readings(first, minutes, expected):
    t = every(300)
    t = t[(t <= first * HOUR) | (t >= first * HOUR + minutes * 60 + (first == 35))]
    assert status(metered(t, P=np.full(len(t), 1000))) == expected


@pytest.mark.parametrize(
    ("interval", "step", "expected"),
    [(1800, 1, "pass"), (HOUR, 10, "pass"), (60, 1000, "pass"), (1800, 1000, "fail"), (9 * HOUR, 1, "fail")],
)
def test_a_counter_may_be_read_seldom_or_count_coarsely_but_not_both(interval, step, expected):
    t = every(interval)
    result = metered(t, E=(77_777 + 1003 * t / HOUR) // step * step, use=["E"])
    assert status(result) == expected
    assert expected == "fail" or result.balance.power == approx(1003, rel=0.004)


@pytest.mark.parametrize(("first", "expected"), [(333, "pass"), (0, "warn"), (-1, "warn"), (-333, "fail")])
def test_three_phases(first, expected):
    t = every(300)
    result = metered(t, A=np.full(len(t), first), B=np.full(len(t), 333), C=np.full(len(t), 333), use="ABC")
    assert status(result) == expected
    assert expected != "fail" or check(result, "power_signal").sensor == "A"


def test_fans_alone_are_no_heater():
    assert status(metered(every(300), P=0 * every(300), test={"fan_power": 150})) == "fail"


@pytest.mark.parametrize(
    ("use", "counted", "expected"),
    [("P", 1005, "pass"), ("P", 1100, "pass"), ("P", 1300, "warn"), ("E", 1005, "pass"), ("E", 1100, "warn")],
)
def test_a_column_that_is_not_used_is_compared(use, counted, expected):
    """An unused counter may hold the fans too. A counter in use that holds them would count them twice."""
    t = every(300)
    assert (
        status(metered(t, P=np.full(len(t), 1000), E=counted * t / HOUR, use=use, test={"fan_power": 100})) == expected
    )


def test_a_heater_that_is_read_only_while_it_is_on_is_given_away_by_the_warm_up():
    rig = any_rig(306)
    result = rig.result()
    assert result.k > 1.5 * rig.k
    assert [doubt.id for doubt in result.doubts] == ["unturned"]


def test_temperatures_that_are_read_in_step_with_the_heater_are_a_doubt():
    for cycle, doubts in ((300, ["in-step"]), (313, [])):
        assert [doubt.id for doubt in metered(every(1), P=switched(every(1), cycle)).doubts] == doubts


@pytest.mark.parametrize("left", [0, 300])
@pytest.mark.parametrize("meter", ["P", "E"])
@pytest.mark.parametrize(("interval", "early"), [(300, 100), (300, 250), (900, 800), (60, 200), (300, 3000)])
def test_the_period_ends_before_the_heater_is_switched_off(meter, interval, early, left):
    """The logger goes on for `early` seconds, in which the body has not yet cooled. The fans may stay on."""
    t, off = every(interval), END - early
    columns = {"P": np.where(t < off, 1000, left), "E": (1000 * t - (1000 - left) * np.maximum(t - off, 0)) / HOUR}
    found = metered(t, use=(meter,), end=None, **{meter: columns[meter]})
    assert (found.balance.power, status(found)) == (approx(1000, rel=1e-4), "pass")
    assert found.log.steady_end <= off
    by_hand = check(metered(t, use=(meter,), **{meter: columns[meter]}), "power_signal")
    assert by_hand.status == "fail" and "switched off" in str(by_hand.details[0])


def test_a_last_pause_that_is_longer_than_the_thermostats_own_is_a_switching_off():
    t = every(60)
    cycling = np.where(t % 600 < 300, 2000.0, 0.0)
    assert all(end < END for _start, end in switched_off(t, cycling))
    start, end = switched_off(t, np.where(t < END - 600, cycling, 0.0))[-1]
    assert (start, end) == (approx(END - 900, abs=60), END)


def test_volts_and_amps_are_not_the_duty_of_a_cooling_coil():
    case = logged(power=[], volts=["U"], amps=["I"])
    log = case["test"]["log"]
    log["inside"], log["outside"] = log["outside"], log["inside"]
    columns = DATA.columns() | {"U": np.full(len(DATA.seconds), 230.0), "I": np.full(len(DATA.seconds), 4.0)}
    with refused("test.log.amps", "electricity"):
        calculate(parse_case(case), lambda name: as_csv(DATA.seconds, columns))
