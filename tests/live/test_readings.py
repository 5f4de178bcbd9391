"""Reading only the end of a file gives what reading all of it gives, and reads no more as the file grows."""

import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from django.utils import timezone

from calculations.logs import reader
from tests.live.feeding import blank_draft, feed, fresh, log_of, map_as_proposed, until
from thermweb.live import boards, readings, tails
from thermweb.runs.logs import services
from thermweb.runs.models import GrowingFile, Run

START = datetime(2026, 3, 16, 20)
LOG = log_of(hours=8, start=START)


def long_table(content):
    _title, heading, *rows = (line.split(b",") for line in content.splitlines())
    cells = ((row[0], name, value) for row in rows[:25] for name, value in zip(heading[1:], row[1:], strict=True))
    return b"Time,Sensor,Value\n" + b"".join(b",".join(each) + b"\n" for each in cells)


def with_elapsed_times(content):
    counts = iter(range(0, 10**6, 300))
    return re.sub(rb"2026-\S+ [\d:]+", lambda found: b"%d" % next(counts), content).replace(b"Time", b"Time (s)")


def clocks_go_back(content):
    content = content.replace(b"03-16", b"10-24").replace(b"03-17", b"10-25")
    return content.replace(b" 03:", b" 02:").replace(b" 04:", b" 03:")


FORMS = {
    "plain": LOG,
    "utf-16": LOG.decode().replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": LOG.decode().encode("utf-16-be"),
    "returns": LOG.replace(b"\n", b"\r"),
    "decimal commas": LOG.decode().replace(",", ";").replace(".", ",").encode("cp1252"),
    "times of day": re.sub(rb"2026-\S+ ", b"", LOG),
    "elapsed": with_elapsed_times(LOG),
    "end of summer time": clocks_go_back(LOG),
    "long table": long_table(LOG),
}


@pytest.fixture
def short_tails(monkeypatch):
    monkeypatch.setattr(tails, "OVERLAP", 2500)
    monkeypatch.setattr(readings, "LONGEST_TAIL", 2500)


@pytest.mark.parametrize("form", FORMS)
def test_the_tail_continues_what_was_read(cast, short_tails, form):
    cast.station.time_zone = "Europe/Berlin"
    cast.station.save()
    run, content = blank_draft(cast), FORMS[form]
    sizes = [int(size) for size in np.linspace(len(content) / 5, len(content), 12)]
    feed(run, content[: sizes[0]])
    run = map_as_proposed(run)
    readings.from_whole_logs(run, run.logs)
    for size in sizes[1:]:
        feed(run, content[:size])
        kept = readings.from_checkpoint(run, run.logs)
        assert kept is not None, size
    whole = services.recording_of(fresh(run))
    assert len(kept.tracks) == 25
    for name, track in kept.tracks.items():
        np.testing.assert_array_equal(track.seconds, whole.tracks[name].seconds)
        np.testing.assert_array_equal(track.channel.values, whole.tracks[name].channel.values)


def test_a_fast_logger_is_thinned_but_for_its_faults_and_only_its_tail_is_parsed(cast, monkeypatch):
    def blip(simulated, hour):
        simulated.outside[3, np.flatnonzero(hour > 14.03)[0]] += 3

    run, content = blank_draft(cast), log_of(hours=15, interval=5, fault=blip)
    feed(run, until(content, 14, 5))
    boards.standing_of(map_as_proposed(run))
    parsed, read_log = [], reader.read_log
    monkeypatch.setattr(reader, "read_log", lambda text, **told: parsed.append(len(text)) or read_log(text, **told))
    for hours in (14.2, 14.4, 14.6):
        feed(run, until(content, hours, 5))
        view = boards.standing_of(Run.objects.get(pk=run.pk)).view
    assert view.last == 14.6 * 3600 and max(parsed) < len(content) / 20
    assert view.progress.steady_from == pytest.approx(14.03 * 3600, abs=360)
    tracks = readings.from_checkpoint(fresh(run), run.logs).tracks
    assert len(tracks["Ti1 (°C)"].seconds) < len(tracks["Power (W)"].seconds) / 6


def test_a_meter_in_a_file_of_its_own_is_followed_too(cast, short_tails):
    rows = [line.split(b",") for line in LOG.splitlines()[1:]]
    files = {"air.csv": [row[:-1] for row in rows], "meter.csv": [[row[0], row[-1]] for row in rows]}
    run = blank_draft(cast)
    for count in (20, 50, len(rows)):
        for name, table in files.items():
            feed(run, b"".join(b",".join(row) + b"\n" for row in table[:count]), name)
        view = boards.standing_of(map_as_proposed(run) if count == 20 else Run.objects.get(pk=run.pk)).view
    assert view.last == 8 * 3600 and view.latest["power"] == pytest.approx(float(rows[-1][-1]), rel=0.02)
    GrowingFile.objects.filter(name="meter.csv").update(changed_at=timezone.now() - timedelta(hours=1))
    assert list(boards.standing_of(fresh(run)).stopped) == ["meter.csv"]


def test_a_file_with_its_newest_row_first_is_read_whole(cast, short_tails):
    title, heading, *rows = LOG.splitlines(keepends=True)
    run = blank_draft(cast)
    feed(run, b"".join([title, heading, *rows[::-1]]))
    run = map_as_proposed(run)
    assert boards.standing_of(run).view.last == 8 * 3600 and readings.from_checkpoint(run, run.logs) is None
