"""Which columns tell the time, and what their cells mean."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from calculations.errors import InputError
from calculations.logs.cells import STAMPS, Kind
from calculations.logs.dates import offset_seconds
from calculations.logs.headings import Heading
from calculations.logs.layout import Layout
from calculations.logs.notes import quoted
from calculations.logs.numbers import read_numbers
from calculations.logs.stamps import DAY, Stamps, read_stamps
from calculations.logs.units import SECONDS_IN, known_unit
from calculations.text import fill, gettext_noop

_DATE_NAME = re.compile(r"(?i)\b(?:date|datum|fecha|дата)\b|^(?:data|day|tag|jour)$|date_?time|stamp|horodat|日付|日期")
_TIME_NAME = re.compile(
    r"(?i)(?<![a-z])(?:time|elapsed|x[_ ]value|(?:uhr|mess|lauf)?zeit|temps|heure|tiempo|hora|tempo|ora|время|unix"
    r"|epoch|dur[ée]e|dauer)(?![a-z])|時刻|時間|时间|^(?-i:t)$"
)
_OFFSET = re.compile(r"(?i)\b(?:GMT|UTC)(?: ?([+-]) ?(\d\d?):?(\d\d)?)?(?![\w+-])")
_DURATION = re.compile(r"(?i)elapsed|dur|dauer")
_CLOCK = re.compile(r"\d:\d\d")
_MIDNIGHT = re.compile(r"[ T]0?0:00(?::00)?$")
_SERIAL_1970 = 25569  # spreadsheets count days from 30 December 1899
_SERIALS = (32874, 73051)  # 1990 to 2100
_UNIX = (6e8, 2.9e9)  # 1989 to 2061
_UNIX_SCALES = {
    1.0: gettext_noop("Unix time"),
    1e3: gettext_noop("Unix time in milliseconds"),
    1e6: gettext_noop("Unix time in microseconds"),
    1e9: gettext_noop("Unix time in nanoseconds"),
}
DAYS_TO_1904 = 1462  # some workbooks count their days from then
_FRACTIONS = {
    r"ms|msec|milli ?sec(?:ond)?s?": 1e-3,
    r"[uµμ]s|usec|micro ?sec(?:ond)?s?": 1e-6,
    r"frac\w*\.?(?:[ _](?:of )?sec\w*)?|sub[ _-]?sec\w*|sec\w*[ _]frac\w*": 1.0,
}
_RUN_TOGETHER = (1.99e13, 2.1e13)  # 20260314233000
_LABVIEW_1970 = 2_082_844_800  # LabVIEW counts seconds from 1904


@dataclass(frozen=True)
class TimeColumns:
    """The columns that give a row's time."""

    main: int | None
    date: int | None = None
    fraction: int | None = None
    """Fractions of a second, in a column of their own."""

    def __contains__(self, column: int) -> bool:
        return column in (self.main, self.date, self.fraction)


def names_time(heading: Heading) -> bool:
    """Whether a heading is that of a time, and so not of a channel."""
    named = bool(_TIME_NAME.search(heading.written) or _DATE_NAME.search(heading.written))
    return heading.unit in SECONDS_IN or (
        named and heading.unit not in ("°C", "°F", "K", "W", "kW", "Wh", "kWh", "V", "A")
    )


def surely_names_time(heading: Heading) -> bool:
    """Whether it is so whatever the column holds. A unit of time, or a word such as "Data", does not show it."""
    name = heading.written
    if not names_time(heading) or re.search(r"(?i)temp(?![so])|^(?:data|tag|[tdhs]|(?-i:MS|US))$", name):
        return False
    return bool(_TIME_NAME.search(name) or _DATE_NAME.search(name) or known_unit(name))


