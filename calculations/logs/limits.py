"""How large a logger file may be."""

import math
from collections.abc import Sequence

from calculations.errors import InputError, Phrase
from calculations.text import gettext_noop

MAX_BYTES = 200_000_000
MAX_COLUMNS = 500
# Blank cells cost memory but next to no bytes, so the two limits above do not bound memory by themselves.
MAX_CELLS = 60_000_000
MAX_SHEETS = 100
# A workbook is expanded to its furthest cell, at 32 bytes a cell. It may span this many beyond what its size explains.
MAX_BLANK_CELLS = 5_000_000
_BYTES_A_CELL = 4

_THE_FILE = Phrase(gettext_noop("The file"))


def at_line(line: int) -> Phrase:
    return Phrase(gettext_noop("Line %(line)s"), values={"line": line})


def check_size(size: int, what: Phrase | str = _THE_FILE) -> None:
    """Refuse more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise InputError(
            gettext_noop("%(what)s is larger than the limit of %(most)s MB."),
            code="out_of_range",
            values={"what": what, "most": MAX_BYTES // 1000000},
        )


def check_shape(rows: int, columns: int, where: Phrase | str) -> None:
    """Refuse a table that is too wide, or too large to hold, before it is read."""
    if columns > MAX_COLUMNS:
        raise InputError(
            gettext_noop("%(where)s: the table has %(columns)s columns; the limit is %(most)s."),
            code="out_of_range",
            values={"where": where, "columns": columns, "most": MAX_COLUMNS},
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            gettext_noop("%(where)s: the table spans %(rows)s rows of %(columns)s cells; the limit is %(most)s cells."),
            code="out_of_range",
            values={"where": where, "rows": f"{rows:,}", "columns": columns, "most": f"{MAX_CELLS:,}"},
        )


def check_sheets(count: int) -> None:
    """Refuse more than `MAX_SHEETS`."""
    if count > MAX_SHEETS:
        raise InputError(
            gettext_noop("The workbook has %(count)s sheets; the limit is %(most)s. Save the one that you need."),
            code="out_of_range",
            values={"count": count, "most": MAX_SHEETS},
        )


def check_spans(spans: Sequence[tuple[int, int]], size: int) -> None:
    """Refuse a workbook of `size` bytes whose sheets, given as rows and columns, span little but blank cells."""
    check_sheets(len(spans))
    if sum(rows * columns for rows, columns in spans) > min(MAX_BLANK_CELLS + size // _BYTES_A_CELL, MAX_CELLS):
        rows, columns = max(spans, key=math.prod)
        raise InputError(
            gettext_noop(
                "A sheet reaches row %(rows)s and column %(columns)s, and is nearly all blank. "
                "Delete the stray cells there, or save the table alone."
            ),
            code="out_of_range",
            values={"rows": rows, "columns": columns},
        )
