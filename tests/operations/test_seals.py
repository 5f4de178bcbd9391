"""The triggers that seal tables: whether they are there, and who may lay them."""

import os
import secrets
import subprocess
from pathlib import Path

import psycopg
import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from tests.operations.servers import thermweb, url_of
from tests.with_postgresql import binaries, free_port
from thermweb.operations import search_indexes
from thermweb.operations.database import migrate
from thermweb.stations.audit import triggers

TABLE = "stations_auditentry"
TRIGGER = f"{TABLE}_no_update"
ON_SQLITE = f"DROP TRIGGER {TRIGGER}; CREATE TRIGGER {TRIGGER} BEFORE UPDATE"
ON_POSTGRESQL = f"CREATE OR REPLACE TRIGGER {TRIGGER} BEFORE UPDATE"
REFUSE = "EXECUTE FUNCTION thermweb_sealed()"
CHANGES = {
    "sqlite": [
        (f"DROP TRIGGER {TRIGGER}", "missing"),
        (f"{ON_SQLITE} ON {TABLE} BEGIN SELECT 1; END", "altered"),
        (f"{ON_SQLITE} OF id ON {TABLE} BEGIN SELECT RAISE(ABORT, '{TABLE} is append-only'); END", "altered"),
    ],
    "postgresql": [
        (f"DROP TRIGGER {TRIGGER} ON {TABLE}", "missing"),
        (f"ALTER TABLE {TABLE} DISABLE TRIGGER {TRIGGER}", "disabled"),
        (f"ALTER TABLE {TABLE} ENABLE REPLICA TRIGGER {TRIGGER}", "disabled"),
        (f"{ON_POSTGRESQL} OF id ON {TABLE} {REFUSE}", "altered"),
        (f"{ON_POSTGRESQL} OF {{columns}} ON {TABLE} WHEN (false) {REFUSE}", "altered"),
        (
            "CREATE OR REPLACE FUNCTION thermweb_sealed() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'",
            "altered",
        ),
    ],
}


@pytest.mark.django_db(transaction=True)
def test_verify_audit_names_a_trigger_that_does_not_guard_and_migrate_mends_it(capsys, caplog):
    triggers.seal()
    with connection.cursor() as cursor:
        columns = ", ".join(each.name for each in connection.introspection.get_table_description(cursor, TABLE))
        for statements, state in CHANGES[connection.vendor]:
            for statement in statements.format(columns=columns).split("; ", 1 if "; CREATE" in statements else 0):
                cursor.execute(statement)
            for _twice in range(2):
                with pytest.raises(CommandError) as raised:
                    call_command("verify_audit")
                assert raised.value.returncode == 1
                assert f"BREAK: the trigger {TRIGGER} is {state}" in capsys.readouterr().out
            caplog.clear()
            migrate()
            assert f"{TRIGGER} is {state}" in caplog.text and not triggers.faults()
    call_command("verify_audit")


class Scratch:
    """A database of its own, whose owner is the tests' superuser, and an ordinary role."""

    def __init__(self, folder):
        self.name, self.password, self.folder = f"scratch_{secrets.token_hex(4)}", secrets.token_hex(8), folder
        self.owner = url_of(connection.settings_dict | {"NAME": self.name})
        self.role = url_of(connection.settings_dict | {"NAME": self.name, "USER": self.name, "PASSWORD": self.password})

    def sql(self, statements, url=None):
        with psycopg.connect(url or self.owner, autocommit=True) as other:
            cursor = other.execute(statements.replace("{role}", self.name))
            return cursor.fetchall() if cursor.description else None

    def run(self, url, *arguments):
        return thermweb(*arguments, data=self.folder / "data", DATABASE_URL=url)

    def works(self, url, *arguments):
        done = self.run(url, *arguments)
        assert (done.returncode, done.stderr) == (0, ""), done.stdout

    def is_refused(self, url, *arguments):
        done = self.run(url, *arguments)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
        assert f"the database role {self.name} " in done.stderr and "GRANT" in done.stderr


@pytest.fixture
def scratch(postgresql_only, transactional_db, tmp_path):
    made = Scratch(tmp_path)
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {made.name}")
        cursor.execute(f"CREATE ROLE {made.name} LOGIN PASSWORD '{made.password}'")
        made.sql("REVOKE CREATE ON SCHEMA public FROM PUBLIC")  # as it is from PostgreSQL 15 on
        yield made
        cursor.execute(f"DROP DATABASE {made.name} WITH (FORCE)")
        cursor.execute(f"DROP ROLE {made.name}")


@pytest.mark.long
@pytest.mark.process
def test_a_role_gets_one_message_until_it_has_enough_rights_and_a_second_schema_is_sealed(scratch):
    second = f"{scratch.role}?options=-csearch_path%3Dsecond"
    scratch.is_refused(scratch.role, "migrate")
    scratch.is_refused(second, "serve", "--port", free_port())

    scratch.works(scratch.owner, "migrate")
    scratch.is_refused(scratch.role, "backup", "backup.zip")
    scratch.sql("GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}")
    scratch.works(scratch.role, "verify-audit")
    scratch.is_refused(scratch.role, "serve", "--port", free_port())
    scratch.sql("GRANT INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {role}")
    scratch.works(scratch.role, "add-station")
    scratch.sql("GRANT SELECT ON ALL SEQUENCES IN SCHEMA public TO {role}")
    assert scratch.run(scratch.role, "backup", "backup.zip").returncode == 0

    scratch.sql("CREATE SCHEMA second; GRANT USAGE, CREATE ON SCHEMA second TO {role}")
    scratch.works(second, "migrate")
    with pytest.raises(psycopg.errors.RestrictViolation):
        scratch.sql(f"UPDATE second.{TABLE} SET actor = ''")
    indexes = scratch.sql(
        "SELECT indexname FROM pg_indexes WHERE schemaname = 'second' AND indexdef LIKE '%gin_trgm_ops%'"
    )
    assert len(indexes) == len(search_indexes.SEARCHED)


@pytest.mark.long
@pytest.mark.process
@pytest.mark.parametrize("volume", ["new", "made by the superuser"])
def test_the_role_of_docker_compose_is_ordinary_and_owns_the_tables(scratch, volume):
    script = Path(search_indexes.__file__).with_name("compose_role.sql")
    if volume != "new":
        scratch.works(scratch.owner, "migrate")
    scratch.sql("DROP ROLE {role}")
    for password in ("it's an earlier $one", scratch.password):
        command = [binaries() / "psql", scratch.owner, f"--set=role={scratch.name}", f"--file={script}"]
        done = subprocess.run(command, env=os.environ | {"APP_PASSWORD": password}, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    scratch.sql("DROP FUNCTION IF EXISTS thermweb_sealed CASCADE", scratch.role)
    assert scratch.run(scratch.role, "add-station").returncode == 0
    assert scratch.sql("SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'public'") == [(scratch.name,)]
    assert len(scratch.sql("SELECT indexname FROM pg_indexes WHERE indexdef LIKE '%trgm%'")) == len(
        search_indexes.SEARCHED
    )
    powers = "rolsuper OR rolcreatedb OR rolcreaterole OR rolreplication OR rolbypassrls"
    assert scratch.sql(f"SELECT {powers} FROM pg_roles WHERE rolname = current_user", scratch.role) == [(False,)]
