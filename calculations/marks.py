"""The marks that a body and its appliances may carry (Annex 1, paras 1 to 4; Appendix 2, 3.2.6; Appendix 4)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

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


def is_mark(mark: str) -> bool:
    """
    >>> is_mark("IR"), is_mark("FRCX"), is_mark("FNC"), is_mark("CRAX")
    (True, True, False, False)
    """
    if mark.endswith("X"):
        return mark[:-1] in marks_of(mark[0]) and takes_x(mark[0], dependent=True, frozen_elsewhere=True)
    return mark in atp.K_LIMITS or mark in marks_of(mark[:1])


def class_of(mark: str) -> atp.EquipmentClass:
    return atp.EQUIPMENT_CLASSES[mark[0]][mark[2]]


def duties(of: atp.EquipmentClass) -> list[str]:
    return [duty for duty in ("cools_to", "heats_at") if getattr(of, duty) is not None]


def covers(tested: atp.EquipmentClass, wanted: atp.EquipmentClass, duty: str | None = None) -> bool:
    """A class covers itself and every milder one‡, in one duty or in all."""
    return all(getattr(tested, each) <= getattr(wanted, each) for each in ([duty] if duty else duties(wanted)))


def needs_adjustable(mark: str) -> bool:
    return mark[0] == "F" and mark[2] in atp.ADJUSTABLE_CLASSES


def takes_x(family: str, *, dependent: bool = False, removable: bool = False, frozen_elsewhere: bool = False) -> bool:
    """Appendix 4; † for B marks."""
    return (dependent or removable) if family in ("F", "B") else family == "R" and frozen_elsewhere


def by_compartment(highest: str, compartments: Sequence[str | None], *, on_the_road: bool) -> str:
    """The mark of a body with compartments†, which are given from the front or the left.

    >>> [by_compartment("FRC", ["FRA", "FRC"], on_the_road=each) for each in (True, False)]
    ['FRA-FRC', 'FRC-M']
    """
    both = on_the_road and len(compartments) == 2 and all(compartments)
    return "-".join(map(str, compartments)) if both else f"{highest}-M"


def x_refusal(asked: str, due: str) -> Note | None:
    return None if asked == due else Note(NEEDS_X if due.endswith("X") else NEEDS_NO_X, {"mark": due})


def body_refusal(mark: str, insulation: str | None) -> Note | None:
    """Why a body of this class cannot carry the mark, whatever its appliance."""
    if not is_mark(mark):
        return Note(NOT_A_MARK, {"mark": mark})
    if insulation is None:
        return Note(NO_CLASS)
    return Note(NEEDS_IR) if mark[1] == "R" and insulation != "IR" else None


def capacity_at(capacities: Mapping[float, float], temperature: float) -> float | None:
    """Linear between the levels, and up to 1 K below the coldest‡. Above the warmest, that level's capacity‡.

    Levels that are meant to be over 20 K apart give no capacity but within 1 K of themselves‡.

    >>> [capacity_at({-20: 4000, 0: 8000}, t) for t in (-22, -21, -10, 7)]
    [None, 3800.0, 6000.0, 8000]
    >>> [capacity_at({-20: 4000, 12: 12000}, t) for t in (-20, -10)]
    [4000.0, None]
    """
    levels = sorted(capacities.items())
    if levels and temperature >= levels[-1][0]:
        return levels[-1][1]
    if len(levels) < 2 or not at_most(levels[0][0] - temperature, atp.LEVEL_TOLERANCE):
        return None
    (cold, low), (warm, high) = next(pair for pair in pairwise(levels) if temperature < pair[1][0])
    near = at_most(min(abs(temperature - cold), warm - temperature), atp.LEVEL_TOLERANCE)
    if not (near or at_most(warm - cold, atp.WIDEST_INTERPOLATION + 2 * atp.LEVEL_TOLERANCE)):
        return None
    return low + (high - low) * (temperature - cold) / (warm - cold)


def judge_capacity(mark: str, k: float, mean_area: float, capacities: Mapping[float, float]) -> Verdict:
    """Para 3.2.6, which is open to mechanical units only."""
    temperature = class_of(mark).cools_to
    if temperature is None or mark[0] == "R" or not capacities:
        return Verdict(mark, Note(NOT_TESTED))
    capacity = capacity_at(capacities, temperature)
    if capacity is None:
        return Verdict(mark, Note(NO_CAPACITY, {"temperature": float(temperature)}))
    check = CapacityCheck(temperature, capacity, needed_capacity(k, mean_area, temperature))
    return Verdict(mark, Note(TOO_WEAK) if at_most(capacity, check.needed) else None, check)


def judge_mark(
    mark: str, insulation: str | None, k: float, mean_area: float, appliances: Sequence[Appliance]
) -> Verdict:
    """Whether a body of class `insulation` may carry exactly this mark. Each appliance is judged alone‡."""
    if refusal := body_refusal(mark, insulation):
        return Verdict(mark, refusal)
    if mark in atp.K_LIMITS:
        return Verdict(mark)
    best = _best(mark.removesuffix("X"), k, mean_area, appliances)
    return Verdict(mark, best.refusal or x_refusal(mark, best.mark), best.capacity)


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
    family = appliance.family
    mark = base + "X" * takes_x(family, dependent=appliance.needs_x, frozen_elsewhere=appliance.needs_x)
    wanted, tested = class_of(base), atp.EQUIPMENT_CLASSES[family].get(appliance.tested_class)
    if not appliance.report:
        return Verdict(mark, Note(NO_REPORT))
    if needs_adjustable(base) and not appliance.adjustable:
        return Verdict(mark, Note(NOT_ADJUSTABLE))
    lacking = [duty for duty in duties(wanted) if not (tested and covers(tested, wanted, duty))]
    rated = judge_capacity(base, k, mean_area, appliance.capacities)
    if not lacking:
        return Verdict(mark, None, None if rated.refusal else rated.capacity)
    return replace(rated, mark=mark) if lacking == ["cools_to"] else Verdict(mark, Note(NOT_TESTED))
