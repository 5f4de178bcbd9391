"""Names that do not stand over their columns: in a row that is parted otherwise, in comments, or in an earlier file."""

import re
from collections.abc import Sequence
from dataclasses import replace

from calculations.logs.cells import READINGS, STAMPS, Kind, kind_of
from calculations.logs.columns import is_bookkeeping
from calculations.logs.headings import TIME_LABEL, Heading, heading_rows
from calculations.logs.layout import Layout
from calculations.logs.notes import quoted, some
from calculations.logs.units import MEASURES, known_unit, unit_in
from calculations.text import fill, gettext_noop

_PARTINGS = (r"\t+| {2,}", ";", r",(?! ?[°(\[])", r"\|", r'\s*"\s*', r"\s+(?![°(\[%])")
_SERIES = re.compile(
    r"(?i)[#/;%*!@\s]*(?:s|series|channel|chan|ch|col(?:umn)?|sensor|signal|kanal|spalte|voie|canal)[\s#._]*(\d{1,3})"
    r"[\s:=,;-]+(?:(?:legend|label|name)[\s:=]+)?([^\t]*[^\W\d][^\t]*)"
)


def is_a_torn_row(names: Sequence[str]) -> bool:
    """The end of a row of readings, which stands where the headings would if a file was emptied in mid-row."""
    cells = [re.sub(r" #\d+$|^Column \d+$", "", name) for name in names[1:]]
    return Kind.TEXT not in map(kind_of, cells) and any(re.search(r"\d[.,]\d", cell) for cell in cells)


def with_a_heading_row(layout: Layout, given: str | None, warnings: list[str]) -> Layout:
    """`given` has a name on each line. It counts only for a table that has no headings, and as many columns."""
    filled = [column for column, kind in enumerate(layout.kinds) if kind != Kind.BLANK]
    row = (heading_rows(layout) or ([],))[0]
    if given and (not row or is_a_torn_row(row)) and len(names := given.splitlines()) > max(filled, default=0):
        return replace(layout, names=tuple(names))
    complete = all(column < len(row) and row[column] for column in filled if layout.kinds[column] in READINGS + STAMPS)
    remark = bool(row) and row[0].startswith(("#", "//", "%", "*")) and not any(map(TIME_LABEL.fullmatch, row))
    if complete and not remark:
        return layout
    if names := _parted_otherwise(layout, filled) or (_in_comments(layout) if remark or not row else []):
        text = gettext_noop("The names do not stand over their columns, so they were taken in order: %(listed)s.")
        warnings.append(fill(text, listed=some([quoted(name) for name in names if name])))
    return replace(layout, names=tuple(names))


def _parted_otherwise(layout: Layout, filled: list[int]) -> list[str]:
    """The last row above the readings, or the last but a row of units, if the time's name then comes over the time."""
    written: list[list[str]] = [[], [], *filter(any, layout.above)]
    above, row = written[-2:]
    stamps = [column for column in filled if layout.kinds[column] in STAMPS]
    stands_right = all(column < len(row) and row[column] for column in filled if column > max(stamps, default=0))
    if not stamps or layout.split_at_spaces or stands_right or (len(row) == len(layout.kinds) and row[stamps[0]]):
        return []
    for parting in _PARTINGS:
        cells, higher = (_cells(layout.separator.join(each), parting) for each in (row, above))
        if all(map(known_unit, cells)) and len(cells) == len(filled) - len(stamps) and len(higher) == len(filled):
            units = dict(zip([column for column in filled if column not in stamps], cells, strict=True))
            cells = [f"{name} ({units[c]})" if c in units else name for c, name in zip(filled, higher, strict=True)]
        if names := _placed(cells, layout, filled, stamps):
            return names
    return []


def _cells(line: str, parting: str) -> list[str]:
    return [cell for part in re.split(parting, line.strip()) if (cell := part.strip(' "'))]


def _placed(cells: list[str], layout: Layout, filled: list[int], stamps: list[int]) -> list[str]:
    """Names beyond the last column need empty cells under them, or must be those of remarks."""
    at, room = filled.index(stamps[0]), max(map(len, layout.sample)) - len(layout.kinds)
    one_cell = len(stamps) == 1 and len(cells) > max(len(filled), at + 1)
    if one_cell and layout.kinds[stamps[0]] == Kind.DATE_TIME and TIME_LABEL.fullmatch(cells[at + 1]):
        cells = [*cells[:at], " ".join(cells[at : at + 2]), *cells[at + 2 :]]
    spare = [cell for cell in cells[len(filled) :] if not is_bookkeeping(Heading(cell, cell, ""))]
    names = dict(zip(filled, cells, strict=False))
    fits = len(cells) >= len(filled) and len(spare) <= room and all(TIME_LABEL.fullmatch(names[c]) for c in stamps)
    return [names.get(column, "") for column in range(len(layout.kinds))] if fits else []


def _in_comments(layout: Layout) -> list[str]:
    """Numbered lines, one for each column, or for each column of readings after the time."""
    matches = (_SERIES.match("\t".join(filter(None, row))) for row in layout.above)
    series = {int(found[1]): found[2].strip(' "') for found in matches if found}
    if not series or sorted(series) != list(range(min(series), min(series) + len(series))):
        return []
    names, kinds = [series[number] for number in sorted(series)], layout.kinds
    if len(names) == len(kinds) and not any(
        kind in STAMPS and unit_in(name) in MEASURES for name, kind in zip(names, kinds, strict=True)
    ):
        return names
    first = max((column for column, kind in enumerate(kinds) if kind in STAMPS), default=0) + 1
    measured = [column for column, kind in enumerate(kinds) if column >= first and kind in READINGS]
    named = dict(zip(measured, names, strict=False))
    return [named.get(column, "") for column in range(len(kinds))] if len(measured) == len(names) else []
