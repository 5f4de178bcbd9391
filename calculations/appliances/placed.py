"""A timed test placed in its log: its sides, its start and its end, and what is in doubt about them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import atp
from ..checks import Doubt
from ..errors import InputError
from ..logs.roles import propose
from ..steady.doubts import QUIET
from ..steady.recording import Recording
from ..text import Note, gettext_noop
from .case import ApplianceLog, TimedCase
from .outcome import Placing
from .readings import Readings
from .sides import find_sides, sides_of
from .span import Span, find_span
from .trace import MINUTE, Trace

# The air at the far end of a body follows that at the near end within this time.
LONGEST_LAG = 20 * MINUTE
TYPED_TO = MINUTE  # a start is typed to the minute
# Above these °C, an outside or an inside is more likely to be in °F: where the file states no unit, and in any case.
HOT_OUTSIDE = {False: 36.0, True: 55.0}
HOT_FOR_HEATING = (25.0, 45.0)

NO_SIDES = gettext_noop(
    "is missing, and the readings do not show which sensors hung inside: none leaves the others by 4 K. Name them"
)
SWAPPED = gettext_noop("%(sensor)s is given as outside, but follows the appliance. Check which side each sensor is on.")
IDLE = gettext_noop("%(sensor)s is given as inside, but does not follow the appliance. Check which side it is on.")
UNSURE = gettext_noop("The readings do not show on which side %(sensor)s hung. Confirm its side, or exclude it.")
NO_START = gettext_noop("The readings do not show the appliance starting. Check the sides, and give the start.")
APART = gettext_noop(
    "%(sensor)s follows the appliance %(minutes)s min after %(name)s. Check the loggers' clocks, and set a clock "
    "offset under the options of a file that is out."
)
PLUNGE = gettext_noop(
    "%(sensor)s falls at %(time)s as if it had been put into a body that was already cold. The body must start at the "
    "outside temperature."
)
UNSEEN = gettext_noop(
    "At their last reading before %(time)s the loggers were still on their way, so they do not show the body at the "
    "outside temperature."
)
ANOTHER_RUN = gettext_noop(
    "The log holds another run of the appliance from %(time)s. Give the start of the one to judge."
)
FAHRENHEIT = gettext_noop("%(sensor)s reads %(value)s, which looks like °F. Set its unit under the file's options.")
LOST = gettext_noop(
    "%(sensor)s has no readings that count at %(time)s, so the others decide. Say why that is sound, or exclude it."
)
LOST_THE_WORST = gettext_noop(
    "%(sensor)s has no readings that count at %(time)s, and until then it was the furthest from the class. The others "
    "cannot decide for it."
)


def with_sides(log: ApplianceLog, recording: Recording, *, heating: bool) -> ApplianceLog:
    """The log with whichever of `inside` and `outside` it leaves out: by the readings, or else by their names."""
    if log.compartments and not log.inside:
        log = log.model_copy(update={"inside": [name for names in log.compartments for name in names]})
    if log.inside and log.outside:
        return log
    named = {recording.track(name, "log").channel.name for name in (*log.inside, *log.outside, *log.excluded)}
    found = find_sides(recording, heating=heating, mixed=bool(log.compartments))
    roles = {side: getattr(found, side) for side in ("inside", "outside")}
    if not found.inside:
        proposals = propose(recording.channels)
        roles = {side: [name for name, each in proposals.items() if each.role == side] for side in roles}
    sides = {side: getattr(log, side) or [name for name in roles[side] if name not in named] for side in roles}
    if lacking := [side for side, names in sides.items() if not names]:
        raise InputError(NO_SIDES, f"log.{lacking[0]}", code="missing")
    return log.model_copy(update=sides)


@dataclass(frozen=True)
class Placed:
    """`start` and `end` are the case's, or else those of the `span` that the readings show."""

    case: TimedCase
    readings: Readings
    span: Span
    start: float
    end: float

    @property
    def placing(self) -> Placing:
        log, sides = self.case.log, ([each.name for each in self.readings.traces[s]] for s in ("inside", "outside"))
        given = {"sides": bool(log and log.inside and log.outside), "start": self.case.given_start is not None}
        found = [name for name, known in (given | {"end": self.case.end is not None}).items() if not known]
        return Placing(next(sides), next(sides), self.start, self.end, found)

    @property
    def is_late(self) -> bool:
        """Whether the readings show the appliance at work before the start that the case gives."""
        return bool(self.span.onsets) and self.start > self.span.late + TYPED_TO

    @property
    def earliest_start(self) -> float:
        return self.span.early if self.case.given_start is None or self.is_late else self.start

    @property
    def latest_start(self) -> float:
        """Loggers with files of their own have clocks of their own, so the last of them to follow may be right."""
        onsets = self.span.onsets
        files = {trace.file for trace in self.readings.traces["inside"] if trace.name in onsets}
        shown = (max if len(files) > 1 else min)((each.time for each in onsets.values()), default=self.start)
        return max(self.start if self.case.given_start is not None else self.span.late, shown)

    def at_the_start(self, side: str) -> list[float]:
        """Each sensor's temperature. Between two readings it is the earlier, unless the sensor was falling by then."""
        found = []
        for trace in self.readings.traces[side]:
            near = trace.between(self.start - atp.LONGEST_GAP * 60, self.start + trace.interval + TYPED_TO)
            if not len(near.values):
                continue
            onset = self.span.onsets.get(trace.name)
            if onset and onset.read_at - TYPED_TO <= self.start <= onset.late + TYPED_TO:
                found.append(float(trace.at(onset.read_at)))
            else:
                found.append(float(np.interp(self.start, near.seconds, near.values)))
        return found

    def doubts(self, until: float, *, from_outside: bool) -> list[Doubt]:
        """About the test up to a time. `from_outside`: the body has to start at the outside temperature."""
        found = [*self._about_sides, *self._about_the_start(from_outside), *self._fahrenheit(until)]
        return list({doubt.id: doubt for doubt in found}.values())

    def lost(self, until: float, *, done: float | None = None) -> tuple[list[Note], list[Doubt]]:
        """The inside sensors that are missing at the time `until`: what they leave unproven, and what in doubt.

        One that had read the temperature `done` before it stopped has shown all that a pull-down asks of it.
        """
        unproven, doubts, traces = [], [], self.readings.traces["inside"]
        sign = -1 if self.readings.heating else 1
        for trace in traces:
            known = trace.between(self.start - trace.interval, until)
            stuck = any(each.stuck and each.start < until <= each.end for each in self.readings.still[trace.name])
            if len(known.values) and (
                (trace.seconds[-1] >= until and not stuck) or (done is not None and known.values[-1] <= done)
            ):
                continue
            time = float(known.seconds[-1]) if len(known.values) else self.start
            others = [sign * float(each.at(time)) for each in traces if each is not trace]
            if len(known.values) and not any(value > sign * known.values[-1] + trace.error for value in others):
                unproven.append(self.readings.note(LOST_THE_WORST, trace.name, time + trace.interval))
            else:
                note = self.readings.note(LOST, trace.name, time + trace.interval)
                doubts.append(Doubt(f"lost:{trace.name}", atp.SENSOR_COUNT.id, note))
        return unproven, doubts

    def quiet(self, until: float, side: str) -> list[Doubt]:
        """The sensors that sat at one value between the start and a time, and may be stuck."""
        found = []
        for trace in self.readings.traces[side]:
            since = onset.late if (onset := self.span.onsets.get(trace.name)) else self.start
            for each in self.readings.still[trace.name]:
                if not each.stuck and each.end > since and each.start < until:
                    note = self.readings.note(QUIET, trace.name, each.start)
                    found.append(Doubt(f"quiet:{trace.name}", atp.SENSOR_COUNT.id, note))
                    break
        return found

    @cached_property
    def _about_sides(self) -> list[Doubt]:
        inside, outside = self.readings.traces["inside"], self.readings.traces["outside"]
        mixed = bool(self.case.log and self.case.log.compartments)
        shown = sides_of([*inside, *outside], heating=self.readings.heating, mixed=mixed)
        texts = {each.name: SWAPPED for each in outside if each.name in shown.inside and each.name not in shown.unsure}
        if self.span.onsets:
            texts |= {each.name: IDLE for each in inside if each.name not in self.span.onsets and self._spans(each)}
        if "sides" in self.placing.found:
            failed = [each.name for each in outside if not self._spans(each) or self.readings.still[each.name]]
            flat = [each.name for each in outside if len(each.values) and not np.ptp(each.values)]
            failed += flat if len(flat) < len(outside) else []  # one that was dead from the first may hang anywhere
            texts |= dict.fromkeys([*shown.unsure, *failed * (len(outside) > 2)], UNSURE)
        return [
            Doubt(f"side:{name}", atp.SENSOR_COUNT.id, Note(text, {"sensor": name})) for name, text in texts.items()
        ]

    def _spans(self, trace: Trace) -> bool:
        return len(trace.between(self.start, self.end).values) * trace.interval > (self.end - self.start) / 2

    def _about_the_start(self, from_outside: bool) -> Iterator[Doubt]:
        span, label = self.span, self.readings.recording.clock.label
        notes = {}
        if span.other_starts:
            notes["another-run"] = Note(ANOTHER_RUN, {"time": label(span.other_starts[0])})
        if not span.onsets and self.case.given_start is None:
            notes["no-start"] = Note(NO_START)
        if span.onsets:
            first = min(span.onsets, key=lambda name: span.onsets[name].late)
            last = max(span.onsets, key=lambda name: span.onsets[name].early)
            if span.onsets[last].early - span.onsets[first].late > LONGEST_LAG:
                minutes = round((span.onsets[last].time - span.onsets[first].time) / MINUTE)
                notes["clocks"] = Note(APART, {"sensor": last, "name": first, "minutes": minutes})
        if from_outside:
            if plunged := [name for name, onset in span.onsets.items() if onset.plunged]:
                notes["cold-body"] = self.readings.note(PLUNGE, plunged[0], span.onsets[plunged[0]].time)
            if span.unseen:
                notes["unseen-body"] = Note(UNSEEN, {"time": label(span.start)})
        return (Doubt(key, atp.START_DIFFERENCE.id, note) for key, note in notes.items())

    def _fahrenheit(self, until: float) -> Iterator[Doubt]:
        for side, hot_for_heating in zip(("outside", "inside"), HOT_FOR_HEATING, strict=True):
            for trace in self.readings.traces[side]:
                values = trace.between(self.start - trace.interval, until).values
                heated = self.readings.heating and (side == "inside" or not trace.unit_stated)
                hottest = (
                    (np.inf if trace.unit_stated else hot_for_heating) if heated else HOT_OUTSIDE[trace.unit_stated]
                )
                value = float(np.quantile(values, 0.5 if heated else 0.1)) if len(values) else 0.0
                if value > hottest:
                    note = Note(FAHRENHEIT, {"sensor": trace.name, "value": round(value, 1)})
                    yield Doubt("unit", atp.SERVICE_OUTSIDE.id, note)
                    return


def placed(case: TimedCase, readings: Readings, *, pull_down: bool = False) -> Placed:
    inside, outside = readings.traces["inside"], readings.traces["outside"]
    span = find_span(inside, outside, heating=readings.heating, pull_down=pull_down, near=case.given_start)
    start = max(span.start, float(readings.seconds[0])) if case.given_start is None else case.given_start
    readings.row(start, "start" if getattr(case, "hold_start", None) is None else "hold_start")
    if case.end is not None and case.end <= start:
        raise InputError(gettext_noop("must come after the start"), "end", code="inconsistent")
    read = readings.seconds[readings.inside.read & readings.outside.read]
    end = min(span.end if case.end is None else case.end, float(read[-1]) if len(read) else start)
    return Placed(case, readings, span, start, max(start, end))
