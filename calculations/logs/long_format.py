"""Tables with a row for each reading: a time, a sensor's name and a value."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from calculations.errors import InputError
from calculations.logs import limits
from calculations.logs.headings import Heading
from calculations.logs.notes import quoted, some
from calculations.logs.table import Channel
from calculations.logs.units import MEASURES, known_unit, unit_in
from calculations.text import fill, gettext_noop

Rows = NDArray[np.intp]
Floats = NDArray[np.float64]

_SENSOR = re.compile(
    r"(?i)_?(?:(?:sensor|series|channel|chan|ch|entity|device|probe|tag|point|metric|field|measurement|variable|signal"
    r"|description|quantity|parameter|topic|item|node|location|address|kanal|canal|voie|capteur|sonde|fühler|messstelle|датчик|канал)"
    r"[ _-]?(?:id|name|label|no\.?|nr\.?|number|#)?|name|id|label)"
)
VALUE = re.compile(r"(?i)_?(?:value|reading|data|state|val|(?:mess)?wert|valeur|valor|valore|значение)(?: ?[(\[].*)?")
_STATE = r"(?i)^(?:on|off|ok|low|high|open|closed|shut|true|false|yes|no|normal|alarm|good|bad|pass|fail|[ap]m|)$"
MOST_WARNINGS = 10
_LONGEST_SCAN = 60.0  # s


def may_name_sensors(heading: Heading) -> bool:
    return bool(_SENSOR.fullmatch(heading.written))


def labels_of(cells: pl.Series) -> pl.Series:
    text = cells.cast(pl.String).fill_null("").str.strip_chars(' "\t\u00a0').str.normalize("NFC")
    return text.str.replace(r"^(\d+)\.0$", "${1}")


def sensor_columns(
    cells: Mapping[int, pl.Series], headings: Sequence[Heading], seconds: Floats, measured: Sequence[int], *, told: bool
) -> list[int]:
    """The columns that together tell one sensor from another; none if the table is wide.

    `cells` are the candidates, and `measured` the columns of numbers. `told` means that the table is known to be long.
    """
    labels = {column: labels_of(each) for column, each in cells.items()}
    labels = {c: each for c, each in labels.items() if each.n_unique() > 1 and (each != "").mean() > 0.9}  # type: ignore[operator]
    named = sorted((c for c in labels if may_name_sensors(headings[c])), key=lambda column: column in measured)
    others = [column for column in labels if column not in named and not labels[column].str.contains(_STATE).all()]
    has_value = any(VALUE.fullmatch(headings[column].written) for column in measured)
    tries = [_telling(named, labels), *([column] for column in others), _telling(named + others, labels)]
    if tries[0] and (
        _repeats(tries[0], labels, seconds) > 0.1 + _repeats(tries[-1], labels, seconds)
        or _take_turns(tries[0], tries[-1], labels)
    ):
        tries.insert(0, tries[-1])  # one name stands for sensors in several places
    fallback: list[int] = []
    for columns in filter(None, tries):
        values = [column for column in measured if column not in columns]
        groups = list(rows_by_sensor([labels[column] for column in columns], limit=False).values())
        if not values or not 1 < len(groups) < len(seconds):
            continue
        by_name = columns[0] in named
        if told or (by_name and has_value):
            fallback = fallback or columns
        if _side_by_side(
            groups, seconds, by_name=by_name and columns[0] not in measured, lone=by_name or len(values) == 1
        ):
            return columns
    return fallback


def _telling(columns: list[int], labels: Mapping[int, pl.Series]) -> list[int]:
    """Without those that add nothing, such as a channel's number beside its name."""
    kept: list[int] = []
    count = 1
    for column in columns:
        if (more := pl.DataFrame({str(c): labels[c] for c in (*kept, column)}).n_unique()) > count:
            kept, count = [*kept, column], more
    return kept


def _repeats(columns: list[int], labels: Mapping[int, pl.Series], seconds: Floats) -> float:
    """The share of rows that have the time and the labels of an earlier one."""
    return 1 - pl.DataFrame({"time": seconds, **{str(c): labels[c] for c in columns}}).n_unique() / len(seconds)


def _take_turns(coarse: list[int], fine: list[int], labels: Mapping[int, pl.Series]) -> bool:
    """Whether the finer labels go round and round within a name, as those of two receivers do."""
    names, finer = (rows_by_sensor([labels[column] for column in each], limit=False) for each in (coarse, fine))
    place = np.zeros(len(labels[coarse[0]]), np.intp)
    for rows in names.values():
        place[rows] = np.arange(len(rows))
    steps = (np.diff(place[rows]) for rows in finer.values() if len(rows) > 2)
    return any(np.median(each) > 1 and np.mean(each == np.median(each)) > 0.8 for each in steps)


