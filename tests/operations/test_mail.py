"""Mail, sent to a real server on loopback."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connections
from django.utils import timezone

from tests.cast import signed_in
from tests.forms import send, words
from tests.operations.mail_server import mail_server
from tests.operations.servers import serving, settings_under, thermweb, wait_until
from tests.with_postgresql import free_port
from thermweb.stations.mail import outbox
from thermweb.stations.mail.letters import notify
from thermweb.stations.models import Mail, Person


@pytest.fixture
def tell(cast, committing):
    def tell(*names):
        people = [Person(station=cast.station, name=name, email=f"{name}@example.org") for name in names]
        with committing():
            return notify(people, "Subject", "Text", "/")

    return tell


def time_passes():
    Mail.objects.exclude(next_try_at=None).update(next_try_at=timezone.now())


@pytest.mark.parametrize("bad", ["refused", "spam", "cut", "two\nlines"])
def test_each_address_is_tried(smtp, tell, bad):
    assert tell("first", bad, "last")
    assert smtp.received == ["first@example.org", "last@example.org"]
    assert [each.name for each in Mail.objects.filter(sent_at=None).exclude(error="")] == [bad]


def test_a_wrong_password_is_tried_once_for_all_and_shown(cast, smtp, tell, settings):
    settings.EMAIL_HOST_PASSWORD = "wrong"
    tell("first", "second", "third")
    client = signed_in(cast.administrator)
    assert smtp.sign_ins <= 2 and not smtp.received  # smtplib tries PLAIN and LOGIN
    assert "Mail that could not be sent: 3" in words(client.get("/"))
    assert words(client.get("/mail/?unsent")).count("535 5.7.8 Authentication credentials invalid") == 3


@pytest.mark.parametrize("mood", ["451 Try later", "550 Refused", "hang"])
def test_what_is_refused_or_hangs_is_sent_later_and_once(smtp, tell, settings, mood):
    smtp.mood, settings.EMAIL_TIMEOUT = mood, 0.5 if mood == "hang" else 10
    tell("first")
    smtp.mood, settings.EMAIL_TIMEOUT = None, 10
    outbox.send_waiting()
    assert not smtp.received  # its time has not come
    for _round in range(2):
        time_passes()
        outbox.send_waiting()
    assert [each["Message-ID"] for each in smtp.messages] == [Mail.objects.get().message_id]


def test_a_server_that_is_slow_to_say_that_it_took_a_mail_gets_it_once(smtp, tell, settings):
    settings.EMAIL_TIMEOUT = 1
    tell("slow")
    for _round in range(2):
        time_passes()
        outbox.send_waiting()
    assert smtp.received == ["slow@example.org"]


def test_after_five_days_it_waits_for_a_person(cast, smtp, tell):
    assert timedelta(days=5) == sum(outbox.WAITS, timedelta())
    smtp.mood = "451 Try later"
    tell("first", "second")
    Mail.objects.update(tries=len(outbox.WAITS))
    time_passes()
    outbox.send_waiting()
    smtp.mood, client = None, signed_in(cast.operator)
    assert words(client.get("/mail/")).count("It is no longer tried") == 2
    second, first = Mail.objects.all()
    for url in (f"/mail/{first.pk}/retry/", f"/mail/{first.pk}/retry/", f"/mail/{second.pk}/discard/"):
        client.post(url)
    assert (smtp.received, Mail.objects.get()) == (["first@example.org"], first)


@pytest.mark.django_db(transaction=True)
def test_two_processes_do_not_both_send_a_mail(cast, smtp, postgresql_only):
    smtp.mood = "451 Try later"
    notify([Person(station=cast.station, name="A", email=f"{n}@example.org") for n in range(8)], "S", "T", "/")
    smtp.mood = None
    time_passes()
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _each: (outbox.send_waiting(), connections.close_all()), range(3)))
    assert sorted(smtp.received) == [f"{n}@example.org" for n in range(8)]


ALERT = """
from tests.cast import Cast
from thermweb.stations.mail.letters import notify
notify([Cast().operator], "An alert", "Text", "/")
"""
LATER = "from django.utils import timezone; Mail.objects.update(next_try_at=timezone.now())"


@pytest.mark.process
def test_mail_is_sent_exactly_once_across_a_refusal_and_a_restart(tmp_path, pytestconfig):
    with mail_server(tmp_path) as box:
        given, box.mood = {"data": tmp_path / "data", **box.variables}, "451 Try later"
        thermweb("migrate", **given)
        thermweb("shell", "-c", ALERT, PYTHONPATH=str(pytestconfig.rootpath), **given)
        assert (thermweb("send-mail", **given).stdout, box.received) == ("Not yet sent: 1\n", [])
        box.mood = None
        thermweb("shell", "-c", LATER, **given)
        with serving("--workers=2", **given):
            wait_until(lambda: box.received)
            wait_until(lambda: thermweb("send-mail", **given).stdout == "Not yet sent: 0\n")
        thermweb("shell", "-c", LATER, **given)
        thermweb("send-mail", **given)
    assert box.received == ["operator@example.org"]


@pytest.mark.parametrize(
    ("address", "listening", "said"),
    [
        ("new@example.org", True, "has been mailed to new@example.org"),
        ("refused@example.org", True, "could not be sent"),
        ("new@example.org", False, "could not be sent"),
        ("", True, "no mail was sent"),
    ],
)
def test_the_page_says_what_became_of_a_password_link(cast, smtp, settings, address, listening, said):
    settings.EMAIL_PORT = smtp.port if listening else free_port()
    page = send(signed_in(cast.administrator), "/people/new/", name="New", username="new", email=address)
    assert said in page.text and page.context["link"] in page.text
    assert bool(smtp.received) == ("has been mailed" in page.text) and not Mail.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_whoever_returns_a_test_learns_that_its_author_was_not_told(cast, smtp):
    Person.objects.filter(pk=cast.operator.pk).update(email="refused@example.org")
    run, client = cast.submitted(), signed_in(cast.reviewer)
    page = run.get_absolute_url()
    assert send(client, page, action=f"{page}return/", comment="Once more").status_code == 302
    assert f"Mail to {cast.operator} could not be sent" in client.get(page).text
    assert "could not be sent" not in client.get(page).text


@pytest.mark.parametrize(
    ("security", "port", "expected"),
    [
        ("", "", (587, True, False)),
        ("ssl", "", (465, False, True)),
        ("SSL", "2465", (2465, False, True)),
        ("", "465", (465, False, True)),
        ("none", "25", (25, False, False)),
    ],
)
def test_the_port_and_the_security_follow_each_other(security, port, expected):
    found = settings_under(THERMWEB_SMTP_SECURITY=security, THERMWEB_SMTP_PORT=port)
    assert (found["EMAIL_PORT"], found["EMAIL_USE_TLS"], found["EMAIL_USE_SSL"]) == expected


@pytest.mark.process
def test_the_trial_mail_goes_over_ssl_or_says_why_not(tmp_path):
    with mail_server(tmp_path, "ssl") as server:
        sent, refused = (
            thermweb("sendtestemail", f"{name}@example.org", data=tmp_path / "data", **server.variables)
            for name in ("you", "refused")
        )
    assert (sent.returncode, list(server.received)) == (0, ["you@example.org"]), sent.stderr
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1) and "No such user" in refused.stderr
