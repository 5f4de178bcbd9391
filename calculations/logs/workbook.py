"""An xlsx, xls or ods workbook to tab-separated text, so that one reader serves both."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING, NamedTuple

from calculations.errors import InputError, Phrase
from calculations.logs import limits
from calculations.logs.notes import quoted, some
from calculations.text import fill, gettext_noop

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_UNPACKED = Phrase(gettext_noop("The unpacked workbook"))
_THE_WORKBOOK = Phrase(gettext_noop("The workbook"))
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ERROR_CELL = re.compile(rb"""(<(?:\w{1,20}:)?c\s[^<>]*?)\bt=["']e["']""")
_ODS_NO_VALUE = b' office:string-value=""'
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)((?:[\s/][^<>]*)?)>")
_ODS_REPEATS = re.compile(rb"""-repeated\s*=\s*["']\+?(\d{1,30})""")
_DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
_FILLED_CELL = re.compile(rb"<(?:\w{1,20}:)?c(\s[^<>]*)?(?<!/)>")
_USUAL_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: [st]="\w*")*>')
_PIECE = 1 << 20
_LEAST_TABLE = 10  # numbers and rows; a sheet with fewer is a cover
_FROM_1904 = re.compile(rb"""date1904\s*=\s*["'](?:1|true)|<table:null-date[^>]*["']1904-""")
_ANY_CELL = re.compile(rb"<(?:\w{1,20}:)?c[\s/>]")
_ROW = re.compile(rb"<(?:\w{1,20}:)?row\b([^<>]*)>")
_PLACE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,9})(\d{1,12})["']""")
_STRING_END = re.compile(rb"</(?:\w{1,20}:)?si>")
_DECLARED_STRINGS = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,30})""")
_SHARED_CELL = re.compile(rb"""\bt\s*=\s*["']s["']""")


class Sheet(NamedTuple):
    """`text` has a line for each row, with tabs between its cells. `numbers` counts its numbers and its rows."""

    name: str
    text: bytes
    numbers: int


def is_workbook(raw: bytes) -> bool:
    """Whether the bytes are a zip archive, as xlsx and ods are, or a compound file, as xls is."""
    return raw.startswith((b"PK\x03\x04", _COMPOUND_FILE))


def to_text(raw: bytes, warnings: list[str]) -> bytes:
    """The visible sheet with the most numbers, one line a row, so that line numbers are the sheet's row numbers."""
    found = sheets(raw)
    hidden = _hidden(raw) if len(found) > 1 else []
    visible = [sheet for sheet in found if sheet.name not in hidden and sheet.numbers >= _LEAST_TABLE]
    name, text, _numbers = max(visible or found, key=lambda sheet: sheet.numbers, default=Sheet("", b"", 0))
    if unseen := [quoted(other) for other in hidden if other != name]:
        warnings.append(fill(gettext_noop("Skipped the hidden sheets %(listed)s."), listed=some(unseen)))
    if others := [quoted(other.name) for other in found if other.name not in (name, *hidden)]:
        warnings.append(
            fill(
                gettext_noop("Read the sheet %(name)s, which has the most numbers; skipped %(listed)s."),
                name=quoted(name),
                listed=some(others),
            )
        )
    return text


def _hidden(raw: bytes) -> list[str]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    described = CalamineWorkbook.from_filelike(io.BytesIO(raw)).sheets_metadata
    return [sheet.name for sheet in described if sheet.visible != SheetVisibleEnum.Visible]


def counts_from_1904(raw: bytes) -> bool:
    """Of a workbook that has been read. That matters only for days that are plain numbers, with no date format."""
    if raw.startswith(_COMPOUND_FILE):
        import xlrd

        return bool(xlrd.open_workbook(file_contents=raw, on_demand=True, logfile=io.StringIO()).datemode)
    if not is_workbook(raw):
        return False
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        for name in {"xl/workbook.xml", "content.xml"}.intersection(archive.namelist()):
            with archive.open(name) as part:
                return bool(_FROM_1904.search(part.read(_PIECE)))
    return False


def sheets(raw: bytes, spelling: Callable[[object], str] | None = None) -> list[Sheet]:
    """Those that hold anything. `spelling` takes the place of `spell`, and must give no tab or line break."""
    found, size, spelling = [], 0, spelling or spell
    with opened(raw) as book:
        for name, sheet in book:
            numbers, text = 0, io.BytesIO()
            for row in sheet.iter_rows():
                numbers += 1 + sum(type(cell) in (float, int) for cell in row)
                # A column of CSV lines pasted into a sheet stays as it is, and is split like any other text.
                line = "\t" * (sheet.total_width + 1 - len(row)) + "\t".join(map(spelling, row)) + "\n"
                text.write(line.encode(errors="replace"))
                limits.check_size(size + text.tell(), _UNPACKED)
            found.append(Sheet(name, text.getvalue(), numbers))
            size += text.tell()
    return found


@contextmanager
def opened(raw: bytes) -> Iterator[Iterator[tuple[str, "CalamineSheet"]]]:
    """The sheets that hold anything, with their names, once it is known that they fit the limits.

    Any failure while they are read is raised as an `InputError` that calls the workbook damaged.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        if raw.startswith(_COMPOUND_FILE):
            _check_xls(raw)
        elif _check_archive(raw):
            raw = _with_errors_as_text(raw)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        limits.check_sheets(len(names))
        yield ((name, sheet) for name in names if (sheet := book.get_sheet_by_name(name)).start is not None)
    except (KeyboardInterrupt, SystemExit, InputError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise _damaged() from error


def _check_xls(raw: bytes) -> None:
    """xlrd does not expand the blanks, as calamine does."""
    import xlrd

    options = {"ragged_rows": True, "on_demand": True, "ignore_workbook_corruption": True, "logfile": io.StringIO()}
    spans = []
    with xlrd.open_workbook(file_contents=raw, **options) as book:
        limits.check_sheets(book.nsheets)
        for number, sheet in enumerate(book):
            spans.append((sheet.nrows, sheet.ncols))
            book.unload_sheet(number)
            limits.check_spans(spans, len(raw))


def _with_errors_as_text(raw: bytes) -> bytes:
    """calamine gives a cell such as #N/A as a blank, which would hide a fault."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(output, "w") as target:
        for name in dict.fromkeys(source.namelist()):
            part = _ERROR_CELL.sub(rb'\1t="str"', source.read(name))
            target.writestr(name, part.replace(_ODS_NO_VALUE, b"") if name == "content.xml" else part)
    return output.getvalue()


def _damaged() -> InputError:
    return InputError(
        gettext_noop("The workbook is damaged or protected. Save it as xlsx or CSV, with no password."),
        code="unreadable",
    )


def _check_archive(raw: bytes) -> bool:
    """Measure what calamine would allocate, as it cannot be stopped once begun. True if a cell is an error."""
    errors = False
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        members = archive.infolist()
        limits.check_size(sum(member.file_size for member in members), _UNPACKED)
        if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            raise InputError(
                gettext_noop(
                    "This archive is not an xlsx or ods workbook. Unpack it, or save the sheet as xlsx or CSV."
                ),
                code="unreadable",
            )
        unpacked = longest_string = shared_cells = 0
        spans: list[tuple[int, int]] = []
        for member in members:
            member.file_size = 2 * limits.MAX_BYTES  # zipfile stops at the declared size, which may be a lie
            with archive.open(member) as stream:
                part = stream.read(limits.MAX_BYTES + 1 - unpacked)
            unpacked += len(part)
            limits.check_size(unpacked, _UNPACKED)
            if member.filename == "content.xml":
                spans += _ods_spans(part)
                errors |= _ODS_NO_VALUE in part
            elif b"sheetData" in part:
                errors |= b't="e"' in part or b"t='e'" in part
                spans.append(_extent(part))
                limits.check_shape(*spans[-1], _THE_WORKBOOK)
                if b'"s"' in part or b"'s'" in part:
                    shared_cells += len(_SHARED_CELL.findall(part))
            elif member.filename.lower().endswith("sharedstrings.xml"):
                if any(int(count) > len(part) for count in _DECLARED_STRINGS.findall(part)):
                    raise _damaged()
                longest_string = max(map(len, _STRING_END.split(part)))
        limits.check_spans(spans, unpacked)
        # Each cell gets its own copy of a shared string. The bound is loose, as few cells use the longest.
        limits.check_size(longest_string * shared_cells // 10, _UNPACKED)
    return errors


def _ods_spans(content: bytes) -> list[tuple[int, int]]:
    """An ods file writes a run of like rows or cells once, with a count, so a few bytes can stand for millions."""
    spans = [(0, 0)]
    row = column = repeat = size = 0
    for tag in _ODS_TAG.finditer(content):
        count = int(found[1]) if (found := _ODS_REPEATS.search(tag[2])) else 1
        if tag[1] == b"table":
            row = 0
            spans.append((0, 0))
        elif tag[1] == b"table-row":
            row, column, repeat = row + count, 0, count
        else:
            column += count
            if b"value" in tag[2]:
                spans[-1] = row, max(spans[-1][1], column)
                limits.check_shape(*spans[-1], _THE_WORKBOOK)
                if count * repeat > 1 and not tag[2].endswith(b"/"):
                    size += count * repeat * (content.find(b"table-cell>", tag.end()) - tag.end())
                    limits.check_size(size, _UNPACKED)
    return spans[1:] or spans


def _extent(sheet: bytes) -> tuple[int, int]:
    """Rows and columns up to the last filled cell. The size that the sheet declares is often wrong, so is not used."""
    letters: set[bytes] = set()
    rows, unplaced = 0, False
    start = 0
    while start < len(sheet):
        end = sheet.find(b"row>", start + _PIECE) + 1 or len(sheet)
        # Nearly all writers spell a cell in one way, which is several times quicker to measure.
        usual = _USUAL_CELL.findall(sheet, start, end)
        if usual and sheet.find(b":c", start, end) < 0 and len(usual) == sheet.count(b"<c", start, end):
            columns_named, rows_named = zip(*usual, strict=True)
            letters.update(columns_named)
            rows = max(rows, *map(int, set(rows_named)))
        else:
            for cell in _FILLED_CELL.finditer(sheet, start, end):
                if place := _PLACE.search(cell[1] or b""):
                    letters.add(place[1])
                    rows = max(rows, int(place[2]))
                else:
                    unplaced = True
        start = end
    columns = max(map(_column_number, letters), default=0)
    if unplaced:  # such a cell follows the one before it
        pieces = _ROW.split(sheet)
        numbered = [int(place[2]) for attributes in pieces[1::2] if (place := _PLACE.search(attributes))]
        rows = max([rows, *numbered]) + len(pieces) // 2 - len(numbered)
        columns += max(len(_ANY_CELL.findall(piece)) for piece in pieces[::2])
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def spell(cell: object) -> str:
    """A cell as text that the reader of logs takes in one way only."""
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.2340 cannot be taken for 1,234
    if isinstance(cell, date) and cell.year in _DAY_ZERO and cell.month < 3:  # a time filled down past midnight
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - _DAY_ZERO[cell.year]
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(cell).replace('"', "").split())
