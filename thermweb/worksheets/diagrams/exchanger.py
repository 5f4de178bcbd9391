"""The two sides of an exchanger, and their temperatures along it."""

from collections.abc import Iterator
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Chart, Line

from .marks import COLD_TINT, WARM_TINT, WIDTH, arrow, drawing, quantity

LEFT, RIGHT, TOP, CHANNEL = 100, WIDTH - 100, 6, 54


def _channel(stream: dict[str, Any], *, hot: bool) -> Iterator[SafeString]:
    """The hot side runs to the right, and the cold side beneath it to the left."""
    top, colour, tint = (TOP, svg.WARM, WARM_TINT) if hot else (TOP + CHANNEL, svg.COLD, COLD_TINT)
    middle, name = top + CHANNEL / 2, _("Hot side") if hot else _("Cold side")
    yield svg.rectangle(LEFT, top, RIGHT - LEFT, CHANNEL, tint, stroke=svg.MUTED, stroke_width=0.5)
    if rate := stream["capacity_rate"]:
        caption = f"{name}, C = {quantity(rate, 'W/K')}"
        for start, key in ((10, "inlet" if hot else "outlet"), (RIGHT + 10, "outlet" if hot else "inlet")):
            tail, head = (start, start + 80) if hot else (start + 80, start)
            yield arrow(tail, middle + 6, head, middle + 6, colour)
            yield svg.text(start + 40, middle - 3, quantity(stream[key], "°C"), font_weight=600)
    else:
        caption = _("%(side)s, at %(temperature)s throughout") % {
            "side": name,
            "temperature": quantity(stream["inlet"], "°C"),
        }
    yield svg.text(WIDTH / 2, middle + (-4 if hot else 13), caption, fill=colour)


def exchanger_diagrams(result: dict[str, Any]) -> list[SafeString]:
    wall, rule = TOP + CHANNEL, TOP + 2 * CHANNEL + 16
    figures = f"l = {quantity(result['length'], 'm')},  q = {quantity(result['duty'], 'W')}"
    sketch = drawing(
        rule + 24,
        _("The two sides of the exchanger"),
        *_channel(result["hot"], hot=True),
        *_channel(result["cold"], hot=False),
        svg.path(f"M{LEFT} {wall}H{RIGHT}", stroke_width=2.5),
        *(arrow(x, wall - 13, x, wall + 15, svg.INK) for x in range(LEFT + 40, RIGHT, 80)),
        svg.path(f"M{LEFT} {rule}H{RIGHT}M{LEFT} {rule - 5}v10M{RIGHT} {rule - 5}v10", svg.MUTED),
        svg.text(WIDTH / 2, rule + 17, figures, font_weight=600),
    )
    lines = [
        Line(name, [(point["position"], point[side]) for point in result["profile"]], colour, 2)
        for side, name, colour in (("hot", _("Hot side"), svg.WARM), ("cold", _("Cold side"), svg.COLD))
    ]
    title, axis = _("Temperatures of the hot and the cold side (°C)"), _("From the hot inlet (m)")
    return [sketch, Chart(title, lines, axis, x_range=(0, result["length"])).render()]
