"""How far the outside sensors of a yard can be trusted. Sun, a wrong clock or a logger left indoors can part them."""

from dataclasses import dataclass

import numpy as np

from .. import atp
from ..checks import Doubt
from ..text import Note, gettext_noop
from .placed import Placed
from .sides import lasting
from .trace import MINUTE

# The condenser warms its sensor by a kelvin or two. More than these K, for a quarter of an hour, is something else.
WIDEST_SPREAD, WIDEST_CHANGE = 3.0, 3.0
LASTING = 15 * MINUTE
CONDENSER = 1.0  # K by which the one sensor that is in the shade may still read above the mean of two

UNTRUSTED = gettext_noop(
    "The outside was between %(low)s and %(high)s °C, and the verdict depends on which. A sensor may be in the sun, "
    "indoors, stuck, or on a wrong clock: exclude it if so."
)


@dataclass(frozen=True)
class Weather:
    """What the outside sensors read, where they leave the mean open. It may have been `margin` colder still."""

    coldest: float
    high: float
    margin: float = 0.0

    @property
    def low(self) -> float:
        return self.coldest - self.margin

    @property
    def doubt(self) -> Doubt:
        note = Note(UNTRUSTED, {"low": round(self.coldest, 1), "high": round(self.high, 1)})
        return Doubt("outside", atp.SERVICE_OUTSIDE.id, note)


def untrusted_weather(test: Placed, until: float) -> Weather | None:
    """None where the outside sensors agree from the start until a time, so that their mean stands."""
    grid = np.arange(test.start, max(until, test.start + 3 * MINUTE), MINUTE)
    table = np.array([trace.at(grid) for trace in test.readings.traces["outside"] if len(trace.values)])
    table = table[~np.isnan(table).all(axis=1)]
    if not len(table):
        return None
    above = table - np.fmin.reduce(table)
    settled = grid >= min(grid[0] + LASTING, grid[-1])  # the condenser's sensor warms as the unit starts
    half_an_hour = min(round(2 * LASTING / MINUTE), len(grid) - 1)
    signs = [
        *(lasting(grid, each, LASTING).max() > WIDEST_SPREAD for each in above),
        *(_range(each[settled]) > WIDEST_CHANGE for each in table - table[0]),
        *(np.count_nonzero(np.abs(each[half_an_hour:] - each[:-half_an_hour]) > WIDEST_CHANGE) > 5 for each in table),
    ]
    if any(signs) or test.quiet(until, "outside"):
        lows, highs = np.nanquantile(table, [0.2, 0.8], axis=1)
        return Weather(float(lows.min()), float(highs.max()), CONDENSER)
    if len(table) > 2 and "sides" in test.placing.found:  # one of them may be a spare that stayed indoors
        means = np.nanmean(table, axis=1)
        without_one = (means.sum() - means) / (len(means) - 1)
        return Weather(float(without_one.min()), float(without_one.max()))
    return None


def _range(values: np.ndarray) -> float:
    known = values[~np.isnan(values)]
    return float(np.ptp(np.quantile(known, [0.05, 0.95]))) if len(known) else 0.0
