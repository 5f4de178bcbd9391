"""The names and units of a table's columns, from the rows above it."""

import re
import unicodedata
from dataclasses import dataclass, replace
from itertools import zip_longest

from calculations.errors import InputError
from calculations.logs import limits
from calculations.logs.cells import READINGS, STAMPS, Kind, kind_of
from calculations.logs.layout import Layout
from calculations.logs.units import known_unit, unit_in
from calculations.text import gettext_noop

_PROCESSING = re.compile(r"(?i)avg|smp|min|max|tot|std|wvc|tm[nx]|smm|med|hst|mean|average")
_TIME_FORMAT = re.compile(r"(?i)TS|RN|[(\[]?(?:[ymdhsjt]{1,4}[-/.: ]+)+[ymdhsjt]{1,4}[)\]]?")
_LABEL_HEADING = re.compile(r"(?i)(?:signal |channel )?name|comment|信号名")
TIME_LABEL = re.compile(
    r"(?i)[#/ _]*(?:date|time|datum|(?:uhr)?zeit|temps|heure|fecha|hora|время|дата|elapsed)(?:[ _/&]*(?:time|stamp))*"
    r"(?![a-z])(?!.*(?:set|invalid|error|:$)).{0,30}"
)
_NAME_LABELS = (
    re.compile(r"(?i)tag(?: ?(?:name|comment))?|(?:channel |signal |sensor )?names?|label"),
    re.compile(r"(?i)tag ?(?:id|no\.?)"),
    re.compile(r"(?i)ch\.?|channels?|kanal|sensor"),
)
_COMMENT = re.compile(r"(?i)#+ ?\w|//|[;!%*] ?\w|(?:notes?|comments?|remarks?)\b")
_ROWS_OF_HEADINGS = 5
_ROWS_OF_A_BLOCK = 20

UNIT_LABEL = re.compile(r"(?i)units?|einheit|unités?|unidad|unità|uom|単位|ед\.? ?изм\.?")

Found = tuple[list[str], list[str], int]


@dataclass(frozen=True)
class Heading:
    """One column's heading."""

    name: str
    """Unique, and never empty."""
    written: str
    """As in the file, which may be empty or repeated."""
    unit: str
    aliases: tuple[str, ...] = ()


def read_headings(layout: Layout, warnings: list[str], heading_row: int | None = None) -> list[Heading]:
    """One heading for each column of the table."""
    found = heading_rows(layout, heading_row)
    if not found:
        warnings.append(gettext_noop("The table has no headings, so its columns are numbered."))
    headings = _from_rows(layout, found)
    if heading_row is not None or layout.names:
        return headings
    if found != (nearest := _heading_rows(layout)) and not layout.split_at_spaces:
        # A case may name a column by the row that stands nearest to the readings.
        names = _padded(nearest[0] if nearest else [], len(headings))
        taken: list[str] = []
        for column, name in enumerate(names):
            taken.append(_unique(name or f"Column {column + 1}", taken, names))
        headings = [replace(h, aliases=(*(h.aliases or (h.name,)), n)) for h, n in zip(headings, taken, strict=True)]
    return headings


def heading_rows(layout: Layout, heading_row: int | None = None) -> Found | None:
    """The names, the units and the line of the names."""
    if heading_row == 0:
        return None
    if layout.names:
        return list(layout.names), [], 0
    measured = [column for column, kind in enumerate(layout.kinds) if kind in READINGS]
    if heading_row:
        below = [row for row in layout.above[heading_row:] if _are_units(_at(row, measured))]
        return layout.above[heading_row - 1], below[0] if below else [], heading_row
    above = list(layout.above)
    while above and (not any(above[-1]) or _is_untimed_reading(above[-1], measured)):
        above.pop()
    found = _heading_rows(replace(layout, above=above)) or _heading_rows(layout)
    if found and found[0][0].lower() == "x_value":
        return found
    rows = [(line, row) for line, row in enumerate(above, 1) if any(row)][::-1][:_ROWS_OF_A_BLOCK]
    found = _labelled_block(rows, measured, found) or _past_remarks(rows, layout, measured, found) or found
    if found and 0 not in measured and not any(map(known_unit, found[1])):
        units = (
            row for _, row in rows if UNIT_LABEL.fullmatch(row[0].strip("#: ")) and len(row) > max(measured or [0])
        )
        if row := next((row for row in units if len(_at(row, measured)) >= min(2, len(measured))), None):
            return found[0], ["", *row[1:]], found[2]
    return found