def find_time_columns(layout: Layout, headings: list[Heading], chosen: int | None = None) -> TimeColumns:
    """Prefer written dates and times to numbers, and among numbers go by the heading, then by the values."""
    names = [heading.written for heading in headings]
    kinds = layout.kinds[: len(headings)]
    if names[0].lower() == "x_value" and not chosen:
        return TimeColumns(0)

    def first(kind: Kind, test: Callable[[int], object] = lambda column: True) -> int | None:
        return next((column for column, found in enumerate(kinds) if found == kind and test(column)), None)

    def within(column: int, bounds: tuple[float, float]) -> bool:
        return _within(first_numbers(layout, column), bounds)

    def rises(column: int) -> bool:
        steps = np.diff(first_numbers(layout, column))
        return bool(steps.size == 0 or (np.mean(steps >= 0) > 0.9 and np.mean(steps > 0) > 0.3))

    def is_a_fraction(column: int) -> bool:
        """It follows the time, and milliseconds are whole. A sensor may be named MS too."""
        scale = _fraction_scale(names[column])
        fits = scale == 1 or (scale and not (first_numbers(layout, column) % 1).any())
        return bool(fits and column and kinds[column - 1] in STAMPS)

    serial = first(Kind.NUMBER, lambda column: _DATE_NAME.search(names[column]) and within(column, _SERIALS))
    # A query's start and stop, or a mission's, are the same in every row.
    both = _any_of(
        first(Kind.DATE_TIME, lambda column: len(set(layout.cells(column))) > 1),
        first(Kind.DATE_TIME, lambda column: not re.search(r"(?i)start|stop", names[column])),
        first(Kind.DATE_TIME),
    )
    day = _any_of(first(Kind.DATE), serial)
    clock = _any_of(first(Kind.TIME, lambda column: not _DURATION.search(names[column])), first(Kind.TIME))
    fraction = first(Kind.NUMBER, is_a_fraction)
    if chosen is not None:
        kind = kinds[chosen] if chosen < len(kinds) else Kind.BLANK
        if kind not in STAMPS + Kind.NUMBER:
            raise InputError(
                gettext_noop("Column %(column)s holds no times that can be read."),
                "time_column",
                code="unreadable",
                values={"column": chosen + 1},
            )
        if chosen == day and clock is not None:
            return TimeColumns(clock, day, fraction)
        if kind == Kind.NUMBER:
            return TimeColumns(chosen, day if chosen != day and within(chosen, (0, 1)) else None)
        return TimeColumns(chosen, day if kind == Kind.TIME else None, fraction)
    if both is not None and clock is not None and all(map(_MIDNIGHT.search, layout.cells(both))):
        return TimeColumns(clock, both, fraction)
    if both is not None:
        return TimeColumns(both, None, fraction)
    if clock is not None:
        return TimeColumns(clock, day, fraction)

    named = [c for c, kind in enumerate(kinds) if kind == Kind.NUMBER and c != day and names_time(headings[c])]
    named.sort(key=lambda column: not surely_names_time(headings[column]))
    sure = [column for column in named if surely_names_time(headings[column])]
    if day is not None and (of_day := [column for column in named if within(column, (0, 1))]):
        return TimeColumns(of_day[0], day)

    def is_unix(column: int) -> bool:
        return any(within(column, (_UNIX[0] * scale, _UNIX[1] * scale)) for scale in _UNIX_SCALES)

    def is_dated(column: int) -> bool:
        return is_unix(column) or within(column, _RUN_TOGETHER)

    def is_unnamed_day(column: int) -> bool:
        return not names[column] and within(column, _SERIALS)

    split = first(Kind.NUMBER, lambda column: is_unnamed_day(column) and within(column + 1, (0, 1)))
    if split is not None and not (first_numbers(layout, split) % 1).any() and rises(split + 1):
        return TimeColumns(split + 1, split)
    main = _any_of(
        serial,
        # What gives the date goes before what only counts.
        first(Kind.NUMBER, lambda c: (c in named or not headings[c].unit) and is_dated(c) and rises(c)),
        first(Kind.NUMBER, lambda c: is_unnamed_day(c) and rises(c) and (first_numbers(layout, c) % 1).any()),
        next(filter(rises, sure), None),
        next(filter(is_unix, sure), None),
        next(filter(rises, named), None),
        day,
        first(Kind.NUMBER, lambda column: (column == 0 or not names[column]) and is_unix(column)),
        first(Kind.NUMBER, lambda column: column == 0 and not names[0] and rises(0)),
        *named,
    )
    unread = first(Kind.TEXT, lambda c: surely_names_time(headings[c]) and all(map(_CLOCK.search, layout.cells(c))))
    if unread is not None and main is not None and not (headings[main].unit or is_dated(main) or main == serial):
        raise InputError(
            gettext_noop(
                "Line %(line)s: the time %(cell)s cannot be read, and column %(column)s states no unit of time. "
                "To go by that column, choose it and give its unit."
            ),
            code="unreadable",
            values={"line": layout.first_line, "cell": quoted(layout.cells(unread)[0]), "column": main + 1},
        )
    if main is None and any(names):
        raise InputError(
            gettext_noop(
                "Line %(line)s: no column holds a time. Each row needs a date and time, or an elapsed time under a "
                "heading such as “Time (s)”."
            ),
            code="unreadable",
            values={"line": layout.first_line},
        )
    return TimeColumns(main)


