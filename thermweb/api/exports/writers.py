"""A table as a CSV or an xlsx file, in which no text can become a formula."""

import codecs
import csv
import re
from collections.abc import Iterable
from datetime import date
from typing import IO

from django.utils.translation import gettext as _
from xlsxwriter import Workbook

from thermweb.common.errors import RefusalError

from .registers import Cell

# An Excel that expects semicolons ignores our quotes, so for it a cell also begins after a semicolon or a line break.
_FORMULA = re.compile(r"""^(?=[\t\r])|(?:^|(?<=[;\r\n]))(?=[\s"]*[=+\-@＝＋－＠])""")
EXCEL_EPOCH = date(1900, 3, 1)  # Excel has no date before 1900, and counts a 29 February in it
COLUMN_WIDTH = 18


def inert(text: str) -> str:
    """With an apostrophe wherever a spreadsheet would begin to read a formula.

    >>> inert(" =1+1"), inert("a;@b"), inert("A-1")
    ("' =1+1", "a;'@b", 'A-1')
    """
    return _FORMULA.sub("'", text)


def write_csv(table: Iterable[list[Cell]], file: IO[bytes]) -> None:
    """Excel reads a file as UTF-8 only if it has the byte-order mark."""
    writer = csv.writer(codecs.getwriter("utf-8-sig")(file))
    writer.writerows([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in table)


def write_xlsx(table: Iterable[list[Cell]], file: IO[bytes]) -> None:
    with Workbook(file, {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        # The quote prefix keeps a cell text even after someone has edited it.
        heading, text = book.add_format({"bold": True}), book.add_format({"quote_prefix": True})
        for number, row in enumerate(table):
            if number == sheet.xls_rowmax:
                raise RefusalError(_("These are more rows than a sheet can hold. Narrow the search, or take the CSV."))
            for column, cell in enumerate(row):
                if isinstance(cell, int | float):
                    sheet.write_number(number, column, cell)
                elif isinstance(cell, date) and cell >= EXCEL_EPOCH:
                    sheet.write_datetime(number, column, cell)
                elif cell:
                    sheet.write_string(number, column, str(cell), text if number else heading)
        sheet.set_column(0, len(row) - 1, COLUMN_WIDTH)
        sheet.autofilter(0, 0, number, len(row) - 1)
        sheet.freeze_panes(1, 0)


WRITERS = {
    "csv": (write_csv, "text/csv; charset=utf-8"),
    "xlsx": (write_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}
