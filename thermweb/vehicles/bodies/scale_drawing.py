"""A body's side view and end view to one scale, inside and outside, with each part keyed to its row of the working."""

import math
from collections.abc import Mapping
from itertools import accumulate
from statistics import fmean

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.body import Body
from calculations.shapes import ENDS, FLOOR, GABLES, ROOF, SHELL, SIDES
from calculations.surfaces import Breakdown
from thermweb.common.drawing import svg
from thermweb.common.facts import joined
from thermweb.common.i18n.numbers import fixed

from .labels import DIMENSIONS, SIDE_NAMES
from .outlines import Outline, feature_outlines, half_ellipse

WIDTH, MARGIN, GAP, TOP, TALLEST = 760, 34, 150, 34, 170
WALL, FEATURE = "#b9ccd6", "#f8d9c4"

Size = Mapping[str, float]


def _extent(size: Size) -> tuple[float, float, float]:
    """The overall length, width and height."""
    if "major_axis" in size:
        return size["length"] + 2 * size.get("dish_depth", 0.0), size["major_axis"], size["minor_axis"]
    return size["length"], size["width"], size["height"]


def _oblong(across: float, up: float) -> Outline:
    return [(-across, -up), (across, -up), (across, up), (-across, up)]


def _outlines(size: Size) -> tuple[Outline, Outline]:
    """Of the side view and the end view."""
    length, width, height = (each / 2 for each in _extent(size))
    if "major_axis" in size:
        dish, cylinder = size.get("dish_depth", 0.0), size["length"] / 2
        side = half_ellipse(cylinder, 0, dish, height, -90) + half_ellipse(-cylinder, 0, dish, height, 90)
        return side, half_ellipse(0, 0, width, height, 0) + half_ellipse(0, 0, width, height, 180)
    end = _oblong(width, height)
    if "wall_height" in size:
        eaves = size["wall_height"] - height
        end = end[:2] + half_ellipse(0, eaves, width, height - eaves, 0)
    return _oblong(length, height), end


class _Views:
    """`size` is that of the outermost surface."""

    def __init__(self, size: Size, reach: float = 0.0) -> None:
        """A feature may `reach` so far beyond either end."""
        length, width, height = _extent(size)
        self.scale = min((WIDTH - 2 * MARGIN - GAP) / (length + width + 2 * reach), TALLEST / height)
        self.length, self.width, self.height = (self.scale * each / 2 for each in (length, width, height))
        left = (WIDTH - GAP) / 2 - self.length - self.width
        self.side, self.end = left + self.length, left + 2 * self.length + GAP + self.width
        self.keys: list[tuple[float, float]] = []
        self.middle, self.floor = TOP + self.height, TOP + 2 * self.height
        self.eaves = self.floor - self.scale * size["wall_height"] if "wall_height" in size else TOP

    def surface(self, size: Size, fill: str, side: str) -> list[SafeString]:
        drawn = []
        for centre, outline in zip((self.side, self.end), _outlines(size), strict=True):
            data = svg.polyline((centre + self.scale * x, self.middle - self.scale * y) for x, y in outline)
            drawn.append(svg.path(data + "Z", svg.INK, fill, stroke_width=0.7, class_=side))
        return drawn

    def joints(self, body: Body, size: Size) -> list[SafeString]:
        """Where a roof meets the walls, a dish the cylinder, or one compartment the next."""
        half = self.scale * size["length"] / 2
        lengths = [fmean(each.length) for each in body.compartments]
        places = [half * (2 * upto / sum(lengths) - 1) for upto in accumulate(lengths[:-1])]
        places += [-half, half] if size.get("dish_depth") else []
        lines = [[(self.side + x, TOP), (self.side + x, self.floor)] for x in places]
        if "wall_height" in size:
            spans = ((self.side, self.length), (self.end, self.width))
            lines += [[(x - reach, self.eaves), (x + reach, self.eaves)] for x, reach in spans]
        return [svg.path("".join(map(svg.polyline, lines)), svg.MUTED, stroke_dasharray="4 3")] if lines else []

    def key(self, part: str, number: int) -> list[SafeString]:
        """A part that is seen face on has its key on it. Any other has a leader."""
        walls, quarter = (self.eaves + self.floor) / 2, self.side - self.length / 2
        x, y, leader = {
            FLOOR: (quarter, self.floor - 17, 17),
            ROOF: (quarter, TOP - 19, 19),
            SIDES: (self.side, walls, 0),
            SHELL: (self.side - self.length / 7, walls, 0),
            ENDS: (self.end, walls, 0),
            GABLES: (self.end, TOP - 19, 19 + (self.eaves - TOP) / 2),
        }[part]
        self.keys.append((x, y))
        return _keyed(str(number), x, y, x, y + leader)

    def feature(self, body: Body, index: int, own: Size, size: Size) -> list[SafeString]:
        """On a surface of this size. Its key stands at the nearest place that no other has."""
        views = zip((self.side, self.end), feature_outlines(body, index, own, _extent(size)), strict=True)
        placed = [
            [(centre + self.scale * x, self.middle - self.scale * y) for x, y in each]
            for centre, view in views
            for each in view
        ]
        x, y = (fmean(values) for values in zip(*placed[0], strict=True))
        upwards = 1 if y < self.middle else -1
        level = min(max(y + 18 * upwards, TOP + 9), self.floor - 9)
        places = ((x + (-26 if x > self.side else 26) * step, level) for step in range(1, 99))
        self.keys.append(
            key := next(each for each in places if all(math.dist(each, other) > 25 for other in self.keys))
        )
        shape = svg.path(
            "Z".join(map(svg.polyline, placed)) + "Z", svg.WARM, FEATURE, stroke_width=0.7, class_="feature"
        )
        return [shape, *_keyed(f"F{index + 1}", *key, x, y)]


