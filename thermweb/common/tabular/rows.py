"""Cutting text into lines of cells."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from .cells import is_ditto, is_total, visible

SEPARATORS = "\t;|,"
# How far down the headings may be, and how many lines one quoted cell may take.
TOP, LINES_IN_A_CELL = 50, 8


class Line(NamedTuple):
    """One with a `fault` cannot be used, and its cells are only a guess."""

    number: int
    cells: list[str]
    fault: str = ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def _text_lines(text: str) -> list[str]:
    """A word processor's quotation marks around a whole cell count as plain ones."""
    text = re.sub("\r\n?|[\v\f\x85\u2028\u2029]", "\n", text.replace("\ufeff", ""))
    if "“" in text or "„" in text:
        text = re.sub("(?m)(^|[\t;,]) *[“„]([^“”„\n\t]+)[”“](?= *($|[\t;,]))", r'\1"\2"', text)
    return text.split("\n")


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    """A quotation mark alone, which means ditto; a quoted cell; or a plain one. Then what ends it."""
    each = re.escape(separator)
    return re.compile(rf' *+(?:(")|"((?:[^"]|"")*+)"|([^{each}]*+)) *+({each}|\Z)')


def _split(line: str, separator: str) -> list[str] | None:
    """None where a cell opens a quotation mark that is not closed."""
    if '"' not in line:
        return line.split(separator)
    cells = []
    for found in _cell_pattern(separator).finditer(line):
        ditto, quoted, plain, end = found.groups()
        if plain and plain.startswith('"') and plain.count('"') % 2:
            return None
        cells.append(quoted.replace('""', '"') if quoted else ditto or plain or "")
        if not end:
            break
    return cells


def _joined(lines: list[str], separator: str, usual: int) -> tuple[list[str], int]:
    """The cells of a row whose quoted cell goes on, and how many more lines it takes: none if the quote is a stray.

    A row has the `usual` number of separators. A second row is never taken in, whole or short.
    """
    for count in range(2, len(lines) + 1):
        if sum(each.count(separator) == usual for each in lines[:count]) > 1:
            break
        if cells := _split("\n".join(lines[:count]), separator):
            swallows = any(separator in cell.partition("\n")[2] for cell in cells)
            if len(cells) == usual + 1 or not swallows:
                return cells, count - 1
            break
    return lines[0].split(separator), 0


def lines_of(text: str, separator: str | re.Pattern[str]) -> Iterator[Line]:
    """Those that hold anything."""
    lines, at = _text_lines(text), 0
    counts = Counter(each.count(separator) for each in lines[: 20 * TOP] if each and isinstance(separator, str))
    usual = max(counts, key=counts.__getitem__, default=0)
    while at < len(lines):
        first, fault = at, ""
        cells = _split(lines[at], separator) if isinstance(separator, str) else separator.split(lines[at].strip())
        if cells is None:
            assert isinstance(separator, str)
            cells, more = _joined(lines[at : at + LINES_IN_A_CELL], separator, usual)
            at, fault = at + more, "" if more else _("A quotation mark is not closed.")
        at += 1
        if any(cells := list(map(visible, cells))):
            yield Line(first + 1, cells, fault)


def separators_of(text: str, known: Callable[[list[str]], int] = lambda cells: 0) -> list[str]:
    """Those that occur, the likeliest first. `known` counts the headings that a line's cells are understood as.

    Names have commas in them, so where headings do not tell, a comma comes after any other that is not rare.
    """
    top = [line for line in _text_lines(text[:200_000]) if line.strip()][:TOP]
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in top]

    def lines_with(separator: str) -> float:
        return sum(1 if separator in line.strip().rstrip(",") else 0.1 for line in unquoted if separator in line)

    def merit(separator: str) -> tuple[int, bool]:
        best = max((known(_split(line, separator) or []) for line in top if separator in line), default=0)
        return best, 3 * lines_with(separator) >= max(map(lines_with, SEPARATORS))

    return sorted((each for each in SEPARATORS if any(each in line for line in top)), key=merit, reverse=True)


def without_dittos(rows: Iterable[Line]) -> Iterator[Line]:
    """The rows below one heading, with each ditto replaced by the cell above it, passing sums and subheadings."""
    above: Line | None = None
    for row in rows:
        if places := [place for place, cell in enumerate(row.cells) if is_ditto(cell)]:
            if above and not above.fault and all(any(above.cells[at : at + 1]) for at in places):
                row = row._replace(
                    cells=[above.cells[at] if at in places else each for at, each in enumerate(row.cells)]
                )
            else:
                fault = _("“%(text)s” repeats the line above, which gives nothing to repeat. Write it out.")
                row = row._replace(fault=row.fault or fault % {"text": row.cells[places[0]]})
        yield row
        if not any(map(is_total, row.filled[:1])) and (len(row.filled) > 1 or not above or len(above.filled) == 1):
            above = row
