"""The files of one test, read and laid on one clock."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..case import LogFile
from ..errors import AmbiguityError, InputError
from ..logs.options import CORRECTIONS
from ..logs.table import Channel, Log
from ..text import fill, gettext_noop
from ..zones import zone_named
from .clock import Clock, seconds_between

Array = NDArray[np.float64]
Opener = Callable[[str], Path | bytes]

YEARS = range(1900, 3000)
LONGEST_LOG = 1e9  # s
_KEPT_APART = gettext_noop(
    "%(file)s: %(count)s column(s) have the heading of an earlier file's but another unit, or other readings at the "
    "same time. They are kept apart, under names such as %(name)s."
)

_OF_A_FILE = gettext_noop("%(file)s: %(what)s")


@dataclass(frozen=True)
class Track:
    """A channel with the times of its rows, in seconds after the first reading of the test.

    `file` is the index of the first file that holds it, and `serial_number` that of the file's logger.
    """

    seconds: Array
    channel: Channel
    file: int = 0
    serial_number: str | None = None


@dataclass(frozen=True)
class Recording:
    """`by_position` is true where some channels are told apart only by the order of their files."""

    clock: Clock
    tracks: dict[str, Track]
    warnings: list[str]
    by_position: bool = False

    @property
    def channels(self) -> tuple[Channel, ...]:
        return tuple(track.channel for track in self.tracks.values())

    @property
    def last(self) -> float:
        """The time of the last reading."""
        return max(float(track.seconds[-1]) for track in self.tracks.values())

    def track(self, name: str, field: str) -> Track:
        if name in self.tracks:
            return self.tracks[name]
        everything = Log(np.empty(0), None, self.channels, ())
        if channel := everything.channel(name):
            return self.tracks[channel.name]
        near = get_close_matches(name, self.tracks, 3, 0.3) or list(self.tracks)[:3]
        raise InputError(
            gettext_noop("the log has no column %(name)s; it has %(others)s, …"),
            field,
            code="unknown",
            values={"name": repr(name), "others": ", ".join(map(repr, near))},
        )


def read_recording(files: Sequence[LogFile], opener: Opener) -> Recording:
    """`opener` turns a file's name in the case into its path or its bytes. Further files share the first one's zone."""
    logs = []
    for index, file in enumerate(files):
        key, zone = file_key(index), file.time_zone or files[0].time_zone
        zone_named(zone, f"{key}.time_zone")  # refuse it before the file is fetched
        try:
            source = opener(file.file)
        except InputError as error:
            raise _in_file(file, error, key) from error
        logs.append(read_file_log(file, source, zone=zone, key=key))
    return combine(files, logs)


def file_key(index: int) -> str:
    """Where a case has the options of its file at `index`, counted from 0."""
    return f"test.log.more_files.{index - 1}" if index else "test.log"


def read_file_log(file: LogFile, source: Path | bytes, *, zone: str | None, key: str) -> Log:
    """One file, read and checked for `combine`. `zone` is its own, or else that of the test's first file.

    Errors stand under `key`, and name the file. Where the reader refused it, the reader's error is their `__cause__`.
    """
    from ..logs.reader import read_log  # polars is slow to import, and typed tests do without it

    zone_named(zone, f"{key}.time_zone")
    try:
        log = read_log(
            source, date_order=file.date_order, decimal=file.decimal, time_zone=zone, corrections=file.for_the_reader()
        )
    except InputError as error:
        raise _in_file(file, error, key) from error
    start = log.start or file.start
    if start and start.year not in YEARS:
        raise InputError(
            gettext_noop("%(file)s cannot start in the year %(year)s"),
            f"{key}.file" if log.start else f"{key}.start",
            code="out_of_range",
            values={"file": file.file, "year": start.year},
        )
    if log.seconds[-1] > LONGEST_LOG:
        raise InputError(
            gettext_noop("the times in %(file)s span decades: check its time column"),
            f"{key}.file",
            code="out_of_range",
            values={"file": file.file},
        )
    return log


def _in_file(file: LogFile, error: InputError, key: str) -> InputError:
    option = (
        error.option if isinstance(error, AmbiguityError) else error.field if error.field in CORRECTIONS else "file"
    )
    return InputError(
        gettext_noop("%(file)s: %(reason)s"),
        f"{key}.{option}",
        code=error.code,
        values={"file": file.file, "reason": error.phrase},
    )


def combine(files: Sequence[LogFile], logs: Sequence[Log]) -> Recording:
    """A heading that recurs in a later file continues its channel, unless the files are of different loggers."""
    starts = [_start(file, log, file.time_zone or files[0].time_zone) for file, log in zip(files, logs, strict=True)]
    offsets, first = _offsets(files, starts)
    every: list[Track] = []
    for index, (log, offset) in enumerate(zip(logs, offsets, strict=True)):
        seconds = log.seconds + offset if offset else log.seconds
        every += [Track(seconds, channel, index, log.serial_number) for channel in log.channels]
    parts, by_position = _told_apart(every)
    warnings = []
    for index, (file, log) in enumerate(zip(files, logs, strict=True)):
        warnings += [fill(_OF_A_FILE, file=file.file, what=each) if len(files) > 1 else each for each in log.warnings]
        if len(log.channels) > 1 and (apart := [each.channel.name for each in by_position if each.file == index]):
            warnings.append(fill(_KEPT_APART, file=file.file, count=len(apart), name=repr(apart[0])))
    tracks = {name: _joined(each) for name, each in parts.items()}
    clock = Clock(first.isoformat() if first else None, files[0].time_zone)
    last = min(max(offset + log.seconds[-1] for offset, log in zip(offsets, logs, strict=True)), LONGEST_LOG)
    ends = [clock.moment(seconds) for seconds in (0, last)] if first and first.year in YEARS else []
    clock = replace(clock, offsets=len({end.utcoffset() for end in ends if end}) > 1)
    return Recording(clock, tracks, warnings, bool(by_position))


def _told_apart(every: list[Track]) -> tuple[dict[str, list[Track]], list[Track]]:
    """The parts of each channel, by name, and the tracks that had to be named by their file's position.

    A heading under which two files disagree belongs to several loggers. Each is then known by its serial number, as in
    "Temp #1234". One that states none is "Temp (file 2)", by which a case may name the others too.
    """
    parts: dict[str, list[Track]] = {}
    by_position: list[Track] = []
    widths = Counter(track.file for track in every)
    alike: dict[str, list[Track]] = {}
    for track in every:
        alike.setdefault(track.channel.name, []).append(track)
    disputed = {name for name, same in alike.items() if not all(_agree(*pair) for pair in combinations(same, 2))}
    for track in every:
        heading, serial = track.channel.name, track.serial_number
        name, placed, shared = heading, f"{heading} (file {track.file + 1})", heading in disputed
        if shared and serial:
            name = f"{heading} #{serial}"
            aliases = (heading, *track.channel.aliases) if track is alike[heading][0] else (placed,)
            track = replace(track, channel=replace(track.channel, name=name, aliases=aliases))
        earlier = parts.get(name, [])
        # A small logger whose clock is days out overlaps no other, and still continues none.
        adrift = shared and not serial and widths[track.file] == 1 and not any(_overlap(track, e) for e in earlier)
        if earlier and (adrift or not all(_agree(track, part) for part in earlier)):
            track = replace(track, channel=replace(track.channel, name=placed, aliases=()))
            by_position.append(track)
        parts.setdefault(track.channel.name, []).append(track)
    return parts, by_position


def _start(file: LogFile, log: Log, zone: str | None) -> datetime | None:
    start = log.start or file.start
    if start is None:
        return None
    if start.tzinfo is None:
        start = start.replace(tzinfo=zone_named(zone))
    offset = timedelta(seconds=file.clock_offset)
    return (start.astimezone(UTC) + offset).astimezone(start.tzinfo) if start.tzinfo else start + offset


def _offsets(files: Sequence[LogFile], starts: list[datetime | None]) -> tuple[list[float], datetime | None]:
    if len(files) == 1:
        return [0.0], starts[0]
    known = [start for start in starts if start]
    if len(known) < len(starts):
        name = files[starts.index(None)].file
        raise InputError(
            gettext_noop("%(file)s has only elapsed times: say when it starts, to line it up"),
            "test.log.start",
            code="missing",
            values={"file": name},
        )
    if len({start.tzinfo is None for start in known}) > 1:
        raise InputError(
            gettext_noop("is needed, since only some of the files state their own zone"),
            "test.log.time_zone",
            code="missing",
        )
    offsets = [seconds_between(known[0], start) for start in known]
    earliest = min(offsets)
    return [offset - earliest for offset in offsets], known[offsets.index(earliest)]


def _overlap(one: Track, other: Track) -> bool:
    return bool(one.seconds[0] <= other.seconds[-1] and other.seconds[0] <= one.seconds[-1])


def _agree(one: Track, other: Track) -> bool:
    """Whether two tracks can be parts of one channel. They may share a row at the seam, whatever it holds."""
    early, late = sorted((one, other), key=lambda track: (track.seconds[0], track.seconds[-1]))
    overlap = late.seconds <= early.seconds[-1] + 1e-3
    rows = np.minimum(np.searchsorted(early.seconds, late.seconds[overlap] - 1e-3), len(early.seconds) - 1)
    differ = np.abs(early.channel.values[rows] - late.channel.values[overlap]) > 1e-6
    return one.channel.unit == other.channel.unit and not (len(rows) > 1 and differ.any())


def _joined(parts: list[Track]) -> Track:
    if len(parts) == 1:
        return parts[0]
    seconds, values, faults, reached = [], [], [], -np.inf
    for part in sorted(parts, key=lambda track: track.seconds[0]):
        new = part.seconds > reached + 1e-3
        seconds.append(part.seconds[new])
        values.append(part.channel.values[new])
        faults.append(np.zeros(new.sum(), bool) if part.channel.faults is None else part.channel.faults[new])
        reached = max(reached, part.seconds[-1])
    channel = replace(parts[0].channel, values=np.concatenate(values), faults=np.concatenate(faults))
    return replace(parts[0], seconds=np.concatenate(seconds), channel=channel)
