"""The second factor. Its codes are worked out here from RFC 4226, as an app would."""

import hmac
import re
import time
from base64 import b32decode

import pytest
from django.core.management import call_command
from django.test import Client

from tests.cast import PASSWORD, signed_in
from tests.forms import errors, form_on, send, words
from tests.reports.test_real_bodies import set_up
from tests.routes import PUBLIC, all_routes
from thermweb.api.tokens import holder_of, make_token
from thermweb.stations.accounts import second_factor
from thermweb.stations.accounts.people import password_link
from thermweb.stations.models import AuditEntry, Person
from thermweb.vehicles.models import Vehicle


def code_of(key, steps_on=0, at=None):
    counter = int((at or time.time()) // 30) + steps_on
    digest = hmac.digest(b32decode(key.replace(" ", "")), counter.to_bytes(8), "sha1")
    return f"{int.from_bytes(digest[digest[-1] & 15 :][:4]) % 2**31 % 10**6:06}"


def enrolled(person):
    """The key, and the recovery codes."""
    client = signed_in(person)
    key = client.get("/second-factor/").context["key"]
    return key, send(client, "/second-factor/", code=code_of(key), password=PASSWORD).context["codes"]


def with_password(person):
    client = Client()
    send(client, "/sign-in/", username=person.username, password=PASSWORD)
    return client


def is_in(client):
    return client.get("/").status_code == 200


def test_the_app_of_these_tests_agrees_with_rfc_6238():
    assert code_of("GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", at=1111111109) == "081804"


def test_a_password_alone_opens_no_route(cast, monkeypatch):
    routes = all_routes(cast)
    Person.objects.filter(pk=cast.administrator.pk).update(is_operator=True, is_reviewer=True, is_issuer=True)
    enrolled(cast.administrator)
    client, entries = with_password(cast.administrator), AuditEntry.objects.count()
    for route in (each for each in routes if each.who != PUBLIC and each.name not in ("sign-in-code", "admin:login")):
        assert client.post(route.url, {"password": PASSWORD}).status_code in (401, 405), route.name
        page = client.get(route.url)
        assert page.status_code in (401, 405) or page.url.startswith("/sign-in/code/"), route.name
    assert AuditEntry.objects.count() == entries


def test_each_code_works_once(cast):
    key, recovery = enrolled(cast.reviewer)
    for code in (code_of(key, 1), recovery[0].upper()):
        first, second = with_password(cast.reviewer), with_password(cast.reviewer)
        assert send(first, "/sign-in/code/?next=/admin/", code=f"{code[:3]} {code[3:]}").url == "/admin/"
        assert "has been used" in errors(send(second, "/sign-in/code/", code=code))["__all__"]
        assert (is_in(first), is_in(second)) == (True, False)
    secret = Person.objects.get(pk=cast.reviewer.pk).code_secret
    assert secret not in str(list(AuditEntry.objects.values())) and len(set(recovery)) == 10


def test_wrong_codes_are_limited_across_sessions(cast):
    key, _recovery = enrolled(cast.issuer)
    for code in ("000000", "é", code_of(key, 3), code_of(key, -3), "-"):
        assert "is wrong" in errors(send(with_password(cast.issuer), "/sign-in/code/", code=code))["__all__"]
    assert "too many" in errors(send(with_password(cast.issuer), "/sign-in/code/", code=code_of(key, 1)))["__all__"]
    second_factor.remove(person=cast.issuer, actor=cast.administrator)
    key, _recovery = enrolled(cast.issuer)
    assert send(with_password(cast.issuer), "/sign-in/code/", code=code_of(key, 1)).status_code == 302


def test_a_station_requires_it_of_those_who_sign_or_administer(cast):
    set_up(cast, requires_second_factor=True)
    people = (cast.operator, cast.reviewer, cast.issuer, cast.administrator)
    assert [is_in(with_password(each)) for each in people] == [True, False, False, False]
    assert with_password(cast.reviewer).get("/admin/").url == "/second-factor/?next=%2Fadmin%2F"
    client = with_password(cast.reviewer)
    key = client.get("/second-factor/").context["key"]
    assert "password" in errors(send(client, "/second-factor/", code=code_of(key), password="wrong"))
    send(client, "/second-factor/", code=code_of(key), password=PASSWORD)
    assert is_in(client)


def test_a_new_password_does_not_replace_it(cast):
    enrolled(cast.reviewer)
    cast.reviewer.refresh_from_db()
    client, link = Client(), password_link(person=cast.reviewer, actor=cast.administrator)[0]
    send(client, client.get(link).url, new_password1="another long one", new_password2="another long one")
    assert client.get("/").url.startswith("/sign-in/code/")


@pytest.mark.parametrize("way", ["administrator", "command"])
def test_a_lost_one_is_removed(cast, way, monkeypatch):
    enrolled(cast.reviewer)
    if way == "command":
        monkeypatch.setattr("thermweb.operations.command.migrate", lambda: None)
        call_command("reset_link", "reviewer", "--remove-second-factor")
    else:
        send(signed_in(cast.administrator), f"/people/{cast.reviewer.pk}/second-factor/remove/", password=PASSWORD)
    assert is_in(with_password(cast.reviewer))


def test_a_form_that_outlives_its_login_waits_for_the_code(cast):
    key, _recovery = enrolled(cast.operator)
    typed = form_on(signed_in(cast.colleague).get("/vehicles/new/")) | {"registration": "KEPT-1"}
    client, url = Client(), "/vehicles/new/"
    page = client.post(url, typed | {"resume_username": "operator", "resume_password": PASSWORD})
    page = client.post(url, form_on(page, url) | {"resume_code": "000000"})
    assert "is wrong" in words(page) and not Vehicle.objects.exists() and not re.search(PASSWORD, page.text)
    client.post(url, form_on(page, url) | {"resume_code": code_of(key, 1)})
    assert Vehicle.objects.get().registration == "KEPT-1"


def test_an_administrator_revokes_anyones_token(cast):
    token, client = make_token(person=cast.operator, name="Chamber"), signed_in(cast.administrator)
    send(client, "/tokens/station/", action=f"/tokens/{cast.operator.tokens.get().pk}/revoke/")
    assert holder_of(token) is None
