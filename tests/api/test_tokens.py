import hashlib

from django.urls import reverse

from tests.cast import PASSWORD, signed_in
from thermweb.api.models import Token
from thermweb.api.tokens import holder_of, make_token
from thermweb.stations import audit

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
    assert audit.history(cast.reader).first().changes["secret"] == [None, "(secret)"]


def test_making_one_needs_the_password(cast):
    assert "That is not your password" in make(signed_in(cast.operator), "wrong").text
    assert not Token.objects.exists()


def test_a_form_sent_twice_makes_one_and_shows_no_false_token(cast):
    client = signed_in(cast.operator)
    make(client)
    again = make(client).text
    assert "made already" in again and "thermweb_" not in again
    assert Token.objects.count() == 1


def test_only_its_person_sees_and_revokes_a_token(cast, outsiders, client):
    secret = make_token(person=cast.operator, name="Chamber 1")
    revoke = reverse("revoke-token", args=[Token.objects.get().pk])
    assert client.post(revoke).status_code == 401
    for other in (cast.administrator, outsiders.operator):
        assert "Chamber 1" not in signed_in(other).get(reverse("tokens")).text
        assert signed_in(other).post(revoke).status_code == 404
    assert holder_of(secret) == cast.operator
    signed_in(cast.operator).post(revoke)
    assert holder_of(secret) is None
    assert audit.history(cast.operator).first().action == "deleted"


def test_a_token_opens_no_page(chamber):
    for path in (reverse("tokens"), reverse("export", args=["tests", "csv"])):
        assert chamber.client.get(path).url.startswith(reverse("sign-in"))
