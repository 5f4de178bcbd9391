"""Where in a log the test lies: when the appliance was started, and when it was stopped or the loggers were fetched.

Loggers are started in the office, hung up, left waiting, and carried back still running. Every trace here is signed so
that the appliance makes it fall, and its depth is how far it lies below the outside.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..steady.signals import Array
from .onset import Onset, onset_of
from .sides import LEAST_DEPTH, lasting, minutes_of
from .trace import MINUTE, Trace

SHALLOW = 3.0  # K; at less depth the body counts as at rest
# A run of the appliance that is shorter and not as deep as the deepest was a trial. The least time allowed is 75 min.
SHORTEST_RUN, SHORTEST_DEEP_RUN = 70 * MINUTE, 20 * MINUTE
ANCHOR_DEPTH = 6.0  # K
CARRIED = 1.5  # K by which every outside sensor changes as the loggers go from the office to the yard
FETCHING = 15 * MINUTE


@dataclass(frozen=True)
class Span:
    """Times are seconds after the first reading. `onsets` has the inside sensors that follow the appliance, by name.

    `end` is the last reading of the test. `other_starts` are those of further runs of the appliance in the same log.
    A body is `unseen` where its loggers were still on their way to it at their last reading before the start.
    """

    start: float
    end: float
    onsets: dict[str, Onset] = field(default_factory=dict)
    other_starts: tuple[float, ...] = ()
    unseen: bool = False

    @property
    def early(self) -> float:
        return min((each.early for each in self.onsets.values()), default=self.start)

    @property
    def late(self) -> float:
        return min((each.late for each in self.onsets.values()), default=self.start)


def find_span(
    inside: Sequence[Trace], outside: Sequence[Trace], *, heating: bool, pull_down: bool, near: float | None = None
) -> Span:
    """Of the first run of the appliance, or of the first that is not over at the time `near`.

    A `pull_down` ends where the inside turns back for good. A hold must show that, so it ends only with a leap.
    """
    inside, outside = ([t.falling(heating=heating) for t in side if len(t.values) > 2] for side in (inside, outside))
    every = [*inside, *outside]
    whole = Span(min((t.seconds[0] for t in every), default=0.0), max((t.seconds[-1] for t in every), default=0.0))
    if not (inside and outside):
        return whole
    grid = minutes_of(every)
    ambient = _ambient(grid, outside, heating=heating)
    runs = _runs(grid, np.fmax.reduce([ambient - trace.at(grid) for trace in inside]), heating=heating)
    runs = [run for run in runs if near is None or run[1] > near] or runs[-1:]
    if not runs:
        return whole
    (begins, ends), following = runs[0], runs[1][0] if len(runs) > 1 else np.inf
    parts = [trace.between(-np.inf, min(ends + FETCHING + trace.interval, following)) for trace in inside]
    anchors = {part.name: _anchor(part, begins, float(np.interp(begins + FETCHING, grid, ambient))) for part in parts}
    onsets = {part.name: onset_of(part, row) for part in parts if (row := anchors[part.name]) is not None}
    if not onsets:
        return whole
    leader = min((part for part in parts if part.name in onsets), key=lambda part: onsets[part.name].time)
    first = onsets[leader.name]
    followers = [part.between(onsets[part.name].time, np.inf) for part in parts if part.name in onsets]
    turns = [_turn(each) if pull_down else _leap(each, grid, ambient) for each in followers]
    end = min((each for each in turns if each is not None), default=min(whole.end, following))
    others = tuple(start for start, _ in runs[1:]) if near is None else ()
    if near is None and _comes_to_rest_first(leader, first, max(each.early for each in onsets.values())):
        onsets[leader.name] = replace(first, plunged=True)
    return Span(first.time, max(end, first.time), onsets, others, _carried(outside, leader, first))


def _ambient(grid: Array, outside: Sequence[Trace], *, heating: bool) -> Array:
    """The coldest outside sensor, which neither the sun nor the condenser has warmed."""
    coldest = (np.fmax if heating else np.fmin).reduce([trace.at(grid) for trace in outside])
    known = ~np.isnan(coldest)
    return np.interp(grid, grid[known], coldest[known]) if known.any() else coldest


def _runs(grid: Array, depth: Array, *, heating: bool) -> list[tuple[float, float]]:
    """From when to when the body was far from the outside."""
    grid, depth = grid[~np.isnan(depth)], depth[~np.isnan(depth)]
    if len(grid) < 3 or (deepest := lasting(grid, depth, 10 * MINUTE).max()) < LEAST_DEPTH:
        return []
    edges = np.flatnonzero(np.diff(depth > max(SHALLOW, 0.15 * deepest), prepend=False, append=False))
    found, trials = [], []
    for first, last in edges.reshape(-1, 2):
        run = float(grid[max(first - 1, 0)]), float(grid[min(last, len(grid) - 1)])
        share, lasted = depth[first:last].max() / deepest, run[1] - run[0]
        if (share > 0.5 and lasted >= SHORTEST_RUN) or (share > 0.8 and lasted >= SHORTEST_DEEP_RUN and not heating):
            found.append(run)
        elif share > 0.8:
            trials.append(run)
    return found or trials[:1]


def _anchor(trace: Trace, begins: float, ambient: float) -> int | None:
    """The first row at which the sensor is well below both the outside and its own level before the run."""
    t, y = trace.seconds, trace.values
    within = np.flatnonzero(t >= begins - trace.interval)
    if len(within) < 2:
        return None
    bottom = within[0] + int(y[within].argmin())
    before = np.flatnonzero((t >= begins - 2 * FETCHING - trace.interval) & (t <= t[bottom]))
    top = before[0] + int(y[before].argmax())
    level = min(float(y[top]), ambient)
    if level - y[bottom] < LEAST_DEPTH:
        return None
    first = max(top, int(within[0]))
    return first + int(np.argmax(y[first:] <= level - min(ANCHOR_DEPTH, 0.4 * (level - y[bottom]))))


def _comes_to_rest_first(leader: Trace, onset: Onset, others_begin: float) -> bool:
    """Whether one sensor has fallen far and slowed down before another begins: its end of the body was cold already."""
    window = max(3 * MINUTE, leader.interval)
    times = np.arange(onset.read_at, others_begin + MINUTE, MINUTE)
    paces = leader.at(times - window / 2) - leader.at(times + window / 2)
    fallen = onset.level - leader.at(others_begin)
    return bool(
        fallen > ANCHOR_DEPTH and others_begin - onset.time > 5 * MINUTE and paces[-1] < 0.45 * np.fmax.reduce(paces)
    )


def _turn(trace: Trace) -> float | None:
    """The last reading before the sensor rose for good. None if it never did."""
    t, y = trace.seconds, trace.values
    if len(y) < 2:
        return None
    last = int(np.flatnonzero(y <= y.min() + max(SHALLOW, (y.max() - y.min()) / 4))[-1])
    backward = y[last::-1]
    least = np.minimum.accumulate(backward)
    valley = backward[: int(np.argmax(np.append(backward > least + 1.0, True)))]
    foot = last - int(np.argmax(valley <= valley.min() + max(0.5, 2 * trace.error)))
    return max(float(t[foot]), float(t[foot + 1]) - 2 * trace.interval) if y[-1] > y[foot] + SHALLOW else None


def _leap(trace: Trace, grid: Array, ambient: Array) -> float | None:
    """The last reading before the sensor lost half its depth at once, for good: no closed body warms like that."""
    t, depth = trace.seconds, np.interp(trace.seconds, grid, ambient) - trace.values
    if len(t) < 2:
        return None
    soon = np.interp(t + FETCHING + trace.interval / 2, t, depth)
    later = np.minimum(np.searchsorted(t, t + FETCHING + trace.interval / 2), len(t) - 1)
    deepest_after = np.maximum.accumulate(depth[::-1])[::-1][later]
    leaps = np.flatnonzero((depth > 2 * LEAST_DEPTH) & (soon < depth / 2) & (deepest_after < 0.75 * depth))
    if not len(leaps):
        return None
    first = int(leaps[0])
    level = np.median(depth[np.searchsorted(t, t[first] - FETCHING - trace.interval) : first + 1])
    steady = np.flatnonzero(depth[: later[first]] >= min(level, depth[first:].max()) - max(0.5, 2 * trace.error))
    return float(t[steady[-1] if len(steady) else first])


def _carried(outside: Sequence[Trace], inside: Trace, onset: Onset) -> bool:
    """Whether the inside fell straight from the office's temperature, which the outside loggers left just then too."""
    before = onset.read_at - FETCHING - inside.interval
    if not abs(inside.at(max(before, inside.seconds[0])) - onset.level) < CARRIED:
        return False
    changes = []
    for trace in outside:
        settled = trace.between(onset.read_at + FETCHING, onset.read_at + 2 * FETCHING + trace.interval).values
        then = trace.between(before - trace.interval, onset.read_at + trace.interval / 2).values[:1]
        if len(settled) and len(then) and abs(then[0] - onset.level) < CARRIED:
            changes.append(float(np.median(settled) - then[0]))
    return len(changes) == len(outside) and (min(changes) > CARRIED or max(changes) < -CARRIED)
