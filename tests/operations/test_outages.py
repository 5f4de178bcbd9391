"""A connection pool, a full disk, and a backup that falls into other hands."""

import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit
from zipfile import ZipFile

import psycopg
import pytest
from django.db import connection
from django.test import Client

from tests.api.caller import Caller
from tests.operations.servers import thermweb, wait_until
from tests.with_postgresql import _owner, binaries, cluster, free_port
from thermweb.common import outages

FILL = "from tests.cast import Cast; cast = Cast(); cast.vehicle(registration='SECRET-PLATE')"
EXPORT = """
from concurrent.futures import ThreadPoolExecutor
from tests.cast import signed_in
from thermweb.api.exports import registers
registers.ROWS_AT_ONCE, operator = 1, Person.objects.get(username="operator")
Vehicle.objects.bulk_create(Vehicle(station=operator.station, registration=f"V{n}") for n in range(30))
def export(_each):
    return signed_in(operator, HTTP_HOST="localhost").get("/export/vehicles.csv").getvalue().count(b"\\n")
print(*ThreadPoolExecutor(3).map(export, range(3)))
"""


def needs(program):
    found = shutil.which(program) or shutil.which(program, path="/usr/sbin")
    return found or pytest.skip(f"needs {program}")


@contextmanager
def pooled(url):
    """PgBouncer, in transaction mode."""
    behind, port = urlsplit(url), free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "pool.ini").write_text(
            f"[databases]\npostgres = host=127.0.0.1 port={behind.port} user=thermweb password={behind.password}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\nserver_round_robin = 1\n"
        )
        with subprocess.Popen([needs("pgbouncer"), "-q", "pool.ini"], cwd=folder, **_owner()) as pool:
            try:
                wait_until(lambda: socket.socket().connect_ex(("127.0.0.1", port)) == 0)
                yield f"postgres://thermweb@127.0.0.1:{port}/postgres"
            finally:
                pool.kill()


@pytest.mark.process
@pytest.mark.skipif(not binaries(), reason="needs PostgreSQL")
def test_behind_a_pool_of_transactions_it_migrates_exports_and_backs_up(tmp_path, pytestconfig):
    with cluster() as direct, pooled(direct) as url:
        given = {"data": tmp_path / "data", "DATABASE_URL": url, "PYTHONPATH": str(pytestconfig.rootpath)}
        for command in (["send-mail"], ["shell", "-c", FILL], ["backup", tmp_path / "b.zip"], ["verify-audit"]):
            assert (done := thermweb(*command, **given)).returncode == 0, done.stderr
        assert thermweb("shell", "-v0", "-c", EXPORT, **given).stdout.split() == ["32"] * 3
        with psycopg.connect(direct) as server:
            assert server.execute("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'").fetchone() == (0,)


def test_with_no_room_left_the_health_check_fails(db, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=1000))
    assert (response := Client().get("/healthz")).status_code == 503 and response.text == "disk full\n"


@pytest.mark.django_db(transaction=True)
def test_a_write_that_finds_the_disk_full_is_answered_in_json_and_fails_the_health_check(cast, monkeypatch):
    if connection.vendor != "sqlite":
        pytest.skip("SQLite can be told that it has no more room")
    monkeypatch.setattr(outages, "_last_failure", -float("inf"))
    caller = Caller(cast.operator)
    caller.client.raise_request_exception = False
    connection.cursor().execute("PRAGMA max_page_count = 1")
    try:
        answers = (
            caller.send("post", "/vehicles", {"registration": "A", "openings": "x" * 1999}) for _each in range(9999)
        )
        failed = next(each for each in answers if each.status_code != 201)
    finally:
        connection.cursor().execute("PRAGMA max_page_count = 1073741823")
    assert (failed.status_code, failed.json()["code"], Client().get("/healthz").status_code) == (507, "disk_full", 503)


@pytest.mark.process
def test_an_encrypted_backup_opens_with_its_key_here_and_in_age(tmp_path, pytestconfig):
    given, new = {"data": tmp_path / "data", "PYTHONPATH": str(pytestconfig.rootpath)}, {"data": tmp_path / "new"}
    key, other, file = (tmp_path / name for name in ("key.txt", "other.txt", "backup.age"))
    for each in (key, other):
        subprocess.run([needs("age-keygen"), "-o", each], check=True, capture_output=True)
    thermweb("migrate", **given)
    thermweb("shell", "-c", FILL, **given)
    assert "--encrypt-to" in thermweb("backup", file, "--encrypt-to", "a password", **given).stderr
    assert "would not be encrypted" in thermweb("backup", file, **given).stderr
    for _night in range(2):
        assert thermweb("backup", file, "--encrypt-to", key.read_text().split()[-2], **given).returncode == 0
    clear = subprocess.run(["age", "--decrypt", "-i", key, file], capture_output=True, check=True).stdout
    assert b"SECRET-PLATE" in ZipFile(BytesIO(clear)).read("tables/vehicles.vehicle.jsonl")
    assert b"tables/" not in file.read_bytes()
    key.write_text(key.read_text(), "utf-16")  # as PowerShell saves it
    (cut := tmp_path / "cut.age").write_bytes(file.read_bytes()[:-99])
    for arguments, said in (
        ([file], "--identity"),
        ([file, "--identity", other], "does not open"),
        ([cut, "--identity", key], "damaged"),
    ):
        assert (done := thermweb("restore", *arguments, **new)).returncode == 2 and said in done.stderr
    assert (
        thermweb("restore", file, "--identity", key, **new).returncode
        == thermweb("verify-audit", **new).returncode
        == 0
    )
