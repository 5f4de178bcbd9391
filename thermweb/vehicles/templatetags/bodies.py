"""Drawings and names of bodies, for pages and PDFs."""

from typing import Any

from django import template
from django.utils.translation import gettext

from calculations.body import SIDES, Body
from calculations.schema import parse
from calculations.surfaces import Breakdown
from thermweb.common.facts import Fact, joined
from thermweb.common.i18n.numbers import plain

from ..bodies.labels import DIMENSIONS, SIDE_NAMES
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
    return "; ".join(map(plain, value if isinstance(value, list) else [value]))


@register.filter
def measurements(body: dict[str, Any]) -> list[Fact]:
    """Each dimension as it was measured, and what else of a case file's body enters its surfaces."""
    found = [
        Fact(f"{DIMENSIONS[name][0]} ({SIDE_NAMES[side].lower()}), {DIMENSIONS[name][1]}", _spelt(value))
        for side in SIDES
        for name, value in body.get(side, {}).items()
        if name in DIMENSIONS and value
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
