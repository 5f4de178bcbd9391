"""`thermweb watch` as a command, against servers on loopback."""

import hashlib
import json
import subprocess
import sys
import threading
from contextlib import contextmanager
from datetime import timedelta
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from django.db import connection
from django.utils import timezone

from tests.live.feeding import NAME, blank_draft, feed, fresh, log_of, map_as_proposed, until
from tests.operations.servers import THERMWEB, environment, serving, url_of, wait_until
from tests.with_postgresql import free_port
from thermweb.api.tokens import make_token
from thermweb.cli import watch
from thermweb.cli.feed_client import FeedClient, TroubleError
from thermweb.cli.following import Follower
from thermweb.cli.main import main
from thermweb.live.models import Alert, Board
from thermweb.runs.models import GrowingFile
from thermweb.stations.models import AuditEntry, KeptFile, StoredFile

LOG = log_of().rstrip()


@pytest.fixture
def file(tmp_path):
    (tmp_path / NAME).write_bytes(LOG)
    return tmp_path / NAME


@pytest.fixture
def once(file, monkeypatch, capsys):
    """Its exit status, and what it said."""
    monkeypatch.setattr(watch, "LAST_PAUSE", 0)

    def run(url, test=1, token="token", path=file):
        monkeypatch.setenv("THERMWEB_TOKEN", token)
        status = main(["watch", str(path), "--url", url, "--test", str(test), "--once"])
        return status, "".join(capsys.readouterr())

    return run


