"""What a list says of how a unit is built. A unit is certified as its record has it, so the two must agree."""

import re
from collections.abc import Iterator, Mapping
from math import isclose
from typing import NamedTuple

from django.utils.translation import gettext as _

from calculations.body import SIDES
from calculations.surfaces import known_breakdowns
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.numbers import plain
from thermweb.common.tabular.headings import Vocabulary
from thermweb.common.tabular.numbers import UNITS, figure_in
from thermweb.vehicles.description import Description
from thermweb.vehicles.models import WALL_PARTS

from ..columns import proposed

_QUANTITIES = Vocabulary(
    {
        "doors": "doors? *türen? portes? puertas? двер*",
        "thickness": "thick* *dicke *stärke épaisseur* espesor* grosor толщин* insulation foam *isolier* *dämmung "
        "*schaum isolation isolant mousse aislamiento aislante espuma изоляци* walls? *wand *wände "
        "parois? pared* стен* roof dach toit techo крыш* floor boden plancher suelo пол",
        "length": "length *länge longueur longitud largo длина",
        "width": "width *breite largeur anch[ou]* ширина",
        "height": "height *höhe hauteur alt[ou]* высота",
    }
)
_PLACES = Vocabulary(
    {
        "roof": "roof dach* decke toit* pavillon techo крыш*",
        "floor": "floor boden* plancher suelo piso пол пола",
        "sides": "sides? seiten* latéra* côtés? бок*",
        "rear": "rear heck* arrière* traser* задн*",
        "front": "front stirn* avant frontal* передн*",
        "inside": "inside inner internal interior* int innen* intérieur* внутр*",
        "outside": "outside outer external exterior* ext aussen* extérieur* наруж* внеш*",
    }
)
_AREAS = {"inside_area": "inside", "outside_area": "outside"}
# How far a listed figure may lie from the record's, as a share.
_SAME = {"doors": 0, "thickness": 0.01}
_SAME_SIZE = 0.02


class Trait(NamedTuple):
    heading: str
    quantity: str
    place: str


def trait_of(heading: str) -> Trait | None:
    if area := proposed([heading], _AREAS)[0]:
        return Trait(heading, "area", _AREAS[area])
    quantities = list(_QUANTITIES.found_in(heading))
    if not quantities or (quantities[0] == "doors" and len(quantities) > 1):
        return None
    return Trait(heading, quantities[-1], next(iter(_PLACES.found_in(heading)), ""))


def _recorded(trait: Trait, vehicle: Description) -> list[float]:
    """The figures that a heading may mean. A wall's thickness may be that of its core or of all its layers."""
    body, sides = vehicle.measured, [side for side in SIDES if trait.place in ("", side)]
    if trait.quantity == "doors":
        doors = {"rear": vehicle.rear_doors, "sides": vehicle.side_doors}
        doors[""] = sum(filter(None, doors.values())) or None
        return [count] if (count := doors.get(trait.place)) is not None else []
    if trait.quantity == "thickness":
        parts = [part for part in WALL_PARTS if trait.place in ("", part)]
        walls = [[layer.thickness for layer in vehicle.walls[part]] for part in parts if vehicle.walls.get(part)]
        return [total(layers) for layers in walls for total in (max, sum)]
    if trait.quantity == "area":
        worked_out = known_breakdowns(body).get(trait.place)
        return [area] if (area := body.surface(trait.place).area or (worked_out and worked_out.area)) else []
    return [size for side in sides if (size := body.means(side).get(trait.quantity))]


def compare(build: Mapping[Trait, str], vehicle: Description) -> Iterator[str]:
    """Refuses a unit that the list describes otherwise than its record. Yields a note for what cannot be compared."""
    for trait, cell in build.items():
        about = {"column": trait.heading, "text": cell[:60]}
        figure = figure_in(cell) or next(
            filter(None, map(figure_in, re.findall(r"\d[\d.,]* ?[cmсм]*[mм]\b", cell))), None
        )
        if not figure or not (recorded := _recorded(trait, vehicle)):
            yield _("%(column)s: “%(text)s” cannot be compared with the record. Check it before you declare.") % about
            continue
        if trait.quantity in ("doors", "area"):
            scales = [1.0]
        else:  # the unit of length, where none is given, is whichever fits
            scales = [UNITS["gauge"][unit][1] for unit in ("mm", "cm", "m") if figure.unit in ("", unit)] or [0.001]
        values = {figure.value, figure.value * (1000 if figure.may_be_thousands else 1)}
        share = _SAME.get(trait.quantity, _SAME_SIZE)
        if not any(isclose(v * scale, each, rel_tol=share) for v in values for scale in scales for each in recorded):
            unit, scale = {"doors": ("", 1), "area": (" m²", 1)}.get(trait.quantity, (" mm", 1000))
            stored = ", ".join(dict.fromkeys(plain(round(each * scale, 1)) for each in recorded)) + unit
            text = _(
                "%(column)s: the list has %(text)s, but its record would have %(stored)s. "
                "Enter a unit that differs as a vehicle first."
            )
            raise RefusalError(text % (about | {"stored": stored}))
