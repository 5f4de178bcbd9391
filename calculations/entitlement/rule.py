"""A mark needs standing evidence for the body and, unless it is IN or IR, for the appliance."""

from dataclasses import dataclass, replace
from datetime import date
from math import ceil, floor

from .. import atp, marks
from ..marks import CapacityCheck, class_of, covers
from ..rounding import at_most
from ..text import Note, gettext_noop
from ..validity import TypeCondition
from .appliance import Fitted, appliance_standing, appliances
from .body import BodyStanding, body_standing
from .conformity import all_conditions
from .events import Certificate, Conformity, History, MultiTemperature, happened
from .evidence import Evidence

BODY_STANDS = gettext_noop("The evidence for the body, of %(date)s, runs until %(until)s.")
BODY_LAPSED = gettext_noop("The evidence for the body, of %(date)s, ended on %(until)s.")
APPLIANCE_STANDS = gettext_noop("The evidence for the appliance, of %(date)s, runs until %(until)s.")
APPLIANCE_LAPSED = gettext_noop("The evidence for the appliance, of %(date)s, ended on %(until)s.")
NO_FINDING = gettext_noop("A body with bulkheads needs a passed multi-temperature finding for its unit and its K.")
NO_COMPARTMENT = gettext_noop("No compartment is dimensioned for this class.")
UNASKED = gettext_noop(
    "The history does not say whether the unit is adjustable. Its test report is taken to show that."
)
TOO_LITTLE_AIR = gettext_noop("The unit moves %(flow)s m³/h of air, and a new one needs %(needed)s m³/h in this body.")
NO_AIR_FLOW = gettext_noop("A new unit needs its air flow on record, and the body its inside dimensions.")


@dataclass(frozen=True)
class MarkStanding:
    """`compartments` are those, counted from 1, that may carry the mark, where the body has bulkheads."""

    mark: str
    allowed: bool
    valid_until: date | None = None
    reasons: tuple[Note, ...] = ()
    body: Evidence | None = None
    appliance: Evidence | None = None
    appliance_origin: Evidence | None = None
    appliance_name: str = ""
    capacity: CapacityCheck | None = None
    compartments: tuple[int, ...] = ()


@dataclass(frozen=True)
class Due:
    """`event` is the kind that is needed next. `by` is None where nothing stands."""

    event: str
    by: date | None
    mark: str = ""


@dataclass(frozen=True)
class Entitlement:
    """`best` has the most demanding mark of each family, or else the body's class."""

    body: BodyStanding
    marks: list[MarkStanding]
    best: list[str]
    due: list[Due]
    type_conditions: list[TypeCondition]
    layout: MultiTemperature | None
    compartment_marks: list[str | None]


def entitlement(case: History) -> Entitlement:
    """IR, IN and every mark of the appliances' families, with X where it is due. An IR body gets no N marks."""
    body, fitted, layout = body_standing(case), appliances(case), _layout(case)
    found = [_standing(mark, case, body, fitted) for mark in atp.K_LIMITS]
    best, due = [], [_body_due(body, case.on)]
    for family in dict.fromkeys(each.family for each in fitted):
        offered = [base for base in marks.marks_of(family) if body.insulation != "IR" or base[1] == "R"]
        standings = [_standing(base, case, body, fitted) for base in offered]
        found += standings
        standings = sorted(standings, key=demand)
        top = next((each for each in standings if each.allowed), None)
        best += [top.mark] if top else []
        if (held := top or next((each for each in standings if each.appliance), None)) and held.appliance:
            due.append(Due("in_service_check", held.appliance.until, held.mark))
        elif body.insulation:
            unproven = any(Note(NO_FINDING) in each.reasons for each in standings)
            due.append(Due("multi_temperature" if unproven else "efficiency_test", None))
    ranked = sorted((each for each in found if each.allowed and each.compartments), key=demand)
    types = [event for event in case.events if isinstance(event, Conformity)]
    return Entitlement(
        body,
        found,
        best or [each.mark for each in found if each.allowed][:1],
        sorted(due, key=lambda each: each.by or date.min),
        all_conditions(types[-1]) if types else [],
        layout,
        [
            next((each.mark for each in ranked if number in each.compartments), None)
            for number, _ in enumerate(layout.compartments if layout else (), start=1)
        ],
    )


def judge(case: History, mark: str) -> MarkStanding:
    """Whether the vehicle may carry exactly this mark."""
    if not marks.is_mark(mark):
        return MarkStanding(mark, False, reasons=(Note(marks.NOT_A_MARK, {"mark": mark}),))
    found = _standing(mark.removesuffix("X"), case, body_standing(case), appliances(case))
    if found.allowed and (refusal := marks.x_refusal(mark, found.mark)):
        found = replace(found, allowed=False, valid_until=None, reasons=(refusal,))
    return replace(found, mark=mark)


