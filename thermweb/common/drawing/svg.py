"""SVG for pages and PDFs alike. Only presentation attributes are used, which the content security policy allows."""

from collections.abc import Iterable
from functools import cache
from html import escape
from typing import Any

from django.utils.safestring import SafeString

INK, MUTED, GRID, PAPER = "#16222c", "#55636f", "#dde2e6", "#ffffff"
ACCENT, WARM, COLD, GOOD, TINT = "#0b5c7d", "#b4430f", "#1864ab", "#1d6b3c", "#e6f0f4"


def _escaped(value: Any) -> str:
    """As Django's `conditional_escape`, without its wrappers. A drawing has thousands of values."""
    text = str(value)
    return text if isinstance(text, SafeString) else escape(text)


def _spelt(value: Any) -> str:
    return f"{value:.2f}" if isinstance(value, float) else _escaped(value)


@cache
def _attribute(name: str) -> str:
    return name.rstrip("_").replace("_", "-")


def element(tag: str, *children: Any, **attributes: Any) -> SafeString:
    """Text and attributes are escaped. `stroke_width` becomes stroke-width, and `class_` class."""
    pairs = [f' {_attribute(name)}="{_spelt(value)}"' for name, value in attributes.items() if value is not None]
    return SafeString(f"<{tag}{''.join(pairs)}>{''.join(map(_escaped, children))}</{tag}>")


def picture(width: float, height: float, label: Any, *children: Any, **attributes: Any) -> SafeString:
    """`label` is what a screen reader says of it."""
    return element(
        "svg",
        *children,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:g} {height:g}",
        role="img",
        aria_label=label,
        font_family="Thermweb Sans",
        font_size=12,
        **attributes,
    )


def text(x: float, y: float, content: Any, anchor: str = "middle", fill: str = INK, **attributes: Any) -> SafeString:
    return element("text", content, x=x, y=y, text_anchor=anchor, fill=fill, **attributes)


def path(data: str, stroke: str = INK, fill: str = "none", **attributes: Any) -> SafeString:
    return element("path", d=data, stroke=stroke, fill=fill, **attributes)


def polyline(points: Iterable[tuple[float, float | None]]) -> str:
    """Path data through the points, broken at each None."""
    data, pen = [], "M"
    for x, y in points:
        if y is not None:
            data.append(f"{pen}{x:.1f} {y:.1f}")
        pen = "M" if y is None else "L"
    return "".join(data)


def rectangle(x: float, y: float, width: float, height: float, fill: str, **attributes: Any) -> SafeString:
    return element("rect", x=x, y=y, width=max(width, 0.0), height=max(height, 0.0), fill=fill, **attributes)


def shortened(content: str, length: int) -> str:
    """SVG text does not wrap."""
    return content if len(content) <= length else content[: length - 1] + "…"
