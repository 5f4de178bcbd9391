"""What the diagrams have in common."""

from typing import Any

from django.utils.safestring import SafeString

from calculations.rounding import significant
from thermweb.common.drawing import svg
from thermweb.common.i18n.numbers import fixed, localised

WIDTH = 600
WARM_TINT, COLD_TINT = "#fbeadf", "#e1edf8"


def figure(value: float, unit: str = "") -> str:
    """A temperature to hundredths, and anything else to four figures."""
    return fixed(value, 2) if unit == "°C" else localised(significant(value, 4))


def quantity(value: float, unit: str) -> str:
    return f"{figure(value, unit)} {unit}"


def arrow(x1: float, y1: float, x2: float, y2: float, colour: str) -> SafeString:
    """Level or upright."""
    dx, dy = (x2 > x1) - (x2 < x1), (y2 > y1) - (y2 < y1)
    x, y = x2 - 8 * dx, y2 - 8 * dy
    head = svg.path(f"M{x2} {y2}L{x + 4 * dy} {y + 4 * dx}L{x - 4 * dy} {y - 4 * dx}Z", "none", colour)
    return svg.element("g", svg.path(f"M{x1} {y1}L{x} {y}", colour, stroke_width=1.5), head)


def drawing(height: float, label: Any, *children: Any) -> SafeString:
    return svg.picture(WIDTH, height, label, *children, class_="drawing")
