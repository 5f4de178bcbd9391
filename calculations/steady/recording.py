"""The files of one test, read and laid on one clock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from difflib import get_close_matches
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..case import LogFile
from ..errors import AmbiguityError, InputError
from ..logs.table import Channel, Log
from .clock import Clock, seconds_between, zone_named

Array = NDArray[np.float64]
Opener = Callable[[str], Path | bytes]


@dataclass(frozen=True)
class Track:
    """A channel with the times of its rows, in seconds after the first reading of the test."""

    seconds: Array
    channel: Channel


@dataclass(frozen=True)
class Recording:
    clock: Clock
    tracks: dict[str, Track]
    warnings: list[str]

    def track(self, name: str, field: str) -> Track:
        if name in self.tracks:
            return self.tracks[name]
        everything = Log(np.empty(0), None, tuple(track.channel for track in self.tracks.values()), ())
        if channel := everything.channel(name):
            return self.tracks[channel.name]
        near = get_close_matches(name, self.tracks, 3, 0.3) or list(self.tracks)[:3]
        raise InputError(f"the log has no column {name!r}; it has " + ", ".join(map(repr, near)) + ", …", field)


def read_recording(files: Sequence[LogFile], opener: Opener) -> Recording:
    """`opener` turns a file's name in the case into its path or its bytes. Further files share the first one's zone."""
    from ..logs.reader import read_log  # polars is slow to import, and typed tests do without it

    logs = []
    for index, file in enumerate(files):
        key = f"test.log.more_files.{index - 1}" if index else "test.log"
        zone = file.time_zone or files[0].time_zone
        zone_named(zone, f"{key}.time_zone")
        try:
            logs.append(read_log(opener(file.file), date_order=file.date_order, decimal=file.decimal, time_zone=zone))
        except AmbiguityError as question:
            raise InputError(f"{file.file}: {question.message}", f"{key}.{question.option}") from None
        except InputError as error:
            raise InputError(f"{file.file}: {error.message}", f"{key}.file") from None
    return combine(files, logs)


def combine(files: Sequence[LogFile], logs: Sequence[Log]) -> Recording:
    """A heading that recurs in a later file continues its channel, unless the two disagree where they overlap."""
    starts = [_start(file, log, file.time_zone or files[0].time_zone) for file, log in zip(files, logs, strict=True)]
    offsets, first = _offsets(files, starts)
    tracks: dict[str, Track] = {}
    warnings = []
    for number, (file, log, offset) in enumerate(zip(files, logs, offsets, strict=True), start=1):
        warnings += [f"{file.file}: {warning}" if len(files) > 1 else warning for warning in log.warnings]
        seconds = log.seconds + offset if offset else log.seconds
        for channel in log.channels:
            track = Track(seconds, channel)
            if channel.name not in tracks:
                tracks[channel.name] = track
            elif joined := _joined(tracks[channel.name], track):
                tracks[channel.name] = joined
            else:
                name = f"{channel.name} (file {number})"
                tracks[name] = Track(seconds, replace(channel, name=name, aliases=()))
    return Recording(Clock(first.isoformat() if first else None, files[0].time_zone), tracks, warnings)


def _start(file: LogFile, log: Log, zone: str | None) -> datetime | None:
    start = log.start or file.start
    if start is None:
        return None
    if start.tzinfo is None:
        start = start.replace(tzinfo=zone_named(zone))
    return start + timedelta(seconds=file.clock_offset) if file.clock_offset else start


def _offsets(files: Sequence[LogFile], starts: list[datetime | None]) -> tuple[list[float], datetime | None]:
    if len(files) == 1:
        return [0.0], starts[0]
    known = [start for start in starts if start]
    if len(known) < len(starts):
        name = files[starts.index(None)].file
        raise InputError(f"{name} has only elapsed times: say when it starts, to line it up", "test.log.start")
    if len({start.tzinfo is None for start in known}) > 1:
        raise InputError("is needed, since only some of the files state their own zone", "test.log.time_zone")
    offsets = [seconds_between(known[0], start) for start in known]
    earliest = min(offsets)
    return [offset - earliest for offset in offsets], known[offsets.index(earliest)]


def _joined(one: Track, other: Track) -> Track | None:
    if one.channel.unit != other.channel.unit:
        return None
    early, late = sorted((one, other), key=lambda track: track.seconds[0])
    overlap = late.seconds <= early.seconds[-1] + 1e-3
    if overlap.sum() > 1:
        rows = np.minimum(np.searchsorted(early.seconds, late.seconds[overlap] - 1e-3), len(early.seconds) - 1)
        if np.any(np.abs(early.channel.values[rows] - late.channel.values[overlap]) > 1e-6):
            return None

    def faults(track: Track) -> NDArray[np.bool_]:
        return np.zeros(len(track.seconds), bool) if track.channel.faults is None else track.channel.faults

    channel = replace(
        early.channel,
        values=np.concatenate([early.channel.values, late.channel.values[~overlap]]),
        faults=np.concatenate([faults(early), faults(late)[~overlap]]),
    )
    return Track(np.concatenate([early.seconds, late.seconds[~overlap]]), channel)
