"""Mail, sent to a real server on loopback."""

from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.cast import signed_in
from tests.forms import send
from tests.operations.mail_server import mail_server
from tests.operations.servers import settings_under, thermweb
from tests.with_postgresql import free_port
from thermweb.stations.accounts.mail import notify
from thermweb.stations.models import Person


@pytest.fixture
def server(settings):
    with mail_server() as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", server.port, False
        yield server


@pytest.fixture
def tell(db, django_capture_on_commit_callbacks):
    def tell(*names):
        with django_capture_on_commit_callbacks(execute=True):
            return notify([Person(name=name, email=f"{name}@example.org") for name in names], "Subject", "Text", "/")

    return tell


@pytest.mark.parametrize("bad", ["refused", "spam", "cut", "two\nlines"])
def test_each_address_is_tried(server, tell, caplog, bad):
    assert tell("first", bad, "last")
    assert list(server.received) == ["first@example.org", "last@example.org"]
    assert [record.levelname for record in caplog.records] == ["WARNING"]


def test_a_server_that_is_down_is_tried_once(server, tell):
    server.greeting = "421 Closed"
    tell("first", "second", "third")
    assert (server.connections, server.received) == (1, {})


@pytest.mark.parametrize(
    ("address", "listening", "said"),
    [
        ("new@example.org", True, "has been mailed to new@example.org"),
        ("refused@example.org", True, "could not be sent"),
        ("new@example.org", False, "could not be sent"),
        ("", True, "no mail was sent"),
    ],
)
def test_the_page_says_what_became_of_a_password_link(cast, server, settings, address, listening, said):
    settings.EMAIL_PORT = server.port if listening else free_port()
    page = send(signed_in(cast.administrator), "/people/new/", name="New", username="new", email=address)
    assert said in page.text and page.context["link"] in page.text
    assert bool(server.received) == ("has been mailed" in page.text)


@pytest.mark.django_db(transaction=True)
def test_whoever_returns_a_test_learns_that_its_author_was_not_told(cast, server):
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


def certificate_for_loopback(path):
    key, name, now = (
        ec.generate_private_key(ec.SECP256R1()),
        x509.Name.from_rfc4514_string("CN=Mail"),
        datetime.now(UTC),
    )
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(secret + certificate.public_bytes(pem))
    return path


@pytest.mark.process
def test_the_trial_mail_goes_over_ssl_or_says_why_not(tmp_path):
    certificate = certificate_for_loopback(tmp_path / "mail.pem")
    with mail_server(certificate) as server:
        variables = {"THERMWEB_SMTP_HOST": "127.0.0.1", "THERMWEB_SMTP_PORT": str(server.port)}
        variables |= {"THERMWEB_SMTP_SECURITY": "ssl", "SSL_CERT_FILE": str(certificate)}
        sent, refused = (
            thermweb("sendtestemail", f"{name}@example.org", data=tmp_path / "data", **variables)
            for name in ("you", "refused")
        )
    assert (sent.returncode, list(server.received)) == (0, ["you@example.org"]), sent.stderr
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1) and "No such user" in refused.stderr