def _side_by_side(groups: list[Rows], seconds: Floats, *, by_name: bool, lone: bool) -> bool:
    """Whether the groups are series over one stretch of time, and not states, such as a door's, of one series."""
    if sum(np.ptp(seconds[rows]) for rows in groups) <= 1.2 * np.ptp(seconds):
        return False
    count = sum(map(len, groups))
    if sum(len(np.unique(seconds[rows])) for rows in groups) < 0.9 * count and not by_name:
        return False
    turns = np.concatenate([np.diff(rows) for rows in groups])
    shared = len(np.unique(seconds)) < 0.7 * count
    in_turn = np.mean(turns == len(groups)) > 0.8
    one_after_another = bool((turns == 1).all())
    return bool(by_name or shared or one_after_another or (in_turn and lone))


def rows_by_sensor(labels: Sequence[pl.Series], *, limit: bool = True) -> dict[str, Rows]:
    """In the order in which the sensors first appear."""
    names = labels[0]
    for more in labels[1:]:
        names = (names + " " + more).str.strip_chars()
    if (count := names.n_unique()) > limits.MAX_COLUMNS:
        if limit:
            raise InputError(
                gettext_noop("The table names %(count)s sensors; the limit is %(most)s."),
                "sensor_column",
                code="out_of_range",
                values={"count": count, "most": limits.MAX_COLUMNS},
            )
        return {}
    groups = names.to_frame("name").with_row_index().group_by("name", maintain_order=True).agg("index")
    return {name: rows.to_numpy().astype(np.intp) for name, rows in zip(groups["name"], groups["index"], strict=True)}


def parted_by_quantity(groups: Mapping[str, Rows], units: pl.Series) -> dict[str, Rows]:
    """A name with a good share of rows in each of several quantities, such as °C and %RH, gives a series for each."""
    spelt = {written: known_unit(written) or written for written in units.unique()[: limits.MAX_COLUMNS]}
    quantities = units.replace({written: MEASURES.get(unit, (unit,))[0] for written, unit in spelt.items()})
    parted: dict[str, Rows] = {}
    for name, rows in groups.items():
        parts = rows_by_sensor([quantities.gather(rows)], limit=False)
        if sum(bool(unit) and len(own) > max(2, len(rows) / 10) for unit, own in parts.items()) > 1:
            parted |= {f"{name} {units[int(rows[own[0]])]}".strip(): rows[own] for own in parts.values()}
        else:
            parted[name] = rows
    return parted


def note_strays(groups: Mapping[str, Rows], warnings: list[str]) -> None:
    """A name that is misspelt in one row takes that reading from its sensor."""
    if max(map(len, groups.values())) > 3 and (
        strays := [quoted(name) for name, rows in groups.items() if len(rows) == 1]
    ):
        warnings.append(
            fill(
                gettext_noop("These names have one reading each and were read as sensors of their own: %(listed)s."),
                listed=some(strays),
            )
        )


def value_columns(measured: Mapping[int, Heading], keys: Sequence[int], chosen: int | None) -> list[int]:
    """The one that is called a value, or else every column of numbers, as where each device has several sensors."""
    columns = [column for column in measured if column not in keys and chosen in (None, column)]
    if not columns:
        raise InputError(gettext_noop("Say which column holds the readings."), "value_column", code="missing")
    return [column for column in columns if VALUE.fullmatch(measured[column].written)] or columns


def heading_of(sensor: str, value: Heading, *, several: bool) -> Heading:
    """`value` heads the column of readings, of which there may be `several`."""
    sensor = sensor[:200] or "No name"
    name = f"{sensor} {value.name}" if several else sensor
    return Heading(name, name, value.unit or unit_in(sensor))


def on_one_axis(series: Sequence[tuple[Floats, Channel]], line: int) -> tuple[Floats, list[Channel]]:
    """The readings of one scan share a row, at the time of its first. Any others keep their own times."""
    series = [(np.round(times, 6), channel) for times, channel in series]
    axis = np.unique(np.concatenate([times for times, _ in series]))
    steps = np.concatenate([np.diff(times) for times, _ in series])
    if (steps > 0).any():
        shortest = steps[steps > 0].min()
        firsts = np.flatnonzero(np.diff(axis, prepend=-np.inf) > shortest / 4)
        widths = axis[np.append(firsts[1:], len(axis)) - 1] - axis[firsts]
        if widths.max() <= min(_LONGEST_SCAN, 0.75 * shortest):
            axis = axis[firsts]
    # A sensor that has several readings at one time keeps them all.
    places = [np.searchsorted(axis, times, "right") - 1 for times, _ in series]
    depth = np.max([np.bincount(rows, minlength=len(axis)) for rows in places], axis=0) if not steps.all() else 1
    axis = (single := axis).repeat(depth)
    limits.check_shape(len(axis), len(series), limits.at_line(line))
    channels = []
    for rows, (_, channel) in zip(places, series, strict=True):
        rows = np.searchsorted(axis, single[rows]) + np.arange(len(rows)) - np.searchsorted(rows, rows)
        values, faults = np.full(len(axis), np.nan), None
        values[rows] = channel.values
        if channel.faults is not None:
            faults = np.zeros(len(axis), np.bool_)
            faults[rows] = channel.faults
        channels.append(replace(channel, values=values, faults=faults))
    return axis - axis[0], channels
