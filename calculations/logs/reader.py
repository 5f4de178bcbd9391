"""Reading a logger file: the steps, in order."""

from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from calculations.errors import InputError
from calculations.logs import labview, limits, units, workbook
from calculations.logs.clock import find_zone, true_time
from calculations.logs.columns import holds_readings, is_bookkeeping, one_per_sensor
from calculations.logs.dates import ORDERS
from calculations.logs.decoding import to_utf8
from calculations.logs.ending import without_cut_cell
from calculations.logs.grid import Grid
from calculations.logs.headings import Heading, read_headings
from calculations.logs.layout import Layout, find_layout
from calculations.logs.notes import at_lines, quoted, some
from calculations.logs.numbers import MARKS, Numbers, decimal_marks, read_numbers
from calculations.logs.preamble import stated_start
from calculations.logs.stamps import Stamps
from calculations.logs.table import Channel, Log
from calculations.logs.timing import TimeColumns, find_time_columns, is_written, read_times

Rows = NDArray[np.bool_]


def read_log(
    source: Path | bytes, *, date_order: str | None = None, decimal: str | None = None, time_zone: str | None = None
) -> Log:
    """Read a logger's text file or workbook, whatever its name.

    Raises `AmbiguityError` where the file reads in more than one way and one of the options would settle it, and
    `InputError` where it cannot be used. Implausible numbers stay in: see `health.health_warnings`.
    """
    if date_order and date_order not in ORDERS:
        raise InputError("must be dmy, mdy or ymd", "date_order")
    if decimal and decimal not in MARKS:
        raise InputError("must be point or comma", "decimal")
    zone = find_zone(time_zone) if time_zone else None
    warnings: list[str] = []
    try:
        with np.errstate(all="ignore"):
            layout = find_layout(_text(source, warnings))
            return _read_table(layout, date_order, decimal, zone, warnings)
    except InputError:
        raise
    except (Exception, pl.exceptions.PanicException) as error:
        # Uploads are arbitrary bytes, and whoever sent them needs a message. The cause stays attached for the log.
        raise InputError("The file could not be read as a table of times and readings.") from error


def _text(source: Path | bytes, warnings: list[str]) -> bytes:
    if isinstance(source, Path):
        try:
            limits.check_size(size := source.stat().st_size)
            with source.open("rb") as file:
                source = file.read(size or limits.MAX_BYTES + 1)  # a pipe has no size
        except OSError as error:
            raise InputError(f"The file cannot be opened: {error.strerror} ({error.filename}).") from error
    limits.check_size(len(source))
    return workbook.to_text(source, warnings) if workbook.is_workbook(source) else to_utf8(source, warnings)


def _read_table(
    layout: Layout, date_order: str | None, decimal: str | None, zone: ZoneInfo | None, warnings: list[str]
) -> Log:
    headings = read_headings(layout, warnings)
    if lvm := labview.is_lvm(headings):
        headings = labview.with_units(headings, layout)
    time = find_time_columns(layout, headings)
    grid = Grid(without_cut_cell(layout, warnings), layout, len(headings))
    lines = np.arange(grid.rows, dtype=np.int64) + layout.first_line

    candidates = {
        column: heading
        for column, heading in enumerate(headings)
        if column not in time and not is_written(layout, column) and not is_bookkeeping(heading)
    }
    others = {column for column in range(len(headings)) if column not in time and column not in candidates}
    candidates = one_per_sensor(candidates, warnings)
    own_x = [column for column in others if lvm and headings[column].written.lower() == "x_value"]
    numeric_times = [column for column in range(len(headings)) if column in time and not is_written(layout, column)]
    numbers = _read_numbers(grid, layout, headings, [*candidates, *numeric_times, *own_x], decimal, warnings)
    sensors = [c for c in candidates if holds_readings(headings[c], numbers[c], leading=c == 0)]
    if skipped := [
        quoted(headings[c].name) for c in sorted({*others, *candidates} - {*sensors}) if headings[c].written
    ]:
        warnings.append(f"Skipped the columns that hold no readings: {some(skipped)}.")

    keep = _rows_with_readings(grid, [numbers[column] for column in sensors], lines, len(headings), lvm, warnings)
    if lvm:
        x = labview.row_times(numbers[0].values[keep], lines[keep], layout, warnings)
        cells = {0: pl.Series(x)}
    else:
        cells = {
            column: (pl.Series(numbers[column].values) if column in numbers else grid[column]).filter(pl.Series(keep))
            for column in range(len(headings))
            if column in time
        }
    stamps = read_times(time, cells, lines[keep], layout=layout, headings=headings, order=date_order, warnings=warnings)
    stamps = _drop_untimed(stamps, keep, lines, cells, time, warnings)
    channels = [_channel(candidates[c], numbers[c], grid[c], keep, lines, warnings) for c in sensors]
    lines = lines[keep]

    if own_x:
        own = [numbers[max(x for x in (0, *own_x) if x < column)].values[keep] for column in sensors]
        first_x = numbers[0].values[keep]
        if merged := labview.on_common_axis(
            np.where(np.isnan(first_x), np.inf, first_x), own, channels, layout.first_line
        ):
            warnings.append("The channels have X columns of their own, which were merged into one time axis.")
            stamps, channels = Stamps(merged[0], dated=False), merged[1]
            lines = np.full(len(merged[0]), layout.first_line)
    elif lvm:
        labview.note_rates(layout, warnings)
    if not stamps.dated and (time.main is None or time.main in numbers) and (stated := stated_start(layout.above)):
        return _log_from(stated, stamps, lines, channels, zone, lvm, warnings)
    seconds, start = true_time(stamps, lines, zone, warnings)
    return Log(seconds, start, tuple(channels), tuple(warnings))


