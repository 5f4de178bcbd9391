import pytest
from django.conf import settings

from tests.cast import PASSWORD
from tests.forms import send
from thermweb.stations.accounts.setup import new_setup_link
from thermweb.stations.models import Person, Role, Station

pytestmark = pytest.mark.django_db

FOUNDING = {"station-name": "New station", "name": "The founder", "username": "founder"}
PASSWORDS = {"password1": PASSWORD, "password2": PASSWORD}


def link(*, first):
    return new_setup_link(first=first).removeprefix(settings.SITE_URL)


def test_the_link_creates_a_station_and_works_once(client):
    url = link(first=True)
    response = send(client, url, FOUNDING | PASSWORDS, follow=True)
    assert "Invite a reviewer" in response.text
    founder = Person.objects.get()
    assert founder.station.name == "New station"
    assert all(founder.holds(role) for role in Role)
    assert client.get(url).status_code == 404


def test_a_first_link_dies_with_the_first_station_and_a_further_one_does_not(client):
    first, spare, further = link(first=True), link(first=True), link(first=False)
    send(client, first, FOUNDING | PASSWORDS)
    assert client.get(spare).status_code == 404
    send(client, further, FOUNDING | PASSWORDS | {"username": "second"})
    assert Station.objects.count() == 2


@pytest.mark.parametrize(("first", "second"), [("short", "short"), (PASSWORD, "another long one")])
def test_a_bad_password_creates_nothing_and_keeps_the_link(client, first, second):
    url = link(first=True)
    response = send(client, url, FOUNDING, password1=first, password2=second)
    assert response.context["founder"].errors
    assert "New station" in response.text
    assert not Station.objects.exists()
    assert client.get(url).status_code == 200


def test_nothing_is_open_by_default(client):
    assert not settings.DEBUG
    assert len(settings.SECRET_KEY) >= 50
    assert "no station yet" in client.get("/", follow=True).text
    assert client.get("/healthz", HTTP_HOST="probe").status_code == 200


def test_set_up_asks_for_the_public_address(client):
    url = link(first=True)
    refused = send(client, url, FOUNDING | PASSWORDS | {"station-public_address": "atp.example.org"})
    assert "public_address" in refused.context["station"].errors
    assert "Public address" in refused.text
    send(client, url, FOUNDING | PASSWORDS | {"station-public_address": "https://atp.example.org/"})
    assert Station.objects.get().site_url == "https://atp.example.org"
