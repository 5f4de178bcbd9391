import gc
from io import BytesIO

import pytest
from django.db import connection
from django.template.loader import render_to_string
from pypdf import PdfWriter

from tests import strict_templates
from thermweb.stations.audit import triggers

strict_templates.install()


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Marks come before `-m` selects. The browser's tests stay together, and the quick ones come last."""
    for item in items:
        if {"db", "transactional_db", "live_server"} & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
    yield
    items.sort(key=lambda item: [not item.get_closest_marker(name) for name in ("browser", "long", "process")])


def pytest_collection_finish():
    """Everything that is imported stays, so the garbage collector need not walk through it again and again."""
    gc.freeze()


@pytest.fixture
def cast(db):
    from tests.cast import Cast

    return Cast()


@pytest.fixture
def outsiders(db):
    """The cast of another station on the same installation."""
    from tests.cast import Cast

    return Cast("Other station", "other-")


@pytest.fixture
def postgresql_only():
    if connection.vendor != "postgresql":
        pytest.skip("needs PostgreSQL")


@pytest.fixture(autouse=True)
def blank_documents(request, monkeypatch):
    """Laying a document out takes a second. Unless a test is marked `real_pdf`, only its template is rendered."""

    def blank(template, context, **options):
        writer, output = PdfWriter(), BytesIO()
        writer.add_blank_page(100, 100)
        writer.add_metadata({"/Subject": render_to_string(template, context)[-2000:]})
        writer.write(output)
        return output.getvalue()

    if "db" in request.fixturenames and not request.node.get_closest_marker("real_pdf"):
        monkeypatch.setattr("reports.documents.rendering.render_pdf", blank)


@pytest.fixture(autouse=True)
def unseal_for_the_flush(request):
    """A test that commits is cleaned up by emptying every table, which the seals forbid. That flush lays them again."""
    marker = request.node.get_closest_marker("django_db")
    commits = {"transactional_db", "live_server"} & set(request.fixturenames) or (
        marker and marker.kwargs.get("transaction")
    )
    if commits:
        request.getfixturevalue("transactional_db")
    yield
    if commits:
        triggers.unseal()


@pytest.fixture
def smtp(settings, tmp_path, monkeypatch):
    """Mail goes to a real server, with STARTTLS and a sign-in."""
    from tests.operations.mail_server import SECRET, USER, mail_server

    with mail_server(tmp_path) as box:
        monkeypatch.setenv("SSL_CERT_FILE", box.variables["SSL_CERT_FILE"])
        settings.EMAIL_BACKEND = "thermweb.stations.mail.backend.PatientBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", box.port
        settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = USER, SECRET
        yield box


@pytest.fixture
def committing(django_capture_on_commit_callbacks):
    """Within it, what waits for a commit is done at the end."""
    return lambda: django_capture_on_commit_callbacks(execute=True)
