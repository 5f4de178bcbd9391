"""The measured value of every logged condition, for one period or for all candidates at once (1.7, 2.1, 2.2)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import atp
from ..checks import compartment_count_condition, inside_spread_condition
from .sensors import Group
from .series import Series
from .signals import JITTER, Array, Rows, highest, lowest


@dataclass(frozen=True)
class Periods:
    """Rows of the series. A steady period runs from `start` to `end`, and K is taken from `calculation` to `end`."""

    preceding: Rows
    start: Rows
    calculation: Rows
    end: Rows

    def only(self, these: np.ndarray) -> "Periods":
        return Periods(self.preceding[these], self.start[these], self.calculation[these], self.end[these])


def row_at_or_before(series: Series, seconds: Array) -> Rows:
    return np.maximum(np.searchsorted(series.seconds, seconds + 1e-6, "right") - 1, 0)


def shortest_period(series: Series) -> float:
    """In seconds. A steady period holds its calculation period, which the operator may lengthen."""
    assert series.test.log is not None
    return max(atp.STEADY_HOURS, series.test.log.calculation_hours) * atp.HOUR


def periods(series: Series, end: Rows, start: Rows | None = None) -> Periods:
    """Without `start`, each period is the shortest that is long enough, or as long as the log allows."""
    assert series.test.log is not None
    t, hours = series.seconds, series.test.log.calculation_hours
    if start is None:
        start = row_at_or_before(series, t[end] - shortest_period(series))
    preceding = np.searchsorted(t, t[start] - atp.PRECEDING_HOURS * atp.HOUR - JITTER)
    return Periods(preceding, start, np.maximum(row_at_or_before(series, t[end] - hours * atp.HOUR), start), end)


def preceding_is_logged(series: Series, found: Periods) -> np.ndarray:
    """Whether Ti and Te are known for the hours before each period, with no hole that a steady one may not have."""
    start = series.seconds[found.start]
    wanted = start - atp.PRECEDING_HOURS * atp.HOUR
    logged = np.ones(len(start), bool)
    for group in (series.inside, series.outside):
        t = series.seconds[group.read]
        logged &= (t[0] <= wanted + JITTER) & (t[-1] >= start)
        holes = np.flatnonzero(np.diff(t) > atp.LONGEST_GAP * 60 + JITTER)
        if len(holes):
            logged &= np.searchsorted(t[holes], start) == np.searchsorted(t[holes + 1], wanted + JITTER, "right")
    return logged


def minutes(gap: Array) -> Array:
    """An interval in minutes, less the jitter of a logger's time stamps about a whole minute."""
    whole = np.round(gap / 60)
    return np.where((np.abs(gap - whole * 60) <= JITTER) & (whole > 0), whole, gap / 60)


def departure(group: Group, mean: Array, first: Rows, last: Rows) -> Array:
    """How far the group's temperature strays from `mean` between two rows."""
    return np.maximum(highest(group.mean, first, last) - mean, mean - lowest(group.mean, first, last))


@dataclass(frozen=True)
class Watch:
    """A condition that must hold at every reading, with its value at each.

    Where a value looks back in time, `onset` has for each row the first later one that looks no further back.
    """

    condition: atp.Condition
    values: Array
    group: Group | None = None
    onset: Rows | None = None

    def worst(self, first: Rows, last: Rows) -> Array:
        return (highest if self.condition.high else lowest)(self.values, first, last)


def watches(series: Series) -> list[Watch]:
    found = [Watch(atp.SENSOR_COUNT, group.count, group) for group in (series.inside, series.outside)]
    in_each = compartment_count_condition(len(series.compartments))
    found += [Watch(in_each, group.count, group) for group in series.compartments]
    spread = inside_spread_condition(tank=series.tank)
    if not series.unplaced:
        found += [Watch(spread, group.spread, group) for group in series.compartments or [series.inside]]
    if series.compartments:
        found.append(Watch(atp.COMPARTMENT_DIFFERENCE, np.ptp([group.mean for group in series.compartments], axis=0)))
    found.append(Watch(atp.OUTSIDE_SPREAD, series.outside.spread, series.outside))
    found.append(Watch(atp.READING_INTERVAL, minutes(series.gaps), onset=np.arange(1, len(series.seconds) + 1)))
    if series.gaps.max() > atp.LONGEST_INTERVAL * 60 + JITTER:
        found.append(_readings_an_hour(series))
    return found


