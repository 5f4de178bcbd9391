import pytest

from reports.documents import signed_pdf
from tests.cast import signed_in
from tests.forms import errors, send
from thermweb.operations.demo.data import STATION
from thermweb.stations.addresses import is_loopback
from thermweb.stations.models import Station


@pytest.fixture
def printed(monkeypatch):
    """The address that each document was given to print."""
    found, render = [], signed_pdf.render
    monkeypatch.setattr(signed_pdf, "render", lambda paper, issue: found.append(issue.url) or render(paper))
    return found


def set_up(cast, **fields):
    response = send(signed_in(cast.administrator), "/station/", **fields)
    cast.station.refresh_from_db()
    return response


def signing_page(cast):
    return signed_in(cast.administrator).get("/station/signing/").text


def test_a_loopback_address_is_not_printed_but_pages_keep_it(cast, printed):
    report = cast.report()
    assert printed == [""]
    assert signed_pdf.public_url(report) == f"http://127.0.0.1:8000/v/{report.token}"
    assert "Documents get no QR code" in signing_page(cast)


def test_the_demonstration_prints_it(cast, printed):
    cast.station.creation_key = STATION["creation_key"]
    report = cast.report()
    assert printed == [f"http://127.0.0.1:8000/v/{report.token}"]


def test_the_stations_address_comes_before_that_of_the_installation(cast, printed, settings):
    settings.SITE_URL = "https://inside.example.org"
    first = cast.report()
    set_up(cast, public_address="https://atp.example.org/")
    second = cast.report()
    assert printed == [f"https://inside.example.org/v/{first.token}", f"https://atp.example.org/v/{second.token}"]


def test_an_address_that_the_server_would_turn_away_is_pointed_out(cast, settings):
    set_up(cast, public_address="https://atp.example.org:8443")
    assert "does not answer to the name atp.example.org" in signing_page(cast)
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, "atp.example.org"]
    assert "notice warning" not in signing_page(cast)


def test_the_settings_keep_the_accreditation_and_the_server(cast):
    set_up(cast, accreditation="1-2345", time_stamp_server="http://stamps.example.org/tsa?policy=1")
    stored = Station.objects.get()
    assert (stored.accreditation, stored.time_stamp_server) == ("1-2345", "http://stamps.example.org/tsa?policy=1")


@pytest.mark.parametrize(
    ("field", "value", "why"),
    [
        ("public_address", "atp.example.org", "whole address"),
        ("public_address", "https://atp.example.org/thermweb", "no path"),
        ("public_address", "https://atp.example.org?", "no path"),
        ("public_address", "https://atp.example.org:port", "whole address"),
        ("public_address", "https://[::1", "whole address"),
        ("time_stamp_server", "ftp://stamps.example.org", "whole address"),
        ("time_stamp_server", "https://stamps..example.org", "whole address"),
        ("time_stamp_server", "https://me:secret@stamps.example.org", "password"),
    ],
)
def test_a_bad_address_is_refused(cast, field, value, why):
    assert why in errors(set_up(cast, **{field: value}))[field]


def test_loopback_has_many_spellings():
    own = ("localhost:8000", "LOCALHOST.", "atp.localhost", "127.0.0.2", "127.1", "[::1]:80", "0.0.0.0", "[::]")
    assert all(is_loopback(f"http://{host}") for host in own)
    assert not any(is_loopback(f"http://{host}") for host in ("lab-pc", "192.0.2.7", "localhost.example.org"))
