"""What a certificate says of each instrument, and the figures that the register keeps of it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.calibration import MOST_POINTS
from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.numbers import parse_number
from thermweb.common.tabular.cells import is_total, spoilt
from thermweb.common.tabular.dates import misplaced_date
from thermweb.common.tabular.rows import lines_of, without_dittos

from ..models import Instrument
from .points import Point, Points

MOST_AT_ONCE = 500
COVERAGE_FACTORS = (1, 5)
_RANGE = re.compile(r"(.*?)(\d{1,6})\s*(?:\.\.+|…)\s*(?:\1)?(\d{1,6})")


@dataclass(frozen=True)
class GivenPoint:
    """What is None is taken from the certificate as a whole."""

    reading: float
    correction: float
    uncertainty: float | None = None
    coverage_factor: float | None = None


@dataclass(frozen=True)
class Entry:
    """One correction in the register's unit, or `points` in `unit`."""

    name: str
    correction: float = 0.0
    uncertainty: float | None = None
    coverage_factor: float | None = None
    unit: str = ""
    points: tuple[GivenPoint, ...] = ()


def _at_line(number: int, error: str) -> ValidationError:
    return ValidationError(_("Line %(line)d: %(error)s") % {"line": number, "error": error})


def parse_entries(text: str) -> list[Entry]:
    """A list without headings: on each line a name, or a range such as T1..T24, and its correction if it has one."""
    found = []
    for number, (name, *cells), fault in without_dittos(lines_of(text.replace("\t", ";"), ";")):
        cells = [cell for place, cell in enumerate(cells) if any(cells[place:])]
        if fault:
            raise _at_line(number, fault)
        if len(cells) > 1 or name.count(",") > 2:
            raise _at_line(
                number,
                _(
                    "Several figures need a line of headings above them, such as “Name; Correction; Uncertainty” or "
                    "“Name; 0 °C; 30 °C”."
                ),
            )
        if re.search(r"[\s,][+−-]?\d+[.,]\d+$|^[+−-]?\d+[.,]\d+$|^[+−-]\d+$", name) or (cells and not name):
            raise _at_line(number, _("Give a name and its correction, parted by semicolons or tabs, or add headings."))
        try:
            found += [(number, Entry(name, parse_number(cells[0]) if cells else 0.0))] if name else []
        except ValidationError as error:
            raise _at_line(number, error.messages[0]) from None
    return named(found)


def named(found: Iterable[tuple[int, Entry]]) -> list[Entry]:
    """An entry for each name, from entries with their lines, whose names may be ranges."""
    entries: dict[str, Entry] = {}
    for number, entry in found:
        if fault := spoilt(entry.name) or misplaced_date(entry.name, or_month=False):
            raise _at_line(number, fault)
        if is_total(entry.name):
            raise _at_line(number, _("“%(text)s” is no instrument. Leave that line out.") % {"text": entry.name[:60]})
        if len(entry.name) > 60:
            raise _at_line(number, _("A name may have at most 60 characters."))
        for name in _names(entry.name, number):
            if name in entries:
                raise _at_line(number, _("%(name)s is listed twice.") % {"name": name})
            entries[name] = replace(entry, name=name)
        if len(entries) > MOST_AT_ONCE:
            raise _at_line(number, _("At most %(most)d instruments fit here.") % {"most": MOST_AT_ONCE})
    return list(entries.values())


def _names(name: str, line: int) -> list[str]:
    found = _RANGE.fullmatch(name)
    if not found:
        return [name]
    stem, first, last = found.groups()
    if int(last) < int(first):
        raise _at_line(line, _("This range runs backwards."))
    return [f"{stem}{n:0{len(first)}}" for n in range(int(first), int(last) + 1)[: MOST_AT_ONCE + 1]]


def figures_of(entry: Entry, kind: str, uncertainty: float | None, coverage_factor: float) -> dict[str, Any]:
    """The fields of its `Calibration`. The last two arguments are the certificate's, for where it has none."""
    if not entry.points:
        own = GivenPoint(0.0, entry.correction, entry.uncertainty, entry.coverage_factor)
        row = _completed(entry, kind, own, 1.0, uncertainty, coverage_factor)
        return row.model_dump(exclude={"reading"}) | {"points": None}
    if len(entry.points) > MOST_POINTS:
        raise RefusalError(_("%(name)s has more than %(most)d points.") % {"name": entry.name, "most": MOST_POINTS})
    # What one of the register's units, K, % or mm, is at each point.
    scales = [{"meter": abs(each.reading) / 100, "gauge": 0.001}.get(kind, 1.0) for each in entry.points]
    pairs = zip(entry.points, scales, strict=True)
    rows = [_completed(entry, kind, each, scale, uncertainty, coverage_factor) for each, scale in pairs]
    table = Points(unit=entry.unit, rows=rows)
    try:
        table.curve  # noqa: B018
    except InputError:
        text = _("The points of %(name)s cannot all be true. Readings must rise with the reference; check the units.")
        raise RefusalError(text % {"name": entry.name}) from None
    relative = [
        (row.uncertainty / scale, row.coverage_factor) for row, scale in zip(rows, scales, strict=True) if scale
    ]
    largest, factor = max(relative, key=lambda each: each[0] / each[1])
    return {"correction": 0.0, "uncertainty": round(largest, 9), "coverage_factor": factor, "points": table.data()}


def _completed(
    entry: Entry, kind: str, point: GivenPoint, scale: float, uncertainty: float | None, coverage_factor: float
) -> Point:
    """`scale` is nothing at the zero of a meter, of which no share can be taken."""
    values = {"name": entry.name, "largest": Instrument.LARGEST[kind], "unit": Instrument.UNITS[kind]}
    expanded, factor = point.uncertainty, point.coverage_factor
    if expanded is None:
        expanded, factor = round((uncertainty or 0.0) * scale, 12), None
    factor = coverage_factor if factor is None else factor
    if expanded < 0 or (scale and not expanded):
        raise RefusalError(_("%(name)s needs an uncertainty above zero, on its line or for them all.") % values)
    if scale and max(abs(point.correction), expanded) > Instrument.LARGEST[kind] * scale:
        raise RefusalError(_("The figures of %(name)s are beyond %(largest)g %(unit)s. Check their unit.") % values)
    if not COVERAGE_FACTORS[0] <= factor <= COVERAGE_FACTORS[1]:
        raise RefusalError(_("The coverage factor of %(name)s must lie between 1 and 5.") % values)
    return Point(reading=point.reading, correction=point.correction, uncertainty=expanded, coverage_factor=factor)
