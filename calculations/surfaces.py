"""The two surfaces of a body as a method sees them, and their breakdown by part."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from .body import SIDES, Body
from .case import METHODS, Method
from .errors import InputError
from .features import KINDS
from .shapes import ENDS, FLOOR, SHELL, Dimensions
from .text import gettext_noop


@dataclass(frozen=True)
class Part:
    """`adjustment` is true for an area that the shape does not give: a named one, or the `feature` of that index."""

    name: str
    area: float
    adjustment: bool = False
    feature: int | None = None


@dataclass(frozen=True)
class Breakdown:
    """One surface. `derived` is true where it was grown or shrunk from the other, not measured."""

    dimensions: dict[str, float]
    parts: list[Part]
    area: float
    derived: bool


@dataclass(frozen=True)
class CompartmentShare:
    area: float
    volume: float


@dataclass(frozen=True)
class Capacity:
    """What the inside holds."""

    volume: float
    floor_area: float | None
    compartments: list[CompartmentShare]


def lacks(body: Body, method: str) -> str | None:
    """The key, within the body, of the first thing that `method` needs and does not have."""
    if method == "A":
        absent = [f"{side}.area" for side in SIDES if body.surface(side).area is None]
        return absent[0] if absent and body.mean_area is None else None
    if method == "D-inward":
        return body.missing("outside")
    if method == "B" and body.thickness is None:
        return body.missing("inside") or body.missing("outside")
    return body.missing("inside")


def allowed_methods(body: Body) -> list[Method]:
    """The methods for which the body's data are enough, in the order of `METHODS`. D-inward is for tanks only."""
    return [method for method in METHODS if not lacks(body, method) and (method != "D-inward" or body.is_tank)]


def measured_sides(body: Body, method: str) -> tuple[str, ...]:
    """The surfaces whose dimensions `method` takes as measured."""
    if method == "B":
        return ("inside",) if body.missing("outside") else SIDES
    return {"A": (), "D-inward": ("outside",)}.get(method, ("inside",))


def quantities(body: Body, method: str) -> dict[str, float]:
    """Every figure of the body that enters K by `method`, by its key."""
    if absent := lacks(body, method):
        raise InputError(
            gettext_noop("is needed for Method %(method)s (or a declared thickness)")
            if method == "B" and absent.startswith("outside")
            else gettext_noop("is needed for Method %(method)s"),
            f"body.{absent}",
            code="missing",
            values={"method": method},
        )
    if method == "A":
        if body.mean_area:
            return {"mean_area": body.mean_area}
        return {f"{side}.area": body.surface(side).area or 0.0 for side in SIDES}
    sides = measured_sides(body, method)
    found = {f"{side}.{name}": value for side in sides for name, value in body.means(side).items() if value}
    if method == "B" and sides != SIDES and body.thickness:
        found["thickness"] = fmean(body.thickness)
    return found | body.feature_means()


class Surfaces:
    """Si and Se against the wall's thickness, for `quantities` that may be numbers or arrays."""

    def __init__(self, body: Body, method: str, values: Mapping[str, Any]) -> None:
        self.body, self.shape, self._values = body, body.form, values
        self.adjustments = {side: body.adjustment(side) for side in SIDES}
        self.measured = {
            side: self.shape.reduce(
                {
                    name: values.get(f"{side}.{name}", 0.0)
                    for name in self.shape.fields(side) + self.shape.optional
                    if f"{side}.{name}" in values or name not in self.shape.optional
                }
            )
            for side in measured_sides(body, method)
        }
        self._known = {side: self._area_at(side, size) for side, size in self.measured.items()}

    def _area_at(self, side: str, size: Dimensions) -> Any:
        features = self.body.feature_areas(side, size, self._values).values() if self.body.features else ()
        return sum(features, self.shape.area(size) + self.adjustments[side])

    def size(self, side: str, thickness: Any) -> Dimensions:
        if side in self.measured:
            return self.measured[side]
        if side == "outside":
            return self.shape.grown(self.measured["inside"], thickness)
        return self.shape.grown(self.measured["outside"], -thickness)

    def area(self, side: str, thickness: Any) -> Any:
        if side in self._known:
            return self._known[side]
        return self._area_at(side, self.size(side, thickness))

    def mean_area(self, thickness: Any) -> Any:
        """S = √(Si·Se) (1.2). An inside shrunk to nothing has no area, whatever its adjustments."""
        product = self.area("inside", thickness) * self.area("outside", thickness)
        return (product * (product > 0)) ** 0.5

    def ratio(self, thickness: Any) -> Any:
        return self.area("outside", thickness) / self.area("inside", thickness)

    def breakdown(self, side: str, thickness: float) -> Breakdown:
        return breakdown(self.body, side, self.size(side, thickness), derived=side not in self.measured)


def breakdown(body: Body, side: str, size: Dimensions, *, derived: bool = False) -> Breakdown:
    parts = [Part(name, float(area)) for name, area in body.form.parts(size).items()]
    features = body.feature_areas(side, size).items()
    parts += [Part(KINDS[body.features[index].kind].title, float(area), True, index) for index, area in features]
    parts += [Part(each.name, each.area, True) for each in body.adjustments if each.surface in (side, "both")]
    return Breakdown({name: float(v) for name, v in size.items()}, parts, sum(part.area for part in parts), derived)


def known_breakdowns(body: Body) -> dict[str, Breakdown]:
    """The surfaces that the dimensions give by themselves, with no test."""
    found = {side: breakdown(body, side, body.size(side)) for side in SIDES if not body.missing(side)}
    if "inside" in found and "outside" not in found and body.thickness:
        grown = body.form.grown(body.size("inside"), fmean(body.thickness))
        found["outside"] = breakdown(body, "outside", grown, derived=True)
    return found


def capacity(body: Body, inside: Breakdown) -> Capacity:
    """A compartment has its share of the shell, by length, and the tank's end where it is first or last‡.

    Partitions pass no heat to the chamber, so they are no part of Si.
    """
    size, parts = inside.dimensions, body.form.parts(inside.dimensions)
    volume = float(body.form.volume(size))
    lengths = [fmean(each.length) for each in body.compartments]
    added = sum(each.area for each in inside.parts if each.adjustment)
    features = ((body.features[index], own) for index, own in body.features_of("inside").items())
    room = float(sum(each.count * KINDS[each.kind].volume(own, size) for each, own in features))
    shares = []
    for index, length in enumerate(lengths):
        share, ends = length / sum(lengths), (index == 0) + (index == len(lengths) - 1)
        cylinder = body.form.volume({**size, "dish_depth": 0})
        area = share * (parts[SHELL] + added) + ends * parts[ENDS] / 2
        shares.append(CompartmentShare(float(area), float(share * (cylinder + room) + ends * (volume - cylinder) / 2)))
    return Capacity(volume + room, parts.get(FLOOR), shares)
