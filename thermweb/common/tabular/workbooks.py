"""The sheets of an xlsx, xls or ods file as a person sees them.

calamine gives the values. What it leaves out is read beside it: zeros that a number's format adds, the merged cells
of an ods file, and the day that dates are counted from.
"""

import re
from bisect import bisect
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from io import BytesIO, StringIO
from itertools import islice
from xml.etree import ElementTree
from zipfile import ZipFile

from calculations.logs import workbook

from .cells import visible
from .dates import DAY_ZERO, DAY_ZERO_1904
from .rows import Line

Place = tuple[int, int]  # a row and a column, from 0

_LITERAL = r"""(?:"[^"]*"|\\.|[-/ ])"""
_MASK = re.compile(rf"(?P<whole>(?:[0#]|{_LITERAL})*?[0#])(?:\.(?P<places>0+))?(?P<after>(?:{_LITERAL}|_.)*)")
# Styles that may show a number, or a date, otherwise than it is stored.
_TELLING_STYLE = re.compile(rb'<xf [^>]*numFmtId="(?:2|17)"|formatCode="(?:[^"]*(?:00|\.0|&quot;)|[^"dD]*[yY][^"dD]*")')
_TABLE, _OFFICE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office"))


@dataclass(frozen=True)
class Sheet:
    """`name` is blank for a text file."""

    name: str
    lines: list[Line]
    day_zero: date = DAY_ZERO


@dataclass
class _Appearance:
    """By sheet: the text of numbers that are shown otherwise than they are stored, and each merged cell's last row."""

    day_zero: date = DAY_ZERO
    shown: dict[str, dict[Place, str]] = field(default_factory=lambda: defaultdict(dict))
    merged: dict[str, dict[Place, int]] = field(default_factory=lambda: defaultdict(dict))

    def format(self, sheet: str, place: Place, value: object, number_format: str) -> None:
        if isinstance(value, int | float) and (text := padded(value, number_format)):
            self.shown[sheet][place] = text
        elif (
            isinstance(value, date)
            and value.day == 1
            and "d" not in (parts := _bare(number_format).lower())
            and "y" in parts
        ):
            self.shown[sheet][place] = f"{value:%m/%Y}" if "m" in parts or value.month > 1 else f"{value:%Y}"


def _bare(number_format: str) -> str:
    """Its section for an ordinary number, without a colour or a language."""
    sections = [each for each in number_format.split(";") if not re.match(r"\[[<=>]", each)]
    return re.sub(r"\[[^\]]*\]", "", next(iter(sections), "")).replace("General", "0")


def padded(value: float, number_format: str) -> str | None:
    """The number with the zeros and the signs that its format adds. None where the format would round it.

    >>> padded(654, "000000"), padded(2020.1, "0.00"), padded(87, r'"PB-"00\\-00'), padded(0.404, "0.00")
    ('000654', '2020.10', 'PB-00-87', None)
    """
    found = _MASK.fullmatch(_bare(number_format))
    if not found or value < 0 or float(text := f"{value:.{len(found['places'] or '')}f}") != value:
        return None
    whole, point, decimals = text.partition(".")
    digits, parts = list(whole), re.findall(r'"[^"]*"|\\?.', found["whole"])
    first = next(at for at, part in enumerate(parts) if part in "0#")
    for at, part in reversed(list(enumerate(parts))):
        if part not in "0#":
            parts[at] = part.strip('"').removeprefix("\\")
        else:
            parts[at] = ("".join(digits) if at == first else digits.pop() if digits else "") or part.strip("#")
    after = re.sub(r'_.|["\\]', "", found["after"])
    return "".join(parts) + point + decimals + ("" if point or after.startswith(" ") else after)  # not a unit


def _of_xlsx(content: bytes, archive: ZipFile) -> _Appearance:
    """openpyxl is slow, so it reads only a workbook that has a format which adds zeros."""
    found = _Appearance()
    if re.search(rb"""date1904\s*=\s*["'](?:1|true)""", archive.read("xl/workbook.xml")):
        found.day_zero = DAY_ZERO_1904
    if "xl/styles.xml" in archive.namelist() and _TELLING_STYLE.search(archive.read("xl/styles.xml")):
        import openpyxl

        for sheet in openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()
            for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
                if cell.data_type in "nd":
                    found.format(sheet.title, (cell.row - 1, cell.column - 1), cell.value, cell.number_format)
    return found


