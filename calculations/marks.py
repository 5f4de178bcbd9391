"""The marks that a body and its appliances may carry (Annex 1, paras 1 to 4; Appendix 2, 3.2.6; Appendix 4)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from . import atp
from .rounding import at_most
from .text import Note, gettext_noop

NOT_A_MARK = gettext_noop("%(mark)s is not an ATP mark.")
NO_CLASS = gettext_noop("The body has earned no class of insulation.")
NEEDS_IR = gettext_noop("It needs a body of class IR, and this one is IN.")
NO_APPLIANCE = gettext_noop("The vehicle has no appliance of this kind.")
NO_REPORT = gettext_noop("The appliance has no efficiency test report.")
NOT_ADJUSTABLE = gettext_noop("Classes A to C need a unit that can be set to any temperature from +12 °C down.")
NO_CAPACITY = gettext_noop("The unit's capacity at %(temperature)s °C is not recorded.")
TOO_WEAK = gettext_noop("The unit's capacity does not exceed what the body needs.")
NOT_TESTED = gettext_noop("The appliance's efficiency test does not cover this class.")
NEEDS_X = gettext_noop("The appliance is dependent or removable, so the mark is %(mark)s.")
NEEDS_NO_X = gettext_noop("The appliance is independent and fixed, so the mark is %(mark)s.")


@dataclass(frozen=True)
class Appliance:
    """`family` is the first letter of its marks, and `tested_class` the last letter that its efficiency test earned.

    `capacities` are a separately tested unit's, in W by inside °C. `needs_x` is true where the compressor runs off the
    engine, a vital part is removable, or eutectic plates are frozen elsewhere.
    """

    family: str
    report: str = ""
    tested_class: str = ""
    capacities: Mapping[float, float] = field(default_factory=dict)
    adjustable: bool = True
    needs_x: bool = False


@dataclass(frozen=True)
class CapacityCheck:
    temperature: float
    capacity: float
    needed: float


@dataclass(frozen=True)
class Verdict:
    """`refusal` is None where the mark is allowed."""

    mark: str
    refusal: Note | None = None
    capacity: CapacityCheck | None = None


def needed_capacity(k: float, mean_area: float, temperature: float) -> float:
    """1.75·K·S·(30 − class temperature), in W, which a unit must exceed.

    >>> needed_capacity(0.4, 100, -20)
    3500.0
    """
    return round(atp.CAPACITY_FACTOR * k * mean_area * (atp.RATING_OUTSIDE_TEMPERATURE - temperature), 9)


def marks_of(family: str) -> list[str]:
    """
    >>> marks_of("R")
    ['RNA', 'RRA', 'RRB', 'RRC', 'RND', 'RRD']
    """
    classes = atp.EQUIPMENT_CLASSES.get(family, {})
    return [f"{family}{body}{letter}" for letter, each in classes.items() for body in "NR"[each.needs_ir :]]


def judge_mark(
    mark: str, insulation: str | None, k: float, mean_area: float, appliances: Sequence[Appliance]
) -> Verdict:
    """Whether a body of class `insulation` may carry exactly this mark. Each appliance is judged alone‡."""
    base = mark.removesuffix("X")
    if mark not in atp.K_LIMITS and base not in marks_of(base[:1]):
        return Verdict(mark, Note(NOT_A_MARK, {"mark": mark}))
    if insulation is None:
        return Verdict(mark, Note(NO_CLASS))
    if mark[1] == "R" and insulation != "IR":
        return Verdict(mark, Note(NEEDS_IR))
    if mark in atp.K_LIMITS:
        return Verdict(mark)
    best = _best(base, k, mean_area, appliances)
    if best.refusal or best.mark == mark:
        return replace(best, mark=mark)
    return Verdict(mark, Note(NEEDS_NO_X if best.mark == base else NEEDS_X, {"mark": best.mark}), best.capacity)


def all_marks(insulation: str | None, k: float, mean_area: float, appliances: Sequence[Appliance]) -> list[Verdict]:
    """IR, IN and every mark of the appliances' families, with X where it is due. An IR body gets no N marks."""
    marks = list(atp.K_LIMITS)
    for family in dict.fromkeys(appliance.family for appliance in appliances):
        offered = [base for base in marks_of(family) if insulation != "IR" or base[1] == "R"]
        marks += [_best(base, k, mean_area, appliances).mark for base in offered]
    return [judge_mark(mark, insulation, k, mean_area, appliances) for mark in marks]


def _best(base: str, k: float, mean_area: float, appliances: Sequence[Appliance]) -> Verdict:
    verdicts = [_by_appliance(base, k, mean_area, each) for each in appliances if each.family == base[0]]
    if not verdicts:
        return Verdict(base, Note(NO_APPLIANCE))
    return min(verdicts, key=lambda verdict: (verdict.refusal is not None, len(verdict.mark)))


def _by_appliance(base: str, k: float, mean_area: float, appliance: Appliance) -> Verdict:
    classes = atp.EQUIPMENT_CLASSES[appliance.family]
    mark, wanted, tested = base + "X" * appliance.needs_x, classes[base[2]], classes.get(appliance.tested_class)
    if not appliance.report:
        return Verdict(mark, Note(NO_REPORT))
    if appliance.family == "F" and base[2] in "ABC" and not appliance.adjustable:
        return Verdict(mark, Note(NOT_ADJUSTABLE))
    # An efficiency test covers its own class and every milder one‡.
    if wanted.heats_at is not None and not (tested and (tested.heats_at or 0) <= wanted.heats_at):
        return Verdict(mark, Note(NOT_TESTED))
    if wanted.cools_to is None:
        return Verdict(mark)
    if appliance.family == "R" or not appliance.capacities:
        covered = tested and (tested.cools_to or 0) <= wanted.cools_to
        return Verdict(mark, None if covered else Note(NOT_TESTED))
    if wanted.cools_to not in appliance.capacities:
        return Verdict(mark, Note(NO_CAPACITY, {"temperature": float(wanted.cools_to)}))
    needed = needed_capacity(k, mean_area, wanted.cools_to)
    check = CapacityCheck(wanted.cools_to, appliance.capacities[wanted.cools_to], needed)
    return Verdict(mark, Note(TOO_WEAK) if at_most(check.capacity, needed) else None, check)
