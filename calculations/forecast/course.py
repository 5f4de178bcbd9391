"""A log of any length as a few dozen windows, and the heat that a store of each time constant takes up in them."""

from dataclasses import dataclass

import numpy as np

from ..atp import HOUR
from ..steady.meters import LONGEST_GAP
from ..steady.series import Series
from ..steady.signals import Array, gap_around, usual_interval

TIME_CONSTANTS = np.geomspace(0.03, 300, 41)  # h
MOST_BINS, STEPS_IN_A_BIN = 64, 8
READINGS_IN_A_BIN = 1.5  # at the least; narrower bins would share their readings, and so their errors
LONGEST_FIT = 48 * HOUR
HEATING_SHARE = 0.25  # of the mean power; less is a heater that has not been switched on
SAMPLE = 2000  # readings, enough to tell the usual interval


@dataclass(frozen=True)
class Course:
    """Weighted means about each of `hours`. The tables have one row for each of `TIME_CONSTANTS`.

    `inside_lead` and `outside_lead` are by how many kelvins the air is ahead of a store that follows it and began level
    with it. `fading` is what is left of a difference of 1 at the first reading, and `drying` of 1 when the heating
    began. `doubt` is the standard uncertainty that the readings leave in `power`, and `hidden` the share of a window
    that has no readings.
    """

    hours: Array
    power: Array
    doubt: Array
    hidden: Array
    inside: Array
    outside: Array
    warming: Array
    quickening: Array
    inside_lead: Array
    outside_lead: Array
    fading: Array
    drying: Array
    first_inside: float
    first_outside: float

    @property
    def difference(self) -> Array:
        return self.inside - self.outside


def heating_start(series: Series) -> float:
    """A logger may run for hours before the heaters do."""
    edges = np.linspace(*series.span, 1001)
    watts = series.mean_power(series.exchangers, edges[:-1], edges[1:])
    return float(edges[np.argmax(watts > HEATING_SHARE * watts.mean())])


def bin_edges(series: Series, start: float) -> Array:
    """In seconds, from `start` or as far back as is fitted, to the last reading."""
    end = series.span[1]
    start = max(start, end - LONGEST_FIT)
    clocks = [series.seconds, *(meter.seconds for meter in series.exchangers if meter.kind != "held")]
    interval = max(1.0, *(usual_interval(seconds[-SAMPLE:]) for seconds in clocks))
    return np.linspace(start, end, min(MOST_BINS, int((end - start) / (READINGS_IN_A_BIN * interval))) + 1)


def course_of(series: Series, start: float, edges: Array) -> Course:
    """What was logged before the first bin is not fitted, but it has warmed or cooled the stores."""
    first, count = series.span[0], len(edges) - 1
    before = np.linspace(first, edges[0], MOST_BINS, endpoint=False) if edges[0] > first else np.empty(0)
    fitted = np.linspace(edges[0], edges[-1], count * STEPS_IN_A_BIN + 1)
    steps = np.concatenate([before, fitted])
    reach = (fitted[1] - fitted[0]) / 2
    around = np.maximum(steps - reach, first), np.minimum(steps + reach, edges[-1])
    air = np.column_stack([series.mean_temperature(group, *around) for group in (series.inside, series.outside)])
    air[0] = series.inside.mean[0], series.outside.mean[0]
    stores = _followers(steps / HOUR, air)[len(before) :].transpose(1, 2, 0)

    hours, spans, weights = fitted / HOUR, (fitted[:-1], fitted[1:]), _windows(count)
    step = hours[1] - hours[0]
    leads = TIME_CONSTANTS[:, None] * np.diff(stores) / step @ weights
    inside = air[len(before) :, 0]
    return Course(
        hours=edges[1:-1] / HOUR,
        power=series.net_power(*spans) @ weights,
        doubt=series.power_doubt(edges[:-2], edges[2:]),
        hidden=_hidden(series, fitted) @ weights,
        inside=series.mean_temperature(series.inside, *spans) @ weights,
        outside=series.mean_temperature(series.outside, *spans) @ weights,
        warming=np.diff(inside) / step @ weights,
        quickening=np.diff(np.gradient(inside, step)) / step @ weights,
        inside_lead=leads[0],
        outside_lead=leads[1],
        fading=_decays(hours - first / HOUR) @ weights,
        drying=_decays(hours - start / HOUR) @ weights,
        first_inside=float(air[0, 0]),
        first_outside=float(air[0, 1]),
    )


def _windows(bins: int) -> Array:
    """The weight of each step in each window: a triangle over two bins, which a thermostat's ripple hardly moves."""
    middles = (np.arange(bins * STEPS_IN_A_BIN) + 0.5) / STEPS_IN_A_BIN
    return np.maximum(1 - np.abs(middles[:, None] - np.arange(1, bins)), 0) / STEPS_IN_A_BIN


def _followers(hours: Array, air: Array) -> Array:
    """Solves τ·dx/dt = T − x, exactly for a T that is linear in each step. Its axes are time, side and τ."""
    spans = np.diff(hours)[:, None, None] / TIME_CONSTANTS
    kept, gained = np.exp(-spans), np.diff(air, axis=0)[:, :, None] * -np.expm1(-spans) / spans
    leads = np.zeros((len(hours), 2, len(TIME_CONSTANTS)))
    for step in range(len(spans)):
        leads[step + 1] = leads[step] * kept[step] + gained[step]
    return air[:, :, None] - leads


def _decays(edges: Array) -> Array:
    """The mean of exp(−t/τ) in each step."""
    constants = TIME_CONSTANTS[:, None]
    return -constants * np.diff(np.exp(-edges / constants)) / np.diff(edges)


def _hidden(series: Series, edges: Array) -> Array:
    steps = edges[:-1], edges[1:]
    shares = [meter.hidden(*steps) / np.diff(edges) for meter in series.exchangers + series.fans]
    longest = max(LONGEST_GAP, READINGS_IN_A_BIN * usual_interval(series.seconds[-SAMPLE:]))
    return np.max([*shares, gap_around(series.seconds, (edges[:-1] + edges[1:]) / 2) > longest], axis=0)
