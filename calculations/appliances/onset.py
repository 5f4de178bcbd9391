"""When one inside sensor began to follow the appliance. Its trace is signed so that it falls."""

from dataclasses import dataclass

import numpy as np

from .trace import MINUTE, Trace

# The fall has begun where it is this share as steep as it soon becomes.
KNEE = 0.4
# Air falls fastest at first, and at most so many times as fast as it does a reading later.
STEEPEST = 2.5
# A logger that is put into a cold body settles there within this time, and then waits for at most that.
SETTLING, LONGEST_WAIT = 20 * MINUTE, 120 * MINUTE
RESPONSE = 2.5 * MINUTE  # by which a logger in its case may follow the air
LEAST_PLUNGE, PLUNGE_PACE = 3.0, 0.8 / MINUTE  # K, and K a second


@dataclass(frozen=True)
class Onset:
    """Between `early` and `late` as far as the readings tell, and most likely at `time`. All are in seconds.

    `level` is the sensor's last reading before it, of the time `read_at`. A sensor has `plunged` if it fell as a logger
    does that is put into cold air, and not as a body does that is cooled.
    """

    time: float
    early: float
    late: float
    read_at: float
    level: float
    plunged: bool = False


def onset_of(trace: Trace, anchor: int) -> Onset:
    """`anchor` is a row at which the sensor is well on its way."""
    knee = _knee_before(trace, anchor)
    if (second := _second_knee(trace, knee)) is not None:
        return _timed(trace, second)
    return _timed(trace, knee, plunged=_plunges(trace, knee) or _hesitates(trace, knee))


def _knee_before(trace: Trace, anchor: int) -> int:
    """The row at which the fall begins: going back, where the trace first stops climbing at a fair pace."""
    t, y = trace.seconds, trace.values
    back = next((row for row in range(anchor - 1, -1, -1) if y[row] - y[anchor] >= 2), max(anchor - 1, 0))
    if back == anchor:
        return anchor
    tilted = y[: anchor + 1] + KNEE * (y[back] - y[anchor]) / (t[anchor] - t[back]) * t[: anchor + 1]
    best = back
    for row in range(back - 1, -1, -1):
        if tilted[row] > tilted[best]:
            best = row
        elif tilted[row] < tilted[best] - 2 * trace.error - 0.1:
            break
    return best


def _second_knee(trace: Trace, knee: int) -> int | None:
    """Where a sensor that had fallen quickly and come to rest falls anew: the body was cold before the unit started."""
    t, y = trace.seconds, trace.values
    rows = np.flatnonzero((t > t[knee]) & (t <= t[knee] + LONGEST_WAIT))
    settled = y[knee] - trace.at(np.minimum(t[rows], t[knee] + SETTLING + trace.interval))
    fallen = y[knee] - y[rows]
    at_rest = (fallen >= LEAST_PLUNGE) & (settled > 0.8 * fallen) & (y[rows] < np.minimum.accumulate(y[rows]) + 1.0)
    for window in np.maximum(np.array([4, 8, 15]) * MINUTE, trace.interval):
        before, after = trace.at(t[rows] - window) - y[rows], y[rows] - trace.at(t[rows] + window)
        onward = y[rows] - trace.at(t[rows] + 3 * window)  # more than a cycle of the thermostat
        gain = after - np.abs(before)
        anew = at_rest & (gain > max(1.2, 5 * trace.error)) & (after > 2 * before) & (onward > np.maximum(after, 4))
        anew &= t[rows] - window > t[knee]
        if anew.any():
            first = t[rows][anew.argmax()]
            return int(rows[np.where(anew & (t[rows] <= first + window), gain, -np.inf).argmax()])
    return None


def _plunges(trace: Trace, knee: int) -> bool:
    """Whether a steep first fall ends too abruptly for that of air, which slows down by degrees."""
    t, window = trace.seconds, max(10 * MINUTE, trace.interval)
    for start in t[knee : knee + 1 + (trace.interval >= 5 * MINUTE)]:  # the first interval may be mostly waiting
        first, second, third = -np.diff(trace.at(start + window * np.arange(4)))
        at_rest = first > 2 * LEAST_PLUNGE and second < first / 8
        if at_rest or first > 6 + 4 * max(second, 0) or (first > max(8, 2.8 * second) and second < 1.2 * third):
            return True
    return False


def _hesitates(trace: Trace, knee: int) -> bool:
    """Whether a steep fall all but stops and then goes on. A body that is cooled only ever slows down."""
    t = trace.seconds[(trace.seconds > trace.seconds[knee]) & (trace.seconds < trace.seconds[knee] + 2 * SETTLING)]
    for window in np.maximum(np.array([2, 4, 8]) * MINUTE, trace.interval):
        before, after = trace.at(t - window) - trace.at(t), trace.at(t) - trace.at(t + window)
        steepest = np.fmax.accumulate(before)
        paused = (steepest > PLUNGE_PACE * window) & (before < steepest / 2) & (before > -2 * trace.error)
        if np.any(paused & (after > before + max(0.4, 4.2 * trace.error))):
            return True
    return False


def _timed(trace: Trace, knee: int, *, plunged: bool = False) -> Onset:
    """The line of the first fall is drawn back to the level at which the sensor had been."""
    t, y = trace.seconds, trace.values
    level, clear = float(y[knee]), max(0.8, 4 * trace.error)
    under = knee + np.flatnonzero(y[knee:] <= level - clear)
    first = int(under[0]) if len(under) else min(knee + 1, len(t) - 1)
    further = first + np.flatnonzero(y[first:] <= y[first] - 2 * clear)
    second = int(further[0]) if len(further) else len(t) - 1
    pace = (y[first] - y[second]) / (t[second] - t[first]) if y[second] < y[first] else 0.0
    lead = (level - y[first]) / pace if pace else np.inf
    time = float(np.clip(t[first] - lead, t[knee], t[first]))
    late = float(np.clip(t[first] - lead / STEEPEST, time, t[first])) if pace else float(t[first])
    hidden = min(2 * trace.error / pace, 10 * MINUTE) if pace else 0.0  # while the fall was less than a step
    return Onset(time, max(time - hidden - RESPONSE, float(t[0])), late, float(t[knee]), level, plunged)
