"""What the live page says as a test goes on, and the alerts."""

from datetime import timedelta

import numpy as np
import pytest
from django.contrib.sessions.models import Session
from django.core import mail
from django.core.management import call_command
from django.utils import timezone

from calculations.simulation import as_csv, simulate
from tests.cast import BOX_AREA, signed_in
from tests.live.feeding import blank_draft, feed, fresh, log_of, map_as_proposed, until
from thermweb.live import boards, judging
from thermweb.live.models import Alert, Board
from thermweb.runs import drafts
from thermweb.runs.models import IN_SERVICE, GrowingFile, Run
from thermweb.runs.sheets.compose import compose

LOG = log_of()


@pytest.fixture(autouse=True)
def mailed(settings, monkeypatch):
    """Mail is sent at once, as if every transaction had ended."""
    settings.EMAIL_HOST = "mail.example.org"
    monkeypatch.setattr("thermweb.stations.mail.letters.transaction.on_commit", lambda send, **options: send())
    return lambda: [message.subject.rpartition(": ")[2] for message in mail.outbox]


@pytest.fixture
def run(cast):
    begun = blank_draft(cast)
    feed(begun, until(LOG, 0.5))
    return map_as_proposed(begun)


def view_at(run, content, hours, interval=300):
    feed(run, until(content, hours, interval))
    return boards.standing_of(Run.objects.get(pk=run.pk)).view


def page(cast, run):
    return " ".join(signed_in(cast.operator).get(f"/tests/{run.pk}/live/").text.split())


def fall_silent(minutes):
    then = timezone.now() - timedelta(minutes=minutes)
    GrowingFile.objects.update(changed_at=then)
    Board.objects.update(reading_at=then)


def test_a_sound_test_passes_when_its_whole_log_does_and_raises_nothing_else(cast, run, mailed):
    earliest = []
    for hours in (1, 3, 6, 8, 12, 16, 20, 21, 22, 24, 30):
        view = view_at(run, LOG, hours)
        assert bool(view.passed) == (compose(fresh(run)).result.log.outlook is None), hours
        earliest += [] if view.passed else [view.progress.earliest]
        if hours == 12:
            assert view.progress.forecast.k == pytest.approx(40 / BOX_AREA, rel=0.02)
            for text in (page(cast, run), signed_in(cast.reader).get("/").text):
                assert all(part in text for part in ("Steady for", "Earliest end", "K is heading for", "advice"))
    assert view.passed.k == pytest.approx(40 / BOX_AREA, rel=0.005)
    assert max(earliest) <= 24 * 3600
    fall_silent(60)
    assert "can be stopped" in page(cast, run)
    assert mailed() == ["The test has passed and can be stopped"] and mail.outbox[0].to == [cast.operator.email]


def test_only_the_real_evaluation_passes_a_test(run, mailed, monkeypatch):
    monkeypatch.setattr(judging, "passed", lambda run: None)
    view = view_at(run, LOG, 30)
    assert view.progress.looks_passed and not view.passed and not mailed()


def test_a_test_no_longer_passes_once_a_change_makes_it_fail(cast, run):
    assert view_at(run, LOG, 30).passed
    drafts.update_run(run=run, actor=cast.operator, air_speed=5.0)
    text = page(cast, run)
    assert "can be stopped" not in text and "Waiting will not cure" in text


def test_a_broken_condition_is_told_once_and_moves_the_earliest_end(cast, run, mailed):
    def door_opened(readings, hour):
        readings.inside[:, (hour > 15) & (hour < 15.4)] -= 0.8

    content = log_of(fault=door_opened)
    before = view_at(run, content, 15).progress.earliest
    for hours in (15.1, 15.25, 15.5, 16, 19):
        view = view_at(run, content, hours)
    assert before < 24 * 3600 and view.progress.earliest == pytest.approx(27.4 * 3600, abs=600)
    assert mailed() == ["A condition was broken, and the 12 h start again"] and "(Ti, " in mail.outbox[0].body
    assert "12 h start again" in page(cast, run)