def demand(standing: MarkStanding) -> tuple[float, float, str]:
    """Sorts the marks of an appliance, the most demanding first."""
    of = class_of(standing.mark)
    return of.cools_to or 0, of.heats_at or 0, standing.mark


def _body_due(body: BodyStanding, on: date) -> Due:
    if not (body.insulation and body.evidence):
        return Due("k_test", None)
    aged = body.k_test_due and body.k_test_due <= max(body.evidence.until, on)
    return Due("k_test" if aged else "inspection", body.evidence.until, body.insulation)


def _layout(case: History) -> MultiTemperature | None:
    """An earlier certificate stands for the layout that it names, unless one has failed before it‡."""
    found = None
    for event in case.events:
        if isinstance(event, MultiTemperature):
            found = event
        elif isinstance(event, Certificate) and event.compartments and not (found and found.passed is False):
            named = {"reference": event.reference, "compartments": event.compartments, "k": event.k}
            found = happened(MultiTemperature, event.date, passed=True, **named)
    return found if found and found.compartments else None


def _runs(of: Evidence, on: date, stands: str, lapsed: str) -> Note:
    return Note(stands if on <= of.until else lapsed, {"date": of.date.isoformat(), "until": of.until.isoformat()})


def _standing(base: str, case: History, body: BodyStanding, fitted: list[Fitted]) -> MarkStanding:
    own = [each for each in fitted if each.family == base[0]]
    if refusal := marks.body_refusal(base, body.insulation):
        return MarkStanding(base + min((each.x for each in own), default=""), False, reasons=(refusal, *body.notes))
    assert body.evidence
    stands = case.on <= body.evidence.until
    reasons = (_runs(body.evidence, case.on, BODY_STANDS, BODY_LAPSED), *body.notes)
    bare = MarkStanding(base, stands, body.evidence.until if stands else None, reasons, body.evidence)
    if base in atp.K_LIMITS:
        return bare
    if not own:
        return _refused(bare, Note(marks.NO_APPLIANCE))
    found = [_with_appliance(bare, case, body, each, fitted) for each in own]
    return max(found, key=lambda each: (each.allowed, -len(each.mark), each.valid_until or date.min))


def _refused(standing: MarkStanding, why: Note) -> MarkStanding:
    return replace(standing, allowed=False, valid_until=None, reasons=(why, *standing.reasons))


def _lack_of_air(case: History, new: Fitted, fitted: list[Fitted]) -> Note | None:
    """Para 3.2.8†, by all units that cool the body‡. It does not concern one that has been certified before."""
    if new.family not in "FB" or new.certified or (new.unit and new.unit.approved):
        return None
    flow = sum(each.unit.air_flow or 0 for each in fitted if each.unit and each.family in "FB")
    if not (flow and case.volume):
        return Note(NO_AIR_FLOW) if case.air_flow_binds else None
    needed = case.rules.air_flow_needed(case.volume)
    return None if at_most(needed, flow) else Note(TOO_LITTLE_AIR, {"flow": floor(flow), "needed": ceil(needed)})


def _with_appliance(
    bare: MarkStanding, case: History, body: BodyStanding, fitted: Fitted, all_fitted: list[Fitted]
) -> MarkStanding:
    base, unit = bare.mark, fitted.unit
    found = appliance_standing(base, fitted, body)
    standing = replace(bare, mark=base + fitted.x, appliance_name=fitted.name, capacity=found.capacity)
    if found.evidence is None:
        return _refused(standing, found.refusal or Note(marks.NOT_TESTED))
    if (layout := _layout(case)) and class_of(base).cools_to is not None:
        current = (not unit or unit.date <= layout.date) and (not layout.k or at_most(body.capacity_k, layout.k))
        if not (layout.passed and current and body.insulation == "IR" and base[0] != "R"):
            return _refused(standing, Note(NO_FINDING))
        classes = enumerate((class_of(f"FR{letter}") for letter in layout.compartments), start=1)
        standing = replace(
            standing, compartments=tuple(n for n, of in classes if covers(of, class_of(base), "cools_to"))
        )
        if not standing.compartments:
            return _refused(standing, Note(NO_COMPARTMENT))
    air = _lack_of_air(case, fitted, all_fitted) if found.evidence.event != "in_service_check" else None
    if air and case.air_flow_binds:
        return _refused(standing, air)
    standing = replace(standing, appliance=found.evidence, appliance_origin=found.origin)
    note = _runs(found.evidence, case.on, APPLIANCE_STANDS, APPLIANCE_LAPSED)
    if case.on > found.evidence.until:
        return _refused(standing, note)
    unasked = [Note(UNASKED)] * (marks.needs_adjustable(base) and not (unit and unit.adjustable))
    until = standing.valid_until and min(standing.valid_until, found.evidence.until)
    return replace(standing, valid_until=until, reasons=(*standing.reasons, note, *unasked, *filter(None, [air])))
