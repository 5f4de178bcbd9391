"""A vehicle's make-up and dimensions, as the parts of a wall case."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.body import Body
from calculations.errors import InputError
from calculations.schema import parse
from calculations.worksheets.areas import mean_areas
from calculations.worksheets.wall_case import tabulated
from thermweb.vehicles.models import ALL_WALL_PARTS, WALL_PARTS, Vehicle

PART_NAMES = ALL_WALL_PARTS | {"sides": gettext_noop("Side walls and ends")}
PLACED = ("bridges", "contacts", "gaps")

Row = dict[str, Any]


def unknown_materials(vehicle: Vehicle) -> list[str]:
    """Those that have no λ of their own, and none in the table."""
    layers = (layer for part in vehicle.walls.values() for layer in part)
    unknown = (each["material"] for each in layers if not (each.get("conductivity") or tabulated(each["material"])))
    return list(dict.fromkeys(unknown))


def _layers(vehicle: Vehicle, part: str, supplied: dict[str, float]) -> list[Row]:
    layers = []
    for layer in vehicle.walls.get(part) or vehicle.walls["sides"]:
        material = layer["material"]
        conductivity = layer.get("conductivity") or tabulated(material) or supplied.get(material.casefold())
        if not conductivity:
            text = _("λ of “%(material)s” is not known. Give it in the vehicle's description, or on a worksheet.")
            raise InputError(text % {"material": material})
        layers.append({"material": material, "thickness": layer["thickness"], "conductivity": conductivity})
    return layers


def body_case(vehicle: Vehicle, typed: dict[str, Any]) -> dict[str, Any]:
    """`typed` has `conductivities` for unknown materials, and bridges, contacts and gaps that each name a `part`."""
    if not vehicle.walls.get("sides"):
        raise InputError(_("The vehicle's description does not give the layers of its side walls yet."))
    supplied = {row["material"].casefold(): row["conductivity"] for row in typed.get("conductivities", ())}
    placed = {row["part"] for key in PLACED for row in typed.get(key, ())}
    apart = [part for part in PART_NAMES if part in WALL_PARTS or vehicle.walls.get(part) or part in placed]
    walls = {part: {"layers": _layers(vehicle, part, supplied)} for part in apart}
    for key in PLACED:
        for row in typed.get(key, ()):
            walls[row["part"]].setdefault(key, []).append({name: v for name, v in row.items() if name != "part"})
    depths = {
        part: sum(each["thickness"] for each in wall["layers"] + wall.get("gaps", [])) for part, wall in walls.items()
    }
    areas, surface = mean_areas(parse(Body, vehicle.body, "body"), depths)
    for key in PLACED:
        if any(key in wall and part not in areas for part, wall in walls.items()):
            raise InputError(_("This body has no separate roof or floor. Choose the side walls."), key)
    names = PART_NAMES | ({"sides": WALL_PARTS["sides"]} if {"front", "doors"} <= areas.keys() else {})
    parts = [{"name": names[part], "area": area, **walls[part]} for part, area in areas.items()]
    shared = {key: value for key, value in typed.items() if key not in ("conductivities", *PLACED)}
    return shared | {"area": surface, "parts": parts}


def assumptions(vehicle: Vehicle, parts: list[Row]) -> list[str]:
    """Where the layers of one part stand in for another's."""
    used = {part for part, name in PART_NAMES.items() if any(each["name"] == name for each in parts)} | {"sides"}
    described = {part for part, layers in vehicle.walls.items() if layers}
    notes = [
        _("%(part)s: the vehicle gives no layers, so those of the side walls are used.") % {"part": _(name)}
        for part, name in PART_NAMES.items()
        if part in used - described
    ]
    if described - used:
        notes.append(_("This body has no separate area for its roof and floor, so their layers are not used."))
    return notes
