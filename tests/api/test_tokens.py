import hashlib
from datetime import UTC, date, datetime

import pytest
from django.urls import reverse

from tests.api.caller import failure
from tests.cast import PASSWORD, signed_in
from tests.forms import errors, send, words
from thermweb.api.models import Token
from thermweb.api.tokens import holder_of, make_token
from thermweb.stations.audit import trail

KEY = "00000000-0000-4000-8000-000000000001"


def make(client, password=PASSWORD):
    return client.post(reverse("tokens"), {"name": "Chamber 1", "password": password, "creation_key": KEY})


def test_a_token_is_shown_once_and_only_its_hash_is_kept(cast):
    client = signed_in(cast.reader)
    response = make(client)
    secret = response.context["secret"]
    assert secret in response.text and response["Cache-Control"] == "no-store"
    assert holder_of(secret) == cast.reader
    stored = Token.objects.get().secret
    assert stored == hashlib.sha256(secret.encode()).hexdigest()
    assert holder_of(stored) is None
    listing = client.get(reverse("tokens")).text
    assert "Chamber 1" in listing and secret not in listing
    assert trail.history(cast.reader).first().changes["secret"] == [None, "(secret)"]


def test_making_one_needs_the_password(cast):
    assert "That is not your password" in make(signed_in(cast.operator), "wrong").text
    assert not Token.objects.exists()


def test_a_form_sent_twice_makes_one_and_shows_no_false_token(cast):
    client = signed_in(cast.operator)
    make(client)
    again = make(client).text
    assert "made already" in again and "thermweb_" not in again
    assert Token.objects.count() == 1


def test_no_colleague_and_no_other_station_sees_or_revokes_a_token(cast, outsiders, client):
    secret = make_token(person=cast.operator, name="Chamber 1")
    revoke = reverse("revoke-token", args=[Token.objects.get().pk])
    assert client.post(revoke).status_code == 401
    for other, status in ((cast.reviewer, 403), (outsiders.administrator, 404)):
        assert "Chamber 1" not in signed_in(other).get(reverse("tokens")).text
        assert signed_in(other).post(revoke).status_code == status
    assert holder_of(secret) == cast.operator
    signed_in(cast.operator).post(revoke)
    assert holder_of(secret) is None
    assert trail.history(cast.operator).first().action == "deleted"


def test_a_token_opens_no_page(chamber):
    for path in (reverse("tokens"), reverse("export", args=["tests", "csv"])):
        assert chamber.client.get(path).url.startswith(reverse("sign-in"))


@pytest.fixture
def clock(cast, monkeypatch):
    """Sets the time in UTC, for a station that is 13 hours ahead of it in January."""
    cast.station.time_zone = "Pacific/Auckland"
    cast.station.save()
    return lambda *parts: monkeypatch.setattr("django.utils.timezone.now", lambda: datetime(*parts, tzinfo=UTC))


def call(client, secret):
    return client.get("/api/v1/vehicles", headers={"Authorization": f"Bearer {secret}"})


def test_a_token_is_warned_of_and_works_to_the_end_of_its_last_day_at_the_station(cast, client, clock):
    def shown(page):
        return words(signed_in(cast.operator).get(reverse(page)))

    clock(2030, 12, 31, 12)
    made = send(signed_in(cast.operator), reverse("tokens"), name="Chamber 1", days="30", password=PASSWORD)
    secret = made.context["secret"]
    clock(2031, 1, 16, 0)
    assert "2031-01-31" in shown("tokens") and "ends soon" not in shown("tokens") and "Chamber 1" not in shown("home")
    clock(2031, 1, 17, 0)
    assert "2031-01-31 ends soon" in shown("tokens") and "Chamber 1 stops working after 2031-01-31" in shown("home")
    clock(2031, 1, 31, 10, 59)
    assert call(client, secret).status_code == 200
    clock(2031, 1, 31, 11, 0)
    refused = call(client, secret)
    assert failure(refused) == (401, "unauthenticated", None) and refused["WWW-Authenticate"] == "Bearer"
    assert "expired: its last day was 2031-01-31" in refused.json()["message"]
    assert "2031-01-31 expired" in shown("tokens")


def test_a_new_token_always_has_an_end(cast, clock):
    clock(2030, 6, 1, 0)
    client = signed_in(cast.operator)
    assert "days" in errors(send(client, reverse("tokens"), name="For ever", days="99999", password=PASSWORD))
    make(client)
    assert Token.objects.get().valid_until == date(2031, 6, 1)


@pytest.mark.parametrize(("who", "page"), [("operator", "tokens"), ("administrator", "station-tokens")])
def test_a_token_of_the_first_release_works_until_it_is_given_an_end(cast, client, clock, who, page):
    secret = make_token(person=cast.operator, name="Chamber 1")
    Token.objects.update(valid_until=None)
    clock(2090, 6, 1, 0)
    keeper, ending = signed_in(getattr(cast, who)), reverse("end-token", args=[Token.objects.get().pk])
    assert call(client, secret).status_code == 200
    assert "no end" in words(keeper.get(reverse(page))) and ending in keeper.get(reverse(page)).text
    assert send(keeper, ending, days="30").url == reverse(page)
    entry = trail.history(cast.operator).first()
    assert (entry.person, entry.changes) == (getattr(cast, who).pk, {"valid_until": [None, "2090-07-01"]})
    assert "has an end already" in errors(send(keeper, ending, days="730"))["__all__"]
    clock(2090, 7, 2, 0)
    assert call(client, secret).status_code == 401
