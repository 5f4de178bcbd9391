"""The check of an appliance in service (section 6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import fmean

import numpy as np

from .. import atp
from ..marks import marks_of, needs_adjustable
from ..text import Note, gettext_noop
from .case import InServiceCase
from .course import Course, target_of, typed_course
from .hold import Holding, with_doubts
from .outcome import Outcome, Proof, check, concluded, decided
from .placed import Placed, placed
from .pull_down import ENDED_EARLY as ENDED_EARLY
from .pull_down import NOT_REACHED as NOT_REACHED
from .pull_down import pull_down, timed, warmest
from .readings import Readings
from .span import FETCHING
from .weather import untrusted_weather

TYPED_FINDING = gettext_noop("The check is recorded from its typed finding. Thermweb has not calculated it.")


@dataclass(frozen=True, kw_only=True)
class InServiceResult(Outcome):
    """`best_mark` is the mark itself, or the best milder one that the same readings earn."""

    mark: str
    best_mark: str | None
    target: float | None = None
    minutes: float | None = None
    minutes_allowed: float | None = None
    hours_needed: float | None = None
    course: Course | None = None


def minutes_allowed(temperature: float, outside: float, built_on: date) -> float:
    """
    >>> minutes_allowed(-10, 20.5, date(2012, 1, 2)), minutes_allowed(-10, 20.5, date(2012, 1, 1))
    (189.5, 360.0)
    """
    if built_on < atp.PULL_DOWN_TABLE_SINCE:
        return atp.OLDER_PULL_DOWN_MINUTES
    return float(np.interp(outside, atp.PULL_DOWN_OUTSIDE, atp.PULL_DOWN_MINUTES[int(temperature)]))


def reserve_hours(temperature: float, outside: float) -> float:
    """12·(30 − class)/(outside − class)†, with the outside no colder than the check allows.

    >>> reserve_hours(-20, 20)
    15.0
    """
    outside = max(outside, atp.SERVICE_OUTSIDE.low or 0)
    return atp.HOLD_HOURS * (atp.RATING_OUTSIDE_TEMPERATURE - temperature) / (outside - temperature)


def in_service(case: InServiceCase, readings: Readings | None = None) -> InServiceResult:
    if case.finding:
        checks = [replace(check(atp.TYPED_FINDING, case.finding.passed), value=None, low=None)]
        verdict = concluded(checks, notes=[Note(TYPED_FINDING)], of=[atp.TYPED_FINDING.id])
        return InServiceResult(mark=case.mark, best_mark=case.mark if case.finding.passed else None, **verdict)
    if not readings:
        return _typed(case)
    test = placed(case, readings, pull_down=case.mark[0] == "F")
    inside = warmest(test) if case.mark[0] == "F" else readings.extreme(coldest=readings.heating)
    result = replace(
        _logged(test, case, case.mark), placing=test.placing, **readings.for_chart(inside, (test.start, test.end))
    )
    if result.passed:
        return result
    milder = (_logged(test, case, mark) for mark in _milder(case.mark))
    return replace(result, best_mark=next((each.mark for each in milder if each.passed and not each.doubts), None))


def _milder(mark: str) -> list[str]:
    """For the same body and the same kind of unit, the most demanding first."""
    sign = -1 if mark[0] == "C" else 1
    same = [
        each for each in marks_of(mark[0]) if each[1] == mark[1] and needs_adjustable(each) == needs_adjustable(mark)
    ]
    milder = [each + mark[3:] for each in same if sign * target_of(each) > sign * target_of(mark)]
    return sorted(milder, key=lambda each: sign * target_of(each))


def _hours_needed(mark: str, course: Course) -> float:
    return atp.HOLD_HOURS if mark[0] == "C" else reserve_hours(target_of(mark), course.outside_temperature)


def _held_for(hours: float) -> atp.Condition:
    return replace(atp.HOURS_HELD, paragraph="6", low=hours)


def _typed(case: InServiceCase) -> InServiceResult:
    assert case.figures
    target = target_of(case.mark)
    course = typed_course(case.figures, target, heating=case.mark[0] == "C")
    if case.mark[0] == "F":
        main = timed(course.minutes, minutes_allowed(target, course.outside_temperature, case.built_on))
    else:
        main = check(_held_for(_hours_needed(case.mark, course)), course.hours_held)
    return _result(case, case.mark, course, Proof(main))


def _logged(test: Placed, case: InServiceCase, mark: str) -> InServiceResult:
    """The body starts at the outside temperature by every sensor, so the one that is furthest from it counts."""
    target = target_of(mark)
    if mark[0] == "F":
        course, proof = pull_down(test, target, lambda outside: minutes_allowed(target, outside, case.built_on))
    else:
        course, proof = _hold(test, mark)
    if (inside := test.at_the_start("inside")) and (outside := test.at_the_start("outside")):
        around = fmean(outside)
        course = replace(course, start_inside=max(inside, key=lambda each: abs(each - around)), start_outside=around)
    return _result(case, mark, course, proof, test.readings.notes_on((course.start, (course.end or 0) + FETCHING)))


def _hold(test: Placed, mark: str) -> tuple[Course, Proof]:
    readings, heating = test.readings, mark[0] == "C"
    errors = [max(trace.error for trace in readings.traces[side]) for side in ("inside", "outside")[: 1 + heating]]
    holding = Holding(test, readings.extreme(coldest=heating), target_of(mark), sum(errors))
    holding = replace(holding, settling=np.inf) if heating else holding  # para 6.3 does not say from when
    hours = atp.HOLD_HOURS
    for _ in range(1 if heating else 4):  # the hours depend on the mean outside temperature over those same hours
        course = holding.course(hours)
        hours = _hours_needed(mark, course)
    proof = holding.proof(course, _held_for(hours), from_outside=not heating)
    if not (weather := untrusted_weather(test, min((course.end or 0) + atp.HOUR, test.end - FETCHING))):
        return course, proof
    passed = proof.check.status != "fail"
    if heating:
        each_alone = (
            np.where(np.isnan(each.values), readings.outside.mean, each.values) for each in readings.outside.sensors
        )
        settled = all(holding.holds(hours, outside) is passed for outside in each_alone)
    else:
        others = (reserve_hours(holding.target, outside) for outside in (weather.low, weather.high))
        settled = atp.SERVICE_OUTSIDE.holds(weather.low) and all(
            (course.hours_held >= each) == passed for each in others
        )
    return course, proof if settled else with_doubts(proof, weather.doubt)


def _result(
    case: InServiceCase, mark: str, course: Course, proof: Proof, notes: Sequence[Note] = ()
) -> InServiceResult:
    conditions = [check(atp.SERVICE_SENSOR_COUNT, course.inside_sensors, course.outside_sensors)]
    if mark[0] != "C":
        conditions.append(check(atp.START_DIFFERENCE, course.start_difference))
        conditions.append(check(atp.SERVICE_OUTSIDE, course.outside_temperature))
    if mark[0] != "F":
        conditions.append(check(atp.APPLIANCE_INTERVAL, course.reading_interval))
    verdict = decided(case, conditions, proof, notes)
    return InServiceResult(
        mark=mark,
        best_mark=mark if verdict["passed"] else None,
        target=target_of(mark),
        minutes=course.minutes,
        minutes_allowed=proof.check.high,
        hours_needed=proof.check.low,
        course=course,
        **verdict,
    )