def _is_untimed_reading(row: list[str], measured: list[int]) -> bool:
    """A row from before the clock was set. Channels may be headed by numbers too, but then the time has a name."""
    cells = _at(row, measured)
    if not cells or any(kind_of(cell) not in READINGS for cell in cells) or any(map(TIME_LABEL.fullmatch, row)):
        return False
    return any(re.search(r"\d[.,]\d", cell) for cell in cells) or (0 not in measured and row[0][:1].isdigit())


def _labelled_block(rows: list[tuple[int, list[str]]], measured: list[int], found: Found | None) -> Found | None:
    """Rows that each say in their first cell what they hold: Ch, Tag, Unit, Kind."""
    if not measured or 0 in measured or (found and any(map(TIME_LABEL.fullmatch, found[0]))):
        return None
    wide = [(line, row) for line, row in rows if len(row) > max(measured)]
    block = [(line, row) for label in _NAME_LABELS for line, row in wide if label.fullmatch(row[0].strip("#: "))]
    if not block:
        return None
    names = [
        next((row[c] for _, row in block if row[c]), "") if c in measured else "" for c in range(max(measured) + 1)
    ]
    kinds = next((row for _, row in wide if any(map(_PROCESSING.fullmatch, _at(row, measured)))), None)
    if kinds:
        names = [f"{name} {kinds[c]}" if name and names.count(name) > 1 else name for c, name in enumerate(names)]
    return names, found[1] if found else [], block[0][0]


def _past_remarks(
    rows: list[tuple[int, list[str]]], layout: Layout, measured: list[int], found: Found | None
) -> Found | None:
    """A full row that names the time outranks a comment below it, or a row of codes that tells no column apart."""
    if found:
        names, _, line = found
        grouped = _with_groups(names, _padded(layout.above[line - 2], len(names))) if line > 1 else names
        cells = _at(grouped, measured)
        codes = len(set(cells)) < len(measured) or all(map(_PROCESSING.fullmatch, cells))
        if any(map(TIME_LABEL.fullmatch, names)) or not (codes or _COMMENT.match(names[0])):
            return None
    for line, row in rows:
        full = len(set(_at(row, measured))) == len(measured) and _could_name(row, measured)
        commented = found and _COMMENT.match(found[0][0]) and not _COMMENT.match(row[0])
        if full and (any(map(TIME_LABEL.fullmatch, row)) or (commented and len(_trimmed(row)) == len(layout.kinds))):
            below = [other for at, other in rows if at > line and _are_units(_at(other, measured))]
            return row, below[-1] if below else found[1] if found else [], line
    return None


