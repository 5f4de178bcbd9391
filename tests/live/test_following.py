"""What `thermweb watch` makes of the things that loggers do to their files."""

import random
from contextlib import suppress

import pytest

from calculations.errors import InputError
from tests.live.feeding import InProcessClient, blank_draft, fresh, log_of, until
from thermweb.cli import following
from thermweb.cli.feed_client import TroubleError
from thermweb.runs.logs import services
from thermweb.runs.models import RunFile
from thermweb.stations.models import StoredFile

LOG = log_of(hours=6)
HEAD = until(LOG, -1 / 12)


@pytest.fixture
def watch(cast, tmp_path, monkeypatch):
    monkeypatch.setattr(following, "AT_REST", 0)
    monkeypatch.setattr(following, "REWRITE_RATE", float("inf"))
    monkeypatch.setattr(following, "EDGE", 1000)
    return Watch(blank_draft(cast), tmp_path / "chamber.csv")


class Watch:
    def __init__(self, run, path):
        self.run, self.path, self.client, self.said = run, path, InProcessClient(run), []
        self.restart()

    def restart(self):
        self.follower = following.Follower(self.path, self.client, self.said.append)

    def sees(self, content, looks=following.LOOKS_AT_A_SHORT_FILE + 1):
        self.path.write_bytes(content)
        for _ in range(looks):
            self.follower.look()
        return [log.content() for log in self.run.logs]

    @property
    def readings(self):
        return len(services.recording_of(fresh(self.run)).tracks["Ti1 (°C)"].seconds)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_byte_is_lost_or_doubled_whatever_goes_wrong(watch, encoding):
    content, chance, size = LOG.decode().rstrip().encode(encoding), random.Random(1), 0
    second = following.Follower(watch.path, watch.client, watch.said.append)
    while size < len(content):
        size += chance.randrange(900)
        watch.path.write_bytes(content[:size])
        watch.client.lose = chance.choice([None, None, "request", "answer"])
        if chance.random() < 0.2:
            watch.restart()
        with suppress(TroubleError):
            chance.choice([watch.follower, second]).look()
        assert all(content.startswith(log.content()) for log in watch.run.logs)
    watch.client.lose = None
    assert watch.sees(content) == [content] and not watch.said


def test_only_what_is_new_is_sent_and_half_a_line_waits_for_one_look(watch):
    early = until(LOG, 2)
    assert watch.sees(LOG[: len(early) + 9], looks=1) == [early]
    assert watch.sees(LOG[: len(early) + 9], looks=1) == [LOG[: len(early) + 9]]
    watch.restart()
    assert watch.sees(LOG) == [LOG] and watch.client.bytes == len(LOG)


def test_a_file_that_is_away_for_a_while_loses_nothing(watch):
    watch.sees(until(LOG, 2))
    watch.path.unlink()
    with pytest.raises(TroubleError, match="cannot be read"):
        watch.follower.look()
    assert watch.sees(LOG) == [LOG]


@pytest.mark.parametrize("form", [b"Scans: %d\n%s", b"Scans: %05d\n%s"], ids=["longer", "in place"])
def test_a_heading_that_is_updated_leaves_one_file_and_no_copy(watch, form):
    for hours in (0.5, 1, 4, 6):
        content = form % (12 * hours, until(LOG, hours))
        watch.sees(content[:700], looks=1)  # caught while it is being written
        assert watch.sees(content) == [content]
    assert not StoredFile.objects.exists() and set(watch.said) == {following.OUTCOMES["same"]}


def test_a_footer_may_move_down(watch):
    for hours in (1, 2):
        content = until(LOG, hours) + b"End of data\n"
        assert watch.sees(content) == [content]


def test_a_truncated_file_takes_no_rows_away(watch):
    watch.sees(until(LOG, 4))
    assert watch.sees(b"") == watch.sees(until(LOG, 1)) == [until(LOG, 4)]
    assert set(watch.said) == {following.SHORTER}
    assert watch.sees(LOG) == [LOG]


@pytest.mark.parametrize("kept", [-1 / 12, 1], ids=["a new file", "cut back"])
def test_a_file_that_goes_on_without_earlier_rows_is_a_second_log(watch, kept):
    first = until(LOG, 4)
    second = until(LOG, kept) + LOG[len(first) :]
    watch.sees(first)
    assert watch.sees(second) == [first, second]
    assert watch.readings == 6 * 12 + 1 and watch.said == [following.OUTCOMES["new"]]


def test_a_new_file_with_no_readings_yet_is_waited_for(watch):
    watch.sees(until(LOG, 4))
    with pytest.raises(TroubleError, match="earlier ones are kept"):
        watch.sees(b"Started again\n" + HEAD)
    assert watch.readings == 4 * 12 + 1


def test_a_reading_that_is_edited_in_the_middle_is_followed_and_the_earlier_file_kept(watch):
    watch.sees(LOG)
    at = len(until(LOG, 3)) + len("2026-03-16 11:05:00,")
    edited = LOG[:at] + b"9" + LOG[at + 1 :]
    watch.path.write_bytes(edited)
    assert watch.follower.look(last=True)
    assert [log.content() for log in watch.run.logs] == [edited]
    assert [each.content() for each in watch.run.files_of(RunFile.Kind.EARLIER)] == [LOG]


def test_two_different_files_of_one_name_do_not_take_turns(watch, tmp_path):
    watch.sees(until(LOG, 2))
    other = tmp_path / "other.csv"
    other.write_bytes(LOG.replace(b"2026-", b"2025-"))
    following.Follower(other, watch.client, watch.said.append).look()
    with pytest.raises(InputError, match="another program"):
        watch.sees(LOG)


@pytest.mark.parametrize("prefix", [b"", bytes(3000), bytes(3000) + b"9:00,90.1,45.2,0.905\n", b"1,45.2,0.905\n"])
def test_a_log_that_is_emptied_and_goes_on_without_headings_keeps_its_channels(watch, prefix):
    rows = [f"2026-03-17 {8 + n // 60:02}:{n % 60:02}:00,90.{n % 7},45.{n % 5},0.90{n % 9}\n" for n in range(100)]
    watch.sees("".join(["Time,Ti1,Te1,Power\n,°F,°F,kW\n", *rows[:60]]).encode())
    for end in (61, 100):
        watch.sees(prefix + "".join(rows[60:end]).encode())
    tracks = services.recording_of(fresh(watch.run)).tracks
    found = {name: (len(each.seconds), round(each.channel.values[-1])) for name, each in tracks.items()}
    assert found == {"Ti1": (100, 32), "Te1": (100, 7), "Power": (100, 900)}
