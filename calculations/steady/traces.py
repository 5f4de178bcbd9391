"""A logged test thinned for its charts."""

from typing import Any

import numpy as np

from .. import atp
from .series import Series
from .signals import Array

MEAN_BUCKETS = 220
SENSOR_BUCKETS = 90

Points = list[tuple[float, float | None]]


def thin(seconds: Array, values: Array, buckets: int) -> Points:
    """The first and last points and the lowest and highest of each bucket, so that no peak is lost.

    A bucket with a missing value keeps one None, which breaks the line there.

    >>> thin(np.arange(8.0), np.array([1.0, 9, 2, 2, 2, 0, 3, 2]), 1)
    [(0.0, 1.0), (1.0, 9.0), (5.0, 0.0), (7.0, 2.0)]
    """
    rows = np.arange(len(values))
    if len(values) > 2 * buckets + 2:
        width = -(-len(values) // buckets)
        table = np.pad(values, (0, width * buckets - len(values)), "edge").reshape(buckets, width)
        missing = np.isnan(table)
        picks = [np.where(missing, np.inf, table).argmin(1), np.where(missing, -np.inf, table).argmax(1)]
        picks.append(np.where(missing.any(1), missing.argmax(1), picks[0]))
        rows = np.concatenate([*(pick + width * np.arange(buckets) for pick in picks), rows[[0, -1]]])
        rows = np.unique(np.minimum(rows, len(values) - 1))
    return [
        (round(time, 1), None if np.isnan(value) else round(value, 4))
        for time, value in zip(seconds[rows].tolist(), values[rows].tolist(), strict=True)
    ]


def traces(series: Series, mean_area: float) -> dict[str, Any]:
    """The running K at a time is that of the calculation period that would end then, with the final S."""
    t = series.seconds
    moments = np.unique(t)
    later = moments[moments >= t[0] + atp.HOUR]
    later = later[:: max(1, len(later) // (2 * MEAN_BUCKETS))]
    earlier = np.maximum(later - atp.CALCULATION_HOURS * atp.HOUR, t[0])
    difference = np.abs(
        series.mean_temperature(series.inside, earlier, later) - series.mean_temperature(series.outside, earlier, later)
    )
    running = series.net_power(earlier, later) / (mean_area * np.where(difference > 1, difference, np.nan))
    # The power has its own readings, which may be closer than the temperatures'.
    ticks = np.unique(series.exchangers[0].seconds)
    ticks = ticks[(ticks >= t[0]) & (ticks <= t[-1])]
    return {
        "inside": thin(t, series.inside.mean, MEAN_BUCKETS),
        "outside": thin(t, series.outside.mean, MEAN_BUCKETS),
        "inside_sensors": {s.name: thin(t, s.values, SENSOR_BUCKETS) for s in series.inside.sensors},
        "outside_sensors": {s.name: thin(t, s.values, SENSOR_BUCKETS) for s in series.outside.sensors},
        "power": thin(ticks[1:], series.net_power(ticks[:-1], ticks[1:]), MEAN_BUCKETS),
        "k": thin(later, running, MEAN_BUCKETS),
    }
