"""What the charts of all logs share."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle

from django.utils.safestring import SafeString

from calculations import atp
from calculations.steady.clock import Clock
from calculations.steady.signals import Array
from calculations.steady.traces import thin
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Line, Point, Tick, padded
from thermweb.common.i18n import dates

PALETTE = (
    "#0b5c7d",
    "#b4430f",
    "#1d6b3c",
    "#7b3fa0",
    "#946200",
    "#c2255c",
    "#16222c",
    "#2f9fe0",
    "#f08c00",
    "#66b32e",
    "#e583c9",
    "#8a949c",
)
DASHES = (None, "4 2", "1.5 1.5")
HOUR_STEPS = (1, 2, 3, 6, 12, 24, 48, 168, 720, 8760)


def time_shown(clock: Clock, seconds: float) -> str:
    """In the reader's format."""
    return str(dates.respelled(clock.label(seconds)))


def _tick(clock: Clock, seconds: float) -> str:
    """Without the year."""
    label = clock.label(seconds)
    return f"{dates.in_use().spell(dates.as_date(label), 'md')} {label[11:16]}" if clock.start else label


def time_ticks(clock: Clock, start: float, end: float) -> list[Tick]:
    step = atp.HOUR * next((h for h in HOUR_STEPS if (end - start) / h <= 8 * atp.HOUR), HOUR_STEPS[-1])
    origin = clock.moment(0)
    offset = origin.hour * atp.HOUR + origin.minute * 60 + origin.second if origin else 0.0
    times = [n * step - offset for n in range(math.ceil((start + offset) / step), int((end + offset) // step) + 1)]
    return [(time, _tick(clock, time)) for time in times[:12]]


def sensor_lines(sensors: Mapping[str, Sequence[Point]]) -> list[Line]:
    """Once the colours are used up, they come again with dashes."""
    styles = cycle((colour, dashes) for dashes in DASHES for colour in PALETTE)
    return [
        Line(name, points, colour, 0.7, dashes=dashes)
        for (name, points), (colour, dashes) in zip(sensors.items(), styles, strict=False)
    ]


def sparkline(name: str, seconds: Array, values: Array) -> SafeString:
    points = thin(seconds, values, 30)
    low, high = padded([y for _x, y in points if y is not None])
    span = (points[-1][0] - points[0][0]) or 1.0
    placed = [
        (110 * (x - points[0][0]) / span, None if y is None else 24 * (high - y) / (high - low)) for x, y in points
    ]
    return svg.picture(110, 24, name, svg.path(svg.polyline(placed), svg.ACCENT), class_="sparkline")
