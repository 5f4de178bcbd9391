"""What it means for the readings when a logger's file no longer begins as it did."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from django.utils.translation import gettext_noop

from calculations.errors import InputError
from calculations.logs.table import Log

from .corrections import tried, without_columns

# grown: it does begin as it did. shorter: it is the first part of what it was. same: it holds every earlier reading.
# altered: it holds every earlier row, but some of their readings differ. new: it is another file.
Rewrite = Literal["grown", "shorter", "same", "altered", "new"]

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
