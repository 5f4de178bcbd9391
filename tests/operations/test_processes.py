"""Real servers on the tests' database."""

import secrets
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.db import connection

from calculations.simulation import simulated_csv
from reports.documents.issuing import approve
from reports.models import Document
from reports.signatures.keys import current_key
from tests.cast import PASSWORD
from tests.operations.servers import SERVERS, Browser, ThroughProxy, serving, thermweb, url_of, wait_until
from thermweb.operations import integrity
from thermweb.operations.backups import schema
from thermweb.runs.models import RunFile
from thermweb.stations.records.files import content_of

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.process]
LOG = simulated_csv(conductance=40.0)


@pytest.fixture
def node(cast):
    """The settings that the nodes of one installation have in common."""
    return {
        "DJANGO_SETTINGS_MODULE": "tests.operations.node_settings",
        "DATABASE_URL": url_of(connection.settings_dict),
        "THERMWEB_SECRET_KEY": secrets.token_hex(32),
    }


def everything():
    models = schema.models_at(schema.applied_state())
    return {label: list(model._base_manager.order_by("pk").values()) for label, model in models.items()}


def upload(browser, run):
    return browser.filled(f"/tests/{run.pk}/test/", {"remarks": "With a log"}, files={"logs": ("log.csv", LOG)})


def approval(browser, run):
    return browser.filled(f"/tests/{run.pk}/", {"password": PASSWORD}, action=f"/tests/{run.pk}/approve/")


@contextmanager
def stalling(entry, folder, node, program):
    """A server, a browser in which the colleague has signed in, and a function that says if the server has stalled."""
    flag = folder / "stalled"
    command = (sys.executable, Path(__file__).with_name("stalling.py"), entry, flag)
    with (
        serving("--workers=1", f"--server={program}", data=folder / "data", command=command, **node) as server,
        Browser(server) as browser,
    ):
        assert browser.sign_in("colleague", PASSWORD).status == 302
        yield server, browser, flag.exists


@pytest.mark.parametrize("program", SERVERS)
def test_a_server_killed_during_an_upload_leaves_nothing_of_it(cast, node, tmp_path, program):
    """One upload is half sent, and another is half stored."""
    runs = cast.draft(), cast.draft()
    with (
        stalling("created file", tmp_path, node, program) as (server, browser, stalled),
        Browser(server, browser.cookies) as tab,
    ):
        before = everything()
        method, path, body, headers = upload(tab, runs[0])
        tab.start(method, path, body[: len(body) // 2], headers)
        browser.start(*upload(browser, runs[1]))
        wait_until(stalled)
        server.kill()
    assert everything() == before
    assert cast.logged(content=LOG).mapped
    assert not list(integrity.breaks(cast.station))


@pytest.mark.parametrize("program", SERVERS)
def test_a_server_killed_during_an_approval_issues_nothing_and_uses_no_number(cast, node, tmp_path, program):
    run = cast.submitted()
    current_key(cast.station)
    with stalling("approved test", tmp_path, node, program) as (server, browser, stalled):
        before = everything()
        browser.start(*approval(browser, run))
        wait_until(stalled)
        server.kill()
    assert everything() == before
    assert approve(run=run, actor=cast.reviewer).number.endswith("-0001")
    assert not list(integrity.breaks(cast.station))


def test_two_nodes_share_sign_ins_uploads_documents_and_lock_outs(postgresql_only, cast, node, tmp_path):
    draft, submitted = cast.draft(), cast.submitted()
    with (
        serving("--workers=1", data=tmp_path / "one", wait=False, **node) as one,
        serving("--workers=1", "--server=waitress", data=tmp_path / "two", **node) as two,
        Browser(one) as here,
        Browser(two, here.cookies) as there,
    ):
        wait_until(one.answers)
        assert here.sign_in("colleague", PASSWORD).status == 302
        here.start(*upload(there, draft))
        assert here.finish().status == 302
        assert there.get(f"/files/{RunFile.objects.get().pk}/").content == LOG

        there.start(*approval(here, submitted))
        assert there.finish().status == 302
        report = Document.objects.get()
        assert here.get(f"/documents/{report.pk}/pdf").content == content_of(report)

        assert there.send("/", action="/sign-out/").status == 302
        assert here.get("/").status == 302
        guesses = [browser.sign_in("reviewer", "a guess").status for browser in (here, there, here, there, here)]
        assert guesses == [200, 200, 200, 200, 429]
        assert there.sign_in("reviewer", PASSWORD).status == 429
    assert not [*(tmp_path / "one").iterdir(), *(tmp_path / "two").iterdir()]


@pytest.mark.parametrize("program", SERVERS)
def test_behind_a_proxy_each_server_passes_on_its_scheme_host_and_client(cast, node, tmp_path, program):
    """The requests go to loopback, with the headers that IIS would add."""
    site = {"THERMWEB_URL": "https://prüf_stand.example"}
    with serving("--workers=1", f"--server={program}", data=tmp_path / "data", **node, **site) as server:

        def sign_in(password, client):
            with ThroughProxy(server, "xn--prf_stand-r9a.example", client) as browser:
                return browser.sign_in("colleague", password).status

        with Browser(server) as unsecured:
            assert unsecured.get("/").headers["Location"].startswith("https://")
        assert [sign_in("a guess", f"192.0.2.7:5000{count}") for count in range(5)] == [200, 200, 200, 200, 429]
        assert [sign_in(PASSWORD, client) for client in ("192.0.2.7", "[2001:db8::7]:50000", '"')] == [429, 302, 302]


def test_nodes_that_start_together_migrate_in_turn(postgresql_only, tmp_path):
    name = f"fresh_{secrets.token_hex(4)}"
    url = url_of(connection.settings_dict | {"NAME": name})
    with connection.cursor() as cursor, ThreadPoolExecutor(2) as pool:
        cursor.execute(f"CREATE DATABASE {name}")
        started = list(pool.map(lambda data: thermweb("add-station", data=tmp_path / data, DATABASE_URL=url), "ab"))
        cursor.execute(f"DROP DATABASE {name} WITH (FORCE)")
    assert [done.returncode for done in started] == [0, 0]
    assert all("Waiting for it" in line for done in started for line in done.stderr.splitlines())
