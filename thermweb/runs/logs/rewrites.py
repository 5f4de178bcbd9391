"""What it means for the readings when a logger's file no longer begins as it did."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from django.utils.translation import gettext_noop

from calculations.errors import InputError
from calculations.logs.options import UNITS
from calculations.logs.table import Log

from .corrections import tried, without_columns

# grown: it does begin as it did. shorter: it is the first part of what it was. same: it holds every earlier reading.
# altered: it holds every earlier row, but some of their readings differ. new: it is another file.
Rewrite = Literal["grown", "shorter", "same", "altered", "new"]

_OF_THE_HEAD = ("heading_row", "first_data_row", "headings")
MOST_ALTERED = 0.5  # the share of rows that may differ in what is still the same file
MOST_HEADING_LINES = 3  # that may change in a file which cannot be read


def judge_rewrite(before: bytes, after: bytes, options: Mapping[str, Any]) -> Rewrite:
    """Raises `InputError` where a file with readings gives way to one with none, which is most likely half written."""
    if before.startswith(after):
        return "shorter"
    old, new = (tried(content, without_columns(options)) for content in (before, after))
    if old and new:
        return _by_readings(old, new, whole=before.rstrip(b"\0").endswith((b"\n", b"\r")))
    if old:
        raise InputError(
            gettext_noop("The file was rewritten, and has no readings that can be read. The earlier ones are kept."),
            code="unreadable",
        )
    lost = set(before.splitlines()[:-1]) - set(after.splitlines())
    return "same" if len(lost) <= MOST_HEADING_LINES else "new" if new else "altered"


def _by_readings(old: Log, new: Log, *, whole: bool) -> Rewrite:
    """The last row may change: it was cut short, or its logger goes on averaging into it."""
    if bool(old.start) != bool(new.start):
        return "new"
    shift = old.start.timestamp() - new.start.timestamp() if old.start and new.start else 0.0
    times = old.seconds + shift if whole or len(old.seconds) < 2 else old.seconds[:-1] + shift
    repeats = np.arange(len(times)) - np.searchsorted(times, times)  # of rows with one time stamp
    rows = np.minimum(np.searchsorted(new.seconds, times - 1e-3) + repeats, len(new.seconds) - 1)
    columns = {channel.name: channel.values for channel in new.channels}
    if (np.abs(new.seconds[rows] - times) > 1e-3).any() or any(each.name not in columns for each in old.channels):
        return "new"
    settled = rows[: len(old.seconds) - 1]
    differs = np.zeros(len(settled), bool)
    for channel in old.channels:
        was = channel.values[: len(settled)]
        differs |= ~np.isnan(was) & ~np.isclose(was, columns[channel.name][settled], rtol=1e-9, atol=1e-9)
    return "same" if not differs.any() else "altered" if differs.mean() <= MOST_ALTERED else "new"


def options_after(before: bytes, after: bytes, options: Mapping[str, Any]) -> dict[str, Any]:
    """For the new file. One that goes on without headings takes the names and the units of the one before."""
    from calculations.logs.loose_headings import is_a_torn_row  # polars is slow to import

    kept = {key: value for key, value in options.items() if key != "start"}
    old, bare = tried(before, kept), {key: value for key, value in kept.items() if key not in _OF_THE_HEAD}
    new = tried(after, without_columns(bare))
    if not (old and old.understood and new and new.understood):
        return kept
    if new.understood.heading_row and not is_a_torn_row(new.understood.headings):
        return kept
    named = bare | {"headings": "\n".join(old.understood.headings)}
    stated = {each.name: each.written_unit for each in old.channels if each.written_unit in UNITS and not each.derived}
    again = tried(after, without_columns(named))
    if not again or [each.name for each in again.channels] != [each.name for each in old.channels]:
        return kept
    lost = {
        each.name: stated[each.name]
        for each in again.channels
        if stated.get(each.name, each.written_unit) != each.written_unit
    }
    return named | ({"units": lost | kept.get("units", {})} if lost else {})
