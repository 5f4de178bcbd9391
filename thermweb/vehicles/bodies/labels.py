"""What shapes and their dimensions are called."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.features import KINDS

from ..models import Vehicle

# The choices of the dimensions form: a shape, and for a van its profile.
SHAPES = {
    "box": _("Box"),
    "panel_van:wheel_arches": _("Van with wheel arches"),
    "panel_van:bowed": _("Van with bowed sides"),
    "rounded_roof": _("Rounded roof"),
    "tank": _("Tank"),
}

# The name of each dimension, and its symbol in the drawings.
DIMENSIONS: dict[str, tuple[Any, str]] = {
    "length": (_("Length"), "L"),
    "width": (_("Width"), "W"),
    "height": (_("Height"), "H"),
    "wall_height": (_("Height of the walls"), "h"),
    "major_axis": (_("Major axis"), "A"),
    "minor_axis": (_("Minor axis"), "B"),
    "dish_depth": (_("Dish depth"), "e"),
    "length_a": (_("Length at the floor"), "La"),
    "length_b": (_("Middle length"), "Lb"),
    "length_c": (_("Length at the roof"), "Lc"),
    "width_a": (_("Width at the floor"), "Wa"),
    "width_b": (_("Middle width"), "Wb"),
    "width_c": (_("Width at the roof"), "Wc"),
    "band_a": (_("Lowest band"), "a"),
    "band_b": (_("Middle band"), "b"),
    "band_c": (_("Top band"), "c"),
}
FEATURE_DIMENSIONS: dict[str, tuple[Any, str]] = {
    "length": (_("Length"), "l"),
    "width": (_("Width"), "w"),
    "height": (_("Height"), "z"),
    "depth": (_("Depth"), "t"),
    "thickness": (_("Thickness"), "t"),
    "radius": (_("Radius"), "r"),
    "diameter": (_("Diameter"), "D"),
}
FACES = {"front": _("Front wall"), "rear": _("Rear"), "side": _("Side walls"), "roof": _("Roof"), "floor": _("Floor")}
SIDE_NAMES = {"inside": _("Inside"), "outside": _("Outside"), "both": _("Both")}


def shape_choice(body: dict[str, Any]) -> str:
    shape = body.get("shape") or "box"
    return f"{shape}:{body.get('profile') or 'wheel_arches'}" if shape == "panel_van" else shape


def field_name(name: str) -> str:
    """Of a key of a vehicle's description."""
    names = {field.name: field.verbose_name for field in Vehicle._meta.concrete_fields}
    return str((names | {"owner": _("Owner or operator"), "submitter": _("Submitted by")}).get(name, name))


def feature_name(kind: str, number: int | str) -> str:
    """With its key in the drawing and the working."""
    return " ".join([gettext(KINDS[kind].title), f"F{number}"])
