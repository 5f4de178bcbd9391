"""A section through a wall, with the temperature falling across it."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.worksheets.network import METAL
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import padded
from thermweb.vehicles.bodies.materials import material_name

from .marks import COLD_TINT, WARM_TINT, WIDTH, drawing, quantity

AIR, FILM, TOP, FLOOR = 120, 50, 24, 164
INSULATOR = 0.07  # W/m·K
CHARACTER = 6.4  # the width of one, in the picture's units


def _fill(element: dict[str, Any]) -> str:
    if element["kind"] != "layer":
        return svg.PAPER if element["kind"] == "gap" else svg.MUTED
    if element["conductivity"] >= METAL:
        return "#b4bfc8"
    return "#fbf1cf" if element["conductivity"] < INSULATOR else "#e2d8c8"


def _edges(solid: list[dict[str, Any]]) -> list[float]:
    """Every element is wide enough to see, and the rest of the width is shared by thickness."""
    room = WIDTH - 2 * AIR
    least, total = min(18.0, 0.7 * room / len(solid)), sum(each["thickness"] or 0.0 for each in solid)
    bases = [least if each["thickness"] else least / 6 for each in solid]
    spare = room - sum(bases)
    widths = (base + spare * (each["thickness"] or 0.0) / total for base, each in zip(bases, solid, strict=True))
    return list(accumulate(widths, initial=float(AIR)))


def _section(part: dict[str, Any], solid: list[dict[str, Any]], edges: list[float]) -> Iterator[SafeString]:
    spans = {}
    for each, left, right in zip(solid, edges, edges[1:], strict=False):
        yield svg.rectangle(left, TOP, right - left, FLOOR - TOP, _fill(each), stroke=svg.MUTED, stroke_width=0.5)
        middle, fits = (left + right) / 2, int((right - left) / CHARACTER)
        if each["kind"] == "layer":
            spans[each["position"]] = (left, right)
            yield svg.text(middle, TOP - 7, each["position"], fill=svg.MUTED)
        if fits >= 7 and (name := _("Air gap") if each["kind"] == "gap" else material_name(each["material"])):
            yield svg.text(middle, FLOOR + 16, svg.shortened(name, fits), fill=svg.MUTED)
    for first, last in sorted({(bridge["first_layer"], bridge["last_layer"]) for bridge in part["bridges"]}):
        left, right = spans[first][0], spans[last][1]
        yield svg.rectangle(left, FLOOR - 15, right - left, 15, svg.MUTED)
        if right - left > CHARACTER * (len(_("Bridge")) + 1):
            yield svg.text((left + right) / 2, FLOOR - 4, _("Bridge"), fill=svg.PAPER, font_size=11)


def wall_diagram(part: dict[str, Any]) -> SafeString:
    elements = part["elements"]
    solid = [each for each in elements if not each["kind"].endswith("film")]
    edges, inside, outside = _edges(solid), elements[0]["inner"], elements[-1]["outer"]
    low, high = padded([inside, outside], 0.26)

    def y(temperature: float) -> float:
        return FLOOR - (temperature - low) / (high - low) * (FLOOR - TOP)

    faces = list(zip(edges, [y(solid[0]["inner"]), *(y(each["outer"]) for each in solid)], strict=True))
    line = [(0, y(inside)), (AIR - FILM, y(inside)), *faces, (WIDTH - AIR + FILM, y(outside)), (WIDTH, y(outside))]
    tints = (WARM_TINT, COLD_TINT) if inside >= outside else (COLD_TINT, WARM_TINT)
    away = 1 if inside >= outside else -1  # the faces' labels stand on the side of the line that the air's do not
    return drawing(
        FLOOR + 22,
        _("The temperature through the wall, from the inside to the outside"),
        svg.rectangle(0, TOP, AIR, FLOOR - TOP, tints[0]),
        svg.rectangle(WIDTH - AIR, TOP, AIR, FLOOR - TOP, tints[1]),
        *_section(part, solid, edges),
        svg.text(0, TOP - 7, _("Inside"), "start", font_weight=600),
        svg.text(WIDTH, TOP - 7, _("Outside"), "end", font_weight=600),
        svg.path(svg.polyline(line), svg.WARM, stroke_width=2, stroke_linejoin="round"),
        *(svg.element("circle", cx=x, cy=height, r=2.5, fill=svg.WARM) for x, height in faces),
        svg.text(6, y(inside) + 4 - 11 * away, quantity(inside, "°C"), "start", font_weight=600),
        svg.text(WIDTH - 6, y(outside) + 4 + 11 * away, quantity(outside, "°C"), "end", font_weight=600),
        svg.text(AIR - 5, faces[0][1] + 4 + 12 * away, quantity(solid[0]["inner"], "°C"), "end"),
        svg.text(WIDTH - AIR + 5, faces[-1][1] + 4 - 12 * away, quantity(solid[-1]["outer"], "°C"), "start"),
    )
