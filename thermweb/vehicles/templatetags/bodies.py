"""Drawings and names of bodies, for pages and PDFs."""

from collections.abc import Iterator
from typing import Any

from django import template
from django.utils.translation import gettext

from calculations.arithmetic import evaluated
from calculations.body import SIDES, Body
from calculations.features import KINDS
from calculations.schema import parse
from calculations.surfaces import Breakdown
from thermweb.common.facts import Fact, joined
from thermweb.common.i18n.numbers import plain, with_decimal_mark

from ..bodies.labels import DIMENSIONS, FEATURE_DIMENSIONS, SIDE_NAMES, feature_name
from ..bodies.scale_drawing import scale_drawing
from ..bodies.sketches import drawing
from ..bodies.working import mean_working, workings

register = template.Library()
register.simple_tag(drawing)


@register.filter
def dimension_name(key: str) -> Any:
    return DIMENSIONS[key][0]


@register.filter
def side_name(key: str) -> Any:
    return SIDE_NAMES[key]


def _spelt(value: Any) -> str:
    """Arithmetic stands as it was typed, with its result."""

    def one(figure: float | str) -> str:
        return f"{with_decimal_mark(figure)} = {plain(evaluated(figure))}" if isinstance(figure, str) else plain(figure)

    return "; ".join(map(one, value if isinstance(value, list) else [value]))


def _worked_out_elsewhere(body: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """The figures that have no row of their own, unless they were typed as arithmetic."""
    areas = {"inside": gettext("Inside surface Si"), "outside": gettext("Outside surface Se")}
    square = joined(", ", gettext("m²"))
    yield from ((label + square, body.get(side, {}).get("area")) for side, label in areas.items())
    yield joined(gettext("Mean surface"), square), body.get("mean_area")
    yield gettext("Side-wall thickness"), body.get("side_wall_thickness")
    yield from ((each["name"] + square, each["area"]) for each in body.get("adjustments", ()))
    for number, each in enumerate(body.get("compartments", ()), start=1):
        yield joined(gettext("Compartment"), " ", number), each["length"]


@register.filter
def measurements(body: dict[str, Any]) -> list[Fact]:
    """Each dimension as it was measured, and what else of a case file's body enters its surfaces."""
    found = [
        Fact(f"{DIMENSIONS[name][0]} ({SIDE_NAMES[side].lower()}), {DIMENSIONS[name][1]}", _spelt(value))
        for side in SIDES
        for name, value in body.get(side, {}).items()
        if name in DIMENSIONS and value
    ]
    for number, each in enumerate(body.get("features", ()), start=1):
        named = f"{feature_name(each['kind'], number)} ({SIDE_NAMES[each['surface']].lower()})"
        sizes = ((FEATURE_DIMENSIONS[name], each[name]) for name in KINDS[each["kind"]].dimensions)
        found.append(
            Fact(named, "; ".join(f"{label.lower()} {symbol} {_spelt(value)}" for (label, symbol), value in sizes))
        )
    found += [
        Fact(label, _spelt(value)) for label, value in _worked_out_elsewhere(body) if value and "=" in _spelt(value)
    ]
    others = {
        "thickness": joined(gettext("Mean wall thickness"), " (", gettext("declared value"), ")"),
        "gauge_correction": gettext("Correction of the gauge, added to each"),
    }
    return found + [Fact(label, _spelt(body[key])) for key, label in others.items() if body.get(key)]


@register.inclusion_tag("vehicles/bodies/surfaces.html")
def surfaces_of(body: dict[str, Any], surfaces: dict[str, Breakdown]) -> dict[str, Any]:
    """The body to scale and the working of its areas. A van's mean dimensions need the sketch of those measured."""
    parsed = parse(Body, body, "body")
    sketch = drawing(body) if parsed.shape == "panel_van" else ""
    return {"sketch": sketch, "to_scale": scale_drawing(parsed, surfaces), "workings": workings(parsed, surfaces)}


@register.simple_tag
def mean_of(surfaces: dict[str, Breakdown], mean: float) -> str:
    return mean_working(surfaces["inside"].area, surfaces["outside"].area, mean)
