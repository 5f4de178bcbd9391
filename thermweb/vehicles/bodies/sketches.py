"""A labelled side view and end view of each shape. They show where to measure, and are not to scale."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.arithmetic import evaluated
from thermweb.common.drawing import svg
from thermweb.common.i18n.numbers import fixed

from .labels import DIMENSIONS, SHAPES, shape_choice

WIDTH, HEIGHT = 640, 228
# The side view spans LEFT to RIGHT, and the end view HALF either side of CENTRE.
LEFT, RIGHT, CENTRE, HALF, TOP, FLOOR = 36, 372, 520, 78, 34, 176
WALL = 9


class _Sketch:
    def __init__(self, values: Mapping[str, float]) -> None:
        self.values = values
        self.parts: list[SafeString] = []

    def outline(self, data: str) -> None:
        """The inside surface, with the wall around it."""
        joint = {"stroke_linejoin": "round"}
        self.parts += [
            svg.path(data, svg.INK, stroke_width=2 * WALL + 2, **joint),
            svg.path(data, "#cfdce3", stroke_width=2 * WALL, **joint),
            svg.path(data, svg.INK, svg.PAPER, **joint),
        ]

    def dashed(self, data: str) -> None:
        self.parts.append(svg.path(data, svg.MUTED, stroke_dasharray="4 3"))

    def _label(self, name: str) -> str:
        symbol = DIMENSIONS[name][1]
        return f"{symbol} {fixed(self.values[name], 3)}" if name in self.values else symbol

    def across(self, name: str, left: float, right: float, y: float, below: bool = False) -> None:
        arrows = f"M{left + 6} {y - 3}l-6 3l6 3M{left} {y}H{right}m-6 -3l6 3l-6 3"
        self.parts += [
            svg.path(arrows, svg.ACCENT),
            svg.text((left + right) / 2, y + (15 if below else -5), self._label(name), fill=svg.ACCENT, font_size=13),
        ]

    def up(self, name: str, x: float, top: float, bottom: float, y: float | None = None) -> None:
        arrows = f"M{x - 3} {top + 6}l3 -6l3 6M{x} {top}V{bottom}m-3 -6l3 6l3 -6"
        label = svg.text(x + 6, y or (top + bottom) / 2 + 4, self._label(name), "start", svg.ACCENT, font_size=13)
        self.parts += [svg.path(arrows, svg.ACCENT), label]


def _box(sketch: _Sketch, body: Mapping[str, Any]) -> None:
    sketch.outline(f"M{LEFT} {TOP}H{RIGHT}V{FLOOR}H{LEFT}Z")
    sketch.outline(f"M{CENTRE - HALF} {TOP}H{CENTRE + HALF}V{FLOOR}H{CENTRE - HALF}Z")
    sketch.across("length", LEFT, RIGHT, FLOOR - 24)
    sketch.across("width", CENTRE - HALF, CENTRE + HALF, FLOOR - 24)
    sketch.up("height", LEFT + 50, TOP, FLOOR)


def _rounded_roof(sketch: _Sketch, body: Mapping[str, Any]) -> None:
    eaves = TOP + 40
    sketch.outline(f"M{LEFT} {TOP}H{RIGHT}V{FLOOR}H{LEFT}Z")
    sketch.outline(f"M{CENTRE - HALF} {eaves}A{HALF} 40 0 0 1 {CENTRE + HALF} {eaves}V{FLOOR}H{CENTRE - HALF}Z")
    sketch.dashed(f"M{LEFT} {eaves}H{RIGHT}M{CENTRE - HALF} {eaves}H{CENTRE + HALF}")
    sketch.across("length", LEFT, RIGHT, FLOOR - 24)
    sketch.across("width", CENTRE - HALF, CENTRE + HALF, FLOOR - 24)
    sketch.up("height", LEFT + 30, TOP, FLOOR, eaves + 34)
    sketch.up("wall_height", RIGHT - 90, eaves, FLOOR, eaves + 34)


def _tank(sketch: _Sketch, body: Mapping[str, Any]) -> None:
    dish = 0 if sketch.values and not sketch.values.get("dish_depth") else 30
    left, right, top, middle, radius = LEFT + dish, RIGHT - dish, TOP + 12, (TOP + FLOOR) // 2 + 6, 65
    ends = [f"A{dish} {radius} 0 0 1 {x} {y}" if dish else f"L{x} {y}" for x, y in ((right, FLOOR), (left, top))]
    sketch.outline(f"M{left} {top}H{right}{ends[0]}H{left}{ends[1]}Z")
    arc = f"a{HALF} {radius} 0 1 1"
    sketch.outline(f"M{CENTRE - HALF} {middle}{arc} {2 * HALF} 0{arc} {-2 * HALF} 0Z")
    lengths = [_mean(each["length"]) for each in body.get("compartments", ())]
    edges = [left + (right - left) * sum(lengths[:count]) / sum(lengths) for count in range(1, len(lengths))]
    for number, (start, end) in enumerate(zip([left, *edges], [*edges, right], strict=True), start=1):
        if edges:
            sketch.parts.append(svg.text((start + end) / 2, top + 20, number, fill=svg.MUTED))
    sketch.parts += [svg.path(f"M{x:.1f} {top}V{FLOOR}", svg.MUTED) for x in edges]
    sketch.across("length", left, right, top - 18)
    if dish:
        sketch.dashed(f"M{left} {top}V{FLOOR}M{right} {top}V{FLOOR}")
        sketch.across("dish_depth", right, RIGHT, FLOOR + 18, below=True)
    sketch.across("major_axis", CENTRE - HALF, CENTRE + HALF, top - 18)
    sketch.up("minor_axis", CENTRE, top, FLOOR)


def _van(sketch: _Sketch, body: Mapping[str, Any]) -> None:
    bowed = body.get("profile") == "bowed"
    low, high = (FLOOR - 58, TOP + 26) if bowed else (FLOOR - 40, TOP + 46)
    sketch.outline(f"M{LEFT} {FLOOR}V{low}H{LEFT + 14}L{LEFT + 50} {high}V{TOP}H{RIGHT}V{FLOOR}Z")
    floor, roof = HALF - (14 if bowed else 26), HALF - 22
    if bowed:
        levels = [(floor, FLOOR), (HALF, low), (roof, high), (roof, TOP)]
    else:
        levels = [(floor, FLOOR), (floor, low), (HALF, low), (HALF, high), (roof, TOP)]
    corners = [(CENTRE - x, y) for x, y in levels] + [(CENTRE + x, y) for x, y in reversed(levels)]
    sketch.outline(svg.polyline(corners) + "Z")
    sketch.dashed(f"M{LEFT + 14} {low}H{RIGHT}M{LEFT + 50} {high}H{RIGHT}")
    for level, front, y in (("a", LEFT, FLOOR - 8), ("b", LEFT + 16, low - 5), ("c", LEFT + 50, TOP + 19)):
        sketch.across(f"length_{level}", front, RIGHT, y)
    for level, top, bottom in (("a", low, FLOOR), ("b", high, low), ("c", TOP, high)):
        sketch.up(f"band_{level}", RIGHT - 70, top, bottom, top + 14)
    sketch.up("height", LEFT + 76, TOP, FLOOR, high + 20)
    sketch.across("width_a", CENTRE - floor, CENTRE + floor, FLOOR - 6)
    sketch.across("width_b", CENTRE - HALF, CENTRE + HALF, low - (0 if bowed else 16))
    sketch.across("width_c", CENTRE - roof, CENTRE + roof, TOP + 5, below=True)


def _mean(value: Any) -> float:
    return fmean(map(evaluated, value if isinstance(value, list) else [value]))


def drawing(body: Mapping[str, Any]) -> SafeString:
    """With the inside's figures, as measured, or else the outside's. `body` is a case file's, and must be valid."""
    shape = body.get("shape") or "box"
    measured = {
        side: {name: _mean(value) for name, value in body.get(side, {}).items() if name in DIMENSIONS and value}
        for side in ("inside", "outside")
    }
    outside = bool(measured["outside"]) and not measured["inside"] and shape != "panel_van"
    sketch = _Sketch(measured["outside" if outside else "inside"])
    {"box": _box, "rounded_roof": _rounded_roof, "tank": _tank, "panel_van": _van}[shape](sketch, body)
    caption = _("Outside dimensions in m, not to scale") if outside else _("Inside dimensions in m, not to scale")
    sketch.parts.append(svg.text(LEFT - WALL, HEIGHT - 6, caption, "start", svg.MUTED))
    return svg.picture(WIDTH, HEIGHT, SHAPES[shape_choice(dict(body))], *sketch.parts, class_="drawing")
