"""The shapes of bodies: their surfaces by part, their volumes, and how they grow by a wall's thickness.

Lengths are in metres. Every formula takes numbers or numpy arrays, so that the Monte Carlo runs the same code.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from .text import gettext_noop

Dimensions = Mapping[str, Any]

FLOOR, SIDES, ENDS, ROOF = gettext_noop("Floor"), gettext_noop("Sides"), gettext_noop("Ends"), gettext_noop("Roof")
GABLES, SHELL = gettext_noop("Ends above the walls"), gettext_noop("Shell")

ROOF_EXPONENT = math.log(2) / math.log(math.pi / 2)


def roof_ellipse_perimeter(half_width: Any, rise: Any) -> Any:
    """The prescribed approximation P = 4(aˣ + bˣ)^(1/x), x = ln 2 / ln(π/2); at most 0.36 % above the exact one.

    >>> round(roof_ellipse_perimeter(1.0, 1.0) / math.pi, 12)
    2.0
    """
    return 4 * half_width * (1 + (abs(rise) / half_width) ** ROOF_EXPONENT) ** (1 / ROOF_EXPONENT)


def ellipse_perimeter(a: Any, b: Any) -> Any:
    """The exact perimeter 4a·E(1 − b²/a²) for semi-axes a and b.

    >>> round(float(ellipse_perimeter(2.0, 1.0)), 6)
    9.688448
    """
    from scipy.special import ellipe  # scipy is slow to import, and only tanks need it

    return 4 * a * ellipe(1 - (b / a) ** 2)


def ellipsoid_area(a: Any, b: Any, c: Any) -> Any:
    """The exact area 4π·R_G(a²b², b²c², c²a²) for semi-axes a, b and c (DLMF 19.33.1).

    >>> round(float(ellipsoid_area(1.0, 1.0, 1.0)) / math.pi, 12)
    4.0
    """
    from scipy.special import elliprg

    return 4 * math.pi * elliprg((a * b) ** 2, (b * c) ** 2, (c * a) ** 2)


class Shape(ABC):
    """`fields` are the dimensions that the formulae take, and `growth` says how many thicknesses each one gains."""

    growth: Mapping[str, int]
    optional: tuple[str, ...] = ()
    width = "width"

    def fields(self, side: str) -> tuple[str, ...]:
        """What must be measured on the "inside" or the "outside"."""
        return tuple(self.growth)

    def reduce(self, measured: Dimensions) -> Dimensions:
        """The dimensions for the formulae, from those that were measured."""
        return measured

    def growth_of(self, size: Dimensions) -> Mapping[str, int]:
        """How many thicknesses each dimension of a surface of this size gains."""
        return self.growth

    def grown(self, size: Dimensions, thickness: Any) -> Dimensions:
        """The surface that lies `thickness` further out; further in, where it is negative."""
        return {**size, **{name: size[name] + walls * thickness for name, walls in self.growth_of(size).items()}}

    def thickest_inward(self, size: Dimensions) -> float:
        """The thickness at which an outside of this size has no inside left."""
        return float(min(size[name] / walls for name, walls in self.growth.items()))

    def area(self, size: Dimensions) -> Any:
        return sum(self.parts(size).values())

    @abstractmethod
    def parts(self, size: Dimensions) -> dict[str, Any]:
        """The area of each part, in m²."""

    @abstractmethod
    def volume(self, size: Dimensions) -> Any:
        """In m³."""


class Box(Shape):
    """S = 2(LW + LH + WH). The amendment of 2017 misprints this as 2(WI·LI + WI·LI + Wi·Wi).

    >>> Box().area({"length": 10, "width": 2.2, "height": 2.5})
    105.0
    """

    growth = {"length": 2, "width": 2, "height": 2}

    def parts(self, size: Dimensions) -> dict[str, Any]:
        floor, girth = size["length"] * size["width"], 2 * size["height"]
        return {FLOOR: floor, SIDES: girth * size["length"], ENDS: girth * size["width"], ROOF: floor}

    def volume(self, size: Dimensions) -> Any:
        return size["length"] * size["width"] * size["height"]


class PanelVan(Box):
    """A box of mean dimensions, from widths and lengths taken at three levels and the bands a, b, c between them.

    With wheel arches  WI = (WIa·a + WIb·(b + c/2) + WIc·c/2) / (a + b + c)
    With bowed sides†  WI = (WIa·a/2 + WIb·(a + b)/2 + WIc·b/2) / (a + b)
    Either†            LI = (LIa·a + (LIb + LIc)/2·b + LIc·c) / (a + b + c)
    """

    def __init__(self, *, bowed: bool) -> None:
        self.bowed = bowed

    def fields(self, side: str) -> tuple[str, ...]:
        if side == "outside":
            return super().fields(side)
        return (*(f"{name}_{level}" for name in ("length", "width", "band") for level in "abc"), "height")

    def reduce(self, measured: Dimensions) -> Dimensions:
        if "band_a" not in measured:
            return measured
        (a, b, c), (wa, wb, wc), (la, lb, lc) = (
            [measured[f"{name}_{level}"] for level in "abc"] for name in ("band", "width", "length")
        )
        if self.bowed:
            width = (wa * a + wb * (a + b) + wc * b) / (2 * (a + b))
        else:
            width = (wa * a + wb * (b + c / 2) + wc * c / 2) / (a + b + c)
        length = (la * a + (lb + lc) / 2 * b + lc * c) / (a + b + c)
        return {"length": length, "width": width, "height": measured["height"]}


class RoundedRoof(Shape):
    """A rail wagon: S = LB + 2(L + B)H + L·P/2 + π(B/2)(HH − H). The walls gain only the floor's thickness.

    >>> round(RoundedRoof().area({"length": 21.0, "width": 3.094, "wall_height": 2.763, "height": 3.61}), 3)
    283.008
    """

    growth = {"length": 2, "width": 2, "wall_height": 1, "height": 2}

    def thickest_inward(self, size: Dimensions) -> float:
        """The roof loses one thickness of its rise, and cannot sink below the walls."""
        return min(super().thickest_inward(size), float(size["height"] - size["wall_height"]))

    def parts(self, size: Dimensions) -> dict[str, Any]:
        length, width, girth = size["length"], size["width"], 2 * size["wall_height"]
        half_width, rise = width / 2, size["height"] - size["wall_height"]
        return {
            FLOOR: length * width,
            SIDES: length * girth,
            ENDS: width * girth,
            GABLES: math.pi * half_width * rise,
            ROOF: length * roof_ellipse_perimeter(half_width, rise) / 2,
        }

    def volume(self, size: Dimensions) -> Any:
        rise = size["height"] - size["wall_height"]
        return size["length"] * size["width"] * (size["wall_height"] + math.pi * rise / 4)


def _is_dished(size: Dimensions) -> bool:
    """A depth of nothing is a flat end. An array holds draws of a depth that was measured."""
    depth = size.get("dish_depth", 0)
    return not isinstance(depth, int | float) or depth > 0


class Tank(Shape):
    """A round or elliptical cylinder with flat ends, or dished ones taken as half-ellipsoids‡ of `dish_depth`.

    `length` is the cylinder's, without the dishes. As the tank grows, each dish gains one thickness and the cylinder
    none, so that the wall is as thick at the ends as elsewhere.

    >>> round(float(Tank().area({"length": 10, "major_axis": 2, "minor_axis": 2})) / math.pi, 9)
    22.0
    """

    growth = {"length": 2, "major_axis": 2, "minor_axis": 2}
    optional = ("dish_depth",)
    width = "major_axis"

    def growth_of(self, size: Dimensions) -> Mapping[str, int]:
        return {"major_axis": 2, "minor_axis": 2, "dish_depth": 1} if _is_dished(size) else self.growth

    def grown(self, size: Dimensions, thickness: Any) -> Dimensions:
        """A wall that is thicker than the outer dish is deep leaves flat ends inside, and a shorter cylinder."""
        grown = super().grown(size, thickness)
        if not _is_dished(size):
            return grown
        beyond = (grown["dish_depth"] - abs(grown["dish_depth"])) / 2
        return {**grown, "length": grown["length"] + 2 * beyond, "dish_depth": grown["dish_depth"] - beyond}

    def thickest_inward(self, size: Dimensions) -> float:
        return super().thickest_inward({**size, "length": size["length"] + 2 * size.get("dish_depth", 0)})

    def parts(self, size: Dimensions) -> dict[str, Any]:
        a, b = size["major_axis"] / 2, size["minor_axis"] / 2
        ends = ellipsoid_area(a, b, size["dish_depth"]) if "dish_depth" in size else 2 * math.pi * a * b
        return {SHELL: ellipse_perimeter(a, b) * size["length"], ENDS: ends}

    def volume(self, size: Dimensions) -> Any:
        section = math.pi * size["major_axis"] * size["minor_axis"] / 4
        return section * (size["length"] + 4 / 3 * size.get("dish_depth", 0))


def shape_named(name: str, profile: str | None = None) -> Shape:
    if name == "panel_van":
        return PanelVan(bowed=profile == "bowed")
    return {"box": Box(), "rounded_roof": RoundedRoof(), "tank": Tank()}[name]
