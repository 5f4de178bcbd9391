"""What an installation says about its own set-up."""

import secrets
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from django.core.checks import run_checks
from django.db import connection

from calculations.errors import InputError
from tests.operations.servers import thermweb
from tests.with_postgresql import free_port
from thermweb.operations import checks, search_indexes, shares

HTTPS = "https://atp.example.org"


@pytest.mark.process
def test_the_deployment_check_is_clean_behind_an_https_proxy(tmp_path):
    variables = {"THERMWEB_URL": HTTPS, "THERMWEB_SECRET_KEY": secrets.token_hex(32)}
    done = thermweb("check", "--deploy", "--fail-level=DEBUG", data=tmp_path / "data", **variables)
    assert (done.returncode, done.stderr) == (0, "")
    assert "no issues (0 silenced)" in done.stdout


@pytest.mark.process
@pytest.mark.parametrize(
    ("verb", "variables", "message"),
    [
        ("clearsessions", {}, "Run `thermweb migrate` first"),
        ("backup backup.zip", {}, "has never been used"),
        ("showmigrations", {"DATABASE_URL": "postgres://127.0.0.1:{port}/none"}, "cannot open the database"),
        ("migrate", {"DATABASE_URL": "mysql://127.0.0.1:{port}/none"}, "DATABASE_URL: must name a PostgreSQL"),
        ("check", {"THERMWEB_SMTP_PORT": "smtp"}, "THERMWEB_SMTP_PORT"),
        ("serve --port {port}", {"THERMWEB_SMTP_SECURITY": "tls"}, "starttls, ssl or none"),
    ],
)
def test_a_bad_set_up_gives_one_message(tmp_path, verb, variables, message):
    port = free_port()
    variables = {name: value.format(port=port) for name, value in variables.items()}
    done = thermweb(*verb.format(port=port).split(), data=tmp_path / "data", **variables)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert message in done.stderr


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, []),
        ({"DEBUG": True}, []),
        ({"SITE_URL": "http://atp.example.org"}, ["W001"]),
        ({"SITE_URL": HTTPS, "BEHIND_PROXY": True, "DEBUG": True}, ["E001"]),
        ({"SECRET_KEY": "secret"}, ["W002"]),
        ({"EMAIL_HOST_PASSWORD": "secret", "EMAIL_USE_TLS": False}, ["W003"]),
        ({"EMAIL_HOST_USER": "thermweb"}, ["W004"]),
    ],
)
def test_each_finding_comes_with_a_hint(settings, values, expected):
    for name, value in values.items():
        setattr(settings, name, value)
    findings = run_checks()
    assert [finding.id for finding in findings] == [f"thermweb.{code}" for code in expected]
    assert all("THERMWEB_" in finding.hint for finding in findings)


def test_a_database_in_memory_is_an_error(settings, monkeypatch):
    monkeypatch.setitem(settings.DATABASES, "default", {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"})
    assert [finding.id for finding in checks.set_up()] == ["thermweb.E003"]


MOUNTS = r"""/dev/sda1 / ext4 rw 0 0
//files/atp /mnt/test\040station cifs rw 0 0
systemd-1 /srv autofs rw 0 0
files:/srv /srv nfs4 rw 0 0
/dev/sdb1 /srv/local ext4 rw 0 0
"""


@pytest.mark.parametrize(
    ("path", "shared"),
    [
        (PurePosixPath("/mnt/test station/data"), True),
        (PurePosixPath("/srv/data"), True),
        (PurePosixPath("/srv/local/data"), False),
        (PurePosixPath("/srv2/data"), False),
        (PureWindowsPath(r"\\files\atp\data"), True),
        (PureWindowsPath(r"\\?\UNC\files\atp\data"), True),
        (PureWindowsPath(r"\\?\C:\data"), False),
        (PureWindowsPath(r"C:\data"), False),
    ],
    ids=str,
)
def test_a_network_share_is_told_from_a_disk(path, shared):
    assert shares.is_shared(path, MOUNTS) is shared


def test_sqlite_on_a_network_share_is_warned_of(settings, monkeypatch, tmp_path):
    (tmp_path / "mounts").write_text(MOUNTS)
    monkeypatch.setattr(shares, "MOUNTS", tmp_path / "mounts")
    monkeypatch.setitem(settings.DATABASES, "default", {"ENGINE": "django.db.backends.sqlite3", "NAME": "/srv/data/db"})
    assert [finding.id for finding in checks.set_up()] == ["thermweb.W005"]


def test_a_missing_pango_is_an_error_of_deployment(monkeypatch):
    def missing():
        raise InputError("install it")

    monkeypatch.setattr(checks, "load_weasyprint", missing)
    assert [(finding.id, finding.hint) for finding in checks.pdf_library()] == [("thermweb.E004", "install it")]


def test_postgresql_has_an_index_for_every_search(postgresql_only, db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT tablename FROM pg_indexes WHERE indexdef LIKE '%gin_trgm_ops%'")
        assert sorted(table for (table,) in cursor.fetchall()) == sorted(search_indexes.SEARCHED)