def _fraction_scale(name: str) -> float:
    """The seconds in one unit of a column of fractions of a second; 0 for any other column."""
    return next((scale for pattern, scale in _FRACTIONS.items() if re.fullmatch(pattern, name.lower())), 0.0)


def _any_of(*columns: int | None) -> int | None:
    return next((column for column in columns if column is not None), None)


def first_numbers(layout: Layout, column: int) -> NDArray[np.float64]:
    """A column's first numbers, read before the decimal mark is settled: good enough to see their size and trend."""
    cells = pl.Series(layout.cells(column), dtype=pl.String)
    values = read_numbers(cells, "," if cells.str.contains(r",(?:\d{1,2}|\d{4,})$").any() else ".").values
    return values[~np.isnan(values)]


def is_written(layout: Layout, column: int) -> bool:
    """Whether a column holds dates or times as text, as opposed to numbers."""
    return column < len(layout.kinds) and layout.kinds[column] in STAMPS


def read_times(
    columns: TimeColumns,
    cells: dict[int, pl.Series],
    lines: NDArray[np.int64],
    *,
    layout: Layout,
    headings: list[Heading],
    order: str | None,
    warnings: list[str],
    from_1904: bool = False,
) -> Stamps:
    """The time of each row. `cells` holds text for written columns and floats for the others."""
    if columns.main is None:
        warnings.append(gettext_noop("The file has no times: its rows were taken to be 1 s apart. Check the duration."))
        return Stamps(np.arange(len(lines), dtype=np.float64), dated=False)
    hints = [cell for row in layout.above for cell in row]
    main, heading = cells[columns.main], headings[columns.main]
    if columns.date is not None:
        clock = read_stamps(main, lines, order, [], warnings, unwrap=False) if main.dtype == pl.String else None
        seconds = clock.seconds if clock else np.round(main.to_numpy() * DAY)
        dates = cells[columns.date]
        days = _days(
            dates if dates.dtype == pl.String else dates + DAYS_TO_1904 * from_1904, lines, order, hints, warnings
        )
        stamps = Stamps(_joined(days, seconds), True, clock.offsets if clock else None)
    elif main.dtype == pl.String:
        stamps = read_stamps(main, lines, order, hints, warnings)
    else:
        values = main.to_numpy()
        if _within(values[:1], _RUN_TOGETHER):
            spelt = main.cast(pl.Int64, strict=False).cast(pl.String)
            spelt = spelt.str.replace(r"^(\d{8})(\d\d)(\d\d)(\d\d)$", "${1} ${2}:${3}:${4}")
            stamps = read_stamps(spelt, lines, order, hints, warnings)
        else:
            stamps = _from_numbers(values, heading, warnings, from_1904=from_1904)
    if columns.fraction is not None:
        text = gettext_noop("The column %(name)s was read as fractions of a second.")
        warnings.append(fill(text, name=quoted(headings[columns.fraction].name)))
    if columns.fraction is not None and not np.nansum(stamps.seconds % 1):
        scale = _fraction_scale(headings[columns.fraction].written)
        fraction = np.nan_to_num(cells[columns.fraction].to_numpy()) * scale
        if _within(fraction, (0, 1)):
            stamps = replace(stamps, seconds=stamps.seconds + fraction)
    stated = _OFFSET.search(heading.written)
    if stated and stamps.dated and stamps.offsets is None and (offset := offset_seconds(*stated.groups())) is not None:
        stamps = replace(stamps, offsets=np.full(len(lines), float(offset)))
    return stamps