def _readings_an_hour(series: Series) -> Watch:
    """The hour that ends just before a reading is the emptiest. The first hour of the log is given the benefit."""
    t, slack = series.seconds, 4 * JITTER
    clocks = [np.unique(t), *(sensor.seldom for sensor in series.sensors if sensor.seldom is not None)]
    counts = np.min([np.searchsorted(own, t) - np.searchsorted(own, t - atp.HOUR - slack) for own in clocks], axis=0)
    onset = np.searchsorted(t, t + atp.HOUR - slack)
    counts[: onset[0]] = np.maximum(counts[: onset[0]], atp.READINGS_AN_HOUR.low or 0)
    return Watch(atp.READINGS_AN_HOUR, counts.astype(float), onset=onset)


def first_watched(watch: Watch, start: Rows, end: Rows) -> Rows:
    """The interval that ends on a period's first reading lies before the period."""
    return start if watch.onset is None else np.minimum(watch.onset[start], end)


Values = Iterator[tuple[atp.Condition, Array, Group | None]]


def _mean(series: Series, group: Group, first: Rows, last: Rows) -> Array:
    return (group.integral[last] - group.integral[first]) / (series.seconds[last] - series.seconds[first])


def mean_values(series: Series, found: Periods) -> Values:
    yield atp.STEADY_DURATION, (series.seconds[found.end] - series.seconds[found.start]) / atp.HOUR, None
    inside, outside = (_mean(series, group, found.calculation, found.end) for group in (series.inside, series.outside))
    yield atp.TEMPERATURE_DIFFERENCE, np.abs(inside - outside), None
    yield atp.WALL_TEMPERATURE, (inside + outside) / 2, None
    for group in (series.inside, series.outside):
        yield atp.TEMPERATURE_DRIFT, np.abs(group.mean[found.end] - group.mean[found.calculation]), group


def power_values(series: Series, found: Periods) -> Values:
    """The difference is a share of the mean of the two powers‡."""
    start, end = series.seconds[found.start], series.seconds[found.end]
    span = np.minimum(atp.POWER_DRIFT_HOURS * atp.HOUR, (end - start) / 2)
    early, late = series.net_power(start, start + span), series.net_power(end - span, end)
    yield atp.POWER_DRIFT, 200 * np.abs(late - early) / np.maximum(np.abs(early) + np.abs(late), 1e-9), None


def signal_values(series: Series, found: Periods) -> Values:
    """Whether the readings determine the mean power‡, in the hours that give K and in the first of its drift."""
    start, calculation, end = (series.seconds[rows] for rows in (found.start, found.calculation, found.end))
    meters = series.exchangers + series.fans
    means = np.array([series.mean_power([meter], calculation, end) for meter in meters])
    yield atp.CHANNEL_POWER, means.min(axis=0), None
    yield atp.HEATER_POWER, means[: len(series.exchangers)].sum(axis=0), None
    off = np.max([meter.off_for(end) for meter in series.exchangers], axis=0)
    yield atp.HEATER_OFF, np.where(off <= end - calculation, off / 60, 0), None
    early = start, np.minimum(start + atp.POWER_DRIFT_HOURS * atp.HOUR, end)
    hidden = [meter.hidden(*times) for meter in meters for times in (early, (calculation, end))]
    yield atp.POWER_GAPS, minutes(np.max(hidden, axis=0)), None
    watts = np.maximum(np.abs(series.net_power(calculation, end)), atp.IDLE_POWER)
    yield atp.POWER_SIGNAL, 100 * atp.METER_COVERAGE_FACTOR * series.power_doubt(calculation, end) / watts, None


def steady_values(series: Series, found: Periods) -> Values:
    for group in (series.inside, series.outside):
        mean = _mean(series, group, found.start, found.end)
        yield atp.STEADY_BAND, departure(group, mean, found.start, found.end), group


def preceding_values(series: Series, found: Periods) -> Values:
    for group in (series.inside, series.outside):
        mean = _mean(series, group, found.start, found.end)
        yield atp.PRECEDING_BAND, departure(group, mean, found.preceding, found.start), group


# The conditions on a period as a whole, the cheapest first. One that applies to Ti and to Te comes twice.
PERIOD_VALUES = (mean_values, power_values, steady_values, preceding_values, signal_values)
