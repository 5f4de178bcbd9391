"""A running test's mapped channels, at a cost that hardly depends on how long it has run.

A checkpoint in the database holds them up to some line of each feed, and only what follows that line is parsed. The
temperatures of a fast logger are thinned. The meters are few and are kept whole, since their mean needs every reading.
"""

import io
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from calculations import atp
from calculations.body import SIDES
from calculations.logs.table import Channel
from calculations.steady.clock import Clock
from calculations.steady.recording import Recording, Track
from thermweb.common.stored import digest
from thermweb.runs.logs.recordings import combined, stored_table
from thermweb.runs.models import Run, RunFile
from thermweb.runs.sheets.evaluation import software
from thermweb.stations.models import StoredFile
from thermweb.stations.records.files import sha256

from . import tails
from .models import Checkpoint
from .thinning import Tracks, by_clock, taken, thinned

LONGEST_TAIL = 32_000  # bytes after a checkpoint
LONGEST_KEPT = 96 * atp.HOUR


@dataclass(frozen=True)
class Kept:
    """`places` are by the id of each log that is being fed. The tracks are thinned as far as `since`."""

    clock: Clock
    tracks: Tracks
    places: dict[str, tails.Place]
    since: float = 0.0

    @property
    def recording(self) -> Recording:
        return Recording(self.clock, self.tracks, [])


def key_of(run: Run, logs: Sequence[RunFile]) -> str:
    """Stands for all that a checkpoint rests on, so that appending alone leaves it the same."""
    files = [(log.pk, log.options, log.growing.rewrites if log.is_growing else None) for log in logs]
    return digest([software(), files, run.mapping])


def from_checkpoint(run: Run, logs: Sequence[RunFile]) -> Recording | None:
    """None where the logs must be read whole."""
    stored = Checkpoint.objects.filter(run=run, key=key_of(run, logs)).first()
    if stored is None:
        return None
    kept, ends = _unpacked(stored), {}
    tracks, fed = dict(kept.tracks), [log for log in logs if log.is_growing]
    for log in fed:
        place = kept.places[str(log.pk)]
        found = tails.continued(place, log, tracks) if log.size >= place.end else None
        if found is None:
            return None
        tracks |= found[0]
        ends[log.pk] = found[1]
    kept = _thinned(run, replace(kept, tracks=tracks))
    if any(ends[log.pk] - kept.places[str(log.pk)].end > LONGEST_TAIL for log in fed):
        _keep(
            run, logs, kept, {log.pk: tails.moved(kept.places[str(log.pk)], log, ends[log.pk], tracks) for log in fed}
        )
    return kept.recording


def from_whole_logs(run: Run, logs: Sequence[RunFile]) -> Recording | None:
    """None unless they have the columns of the run's mapping. Raises `QuestionError` while one cannot be read."""
    contents, finished = {}, {}
    for log in logs:
        if log.is_growing:
            content = log.content()
            content = tails.whole_lines(content, tails.line_end(content))
            file = StoredFile(sha256=sha256(content))
            contents[file.sha256] = content
            finished[log.pk] = RunFile(pk=log.pk, name=log.name, options=log.options, file=file)
    whole = combined([finished.get(log.pk, log) for log in logs], contents)
    if not run.mapping or not run.mapping.keys() <= whole.tracks.keys():
        return None
    tracks = {name: whole.tracks[name] for name in run.mapping}
    places = {
        log.pk: tails.first_place(log, contents[part.sha256], stored_table(part, contents), tracks)
        for log in logs
        if (part := finished.get(log.pk))
    }
    kept = _thinned(run, Kept(whole.clock, tracks, {}))
    _keep(run, logs, kept, places)
    return kept.recording


def _thinned(run: Run, kept: Kept) -> Kept:
    groups: dict[tuple[str, int | None], list[str]] = {}
    for name, use in run.mapping.items():
        if use["role"] in SIDES and not use.get("excluded"):
            for place in {None, use.get("compartment")}:
                groups.setdefault((use["role"], place), []).append(name)
    sensors = {name: kept.tracks[name] for name, use in run.mapping.items() if use["role"] in SIDES}
    tracks = kept.tracks | thinned(sensors, list(groups.values()), kept.since)
    for seconds, names in by_clock(tracks):
        recent = slice(int(np.searchsorted(seconds, seconds[-1] - LONGEST_KEPT)), None)
        times = seconds[recent]
        tracks |= {name: taken(tracks[name], recent, times) for name in names}
    return replace(kept, tracks=tracks, since=min(float(track.seconds[-1]) for track in sensors.values()))


def _keep(run: Run, logs: Sequence[RunFile], kept: Kept, places: dict[int, tails.Place | None]) -> None:
    if not all(places.values()):
        Checkpoint.objects.filter(run=run).delete()
        return
    clocks, output = by_clock(kept.tracks), io.BytesIO()
    for seconds, names in clocks:
        channels = [kept.tracks[name].channel for name in names]
        np.save(output, np.array([seconds, *(each.values for each in channels)]))
        np.save(output, np.array([np.zeros(len(seconds), bool) if c.faults is None else c.faults for c in channels]))
    index = {
        "clock": asdict(kept.clock),
        "units": [{name: kept.tracks[name].channel.unit for name in names} for _seconds, names in clocks],
        "places": {str(pk): asdict(place) for pk, place in places.items() if place},
        "since": kept.since,
    }
    values = {"key": key_of(run, logs), "index": index, "arrays": output.getvalue()}
    Checkpoint.objects.bulk_create(
        [Checkpoint(run=run, **values)], update_conflicts=True, unique_fields=["run"], update_fields=list(values)
    )


def _unpacked(stored: Checkpoint) -> Kept:
    arrays, index, tracks = io.BytesIO(stored.arrays), stored.index, {}
    for units in index["units"]:
        (seconds, *columns), faults = np.load(arrays), np.load(arrays)
        for (name, unit), values, failed in zip(units.items(), columns, faults, strict=True):
            tracks[name] = Track(seconds, Channel(name, unit, values, failed if failed.any() else None))
    places = {pk: tails.Place(**place) for pk, place in index["places"].items()}
    return Kept(Clock(**index["clock"]), tracks, places, index["since"])
