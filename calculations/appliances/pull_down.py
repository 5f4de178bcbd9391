"""A logged pull-down (para 6.2): the time that it took, and whether the readings prove that verdict.

The time is estimated once, and bounded twice: with every gap and every error against the appliance, and with all in its
favour. A pass must hold in the first case, and a failure in the second.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from .. import atp
from ..checks import Check, Doubt
from ..rounding import at_most
from ..steady.signals import JITTER, Array
from ..text import Note, gettext_noop
from .course import Course, logged_course
from .outcome import Proof, check
from .placed import Placed
from .trace import AIR, MINUTE, Trace
from .weather import untrusted_weather

Allowance = Callable[[float], float]  # the minutes allowed, by the outside temperature

GAP = atp.LONGEST_INTERVAL * 60 + 60 * JITTER  # between readings further apart, no time is interpolated‡
AVERAGED = 7.5 * MINUTE  # on either side of a reading
SLACK = 30.0  # s
SETBACK = 3.0  # K by which the inside warms when the doors are opened or the unit stops

NOT_REACHED = gettext_noop("The class temperature was not reached.")
ENDED_EARLY = gettext_noop("The log ends too early to decide.")
STOPPED_EARLY = gettext_noop(
    "The test ends at %(time)s, before the time allowed has run out. If the unit was still running, move the end."
)
IN_A_GAP = gettext_noop(
    "The class temperature may have been reached in a gap of the readings, before or after the limit."
)
LATE_START = gettext_noop(
    "The inside was already falling at %(time)s, before the start that is given. Correct the start."
)
EARLY_START = gettext_noop(
    "The inside began to fall only at %(time)s, after the start that is given. Correct the start."
)
CLOSE_MISS = gettext_noop("The time is missed by less than the readings can tell.")
CLOSE_PASS = gettext_noop("The time is met by less than the readings can tell. Say what else shows that it was met.")
LONE_READING = gettext_noop("%(sensor)s reaches the class temperature by a leap at %(time)s, which may be a fault.")
INTERRUPTED = gettext_noop(
    "The inside warmed from %(time)s, as when a door is opened or the unit stops. That may have cost the time."
)


def timed(minutes: float | None, allowed: float) -> Check:
    found = check(replace(atp.PULL_DOWN, high=allowed), minutes)
    return replace(found, status="fail", details=(Note(NOT_REACHED),), declarable=False) if minutes is None else found


def warmest(test: Placed) -> Array:
    """At each reading, the warmest inside sensor. Each is interpolated across its own gaps."""
    readings = test.readings
    found = np.fmax.reduce([each.at(readings.seconds) for each in readings.traces["inside"] if len(each.values)])
    return np.where(np.isnan(found), readings.inside.mean, found)


def pull_down(test: Placed, target: float, allowance: Allowance) -> tuple[Course, Proof]:
    readings, start = test.readings, test.start
    limit = _time_runs_out(test, allowance)
    course = logged_course(readings, warmest(test), target, start, hours=0, end=test.end, until=limit)
    until = min(course.reached_at or np.inf, limit, test.end)
    main = timed(course.minutes, allowance(course.outside_temperature))
    lost, doubts = test.lost(until, done=target)
    missing = len(lost) + len(doubts)
    working = [each for each in readings.traces["outside"] if is_read_throughout(each, start, until)]
    course = replace(course, inside_sensors=len(readings.traces["inside"]) - missing, outside_sensors=len(working))
    doubts += test.doubts(until, from_outside=True)
    if main.status == "fail":
        found = list(_against_a_failure(test, course, target, allowance, until))
    else:
        found = [*lost, *_against_a_pass(test, course, target, allowance, until)]
    if main.status == "fail":
        course, main = _until_reached(test, course, target, allowance) or (course, main)
    unproven = [each for each in found if isinstance(each, Note)]
    return course, Proof(main, unproven, [*doubts, *(each for each in found if isinstance(each, Doubt))])


def _until_reached(test: Placed, course: Course, target: float, allowance: Allowance) -> tuple[Course, Check] | None:
    """A late pull-down is reported with the mean outside temperature of all of it, if that changes no verdict."""
    if course.minutes is None:
        return None
    outside = logged_course(test.readings, warmest(test), target, test.start, hours=0, end=test.end).outside_temperature
    main, warm_enough = timed(course.minutes, allowance(outside)), atp.SERVICE_OUTSIDE.holds
    same = main.status == "fail" and warm_enough(outside) == warm_enough(course.outside_temperature)
    return (replace(course, outside_temperature=outside), main) if same else None


def _time_runs_out(test: Placed, allowance: Allowance) -> float:
    """The time allowed depends on the mean outside temperature until then, which a few rounds settle."""
    t, outside, first = test.readings.seconds, test.readings.outside.mean, test.readings.row(test.start, "start")
    limit = test.start
    for _ in range(4):
        last = max(first + 1, int(np.searchsorted(t, min(limit, test.end), "right")))
        limit = test.start + MINUTE * allowance(float(outside[first:last].mean()))
    return limit


def is_read_throughout(trace: Trace, start: float, end: float) -> bool:
    """Whether an outside sensor was read from the start to the end, but for gaps of less than half that time."""
    reach = max(GAP, trace.interval)
    spans = np.diff(np.concatenate([[start], trace.between(start, end).seconds, [end]]))
    throughout = len(trace.seconds) and trace.seconds[0] <= start + reach and trace.seconds[-1] >= end - reach
    return bool(throughout and spans[spans > reach].sum() <= (end - start) / 2)


def _against_a_pass(
    test: Placed, course: Course, target: float, allowance: Allowance, until: float
) -> Iterator[Note | Doubt]:
    allowed, label = MINUTE * allowance(course.outside_temperature), test.readings.recording.clock.label
    t, traces = _moments(test), [each for each in test.readings.traces["inside"] if len(each.values)]
    shown = _first_at(t, np.fmax.reduce([_at_most(trace, t) for trace in traces]), target)
    surely = _first_at(t, np.fmax.reduce([_surely_at_most(trace, t) for trace in traces]), target)
    surely = max(shown, surely) - test.earliest_start
    if shown - test.start > allowed + SLACK:
        yield Note(IN_A_GAP)
    elif test.is_late and shown - test.span.start > allowed:
        yield Note(LATE_START, {"time": label(test.span.start)})
    elif surely > allowed + SLACK:
        yield Doubt("close", atp.PULL_DOWN.id, Note(CLOSE_PASS))
    weather = untrusted_weather(test, until)
    if weather and (surely > MINUTE * allowance(weather.low) or not atp.SERVICE_OUTSIDE.holds(weather.low)):
        yield weather.doubt
    for trace in traces:
        if (time := _leaps_across(trace, target, test.start, test.start + allowed)) is not None:
            yield Doubt(f"leap:{trace.name}", atp.PULL_DOWN.id, test.readings.note(LONE_READING, trace.name, time))


def _against_a_failure(
    test: Placed, course: Course, target: float, allowance: Allowance, until: float
) -> Iterator[Note | Doubt]:
    allowed, readings = MINUTE * allowance(course.outside_temperature), test.readings
    t, traces = _moments(test), [each for each in readings.traces["inside"] if len(each.values)]
    lows = [_at_least(trace, t) for trace in traces]
    maybe = _first_at(t, np.fmax.reduce([low - each.error / 2 for low, each in zip(lows, traces, strict=True)]), target)
    limit, label = test.latest_start + allowed, readings.recording.clock.label
    if test.end < test.start + allowed - SLACK:
        fetched = test.end < min(each.seconds[-1] for each in traces) - GAP
        yield Note(STOPPED_EARLY, {"time": label(test.end)}) if fetched else Note(ENDED_EARLY)
        return
    maybe = min(maybe, _soonest_after(test, target))
    if _first_at(t, np.fmax.reduce(lows), target) < test.start + allowed:
        yield Note(IN_A_GAP)
    elif maybe <= limit:
        early = test.case.given_start is not None and test.span.early > test.start + 5 * MINUTE
        yield Note(EARLY_START, {"time": label(test.span.start)}) if early else Note(CLOSE_MISS)
    elif (setback := _setback(test, limit)) and maybe - setback[1] <= limit:
        yield Note(INTERRUPTED, {"time": label(setback[0])})
    elif (weather := untrusted_weather(test, until)) and (
        maybe <= test.latest_start + MINUTE * allowance(weather.high) or not atp.SERVICE_OUTSIDE.holds(weather.low)
    ):
        yield weather.doubt
    yield from test.quiet(limit, "inside")


def _gaps(trace: Trace, t: Array) -> tuple[np.ndarray, np.ndarray]:
    """For each time, whether it lies within a gap of the sensor's readings, and the row of the next reading."""
    after = np.clip(np.searchsorted(trace.seconds, t), 0, len(trace.seconds) - 1)
    before = np.maximum(after - 1, 0)
    return (trace.seconds[after] > t) & (trace.seconds[after] - trace.seconds[before] > GAP), after


