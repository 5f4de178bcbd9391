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
from thermweb.common.spelling import bare
from thermweb.common.tabular.headings import Vocabulary, any_of
from thermweb.common.tabular.numbers import SPELLINGS, UNITS, Figure, figure_in
from thermweb.vehicles.description import Description
from thermweb.vehicles.models import WALL_PARTS

from ..columns import proposed

_QUANTITIES = Vocabulary(
    {
        "doors": "doors? *türen? portes? puertas? двер*",
        "thickness": "thick* *dicke *stärke épaisseur* espesor* grosor толщин* insula[nt]* foam *isolier* *dämmung "
        "*schaum isolation isolant mousse aislamiento aislante espuma изоляци* *walls? sides? ceiling "
        "plafond decke *wand *wände "
        "parois? pared* стен* roof dach toit techo крыш* floor boden plancher suelo пол",
        "length": "length *länge longueur longitud largo длина",
        "width": "width *breite largeur anch[ou]* ширина",
        "height": "height *höhe hauteur alt[ou]* высота",
    }
)
_PLACES = Vocabulary(
    {
        "roof": "roof ceiling plafond dach* decke toit* pavillon techo крыш*",
        "floor": "floor boden* plancher suelo piso пол пола",
        "sides": "sides? sidewalls? seiten* latéra* côtés? бок*",
        "rear": "rear heck* arrière* traser* задн*",
        "front": "front stirn* avant frontal* передн*",
        "inside": "inside inner internal interior* int innen* intérieur* внутр*",
        "outside": "outside outer external exterior* ext aussen* extérieur* наруж* внеш*",
    }
)
_THICK = any_of("thick*", "*dicke", "*stärke", "épaisseur*", "espesor*", "толщин*", "[cm]m")
_ANOTHER_MATTER = any_of("(?:floor|roof) (?:type|finish|covering)", "bodenbelag", "colou?r", "farbe", "couleur")
_AREAS = {"inside_area": "inside", "outside_area": "outside"}
# How far a listed figure may lie from the record's, as a share.
_SAME = {"doors": 0, "thickness": 0.01}
_SAME_SIZE = 0.02
_FIGURE, _THICKEST_SKIN = (
    r"(?<![\w.,])\d+(?:[.,]\d+)?(?: ?(?:[cm]?m|[см]?м))?\b",
    20,
)  # in a cell such as "2 + PU 66 + 2"


class Trait(NamedTuple):
    heading: str
    quantity: str
    place: str


def trait_of(heading: str) -> Trait | None:
    if area := proposed([heading], _AREAS)[0]:
        return Trait(heading, "area", _AREAS[area])
    quantities, place = list(_QUANTITIES.found_in(heading)), next(iter(_PLACES.found_in(heading)), "")
    if not quantities or _ANOTHER_MATTER.search(bare(heading)):
        return None
    if "doors" in quantities:  # a count, unless it is of their size
        return (
            Trait(heading, "doors", place)
            if set(quantities) <= {"doors", "thickness"} and not _THICK.search(bare(heading))
            else None
        )
    return Trait(heading, quantities[-1], place)


def _recorded(trait: Trait, vehicle: Description) -> list[float]:
    """The figures that a heading may mean. A wall's thickness may be that of its core or of all its layers."""
    body, sides = vehicle.measured, [side for side in SIDES if trait.place in ("", side)]
    if trait.quantity == "doors":
        doors = {"rear": vehicle.rear_doors, "sides": vehicle.side_doors}
        doors[""] = sum(filter(None, doors.values())) or None
        return [count] if (count := doors.get(trait.place)) is not None else []
    if trait.quantity == "thickness":
        parts = [part for part in (*WALL_PARTS, "front") if trait.place in ("", part)]
        walls = [[layer.thickness for layer in vehicle.walls[part]] for part in parts if vehicle.walls.get(part)]
        return [each for layers in walls for each in (max(layers), sum(layers))]
    if trait.quantity == "area":
        worked_out = known_breakdowns(body).get(trait.place)
        return [area] if (area := body.surface(trait.place).area or (worked_out and worked_out.area)) else []
    return [size for side in sides if (size := body.means(side).get(trait.quantity))]


def _agrees(figure: Figure, trait: Trait, recorded: list[float]) -> bool:
    """A length with no unit, beside it or in the heading, may be in any."""
    stated = re.search(r"\b(?:[cm]?m|[см]?м)\b", trait.heading)
    unit = figure.unit or (SPELLINGS[stated[0]] if stated else "")
    scales = [UNITS["gauge"][each][1] for each in ("mm", "cm", "m") if unit in ("", each)]
    values = {figure.value, figure.value * (1000 if figure.may_be_thousands else 1)}
    tried = values if trait.quantity in ("doors", "area") else {value * scale for value in values for scale in scales}
    return any(
        isclose(ours, each, rel_tol=_SAME.get(trait.quantity, _SAME_SIZE)) for ours in tried for each in recorded
    )


def compare(build: Mapping[Trait, str], vehicle: Description) -> Iterator[str]:
    """Refuses a unit that the list describes otherwise than its record. Yields a note for what cannot be compared."""
    for trait, cell in build.items():
        about = {"column": trait.heading, "text": cell[:60]}
        whole = figure_in(cell)
        figures = [whole] if whole else list(filter(None, map(figure_in, re.findall(_FIGURE, cell))))
        if not figures or not (recorded := _recorded(trait, vehicle)):
            yield _("%(column)s: “%(text)s” cannot be compared with the record. Check it before you declare.") % about
        elif not _agrees(max(figures, key=lambda each: each.value), trait, recorded) or not all(
            _agrees(each, trait, recorded) for each in figures if each.value >= _THICKEST_SKIN
        ):
            unit, scale = {"doors": ("", 1), "area": (" m²", 1)}.get(trait.quantity, (" mm", 1000))
            stored = ", ".join(dict.fromkeys(plain(round(each * scale, 1)) for each in recorded)) + unit
            text = _(
                "%(column)s: the list has %(text)s, but its record would have %(stored)s. "
                "Enter a unit that differs as a vehicle first."
            )
            raise RefusalError(text % (about | {"stored": stored}))
