"""A body's surface, shared between its roof, its floor and its side walls."""

import math
from collections.abc import Collection, Mapping

from ..body import Body
from ..errors import InputError
from ..shapes import ENDS, FLOOR, ROOF
from ..surfaces import Breakdown, breakdown, known_breakdowns
from ..text import gettext_noop


def _shared(surface: Breakdown, described: Collection[str]) -> dict[str, float]:
    """The front wall and the doors have an end each, if they are `described`. All the rest counts as side walls."""
    own = {part.name: part.area for part in surface.parts if not part.adjustment}
    found = {key: own[name] for key, name in (("roof", ROOF), ("floor", FLOOR)) if name in own}
    found |= {key: own[ENDS] / 2 for key in ("front", "doors") if key in described}
    found["sides"] = surface.area - sum(found.values())
    if found["sides"] <= 0:
        raise InputError(
            gettext_noop("take away more than the whole of the side walls"), "body.adjustments", code="inconsistent"
        )
    return found


def mean_areas(body: Body, thicknesses: Mapping[str, float]) -> tuple[dict[str, float], float]:
    """The mean area √(Ai·Ae) of each part, and S = √(Si·Se), in m².

    A surface that was not measured lies the mean of the parts' `thicknesses` from the other. A body that is known
    by its areas alone is all side wall.

    >>> cube = Body.model_validate({"shape": "box", "inside": {"length": 2, "width": 2, "height": 2}})
    >>> mean_areas(cube, {"roof": 0.25, "floor": 0.25, "sides": 0.25})
    ({'roof': 5.0, 'floor': 5.0, 'sides': 20.0}, 30.0)
    """
    known = known_breakdowns(body)
    if not known:
        whole = body.mean_area or math.sqrt((body.inside.area or 0) * (body.outside.area or 0))
        if not whole:
            raise InputError(
                gettext_noop("is missing: the design K needs the vehicle's dimensions or areas"), "body", code="missing"
            )
        return {"sides": whole}, whole
    if len(known) == 1:
        ((side, surface),) = known.items()
        thickness = sum(area * thicknesses[part] for part, area in _shared(surface, thicknesses).items()) / surface.area
        if side == "outside" and thickness >= body.form.thickest_inward(surface.dimensions):
            raise InputError(
                gettext_noop("leaves no room inside walls of this thickness"), "body.outside", code="inconsistent"
            )
        other, growth = ("outside", thickness) if side == "inside" else ("inside", -thickness)
        known[other] = breakdown(body, other, body.form.grown(surface.dimensions, growth), derived=True)
    inside, outside = (_shared(known[side], thicknesses) for side in ("inside", "outside"))
    parts = {part: math.sqrt(area * outside[part]) for part, area in inside.items()}
    return parts, math.sqrt(known["inside"].area * known["outside"].area)
