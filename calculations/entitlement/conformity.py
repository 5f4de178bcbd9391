"""Whether a unit and its appliances are of an approved type (Annex 1, Appendix 1, para 6)."""

import math

from .. import atp
from ..rounding import at_least
from ..text import Note, gettext_noop
from ..validity import TypeCondition, Unit, expiry, type_conditions
from .events import Conformity, TypeAppliance, TypeBody

SERIES = gettext_noop("No sample of the series has failed")
SAME_KIND = gettext_noop("The reference has an appliance of this kind")
SAME_SOURCE = gettext_noop("The source of cold or heat is the same")
FANS = gettext_noop("The fans are comparable")
CAPACITY = gettext_noop("The capacity or reserve per m² is no less than the reference's")
_UNDECLARED = gettext_noop("A type condition is still to be declared: %(condition)s.")
_UNMET = {
    "approval": gettext_noop("The type approval ended on %(until)s."),
    "construction": gettext_noop("The body is not of the reference's shape."),
    "insulation": gettext_noop(
        "The insulation is thinner than the reference's, or another: %(ours)s against %(theirs)s."
    ),
    "openings": gettext_noop("It has more doors or other openings than the reference: %(ours)s against %(theirs)s."),
    "area": gettext_noop("Its inside surface differs from the reference's by %(value)s %%; the limit is %(limit)s %%."),
    "series": gettext_noop(
        "The reference or another unit of the type has since fallen short of its class in a K test."
    ),
    "kind": gettext_noop("The reference has no tested appliance of this kind."),
    "source": gettext_noop("The source of cold or heat is not the reference's."),
    "capacity": gettext_noop("The capacity or reserve per m² is only %(value)s %% of the reference's."),
}


def _unit(body: TypeBody) -> Unit:
    walls = {part: [(each.material, each.thickness) for each in layers] for part, layers in body.walls.items()}
    openings = {"doors": body.doors, "others": body.other_openings}
    return Unit(body.shape, body.inside_area, openings, walls, body.wall_thickness)


def body_conditions(event: Conformity) -> list[TypeCondition]:
    issued = event.first_issued_on or event.date
    found = type_conditions(_unit(event.type), _unit(event.unit), event.type.tested_on, issued)
    return [*found, TypeCondition("series", SERIES, not event.sample_failed)]


def appliance_of(body: TypeBody, family: str) -> TypeAppliance | None:
    return next((each for each in body.appliances if each.mark[0] == family), None)


def appliance_conditions(event: Conformity, family: str) -> list[TypeCondition]:
    """These bind the marks of one family only, and an F unit that meets 3.2.6 does without them."""
    theirs, ours = appliance_of(event.type, family), appliance_of(event.unit, family)
    found = [TypeCondition(f"{family}_kind", SAME_KIND, bool(theirs and ours))]
    if not (theirs and ours):
        return found
    if family != "F":
        sources = {each.source.strip().casefold() for each in (theirs, ours)}
        found.append(TypeCondition(f"{family}_source", SAME_SOURCE, None if "" in sources else len(sources) == 1))
    if family == "R":
        found.append(TypeCondition("R_fans", FANS, None))
    met = share = None
    if theirs.capacity and ours.capacity and event.type.inside_area and event.unit.inside_area:
        share = 100 * (ours.capacity / event.unit.inside_area) / (theirs.capacity / event.type.inside_area)
        met = bool(at_least(share, 100))
    return [*found, TypeCondition(f"{family}_capacity", CAPACITY, met, share)]


def all_conditions(event: Conformity) -> list[TypeCondition]:
    families = dict.fromkeys(each.mark[0] for each in event.unit.appliances)
    return body_conditions(event) + [each for family in families for each in appliance_conditions(event, family)]


def wanting(event: Conformity, conditions: list[TypeCondition]) -> list[TypeCondition]:
    """Those not met, and those still to be declared. No declaration overrides the records."""
    return [each for each in conditions if each.met is False or (each.met is None and each.id not in event.declared)]


def _make_up(body: TypeBody, parts: list[str]) -> str:
    walls = (" + ".join(f"{1000 * layer.thickness:.0f}" for layer in body.walls[part]) for part in parts)
    return f"{' / '.join(walls) if parts else round(1000 * (body.wall_thickness or 0))} mm"


def refusal_for(event: Conformity, condition: TypeCondition) -> Note:
    """What is wrong, with its figures, for a condition that is `wanting`."""
    if condition.met is None:
        return Note(_UNDECLARED, {"condition": condition.title})
    name, ours, theirs = condition.id.rpartition("_")[2], event.unit, event.type
    parts = [part for part, layers in theirs.walls.items() if layers and ours.walls.get(part, layers) != layers]
    counts = [f"{each.doors or 0} + {each.other_openings or 0}" for each in (ours, theirs)]
    values: dict[str, dict[str, str | float]] = {
        "approval": {"until": expiry(theirs.tested_on, atp.TYPE_APPROVAL_YEARS).isoformat()},
        "insulation": {"ours": _make_up(ours, parts), "theirs": _make_up(theirs, parts)},
        "openings": {"ours": counts[0], "theirs": counts[1]},
        "area": {"value": round(condition.value or 0, 1), "limit": atp.TYPE_AREA_DIFFERENCE},
        "capacity": {"value": math.floor(10 * (condition.value or 0)) / 10},
    }
    return Note(_UNMET[name], values.get(name, {}))