def _at_most(trace: Trace, t: Array) -> Array:
    """In a gap, the warmer of the readings on either side."""
    within, after = _gaps(trace, t)
    return np.where(within, np.maximum(trace.values[after], trace.values[after - 1]), trace.at(t))


def _surely_at_most(trace: Trace, t: Array) -> Array:
    """With its error added. That is smaller for the mean of the readings around each, where they are close enough."""
    first, last = (np.searchsorted(trace.seconds, trace.seconds + each) for each in (-AVERAGED, AVERAGED))
    rows = np.arange(len(first))
    reach = np.minimum(rows - first, last - 1 - rows)
    totals, count = np.concatenate([[0.0], np.cumsum(trace.values)]), 2 * reach + 1
    means = (totals[rows + reach + 1] - totals[rows - reach]) / count
    bounds = np.minimum(trace.values + trace.error, means + trace.error / np.sqrt(np.minimum(count, 4)))
    return _at_most(replace(trace, values=bounds), t)


def _at_least(trace: Trace, t: Array) -> Array:
    """In a gap, the reading after it, if the sensor has gone on falling. Otherwise it may have been anywhere."""
    within, after = _gaps(trace, t)
    y, margin = trace.values, 2 * trace.error + 0.5
    still_falling = (y[after] <= y[after - 1] + margin) & (y[np.minimum(after + 2, len(y) - 1)] <= y[after] + margin)
    return np.where(within, np.where(still_falling, y[after], AIR[0]), trace.at(t))


