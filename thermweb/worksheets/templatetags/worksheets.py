"""Figures and diagrams of a worksheet, and its cards on the pages of a test and a vehicle."""

import re
from contextlib import suppress
from typing import Any

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from calculations.errors import InputError
from calculations.materials import CONDUCTIVITIES
from thermweb.common.facts import joined
from thermweb.runs.models import Run
from thermweb.stations.models import Person, Role
from thermweb.vehicles.bodies.materials import material_name
from thermweb.vehicles.models import Vehicle

from ..design import designs, offered_conductivity
from ..diagrams.condenser import condenser_diagrams
from ..diagrams.exchanger import exchanger_diagrams
from ..diagrams.marks import figure
from ..diagrams.wall import wall_diagram
from ..models import Worksheet

register = template.Library()
register.filter(material_name)
register.filter(figure)
register.simple_tag(wall_diagram)


@register.filter
def diagrams(result: dict[str, Any]) -> list[SafeString]:
    """The sketch comes first. Each part of a wall has its own `wall_diagram`."""
    return exchanger_diagrams(result) if result["worksheet"] == "exchanger" else condenser_diagrams(result)


@register.filter
def equation(line: dict[str, Any]) -> SafeString:
    """With its powers raised."""
    text = escape(" = ".join(filter(None, (line["symbol"], line["formula"]))))
    return SafeString(re.sub(r"\^([\d.]+|[mn¼])", r"<sup>\1</sup>", text))


@register.filter
def element_name(element: dict[str, Any]) -> str:
    if element["kind"] == "layer":
        return joined(element["position"], ". ", material_name(element["material"]) or _("Layer"))
    names = {
        "inside_film": _("Inside film"),
        "outside_film": _("Outside film"),
        "contact": pgettext("between two layers of a wall", "Contact"),
        "gap": _("Air gap"),
    }
    return names[element["kind"]]


@register.inclusion_tag("worksheets/parts/materials.html")
def materials_table() -> dict[str, Any]:
    return {"materials": CONDUCTIVITIES}


@register.inclusion_tag("worksheets/parts/run_card.html")
def design_beside(run: Run, measured: float, person: Person) -> dict[str, Any]:
    editable = run.is_draft and person.holds(Role.OPERATOR)
    found = designs(run.vehicle)
    for each in found:
        if result := each.get("result"):
            each["excess"] = 100 * (measured / result["k"] - 1)
            with suppress(InputError):
                each["offer"] = offered_conductivity(result, run) if editable else None
    return {"run": run, "measured": measured, "designs": found, "editable": editable}


@register.inclusion_tag("worksheets/parts/vehicle_card.html")
def worksheets_of(vehicle: Vehicle, person: Person) -> dict[str, Any]:
    results = {each["worksheet"].pk: each.get("result") for each in designs(vehicle)}
    rows = [(each, results.get(each.pk)) for each in Worksheet.objects.filter(vehicle=vehicle)]
    return {"vehicle": vehicle, "rows": rows, "user": person}
