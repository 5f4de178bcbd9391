"""The points of a calibration as they are stored, and as pages and reports show them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from calculations.calibration import Curve
from calculations.schema import parse
from thermweb.common.i18n.numbers import plain
from thermweb.common.stored import Stored

POINTS_ACROSS = 4


class Point(Stored):
    """`correction` is added to the reading, and `uncertainty` is expanded."""

    reading: float
    correction: float
    uncertainty: float
    coverage_factor: float


class Points(Stored):
    """In rising order, with every figure in `unit`."""

    unit: str
    rows: list[Point]

    @cached_property
    def curve(self) -> Curve:
        points = [
            {"reading": row.reading, "correction": row.correction, "standard": row.uncertainty / row.coverage_factor}
            for row in self.rows
        ]
        return parse(Curve, {"unit": self.unit, "points": points})

    def reading_for(self, corrected: float) -> float:
        """What the instrument read, near enough to find the uncertainty there."""
        references = [row.reading + row.correction for row in self.rows]
        return corrected - float(np.interp(corrected, references, [row.correction for row in self.rows]))

    def __str__(self) -> str:
        ends = {"low": plain(self.rows[0].reading), "high": plain(self.rows[-1].reading), "unit": _(self.unit)}
        return _("Points: %(count)d, from %(low)s to %(high)s %(unit)s") % {"count": len(self.rows), **ends}


@dataclass(frozen=True)
class Grid:
    """A line for each instrument, or for each few of its points: its name, and a cell for each point."""

    caption: str
    lines: list[tuple[str, list[tuple[str, str] | None]]]


def grids(tables: Mapping[str, Points]) -> list[Grid]:
    """One for each unit and coverage factor. A cell holds the reading, and the correction with its uncertainty."""
    groups: dict[tuple[str, float | None], dict[str, Points]] = {}
    for name, table in tables.items():
        factors = {row.coverage_factor for row in table.rows}
        groups.setdefault((table.unit, factors.pop() if len(factors) == 1 else None), {})[name] = table
    return [_grid(unit, factor, group) for (unit, factor), group in groups.items()]


def _grid(unit: str, factor: float | None, tables: Mapping[str, Points]) -> Grid:
    scale, small = {"°C": (1, "K"), "m": (1000, "mm")}.get(unit, (1, unit))
    width = min(POINTS_ACROSS, max(len(table.rows) for table in tables.values()))

    def cell(row: Point) -> tuple[str, str]:
        figures = f"{'+' * (row.correction > 0)}{plain(row.correction * scale)} ± {plain(row.uncertainty * scale)}"
        return plain(row.reading), figures if factor else f"{figures} (k = {plain(row.coverage_factor)})"

    lines = []
    for name, table in tables.items():
        cells: list[tuple[str, str] | None] = [*map(cell, table.rows), *[None] * (-len(table.rows) % width)]
        lines += [(name, cells[start : start + width]) for start in range(0, len(cells), width)]
    caption = _("Calibration points. The reading in %(unit)s: the correction to add ± its uncertainty, in %(small)s")
    caption %= {"unit": _(unit), "small": _(small)}
    return Grid(f"{caption} (k = {plain(factor)})" if factor else caption, lines)