def _moments(test: Placed) -> Array:
    """The readings of the test, and every minute of its first day, so that a gap has moments too."""
    t = test.readings.seconds
    minutes = np.arange(test.start, min(test.end, test.start + 24 * atp.HOUR), MINUTE)
    return np.union1d(t[(t >= test.start) & (t <= test.end)], np.append(minutes, test.end))


def _first_at(t: Array, inside: Array, target: float) -> float:
    """When the inside first meets the target; infinite if never."""
    if not len(rows := np.flatnonzero(at_most(inside, target))):
        return np.inf
    row = int(rows[0])
    if not row or not inside[row - 1] > target:
        return float(t[row])
    return float(np.interp(target, inside[[row, row - 1]], t[[row, row - 1]]))


def _soonest_after(test: Placed, target: float) -> float:
    """When the inside could have reached the class, had it gone on from the end of the test at its last pace."""
    inside, t = warmest(test), test.readings.seconds
    earlier, last = np.interp([max(test.start, test.end - 30 * MINUTE), test.end], t, inside)
    pace = max(earlier - last, 0.5) / (30 * MINUTE)
    return float(test.end + (last - target) / pace) if last > target else np.inf


def _leaps_across(trace: Trace, target: float, start: float, limit: float) -> float | None:
    """The time of a leap to the class temperature, if no reading within the time allowed gets there by steps."""
    part = trace.between(start, limit + trace.interval)
    y, spans = part.values, np.diff(part.seconds)
    if len(y) < 3 or not len(rows := 1 + np.flatnonzero(at_most(y[1:], target))):
        return None
    pace = np.abs(np.diff(y)) / spans
    usual = np.maximum(np.append(np.inf, pace[:-1]), np.append([np.inf] * 2, pace[:-2]))
    leaps = y[:-1] - y[1:] > 2 * usual * spans + max(1.5, 4 * trace.error)
    first = int(rows[0])
    if not leaps[first - 1]:
        return None
    borne_out = (y[rows[1:]] != y[first]) & ~leaps[rows[1:] - 1]
    return None if borne_out.any() else float(part.seconds[first])


def _setback(test: Placed, until: float) -> tuple[float, float] | None:
    """When the inside first lost ground before a time, and the seconds that it took in all to make that good."""
    t = test.readings.seconds
    rows = (t >= test.latest_start) & (t <= test.end)
    t, inside = t[rows], warmest(test)[rows]
    behind = inside - np.minimum.accumulate(inside)
    edges = np.flatnonzero(np.diff(behind > 0, prepend=False, append=False)).reshape(-1, 2)
    spells = [(t[a - 1], t[min(b, len(t) - 1)]) for a, b in edges if t[a] < until and behind[a:b].max() > SETBACK]
    return (float(spells[0][0]), float(sum(end - start for start, end in spells))) if spells else None