def _days(
    cells: pl.Series, lines: NDArray[np.int64], order: str | None, hints: list[str], warnings: list[str]
) -> NDArray[np.float64]:
    """Midnight of each row's date: NaN where the cell is blank, infinity where it is unreadable."""
    if cells.dtype != pl.String:
        serials = np.floor(cells.to_numpy())
        return np.where((serials < _SERIALS[0]) | (serials > _SERIALS[1]), np.inf, (serials - _SERIAL_1970) * DAY)
    stamps = read_stamps(cells, lines, order, hints, warnings)
    days = stamps.seconds // DAY * DAY if stamps.dated else np.full(len(lines), np.nan)
    filled = (cells.fill_null("").str.strip_chars(' "') != "").to_numpy()
    return np.where(filled & np.isnan(days), np.inf, days)


def _joined(days: NDArray[np.float64], clock: NDArray[np.float64]) -> NDArray[np.float64]:
    """Add dates to times. People type the date only when it changes, or only once, so a blank one carries on."""
    rows = np.arange(len(days))
    last_written = np.maximum.accumulate(np.where(np.isfinite(days), rows, 0))
    of_day = np.where(clock == DAY, DAY, clock % DAY)
    carried = pl.Series(of_day, nan_to_null=True).forward_fill().to_numpy()
    midnights = np.cumsum(np.diff(carried, prepend=0) < -DAY / 2)
    seconds = days[last_written] + DAY * (midnights - midnights[last_written]) + of_day
    return np.where(np.isinf(days) | np.isinf(seconds), np.nan, seconds)


def _from_numbers(values: NDArray[np.float64], heading: Heading, warnings: list[str], *, from_1904: bool) -> Stamps:
    """Tell the epoch from the size of the numbers: no test runs for decades."""
    known = values[~np.isnan(values)]
    name = quoted(heading.name)
    middle = float(np.median(known)) if known.size else 0.0
    has_unit = heading.unit in SECONDS_IN
    span = float(np.ptp(np.quantile(known, [0.25, 0.75], method="nearest"))) if known.size else 0.0
    for scale, shift, what in (
        *((scale, 0, what) for scale, what in _UNIX_SCALES.items()),
        (1, _LABVIEW_1970, gettext_noop("LabVIEW time, in seconds from 1904")),
    ):
        seconds = values / scale - shift
        if _UNIX[0] < middle / scale - shift < _UNIX[1] and not (has_unit and span / scale > 365 * DAY):
            warnings.append(
                fill(gettext_noop("The column %(name)s was read as %(what)s, which is UTC."), name=name, what=what)
            )
            return Stamps(np.where((seconds > 0) & (seconds < 7e9), seconds, np.nan), True, np.zeros(len(values)))
    step = float(np.median(np.diff(known))) if known.size > 1 else 0.0
    # BenchVue's "Scan Sweep Time (Sec)" holds dates, whatever it says.
    elapsed = heading.written.lower() == "x_value" or (has_unit and "sweep" not in heading.name.lower())
    if (
        known.size
        and _within(known[:1], _SERIALS)
        and not elapsed
        and (step < 0.5 or _DATE_NAME.search(heading.written))
    ):
        text = gettext_noop("The column %(name)s was read as spreadsheet dates, in days from %(year)s.")
        warnings.append(fill(text, name=name, year=1904 if from_1904 else 1900))
        seconds = np.round((values + DAYS_TO_1904 * from_1904 - _SERIAL_1970) * DAY, 0 if step * DAY > 0.9 else 3)
        return Stamps(np.where((seconds > 0) & (seconds < 7e9), seconds, np.nan), dated=True)
    if not has_unit and heading.written.lower() != "x_value":
        warnings.append(
            fill(gettext_noop("The column %(name)s states no unit of time; it was read as elapsed seconds."), name=name)
        )
    seconds = values * SECONDS_IN.get(heading.unit, 1.0)
    return Stamps(np.where(np.abs(seconds) < _UNIX[0], seconds, np.nan), dated=False)


def _within(values: NDArray[np.float64], bounds: tuple[float, float]) -> bool:
    return bool(values.size and bounds[0] <= values.min() and values.max() <= bounds[1])
