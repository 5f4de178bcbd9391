"""What stands for an appliance, for one mark, after its whole history."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from .. import atp, marks
from ..marks import CapacityCheck, class_of, covers
from ..rounding import at_least, at_most
from ..text import Note, gettext_noop
from ..validity import expiry
from .body import BodyStanding
from .conformity import appliance_conditions, appliance_of, body_conditions, refusal_for, wanting
from .events import Certificate, Conformity, EfficiencyTest, Event, History, InServiceCheck, UnitFitted
from .evidence import Evidence, evidence, longer

FAILED = gettext_noop("The appliance failed this class on %(date)s. Only an efficiency test or a new unit restores it.")
NO_AREA = gettext_noop("The body's mean surface is not known, so a unit cannot be accepted by its capacity.")
ASK_ADJUSTABLE = gettext_noop("Say whether the unit can be set to any temperature from +12 °C down.")


@dataclass
class Fitted:
    """`unit` is None for an appliance that is known from its tests or its type alone. It `replaces` an earlier one."""

    family: str
    name: str
    unit: UnitFitted | None = None
    findings: list[Event] = field(default_factory=list)
    replaces: "Fitted | None" = None

    @property
    def x(self) -> str:
        """It stays with the appliance, whichever evidence showed it."""
        facts = self.unit.model_dump(include={"dependent", "removable", "frozen_elsewhere"}) if self.unit else {}
        of_types = [appliance_of(each.unit, self.family) for each in self.findings if isinstance(each, Conformity)]
        shown = any(getattr(each, "mark", "").endswith("X") for each in (*self.findings, *of_types))
        shown = shown or any(mark.endswith("X") for mark in self.certified)
        return "X" * (shown or marks.takes_x(self.family, **facts))

    @property
    def certified(self) -> list[str]:
        """Its marks on earlier certificates."""
        return [
            mark for each in self.findings if isinstance(each, Certificate) and (mark := each.mark_for(self.family))
        ]

    def is_gone_by(self, day: date) -> bool:
        return bool(self.unit and self.unit.removed_on and self.unit.removed_on <= day)

    def capacity_at(self, temperature: float) -> float | None:
        """By its own report, or as its type records it for the class at that temperature."""
        if self.unit and self.unit.capacities:
            return marks.capacity_at(self.unit.capacities, temperature)
        of_types = (appliance_of(each.unit, self.family) for each in self.findings if isinstance(each, Conformity))
        return next((each.capacity for each in of_types if each and class_of(each.mark).cools_to == temperature), None)


@dataclass(frozen=True)
class ApplianceStanding:
    """`origin` first gave the class, and `evidence` runs longest. Both are None where there is a `refusal`."""

    evidence: Evidence | None = None
    origin: Evidence | None = None
    refusal: Note | None = None
    capacity: CapacityCheck | None = None


def appliances(case: History) -> list[Fitted]:
    """Those on the vehicle on the day, each with the findings that are about it."""
    found: list[Fitted] = []
    for event in case.events:
        if isinstance(event, UnitFitted):
            same = [each for each in found if each.family == event.family]
            replaced = [e for e in same if e.is_gone_by(event.date) and e.name != event.appliance][-1:]
            replaced += [
                each for each in same if each.unit is None or event.appliance in (each.name, each.unit.appliance)
            ]
            found = [each for each in found if all(each is not old for old in replaced)]
            found.append(Fitted(event.family, event.appliance, event, replaces=replaced[-1] if replaced else None))
        elif isinstance(event, EfficiencyTest | InServiceCheck):
            for each in _meant(found, event.mark[0], event.appliance, event.date, failed=not event.passed):
                each.findings.append(event)
        elif isinstance(event, Certificate):
            for family in dict.fromkeys(mark[0] for mark in event.marks if mark not in atp.K_LIMITS):
                name = next((name for of, name in event.appliances.items() if of == family), "")
                _meant(found, family, name, event.date, failed=False)[0].findings.append(event)
        elif isinstance(event, Conformity):
            for family in dict.fromkeys(each.mark[0] for each in event.unit.appliances):
                _meant(found, family, "", event.date, failed=False)[0].findings.append(event)
    return [each for each in found if not each.is_gone_by(case.on)]


def _meant(found: list[Fitted], family: str, name: str, day: date, *, failed: bool) -> list[Fitted]:
    """The appliances that a finding is about. One that is not known yet is added to those `found`.

    A pass that names none is of the latest of its family, and one with a new name of the latest that has no name.
    A failure that names none of those then fitted holds against each of them.
    """
    fitted = [each for each in found if each.family == family and not each.is_gone_by(day - timedelta(1))]
    if named := [each for each in fitted if name and each.name == name]:
        return named
    if fitted and (failed or not name):
        return fitted if failed else fitted[-1:]
    if removed := [each for each in found if each.family == family and name and each.name == name and not failed]:
        return removed
    if unnamed := [each for each in fitted if not each.name]:
        unnamed[-1].name = name
        return unnamed[-1:]
    found.append(Fitted(family, name))
    return found[-1:]


def appliance_standing(mark: str, fitted: Fitted, body: BodyStanding) -> ApplianceStanding:
    """A B mark needs evidence for cooling and for heating, and ends with the earlier."""
    unit = fitted.unit
    shown = unit and unit.adjustable is None and any(map(marks.needs_adjustable, fitted.certified))
    asked = unit and "adjustable" in unit.model_fields_set
    if marks.needs_adjustable(mark) and unit and asked and not (unit.adjustable or shown):
        return ApplianceStanding(refusal=Note(ASK_ADJUSTABLE if unit.adjustable is None else marks.NOT_ADJUSTABLE))
    found = [_for_duty(mark, duty, fitted, body) for duty in marks.duties(class_of(mark))]
    return min(found, key=lambda each: each.evidence.until.toordinal() if each.evidence else 0)


def _by_capacity(mark: str, fitted: Fitted, body: BodyStanding) -> tuple[ApplianceStanding, Evidence | None]:
    """A new unit by 3.2.6 or 3.2.7, with the K that stood when it was fitted or any worse one since.

    Beside that, the evidence that it had before the body became worse, which a later check can keep‡.
    """
    unit = fitted.unit
    assert unit and body.capacity_k and body.mean_area
    since = body.conductances_since(unit.date)
    stood, now = body.conductance_on(unit.date), body.capacity_k * body.mean_area
    rated = marks.judge_capacity(mark, max(since) if stood else now, 1, unit.capacities)
    until = expiry(unit.date, atp.CERTIFICATE_YEARS)
    if not rated.refusal:
        found = evidence(unit, until, rated.capacity)
        return ApplianceStanding(found, found, None, rated.capacity), None
    if rated.capacity and _is_as_strong(mark, fitted, rated.capacity, body):
        found = evidence(unit, until)
        return ApplianceStanding(found, found), None
    once = not marks.judge_capacity(mark, stood or min(since), 1, unit.capacities).refusal
    refused = ApplianceStanding(refusal=rated.refusal, capacity=rated.capacity)
    return refused, evidence(unit, until, rated.capacity) if once else None


def _is_as_strong(mark: str, fitted: Fitted, own: CapacityCheck, body: BodyStanding) -> bool:
    """Para 3.2.7 (b): as the unit that it replaces, which still had the class, on a body that is no worse since."""
    old = fitted.replaces
    if not (old and (theirs := old.capacity_at(own.temperature)) and at_least(own.capacity, theirs)):
        return False
    had = _for_duty(mark, "cools_to", old, body)
    in_force = had.evidence and fitted.unit and had.evidence.until >= fitted.unit.date
    since = body.conductances_since(had.origin.date) if had.origin and in_force else []
    return bool(since) and at_most(max(since), since[0])


def _for_duty(mark: str, duty: str, fitted: Fitted, body: BodyStanding) -> ApplianceStanding:
    wanted, new, once = class_of(mark), ApplianceStanding(refusal=Note(marks.NOT_TESTED)), None
    if fitted.unit and duty == "cools_to" and body.mean_area:
        new, once = _by_capacity(mark, fitted, body)
    elif fitted.unit and duty == "cools_to" and fitted.unit.capacities:
        new = ApplianceStanding(refusal=Note(NO_AREA))
    best, origin, refusal, capacity = new.evidence, new.origin, new.refusal, new.capacity
    barred = False
    for event in fitted.findings:
        if isinstance(event, Conformity):
            reference = appliance_of(event.type, fitted.family)
            if barred:
                continue
            if unmet := wanting(event, body_conditions(event) + appliance_conditions(event, fitted.family)):
                refusal = refusal_for(event, unmet[0])
            elif reference and _shows(reference.mark, mark, duty, fitted):
                of_type = evidence(event, expiry(min(event.unit.built_on, event.date), atp.CERTIFICATE_YEARS))
                best, origin = longer(best, of_type), origin or of_type
            continue
        if isinstance(event, Certificate):
            if not barred and _shows(event.mark_for(fitted.family) or mark, mark, duty, fitted):
                certified = evidence(event, event.valid_until)
                best, origin = longer(best, certified), origin or certified
            continue
        assert isinstance(event, EfficiencyTest | InServiceCheck)
        if not event.passed:
            if covers(wanted, class_of(event.mark)):
                best = origin = once = None
                barred, refusal = True, Note(FAILED, {"date": event.date.isoformat()})
        elif isinstance(event, EfficiencyTest):
            if _shows(event.mark, mark, duty, fitted):
                origin = evidence(event, expiry(event.date, atp.CERTIFICATE_YEARS))
                best, barred = longer(best, origin), False
            elif covers(class_of(event.mark), wanted, duty):
                refusal = Note(ASK_ADJUSTABLE)
        elif covers(class_of(event.mark), wanted, duty):
            origin = origin or (once if not body.measured_on or event.date >= body.measured_on else None)
            if origin:
                renewed = evidence(event, expiry(event.date, event.years))
                best = renewed if event.years < atp.INSPECTION_YEARS else longer(best, renewed)
    if refusal == Note(marks.NOT_TESTED) and all(isinstance(each, InServiceCheck) for each in fitted.findings):
        refusal = Note(marks.NO_REPORT)
    return ApplianceStanding(best, origin, None if best else refusal, capacity)


def _shows(tested: str, mark: str, duty: str, fitted: Fitted) -> bool:
    """A test of a fixed class says nothing of whether the unit is adjustable."""
    adjustable = marks.needs_adjustable(tested) or bool(fitted.unit and fitted.unit.adjustable)
    return covers(class_of(tested), class_of(mark), duty) and (adjustable or not marks.needs_adjustable(mark))