def _keyed(key: str, x: float, y: float, to_x: float, to_y: float) -> list[SafeString]:
    half = 5 + 3 * len(key)
    return [
        *([svg.path(svg.polyline([(x, y), (to_x, to_y)]), svg.ACCENT)] if (x, y) != (to_x, to_y) else []),
        svg.rectangle(x - half, y - 8, 2 * half, 16, svg.ACCENT, rx=4),
        svg.text(x, y + 4, key, fill=svg.PAPER, font_weight=600, font_size=11),
    ]


def scale_drawing(body: Body, surfaces: Mapping[str, Breakdown]) -> SafeString:
    """`surfaces` has the inside, the outside or both. The walls are drawn as thick above as below."""
    sides = [side for side in ("inside", "outside") if side in surfaces]
    outermost = surfaces[sides[-1]]
    features = {index: (own, side) for side in reversed(sides) for index, own in body.features_of(side).items()}
    reach = [
        own.get("depth" if body.features[at].kind == "recess" else "length", 0.0)
        for at, (own, _side) in features.items()
        if body.features[at].kind in ("recess", "over_cab")
    ]
    size, views = outermost.dimensions, _Views(outermost.dimensions, max(reach, default=0.0))

    def label(x: float, y: float, *names: str) -> list[SafeString]:
        lines = (
            joined(DIMENSIONS[name][1], " ", " / ".join(fixed(surfaces[s].dimensions.get(name), 3) for s in sides))
            for name in names
            if size.get(name)
        )
        return [svg.text(x, y + 15 * row, line, fill=svg.ACCENT) for row, line in enumerate(lines)]

    parts = []
    for side in reversed(sides):
        parts += views.surface(surfaces[side].dimensions, svg.PAPER if side == sides[0] else WALL, side)
    parts += views.joints(body, size)
    for number, part in enumerate(outermost.parts, start=1):
        parts += [] if part.adjustment else views.key(part.name, number)
    for index, (own, side) in sorted(features.items()):
        parts += views.feature(body, index, own, surfaces[side].dimensions)
    parts += label(views.side, views.floor + 17, "length", "dish_depth")
    parts += label(views.end, views.floor + 17, "width", "major_axis")
    parts += label(views.side + views.length + GAP / 2, views.middle, "height", "minor_axis", "wall_height")
    caption = _("Mean dimensions in m, to scale") if body.shape == "panel_van" else _("Dimensions in m, to scale")
    caption = joined(caption, ": ", " / ".join(SIDE_NAMES[side].lower() for side in sides))
    caption = joined(caption, ". ", _("The features' places are assumed")) if features else caption
    height = round(views.floor) + (56 if size.get("dish_depth") else 42)
    parts.append(svg.text(WIDTH / 2, height - 5, caption, fill=svg.MUTED))
    return svg.picture(WIDTH, height, caption, *parts, class_="chart to-scale")
