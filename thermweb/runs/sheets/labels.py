"""What the parts of a result are called."""

import math
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.case import LogFile
from calculations.checks import Check
from calculations.errors import InputError
from calculations.rounding import half_up
from calculations.uncertainty import channels
from calculations.uncertainty.budget import Contribution
from thermweb.common.i18n.numbers import fixed, plain
from thermweb.common.i18n.sentences import at, key_name, sentence
from thermweb.vehicles.bodies.labels import DIMENSIONS, FEATURE_DIMENSIONS, SIDE_NAMES, feature_name

from ..models import Run

METHOD_NAMES = {
    "A": _("the maker's areas"),
    "B": _("measured dimensions"),
    "C": _("iteration from the inside"),
    "D": _("direct solution from the inside"),
    "D-inward": _("iteration from the outside"),
}
STATUS_NAMES = {
    "pass": _("met"),
    "fail": _("not met"),
    "warn": _("met, with a warning"),
    "unchecked": _("unchecked"),
    "declared": _("declared met"),
}
QUANTITY_NAMES = {
    "power": _("Power"),
    "inside_temperature": _("Inside temperature"),
    "outside_temperature": _("Outside temperature"),
    "conductivity": _("Conductivity λ"),
    "target_ratio": _("Target ratio Se/Si"),
    "thickness": _("Mean wall thickness"),
    "area": _("A maker's areas"),
    "gauge": _("Length gauge"),
}
# Units that some language spells otherwise.
UNIT_NAMES = {
    "h": _("h"),
    "1/h": _("1/h"),
    "min": _("min"),
    "m/s": _("m/s"),
    "W": _("W"),
    "m": _("m"),
    "mm": _("mm"),
    "W/m·K": _("W/m·K"),
}


def source_name(row: Contribution) -> str:
    """Of a row of the budget."""
    side, _dot, dimension = row.quantity.partition(".")
    quantity: Any
    if dimension and side not in SIDE_NAMES:
        quantity = f"{feature_name(*side.rsplit('_', 1))}, {FEATURE_DIMENSIONS[dimension][0].lower()}"
    else:
        name = DIMENSIONS[dimension][0] if dimension in DIMENSIONS else gettext("Diameter")
        quantity = f"{name} ({SIDE_NAMES[side].lower()})" if dimension else QUANTITY_NAMES[side]
    return f"{quantity}: {gettext(row.origin)} {row.calibration}".strip()


def channel_name(channel: str) -> str:
    """A column's heading, or the name of a typed figure."""
    names = {
        channels.TYPED_POWER: gettext("the power"),
        channels.TYPED_FANS: gettext("the fans"),
        channels.TYPED_INSIDE: gettext("the inside temperature"),
        channels.TYPED_OUTSIDE: gettext("the outside temperature"),
    }
    return names.get(channel, channel)


def shown_limit(limit: float | None, inwards: Callable[[float], int] = math.floor) -> float | None:
    """A calculated limit, to two places. It is rounded so that a value which fails never seems to meet it."""
    return limit if limit is None or abs(limit) < 5 else inwards(round(100 * limit, 6)) / 100


def limit_of(check: Check) -> str:
    low, high = shown_limit(check.low, math.ceil), shown_limit(check.high)
    if low is not None and high is not None:
        return f"{plain(low)}–{plain(high)}"
    return f"≥ {plain(low)}" if high is None else f"{'<' if check.strict else '≤'} {plain(high)}"


def unit_name(unit: str) -> Any:
    return UNIT_NAMES.get(unit, unit)


def measured(check: Check) -> str:
    """With as many places as it takes for a value that fails not to print as its limit."""
    value, places = check.value, {"": 0, "1/h": 1, "min": 1}.get(check.unit, 2)
    places = {"load": 3, "outer_body": 3, "nominal_capacity": 1}.get(check.id, places)
    if value is None:
        return fixed(None, 0)
    while check.status == "fail" and places < 6 and float(half_up(value, places)) in (check.low, check.high):
        if half_up(value, places) == half_up(value, 8):
            break
        places += 1
    return f"{fixed(value, places)} {unit_name(check.unit)}".rstrip()


def limit_with_unit(check: Check) -> str:
    return f"{limit_of(check)} {unit_name(check.unit)}".rstrip()


def explain(error: InputError) -> dict[str, str]:
    """Why a draft has no result: the `name` that the forms give the cause, and the `route` of the page to mend it."""
    root, *rest = error.field.split(".")
    key = rest[-1] if rest else root
    text = f"{sentence(error).rstrip('.')}."
    text = f" {text}" if error.code == "missing" else at("", text)  # it goes on from the name
    if root == "body":
        known = len(rest) == 2 and rest[1] in DIMENSIONS
        name = f"{DIMENSIONS[rest[1]][0]} ({SIDE_NAMES[rest[0]].lower()})" if known else " ".join(map(key_name, rest))
        return {"route": "run-dimensions", "name": name or gettext("Dimensions"), "text": text}
    if "log" in (root, *rest):
        route = "run-test" if key in LogFile.model_fields else "run-mapping"
        return {"route": route, "name": key_name(key), "text": text}
    names = {field.name: str(field.verbose_name) for field in Run._meta.concrete_fields}
    return {"route": "run-test", "name": names.get(key, key_name(key)), "text": text}
