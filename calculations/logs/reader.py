"""Reading a logger file: the steps, in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from calculations.errors import InputError
from calculations.logs import declared, labview, long_format, units, workbook
from calculations.logs.cells import STAMPS, Kind, kind_of
from calculations.logs.channels import Channels, check_names, with_midpoints
from calculations.logs.columns import (
    as_a_sensor,
    holds_readings,
    is_bookkeeping,
    note_skipped,
    note_wordy,
    one_per_sensor,
)
from calculations.logs.dates import ORDERS
from calculations.logs.elapsed import find_zone, true_time
from calculations.logs.ending import without_cut_cell
from calculations.logs.grid import Grid
from calculations.logs.headings import Heading, heading_rows, read_headings
from calculations.logs.layout import Layout, find_layout, with_decimal_commas_joined
from calculations.logs.loose_headings import with_a_heading_row
from calculations.logs.notes import at_lines, quoted
from calculations.logs.numbers import MARKS, Numbers, decimal_marks, in_one_unit, read_as_written
from calculations.logs.options import SEPARATORS, Corrections
from calculations.logs.ordering import in_order, with_corrupt_placed
from calculations.logs.preamble import stated_start
from calculations.logs.rows import Rows, check_repeated_headings, interleaved, with_readings, with_times
from calculations.logs.serial import serial_number
from calculations.logs.sources import as_text, content_of, first_lines
from calculations.logs.stamps import DAY, Stamps
from calculations.logs.table import Channel, Log, Understood
from calculations.logs.timing import TimeColumns, find_time_columns, is_written, read_times
from calculations.text import fill, gettext_noop

_ROWS_SHOWN = 10


def read_log(
    source: Path | bytes,
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    time_zone: str | None = None,
    corrections: Corrections | None = None,
) -> Log:
    """Read a logger's text file, workbook or TDMS file, whatever its name.

    Raises `AmbiguityError` where the file reads in more than one way and one of the options would settle it, and
    `InputError` where it cannot be used. Implausible numbers stay in: see `health.health_warnings`.
    """
    if date_order and date_order not in ORDERS:
        raise InputError(gettext_noop("must be dmy, mdy or ymd"), "date_order", code="unknown")
    if decimal and decimal not in MARKS:
        raise InputError(gettext_noop("must be point or comma"), "decimal", code="unknown")
    zone = find_zone(time_zone) if time_zone else None
    told = corrections or Corrections()
    warnings: list[str] = []
    try:
        with np.errstate(all="ignore"):
            raw = content_of(source)
            text, from_1904 = as_text(raw, told.encoding, warnings), workbook.counts_from_1904(raw)
            del raw  # it may be as large as the text
            log = _read(text, told, date_order, decimal, zone, warnings, from_1904=from_1904)
    except InputError:
        raise
    except (Exception, pl.exceptions.PanicException) as error:
        # Uploads are arbitrary bytes, and whoever sent them needs a message. The cause stays attached for the log.
        raise InputError(
            gettext_noop("The file could not be read as a table of times and readings."), code="unreadable"
        ) from error
    check_names(told, log)
    return log


@dataclass(frozen=True)
class _Table:
    """A table whose columns are read. `sensors` are those of its `numbers` that hold readings."""

    layout: Layout
    grid: Grid
    headings: list[Heading]
    time: TimeColumns
    numbers: dict[int, Numbers]
    sensors: dict[int, Heading]
    unit_columns: list[int]
    x_columns: list[int]
    warnings: list[str]


def _read(
    text: bytes,
    told: Corrections,
    order: str | None,
    decimal: str | None,
    zone: ZoneInfo | None,
    warnings: list[str],
    *,
    from_1904: bool,
) -> Log:
    layout = find_layout(text, told)
    if told.heading_row is None:
        layout = with_a_heading_row(layout, told.headings, warnings)
    names, _, line = heading_rows(layout, told.heading_row) or ([], [], 0)
    if all(names) and decimal != "point" and (joined := with_decimal_commas_joined(layout, len(names))):
        layout, decimal = joined, "point"
        warnings.append(
            fill(gettext_noop("Commas part the cells and also mark the decimals of %(name)s."), name=quoted(names[-1]))
        )
    table = _read_columns(layout, told, decimal, warnings)
    rows, stamps, corrupt = _timed_rows(table, order, from_1904=from_1904)
    keys = _sensor_columns(table, told, rows, stamps)
    preamble = [row for number, row in enumerate(layout.above, 1) if number != line]
    maker = Channels(table.grid, preamble, told, warnings, len(table.sensors) == 1 and not keys, corrupt)
    if keys:
        seconds, start, channels = _long(table, keys, told, rows, stamps, zone, maker)
    else:
        seconds, start, channels = _wide(table, rows, stamps, zone, maker)
    if start is None and table.time.main in table.numbers and (stated := stated_start(layout.above)):
        # LabVIEW states the time of the first row, other loggers that of zero elapsed time.
        first = Stamps(np.array([stated + stamps.seconds.min() * (not table.x_columns)]), dated=True)
        start = true_time(first, table.grid.lines, zone, [])[1]
        warnings.append(gettext_noop("The rows have elapsed times; the start is the one stated above the table."))
    understood = Understood(
        first_lines(text, len(layout.above) + _ROWS_SHOWN),
        tuple(heading.name for heading in table.headings),
        "space" if layout.split_at_spaces else next(k for k, sign in SEPARATORS.items() if sign == layout.separator),
        line,
        layout.first_line,
        None if table.time.main is None else table.time.main + 1,
        "long" if keys else "wide",
    )
    channels, serial = with_midpoints(channels, warnings), serial_number(layout, table.headings)
    return Log(seconds, start, tuple(channels), tuple(dict.fromkeys(warnings)), understood, serial)


def _read_columns(layout: Layout, told: Corrections, decimal: str | None, warnings: list[str]) -> _Table:
    headings = read_headings(layout, warnings, told.heading_row)
    if x_columns := labview.x_columns(headings) if told.time_column in (None, 1) else []:
        headings = labview.with_units(headings, layout)
    time = find_time_columns(layout, headings, told.column("time_column", len(headings)))
    if told.time_unit and time.main is not None:
        headings[time.main] = replace(headings[time.main], unit=told.time_unit)
    grid = Grid(without_cut_cell(layout, warnings), layout, len(headings))

    numeric = [column for column in range(grid.width) if not is_written(layout, column)]
    insisted = {c for c in numeric if headings[c].name in told.units or c == told.column("value_column", grid.width)}
    candidates = {c: headings[c] for c in numeric if c not in time and c not in x_columns}
    candidates = {c: heading for c, heading in candidates.items() if c in insisted or not is_bookkeeping(heading)}
    with_statistics, candidates = candidates, one_per_sensor(candidates, warnings)
    wanted = [column for column in numeric if column in time or column in (*candidates, *x_columns)]
    numbers = _read_numbers(grid, layout, headings, wanted, decimal, warnings)
    numbers |= {column: in_one_unit(numbers[column]) for column in wanted if column not in candidates}
    sensors = {
        column: as_a_sensor(heading)
        for column, heading in candidates.items()
        if column in insisted or holds_readings(headings[column], numbers[column], leading=column == 0)
    }
    wordy = {c: (headings[c], numbers[c]) for c in candidates if c not in sensors and numbers[c].words is not None}
    note_wordy(layout, wordy, warnings)
    accounted_for = {*sensors, *wordy, *x_columns, *(with_statistics.keys() - candidates.keys())}
    note_skipped(layout, {c: headings[c] for c in numeric if c not in time and c not in accounted_for}, warnings)
    unit_columns = declared.unit_columns(layout, headings, sensors)
    numbers |= {column: replace(numbers[column], units=grid[beside]) for column, beside in unit_columns.items()}
    return _Table(layout, grid, headings, time, numbers, sensors, list(unit_columns.values()), x_columns, warnings)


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
    return {column: read_as_written(grid[column], marks[column]) for column in columns}


def _timed_rows(table: _Table, order: str | None, *, from_1904: bool) -> tuple[Rows, Stamps, Rows]:
    """The rows that have readings and a time, their times, and those among them whose date is corrupt."""
    grid, time, numbers, warnings = table.grid, table.time, table.numbers, table.warnings
    _note_untimed_above(table)
    headers = labview.header_rows(grid[0]) if table.x_columns else np.zeros(grid.rows, dtype=np.bool_)
    rows = with_readings(grid, [numbers[column] for column in table.sensors], headers, warnings)
    check_repeated_headings(grid, rows, [heading.written for heading in table.headings])
    lines = grid.lines[rows]
    if table.x_columns:
        cells = {0: pl.Series(labview.row_times(numbers[0].values[rows], lines, table.layout, warnings))}
    else:
        cells = {c: pl.Series(numbers[c].values) if c in numbers else grid[c] for c in range(grid.width) if c in time}
        cells = cells if len(rows) == grid.rows else {column: series.gather(rows) for column, series in cells.items()}
    stamps = read_times(
        time,
        cells,
        lines,
        layout=table.layout,
        headings=table.headings,
        order=order,
        warnings=warnings,
        from_1904=from_1904,
    )
    if time.main is None:
        return rows, stamps, rows[:0]
    unreadable = np.zeros(len(rows), np.bool_)
    for row in np.flatnonzero(np.isnan(stamps.seconds))[:1000]:
        unreadable[row] = kind_of(str(cells[time.main][int(row)]).strip()) in STAMPS
    stamps, corrupt = with_corrupt_placed(stamps, unreadable, lines, warnings)
    timed = with_times(stamps.seconds, lines, cells[time.main], warnings)
    return rows[timed], stamps.take(timed), rows[corrupt]


def _note_untimed_above(table: _Table) -> None:
    lines = []
    for line, row in reversed(list(enumerate(table.layout.above, 1))):
        cells = [row[column] for column in table.sensors if column < len(row)]
        if cells == [heading.written for heading in table.sensors.values()] or Kind.TEXT in map(kind_of, cells):
            break
        if Kind.NUMBER in map(kind_of, cells):
            lines.append(line)
    if lines:
        table.warnings.append(
            fill(
                gettext_noop("Skipped the numbers at %(lines)s, above the first row read."),
                lines=at_lines(np.array(lines[::-1])),
            )
        )


def _sensor_columns(table: _Table, told: Corrections, rows: Rows, stamps: Stamps) -> list[int]:
    """The columns that name the sensors of a long table; none for a wide one."""
    if told.layout == "wide" or table.x_columns:
        return []
    if (chosen := told.column("sensor_column", table.grid.width)) is not None:
        return [chosen]
    cells = {
        column: table.grid[column].gather(rows)
        for column, kind in enumerate(table.layout.kinds[: table.grid.width])
        if column not in table.time and column not in table.unit_columns
        if (kind == Kind.TEXT and column not in table.sensors)
        or (long_format.may_name_sensors(table.headings[column]) and _are_codes(table, column))
    }
    is_long = told.layout == "long" or told.value_column is not None
    keys = long_format.sensor_columns(cells, table.headings, stamps.seconds, list(table.sensors), told=is_long)
    if is_long and not keys:
        raise InputError(gettext_noop("Say which column names the sensors."), "sensor_column", code="missing")
    return keys


def _are_codes(table: _Table, column: int) -> bool:
    return all(cell.isalnum() for cell in table.layout.cells(column))


def _wide(
    table: _Table, rows: Rows, stamps: Stamps, zone: ZoneInfo | None, maker: Channels
) -> tuple[np.ndarray, datetime | None, list[Channel]]:
    grid, warnings, x_columns = table.grid, table.warnings, table.x_columns
    sensors = [table.numbers[column] for column in table.sensors]
    order = interleaved(stamps.seconds, rows, sensors, warnings)
    if order is None:
        order = in_order(stamps, rows, grid.lines[rows], [each.values for each in sensors], warnings)
    rows, stamps = rows[order], stamps.take(order)
    lines = grid.lines[rows]
    kept = None if np.array_equal(rows, np.arange(grid.rows)) and not maker.corrupt.size else rows
    channels = [maker.make(heading, c, table.numbers[c], kept, stamps.seconds) for c, heading in table.sensors.items()]
    if len(x_columns) > 1:
        own = [table.numbers[max(x for x in x_columns if x < column)].values[rows] for column in table.sensors]
        if merged := labview.on_common_axis(own, channels, grid.first_line, warnings):
            stamps, channels = Stamps(merged[0], dated=False), merged[1]
            lines = np.full(len(stamps.seconds), grid.first_line)
    elif x_columns:
        labview.note_rates(table.layout, warnings)
    return *true_time(stamps, lines, zone, warnings), channels


def _long(
    table: _Table,
    keys: Sequence[int],
    told: Corrections,
    rows: Rows,
    stamps: Stamps,
    zone: ZoneInfo | None,
    maker: Channels,
) -> tuple[np.ndarray, datetime | None, list[Channel]]:
    """Each sensor's rows are a log of their own, with their own order and changes of the clock."""
    grid = table.grid
    columns = long_format.value_columns(table.sensors, keys, told.column("value_column", grid.width))
    others = {c: heading for c, heading in table.sensors.items() if c not in (*columns, *keys)}
    note_skipped(table.layout, others, table.warnings)
    values = [table.numbers[column].values for column in columns]
    labels = [long_format.labels_of(grid[column].gather(rows)) for column in keys]
    series, starts = [], []
    groups = long_format.rows_by_sensor(labels)
    if len(columns) == 1 and (written := table.numbers[columns[0]].units) is not None:
        groups = long_format.parted_by_quantity(groups, long_format.labels_of(written.gather(rows)))
    long_format.note_strays(groups, table.warnings)
    of_day = not stamps.dated and table.time.main not in table.numbers
    for sensor, own in groups.items():
        notes: list[str] = []
        own = own[in_order(stamps.take(own), rows[own], grid.lines[rows[own]], values, notes)]
        seconds, start = true_time(stamps.take(own), grid.lines[rows[own]], zone, notes)
        table.warnings.extend(notes if len(table.warnings) < long_format.MOST_WARNINGS else [])
        zero = start.timestamp() if start and start.tzinfo else float(stamps.seconds[own[0]])
        if of_day and np.ptp(own) < len(own):  # where the next series begins, no midnight has passed
            zero -= DAY * round((zero - stamps.seconds[0]) / DAY)
        starts.append((zero, start))
        for column in columns:
            heading = long_format.heading_of(sensor, table.sensors[column], several=len(columns) > 1)
            series.append((zero + seconds, maker.make(heading, column, table.numbers[column], rows[own], seconds)))
    seconds, channels = long_format.on_one_axis(series, grid.first_line)
    return seconds, min(starts, key=lambda pair: pair[0])[1], channels
