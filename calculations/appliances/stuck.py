"""Sensors in a yard that sit at one value: which are stuck, and which may only be coarse.

In a chamber every sensor of a side sees the same air, and `logs.health.stillness` compares them. In a yard each hangs
in its own place and may resolve only 0.5 K, so a sensor is stuck only where its neighbours have gone a long way.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..logs.health import stillness
from .trace import MINUTE, NEARBY, Trace

# How far the other sensors of its side must have moved meanwhile, in K. Outside, sun and condenser part them.
INSIDE_DRIFT, OUTSIDE_DRIFT = 1.0, 4.0
STEPS = 3  # and in steps of its own resolution
FINE_STEP = 0.13  # K; a coarser sensor hides its own noise
TREND_TIME = 30 * MINUTE
LIVELY_READINGS = 24


class Still(NamedTuple):
    """From when to when, in seconds. One that is not shown to be `stuck` may just be quiet."""

    start: float
    end: float
    stuck: bool


def still_stretches(trace: Trace, others: Sequence[Trace], *, inside: bool) -> list[Still]:
    """Those that there is reason to wonder at, in order."""
    found = []
    by_its_noise = stillness(trace.seconds, trace.values, [])
    least = max(INSIDE_DRIFT if inside else OUTSIDE_DRIFT, STEPS * trace.step)
    for first, last in trace.still_runs():
        start, end = float(trace.seconds[first]), float(trace.seconds[last])
        # One that goes on by a small step has not missed anything. The loggers are moved at either end of a wait.
        resumes = last + 1 < len(trace.values)
        missed = not resumes or abs(trace.values[last + 1] - trace.values[last]) > least
        drifts = [_drift(other, start + NEARBY * resumes, end - NEARBY * resumes) for other in others]
        if missed and drifts and np.median(drifts) > least:
            found.append(Still(start, end, stuck=inside))
        elif by_its_noise and by_its_noise.rows == (first, last):
            found.append(Still(start, end, stuck=trace.step <= FINE_STEP))
        elif _fell_silent(trace, first, last) or (inside and missed and _stopped_short(trace, first, last, least)):
            found.append(Still(start, end, stuck=False))
    return found


def _drift(trace: Trace, start: float, end: float) -> float:
    """From the first quarter of a stretch to the last, so that a thermostat's cycles count for nothing."""
    values = trace.between(start, end).values
    quarter = len(values) // 4 or 1
    return float(abs(np.median(values[-quarter:]) - np.median(values[:quarter]))) if len(values) > 1 else 0.0


def _stopped_short(trace: Trace, first: int, last: int, least: float) -> bool:
    """Whether it was still on its way at a steady pace, and so cannot have come to rest."""
    start = trace.seconds[first]
    span = max(TREND_TIME / 2, trace.interval)
    earlier, middle = trace.at(np.array([start - 2 * span, start - span]))
    before, lately = middle - earlier, trace.values[first] - middle
    expected = abs(lately) / span * min(trace.seconds[last] - start, 2 * TREND_TIME)
    return bool(
        before * lately > 0 and abs(before) / 2 < abs(lately) < 2 * abs(before) and expected > least + trace.step
    )


def _fell_silent(trace: Trace, first: int, last: int) -> bool:
    """Whether it went up and down by several steps until then, and never again."""
    before = trace.values[max(first - LIVELY_READINGS, 0) : first + 1]
    changes = np.diff(before)[np.diff(before) != 0]
    turns = np.count_nonzero(changes[1:] * changes[:-1] < 0)
    lively = turns >= 4 and np.ptp(before) > 1.5 * trace.step
    return bool(lively and last - first >= LIVELY_READINGS and last + 1 == len(trace.values))
