"""The tables in a spreadsheet of any kind, as text under headings."""

import re
from dataclasses import dataclass, field
from datetime import date
from itertools import zip_longest

from django.utils.translation import gettext as _

from calculations.logs import limits
from thermweb.common.errors import RefusalError
from thermweb.common.tabular.files import read_file
from thermweb.common.tabular.rows import TOP, Line, without_dittos
from thermweb.common.tabular.workbooks import Sheet

from ..columns import known, proposed


@dataclass
class Table:
    """`sheet` is blank in a text file. `columns` say what each cell holds, and dates count from `day_zero`."""

    sheet: str
    line: int
    headings: list[str]
    day_zero: date
    columns: list[str] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)

    def title(self, place: int) -> str:
        return self.headings[place] or _("Column %(number)d") % {"number": place + 1}

    def sample(self, place: int) -> list[str]:
        """The first few different things in a column."""
        found: dict[str, None] = {}
        for _line, cells, _fault in self.rows:
            if place < len(cells) and cells[place]:
                found[cells[place]] = None
            if len(found) == 3:
                break
        return list(found)


@dataclass(frozen=True)
class Spreadsheet:
    """`passed_over` has the sheet and the line of each row that stands above a first heading."""

    tables: list[Table]
    passed_over: list[tuple[str, int]]
    notes: list[str]


def read(content: bytes, encoding: str = "") -> Spreadsheet:
    found = Spreadsheet([], [], [])
    for sheet in read_file(content, known, encoding, found.notes):
        if rows := list(map(_trimmed, sheet.lines)):
            first = _heading_among(rows[:TOP])
            found.passed_over.extend((sheet.name, row.number) for row in rows[:first])
            found.tables.extend(_tables(sheet, rows[first:]))
    if not any(table.rows for table in found.tables):
        raise RefusalError(_("The file has no rows below a row of headings."))
    return found


def _trimmed(row: Line) -> Line:
    while not row.cells[-1]:
        row.cells.pop()
    limits.check_shape(1, len(row.cells), limits.at_line(row.number))
    return row


def _heading_among(rows: list[Line]) -> int:
    """The first that is clearly one. Otherwise the best, which in another language is the first of the fullest."""
    merits = [(known(row.cells), len(row.filled)) for row in rows]
    fullest = max(filled for _count, filled in merits)
    clear = (at for at, (count, filled) in enumerate(merits) if count > 2 and _is_heading(rows[at].cells))
    wide = [(count if 2 * filled > fullest else 0, 2 * filled > fullest) for count, filled in merits]
    return next(clear, wide.index(max(wide)))


def _is_heading(cells: list[str]) -> bool:
    if any(re.match(r"\d|.*\d\d", cell) for cell in cells):
        return False
    return known(cells) >= max(2, sum(map(bool, cells)) / 3)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Headings on two rows, as under a merged cell. Where the two make no sense together, the lower one counts."""
    pairs = zip_longest(upper, lower, fillvalue="")
    return [
        both if one != other and known([both := f"{one} {other}".strip()]) else other or one for one, other in pairs
    ]


def _tables(sheet: Sheet, rows: list[Line]) -> list[Table]:
    """A later heading starts another table, unless it only repeats this one's, as at the top of a printed page."""
    tables = [Table(sheet.name, rows[0].number, rows[0].cells, sheet.day_zero)]
    repeats = [rows[0].cells]
    for row in rows[1:]:
        cells = row.cells
        table = tables[-1]
        if cells in repeats:
            continue
        if not table.rows and not any(cell[:1].isdigit() for cell in cells):
            joined = _joined(table.headings, cells)
            if known(joined) > known(table.headings):
                table.headings = joined
                repeats.append(cells)
                continue
        if _is_heading(cells):
            tables.append(Table(sheet.name, row.number, cells, sheet.day_zero))
            repeats = [cells]
        else:
            table.rows.append(row)
    for table in tables:
        table.columns, table.rows = proposed(table.headings), list(without_dittos(table.rows))
    return tables
