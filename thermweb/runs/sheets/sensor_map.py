"""The body with each sensor's mean at its position, so that a warm corner is seen at once."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.steady.analysis import SensorSummary
from thermweb.common.drawing import svg
from thermweb.common.facts import joined, quantity
from thermweb.common.i18n.numbers import fixed

from ..logs.positions import POINTS, POSITIONS, SECTIONS

WIDTH, HEIGHT, AXIS = 760, 240, 124
SECTION_X = {"front": 125, "middle": 380, "rear": 635}
# The body is seen from its left and from above. These lead from the axis to its right wall, and to its roof.
ACROSS, RECEDING, UP = 72, 20, 56
# The least departure from the side's mean, in K, that earns each fill and ink.
WARMER = ((0.5, svg.WARM, svg.PAPER), (0.2, "#f8d9c4", svg.INK))
COLDER = ((0.5, svg.COLD, svg.PAPER), (0.2, "#cfe3f7", svg.INK))


def _at(section: str, right: float, up: float) -> tuple[float, float]:
    return SECTION_X[section] + ACROSS * right, AXIS - RECEDING * right - UP * up


def _place(position: str, tank: bool) -> tuple[float, float]:
    section, point = POSITIONS[position]
    _name, right, up = POINTS[point]
    inward = math.sqrt(0.5) if tank and right and up else 1.0
    return _at(section, right * inward, up * inward)


def _body(tank: bool) -> list[SafeString]:
    corners: list[tuple[float, float]] = [(-1, -1), (-1, 1), (1, 1), (1, -1)]
    edges = corners
    if tank:
        corners = [(math.cos(n * math.pi / 18), math.sin(n * math.pi / 18)) for n in range(36)]
        edges = [(sign * RECEDING / math.hypot(RECEDING, UP), sign * UP / math.hypot(RECEDING, UP)) for sign in (-1, 1)]
    rings = {section: svg.polyline(_at(section, *corner) for corner in corners) + "Z" for section in SECTIONS}
    along = "".join(svg.polyline([_at("front", *edge), _at("rear", *edge)]) for edge in edges)
    return [
        svg.path(rings["front"] + rings["rear"], svg.MUTED, "#f3f4f5"),
        svg.path(rings["middle"], svg.MUTED, stroke_dasharray="4 3"),
        svg.path(along, svg.MUTED),
        *(svg.text(SECTION_X[key], HEIGHT - 4, name, fill=svg.MUTED) for key, name in SECTIONS.items()),
    ]


def _sensor(x: float, y: float, sensor: SensorSummary, mean: float) -> list[SafeString]:
    departure = 0.0 if sensor.mean is None else sensor.mean - mean
    steps = WARMER if departure > 0 else COLDER
    fill, ink = next(((fill, ink) for least, fill, ink in steps if abs(departure) >= least), (svg.PAPER, svg.INK))
    return [
        svg.rectangle(x - 27, y - 14, 54, 28, fill, stroke=svg.MUTED, stroke_width=0.6),
        svg.text(x, y - 4, svg.shortened(sensor.name, 10), fill=ink, font_size=9),
        svg.text(x, y + 10, fixed(sensor.mean, 2), fill=ink, font_weight=600),
    ]


def _side(title: Any, sensors: Sequence[SensorSummary], positions: Mapping[str, str], tank: bool) -> SafeString:
    mean = fmean([each.mean for each in sensors if each.mean is not None] or [0.0])
    heading = joined(title, ", °C (", _("Mean").lower(), " ", quantity(mean, "°C", 2), ")")
    parts = [svg.text(0, 14, heading, "start", font_weight=600), *_body(tank)]
    for each in sensors:
        if each.name in positions:
            parts += _sensor(*_place(positions[each.name], tank), each, mean)
    return svg.picture(WIDTH, HEIGHT, heading, *parts, class_="chart")


def sensor_maps(sensors: Sequence[SensorSummary], positions: Mapping[str, str], tank: bool) -> list[SafeString]:
    """One for each side on which a sensor has a position."""
    maps = []
    for side, title in (("inside", _("Inside")), ("outside", _("Outside"))):
        own = [each for each in sensors if each.side == side]
        if any(each.name in positions for each in own):
            maps.append(_side(title, own, positions, tank))
    return maps


def colour_key() -> str:
    text = _(
        "Seen from the left, not to scale. Red is warmer than the mean of these sensors and blue is colder: pale from "
        "%(pale)s K, and dark from %(dark)s K."
    )
    return text % {"pale": fixed(WARMER[1][0], 1), "dark": fixed(WARMER[0][0], 1)}