def _of_xls(content: bytes) -> _Appearance:
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=content, logfile=StringIO(), **options)
    found = _Appearance(DAY_ZERO_1904 if book.datemode else DAY_ZERO)
    formats = [each.format_str if (each := book.format_map.get(style.format_key)) else "" for style in book.xf_list]
    for sheet in book.sheets():
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_NUMBER:
                    found.format(sheet.name, (row, column), cell.value, formats[cell.xf_index] or "")
    return found


def _of_ods(content: bytes) -> _Appearance:
    """Each cell has the text that it showed. That is taken where it is the number with more zeros."""
    found = _Appearance(DAY_ZERO_1904 if re.search(rb'null-date [^>]*"1904-', content) else DAY_ZERO)
    for table in ElementTree.fromstring(content).iter(f"{_TABLE}table"):
        name, row = table.get(f"{_TABLE}name", ""), 0
        for line in table.iter(f"{_TABLE}table-row"):
            column, rows = 0, int(line.get(f"{_TABLE}number-rows-repeated", 1))
            for cell in line:
                columns = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if (spanned := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    found.merged[name][row, column] = row + spanned - 1
                text, value = "".join(cell.itertext()).strip().replace(",", "."), cell.get(f"{_OFFICE}value")
                digits = re.sub(r"^\D+|(?<=\d)[-/ ](?=\d)", "", text)
                if value and text != value and re.fullmatch(r"\d+(\.\d+)?", digits) and float(digits) == float(value):
                    found.shown[name] |= {(row + y, column + x): text for y in range(rows) for x in range(columns)}
                column += columns
            row += rows
    return found


def _appearance(content: bytes) -> _Appearance:
    if not content.startswith(b"PK"):
        return _of_xls(content)
    archive = ZipFile(BytesIO(content))
    return _of_ods(archive.read("content.xml")) if "content.xml" in archive.namelist() else _of_xlsx(content, archive)


def _spelt(cell: object) -> str:
    if isinstance(cell, str):
        return visible(cell)
    if isinstance(cell, date) and cell.year == 1905:  # a year that was typed into a cell for dates
        return str(cell.toordinal() - DAY_ZERO.toordinal())
    return f"{cell:.15g}" if isinstance(cell, float) else workbook.spell(cell)


def sheets_of(content: bytes, most_rows: int) -> list[Sheet] | None:
    """None as soon as there are more rows than that."""
    read = []
    with workbook.opened(content) as book:
        for name, sheet in book:
            margin = [""] * (sheet.total_width + 1 - sheet.width)
            filled = ((at, row) for at, row in enumerate(sheet.iter_rows()) if row.count("") < len(row))
            rows = {at: [*margin, *map(_spelt, row)] for at, row in islice(filled, most_rows + 1)}
            if (most_rows := most_rows - len(rows)) < 0:
                return None
            read.append((name, rows, {first: last[0] for first, last in sheet.merged_cell_ranges or ()}))
        appearance = _appearance(content)
        return [_as_shown(name, rows, merged | appearance.merged[name], appearance) for name, rows, merged in read]


def _as_shown(name: str, rows: dict[int, list[str]], merged: dict[Place, int], appearance: _Appearance) -> Sheet:
    """A cell that is merged downwards stands in each of its rows that has anything else."""
    for (row, column), text in appearance.shown[name].items():
        rows[row][column] = text
    order = list(rows)
    for (top, column), bottom in merged.items():
        if any(rows.get(top, ())[column : column + 1]):
            for row in order[bisect(order, top) : bisect(order, bottom)]:
                rows[row][column] = rows[top][column]
    return Sheet(name, [Line(row + 1, cells) for row, cells in rows.items() if any(cells)], appearance.day_zero)
