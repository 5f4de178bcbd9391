"""The rows and sentences of the calculation, for the page, the report and the certificate's annex."""

import math
from collections.abc import Iterator
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations import atp
from calculations.appliances.multi_temperature import Demand
from thermweb.common.facts import Fact, joined, quantity
from thermweb.common.i18n.numbers import fixed, plain

from .case import coldest
from .plan import Plan, span
from .sheet import MultiSheet
from .units import EVAPORATOR_RATED_AT

FLOORS = {"aluminium": gettext_lazy("Aluminium"), "grp": gettext_lazy("Glass-reinforced plastic")}
BULKHEAD_KINDS = {
    "fixed transverse": gettext_lazy("Transverse, fixed"),
    "movable transverse": gettext_lazy("Transverse, movable"),
    "fixed longitudinal": gettext_lazy("Longitudinal, fixed"),
    "movable longitudinal": gettext_lazy("Longitudinal, movable"),
}


def bulkhead_name(number: int) -> str:
    return _("Bulkhead %(number)d") % {"number": number}


def compartment_name(number: int) -> str:
    return _("Compartment %(number)d") % {"number": number}


def worst_plan(sheet: MultiSheet) -> SafeString:
    return Plan(sheet.inside).of(sheet.given.bulkheads, sheet.result.worst, sheet.classes, worst=True)


def body_facts(sheet: MultiSheet) -> list[Fact]:
    given = sheet.given
    body = joined("K = ", quantity(given.k, _("W/m²K")), "; S = ", quantity(given.mean_area, _("m²"), 3))
    found = [Fact(_("Outer body"), body), Fact(_("Floor"), FLOORS[given.floor])]
    for number, each in enumerate(given.bulkheads, start=1):
        along = each.direction == "longitudinal"
        text = (
            _("%(kind)s, in section %(section)d, %(position)s from the left wall; %(thickness)s of insulation")
            if along
            else _("%(kind)s, %(position)s from the front; %(thickness)s of insulation")
        )
        values = {
            "kind": BULKHEAD_KINDS[f"{'movable' if each.movable else 'fixed'} {each.direction}"],
            "section": each.section,
            "position": span(*each.position),
            "thickness": quantity(each.thickness and 1000 * each.thickness, _("mm")),
        }
        found.append(Fact(bulkhead_name(number), text % values))
    return found


def unit_rows(sheet: MultiSheet) -> Iterator[dict[str, Any]]:
    """Each with the capacity that the calculation takes."""
    host, *evaporators = sheet.units
    yield {
        "place": _("Host unit"),
        "unit": host,
        "capacity": sheet.given.nominal_capacity,
        "at": coldest(sheet.classes),
    }
    for number, (unit, each) in enumerate(zip(evaporators, sheet.given.compartments, strict=True), start=1):
        place = joined(compartment_name(number), " (", each.letter, ")")
        yield {"place": place, "unit": unit, "capacity": each.capacity, "at": EVAPORATOR_RATED_AT}


def _less(one: float, other: float) -> str:
    return joined("(", plain(one), " + " if other < 0 else " − ", plain(abs(other)), ")")


def _terms(sheet: MultiSheet, room: Demand) -> Iterator[tuple[str, str, float]]:
    def product(area: float, k: str, beyond: float) -> str:
        return " × ".join((fixed(area, 3), k, _less(beyond, room.temperature)))

    outer = product(room.outer_area, plain(sheet.given.k), atp.RATING_OUTSIDE_TEMPERATURE)
    yield _("Outer walls"), outer, room.outer_heat
    for each in room.partitions:
        beyond = sheet.result.worst.compartments[each.neighbour - 1].temperature
        label = _("Bulkhead to compartment %(number)d") % {"number": each.neighbour}
        yield label, product(each.area, fixed(each.k, 1), beyond), each.heat


def demands(sheet: MultiSheet) -> Iterator[dict[str, Any]]:
    """Each compartment in the worst case. Its `terms` have a label, a product and their heat."""
    rooms = zip(sheet.result.worst.compartments, sheet.given.compartments, strict=True)
    for number, (room, given) in enumerate(rooms, start=1):
        size = joined(fixed(room.rectangle.length, 3), " × ", quantity(room.rectangle.width, _("m"), 3))
        yield {
            "title": joined(compartment_name(number), ": ", quantity(room.temperature, "°C"), "; ", size),
            "room": room,
            "terms": list(_terms(sheet, room)),
            "share": joined(plain(atp.CAPACITY_FACTOR), " × ", fixed(room.demand, 1), " / ", fixed(given.capacity, 0)),
        }


def nominal_product(sheet: MultiSheet) -> str:
    factors = (plain(atp.CAPACITY_FACTOR), plain(sheet.given.k), fixed(sheet.mean_area, 3))
    return " × ".join((*factors, _less(atp.RATING_OUTSIDE_TEMPERATURE, coldest(sheet.classes))))


def _watts(needed: float) -> str:
    return quantity(math.ceil(round(needed, 6)), _("W"))


def remedies(sheet: MultiSheet) -> Iterator[str]:
    """Each cures the load alone. Figures are rounded to the side that passes."""
    result = sheet.result
    for number, found in enumerate(result.passing_positions, start=1):
        if found:
            extent = sheet.inside.width if sheet.given.section_of(number - 1) else sheet.inside.length
            low = max(math.ceil(round(1000 * found[0], 6)), 1)  # in mm, and clear of the walls
            high = min(math.floor(round(1000 * found[1], 6)), math.ceil(round(1000 * extent, 6)) - 1)
            if low <= high:
                text = _("Keep bulkhead %(number)d within %(range)s.")
                yield text % {"number": number, "range": span(low / 1000, high / 1000)}
    for number, needed in enumerate(result.passing_capacities, start=1):
        if needed:
            text = _("Give compartment %(number)d an evaporator of at least %(capacity)s at −20 °C.")
            yield text % {"number": number, "capacity": _watts(needed)}
    if result.scaled_capacities:
        text = _("Give the compartments, in their order, evaporators of at least %(capacities)s at −20 °C.")
        yield text % {"capacities": "; ".join(map(_watts, result.scaled_capacities))}
