"""Names that do not stand over their columns: in a row that is parted otherwise, in comments, or in an earlier file."""

import re
from dataclasses import replace

from calculations.logs.cells import READINGS, STAMPS, Kind
from calculations.logs.headings import TIME_LABEL, heading_rows
from calculations.logs.layout import Layout
from calculations.logs.notes import quoted, some
from calculations.text import fill, gettext_noop

_PARTINGS = (r"\t+| {2,}", ";", r",(?! ?[°(\[])", r"\|", r"\s+(?![°(\[%])")
_SERIES = re.compile(
    r"(?i)[#/;%*!\s]*(?:series|channel|chan|ch|col(?:umn)?|sensor|signal|kanal|spalte|voie|canal)[\s#._]*(\d{1,3})"
    r"[\s:=,;-]+([^\t]*[^\W\d][^\t]*)"
)


def with_a_heading_row(layout: Layout, given: str | None, warnings: list[str]) -> Layout:
    """`given` has a name on each line. It counts only for a table that has no headings, and as many columns."""
    filled = [column for column, kind in enumerate(layout.kinds) if kind != Kind.BLANK]
    row = (heading_rows(layout) or ([],))[0]
    if given and not row and len(names := given.splitlines()) > max(filled, default=0):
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
    """The last row above the readings, if the time's name then comes over the time. Names beyond have no readings."""
    row = next((row for row in reversed(layout.above) if any(row)), [])
    stamps = [column for column in filled if layout.kinds[column] in STAMPS]
    stands_right = all(column < len(row) and row[column] for column in filled if column > max(stamps, default=0))
    if not stamps or layout.split_at_spaces or stands_right or (len(row) == len(layout.kinds) and row[stamps[0]]):
        return []
    room = max(map(len, layout.sample)) - len(layout.kinds)
    for parting in _PARTINGS:
        cells = [cell.strip(' "') for cell in re.split(parting, layout.separator.join(row).strip())]
        cells = [cell for cell in cells if cell]
        names = dict(zip(filled, cells, strict=False))
        if 0 <= len(cells) - len(filled) <= room and all(TIME_LABEL.fullmatch(names[column]) for column in stamps):
            return [names.get(column, "") for column in range(len(layout.kinds))]
    return []


def _in_comments(layout: Layout) -> list[str]:
    """Numbered lines, one for each column, or for each column of readings after the time."""
    matches = (_SERIES.match("\t".join(filter(None, row))) for row in layout.above)
    series = {int(found[1]): found[2].strip() for found in matches if found}
    if not series or sorted(series) != list(range(min(series), min(series) + len(series))):
        return []
    names, kinds = [series[number] for number in sorted(series)], layout.kinds
    if len(names) == len(kinds):
        return names
    first = max((column for column, kind in enumerate(kinds) if kind in STAMPS), default=0) + 1
    measured = [column for column, kind in enumerate(kinds) if column >= first and kind in READINGS]
    named = dict(zip(measured, names, strict=False))
    return [named.get(column, "") for column in range(len(kinds))] if len(measured) == len(names) else []
