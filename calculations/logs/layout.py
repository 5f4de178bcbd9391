"""Finding the table in a file: its separator, its first row and what its columns look like.

No maker is known here. Rows of readings are told from a preamble by their shape, since preambles hold numbers, dates
and whole tables of their own.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby

from calculations.errors import InputError
from calculations.logs import limits
from calculations.logs.cells import READINGS, STAMPS, Kind, kind_of, shape, split, whole_rows
from calculations.logs.options import SEPARATORS, Corrections
from calculations.text import gettext_noop

_HEAD_BYTES = 1_000_000
_HEAD_LINES = 1500  # a preamble may take two lines for each channel
_SHORT_HEAD = 160  # enough if the table has plainly begun by then
_SAMPLE_ROWS = 60
_TIME_HEADING = re.compile(r"(?i)time|date ?& ?time|scan sweep time.*")
_SEPARATORS = "\t;,|"


@dataclass(frozen=True)
class Layout:
    """Where the table is. Rows are lists of trimmed cells."""

    text: bytes
    separator: str
    above: list[list[str]]
    """Every line before the first row of readings."""
    sample: list[list[str]]
    """The first rows of readings."""
    kinds: list[Kind]
    """The commonest kind of cell in each column, blanks and fault markers aside."""
    split_at_spaces: bool
    names: tuple[str, ...] = ()
    """Of the columns, where no row stands over them."""

    @property
    def first_line(self) -> int:
        return len(self.above) + 1

    def cells(self, column: int) -> list[str]:
        """The sample's filled cells in one column."""
        return [row[column] for row in self.sample if column < len(row) and row[column]]


def find_layout(text: bytes, corrections: Corrections | None = None) -> Layout:
    """Find the table from the head of the file alone."""
    told = corrections or Corrections()
    lines = _head(text)
    skipped = told.first_data_row - 1 if told.first_data_row else told.heading_row or 0
    if not any(line.strip() for line in lines[skipped:]):
        key = "first_data_row" if told.first_data_row else "heading_row"
        raise InputError(gettext_noop("The file has no readings that far down."), key, code="out_of_range")
    separator = SEPARATORS[told.separator] if told.separator else _separator(lines[skipped:])
    if spaces := separator == " ":
        text = re.sub(rb"(?m)^\t|\t(?=\r?$)", b"", re.sub(rb"[ \t]+", b"\t", text))
        lines, separator = _head(text), "\t"
    rows = _patterns(lines[:_SHORT_HEAD], separator)
    if skipped or len(_stamped_rows(rows)) < _SHORT_HEAD / 2:
        rows = [""] * skipped + _patterns(lines[skipped:], separator)
    widest = max(range(len(rows)), key=lambda index: len(rows[index]))
    limits.check_shape(1, len(rows[widest]), limits.at_line(widest + 1))

    table = _lvm_rows(lines, rows) or _stamped_rows(rows) or _numeric_rows(rows)
    if told.first_data_row or told.heading_row:
        table = table or [index for index, row in enumerate(rows) if Kind.NUMBER in row]
    last = max(index for index, line in enumerate(lines) if line.strip(f' "{separator}') or not index) + 1
    # If the file ends with its headings, whatever looked like readings was part of the preamble.
    ends_with_headings = (
        len(rows) == len(lines) < _HEAD_LINES
        and re.fullmatch("x[x ]*x", rows[last - 1])
        and any(map(_TIME_HEADING.fullmatch, split(lines[last - 1], separator)[:2]))
        and lines[last - 1] not in lines[: last - 1]
    )
    if not table or ends_with_headings:
        raise InputError(
            gettext_noop(
                "Line %(line)s: no rows of readings were found up to here. Each needs a time and at least one number."
            ),
            code="unreadable",
            values={"line": last},
        )
    return Layout(
        text,
        separator,
        above=[split(line, separator) for line in lines[: skipped if told.first_data_row else table[0]]],
        sample=[split(lines[index], separator) for index in table[:_SAMPLE_ROWS]],
        kinds=_column_kinds([rows[index] for index in table]),
        split_at_spaces=spaces,
    )


def with_decimal_commas_joined(layout: Layout, names: int) -> Layout | None:
    """Where commas both part the cells and mark decimals, a last column that is the only one of numbers reads one way.

    `names` is the number of headings.
    """
    if layout.separator != "," or names < 2 or len(layout.kinds) not in (names, names + 1):
        return None
    whole = all(re.fullmatch(r"[+-]?\d+", cell) or kind_of(cell) == Kind.MARKER for cell in layout.cells(names - 1))
    if not whole or layout.kinds[names - 1] != Kind.NUMBER or layout.kinds[names - 2] not in STAMPS + Kind.TEXT:
        return None
    *above, body = layout.text.split(b"\n", len(layout.above))
    body, count = re.subn(rb"(?m)^((?:[^,\n]*,){%d}[+-]?\d+),(\d+\r?)$" % (names - 1), rb"\1.\2", body)
    told = Corrections(separator="comma", first_data_row=layout.first_line)
    return find_layout(b"\n".join([*above, body]), told) if count else None


