"""The check of an appliance in service (section 6)."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from statistics import fmean

import numpy as np

from .. import atp
from ..checks import Check
from ..edition import OURS, Rules
from ..marks import marks_of, needs_adjustable
from ..steady.signals import Array
from ..text import Note, gettext_noop
from .case import InServiceCase
from .compartments import Compartment, Reversal, deciding, each_compartment, misplaced, reversal
from .course import Course, target_of, typed_course
from .hold import Holding, with_doubts
from .idle import idle_hold, mean_inside
from .outcome import Outcome, Proof, check, concluded, decided
from .placed import Placed, placed
from .pull_down import ENDED_EARLY as ENDED_EARLY
from .pull_down import NOT_REACHED as NOT_REACHED
from .pull_down import pull_down, timed, warmest
from .readings import Readings
from .span import FETCHING
from .weather import untrusted_weather

TYPED_FINDING = gettext_noop("The check is recorded from its typed finding. Thermweb has not calculated it.")
MIXED_CLASSES = gettext_noop(
    "The compartments are of different classes, so the general check, which goes by the warmest sensor, fails none."
)
WITH_A_REVERSAL = gettext_noop("The pull-down is quick enough for %(mark)s, which a log with its reversal would earn.")
UNCONFIRMED = gettext_noop(
    "This procedure is recalled, and was read in no source. It decides nothing until the station has confirmed it "
    "against its edition, on the page of rules."
)


@dataclass(frozen=True, kw_only=True)
class InServiceResult(Outcome):
    """`best_mark` is the mark itself, or the best milder one that the same readings earn.

    `also_failed` are the milder ones that they prove to be missed too.
    """

    mark: str
    best_mark: str | None
    target: float | None = None
    minutes: float | None = None
    minutes_allowed: float | None = None
    hours_needed: float | None = None
    course: Course | None = None
    compartments: list[Compartment] = field(default_factory=list)
    reversals: list[Reversal] = field(default_factory=list)
    also_failed: list[str] = field(default_factory=list)


def minutes_allowed(temperature: float, outside: float, built_on: date) -> float:
    """
    >>> minutes_allowed(-10, 20.5, date(2012, 1, 2)), minutes_allowed(-10, 20.5, date(2012, 1, 1))
    (189.5, 360.0)
    """
    if built_on < atp.PULL_DOWN_TABLE_SINCE:
        return atp.OLDER_PULL_DOWN_MINUTES
    return float(np.interp(outside, atp.PULL_DOWN_OUTSIDE, atp.PULL_DOWN_MINUTES[int(temperature)]))


def reserve_hours(temperature: float, outside: float, rules: Rules = OURS) -> float:
    """12·(30 − class)/(outside − class)†, with the outside no colder than the check allows.

    >>> reserve_hours(-20, 20)
    15.0
    """
    outside = max(outside, atp.SERVICE_OUTSIDE.low or 0)
    return rules.reserve_hours * (atp.RATING_OUTSIDE_TEMPERATURE - temperature) / (outside - temperature)


def in_service(case: InServiceCase, readings: Readings | None = None) -> InServiceResult:
    if case.finding:
        checks = [replace(check(atp.TYPED_FINDING, case.finding.passed), value=None, low=None)]
        verdict = concluded(checks, notes=[Note(TYPED_FINDING)], of=[atp.TYPED_FINDING.id])
        return InServiceResult(mark=case.mark, best_mark=case.mark if case.finding.passed else None, **verdict)
    if not readings:
        return _typed(case)
    idles = case.procedure == "engine_driven"
    test = placed(case, readings, pull_down=case.mark[0] == "F" and not idles)
    parts = [test] if case.procedure == "general" else each_compartment(test, pull_down=not idles)
    result = _logged(test, parts, case.mark)
    end = max([*(each.end for each in parts), *(each.end for each in result.reversals)])
    end = min(end, test.start + 60 * case.rules.idle_minutes) if idles else end
    counted = [_counted(each, readings.seconds, idles=idles) for each in parts]
    charted = readings.for_chart(np.fmax.reduce(counted), (test.start, end), counted if len(parts) > 1 else ())
    result = replace(result, placing=replace(test.placing, end=end), **charted)
    if result.passed or result.reversals:  # a unit that cannot be reversed is no better at a milder class
        return result
    milder = [_logged(test, parts, mark) for mark in _milder(case.mark)]
    unreversed = [Note(WITH_A_REVERSAL, {"mark": each.mark}) for each in milder if each.reversals and not each.passed]
    return replace(
        result,
        notes=[*result.notes, *unreversed[:1]],
        best_mark=next((each.mark for each in milder if each.passed and not each.doubts), None),
        also_failed=[each.mark for each in milder if result.conclusive and each.conclusive and not each.passed],
    )


def _counted(test: Placed, t: Array, *, idles: bool) -> Array:
    """The inside temperature that counts, at these times."""
    readings = test.readings
    if idles:
        own = mean_inside(test, readings.seconds)
        own = np.where(np.isnan(own), readings.inside.mean, own)
    else:
        own = warmest(test) if test.case.mark[0] == "F" else readings.extreme(coldest=readings.heating)
    return own if t is readings.seconds else np.interp(t, readings.seconds, own)


def _milder(mark: str) -> list[str]:
    """For the same body and the same kind of unit, the most demanding first."""
    sign = -1 if mark[0] == "C" else 1
    same = [
        each for each in marks_of(mark[0]) if each[1] == mark[1] and needs_adjustable(each) == needs_adjustable(mark)
    ]
    milder = [each + mark[3:] for each in same if sign * target_of(each) > sign * target_of(mark)]
    return sorted(milder, key=lambda each: sign * target_of(each))


def _hours_needed(mark: str, course: Course, rules: Rules) -> float:
    return atp.HOLD_HOURS if mark[0] == "C" else reserve_hours(target_of(mark), course.outside_temperature, rules)


def _held_for(hours: float) -> atp.Condition:
    return replace(atp.HOURS_HELD, paragraph="6", low=hours)


def _typed(case: InServiceCase) -> InServiceResult:
    assert case.figures
    target = target_of(case.mark, rules=case.rules)
    course = typed_course(case.figures, target, heating=case.mark[0] == "C")
    if case.mark[0] == "F":
        main = timed(course.minutes, minutes_allowed(target, course.outside_temperature, case.built_on))
    else:
        main = check(_held_for(_hours_needed(case.mark, course, case.rules)), course.hours_held)
    return _result(case, case.mark, course, Proof(main), _conditions(case, [course]))


def _logged(test: Placed, parts: Sequence[Placed], mark: str) -> InServiceResult:
    """`parts` are its compartments. None has to be colder than its own class, or than the mark's."""
    case = test.case
    assert isinstance(case, InServiceCase)
    letters = case.classes if len(parts) > 1 else []
    targets = [max(target_of(mark), target_of(f"FR{each}")) for each in letters] or [target_of(mark)] * len(parts)
    judged = [_judged(part, case, mark, target) for part, target in zip(parts, targets, strict=True)]
    (course, proof), courses = deciding(judged), [course for course, _proof in judged]
    conditions, timing, reversals = _conditions(case, courses), proof.check, list[Reversal]()
    if proof.check.status == "fail":
        mixed = len(parts) == 1 and any(target_of(f"FR{each}") > targets[0] for each in case.classes)
        proof = replace(proof, unproven=[*proof.unproven, *misplaced(parts, targets), *[Note(MIXED_CLASSES)] * mixed])
    if case.reversible and proof.check.status != "fail" and not proof.unproven:
        reversals, reversed_ = reversal(parts, targets, max(each.reached_at or 0.0 for each in courses))
        if reversed_:
            doubts = {each.id: each for each in (*proof.doubts, *reversed_.doubts)}
            conditions, proof = [*conditions, proof.check], replace(reversed_, doubts=list(doubts.values()))
    period = course.start, max((each.end or 0) for each in courses) + FETCHING
    notes = {str(note): note for part in parts for note in part.readings.notes_on(period)}
    compartments = [
        Compartment(part.placing.inside, target, own.check.value, own.check.high or own.check.low)
        for part, target, (_course, own) in zip(parts, targets, judged, strict=True)
    ]
    return replace(
        _result(case, mark, course, proof, conditions, list(notes.values())),
        minutes_allowed=timing.high,
        hours_needed=timing.low and timing.low / (60 if timing.unit == "min" else 1),
        compartments=compartments * (len(parts) > 1),
        reversals=reversals,
    )


