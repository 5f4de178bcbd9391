"""National Instruments' TDMS files to comma-separated text."""

import csv
import io
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from calculations.errors import InputError, Phrase
from calculations.logs import limits
from calculations.logs.cells import Kind, kind_of
from calculations.logs.notes import quoted, some
from calculations.logs.tdms_segments import Segments
from calculations.text import fill, gettext_noop

_THE_FILE = Phrase(gettext_noop("The file"))
_DAY_ZERO = np.datetime64("1904-01-01", "us")
_CLOCK_IS_SET = 67 * 365 * 86400  # s; a waveform in relative time starts in 1904


def is_tdms(raw: bytes) -> bool:
    return raw.startswith(b"TDSm")


def to_text(raw: bytes, warnings: list[str]) -> bytes:
    """A row of names, a row of units, and the channels of all groups on one time axis."""
    try:
        return _table(raw, warnings)
    except InputError:
        raise
    except Exception as error:  # npTDMS has no error class of its own
        raise InputError(gettext_noop("The TDMS file is damaged. Export it as CSV."), code="unreadable") from error


def _table(raw: bytes, warnings: list[str]) -> bytes:
    from nptdms import TdmsFile  # type: ignore[import-untyped]

    segments = Segments().read(raw)
    if segments.end != len(raw):
        warnings.append(gettext_noop("The TDMS file is cut short, so its last readings are missing."))
        raw = raw if raw[segments.end :].strip(b"\0") else raw[: segments.end]
    described = [channel for group in TdmsFile.read_metadata(io.BytesIO(raw)).groups() for channel in group.channels()]
    limits.check_shape(max(map(len, described)), len(described), _THE_FILE)
    filled = [
        (each, group) for group in TdmsFile.read(io.BytesIO(raw)).groups() for each in group.channels() if len(each)
    ]
    found = [
        (channel, _times(channel, group.channels(), segments.stated.get(channel.path, {})))
        for channel, group in filled
        if channel.dtype.kind in "fiu"
    ]
    if texts := [quoted(each.name) for each, _ in filled if each.dtype.kind == "O" and kind_of(each[0]) == Kind.NUMBER]:
        text = gettext_noop("Skipped the columns that hold far more text than numbers: %(listed)s.")
        warnings.append(fill(text, listed=some(texts)))
    kind = max((times.dtype.kind for _, times in found if times is not None), key="M".__eq__, default=None)
    timed = [(channel, times) for channel, times in found if times is not None and times.dtype.kind == kind]
    # With no times at all, one of the first group's channels may hold them.
    kept = [channel for channel, _ in timed] or [each for each, _ in found if each.group_name == found[0][0].group_name]
    if lost := [quoted(channel.name) for channel, _ in found if all(channel is not each for each in kept)]:
        warnings.append(
            fill(
                gettext_noop("Skipped %(listed)s, whose times the file does not give as it does for the others."),
                listed=some(lost),
            )
        )
    own = [channel.name for channel in kept]
    names = [f"{each.group_name} {each.name}" if own.count(each.name) > 1 else each.name for each in kept]
    units = [f"[{each.properties.get('unit_string') or ''}]" for each in kept]
    axis = np.unique(np.concatenate([times for _, times in timed])) if timed else np.arange(max(map(len, kept)))
    limits.check_shape(len(axis), len(kept), _THE_FILE)
    columns = []
    for place, channel in enumerate(kept):
        values = channel[:].astype(np.float64)
        rows = np.searchsorted(axis, timed[place][1]) if timed else np.arange(len(values))
        columns.append(pl.Series(str(place), dtype=pl.Float64).extend_constant(None, len(axis)).scatter(rows, values))
    if timed:
        columns.insert(0, pl.Series("time", axis))
        names, units = ["Time UTC" if kind == "M" else "Time (s)", *names], ["", *units]
    head = io.StringIO()
    csv.writer(head, lineterminator="\n").writerows([names, units])
    body = pl.DataFrame(columns).write_csv(include_header=False, datetime_format="%Y-%m-%d %H:%M:%S%.6f")
    return (head.getvalue() + body).encode()


def _times(channel: Any, group: list[Any], stated: dict[int, dict[str, Any]]) -> NDArray[Any] | None:
    """From a channel of time stamps beside it, or else from what its segments have `stated`."""
    stated = {value: each for value, each in stated.items() if value < len(channel)}
    if len({each["unit_string"] for each in stated.values() if each.get("unit_string")}) > 1:
        text = gettext_noop("In the TDMS file, %(name)s changes its unit. Export each part as CSV.")
        raise InputError(text, code="unreadable", values={"name": quoted(channel.name)})
    for other in group:
        if other.dtype.kind == "M" and len(other) == len(channel):
            return other[:].astype("datetime64[us]")
    if not channel.properties.get("wf_increment", 0) > 0:
        return None
    # What is written only after the readings holds for them all. A step or a start that comes late holds for those
    # before it too, but an offset does not.
    now = {name: channel.properties.get(name, 0) for name in ("wf_increment", "wf_start_offset")}
    now |= {name: value for each in reversed(stated.values()) for name, value in each.items()}
    if any("wf_start_offset" in each for each in stated.values()):
        now["wf_start_offset"] = 0.0
    first = now.setdefault("wf_start_time", 0.0)
    seconds, start = np.empty(len(channel)), None
    expected = stated.get(0, {}).get("wf_start_offset", now["wf_start_offset"])
    for begin, end in pairwise(sorted({0, *stated, len(channel)})):
        before, step = start, now["wf_increment"]
        now |= stated.get(begin, {})
        start = now["wf_start_time"] - first + now["wf_start_offset"]
        # A start that is only repeated, or that follows on within half a step, is no pause.
        if start != before and abs(late := start - expected) > step / 2:
            if late <= -step:
                text = gettext_noop("In the TDMS file, the time of %(name)s runs backwards. Export each part as CSV.")
                raise InputError(text, code="unreadable", values={"name": quoted(channel.name)})
            expected = start
        seconds[begin:end] = expected + now["wf_increment"] * np.arange(end - begin)
        expected += now["wf_increment"] * (end - begin)
    if first > _CLOCK_IS_SET:
        return _DAY_ZERO + np.round((first + seconds) * 1e6).astype("timedelta64[us]")
    return seconds
