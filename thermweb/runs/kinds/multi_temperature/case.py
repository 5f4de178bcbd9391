"""From `Run.inputs`, which are named as the form's fields, to a case file. Errors name those fields too."""

import math
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from calculations import atp
from calculations.appliances.course import target_of
from calculations.appliances.layout import Inside, MultiCase
from calculations.body import Body
from calculations.errors import InputError
from calculations.rounding import at_least
from calculations.schema import CASE_FORMAT, parse
from calculations.surfaces import breakdown
from thermweb.common.facts import quantity
from thermweb.vehicles.models import Vehicle

from . import units

KIND = "multi_temperature"
COMPARTMENTS = range(1, atp.MOST_COMPARTMENTS + 1)
BULKHEADS = COMPARTMENTS[:-1]
# With these, bulkheads can be checked and drawn before the rest is known.
_STAND_INS = {"appliance": KIND, "k": 1, "mean_area": 1, "floor": "grp", "nominal_capacity": 1}

Typed = Mapping[str, Any]


def _needed(inputs: Typed, name: str) -> Any:
    if inputs.get(name) in (None, ""):
        raise InputError(_("is missing"), name, code="missing")
    return inputs[name]


def rounded_up(body: Typed) -> dict[str, float]:
    """The `k` and `mean_area` of a K test, shortened to the safe side: a finding for a lower K would not count."""
    scales = {"k": 10**4, "mean_area": 10**3}
    return {name: math.ceil(round(body[name] * by, 6)) / by for name, by in scales.items() if body.get(name)}


def inside_of(body: Body) -> Inside:
    """A van counts by its mean dimensions, and a rounded roof by its full height‡."""
    if body.is_tank:
        raise InputError(_("the method is for bodies with bulkheads, not for tanks"), "body")
    if key := body.missing("inside"):
        raise InputError(_("is missing"), "body.inside.length" if key == "shape" else f"body.{key}", code="missing")
    size = body.size("inside")
    return Inside(**{name: round(size[name], 6) for name in Inside.model_fields})


def bulkhead_numbers(inputs: Typed) -> list[int]:
    return [number for number in BULKHEADS if inputs.get(f"bulkhead_{number}_kind")]


def _bulkhead(inputs: Typed, number: int) -> dict[str, Any]:
    name = f"bulkhead_{number}"
    fixing, direction = _needed(inputs, f"{name}_kind").split()
    start, end = _needed(inputs, f"{name}_position"), inputs.get(f"{name}_end")
    section = {"section": int(inputs.get(f"{name}_section") or 1)} if direction == "longitudinal" else {}
    position = [start, start if end is None else end]
    return {"direction": direction, "movable": fixing == "movable", "position": position, **section}


def geometry(inputs: Typed, inside: Inside) -> MultiCase:
    """A case in which only the inside and the bulkheads are real. Refuses a layout that is impossible."""
    bulkheads = [_bulkhead(inputs, number) for number in range(1, max(bulkhead_numbers(inputs), default=1) + 1)]
    compartments = [{"class": "A", "capacity": 1}] * (len(bulkheads) + 1)
    try:
        return parse(MultiCase, _STAND_INS | {"inside": inside, "bulkheads": bulkheads, "compartments": compartments})
    except InputError as error:
        _list, index, part = error.field.split(".")[:3]
        if part == "position" and _wrong_at_its_end(bulkheads[int(index)], inside):
            part = "end"
        raise error.at(f"bulkhead_{int(index) + 1}_{part}") from None


def _wrong_at_its_end(bulkhead: Typed, inside: Inside) -> bool:
    """A case has one key for a range, and the form has a field for each end."""
    (start, end), extent = (
        bulkhead["position"],
        inside.length if bulkhead["direction"] == "transverse" else inside.width,
    )
    return bool(0 < start < extent and start != end and not (bulkhead["movable"] and start < end < extent))


def thickness(inputs: Typed, number: int) -> float:
    name = f"bulkhead_{number}_thickness"
    least = atp.BULKHEAD_INSULATION[_needed(inputs, f"bulkhead_{number}_kind").split()[1]]
    if not at_least(given := float(_needed(inputs, name)), least):
        values = {"least": quantity(1000 * least, _("mm"))}
        raise InputError(
            _("too thin: this bulkhead needs at least %(least)s"), name, code="out_of_range", values=values
        )
    return given


def mean_area(inputs: Typed, body: Body) -> float:
    """Too small an S would let a weak unit pass."""
    inside_of(body)
    least = body.inside.area or breakdown(body, "inside", body.size("inside")).area
    if not at_least(given := float(_needed(inputs, "mean_area")), least):
        text, values = _("cannot be less than the inside surface, %(least)s"), {"least": quantity(least, "m²", 3)}
        raise InputError(text, "mean_area", code="inconsistent", values=values)
    return given


def coldest(letters: list[str]) -> float:
    return min((target_of(f"FR{letter}") for letter in letters), default=atp.CHILLED)


def fitted(vehicle: Vehicle, inputs: Typed) -> tuple[list[str], list[units.Unit]]:
    """The class of each compartment; and the host unit, followed by the evaporators."""
    numbers = COMPARTMENTS[: len(bulkhead_numbers(inputs)) + 1]
    letters = [_needed(inputs, f"compartment_{number}_class") for number in numbers]
    host = units.host(vehicle, inputs, coldest(letters))
    return letters, [host, *(units.evaporator(vehicle, inputs, number) for number in numbers)]


def case_of(vehicle: Vehicle, inputs: Typed, body: Body) -> dict[str, Any]:
    inside = inside_of(body)
    count = len(geometry(inputs, inside).bulkheads)
    letters, (host, *evaporators) = fitted(vehicle, inputs)
    return {
        "format": CASE_FORMAT,
        "appliance": KIND,
        "k": _needed(inputs, "k"),
        "mean_area": mean_area(inputs, body),
        "inside": inside.model_dump(),
        "floor": _needed(inputs, "floor"),
        "nominal_capacity": host.at(coldest(letters)),
        "bulkheads": [_bulkhead(inputs, n) | {"thickness": thickness(inputs, n)} for n in BULKHEADS[:count]],
        "compartments": [
            {"class": letter, "capacity": each.at(units.EVAPORATOR_RATED_AT)}
            for letter, each in zip(letters, evaporators, strict=True)
        ],
    }
