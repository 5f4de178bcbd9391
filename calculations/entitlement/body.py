"""What stands for the body after its whole history."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import cast

from .. import atp
from ..classes import SideWalls, at_least_class, insulation_class
from ..rounding import half_up
from ..text import Note, gettext_noop
from ..validity import expiry
from .conformity import body_conditions, refusal_for, wanting
from .events import Certificate, Conformity, History, Inspection, KTest
from .evidence import Evidence, evidence, longer

NO_TEST = gettext_noop("The body has neither a valid K test nor conformity with a type.")
LOWERED = gettext_noop("The finding of %(date)s lowered the body's class. Only a K test restores it.")
NOT_OF_TYPE = gettext_noop("A type condition is not met, or not yet declared: %(condition)s.")  # in results of 1.1
BARRED = gettext_noop("A certificate does not restore a class that an earlier finding took away.")
AGE = gettext_noop("From the age of %(years)s years, only a K test will do.")


@dataclass
class BodyStanding:
    """`k` is what the certificate prints, and `capacity_k` what 3.2.6 takes. `origin` is the event that gave them.

    `best_conductance` is the least K·S that the body has had, and `measured_on` the day of its latest own K test.
    `conductances` has the K·S that 3.2.6 would have taken from each day on.
    """

    insulation: str | None = None
    k: float | None = None
    capacity_k: float | None = None
    mean_area: float | None = None
    origin: Evidence | None = None
    evidence: Evidence | None = None
    k_test_due: date | None = None
    best_conductance: float | None = None
    measured_on: date | None = None
    notes: list[Note] = field(default_factory=list)
    conductances: list[tuple[date, float]] = field(default_factory=list)

    def conductance_on(self, day: date) -> float | None:
        """None before anything was known of the body."""
        return next((each for since, each in reversed(self.conductances) if since <= day), None)

    def conductances_since(self, day: date) -> list[float]:
        """The one that stood on that day, if any did, and all that came later."""
        stood = self.conductance_on(day)
        return [*([stood] if stood else []), *(each for since, each in self.conductances if since > day)]


def _lower(one: str | None, other: str | None) -> str | None:
    return other if at_least_class(one, other) else one


def _earned(stated: str | None, k: float) -> str | None:
    """No stated class is better than its K allows, even rounded."""
    return _lower(stated, insulation_class(k, SideWalls("narrow"), rounded=True))


def body_standing(case: History) -> BodyStanding:
    """A type stands for the body from the first, whenever it was claimed, until the body has a K test of its own."""
    events = case.events
    tests = [event for event in events if isinstance(event, KTest) and event.valid]
    types = [event for event in events if isinstance(event, Conformity)]
    body = _by_conformity(types[-1]) if types else BodyStanding(notes=[Note(NO_TEST)])
    conductances = [(date.min, body.k * body.mean_area)] if body.k and body.mean_area else []
    first_class, ceiling = body.insulation, cast("str | None", "IR")
    for event in events:
        if isinstance(event, KTest) and event.valid:
            origin, first_class = (
                evidence(event, expiry(event.date, atp.CERTIFICATE_YEARS)),
                _earned(event.insulation, event.k),
            )
            body = BodyStanding(first_class, event.k, event.k, event.mean_area, origin, origin, measured_on=event.date)
        elif isinstance(event, Certificate):
            first_class = first_class if body.k else _earned(event.insulation, event.k)
            body = _certified(body, event, ceiling)
        elif body.k and isinstance(event, KTest | Inspection):
            _apply(body, event, first_class)
        else:
            if isinstance(event, KTest | Inspection):  # it gives nothing, but a later certificate cannot undo it
                ceiling = _lower(ceiling, event.insulation)
            continue
        if body.capacity_k and body.mean_area:
            conductances.append((event.date, body.capacity_k * body.mean_area))
    if body.origin:
        body.conductances, body.best_conductance = conductances, min((each for _, each in conductances), default=None)
        first = min(each.date for each in events if each in tests or isinstance(each, Certificate | Conformity))
        built = case.built_on or (types[-1].unit.built_on if types else first)
        _end_at_age(body, case, built, tests[-1].date if tests else None)
    return body


def _certified(body: BodyStanding, event: Certificate, ceiling: str | None) -> BodyStanding:
    """An earlier certificate stands for the body until its own end, but lifts no bar of an earlier finding‡."""
    stated, own = _earned(event.insulation, event.k), evidence(event, event.valid_until)
    if not (body.k and body.capacity_k):
        body = BodyStanding(_lower(stated, ceiling), event.k, event.k, event.mean_area, own, own)
        if body.insulation != stated:
            body.capacity_k, body.notes = max(event.k, atp.K_LIMITS["IN"]), [Note(BARRED)]
        return body
    if not at_least_class(stated, body.insulation):
        body.insulation, body.evidence, body.capacity_k = stated, own, max(body.capacity_k, atp.K_LIMITS["IN"])
        body.notes.append(Note(LOWERED, {"date": event.date.isoformat()}))
    elif stated == body.insulation:
        body.evidence = longer(body.evidence, own)
    else:
        body.notes.append(Note(BARRED))
    if half_up(event.k, atp.CERTIFICATE_K_PLACES) > half_up(body.k, atp.CERTIFICATE_K_PLACES):
        body.k, body.capacity_k, body.origin = event.k, max(body.capacity_k, event.k), own
    body.mean_area = body.mean_area or event.mean_area
    return body


def _mean_area(event: Conformity) -> float:
    reference, unit = event.type, event.unit
    scale = unit.inside_area / reference.inside_area if unit.inside_area and reference.inside_area else 1
    return unit.mean_area or reference.mean_area * scale


def _by_conformity(event: Conformity) -> BodyStanding:
    if unmet := wanting(event, body_conditions(event)):
        return BodyStanding(notes=[refusal_for(event, each) for each in unmet])
    k = event.type.k
    insulation = _lower(_earned(event.type.insulation, k), "IR" if event.unit.side_walls_allow_ir else "IN")
    origin = evidence(event, expiry(min(event.unit.built_on, event.date), atp.CERTIFICATE_YEARS))
    return BodyStanding(insulation, k, k, _mean_area(event), origin, origin)


def _apply(body: BodyStanding, event: KTest | Inspection, first_class: str | None) -> None:
    """An inspection keeps or lowers the class. A K test with a failed condition only ever makes things worse‡.

    A body that has lost its `first_class` has the years of its inspection, and none that were left from before (5.3).
    """
    assert body.capacity_k
    if isinstance(event, KTest):
        found = _earned(event.insulation, event.k)
        body.capacity_k, body.measured_on = max(body.capacity_k, event.k), event.date
    else:
        found, renewed = event.insulation, evidence(event, expiry(event.date, event.years))
        lowered = not at_least_class(_lower(found, body.insulation), first_class)
        body.evidence = renewed if lowered or event.years < atp.INSPECTION_YEARS else longer(body.evidence, renewed)
    if not at_least_class(found, body.insulation):
        body.insulation, body.capacity_k = found, max(body.capacity_k, atp.K_LIMITS["IN"])
        body.notes.append(Note(LOWERED, {"date": event.date.isoformat()}))


def _end_at_age(body: BodyStanding, case: History, built: date, tested: date | None) -> None:
    ages = sorted(case.k_test_ages)
    if ages and case.k_test_every:
        ages += range(ages[-1] + case.k_test_every, case.on.year - built.year + 101, case.k_test_every)
    served = expiry(tested, atp.K_TEST_EARLY_YEARS) if tested else date.min
    age = next((age for age in ages if expiry(built, age) > served), None)
    if age and body.evidence:
        body.k_test_due = expiry(built, age)
        if body.k_test_due <= body.evidence.until:
            body.evidence = replace(body.evidence, until=body.k_test_due)
            body.notes.append(Note(AGE, {"years": age}))
