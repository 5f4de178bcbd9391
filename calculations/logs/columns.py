"""Which columns are channels. Loggers also write record numbers, alarms, events and remarks."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from calculations.logs.cells import Kind
from calculations.logs.headings import TIME_LABEL, Heading
from calculations.logs.layout import Layout
from calculations.logs.long_format import may_name_sensors
from calculations.logs.notes import quoted, some
from calculations.logs.numbers import Numbers
from calculations.logs.timing import first_numbers, names_time, surely_names_time
from calculations.logs.units import MEASURES, SECONDS_IN, known_unit
from calculations.text import fill, gettext_noop

_RECORD = re.compile(
    r"(?i)(?:#|№|n[or°º]?\.?|num(?:ber|éro|ero)?|nummer|lfd\.? ?nr\.?|id|index|row|line|table|position|pos\.?|番号|序号"
    r"|(?:rec(?:ord)?|scan|sample|sweep|reading|point)s?[ _]?(?:#|no\.?|nbr|num(?:ber)?|id)?)"
)
_STATUS = re.compile(
    r"(?i)^(?:alarm|alm\b|アラーム|events?\b|tz$|messages?$|dio$|totalizer$|comments?$|remarks?$|notes?$|bemerkung|kommentar|commentaire"
    r"|coupler |host connect|button |stopped|started|end of file|eof$|(?:bad|good) battery)"
)
_ALARM_LIMIT = re.compile(r"(?i)^(?:hi(?:gh)?|low?|upper|lower) ?(?:alarm|limit)\b")
_MARKED = re.compile(r"[<>≤≥~*]? ?[+-]?\d+(?:[.,]\d+)?(?:[^\d.,:/-]\D*\d?)?")  # <4.1, 35.1*, 9.9 W/m2
_STATISTIC = re.compile(r"(?i)(.+) (last|ave|min|max)\.?( ?\(.*\))?")


def is_bookkeeping(heading: Heading) -> bool:
    """Whether the heading alone shows that a column holds no measurement."""
    if surely_names_time(heading) or heading.unit == "RN" or _ALARM_LIMIT.match(heading.written):
        return True
    return not known_unit(heading.unit) and bool(_STATUS.search(heading.written))


def _steps_evenly(values: NDArray[np.float64]) -> bool:
    """As a row's number does, or the time in another form."""
    steps = np.diff(values[:1000])
    usual = np.median(steps) if steps.size > 1 else 0.0
    return bool(usual and np.mean(np.abs(steps - usual) <= 0.05 * abs(usual)) >= 0.9)


def _counts_or_tells_time(heading: Heading, values: NDArray[np.float64]) -> bool:
    named = TIME_LABEL.fullmatch(heading.written)
    return _steps_evenly(values) and bool(named or np.median(np.diff(values)) == 1)


def _has_numbers(layout: Layout, column: int) -> bool:
    """Be they bare or marked."""
    cells = layout.cells(column)
    marked = 2 * sum(bool(_MARKED.fullmatch(cell)) for cell in cells) > len(cells)
    return marked or layout.kinds[column : column + 1] == [Kind.NUMBER]


def note_wordy(layout: Layout, wordy: Mapping[int, tuple[Heading, Numbers]], warnings: list[str]) -> None:
    """Of the columns of text, those that have numbers in or among it."""
    mixed, marked = [], []
    for column, (heading, numbers) in wordy.items():
        if not np.isnan(numbers.values).all():
            mixed.append(quoted(heading.name))
        elif _has_numbers(layout, column) and not may_name_sensors(heading):
            marked.append(quoted(heading.name))
    _note(gettext_noop("Skipped the columns that hold far more text than numbers: %(listed)s."), mixed, warnings)
    _note(gettext_noop("Skipped %(listed)s, whose numbers have a mark or a unit that is not known."), marked, warnings)


def _note(text: str, names: list[str], warnings: list[str]) -> None:
    warnings.extend(fill(text, listed=", ".join(names[at : at + 12])) for at in range(0, len(names), 12))


def note_skipped(layout: Layout, skipped: Mapping[int, Heading], warnings: list[str]) -> None:
    """Of the columns of numbers that became no channel, all but those that only count the rows or restate the time."""
    names = [
        quoted(heading.name)
        for column, heading in skipped.items()
        if _has_numbers(layout, column)
        if not _counts_or_tells_time(heading, first_numbers(layout, column))
    ]
    _note(gettext_noop("Skipped the numbers under %(listed)s, which seem to be no readings."), names, warnings)


def holds_readings(heading: Heading, numbers: Numbers, *, leading: bool) -> bool:
    """Whether the cells are those of a sensor. One that is dead all along stays, so that its loss shows."""
    if _RECORD.fullmatch(heading.written) and not known_unit(heading.unit) and not np.nansum(numbers.values % 1):
        return False
    known = numbers.values[~np.isnan(numbers.values)]
    if names_time(heading) and len(heading.written) <= 2:  # a sensor named d or MS, or else days or milliseconds
        if _steps_evenly(known):
            return False
    elif names_time(heading):  # "Data" or "Probe (S)" may hold either
        falls = np.count_nonzero(np.diff(known) < 0) > len(known) / 20
        if not (falls or (heading.unit not in SECONDS_IN and known.size and np.abs(known).max() < 10_000)):
            return False
    if numbers.words is not None and numbers.words.any():
        readings = np.count_nonzero(~np.isnan(numbers.values))
        return bool(heading.unit in MEASURES or 10 * readings > np.count_nonzero(numbers.words))
    if not heading.written and numbers.faults is None and np.isnan(numbers.values).all():
        return False
    counts = leading and not heading.unit and len(numbers.values) > 2 and numbers.values[0] in (0, 1)
    return not (counts and (np.diff(numbers.values) == 1).all())


def as_a_sensor(heading: Heading) -> Heading:
    """In a column that holds readings, "(S)" is a side and "(min)" a statistic."""
    labelled = heading.unit in SECONDS_IN and re.search(r"[(\[](?:S|[Mm]in)[)\]]|^..?$", heading.written)
    return replace(heading, unit="") if labelled else heading


def one_per_sensor(headings: dict[int, Heading], warnings: list[str]) -> dict[int, Heading]:
    """PicoLog writes Last, Ave., Min. and Max. for each sensor. Keep the average, which stands for the interval."""
    sensors: dict[tuple[str, str], dict[str, int]] = {}
    for column, heading in headings.items():
        if found := _STATISTIC.fullmatch(unicodedata.normalize("NFKC", heading.name)):
            sensors.setdefault((found[1], found[3]), {})[found[2].lower()] = column
    kept, used = dict(headings), []
    for (sensor, unit), columns in sensors.items():
        chosen = columns.get("ave", columns.get("last"))
        if chosen is None or len(columns) < 2:
            continue
        others = [kept.pop(column).name for column in columns.values() if column != chosen]
        aliases = dict.fromkeys((*others, sensor + (unit or ""), sensor))
        kept[chosen] = replace(kept[chosen], aliases=tuple(aliases))
        used.append(quoted(kept[chosen].name))
    if used:
        warnings.append(
            fill(gettext_noop("Last, Ave., Min. and Max. are one sensor; read %(listed)s."), listed=some(used))
        )
    return kept
