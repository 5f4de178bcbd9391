"""The course of a test: when the class was reached, how long it was held, and under what conditions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import atp
from ..edition import OURS, Rules
from ..marks import class_of
from ..rounding import at_least, at_most
from ..steady.signals import JITTER, Array
from .case import Figures
from .readings import Readings


@dataclass(frozen=True)
class Course:
    """`start`, `reached_at` and `end` are seconds after the first reading. `ran_out`: the log ended first."""

    outside_temperature: float
    outside_range: tuple[float, float]
    start_inside: float | None
    start_outside: float | None
    minutes: float | None
    hours_held: float
    inside_sensors: int | None
    outside_sensors: int | None
    reading_interval: float | None
    added_heat: float | None = None
    start: float | None = None
    reached_at: float | None = None
    end: float | None = None
    ran_out: bool = False

    @property
    def start_difference(self) -> float | None:
        return (
            None if self.start_inside is None or self.start_outside is None else self.start_inside - self.start_outside
        )


def target_of(mark: str, *, new: bool = False, rules: Rules = OURS) -> float:
    """The class temperature, or for a C mark the difference between inside and outside.

    >>> target_of("FRC"), target_of("CRB"), round(target_of("CRA", new=True), 1)
    (-20, 32.0, 29.7)
    """
    of = class_of(mark)
    if of.heats_at is None:
        return of.cools_to or 0
    outside = {"CRC": rules.heated_c, "CRD": rules.heated_d}.get(mark, of.heats_at)
    return (atp.HEATED_INSIDE - outside) * (1 + atp.NEW_EQUIPMENT_MARGIN * new)


def typed_course(figures: Figures, target: float, *, heating: bool) -> Course:
    inside, outside = figures.inside_temperature, figures.outside_temperature
    met = inside is None or (at_least(inside - outside, target) if heating else at_most(inside, target))
    return Course(
        outside_range=(outside, outside),
        hours_held=(figures.hours_held or 0.0) if met else 0.0,
        minutes=figures.minutes if met else None,
        **figures.model_dump(exclude={"inside_temperature", "hours_held", "minutes"}),
    )


@dataclass(frozen=True)
class Hold:
    """The rows at which the requirement was first met, and from which to which it was then held."""

    reached: int
    begin: int
    last: int


def find_hold(t: Array, excess: Array, first: int, *, origin: int | None = None, settling: float = 0.0) -> Hold | None:
    """`excess` is by how much the requirement is missed at each time. None if it is never met from the row `first` on.

    The hold runs from the row `origin`, or else from the first that meets it. It may begin again within `settling`
    seconds, as long as the inside has only wavered about the limit‡.
    """
    met = at_most(excess, 0)
    if not met[first:].any():
        return None
    reached = first + int(met[first:].argmax())
    origin = reached if origin is None else min(origin, len(t) - 1)
    edges = origin + np.flatnonzero(np.diff(met[origin:], prepend=False, append=False))
    broken = origin + int(np.argmax(np.append(excess[origin:] > atp.SETTLING_KELVINS, True)))
    runs = [(int(a), int(b) - 1) for a, b in edges.reshape(-1, 2) if t[a] - t[origin] <= settling and a < broken]
    return Hold(reached, *max(runs, key=lambda run: t[run[1]] - t[run[0]], default=(origin, origin)))


def excess_of(inside: Array, outside: Array, target: float, *, heating: bool) -> Array:
    return target - (inside - outside) if heating else inside - target


def overlooking(t: Array, excess: Array, defrosts: Sequence[tuple[float, float]]) -> Array:
    """Once the class temperature has been reached, a defrost counts as meeting it."""
    marked = np.zeros(len(t), bool)
    for begins, ends in defrosts:
        marked |= (t >= begins) & (t <= ends)
    return np.where(marked & np.maximum.accumulate(at_most(excess, 0)), np.minimum(excess, 0), excess)


def logged_course(
    readings: Readings,
    inside: Array,
    target: float,
    start: float,
    *,
    heating: bool = False,
    hours: float | None = None,
    defrosts: Sequence[tuple[float, float]] = (),
    held_from: float | None = None,
    end: float | None = None,
    until: float | None = None,
    settling: float = atp.SETTLING_MINUTES * 60,
) -> Course:
    """The conditions are those up to `hours` of holding: 0 for a pull-down, None for as long as it was held.

    Nothing after `end` counts. If the class is not reached by `until`, the conditions are those up to then.
    """
    first = readings.row(start, "start")
    rows = slice(max(first + 1, int(np.searchsorted(readings.seconds, np.inf if end is None else end, "right"))))
    t, outside = readings.seconds[rows], readings.outside.mean[rows]
    excess = overlooking(t, excess_of(inside[rows], outside, target, heating=heating), defrosts)
    origin = None if held_from is None else readings.row(held_from, "eutectic.stopped_at")
    hold = find_hold(t, excess, first, origin=origin, settling=settling * (held_from is None))
    reached_at, held, begin, last, ran_out = None, 0.0, first, len(t) - 1, True
    if hold:
        reached, begin, last = hold.reached, hold.begin, hold.last
        reached_at = float(t[reached])
        if reached and excess[reached - 1] > 0:
            reached_at = max(start, float(np.interp(0, excess[[reached, reached - 1]], t[[reached, reached - 1]])))
        since = float(t[begin]) if held_from is None or last == begin else max(held_from, reached_at)
        held, ran_out = (float(t[last]) - since) / atp.HOUR, last == len(t) - 1
        if hours == 0:
            begin, last, ran_out = first, reached, False
        elif hours:
            last = min(last, int(np.searchsorted(t, since + hours * atp.HOUR - 1e-6)))
    if until is not None and (reached_at is None or (hours == 0 and reached_at > until)):
        last = max(first, min(last, int(np.searchsorted(t, until, "right")) - 1))
    whole, period = slice(first, last + 1), slice(begin, last + 1)
    gap = float(np.diff(t[whole]).max(initial=0))
    return Course(
        outside_temperature=float(outside[period].mean()),
        outside_range=(float(outside[whole].min()), float(outside[whole].max())),
        start_inside=float(inside[first]),
        start_outside=float(outside[first]),
        minutes=None if reached_at is None else (reached_at - start) / 60,
        hours_held=held,
        inside_sensors=int(readings.inside.count[whole].min()),
        outside_sensors=int(readings.outside.count[whole].min()),
        reading_interval=(atp.LONGEST_GAP if 0 < gap - atp.LONGEST_GAP * 60 <= JITTER else gap / 60),
        added_heat=readings.mean_power(t[begin], t[last]) if t[last] > t[begin] else 0.0,
        start=start,
        reached_at=reached_at,
        end=float(t[last]),
        ran_out=ran_out,
    )
