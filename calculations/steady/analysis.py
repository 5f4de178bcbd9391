"""A logged test in summary: its periods, its means, its checks, and what the uncertainty budget needs of it."""

from dataclasses import dataclass

import numpy as np

from ..balance import Balance, balance
from ..checks import Check
from ..text import Note
from .clock import Clock
from .doubts import doubts
from .search import chosen, earliest_end, latest, propose
from .sensors import Group
from .series import Series
from .signals import time_mean
from .verdict import logged_checks
from .windows import Periods, departure, preceding_is_logged, watches

# The calculation period is cut into this many batches. Each is an hour or more, long against the cycling of a
# chamber, so their means are close to independent however strongly one reading follows the last.
BATCHES = 6


@dataclass(frozen=True)
class GroupSummary:
    """`mean` is over the calculation period. The others are the greatest within the steady period."""

    mean: float
    steady_mean: float
    variation: float
    spread: float


@dataclass(frozen=True)
class SensorSummary:
    name: str
    side: str
    compartment: int | None
    mean: float | None


@dataclass(frozen=True)
class Outlook:
    """What the last hours of the log do not meet, and when a steady period could end at the earliest."""

    unmet: list[Check]
    earliest: str


@dataclass(frozen=True)
class LogSummary:
    """Times are seconds after the first reading; `clock` turns them into clock times."""

    clock: Clock
    readings: int
    first: float
    last: float
    preceding_start: float
    steady_start: float
    calculation_start: float
    steady_end: float
    proposed: bool
    inside: GroupSummary
    outside: GroupSummary
    compartments: list[GroupSummary]
    sensors: list[SensorSummary]
    excluded: dict[str, str]
    outlook: Outlook | None
    batch_means: dict[str, list[float]]
    meter_powers: dict[str, float]


@dataclass(frozen=True)
class Analysis:
    balance: Balance
    checks: list[Check]
    summary: LogSummary
    notes: list[Note]


def analyse(series: Series) -> Analysis:
    log = series.test.log
    assert log is not None
    watched = watches(series)
    proposed = log.steady_start is None and log.steady_end is None
    period = propose(series, watched) if proposed else chosen(series, log.steady_start, log.steady_end)
    checks = logged_checks(series, watched, period)

    t = series.seconds
    start, end = t[period.calculation], t[period.end]
    inside, outside = _group(series, series.inside, period), _group(series, series.outside, period)
    meter_powers = {m.name: float(series.mean_power([m], start, end)[0]) for m in series.exchangers + series.fans}
    heat = balance(
        series.test,
        tank=series.tank,
        exchanger=sum(meter_powers[meter.name] for meter in series.exchangers),
        fans=sum(meter_powers[meter.name] for meter in series.fans) + series.test.fan_power,
        inside=inside.mean,
        outside=outside.mean,
    )

    outlook = None
    if proposed and (any(check.status == "fail" for check in checks) or not preceding_is_logged(series, period)[0]):
        now = logged_checks(series, watched, latest(series))
        unmet = [check for check in now if check.status in ("fail", "unchecked")]
        outlook = Outlook(unmet, series.clock.label(earliest_end(series, watched)))

    edges = np.linspace(start[0], end[0], BATCHES + 1)
    summary = LogSummary(
        clock=series.clock,
        readings=len(t),
        first=float(t[0]),
        last=float(t[-1]),
        preceding_start=float(t[period.preceding[0]]),
        steady_start=float(t[period.start[0]]),
        calculation_start=float(start[0]),
        steady_end=float(end[0]),
        proposed=proposed,
        inside=inside,
        outside=outside,
        compartments=[_group(series, group, period) for group in series.compartments],
        sensors=_sensors(series, period),
        excluded=series.excluded,
        outlook=outlook,
        batch_means={
            "power": series.net_power(edges[:-1], edges[1:]).tolist(),
            "inside_temperature": series.mean_temperature(series.inside, edges[:-1], edges[1:]).tolist(),
            "outside_temperature": series.mean_temperature(series.outside, edges[:-1], edges[1:]).tolist(),
        },
        meter_powers=meter_powers,
    )
    return Analysis(heat, checks, summary, [*series.notes, *doubts(series, meter_powers, edges)])


def _group(series: Series, group: Group, period: Periods) -> GroupSummary:
    t = series.seconds
    steady_mean = series.mean_temperature(group, t[period.start], t[period.end])
    return GroupSummary(
        mean=float(series.mean_temperature(group, t[period.calculation], t[period.end])[0]),
        steady_mean=float(steady_mean[0]),
        variation=float(departure(group, steady_mean, period.start, period.end)[0]),
        spread=float(group.spread[period.start[0] : period.end[0] + 1].max()),
    )


def _sensors(series: Series, period: Periods) -> list[SensorSummary]:
    rows = slice(period.calculation[0], period.end[0] + 1)
    places = {s.name: number for number, group in enumerate(series.compartments, start=1) for s in group.sensors}
    return [
        SensorSummary(sensor.name, side, places.get(sensor.name), time_mean(series.seconds[rows], sensor.values[rows]))
        for side, group in (("inside", series.inside), ("outside", series.outside))
        for sensor in group.sensors
    ]
