"""How long approvals and certificates run, and whether a unit is of an approved type (Annex 1, Appendix 1, para 6)."""

from calendar import monthrange
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from . import atp
from .classes import AGREEING
from .materials import CONDUCTIVITIES, usual_name
from .rounding import at_least, below
from .text import gettext_noop

# The thickness of each material, in metres, in each part of a body.
Walls = Mapping[str, Sequence[tuple[str, float]]]

INSULANT_CONDUCTIVITY = 0.06  # W/m·K, at most
THICKEST_SKIN = 0.010  # m


def expiry(start: date, years: int) -> date:
    """Validity is stated as a month and a year, so it runs to the end of that month‡.

    >>> expiry(date(2024, 2, 29), 6)
    datetime.date(2030, 2, 28)
    """
    year = start.year + years
    return date(year, start.month, monthrange(year, start.month)[1])


@dataclass(frozen=True)
class Unit:
    """What makes a body of a type. None, or no walls, means not recorded. `wall_thickness` is as measured."""

    shape: str | None
    inside_area: float | None
    openings: Mapping[str, int | None]
    walls: Walls = field(default_factory=dict)
    wall_thickness: float | None = None


@dataclass(frozen=True)
class TypeCondition:
    """`met` is None where the records cannot tell, and the issuer has to declare it. `value` is a percentage."""

    id: str
    title: str
    met: bool | None
    value: float | None = None


def type_conditions(reference: Unit, unit: Unit, tested_on: date, today: date) -> list[TypeCondition]:
    difference = None
    if reference.inside_area and unit.inside_area:
        difference = 100 * abs(unit.inside_area / reference.inside_area - 1)
    other_shape = reference.shape and unit.shape and reference.shape != unit.shape
    return [
        TypeCondition(
            "approval",
            gettext_noop("The type approval is in force"),
            today <= expiry(tested_on, atp.TYPE_APPROVAL_YEARS),
        ),
        TypeCondition("construction", gettext_noop("The construction is comparable"), False if other_shape else None),
        TypeCondition("insulation", gettext_noop("The insulation is the same and no thinner"), _walls(reference, unit)),
        TypeCondition("fittings", gettext_noop("The fittings are the same or simpler"), None),
        TypeCondition("openings", gettext_noop("There are no more doors and openings"), _openings(reference, unit)),
        TypeCondition(
            "area",
            gettext_noop("The inside surface is close to the reference's"),
            None if difference is None else bool(below(difference, atp.TYPE_AREA_DIFFERENCE)),
            difference,
        ),
    ]


def _together(findings: list[bool | None]) -> bool | None:
    if False in findings:
        return False
    return True if findings and None not in findings else None


def _openings(reference: Unit, unit: Unit) -> bool | None:
    """The doors in all, and the other openings in all. Where a body has any count recorded, its blanks are none."""
    if not all(any(count is not None for count in each.openings.values()) for each in (reference, unit)):
        return None

    def total(of: Unit, doors: bool) -> int:
        return sum(count or 0 for name, count in of.openings.items() if name.endswith("doors") == doors)

    return all(total(unit, doors) <= total(reference, doors) for doors in (True, False))


def _insulants(layers: Sequence[tuple[str, float]]) -> set[str]:
    """Every known insulant and every unknown material too thick for a skin; failing those, the thickest layer‡."""
    known = {name.casefold(): value for name, value in CONDUCTIVITIES.items()}
    names = {_named(name) for name, thickness in layers if _named(name) not in known and thickness >= THICKEST_SKIN}
    names |= {_named(name) for name, _ in layers if known.get(_named(name), 1) <= INSULANT_CONDUCTIVITY}
    return names or {_named(max(layers, key=lambda layer: layer[1])[0])}


def _named(material: str) -> str:
    return (usual_name(material) or material).strip().casefold()


def _layers(body: Unit, part: str) -> Sequence[tuple[str, float]]:
    """A front wall or doors that are not described are taken to be as the side walls, which can prove no fault."""
    return body.walls.get(part) or (body.walls.get("sides", ()) if part in ("front", "doors") else ())


def _walls(reference: Unit, unit: Unit) -> bool | None:
    """Layers that were copied prove nothing, so walls that measure thinner than the reference's fail too."""
    findings: list[bool | None] = []
    if (
        reference.wall_thickness
        and unit.wall_thickness
        and below(unit.wall_thickness, reference.wall_thickness - AGREEING)
    ):
        return False
    for part in {*reference.walls, *unit.walls}:
        theirs, ours = (_layers(each, part) for each in (reference, unit))
        if not theirs or not ours:
            findings += [None] if theirs else []
            continue
        for insulant in _insulants(theirs):
            had, has = (sum(d for name, d in layers if _named(name) == insulant) for layers in (theirs, ours))
            assumed = not (reference.walls.get(part) and unit.walls.get(part))
            findings.append(True if at_least(has, had) else None if assumed else False)
    return _together(findings)
