"""A logged test in summary: its periods, its means, its checks, and what the uncertainty budget needs of it."""

from dataclasses import dataclass, field

import numpy as np

from .. import atp
from ..balance import SMALLEST_DIFFERENCE, Balance, balance
from ..checks import Check, Doubt, doubted
from ..forecast import Forecast, Withheld
from ..text import Note
from .clock import Clock
from .doubts import suspicions
from .outlook import Outlook, outlook
from .search import chosen, propose
from .sensors import Group
from .series import Series
from .signals import time_mean
from .verdict import logged_checks
from .windows import Periods, departure, watches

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
class MeterSummary:
    """`kind` is "spot", "held" or "counter". One that a counter has superseded is not `counted`."""

    name: str
    kind: str
    watts: float
    fans: bool
    volts: str | None
    counted: bool


@dataclass(frozen=True)
class LogSummary:
    """Times are seconds after the first reading; `clock` turns them into clock times.

    `power_doubt` is the standard uncertainty that the readings leave in the mean power, and `power_settling` how far
    the power that this ΔT takes moved between the halves of the last 12 h. Both are in W.

    A heating test that has not yet passed has a `forecast`, or else in `forecast_withheld` the reason why not.
    """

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
    meters: list[MeterSummary] = field(default_factory=list)
    power_doubt: float = 0.0
    power_settling: float = 0.0
    forecast: Forecast | None = None
    forecast_withheld: Withheld | None = None


@dataclass(frozen=True)
class Analysis:
    balance: Balance
    checks: list[Check]
    summary: LogSummary
    notes: list[Note]
    doubts: list[Doubt] = field(default_factory=list)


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

    passed = not any(check.status in ("fail", "unchecked") for check in checks)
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
        outlook=outlook(series, watched) if proposed and not passed else None,
        batch_means={
            "power": series.net_power(edges[:-1], edges[1:]).tolist(),
            "inside_temperature": series.mean_temperature(series.inside, edges[:-1], edges[1:]).tolist(),
            "outside_temperature": series.mean_temperature(series.outside, edges[:-1], edges[1:]).tolist(),
        },
        meter_powers=meter_powers,
        meters=_meters(series, meter_powers),
        power_doubt=float(series.power_doubt(start, end)[0]),
        power_settling=_settling(series, period) * heat.temperature_difference,
    )
    doubts = suspicions(series, meter_powers, edges, summary.steady_start)
    return Analysis(heat, doubted(checks, doubts), summary, [*series.notes, *(each.note for each in doubts)], doubts)


def _meters(series: Series, powers: dict[str, float]) -> list[MeterSummary]:
    return [
        MeterSummary(m.name, m.kind, powers.get(m.name, 0.0), fans, m.volts[0] if m.volts else None, m.name in powers)
        for meters, fans in ((series.exchangers + series.superseded, False), (series.fans, True))
        for m in meters
    ]


def _settling(series: Series, period: Periods) -> float:
    """By how much W/ΔT differs between the halves of the last 12 h, while heat still goes into the walls."""
    start, end = series.seconds[period.start[0]], series.seconds[period.end[0]]
    edges = np.linspace(max(start, end - atp.STEADY_HOURS * atp.HOUR), end, 3)
    inside, outside = (series.mean_temperature(g, edges[:-1], edges[1:]) for g in (series.inside, series.outside))
    early, late = series.net_power(edges[:-1], edges[1:]) / np.maximum(np.abs(inside - outside), SMALLEST_DIFFERENCE)
    return float(abs(early - late))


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
