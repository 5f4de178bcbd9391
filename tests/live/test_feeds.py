"""Appending through the API, and what the rest of the application then finds."""

import hashlib
import zlib
from datetime import date
from itertools import pairwise

import pytest

from tests.api.caller import Caller, failure
from tests.cast import picture, signed_in
from tests.forms import form_on
from tests.live.feeding import NAME, blank_draft, feed, fresh, log_of, map_as_proposed, until
from thermweb.operations import integrity
from thermweb.runs.logs import services
from thermweb.runs.logs.column_roles import set_mapping
from thermweb.runs.models import BLOCK, Block, Run
from thermweb.runs.review import workflow
from thermweb.stations.models import AuditEntry, StoredFile

LOG = log_of()


@pytest.fixture
def run(cast):
    return blank_draft(cast)


@pytest.fixture
def chamber(cast):
    return Caller(cast.operator)


def append(chamber, run, before, data, method="POST"):
    return chamber.send(method, f"/tests/{run.pk}/feeds/{NAME}?offset={len(before)}&crc32={zlib.crc32(before)}", data)


def test_appends_leave_no_copies_and_end_as_one_stored_file(cast, chamber, run):
    cuts = [0, 1, 5000, BLOCK - 1, BLOCK, BLOCK + 1, *range(40_000, len(LOG), 3000), len(LOG)]
    for number, (start, end) in enumerate(pairwise(cuts)):
        assert append(chamber, run, LOG[:start], LOG[start:end]).json()["crc32"] == zlib.crc32(LOG[:end])
        if not number:
            entries = AuditEntry.objects.count()
    assert AuditEntry.objects.count() == entries

    digest = hashlib.sha256(LOG).hexdigest()
    (log,) = chamber.get(f"/tests/{run.pk}/logs")["logs"]
    assert (log["name"], log["size"], log["sha256"]) == (NAME, len(LOG), digest)
    browser = signed_in(cast.operator)
    assert browser.get(f"/files/{log['id']}/").content == LOG
    assert "Ti1" in browser.get(f"/files/{log['id']}/options/").text
    proposed = chamber.get(f"/tests/{run.pk}/mapping")
    chamber.ok("PUT", f"/tests/{run.pk}/mapping", {key: proposed[key] for key in ("version", "mapping")})
    result = chamber.get(f"/tests/{run.pk}/result")
    assert result["result"]["k"] == pytest.approx(40 / 110.8377, rel=0.005)
    assert not StoredFile.objects.exists()

    submitted = chamber.ok("POST", f"/tests/{run.pk}/submit", {"declared": True, "digest": result["digest"]})
    assert (submitted["mark"], submitted["tested_on"]) == ("IR", "2026-03-17")
    assert [each.sha256 for each in StoredFile.objects.all()] == [digest] and not Block.objects.exists()
    assert not list(integrity.breaks(cast.station))
    assert failure(append(chamber, run, LOG, b"more")) == (409, "refused", None)


def test_nothing_is_added_out_of_place_and_the_last_append_may_be_repeated(chamber, run):
    append(chamber, run, b"", b"abc")
    assert append(chamber, run, b"", b"abc").json()["size"] == 3
    for before in (b"", b"ab", b"abd", b"abcd"):
        assert failure(append(chamber, run, before, b"xyz")) == (409, "conflict", "offset")
    assert chamber.get(f"/tests/{run.pk}/feeds/{NAME}?first=2")["sha256"] == hashlib.sha256(b"ab").hexdigest()
    assert run.logs[0].content() == b"abc"


def test_the_size_limit_keeps_what_was_fed(chamber, run, monkeypatch):
    monkeypatch.setattr("calculations.logs.limits.MAX_BYTES", 5)
    append(chamber, run, b"", b"abc")
    assert failure(append(chamber, run, b"abc", b"def"))[0] == 422
    assert run.logs[0].content() == b"abc"


def test_a_picture_is_no_log(chamber, run):
    assert failure(append(chamber, run, b"", picture()))[0] == 422 and not run.logs


def test_a_known_logger_is_mapped_and_dated_with_no_step_of_anyones(cast, run):
    cast.logged()
    feed(run, LOG[:30])
    assert not fresh(run).mapped
    feed(run, until(LOG, 1))
    assert (fresh(run).mapped, fresh(run).tested_on) == (True, date(2026, 3, 16))
    feed(run, LOG)
    assert cast.submitted(Run.objects.get(pk=run.pk)).tested_on == date(2026, 3, 17)


def test_a_heater_that_wakes_after_the_mapping_has_it_checked_again(run):
    heading, *rows = LOG.splitlines()[1:]
    rows = [row + (b",0.0" if number < 50 else b",%d.5" % (400 + number % 3)) for number, row in enumerate(rows)]
    content = b"\n".join([b"Two heaters", heading + b",Heater 2 (W)", *rows, b""])
    feed(run, until(content, 2))
    early = map_as_proposed(run)
    early.mapping.pop("Heater 2 (W)", None)
    set_mapping(run=early, actor=run.author, mapping=early.mapping, recording=services.recording_of(early))
    feed(run, until(content, 3))
    assert fresh(run).mapped
    feed(run, content)
    assert not fresh(run).mapped


def test_readings_that_came_after_the_page_was_opened_are_not_submitted_unseen(cast, run):
    feed(run, until(LOG, 29))
    map_as_proposed(run)
    browser, action = signed_in(cast.operator), f"/tests/{run.pk}/submit/"
    form = form_on(browser.get(run.get_absolute_url()), action) | {"met_air_changes": "yes", "met_air_speed": "yes"}
    feed(run, LOG)
    refusal = browser.post(action, form)
    assert "still being fed" in refusal.text and fresh(run).is_draft and not StoredFile.objects.exists()
    assert browser.post(action, form_on(refusal, action)).status_code == 302
    assert fresh(run).snapshot.data["logs"][0]["sha256"] == hashlib.sha256(LOG).hexdigest()


def test_an_ended_feed_takes_no_more_until_it_is_begun_again(chamber, run):
    early = until(LOG, 2)
    append(chamber, run, b"", early)
    chamber.ok("DELETE", f"/tests/{run.pk}/feeds")
    assert failure(append(chamber, run, early, LOG[len(early) :])) == (409, "refused", None)
    append(chamber, run, b"", LOG)
    assert [log.content() for log in run.logs] == [LOG]


def test_a_file_that_is_fed_under_a_new_name_is_not_there_twice(run):
    feed(run, until(LOG, 5), "old.csv")
    feed(run, LOG, "new.csv")
    assert [(log.name, log.content()) for log in run.logs] == [("new.csv", LOG)]


def test_whoever_feeds_a_test_cannot_review_it(cast, run):
    early = until(LOG, 2)
    feed(run, early)
    append(Caller(cast.colleague), run, early, LOG[len(early) :])
    assert not workflow.may_review(cast.colleague, cast.submitted(map_as_proposed(run)))


def test_a_draft_is_discarded_with_its_feed(cast, run):
    feed(run, LOG)
    signed_in(cast.operator).post(f"/tests/{run.pk}/discard/")
    assert not Run.objects.exists() and not Block.objects.exists()
