"""Reading only the end of a growing file, with the reader that reads whole ones.

The reader is given the file's heading and its last lines. These overlap what is known already, which places the new
rows in time, whatever the clock of a part of a file would seem to say.
"""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calculations import atp
from calculations.logs.table import Log
from calculations.steady.recording import Track
from thermweb.runs.logs.corrections import tried
from thermweb.runs.models import RunFile

from .thinning import Tracks

OVERLAP = 16_000  # bytes
LONGEST_STEP = 3 * atp.HOUR  # a longer one may be a date that only the whole file settles


def line_end(content: bytes) -> bytes | None:
    """As the file spells it. One that is no text has none."""
    from calculations.logs import tdms, workbook  # slow to import

    if tdms.is_tdms(content) or workbook.is_workbook(content):
        return None
    start = content[:65_536]
    end, zeros = b"\r" if b"\r" in start and b"\n" not in start else b"\n", start[:200].count(0)
    padding = bytes(3 if zeros > 120 else 1 if zeros > 40 else 0)
    return padding + end if start.startswith((b"\0", codecs.BOM_UTF16_BE)) else end + padding


def whole_lines(content: bytes, end: bytes | None) -> bytes:
    return content[: content.rfind(end) + len(end)] if end and end in content else content


@dataclass(frozen=True)
class Place:
    """How far a file has been read: up to `end`. Its heading ends at `head`, and the overlap begins at `start`.

    The last of the overlap's `rows` is `anchor` seconds after its first, and `at` seconds into the test. `shifts` has
    each channel that is used, with what a running total lacks when it is summed from the overlap on.
    """

    line_end: str
    head: int
    start: int
    end: int
    rows: int = 0
    anchor: float = 0.0
    at: float = 0.0
    shifts: Mapping[str, float] | None = None

    def text(self, log: RunFile, end: int) -> bytes:
        rows = whole_lines(log.growing.part(self.start, end), self.line_end.encode())
        return log.growing.part(0, self.head) + rows


def first_place(log: RunFile, content: bytes, table: Log, tracks: Tracks) -> Place | None:
    """At the end of `content`, which was read as `table`. None for a file that can only be read whole."""
    end = line_end(content)
    if end is None or table.understood is None or not content.endswith(end):
        return None
    head = 0
    for _ in range(table.understood.first_data_row - 1):
        head = content.find(end, head) + len(end)
    names = [channel.name for channel in table.channels if channel.name in tracks]
    return moved(Place(end.decode(), head, head, head, shifts=dict.fromkeys(names, 0.0)), log, len(content), tracks)


def moved(place: Place, log: RunFile, end: int, tracks: Tracks) -> Place | None:
    """To `end`, where the `tracks` end too. None unless the overlap by itself reads as they do."""
    mark, start = place.line_end.encode(), max(end - OVERLAP, place.head)
    if start > place.head:
        start += log.growing.part(start, end).find(mark) + len(mark)
    place = replace(place, start=start, end=end)
    if (table := tried(place.text(log, end), log.options)) is None:
        return None
    shifts, times = {}, set()
    for name in place.shifts or ():
        known, own = tracks[name].channel, _channel(table, name)
        shift = float(np.nan_to_num(known.values[-1] - own[0][-1])) if known.unit == "Wh" else 0.0
        if not np.isclose(known.values[-1], own[0][-1] + shift, rtol=1e-9, equal_nan=True):
            return None
        shifts[name] = shift
        times.add(float(tracks[name].seconds[-1]))
    if len(times) > 1:
        return None
    anchor, at = float(table.seconds[-1]), max(times, default=0.0)
    return replace(place, rows=len(table.seconds), anchor=anchor, at=at, shifts=shifts)


def _channel(table: Log, name: str) -> tuple[Any, Any]:
    """Its values and faults. The reader passes over a column that holds nothing but fault markers."""
    found = next((channel for channel in table.channels if channel.name == name), None)
    if found is None:
        return np.full(len(table.seconds), np.nan), np.ones(len(table.seconds), bool)
    return found.values, np.zeros(len(table.seconds), bool) if found.faults is None else found.faults


def continued(place: Place, log: RunFile, tracks: Tracks) -> tuple[Tracks, int] | None:
    """This file's tracks with the rows after `place`, and where those end. None if the whole file must be read."""
    text = place.text(log, log.size)
    end = place.start + len(text) - place.head
    if end == place.end:
        return {}, end
    if (table := tried(text, log.options)) is None:
        return None
    last, new = place.rows - 1, slice(place.rows, None)
    if last >= len(table.seconds) or abs(table.seconds[last] - place.anchor) > 1e-6:
        return None  # the new rows are not later ones
    later = table.seconds[new] - place.anchor + place.at
    if np.diff(later, prepend=place.at).max(initial=0) > LONGEST_STEP:
        return None
    clocks: dict[int, Any] = {}
    longer = {}
    for name, shift in (place.shifts or {}).items():
        track, (values, faults) = tracks[name], _channel(table, name)
        if id(track.seconds) not in clocks:
            clocks[id(track.seconds)] = np.concatenate([track.seconds, later])
        earlier = np.zeros(len(track.seconds), bool) if track.channel.faults is None else track.channel.faults
        faults = np.concatenate([earlier, faults[new]])
        # Where each reading has a line of its own, the last known row may have been filled since.
        values = np.concatenate([track.channel.values[:-1], values[last:] + shift])
        channel = replace(track.channel, values=values, faults=faults if faults.any() else None)
        longer[name] = Track(clocks[id(track.seconds)], channel)
    return longer, end
