"""The tables in a spreadsheet of any kind, as text under headings."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import zip_longest

from django.utils.translation import gettext as _

from calculations.errors import InputError
from calculations.logs import limits, workbook
from calculations.logs.cells import split, whole_rows
from calculations.logs.decoding import to_utf8
from thermweb.common.errors import RefusalError
from thermweb.common.tabular.cells import visible

from ..columns import proposed

MOST_MEGABYTES, MOST_ROWS = 20, 50_000
# How far down a sheet's first heading may be.
TOP = 50
CODE_PAGES = ("cp1252", "cp1251", "cp850", "cp866", "koi8-r", "mac-roman", "mac-cyrillic", "cp1250")
_PLAIN = re.compile(r"(?:[!-~]+(?: [!-~]+)*)?")  # as most cells are, which saves looking at each letter
_SEPARATORS = "\t;,|"

Row = tuple[int, list[str]]


@dataclass
class Table:
    """`sheet` is blank in a text file. Each of the `rows` has its line, and `columns` say what each cell holds."""

    sheet: str
    line: int
    headings: list[str]
    columns: list[str]
    rows: list[Row] = field(default_factory=list)

    def title(self, place: int) -> str:
        return self.headings[place] or _("Column %(number)d") % {"number": place + 1}

    def sample(self, place: int) -> list[str]:
        """The first few different things in a column."""
        found: dict[str, None] = {}
        for _line, cells in self.rows:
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
    if len(content) > MOST_MEGABYTES * 10**6:
        raise RefusalError(_("A file may be at most %(size)d MB.") % {"size": MOST_MEGABYTES})
    found = Spreadsheet([], [], [])
    if workbook.is_workbook(content):
        sheets = [(each.name, each.text.decode()) for each in workbook.sheets(content, _spelt)]
    else:
        sheets = [("", _decoded(content, encoding, found.notes))]
    if sum(len(re.findall(r"(?m)^.*?\w", text)) for _name, text in sheets) > MOST_ROWS + TOP:
        raise RefusalError(_("At most %(most)d rows fit in one import. Split the file.") % {"most": MOST_ROWS})
    for name, text in sheets:
        lines = text.split("\n")
        if rows := list(_rows(lines, _separator(lines))):
            first = _heading_among(rows[:TOP])
            found.passed_over.extend((name, line) for line, _cells in rows[:first])
            found.tables.extend(_tables(name, rows[first:]))
    if not any(table.rows for table in found.tables):
        raise RefusalError(_("The file has no rows below a row of headings."))
    return found


def _spelt(cell: object) -> str:
    """A number is kept as the sheet shows it, since it may be a report's."""
    return f"{cell:.15g}" if isinstance(cell, float) else workbook.spell(cell)


def _decoded(content: bytes, encoding: str, notes: list[str]) -> str:
    """Of the code pages, the one in which most headings make sense."""
    try:
        text = to_utf8(content, notes, encoding or None).decode()
    except InputError as error:
        if encoding:
            raise
        raise RefusalError(_("This is not a spreadsheet. Save it as xlsx, ods or CSV.")) from error
    if encoding or not notes:
        return text

    def sense(reading: str) -> int:
        lines = reading[:50_000].splitlines()[:TOP]
        return max(_known(re.split(f"[{_SEPARATORS}]", line)) for line in lines)

    for other in CODE_PAGES:
        with suppress(InputError):
            if sense(content[:50_000].decode(other, "replace")) > sense(text):
                text = to_utf8(content, [], other).decode()
                notes[:] = [_("The file was read as %(name)s.") % {"name": other}]
    return text


def _known(cells: list[str]) -> int:
    return sum(map(bool, proposed(cells[: limits.MAX_COLUMNS])))


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    for number, line in enumerate(whole_rows(lines), start=1):
        cells = split(line.rstrip("\r"), separator)
        while cells and not cells[-1]:
            cells.pop()
        limits.check_shape(1, len(cells), limits.at_line(number))
        cells = [cell if _PLAIN.fullmatch(cell) else visible(cell) for cell in cells]
        if any(cells):
            yield number, cells


def _separator(lines: list[str]) -> str:
    """The one that gives the best heading, or failing that the most cells."""
    top = [line for line in whole_rows(lines[: 20 * TOP]) if line.strip()][:TOP]

    def merit(separator: str) -> tuple[int, int]:
        rows = [split(line, separator) for line in top]
        known = max(map(_known, rows), default=0)
        return known, sum(map(len, rows)) if not known else 0

    return max(_SEPARATORS, key=merit)


def _heading_among(rows: list[Row]) -> int:
    """The first that is clearly one. Otherwise the best, which in another language is the first of the fullest."""
    merits = [(_known(cells), sum(map(bool, cells))) for _line, cells in rows]
    fullest = max(filled for _known, filled in merits)
    clear = (at for at, (known, filled) in enumerate(merits) if known > 2 and _is_heading(rows[at][1]))
    wide = [(known if 2 * filled > fullest else 0, 2 * filled > fullest) for known, filled in merits]
    return next(clear, wide.index(max(wide)))


def _is_heading(cells: list[str]) -> bool:
    if any(re.match(r"\d|.*\d\d", cell) for cell in cells):
        return False
    return _known(cells) >= max(2, sum(map(bool, cells)) / 3)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Headings on two rows, as under a merged cell. Where the two make no sense together, the lower one counts."""
    pairs = zip_longest(upper, lower, fillvalue="")
    return [both if _known([both := f"{one} {other}".strip()]) else other or one for one, other in pairs]


def _tables(sheet: str, rows: list[Row]) -> list[Table]:
    """A later heading starts another table, unless it only repeats this one's, as at the top of a printed page."""
    (line, headings), *rest = rows
    tables = [Table(sheet, line, headings, [])]
    repeats = [headings]
    for line, cells in rest:
        table = tables[-1]
        if cells in repeats:
            continue
        if not table.rows and not any(cell[:1].isdigit() for cell in cells):
            joined = _joined(table.headings, cells)
            if _known(joined) > _known(table.headings):
                table.headings = joined
                repeats.append(cells)
                continue
        if _is_heading(cells):
            tables.append(Table(sheet, line, cells, []))
            repeats = [cells]
        else:
            table.rows.append((line, cells))
    for table in tables:
        table.columns = proposed(table.headings)
    return tables
