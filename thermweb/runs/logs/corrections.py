"""Remembering, for each logger, how people have corrected the reading of its files."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from django.db.models import Q

from calculations.case import ReadingOptions
from calculations.errors import AmbiguityError, InputError
from calculations.logs.options import BY_COLUMN, CORRECTIONS
from calculations.logs.roles import temperatures
from calculations.logs.table import Log
from calculations.schema import parse
from thermweb.common.stored import digest
from thermweb.stations.access import own

from ..models import RunFile
from .column_roles import signature

MOST_TRIED = 20
OF_ITS_FILES, OF_ITS_CLOCK = ("date_order", "decimal"), ("time_zone", "clock_offset")


def corrections_in(options: Mapping[str, Any]) -> dict[str, Any]:
    """Names that were given to a table without any would fit any other such table, so they are not remembered."""
    return {key: options[key] for key in CORRECTIONS if key != "headings" and options.get(key) not in (None, {})}


def signature_of(table: Log, options: Mapping[str, Any]) -> str:
    """Stands for a logger. Corrections hold only while its files have the same headings and state the same units.

    A unit or a fault value is a setting of one logger, so it holds only under the same serial number.
    """
    if not corrections_in(options) or not table.understood:
        return signature(table.channels)
    stated = [channel.written_unit for channel in table.channels] if table.understood.layout == "wide" else []
    serial = [table.serial_number] if table.serial_number and any(map(options.get, BY_COLUMN)) else []
    return digest([table.understood.headings, stated, *serial])


def without_columns(options: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key not in BY_COLUMN}


def fitted(options: Mapping[str, Any], read: Callable[[dict[str, Any]], Log]) -> tuple[dict[str, Any], Log]:
    """The options less those of columns that the file, read in this way, does not have; and what it then holds."""
    try:
        return dict(options), read(dict(options))
    except InputError as error:
        if error.field not in BY_COLUMN:
            raise
    kept = without_columns(options)
    names = {channel.name for channel in read(kept).channels}
    for key in BY_COLUMN:
        if own := {name: value for name, value in options.get(key, {}).items() if name in names}:
            kept[key] = own
    return kept, read(kept)


def recalled(log: RunFile, content: bytes) -> dict[str, Any]:
    """The corrections last made for this logger. Its file is known by how its first part reads with them.

    Small loggers with no serial number cannot be told apart, so none takes another's unit.
    """
    earlier = own(log, RunFile).filter(kind=RunFile.Kind.LOG).exclude(signature="")
    # Options are stored as text. Those of most files have none of these keys.
    corrected = earlier.filter(options__regex="|".join(f'"{key}"' for key in CORRECTIONS)).order_by("-updated_at")
    latest: dict[str, tuple[datetime, dict[str, Any]]] = {}
    for when, known, options in corrected.values_list("updated_at", "signature", "options")[:1000]:
        if corrections_in(options):
            latest.setdefault(known, (when, corrections_in(options)))
    if not latest:
        return {}
    from calculations.logs.sources import first_part  # polars is slow to import

    try:
        head = first_part(content)
    except InputError:
        return {}
    tables: dict[str, Log | None] = {}
    for known, (when, corrections) in latest.items():
        trial = log.options | without_columns(corrections)
        if (key := digest(trial)) not in tables and len(tables) < MOST_TRIED:
            tables[key] = tried(head, trial)
        if (table := tables.get(key)) and signature_of(table, corrections) == known:
            plain = tried(head, log.options)
            undone = (
                plain
                and earlier.filter(signature=signature(plain.channels), updated_at__gt=when, version__gt=1).exists()
            )
            one_of_many = not table.serial_number and len(temperatures(table.channels)) == 1
            return {} if undone else without_columns(corrections) if one_of_many else corrections
    return {}


def recalled_habits(log: RunFile, content: bytes, table: Log) -> dict[str, Any]:
    """How a person last said that files of these headings write dates and numbers, and what this logger's clock does.

    A clock is one logger's: it is known by its serial number, or by its headings unless it has one lone sensor.
    """
    from calculations.logs.sources import first_part  # polars is slow to import

    alike = own(log, RunFile).filter(kind=RunFile.Kind.LOG, signature=log.signature).exclude(pk=log.pk)
    usual = {"time_zone": log.station.time_zone}

    def latest(given: Q) -> list[RunFile]:
        """Those that were edited, or came with such options. Options are stored as text."""
        return list(alike.filter(Q(version__gt=1) | given).order_by("-updated_at")[:MOST_TRIED])

    def said(each: RunFile, keys: tuple[str, ...]) -> dict[str, Any]:
        found = {key: each.options[key] for key in keys if each.options.get(key) not in (None, usual.get(key))}
        return {key: value for key, value in found.items() if log.options.get(key) == usual.get(key)}

    def is_the_same(each: RunFile) -> bool:
        theirs = tried(first_part(each.content()), each.options)
        return theirs is not None and theirs.serial_number == table.serial_number

    found = next((said(each, OF_ITS_FILES) for each in latest(Q(options__regex="|".join(OF_ITS_FILES)))), {})
    elsewhere = Q(options__regex='"time_zone"') & ~Q(options__regex=f'"{re.escape(log.station.time_zone)}"')
    earlier = latest(Q(options__regex='"clock_offset"') | elsewhere)
    known = table.serial_number or len(temperatures(table.channels)) != 1
    if (
        known
        and any(said(each, OF_ITS_CLOCK) for each in earlier)
        and (same := next(filter(is_the_same, earlier), None))
    ):
        found |= said(same, OF_ITS_CLOCK)
    return found if found and tried(first_part(content), log.options | found) else {}


def tried(head: bytes, options: dict[str, Any]) -> Log | None:
    """Any answer to a question will do, since the headings do not depend on it."""
    from calculations.logs.reader import read_log

    told = parse(ReadingOptions, options)
    try:
        return read_log(
            head,
            date_order=told.date_order,
            decimal=told.decimal,
            time_zone=told.time_zone,
            corrections=told.for_the_reader(),
        )
    except AmbiguityError as question:
        answer = next(iter(question.choices), None)
        return tried(head, options | {question.option: answer}) if answer and question.option not in options else None
    except InputError:
        return None
