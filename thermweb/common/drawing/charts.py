"""Line and bar charts."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from django.utils.safestring import SafeString

from ..i18n.numbers import fixed, localised, with_decimal_mark
from . import svg

WIDTH, LEFT, RIGHT, TOP, BOTTOM = 760, 56, 16, 26, 38
LEGEND_ROW, SWATCH, LETTER = 15, 14, 6.2  # the last is a generous width for a letter of the legend

Point = Sequence[Any]
Tick = tuple[float, str]


@dataclass(frozen=True)
class Line:
    """A y of None breaks the line."""

    name: Any
    points: Sequence[Point]
    colour: str = svg.ACCENT
    width: float = 1.5
    dots: bool = False
    dashes: str | None = None


@dataclass(frozen=True)
class Band:
    """A shaded stretch of x; with `low` and `high`, of y too."""

    start: float
    end: float
    fill: str
    low: float | None = None
    high: float | None = None
    label: Any = ""


def _swatch(line: Line, x: float, y: float) -> SafeString:
    if line.dots and len(line.points) == 1:
        return svg.element("circle", cx=x + SWATCH / 2, cy=y, r=4, fill=line.colour)
    return svg.path(f"M{x:.1f} {y}h{SWATCH}", line.colour, stroke_width=2.5, stroke_dasharray=line.dashes)


def ticks(low: float, high: float, count: int = 5) -> tuple[list[float], int]:
    """Round values within the range, and the decimal places that they need."""
    rough = (high - low) / count
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(multiple * power for multiple in (1, 2, 5, 10) if multiple * power >= rough)
    values = [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    return values, max(0, -math.floor(math.log10(step) + 1e-9))


def padded(values: Sequence[float], share: float = 0.08) -> tuple[float, float]:
    low, high = min(values, default=0.0), max(values, default=1.0)
    margin = max((high - low) * share, abs(high) * 1e-3, 1e-4)
    return low - margin, high + margin


@dataclass
class Chart:
    """`levels` are labelled horizontal rules. Several lines get a legend, below the `height`."""

    title: Any
    lines: Sequence[Line]
    x_title: Any = ""
    height: int = 220
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    x_ticks: Sequence[Tick] = ()
    x_label: Callable[[float], str] | None = None
    places: int = 2
    bands: Sequence[Band] = ()
    levels: Sequence[Tick] = ()
    attributes: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        points = [point for line in self.lines for point in line.points if point[1] is not None]
        self._x = self.x_range or padded([point[0] for point in points], 0.03)
        self._y = self.y_range or padded([*(point[1] for point in points), *(level for level, _ in self.levels)])
        self._floor = self.height - BOTTOM

    def x(self, value: float) -> float:
        share = (value - self._x[0]) / (self._x[1] - self._x[0])
        return LEFT + min(max(share, 0.0), 1.0) * (WIDTH - LEFT - RIGHT)

    def y(self, value: float) -> float:
        share = (value - self._y[0]) / (self._y[1] - self._y[0])
        return self._floor - min(max(share, 0.0), 1.0) * (self._floor - TOP)

    def render(self, *, hover: bool = False) -> SafeString:
        """With `hover` it is for a page: it carries its values for static/js/charts.js, and its legend is HTML."""
        attributes = {"class_": "chart", **self.attributes}
        if hover:
            attributes["data_chart"] = json.dumps(self._hover(), separators=(",", ":"))
        legend, height = ([], self.height) if hover else self._legend()
        parts = [*self._bands(), *self._axes(), *self._levels(), *self._lines(), *legend]
        picture = svg.picture(WIDTH, height, self.title, *parts, **attributes)
        return picture + self._key() if hover and len(self.lines) > 1 else picture

    def _key(self) -> SafeString:
        """It wraps, and keeps its size however narrow the chart is."""
        swatches = (
            svg.element("svg", _swatch(line, 0, 5), viewBox=f"0 0 {SWATCH} 10", aria_hidden="true")
            for line in self.lines
        )
        entries = (svg.element("li", swatch, line.name) for swatch, line in zip(swatches, self.lines, strict=True))
        return svg.element("ul", *entries, class_="legend")

    def _legend(self) -> tuple[list[SafeString], int]:
        """With the height that the chart then has."""
        if len(self.lines) < 2:
            return [], self.height
        drawn, x, y = [], float(LEFT), self.height + (10 if self.x_title else -3)
        for line in self.lines:
            name = svg.shortened(str(line.name), 60)
            width = SWATCH + 4 + LETTER * len(name)
            if x + width > WIDTH:
                x, y = LEFT, y + LEGEND_ROW
            drawn.append(_swatch(line, x, y - 4))
            drawn.append(svg.text(x + SWATCH + 4, y, name, "start", font_size=11, class_="legend"))
            x += width + 12
        return drawn, y + 12

    def _hover(self) -> dict[str, Any]:
        xs = sorted({point[0] for line in self.lines for point in line.points})
        label = self.x_label or (lambda x: localised(f"{x:g}"))
        return {
            "frame": [LEFT, WIDTH - RIGHT, TOP, self._floor],
            "x": self._x,
            "y": self._y,
            "places": self.places,
            "decimal": with_decimal_mark("."),
            "labels": [(x, label(x)) for x in xs[:: len(xs) // 500 + 1]],
            "lines": [(str(line.name), line.points) for line in self.lines],
        }

    def _bands(self) -> list[SafeString]:
        drawn = []
        for band in self.bands:
            left, right = self.x(band.start), self.x(band.end)
            top = TOP if band.high is None else self.y(band.high)
            bottom = self._floor if band.low is None else self.y(band.low)
            drawn.append(svg.rectangle(left, top, right - left, bottom - top, band.fill))
            if band.label and right - left > 6 * len(band.label):
                drawn.append(
                    svg.text((left + right) / 2, TOP - 4, band.label, fill=svg.MUTED, font_size=10, class_="band")
                )
        return drawn

    def _axes(self) -> list[SafeString]:
        values, places = ticks(*self._y)
        x_ticks = self.x_ticks
        if not x_ticks:
            xs, x_places = ticks(*self._x, 9)
            x_ticks = [(x, fixed(x, x_places)) for x in xs]
        grid = "".join(f"M{LEFT} {self.y(value):.1f}H{WIDTH - RIGHT}" for value in values)
        marks = "".join(f"M{self.x(x):.1f} {self._floor}v4" for x, _ in x_ticks)
        return [
            svg.text(0, 14, self.title, "start", font_weight=600),
            svg.path(grid, svg.GRID),
            svg.path(f"M{LEFT} {self._floor}H{WIDTH - RIGHT}{marks}", svg.MUTED),
            *(svg.text(LEFT - 6, self.y(value) + 4, fixed(value, places), "end", svg.MUTED) for value in values),
            *(svg.text(self.x(x), self._floor + 17, label, fill=svg.MUTED) for x, label in x_ticks),
            svg.text(WIDTH - RIGHT, self.height - 4, self.x_title, "end", svg.MUTED),
        ]

    def _levels(self) -> list[SafeString]:
        drawn = []
        for value, label in self.levels:
            if self._y[0] <= value <= self._y[1]:
                drawn.append(svg.path(f"M{LEFT} {self.y(value):.1f}H{WIDTH - RIGHT}", svg.WARM, stroke_dasharray="5 4"))
                drawn.append(svg.text(LEFT + 4, self._beside(value), label, "start", svg.WARM, font_size=11))
        return drawn

    def _beside(self, level: float) -> float:
        """Above a level's rule, unless the title is there."""
        return self.y(level) + (13 if self.y(level) < TOP + 14 else -4)

    def _clipped(self, points: Sequence[Point]) -> Iterator[Point]:
        """A line ends where it leaves the scale. Drawn along the edge, it would look steady."""
        low, high = self._y
        for (x0, y0), (x1, y1) in pairwise([*points[:1], *points]):
            if y0 is not None and y1 is not None:
                edges = (low, high) if y1 > y0 else (high, low)
                yield from ((x0 + (x1 - x0) * (e - y0) / (y1 - y0), e) for e in edges if (y0 - e) * (y1 - e) < 0)
            yield x1, y1 if y1 is not None and low <= y1 <= high else None

    def _lines(self) -> list[SafeString]:
        drawn = []
        for line in self.lines:
            placed = [(self.x(x), None if y is None else self.y(y)) for x, y in self._clipped(line.points)]
            if data := svg.polyline(placed):
                drawn.append(
                    svg.path(
                        data,
                        line.colour,
                        stroke_width=line.width,
                        stroke_linejoin="round",
                        stroke_dasharray=line.dashes,
                    )
                )
            if line.dots:
                drawn += [svg.element("circle", cx=x, cy=y, r=2 * line.width, fill=line.colour) for x, y in placed]
        return drawn


def bars(title: Any, rows: Sequence[tuple[str, float, str]]) -> SafeString:
    """Horizontal bars, from rows of label, value and the value as text."""
    left, pitch = 380, 21
    scale = (WIDTH - left - 80) / (max((value for _, value, _ in rows), default=0) or 1)
    parts = [svg.text(0, 14, title, "start", font_weight=600)]
    for index, (label, value, shown) in enumerate(rows):
        top = TOP + index * pitch
        parts += [
            svg.text(left - 8, top + 12, svg.shortened(label, 56), "end"),
            svg.rectangle(left, top + 1, max(value * scale, 1.0), pitch - 6, svg.ACCENT),
            svg.text(left + value * scale + 6, top + 12, shown, "start", svg.MUTED),
        ]
    return svg.picture(WIDTH, TOP + pitch * len(rows) + 4, title, *parts, class_="chart")