@pytest.mark.parametrize("value", [np.nan, 850.0, 32.1], ids=["blank", "open circuit", "stuck"])
def test_a_dead_sensor_is_told_once(cast, run, mailed, value):
    def dies(readings, hour):
        readings.inside[4, hour > 3] = value

    content = log_of(fault=dies)
    for hours in (3, 6, 7):
        view = view_at(run, content, hours)
    assert view.dead == ["Ti5 (°C)"] and mailed() == ["A sensor has died"]
    assert "Waiting will not cure" in page(cast, run)


def test_each_silence_is_told_once_with_no_page_open(cast, run, mailed, capsys):
    call_command("check_feeds")
    fall_silent(14)
    call_command("check_feeds")
    assert not mailed()
    fall_silent(16)
    for _ in range(2):
        call_command("check_feeds")
    assert mailed() == ["The feed has stopped"] and "The feed has stopped" in capsys.readouterr().out
    view_at(run, LOG, 1)
    assert "Nothing new has come" not in page(cast, run)
    fall_silent(20)
    assert "Nothing new has come from chamber.csv for 20 min" in page(cast, run) and len(mailed()) == 2


def test_two_processes_that_look_at_once_raise_one_alert(run, mailed):
    feed(run, LOG)
    board = Board.objects.create(run=run)
    for update in [boards._Update(fresh(run), run.logs, board) for _ in range(2)]:
        update.done()
    assert len(mailed()) == 1 and Board.objects.get().turn == 1


def test_an_alert_stands_although_its_mail_fails(cast, run, monkeypatch):
    def refuse(self, messages):
        raise ConnectionRefusedError

    monkeypatch.setattr("django.core.mail.backends.locmem.EmailBackend.send_messages", refuse)
    assert view_at(run, LOG, 30).passed and Alert.objects.get().kind == "passed"


def test_the_page_leads_from_nothing_to_a_mapped_log(cast):
    run = drafts.start_run(vehicle=cast.vehicle(body={}), actor=cast.operator)
    assert f"--test {run.pk}" in page(cast, run)
    content = LOG.replace(b"2026-03-16", b"04/03/2026")
    feed(run, content[:100])
    assert "Waiting for readings" in page(cast, run)
    feed(run, until(content, 1))
    options = f"/files/{run.logs[0].pk}/options/"
    assert "cannot be read yet" in (text := page(cast, run)) and options in text
    signed_in(cast.operator).post(options, {"date_order": "dmy", "time_zone": "UTC"})
    assert f"/tests/{run.pk}/columns/" in page(cast, run)
    map_as_proposed(run)
    assert all(part in page(cast, run) for part in ("dimensions are missing", "Earliest end", "Each inside sensor"))


def test_every_first_row_gives_a_page(cast):
    cast.logged()
    run = blank_draft(cast)
    for rows in range(-1, 5):
        feed(run, until(LOG, rows / 12))
        text = page(cast, run)
    assert "Not yet steady" in text and not Alert.objects.exists()


def test_another_kind_of_test_has_charts_and_its_sensors_watched(cast, mailed):
    run, readings = blank_draft(cast, kind=IN_SERVICE), simulate(conductance=40.0, hours=2)
    readings.outside[0, 10:] = np.nan
    feed(run, as_csv(readings.seconds, readings.columns()))
    map_as_proposed(run)
    text = page(cast, run)
    assert "Each outside sensor" in text and "Earliest end" not in text and mailed() == ["A sensor has died"]


def test_only_someone_with_no_role_stays_signed_in_by_watching(cast, run):
    for person, renewed in ((cast.reader, True), (cast.operator, False)):
        browser, soon = signed_in(person), timezone.now() + timedelta(minutes=5)
        sessions = Session.objects.filter(pk=browser.session.session_key)
        sessions.update(expire_date=soon)
        browser.get(f"/tests/{run.pk}/live/")
        assert (sessions.get().expire_date > soon) == renewed