def _judged(test: Placed, case: InServiceCase, mark: str, target: float) -> tuple[Course, Proof]:
    """The body starts at the outside temperature by every sensor, so the one that is furthest from it counts."""
    if case.procedure == "engine_driven":
        return idle_hold(test, target)
    if mark[0] == "F":
        course, proof = pull_down(test, target, lambda outside: minutes_allowed(target, outside, case.built_on))
    else:
        course, proof = _hold(test, mark)
    if (inside := test.at_the_start("inside")) and (outside := test.at_the_start("outside")):
        around = fmean(outside)
        course = replace(course, start_inside=max(inside, key=lambda each: abs(each - around)), start_outside=around)
    return course, proof


def _hold(test: Placed, mark: str) -> tuple[Course, Proof]:
    readings, heating, rules = test.readings, mark[0] == "C", test.case.rules
    errors = [max(trace.error for trace in readings.traces[side]) for side in ("inside", "outside")[: 1 + heating]]
    holding = Holding(test, readings.extreme(coldest=heating), target_of(mark, rules=rules), sum(errors))
    holding = replace(holding, settling=np.inf) if heating else holding  # para 6.3 does not say from when
    hours = atp.HOLD_HOURS
    for _ in range(1 if heating else 4):  # the hours depend on the mean outside temperature over those same hours
        course = holding.course(hours)
        hours = _hours_needed(mark, course, rules)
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
        others = (reserve_hours(holding.target, outside, rules) for outside in (weather.low, weather.high))
        settled = atp.SERVICE_OUTSIDE.holds(weather.low) and all(
            (course.hours_held >= each) == passed for each in others
        )
    return course, proof if settled else with_doubts(proof, weather.doubt)