@contextmanager
def answering(status, body=b"", **headers):
    """A server with one answer. Yields its address and the paths that it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *details):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_once_sends_every_byte_and_each_refusal_names_its_cause(live_server, cast, once, file):
    run, token = blank_draft(cast), make_token(person=cast.operator, name="Chamber")
    for _ in range(2):
        status, said = once(live_server.url + "/", run.pk, token)
        assert status == 0 and f"all {len(LOG)} bytes" in said and [log.content() for log in run.logs] == [LOG]
    cast.submitted(map_as_proposed(run))
    for cause, (status, said) in {
        "has been submitted": once(live_server.url, run.pk, token),
        "--test": once(live_server.url, run.pk + 1, token),
        "THERMWEB_TOKEN: is refused": once(live_server.url, run.pk, "wrong"),
        "needs one of these roles": once(live_server.url, run.pk, make_token(person=cast.reader, name="Wall")),
        "THERMWEB_TOKEN: must hold": once(live_server.url, run.pk, ""),
        "--url": once("atp", run.pk, token),
        "cannot be read": once(live_server.url, run.pk, token, file.with_name("none.csv")),
        "is not a file": once(live_server.url, run.pk, token, file.parent),
    }.items():
        assert status == 2 and cause in said and token not in said


def test_a_redirect_gets_no_token(once):
    with answering(200) as (elsewhere, asked), answering(302, Location=f"{elsewhere}/api/v1/") as (url, _):
        status, said = once(url)
    assert status == 2 and elsewhere in said and not asked


@pytest.mark.parametrize(("answer", "tries"), [(503, watch.LAST_TROUBLES), (200, watch.LAST_TROUBLES), (404, 1)])
def test_only_what_may_pass_is_tried_again(once, answer, tries):
    with answering(answer, b"<html>") as (url, asked):
        status, said = once(url)
    assert status == 2 and len(asked) == tries and len(said.splitlines()) == 1


def test_a_file_above_the_limit_is_refused_before_anything_is_sent(once, monkeypatch):
    monkeypatch.setattr("calculations.logs.limits.MAX_BYTES", 1000)
    with answering(200) as (url, asked):
        status, said = once(url)
    assert status == 2 and "larger than the limit" in said and not asked


@pytest.mark.process
def test_it_loads_no_django_database_or_pango():
    code = "import json, sys, thermweb.cli.main, thermweb.cli.watch; print(json.dumps(list(sys.modules)))"
    loaded = json.loads(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)
    assert not {name.partition(".")[0] for name in loaded} & {"django", "sqlite3", "psycopg", "weasyprint", "polars"}


@pytest.mark.long
@pytest.mark.process
def test_the_hashes_agree_after_watch_and_the_server_were_killed_in_turn(transactional_db, cast, file, tmp_path):
    run, port, data = blank_draft(cast), free_port(), tmp_path / "data"
    token = make_token(person=cast.operator, name="Chamber")
    command = [*THERMWEB, "watch", file, f"--url=http://127.0.0.1:{port}", f"--test={run.pk}", "--interval=0.01"]
    content, enough, watchers = log_of(hours=30, interval=60).rstrip(), threading.Event(), []

    def write():
        """In pieces that end anywhere within a line."""
        with file.open("ab", buffering=0) as output:
            for at in range(0, len(content), 17):
                output.write(content[at : at + 17])
                enough.wait(0.02)

    def start_watch():
        watchers.append(subprocess.Popen(command, env=environment(data, THERMWEB_TOKEN=token), stdout=subprocess.PIPE))

    def server():
        database = url_of(connection.settings_dict)
        return serving("--workers=2", port=port, data=data, DATABASE_URL=database)

    def wait_for_more():
        written = file.stat().st_size
        wait_until(lambda: GrowingFile.objects.filter(size__gt=written).exists() or watchers[-1].poll() is not None)
        assert watchers[-1].returncode is None, watchers[-1].stdout.read()

    file.write_bytes(b"")
    logger = threading.Thread(target=write)
    logger.start()
    try:
        start_watch()
        with server():
            wait_for_more()
            watchers[-1].kill()
            start_watch()
            wait_for_more()
        with server():
            wait_for_more()
            watchers[-1].kill()
            start_watch()
            wait_for_more()
            enough.set()
            logger.join()
            wait_until(GrowingFile.objects.filter(size=len(content)).exists)
            watchers[-1].terminate()
            assert watchers[-1].wait() == 0
    finally:
        enough.set()
        for each in watchers:
            each.kill()
            each.communicate()
    assert not StoredFile.objects.exists() and AuditEntry.objects.filter(subject_type="runs.run").count() < 10
    cast.submitted(map_as_proposed(run))
    assert [log.file.sha256 for log in fresh(run).logs] == [hashlib.sha256(file.read_bytes()).hexdigest()]


@pytest.mark.process
def test_the_server_notices_a_stopped_feed_with_no_request_at_all(transactional_db, cast, tmp_path):
    feed(blank_draft(cast), until(LOG, 1))
    GrowingFile.objects.update(changed_at=timezone.now() - timedelta(hours=1))
    with serving("--workers=2", data=tmp_path / "data", wait=False, DATABASE_URL=url_of(connection.settings_dict)):
        wait_until(Alert.objects.exists)
    assert Alert.objects.get().kind == "stopped" and Board.objects.get().view["problem"] == "unmapped"


@contextmanager
def proxy_to(site, moods):
    """It refuses a body above 200 kB, and meets one request with each status in `moods`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, answer = moods.pop() if moods else 413, b'{"code": 404, "message": "no route"}'
            if status == 413 and len(body) <= 200_000:
                behind = HTTPConnection(site.removeprefix("http://"))
                behind.request(self.command, self.path, body, dict(self.headers))
                status, answer = (response := behind.getresponse()).status, response.read()
                behind.close()
            self.send_response(status)
            self.end_headers()
            self.wfile.write(answer)

        do_POST = do_PUT = do_GET

        def log_message(self, *details):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_it_outlasts_a_restarting_proxy_and_one_that_takes_no_large_body(live_server, cast, file):
    run, moods = blank_draft(cast), []
    rows = "".join(f"{second},32.5,7.5\n" for second in range(90_000)).encode()
    with proxy_to(live_server.url, moods) as url:
        client = FeedClient(url, run.pk, NAME, make_token(person=cast.operator, name="Chamber"))
        follower = Follower(file, client, print)
        file.write_bytes(b"Rows: 1\nTime (s),Ti1,Te1\n" + rows[:-18])
        for _too_large in range(2):
            with pytest.raises(TroubleError, match="413"):
                follower.look(last=True)
        follower.look(last=True)
        file.write_bytes(rewritten := b"Rows: 2\nTime (s),Ti1,Te1\n" + rows)
        moods.append(404)
        with pytest.raises(TroubleError, match="404"):
            follower.look(last=True)
        follower.look(last=True)
    assert [log.content() for log in run.logs] == [rewritten] and not KeptFile.objects.exists()
