"""The table's cells, read in bulk by polars."""

import csv
import io
import re

import polars as pl

from calculations.logs import limits
from calculations.logs.cells import split, whole_rows
from calculations.logs.layout import Layout

_PLAIN_NUMBER = re.compile(r"[+-]?\d+\.?\d*(?:[eE][+-]?\d+)?")


class Grid:
    """One row for each line from the first row of readings on, so that a row's number gives its line.

    Columns that start with plain numbers are parsed as they are read, which is several times faster than going
    through text. Their text is fetched only if some cell turns out to be no number.
    """

    def __init__(self, text: bytes, layout: Layout, width: int) -> None:
        self._text, self._layout, self._width = text, layout, width
        self.rows = text.count(b"\n") + (not text.endswith(b"\n")) - len(layout.above)
        limits.check_shape(self.rows, width, f"Line {layout.first_line}")
        plain = [
            column
            for column in range(width)
            if (cells := layout.cells(column)) and all(map(_PLAIN_NUMBER.fullmatch, cells))
        ]
        try:
            frame = self._read(plain)
        except pl.exceptions.PolarsError:
            frame = None
        if frame is None or frame.height != self.rows:
            self._text = _requoted(text, layout.separator)
            frame = self._read(plain)
        self.rows = frame.height
        self._columns = frame.get_columns()
        self.as_text([column for column in plain if self._columns[column].has_nulls()])

    def __getitem__(self, column: int) -> pl.Series:
        """A column of floats or of text. Column `width` holds whatever lies beyond the last heading."""
        return self._columns[column]

    def as_text(self, columns: list[int]) -> None:
        """Read these columns again, as text."""
        if wanted := [column for column in columns if self._columns[column].dtype != pl.String]:
            for series in self._read([], wanted):
                self._columns[int(series.name)] = series

    def _read(self, plain: list[int], only: list[int] | None = None) -> pl.DataFrame:
        # A made-up heading row fixes the number of columns, however short or long the first row is.
        names = [str(column) for column in range(self._width + 1)]
        start = 0
        for _ in self._layout.above:
            start = self._text.index(b"\n", start) + 1
        source = b"".join([self._layout.separator.join(names).encode(), b"\n", memoryview(self._text)[start:]])
        return pl.read_csv(
            source,
            separator=self._layout.separator,
            quote_char='"' if self._text.find(b'"', start) >= 0 else None,
            schema={name: pl.Float64 if int(name) in plain else pl.String for name in names},
            columns=only,
            ignore_errors=True,
            truncate_ragged_lines=True,
        )


def _requoted(text: bytes, separator: str) -> bytes:
    """Mend stray quotes and line breaks within cells, which make polars lose count of the lines."""
    output = io.StringIO()
    writer = csv.writer(output, delimiter=separator, lineterminator="\n")
    for line in whole_rows(text.decode(errors="replace").replace("\r", "").removesuffix("\n").split("\n")):
        if '"' in line:
            writer.writerow(split(line if line.count('"') % 2 == 0 else line.replace('"', ""), separator))
        else:
            output.write(line + "\n")
    return output.getvalue().encode()