def _log_from(
    stated: float,
    stamps: Stamps,
    lines: NDArray[np.int64],
    channels: list[Channel],
    zone: ZoneInfo | None,
    lvm: bool,
    warnings: list[str],
) -> Log:
    """Elapsed times need no clock changes undone. LabVIEW states the first row's time, other loggers that of zero."""
    seconds, _ = true_time(stamps, lines, None, warnings)
    first = Stamps(np.array([stated + (0 if lvm else stamps.seconds[0])]), dated=True)
    _, start = true_time(first, lines, zone, [])
    warnings.append("The rows have elapsed times; the start is the one stated above the table.")
    return Log(seconds, start, tuple(channels), tuple(warnings))


def _read_numbers(
    grid: Grid, layout: Layout, headings: list[Heading], columns: list[int], decimal: str | None, warnings: list[str]
) -> dict[int, Numbers]:
    marks = decimal_marks(
        {column: layout.cells(column) for column in columns},
        {column: grid[column] for column in columns if grid[column].dtype == pl.String},
        temperatures={
            c for c in columns if headings[c].unit in ("°C", "°F", "K") or units.names_temperature(headings[c].name)
        },
        separator=layout.separator,
        chosen=decimal,
        first_line=layout.first_line,
        warnings=warnings,
    )
    grid.as_text([column for column in columns if marks[column] == ","])
    return {column: read_numbers(grid[column], marks[column]) for column in columns}


def _rows_with_readings(
    grid: Grid, sensors: list[Numbers], lines: NDArray[np.int64], width: int, lvm: bool, warnings: list[str]
) -> Rows:
    """Leave out empty rows, events, repeated headings, and rows whose cells have slipped out of their columns."""
    keep = np.zeros(grid.rows, dtype=np.bool_)
    for numbers in sensors:
        keep |= ~np.isnan(numbers.values)
        if numbers.faults is not None:
            keep |= numbers.faults if numbers.words is None else numbers.faults & ~numbers.words
        if keep.all():
            break
    expected = np.zeros_like(keep)
    if lvm and grid[0].dtype == pl.String:
        expected = grid[0].str.contains(labview.HEADER_KEYS).fill_null(False).to_numpy()
        keep &= ~expected
    if not keep.all():
        filled = np.zeros_like(keep)
        for column in range(width):
            filled |= _is_filled(grid[column])
        if (skipped := filled & ~keep & ~expected).any():
            warnings.append(f"Skipped {at_lines(lines[skipped])}, with no readings (events, notes or headings).")
    if grid[width].null_count() < grid.rows:
        slipped = keep & grid[width].str.contains(r"^[\s\"+-]*\d[\d.,eE+\-\s\"]*$").fill_null(False).to_numpy()
        if slipped.any():
            warnings.append(f"Skipped {at_lines(lines[slipped])}, with more numbers than the table has columns.")
            keep &= ~slipped
    if not keep.any():
        raise InputError(f"Line {lines[0] if grid.rows else 1}: the table holds no readings.")
    return keep


def _is_filled(cells: pl.Series) -> Rows:
    filled = cells.str.strip_chars(' "\t\r') != "" if cells.dtype == pl.String else cells.is_not_null()
    return filled.fill_null(False).to_numpy()


def _drop_untimed(
    stamps: Stamps,
    keep: Rows,
    lines: NDArray[np.int64],
    cells: dict[int, pl.Series],
    time: TimeColumns,
    warnings: list[str],
) -> Stamps:
    """Take rows with no time, such as totals, out of `keep`. If they are many, the times are not understood."""
    timed = ~np.isnan(stamps.seconds)
    if timed.all():
        return stamps
    untimed = lines[keep][~timed]
    if not timed.any() or len(untimed) > max(5, len(timed) // 10):
        cell = cells[time.main][int(np.argmin(timed))] if time.main is not None else None
        what = f"{quoted(cell)} is not a time that can be read" if isinstance(cell, str) else "the row has no time"
        raise InputError(f"Line {untimed[0]}: {what}; {len(untimed)} rows are like it.")
    warnings.append(f"Skipped {at_lines(untimed)}, with no time that can be read.")
    keep[keep] = timed
    return replace(
        stamps, seconds=stamps.seconds[timed], offsets=None if stamps.offsets is None else stamps.offsets[timed]
    )


def _channel(
    heading: Heading, numbers: Numbers, cells: pl.Series, keep: Rows, lines: NDArray[np.int64], warnings: list[str]
) -> Channel:
    rows = slice(None) if keep.all() else keep
    unit, values = units.convert(heading.name, heading.unit or numbers.unit, numbers.values[rows], warnings)
    if numbers.unit and heading.unit and numbers.unit != heading.unit:
        raise InputError(
            f"Line {lines[0]}: {quoted(heading.name)} is in {heading.unit}, but has cells in {numbers.unit}."
        )
    faults = None
    if numbers.faults is not None and (found := np.flatnonzero(numbers.faults & keep)).size:
        faults = numbers.faults[rows]
        warnings.append(
            f"{quoted(heading.name)} has no reading in {found.size} row(s), where a fault marker or text stands: "
            f"first {quoted(str(cells[int(found[0])]))} at line {lines[found[0]]}."
        )
    return Channel(heading.name, unit, values, faults, heading.aliases)
