"""The efficiency test at a station (section 3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from .. import atp
from ..checks import Check, Doubt
from ..rounding import at_most
from ..text import Note, gettext_noop
from .case import EfficiencyCase
from .course import Course, target_of, typed_course
from .hold import Holding, with_doubts
from .outcome import Outcome, Proof, check, decided
from .placed import Placed, placed
from .readings import Readings

LONGEST_DEFROST, ALL_DEFROSTS = atp.HOUR, 2 * atp.HOUR
AROUND_A_BREAK = atp.HOUR / 4

DEFROSTS = gettext_noop("The defrosts that the operator marked are left out: %(minutes)s min in all.")
LONG_DEFROST = gettext_noop("The defrost that is marked from %(time)s lasts over an hour. Say why it is one.")
MANY_DEFROSTS = gettext_noop("The defrosts that are marked last over two hours in all. Say why they are all needed.")
STOPPED = gettext_noop(
    "The added heat was switched off at %(time)s, as the hold broke. The test may have been stopped."
)
TOO_MUCH_HEAT = gettext_noop("%(added)s W were added where %(needed)s W are due, so a failure decides nothing.")
HEATER_PAUSED = gettext_noop("In the hour from %(time)s, less than half of the heat that is due was added.")


@dataclass(frozen=True, kw_only=True)
class EfficiencyResult(Outcome):
    mark: str
    target: float
    added_heat_needed: float
    course: Course


def added_heat_needed(k: float, mean_area: float, temperature: float) -> float:
    """0.35·K·S·(30 − class temperature), in W.

    >>> round(added_heat_needed(0.4, 100, -20))
    700
    """
    return atp.NEW_EQUIPMENT_MARGIN * k * mean_area * (atp.RATING_OUTSIDE_TEMPERATURE - temperature)


def efficiency(case: EfficiencyCase, readings: Readings | None = None) -> EfficiencyResult:
    heating, target = case.mark[0] == "C", target_of(case.mark, new=case.new, rules=case.rules)
    needed = added_heat_needed(case.k, case.mean_area, target) if case.new and not heating else 0.0
    test = placed(case, readings) if readings else None
    if test:
        course, proof = _logged(test, case, target, needed)
    else:
        assert case.figures
        course = typed_course(case.figures, target, heating=heating)
        proof = Proof(check(atp.HOURS_HELD, course.hours_held))
    if not heating and proof.check.status == "fail":
        proof = replace(proof, unproven=[*proof.unproven, *_unfair_heat(course, needed, readings)])
    notes = readings.notes_on((course.start, course.end)) if readings else []
    if case.defrosts:
        notes.append(Note(DEFROSTS, {"minutes": round(sum(end - start for start, end in case.defrosts) / 60)}))
    return EfficiencyResult(
        mark=case.mark,
        target=target,
        added_heat_needed=needed,
        course=course,
        placing=test.placing if test else None,
        **decided(case, list(_conditions(case, course, needed, test)), proof, notes),
        **(readings.for_chart(readings.inside.mean) if readings else {}),
    )


def _unfair_heat(course: Course, needed: float, readings: Readings | None) -> Iterator[Note]:
    """What the heater did that leaves a failure unproven: over the whole hold, or just as it broke."""
    added, most = course.added_heat or 0, max(needed * (1 + atp.ADDED_HEAT_TOLERANCE), atp.IDLE_POWER)
    if readings and readings.meters and course.hours_held and course.end and not course.ran_out:
        before, then = readings.powers(course.end + AROUND_A_BREAK * np.array([-1, 0, 1]))
        if max(before, then) > most * (1 + atp.ADDED_HEAT_TOLERANCE):
            added = max(before, then)
        if then < needed / 2:
            yield Note(STOPPED, {"time": readings.recording.clock.label(course.end)})
    if not at_most(added, most):
        yield Note(TOO_MUCH_HEAT, {"added": round(added), "needed": round(needed)})


def _logged(test: Placed, case: EfficiencyCase, target: float, needed: float) -> tuple[Course, Proof]:
    """The sensors' means count, in which their errors all but cancel."""
    readings, sensors = test.readings, test.readings.traces["inside"]
    error = fmean(trace.error for trace in sensors) / len(sensors) ** 0.5
    stopped_at = case.eutectic.stopped_at if case.eutectic else None
    holding = Holding(test, readings.inside.mean, target, error, case.defrosts, stopped_at)
    course = holding.course(atp.HOLD_HOURS)
    if (inside := test.at_the_start("inside")) and (outside := test.at_the_start("outside")):
        course = replace(course, start_inside=fmean(inside), start_outside=fmean(outside))
    proof = holding.proof(course, atp.HOURS_HELD, from_outside=False)
    label = readings.recording.clock.label
    doubts = [
        Doubt("long-defrost", atp.HOURS_HELD.id, Note(LONG_DEFROST, {"time": label(start)}))
        for start in [start for start, end in case.defrosts if end - start > LONGEST_DEFROST][:1]
    ]
    if not doubts and sum(end - start for start, end in case.defrosts) > ALL_DEFROSTS:
        doubts.append(Doubt("long-defrost", atp.HOURS_HELD.id, Note(MANY_DEFROSTS)))
    if needed and readings.meters and course.end and proof.check.status != "fail":
        edges = course.end - atp.HOUR * np.arange(atp.HOLD_HOURS, -1, -1)
        for start in edges[:-1][readings.powers(edges) < needed / 2][:1]:
            doubts.append(Doubt("heater-paused", atp.ADDED_HEAT.id, Note(HEATER_PAUSED, {"time": label(start)})))
    return course, with_doubts(proof, *doubts)


def _conditions(case: EfficiencyCase, course: Course, needed: float, test: Placed | None) -> Iterator[Check]:
    yield check(atp.SENSOR_COUNT, course.inside_sensors, course.outside_sensors)
    yield check(atp.APPLIANCE_INTERVAL, course.reading_interval)
    if case.mark[0] != "C":
        yield check(atp.CHAMBER, *course.outside_range)
        yield check(atp.START_DIFFERENCE, course.start_difference)
    if plates := case.eutectic:
        condition = atp.CYCLING_FREEZING if plates.cycles else atp.FREEZING
        starts = (test.start, test.earliest_start) if test else (case.start,)  # as far as the readings tell
        hours = [(plates.stopped_at - start) / atp.HOUR for start in starts]
        yield check(condition, max(hours[0], min(hours[-1], condition.low or 0)))
    if needed and course.hours_held:
        yield check(replace(atp.ADDED_HEAT, low=needed * (1 - atp.ADDED_HEAT_TOLERANCE)), course.added_heat or 0)