def _head(text: bytes) -> list[str]:
    lines = text[:_HEAD_BYTES].split(b"\n", _HEAD_LINES)[:_HEAD_LINES]
    decoded = [line.decode(errors="ignore").rstrip("\r") for line in lines]
    if not any(line.strip() for line in decoded):
        raise InputError(gettext_noop("Line 1: the file is empty."), code="unreadable")
    return list(whole_rows(decoded))


def _patterns(lines: list[str], separator: str) -> list[str]:
    """Each line as the kinds of its cells, one letter a cell."""
    shapes = [shape(line) for line in lines]
    patterns = {line: "".join(map(kind_of, split(line, separator))).rstrip() for line in set(shapes)}
    return [patterns[line] for line in shapes]


def _separator(lines: list[str]) -> str:
    """The separator that turns most of the text into numbers and times. Counting separators fails on 18,5;19,5."""
    filled = [line for line in lines if line.strip()]
    shapes = Counter(shape(line[:20_000]) for line in filled[-10:] + filled[:: len(filled) // 20 + 1])

    def recognised(separator: str) -> int:
        total = 0
        for line, count in shapes.items():
            cells = line.split() if separator == " " else split(line, separator)
            if len(cells) > 1:
                total += count * sum(cell.count("1") for cell in cells if kind_of(cell) != Kind.TEXT)
        return total

    scores = {separator: recognised(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return " " if recognised(" ") > 1.5 * scores[best] else best


def _lvm_rows(lines: list[str], rows: list[str]) -> list[int]:
    """LabVIEW marks its headings, which is as well: its rows may hold one number and no time."""
    heading = next((index for index, line in enumerate(lines) if line.lstrip('"').lower().startswith("x_value")), None)
    if heading is None:
        return []
    return [index for index in range(heading + 1, len(rows)) if Kind.NUMBER in rows[index] and rows[index][0] != "x"]


def _stamped_rows(rows: list[str]) -> list[int]:
    """The rows that have a date or a time in the same column, unless they are a few lines of a preamble."""
    patterns = Counter(row for row in rows if any(kind in row for kind in READINGS))
    columns: Counter[int] = Counter()
    for pattern, count in patterns.items():
        columns.update({column: count for column, kind in enumerate(pattern) if kind in STAMPS})
    if not columns:
        return []
    anchor = columns.most_common(1)[0][0]
    stamped = {index for index, row in enumerate(rows) if len(row) > anchor and row[anchor] in STAMPS}
    table = [index for index in sorted(stamped) if rows[index] in patterns]
    if sum(_is_numeric(rows[index]) for index in range(table[0], len(rows)) if index not in stamped) > len(table):
        return []
    # "Start:, 23/10/2026 20:00, Channels:, 25" has a label where the table has none.
    first = next((index for index in table if rows[index][0] != Kind.TEXT), table[0])
    if 2 * sum(rows[index][0] == Kind.TEXT for index in table) > len(table):
        usual = Counter(rows[index] for index in table).most_common(1)[0][0]
        alike = usual.replace(Kind.MARKER, Kind.NUMBER)
        first = next(index for index in table if rows[index].replace(Kind.MARKER, Kind.NUMBER) == alike)
    for index in range(first - 1, -1, -1):  # the table may open with events, which have a time but no reading
        if index in stamped:
            first = index
        elif rows[index]:
            break
    return [index for index in sorted(stamped) if index >= first]


def _numeric_rows(rows: list[str]) -> list[int]:
    """The longest block of numbers, and the blocks like it that notes or repeated headings have cut off."""
    filled = [index for index, row in enumerate(rows) if row]
    # A column of remarks may come first, but so does the "Time" of "Time, 101, 102": the majority tells which.
    labelled = [rows[index][1:] for index in filled if rows[index][0] == Kind.TEXT]
    if 2 * sum(map(_is_numeric, labelled)) > len(filled) > 3:
        rows = [Kind.BLANK + row[1:] if row.startswith(Kind.TEXT) else row for row in rows]
    blocks = [list(block) for numeric, block in groupby(filled, lambda index: _is_numeric(rows[index])) if numeric]
    if not blocks:
        return []

    def width(block: list[int]) -> int:
        return max(len(rows[index].rstrip("x ")) for index in block)

    longest = max(reversed(blocks), key=len)
    first = next(block[0] for block in blocks if width(block) == width(longest))
    return [index for block in blocks for index in block if index >= first]


def _is_numeric(row: str) -> bool:
    readings = row.count(Kind.NUMBER) + row.count(Kind.MARKER)
    if row.startswith(Kind.TEXT):
        return False
    enough = readings >= 2 or row == Kind.BLANK + Kind.NUMBER
    return enough and Kind.NUMBER in row and readings >= row.count(Kind.TEXT)


def _column_kinds(rows: list[str]) -> list[Kind]:
    patterns = Counter(rows)
    counts: list[Counter[str]] = [Counter() for _ in range(max(map(len, patterns)))]
    for pattern, count in patterns.items():
        for column, kind in enumerate(pattern):
            counts[column][kind] += count
    kinds = []
    for seen in counts:
        telling = [kind for kind, _ in seen.most_common() if kind not in (Kind.BLANK, Kind.MARKER)]
        kinds.append(Kind(telling[0]) if telling else Kind.MARKER if seen[Kind.MARKER] else Kind.BLANK)
    return kinds
