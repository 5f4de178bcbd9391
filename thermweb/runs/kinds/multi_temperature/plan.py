"""The body from above, to scale. Its front is on the left, so its left wall is at the bottom."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations import atp
from calculations.appliances.layout import Bulkhead, Inside
from calculations.appliances.multi_temperature import Rectangle, Situation
from thermweb.common.drawing import svg
from thermweb.common.facts import joined, quantity
from thermweb.common.i18n.numbers import fixed, plain

WIDTH, TALLEST, MARGIN, SIDE = 360, 150, 24, 4  # narrow, so that its labels can be read on a phone
LINE, LETTER = 15, 6.6  # the room that text takes
FROZEN, CHILLED, UNCONDITIONED = "#b9d7f1", "#e3f0fa", "#fbeee4"


def span(low: float, high: float) -> str:
    return joined(plain(low), "–", quantity(high, _("m"))) if low < high else quantity(low, _("m"))


class Plan:
    def __init__(self, inside: Inside) -> None:
        self.inside = inside
        self.scale = min((WIDTH - 2 * SIDE) / inside.length, TALLEST / inside.width)
        self.left, self.bottom = (WIDTH - inside.length * self.scale) / 2, MARGIN + inside.width * self.scale

    def x(self, metres: float) -> float:
        return self.left + metres * self.scale

    def y(self, metres: float) -> float:
        return self.bottom - metres * self.scale

    def empty(self) -> SafeString:
        return self._picture(_("Plan of the body"), [], [])

    def of(self, bulkheads: Sequence[Bulkhead], at: Situation, letters: Sequence[str], *, worst: bool) -> SafeString:
        """The `worst` case also shows each compartment's temperature and demand."""
        rooms, walls, dashes = [], [], []
        labels: list[SafeString] = []
        for number, (each, letter) in enumerate(zip(at.compartments, letters, strict=True), start=1):
            lines, fill = [f"{number} · {letter}" if letter else str(number)], svg.TINT
            if worst:
                lines += [quantity(each.temperature, "°C"), *[quantity(each.demand, _("W"), 0)] * each.conditioned]
                fill = FROZEN if each.temperature < atp.CHILLED else CHILLED if each.conditioned else UNCONDITIONED
            rooms.append(self._box(each.rectangle, fill, class_="compartment"))
            labels.extend(self._label(each.rectangle, lines, fill))
        fronts = sorted(p for each, p in zip(bulkheads, at.positions, strict=True) if each.direction == "transverse")
        ends = [0.0, *fronts, self.inside.length]
        for wall, position in zip(bulkheads, at.positions, strict=True):
            walls.append(svg.path(self._line(wall, position, ends), stroke_width=3, class_="bulkhead"))
            dashes += [
                svg.path(self._line(wall, end, ends), svg.ACCENT, stroke_dasharray="3 4", stroke_opacity=0.6)
                for end in wall.position
                if end != position
            ]
        across = [(n, each) for n, each in enumerate(bulkheads, start=1) if each.direction == "transverse"]
        title = _("The worst case on the plan of the body") if worst else _("Plan of the body")
        return self._picture(title, rooms + dashes + labels + walls, across)

    def _box(self, area: Rectangle, fill: str, **attributes: Any) -> SafeString:
        size = (area.length * self.scale, area.width * self.scale)
        return svg.rectangle(self.x(area.x), self.y(area.y + area.width), *size, fill, **attributes)

    def _label(self, area: Rectangle, lines: list[str], fill: str) -> Iterator[SafeString]:
        """With as many of its lines as it has room for, and its number at least. It hides the dashes behind it."""
        letters, rows = area.length * self.scale / LETTER, int(area.width * self.scale / LINE)
        ways = (lines, [" · ".join(lines)], lines[:2], lines[:1])
        shown = next((way for way in ways if len(way) <= rows and max(map(len, way)) < letters), [lines[0][0]])
        top = self.y(area.y + area.width / 2) - LINE * (len(shown) - 1) / 2 + 4
        middle, wide = self.x(area.x + area.length / 2), LETTER * min(max(map(len, shown)), letters)
        if rows:
            yield svg.rectangle(middle - wide / 2, top - 11, wide, LINE * len(shown) - 1, fill)
        for row, line in enumerate(shown):
            yield svg.text(middle, top + row * LINE, line, font_weight=400 if row else 600)

    def _line(self, bulkhead: Bulkhead, position: float, ends: list[float]) -> str:
        if bulkhead.direction == "transverse":
            return svg.polyline((self.x(position), self.y(side)) for side in (0, self.inside.width))
        return svg.polyline((self.x(end), self.y(position)) for end in ends[bulkhead.section - 1 :][:2])

    def _range(self, row: int, number: int, bulkhead: Bulkhead) -> Iterator[SafeString]:
        (start, end), y = map(self.x, bulkhead.position), self.bottom + 12 + row * 2 * LINE
        yield svg.path(f"M{start:.1f} {y - 4:.1f}v8m0 -4H{end:.1f}m0 -4v8", svg.ACCENT, stroke_width=1.5)
        words = joined(_("Bulkhead %(number)d") % {"number": number}, ": ", span(*bulkhead.position))
        half = len(words) * LETTER / 2
        yield svg.text(min(max((start + end) / 2, half), WIDTH - half), y + LINE + 1, words, fill=svg.ACCENT)

    def _picture(self, title: str, parts: list[SafeString], across: list[tuple[int, Bulkhead]]) -> SafeString:
        length, width, height = (fixed(value, 3) for _name, value in self.inside)
        return svg.picture(
            WIDTH,
            self.bottom + 6 + 2 * LINE * len(across),
            title,
            *parts,
            self._box(Rectangle(0, 0, self.inside.length, self.inside.width), "none", stroke=svg.INK, stroke_width=2),
            svg.text(self.left, MARGIN - 8, joined("← ", _("Front")), "start", svg.MUTED),
            svg.text(
                WIDTH - self.left,
                MARGIN - 8,
                joined(length, " × ", width, " × ", height, " ", _("m")),
                "end",
                svg.MUTED,
            ),
            *(part for row, each in enumerate(across) for part in self._range(row, *each)),
            class_="drawing plan",
        )
