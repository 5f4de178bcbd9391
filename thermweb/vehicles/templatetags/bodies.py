"""Drawings and names of bodies, for pages and PDFs."""

from typing import Any

from django import template
from django.utils.translation import gettext

from calculations.body import SIDES
from calculations.materials import CONDUCTIVITIES

from ..drawings import drawing
from ..labels import DIMENSIONS, SHAPES, SIDE_NAMES, shape_choice
from ..models import WALL_PARTS

register = template.Library()
register.simple_tag(drawing)


@register.filter
def dimension_name(key: str) -> Any:
    return DIMENSIONS[key][0]


@register.filter
def side_name(key: str) -> Any:
    return SIDE_NAMES[key]


@register.filter
def shape_name(body: dict[str, Any]) -> Any:
    return SHAPES[shape_choice(body)]


@register.filter
def wall_parts(walls: dict[str, Any]) -> list[tuple[str, Any]]:
    return [(gettext(name), walls.get(part, [])) for part, name in WALL_PARTS.items()]


@register.filter
def listed(value: Any) -> list[Any]:
    """A dimension's measurements, be it one or many."""
    return value if isinstance(value, list) else [value]


@register.filter
def measurements(body: dict[str, Any]) -> list[tuple[str, str, list[float]]]:
    """The side, name and values of each dimension that was measured."""
    surfaces = ((side, body.get(side, {})) for side in SIDES)
    return [(side, name, listed(v)) for side, each in surfaces for name, v in each.items() if name in DIMENSIONS and v]


@register.filter
def material_name(name: str) -> str:
    """One of the usual materials is translated; any other name is the user's own text."""
    return gettext(name) if name in CONDUCTIVITIES else name
