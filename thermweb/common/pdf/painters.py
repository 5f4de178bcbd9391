"""Two quicker painters for the SVG of `svg.py`, in place of WeasyPrint's own.

WeasyPrint shapes each letter of a label twice and on its own, and parses each point of a line as a length with units.
Ours are whole labels at one place, and plain numbers. A label also stays one piece of text, which a reader can find.
"""

import math
import re
from typing import Any

from weasyprint import svg
from weasyprint.css.properties import INITIAL_VALUES
from weasyprint.draw.text import draw_emojis, draw_first_line
from weasyprint.matrix import Matrix
from weasyprint.svg.path import path
from weasyprint.svg.text import Style, TextBox
from weasyprint.text.line_break import split_first_line

ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_POINT = re.compile(r"([ML])(-?\d+\.\d) (-?\d+\.\d)")


def _label(picture: Any, node: Any, font_size: float) -> None:
    if not node.text:
        return
    style = Style(INITIAL_VALUES)
    style.font_config = picture.font_config
    style["font_family"] = [node.get("font-family", "sans-serif")]
    style["font_weight"], style["font_size"] = int(node.get("font-weight", 400)), font_size
    layout, _length, _rest, width, _height, baseline = split_first_line(node.text, style, picture.context, math.inf, 0)
    x, y = float(node.get("x", 0)) - width * ANCHORS[node.get("text-anchor", "start")], float(node.get("y", 0))
    line = TextBox(layout, style)
    line.baseline = baseline
    layout.reactivate(style)
    picture.stream.push_state()
    fill, stroke = picture.set_graphical_state(node, font_size)
    picture.stream.begin_text()
    picture.fill_stroke(fill, stroke, text=True)
    emojis = draw_first_line(picture.stream, line, "none", "none", Matrix(d=-1, e=x, f=y))
    picture.stream.end_text()
    picture.stream.pop_state()
    draw_emojis(picture.stream, style, x, y, emojis)


def _path(picture: Any, node: Any, font_size: float) -> None:
    """What `svg.polyline` wrote is PDF's own notation already, but for the order."""
    data = node.get("d", "")
    points = _POINT.findall(data)
    if not data.startswith("M") or sum(len(x) + len(y) + 2 for _pen, x, y in points) != len(data):
        path(picture, node, font_size)
        return
    picture.stream.stream.append("\n".join(f"{x} {y} {pen.lower()}" for pen, x, y in points).encode())


def install() -> None:
    svg.TAGS.update(text=_label, path=_path)
