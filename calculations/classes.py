"""IN or IR: what K and the side walls earn (Annex 1, para 1)."""

import math
from dataclasses import dataclass
from statistics import fmean

from . import atp
from .body import Body
from .rounding import at_least, at_most, half_up


@dataclass(frozen=True)
class SideWalls:
    """The side-wall rule.

    `status` is "narrow" where the rule does not apply, "pass" or "fail" where the thickness is known, "undeclared"
    where the body may be wide and the thickness is not known, and "unknown" where nothing is known of its width.
    """

    status: str
    width: float | None = None
    thickness: float | None = None

    @property
    def allow_ir(self) -> bool:
        return self.status not in ("fail", "undeclared")


def side_walls(body: Body) -> SideWalls:
    """A thickness that Method C or D estimates is no evidence‡, so only the body's own figures enter here."""
    inside, outside = (body.size(side).get(body.form.width) for side in ("inside", "outside"))
    thickness = None
    if body.side_wall_thickness:
        thickness = fmean(body.side_wall_thickness)
    elif inside and outside:
        thickness = (outside - inside) / 2
    elif body.thickness:
        thickness = fmean(body.thickness)
    width = outside or (inside + 2 * thickness if inside and thickness else None)
    if width and at_most(width, atp.WIDE_BODY):
        return SideWalls("narrow", width, thickness)
    if thickness:
        return SideWalls("pass" if at_least(thickness, atp.WIDE_BODY_SIDE_WALL) else "fail", width, thickness)
    if inside and at_most(inside + 2 * atp.WIDE_BODY_SIDE_WALL, atp.WIDE_BODY):
        # Walls thick enough to make this body a wide one are thick enough for the rule.
        return SideWalls("narrow")
    return SideWalls("undeclared" if inside or outside else "unknown", width)


def class_limits(*, rounded: bool) -> dict[str, float]:
    """The unrounded K at which each class ends."""
    half_step = 0.5 * 10**-atp.CERTIFICATE_K_PLACES if rounded else 0.0
    return {name: limit + half_step for name, limit in atp.K_LIMITS.items()}


def at_least_class(earned: str | None, wanted: str | None) -> bool:
    """
    >>> at_least_class("IR", "IN"), at_least_class("IN", "IR"), at_least_class(None, "IN"), at_least_class(None, None)
    (True, False, False, True)
    """
    return atp.K_LIMITS.get(earned or "", math.inf) <= atp.K_LIMITS.get(wanted or "", math.inf)


def insulation_class(k: float, walls: SideWalls, *, rounded: bool = False) -> str | None:
    """The unrounded K decides‡, unless the station chooses to round half-up to two decimals first.

    >>> walls = SideWalls("narrow")
    >>> insulation_class(0.404, walls), insulation_class(0.404, walls, rounded=True), insulation_class(0.71, walls)
    ('IN', 'IR', None)
    """
    if rounded:
        k = float(half_up(k, atp.CERTIFICATE_K_PLACES))
    if at_most(k, atp.K_LIMITS["IR"]) and walls.allow_ir:
        return "IR"
    return "IN" if at_most(k, atp.K_LIMITS["IN"]) else None
