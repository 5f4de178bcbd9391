"""A logged hold (section 3, paras 6.1 and 6.3): for how long the class was kept, and whether the readings prove it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import atp
from ..checks import Doubt
from ..rounding import at_least, at_most
from ..steady.signals import Array
from ..text import Note, gettext_noop
from .course import Course, excess_of, find_hold, logged_course, overlooking
from .outcome import Proof, check
from .placed import Placed
from .pull_down import ENDED_EARLY
from .span import FETCHING
from .trace import MINUTE

SHORT_BREAK = 45 * MINUTE  # a defrost or an open door is over within this time
STILL_GAINING = 0.2  # K an hour
LEAP = 3.0  # K above all that a heater has reached, within the time that fetching takes

FETCHED = gettext_noop(
    "The test ends at %(time)s, before the hours are up. If the appliance failed then, move the end."
)
CLOSE_MISS = gettext_noop("The hold is missed by less than the readings can tell.")
BRIEF_BREAK = gettext_noop(
    "The hold is broken only briefly, at %(time)s, as by an open door or a defrost that is not marked."
)
CARRIED_IN = gettext_noop(
    "The inside leaps at %(time)s after it had slowed down, as when the loggers are carried indoors. If they were, "
    "move the end."
)


@dataclass(frozen=True)
class Holding:
    """What is to be held. `inside` is the temperature that counts, and `error` how far it may be out, in K."""

    test: Placed
    inside: Array
    target: float
    error: float
    defrosts: Sequence[tuple[float, float]] = ()
    held_from: float | None = None
    settling: float = atp.SETTLING_MINUTES * 60

    def course(self, hours: float | None) -> Course:
        """With the conditions of so many hours."""
        test = self.test
        return logged_course(
            test.readings,
            self.inside,
            self.target,
            test.start,
            heating=test.readings.heating,
            hours=hours,
            defrosts=self.defrosts,
            held_from=self.held_from,
            end=test.end,
            until=test.start + (hours or atp.HOLD_HOURS) * atp.HOUR,
            settling=self.settling,
        )

    def proof(self, course: Course, condition: atp.Condition, *, from_outside: bool) -> Proof:
        main, until = check(condition, course.hours_held), course.end or self.test.start
        lost, doubts = self.test.lost(until)
        doubts += [*self.test.doubts(until, from_outside=from_outside), *self.test.quiet(until, "inside")]
        if main.status != "fail":
            return Proof(main, lost, [*doubts, *self._carried_in(until)])
        return Proof(main, list(self._against_a_failure(course, condition.low or 0))[:1], doubts)

    def _carried_in(self, until: float) -> Iterator[Doubt]:
        """A warm office can look like a heater that holds. A heater itself only ever slows down."""
        readings = self.test.readings
        rows = (readings.seconds >= self.test.start) & (readings.seconds <= until)
        if not (readings.heating and rows.any()):
            return
        t, reached = readings.seconds[rows], np.fmax.accumulate(self.inside[rows])
        window = max(FETCHING, *(trace.interval for trace in readings.traces["inside"]))
        before, after = reached - np.interp(t - window, t, reached), np.interp(t + window, t, reached) - reached
        leaps = (t >= self.test.span.late + 2 * window) & (after > LEAP) & (after > 2 * before)
        for time in t[leaps][:1]:
            note = Note(CARRIED_IN, {"time": readings.recording.clock.label(time + window)})
            yield Doubt("carried-in", atp.HOURS_HELD.id, note)

    def holds(self, hours: float, outside: Array) -> bool | None:
        """Whether it would have been held against another outside. None where the test ends first."""
        held, ran_out = self._held(outside, 0.0)
        return True if at_least(held, hours) else None if ran_out else False

    def _excess(self, outside: Array, margin: float) -> tuple[Array, Array]:
        readings = self.test.readings
        rows = slice(max(int(np.searchsorted(readings.seconds, self.test.end, "right")), self._first + 1))
        excess = excess_of(self.inside[rows], outside[rows], self.target, heating=readings.heating) - margin
        return readings.seconds[rows], overlooking(readings.seconds[rows], excess, self.defrosts)

    @property
    def _first(self) -> int:
        return self.test.readings.row(self.test.start, "start")

    def _held(self, outside: Array, margin: float) -> tuple[float, bool]:
        t, excess = self._excess(outside, margin)
        origin = None if self.held_from is None else self.test.readings.row(self.held_from, "eutectic.stopped_at")
        hold = find_hold(t, excess, self._first, origin=origin, settling=self.settling * (origin is None))
        return (float(t[hold.last] - t[hold.begin]) / atp.HOUR, hold.last == len(t) - 1) if hold else (0.0, False)

    def _against_a_failure(self, course: Course, hours: float) -> Iterator[Note]:
        test, readings = self.test, self.test.readings
        label, outside = readings.recording.clock.label, readings.outside.mean
        t, excess = self._excess(outside, 0.0)
        fetched = test.end < readings.seconds[-1] - atp.LONGEST_GAP * 60 and test.span.end < readings.seconds[-1]
        too_short = Note(FETCHED, {"time": label(test.end)}) if fetched else Note(ENDED_EARLY)
        if course.reached_at is None:
            gained = np.interp(t[-1] - atp.HOUR, t, excess) - excess[-1]
            if test.end - test.start < hours * atp.HOUR or gained > STILL_GAINING + 2 * self.error:
                yield too_short
        elif course.ran_out or (course.end or 0) > test.end - FETCHING:  # the loggers are fetched one by one
            yield too_short
        held, ran_out = replace(self, settling=np.inf)._held(outside, self.error)
        unread = 2 * max(trace.interval for trace in readings.traces["inside"]) / atp.HOUR
        if ran_out or held + unread > hours:
            yield Note(CLOSE_MISS)
        if course.reached_at is not None:
            missed = ~at_most(excess, self.error) & (t >= max(course.reached_at, self.held_from or 0.0))
            first = t[missed.argmax()]
            held_again = (t > first + SHORT_BREAK) & (t <= first + SHORT_BREAK + atp.HOUR / 2)
            if missed.any() and held_again.any() and not missed[held_again].any():
                yield Note(BRIEF_BREAK, {"time": label(first)})


def with_doubts(proof: Proof, *doubts: Doubt) -> Proof:
    return replace(proof, doubts=[*proof.doubts, *doubts])