def _conditions(case: InServiceCase, courses: Sequence[Course]) -> list[Check]:
    """Each at the compartment where it is worst."""

    def worst(condition: atp.Condition, *names: str) -> Check:
        return check(condition, *(getattr(course, name) for course in courses for name in names))

    found = [worst(atp.SERVICE_SENSOR_COUNT, "inside_sensors", "outside_sensors")]
    if len(courses) > 1:
        in_each = worst(replace(atp.SERVICE_SENSOR_COUNT, low=case.rules.compartment_sensors), "inside_sensors")
        outside = worst(atp.SERVICE_SENSOR_COUNT, "outside_sensors")
        found = [outside if outside.status == "fail" else in_each]
    if case.procedure == "engine_driven":
        found.append(worst(replace(atp.SERVICE_OUTSIDE, low=case.rules.idle_outside), "outside_temperature"))
    elif case.mark[0] != "C":
        found += [worst(atp.START_DIFFERENCE, "start_difference"), worst(atp.SERVICE_OUTSIDE, "outside_temperature")]
    if case.mark[0] != "F":
        found.append(worst(atp.APPLIANCE_INTERVAL, "reading_interval"))
    if case.procedure != "general" and not case.confirmed:
        found.append(replace(check(atp.CONFIRMED, 0), value=None, low=None, details=(Note(UNCONFIRMED),)))
    return found


def _result(
    case: InServiceCase, mark: str, course: Course, proof: Proof, conditions: list[Check], notes: Sequence[Note] = ()
) -> InServiceResult:
    verdict = decided(case, conditions, proof, notes)
    return InServiceResult(
        mark=mark,
        best_mark=mark if verdict["passed"] else None,
        target=target_of(mark, rules=case.rules),
        minutes=course.minutes,
        minutes_allowed=proof.check.high,
        hours_needed=proof.check.low,
        course=course,
        **verdict,
    )
