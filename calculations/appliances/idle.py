"""The check of an engine-driven unit†: the cooled body holds its class while the engine idles.

The mean of the inside sensors counts, at each reading‡.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .. import atp
from ..checks import Doubt
from ..rounding import at_most
from ..steady.signals import Array
from ..text import Note, gettext_noop
from .course import Course
from .hold import BRIEF_BREAK, CLOSE_MISS, SHORT_BREAK
from .outcome import Proof, check
from .placed import Placed
from .pull_down import ENDED_EARLY, GAP, SLACK, is_read_throughout
from .span import FETCHING
from .trace import MINUTE
from .weather import untrusted_weather

CLOCKS = 3 * MINUTE  # by which a typed time, and a logger that lags, may be out
DOOR = 0.2  # of its depth below the outside; a closed body loses less than this within five minutes
DEFROST, RECOVERY = 30 * MINUTE, 1.5  # the inside is warmest within this time of a defrost, and then falls by these K

FETCHED = gettext_noop(
    "The test ends at %(time)s, before its time is up. If the engine was still idling, move the end."
)
NOT_COOLED = gettext_noop(
    "The inside was at %(value)s °C when the engine went to idle, above the class temperature. Check that time."
)
UNREAD = gettext_noop("%(sensor)s was not read for more than 15 min from %(time)s, so the hold is not shown.")
CLOSE_PASS = gettext_noop("The class is held by less than the readings can tell. Say what else shows that it was held.")
LEAP = gettext_noop("The inside leaps at %(time)s, as when a door is opened or the loggers are fetched.")


def mean_inside(test: Placed, t: Array) -> Array:
    """Of the sensors that are read at each time; NaN where none is."""
    table = np.array([trace.at(t) for trace in test.readings.traces["inside"]])
    count = np.count_nonzero(~np.isnan(table), axis=0)
    return np.where(count, np.nansum(table, axis=0) / np.maximum(count, 1), np.nan)


def idle_hold(test: Placed, target: float) -> tuple[Course, Proof]:
    readings, start, needed = test.readings, test.start, test.case.rules.idle_minutes
    due = start + MINUTE * needed
    until, inside = min(due, test.end), readings.traces["inside"]
    t = np.unique(np.concatenate([[start, until], *(each.between(start, until).seconds for each in inside)]))
    excess = mean_inside(test, t) - target
    held = _first_above(t, excess, 0.0, otherwise=until) - start
    main = check(replace(atp.IDLE_HOLD, low=needed), needed if held >= due - start - SLACK else held / MINUTE)
    error = max(each.error for each in inside)
    lost, doubts = test.lost(until - SLACK)
    outside = np.interp(np.arange(start, until + 1, MINUTE), readings.seconds, readings.outside.mean)
    course = Course(
        outside_temperature=float(outside.mean()),
        outside_range=(float(outside.min()), float(outside.max())),
        start_inside=None if np.isnan(excess[0]) else float(excess[0] + target),
        start_outside=float(outside[0]),
        minutes=None,
        hours_held=(main.value or 0.0) / 60,
        inside_sensors=len(inside) - len(lost) - len(doubts),
        outside_sensors=sum(is_read_throughout(each, start, until) for each in readings.traces["outside"]),
        reading_interval=None,
        start=start,
        reached_at=start,
        end=start + held,
    )
    doubts += [*test.doubts(until, from_outside=False), *test.quiet(until, "inside")]
    if (weather := untrusted_weather(test, until)) and weather.low < test.case.rules.idle_outside:
        doubts.append(weather.doubt)
    if main.status == "fail":
        return course, Proof(main, list(_against_a_failure(test, t, excess, target, error))[:1], doubts)
    if np.nanmax(excess) > -error / 2:
        doubts.append(Doubt("close", main.id, Note(CLOSE_PASS)))
    return course, Proof(main, [*lost, *_gaps(test, until)], doubts)


def _first_above(t: Array, excess: Array, margin: float, *, otherwise: float) -> float:
    """The last time before the excess is first above the margin, or is not known."""
    rows = np.flatnonzero(~at_most(excess, margin))
    return float(t[max(rows[0] - 1, 0)]) if len(rows) else otherwise


def _gaps(test: Placed, until: float) -> Iterator[Note]:
    for trace in test.readings.traces["inside"]:
        t = trace.seconds
        for row in np.flatnonzero((np.diff(t) > GAP) & (t[1:] > test.start) & (t[:-1] < until))[:1]:
            yield test.readings.note(UNREAD, trace.name, float(t[row]))


def _against_a_failure(test: Placed, t: Array, excess: Array, target: float, error: float) -> Iterator[Note]:
    """The inside must have been cold at first, and then clearly too warm for long, with the loggers still in it."""
    readings, due = test.readings, test.start + MINUTE * test.case.rules.idle_minutes
    label, inside = readings.recording.clock.label, readings.traces["inside"]
    if not at_most(excess[0], 0.0):
        yield Note(ENDED_EARLY) if np.isnan(excess[0]) else Note(NOT_COOLED, {"value": round(excess[0] + target, 1)})
    fetched = test.end < min((each.seconds[-1] for each in inside if len(each.seconds)), default=0.0) - GAP
    if test.end < due - SLACK and fetched:
        yield Note(FETCHED, {"time": label(test.end)})
    warm = t[excess > error]
    if not len(warm):
        yield Note(ENDED_EARLY if test.end < due - SLACK else CLOSE_MISS)
        return
    first, interval = float(warm[0]), max(each.interval for each in inside)
    if first > due - CLOCKS - interval:
        yield Note(CLOSE_MISS)
    if first > test.end - DEFROST - 5 * MINUTE:
        yield Note(ENDED_EARLY)
        return
    yield from _gaps(test, first)
    after = np.arange(first - interval, min(first + SHORT_BREAK + interval, test.end), MINUTE)
    course = mean_inside(test, after)
    fallen = np.fmax.accumulate(course)[after <= first + DEFROST][-1] - course[after > first + DEFROST]
    if np.any(at_most(course[after > first + interval], target + error)) or np.any(fallen > RECOVERY + 2 * error):
        yield Note(BRIEF_BREAK, {"time": label(first)})
    depth = float(np.interp(first, readings.seconds, readings.outside.mean)) - target
    soon = after <= first + FETCHING
    if np.any((mean_inside(test, after + max(5 * MINUTE, interval / 2)) - course)[soon] > DOOR * depth):
        yield Note(LEAP, {"time": label(first)})