def _from_rows(layout: Layout, found: Found | None) -> list[Heading]:
    names, units, line = found or ([], [], layout.first_line)
    cells_in_heading = len(names) if found else len(layout.kinds)
    names = _fit(_trimmed(names), layout, line)
    # A few long rows do not add a column: their cells have slipped.
    usual = sorted(len(_trimmed(row)) for row in layout.sample)[(len(layout.sample) - 1) // 2]
    width = max(len(names), usual, min(cells_in_heading, len(layout.kinds)))
    limits.check_shape(1, width, limits.at_line(line))

    names, units = _padded(names, width), _padded(units, width)
    if found and line > 1:
        names = _with_groups(names, _padded(layout.above[line - 2], width))
    labels = _labels(layout.above[: max(line - 1, 0)])
    headings: list[Heading] = []
    for column, (name, unit_cell) in enumerate(zip(names, units, strict=True)):
        stated = known_unit(unit_cell) or unit_in(unit_cell) or unit_in(name)
        unit = stated or ("" if unit_cell == "-" else unit_cell.strip("()[] "))
        label = labels.get(re.sub(r"\s*[(\[<].*", "", name), "")
        aliases = [label] if label and label not in names else []
        if name and unit_cell:
            aliases.append(f"{name} ({unit_cell.strip('()[] ')})")
        unique = _unique(name or f"Column {column + 1}", [h.name for h in headings], names)
        headings.append(Heading(unique, name, unit, tuple(aliases)))
    return headings


def _heading_rows(layout: Layout) -> tuple[list[str], list[str], int] | None:
    """Climb from the readings, past rows of units and the like, to the names. Gives names, units and the line."""
    measured = [column for column, kind in enumerate(layout.kinds) if kind in READINGS]
    stamps = [column for column, kind in enumerate(layout.kinds) if kind in STAMPS]
    upwards = [(line, row) for line, row in enumerate(layout.above, 1) if any(row)][::-1][:_ROWS_OF_HEADINGS]
    units: list[str] = []
    for (line, row), (_, higher) in zip_longest(upwards, upwards[1:], fillvalue=(0, [])):
        cells = _at(row, measured)
        if row[0].lower() == "x_value":
            return row, units, line
        if "TS" in higher or "RN" in higher:  # Campbell's units stand above a row of codes such as Avg and Smp
            continue
        if not units and _could_name(higher, measured) and len(_trimmed(higher)) > max(measured, default=0):
            if cells and not _at(row, stamps) and all(map(_PROCESSING.fullmatch, cells)):
                continue
            if _are_units(cells) or any(map(_TIME_FORMAT.fullmatch, _at(row, stamps))):
                units = row
                continue
        if _could_name(row, measured):
            units_above = _could_name(higher, measured) and all(map(known_unit, _at(higher, measured)))
            if units_above and _COMMENT.match(higher[0]):  # one that ends in a unit may speak of any column
                units_above = len(_at(higher, measured)) == len(measured)
            return row, units or (higher if units_above else []), line
    return None


def _at(row: list[str], columns: list[int]) -> list[str]:
    return [row[column] for column in columns if column < len(row) and row[column]]


def _could_name(row: list[str], measured: list[int]) -> bool:
    wide = len(row) > 1 and 2 * len(_at(row, measured)) >= len(measured)
    return wide and not any(kind_of(cell) in STAMPS for cell in row)


def _are_units(cells: list[str]) -> bool:
    """Two in five are enough, as there is no list of all units. A row with a B in it names sensors A, B, C."""
    units = [cell for cell in cells if known_unit(cell) or re.fullmatch(r"[(\[].*[)\]]|-", cell)]
    return bool(units) and 5 * len(units) >= 2 * len(cells) and "B" not in cells


def _fit(names: list[str], layout: Layout, line: int) -> list[str]:
    """Make sure that each name stands over its own column: a shift would swap sensors unnoticed."""
    width = len(layout.kinds)
    if names and layout.split_at_spaces and len(names) != width:
        if len(names) + 1 == width and Kind.TIME in layout.kinds:
            column = layout.kinds.index(Kind.TIME)
            return [*names[:column], "", *names[column:]]
        raise InputError(
            gettext_noop("Line %(line)s: the headings do not match the columns. Separate the cells by tabs or commas."),
            code="unreadable",
            values={"line": line},
        )
    longer = sum(len(_trimmed(row)) > len(names) for row in layout.sample)
    if not names or 2 * longer < len(layout.sample):
        return names
    numbers = [cell for row in layout.sample for cell in row if kind_of(cell) == Kind.NUMBER]
    if layout.separator == "," and Kind.NUMBER in layout.kinds[len(names) :] and not any("." in n for n in numbers):
        raise InputError(
            gettext_noop(
                "Line %(line)s has more cells than there are headings: commas seem to be both the separator and the "
                "decimal mark. Export the file with semicolons or tabs, or with decimal points."
            ),
            code="unreadable",
            values={"line": layout.first_line},
        )
    unnamed_time = longer == len(layout.sample) and len(names) + 1 == width and layout.kinds[0] in STAMPS
    if unnamed_time and not re.search(r"(?i)time|dat|zeit|^$", names[0]):
        return ["", *names]
    return names


def _with_groups(names: list[str], groups: list[str]) -> list[str]:
    """Under merged cells such as "Inside" and "Outside", names repeat: put each one's group before it."""
    written = [name for name in names if name]
    if sum(map(bool, groups)) < 2 or len(set(written)) == len(written):
        return names
    group, joined = "", []
    for name, cell in zip(names, groups, strict=True):
        group = cell or group
        joined.append(f"{group} {name}".strip() if written.count(name) > 1 else name or cell)
    filled = [name for name in joined if name]
    return joined if len(set(filled)) == len(filled) else names


def _labels(preamble: list[list[str]]) -> dict[str, str]:
    """The names that the operator gave to channels, where the preamble has a table of them."""
    labels: dict[str, str] = {}
    column = 0
    for row in preamble:
        if named := [place for place, cell in enumerate(row) if place and _LABEL_HEADING.fullmatch(cell)]:
            column = named[0]
        elif 0 < column < len(row):
            labels.setdefault(row[0], row[column])
    return labels


def _unique(name: str, taken: list[str], written: list[str]) -> str:
    if name not in taken:
        return name
    used = {*taken, *written}
    return next(candidate for copy in range(2, len(used) + 3) if (candidate := f"{name} #{copy}") not in used)


def _trimmed(row: list[str]) -> list[str]:
    return row[: max((place + 1 for place, cell in enumerate(row) if cell), default=0)]


def _padded(row: list[str], width: int) -> list[str]:
    cells = [unicodedata.normalize("NFC", cell[:200]) for cell in row[:width]]
    return cells + [""] * (width - len(cells))
