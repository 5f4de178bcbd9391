"""The checks of one period, each failure with its sensor and its time."""

from dataclasses import replace
from functools import partial

import numpy as np

from .. import atp
from ..checks import Check, inside_spread_condition, judge
from ..text import Note, gettext_noop
from .sensors import Group
from .series import Series
from .windows import PERIOD_VALUES, Periods, Watch, first_watched, preceding_is_logged

ORDER = (
    atp.SENSOR_COUNT,
    atp.STEADY_DURATION,
    atp.STEADY_BAND,
    atp.PRECEDING_BAND,
    atp.POWER_DRIFT,
    atp.TEMPERATURE_DRIFT,
    atp.TEMPERATURE_DIFFERENCE,
    atp.WALL_TEMPERATURE,
    atp.INSIDE_SPREAD,
    atp.COMPARTMENT_DIFFERENCE,
    atp.OUTSIDE_SPREAD,
    atp.READING_INTERVAL,
    atp.POWER_SIGNAL,
)

UNPLACED = gettext_noop("The inside sensors are not placed in the tank's compartments.")
NOT_LOGGED = gettext_noop("The log lacks some of the 6 h before the steady period.")
POWER_FAULTS = {
    atp.CHANNEL_POWER: gettext_noop("A negative power points to a reversed clamp."),
    atp.HEATER_POWER: gettext_noop("The meter shows no power."),
    atp.HEATER_OFF: gettext_noop("The period must end before the heater is switched off."),
    atp.POWER_GAPS: gettext_noop("Gaps in the readings hide the mean power."),
    atp.POWER_SIGNAL: gettext_noop(
        "The readings do not resolve the power. Use an energy counter with fine steps, or read the power more often."
    ),
}


def logged_checks(series: Series, watched: list[Watch], period: Periods) -> list[Check]:
    candidates = [_whole_period(series, period, *each) for values in PERIOD_VALUES for each in values(series, period)]
    candidates += [_every_reading(series, period, watch) for watch in watched]
    if series.unplaced:
        unknown = (inside_spread_condition(tank=True), atp.COMPARTMENT_DIFFERENCE)
        candidates += [judge(condition, None, tank=True, lacks=[UNPLACED]) for condition in unknown]
        candidates.append(replace(judge(atp.COMPARTMENT_SENSOR_COUNT, 0, tank=True), details=(Note(UNPLACED),)))
    found = []
    for condition in ORDER:
        if checks := [check for check in candidates if check.id == condition.id]:
            found.append(replace(max(checks, key=partial(_severity, condition)), declarable=False))
    return found


def _severity(main: atp.Condition, check: Check) -> tuple[int, bool, float]:
    """A condition may have several limits. Its `main` one is shown, unless another fares worse."""
    rank = ("pass", "warn", "unchecked", "fail").index(check.status)
    value = check.value or 0.0
    return rank, check.title == main.title, value if check.high else -value / abs(check.low or 1)


def _whole_period(
    series: Series, period: Periods, condition: atp.Condition, values: np.ndarray, group: Group | None
) -> Check:
    complete = condition is not atp.PRECEDING_BAND or bool(preceding_is_logged(series, period)[0])
    check = judge(condition, values[0], tank=series.tank, complete=complete, lacks=[NOT_LOGGED])
    if check.status == "unchecked":
        return replace(check, value=None)
    if check.status == "fail" and condition in POWER_FAULTS:
        return replace(check, sensor=_meter(series, period, condition), details=(Note(POWER_FAULTS[condition]),))
    if check.status != "fail" or group is None:
        return check
    start, row = int(period.start[0]), int(period.end[0])
    if condition is not atp.TEMPERATURE_DRIFT:
        mean = series.mean_temperature(group, series.seconds[period.start], series.seconds[period.end])
        first, last = (start, row) if condition is atp.STEADY_BAND else (int(period.preceding[0]), start)
        row = first + int(np.abs(group.mean[first : last + 1] - mean).argmax())
    return replace(check, sensor="Ti" if group is series.inside else "Te", time=series.clock.label(series.seconds[row]))


def _meter(series: Series, period: Periods, condition: atp.Condition) -> str:
    """The one that is most to blame."""
    start, calculation, end = (series.seconds[rows] for rows in (period.start, period.calculation, period.end))
    meters = series.exchangers + series.fans
    if condition is atp.HEATER_POWER:
        return ", ".join(meter.name for meter in series.exchangers)
    if condition is atp.CHANNEL_POWER:
        return min(meters, key=lambda meter: series.mean_power([meter], calculation, end)[0]).name
    if condition is atp.HEATER_OFF:
        return max(series.exchangers, key=lambda meter: meter.off_for(end)[0]).name
    if condition is atp.POWER_SIGNAL:
        return max(meters, key=lambda meter: meter.doubt(calculation, end)[0]).name
    worst = max(meters, key=lambda meter: meter.hidden(start, end)[0])
    return f"{worst.volts[0]} × {worst.name}" if worst.volts else worst.name


def _every_reading(series: Series, period: Periods, watch: Watch) -> Check:
    first = int(first_watched(watch, period.start, period.end)[0])
    values = watch.values[first : period.end[0] + 1]
    row = first + int(values.argmax() if watch.condition.high else values.argmin())
    check = judge(watch.condition, watch.values[row], tank=series.tank)
    if watch.condition is atp.READING_INTERVAL and check.status == "pass" and watch.values[row] > atp.ADVISED_INTERVAL:
        check = replace(check, status="warn")
    if check.status == "pass":
        return check
    return replace(check, sensor=_culprit(series, watch, row), time=series.clock.label(series.seconds[row]))


def _culprit(series: Series, watch: Watch, row: int) -> str | None:
    if watch.condition is atp.READING_INTERVAL:
        return series.slowest_channel(row)
    if watch.condition is atp.READINGS_AN_HOUR:
        return ", ".join(sensor.name for sensor in series.sensors if sensor.seldom is not None) or None
    if watch.group is None:
        means = np.array([group.mean[row] for group in series.compartments])
        return f"Ti{means.argmax() + 1} − Ti{means.argmin() + 1}"
    if watch.condition.id != atp.SENSOR_COUNT.id:
        return " − ".join(watch.group.extremes(row))
    names = {id(series.inside): "Ti", id(series.outside): "Te"}
    names |= {id(group): f"Ti{number}" for number, group in enumerate(series.compartments, start=1)}
    return ", ".join(watch.group.not_working(row)) or names[id(watch.group)]
