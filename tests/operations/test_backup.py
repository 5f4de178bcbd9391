import json
import os
import shutil
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.conf import settings as django_settings
from django.core.management import call_command
from django.db import DatabaseError, connection, connections

from calculations.errors import InputError
from reports.documents.issuing import approve
from reports.models import Document
from tests.cast import signed_in
from tests.live import feeding
from tests.operations.servers import thermweb
from tests.vehicles import units
from thermweb.live.boards import standing_of
from thermweb.operations import integrity
from thermweb.operations.backups import rows, schema
from thermweb.operations.backups.archive import MANIFEST
from thermweb.operations.backups.progress import Progress
from thermweb.operations.backups.restoring import restore
from thermweb.operations.backups.writing import back_up
from thermweb.operations.database import migrate
from thermweb.runs.drafts import discard
from thermweb.runs.models import Run
from thermweb.stations.accounts.setup import new_setup_link
from thermweb.stations.audit import triggers
from thermweb.stations.models import AuditEntry, SetupLink, Station
from thermweb.stations.records.files import content_of, sha256
from thermweb.vehicles import migrations as vehicle_migrations

commits = pytest.mark.django_db(transaction=True)
CATALOGUE = "locale/de/LC_MESSAGES/django.po"

RENAMING = """
from django.db import migrations

def shout(apps, editor):
    for vehicle in apps.get_model("vehicles", "Vehicle").objects.all():
        vehicle.maker = vehicle.maker.upper()
        vehicle.save()

class Migration(migrations.Migration):
    dependencies = [("vehicles", {latest!r})]
    operations = [migrations.RenameField("vehicle", "make", "maker"), migrations.RunPython(shout, shout)]
"""


@pytest.fixture
def file(tmp_path, settings):
    settings.DATA_FOLDER = tmp_path / "data"
    return tmp_path / "backup.zip"


def everything():
    ours = [each for each in apps.get_models() if each.__module__.startswith(("thermweb.", "reports."))]
    return {each._meta.label_lower: list(each._base_manager.order_by("pk").values()) for each in ours}


def empty_the_database():
    triggers.unseal()
    call_command("flush", interactive=False)


def add_catalogue(text):
    path = django_settings.DATA_FOLDER / CATALOGUE
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def rewrite(file, members=(), *, rehash=False, **in_manifest):
    """A member of None is taken out."""
    with ZipFile(file) as archive:
        contents = {name: archive.read(name) for name in archive.namelist()} | dict(members)
    manifest = json.loads(contents.pop(MANIFEST)) | in_manifest
    if rehash:
        manifest["sha256"] = {name: sha256(content) for name, content in contents.items()}
    with ZipFile(file, "w") as archive:
        for name, content in (contents | {MANIFEST: json.dumps(manifest)}).items():
            if content is not None:
                archive.writestr(name, content)


@commits
def test_everything_comes_back_as_it_was(cast, outsiders, file):
    cast.appliance(cast.vehicle(), unit_model=units.confirmed(cast, units.model(cast)).unit_model)
    cast.certificate(
        cast.report(cast.logged(remarks='Ünïcode «ж», a "quote", \\N \\. \t and\r\na second line', dew_point=0.1 + 0.2))
    )
    outsiders.report()
    cast.draft()
    discarded = cast.draft()
    discard(run=discarded, actor=cast.operator)
    catalogue = add_catalogue("# Übersetzung")
    before = everything() | {"runs.evaluation": []}
    back_up(file)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    empty_the_database()
    catalogue.unlink()
    new_setup_link(first=True)  # as the first start of a server leaves it
    restore(file)
    assert everything() == before
    assert catalogue.read_text() == "# Übersetzung"
    assert back_up(file).tables["runs.run"].last_id == discarded.pk
    assert cast.draft().pk > discarded.pk, "a new test would inherit the history of the discarded one"
    assert cast.report().number.endswith("-0002")
    assert not [text for station in Station.objects.all() for text in integrity.breaks(station)]
    with pytest.raises(DatabaseError, match="append-only"):
        AuditEntry.objects.update(actor="")


@commits
def test_a_feed_goes_on_after_a_restore(cast, file):
    run, content = feeding.blank_draft(cast), feeding.log_of()
    feeding.feed(run, feeding.until(content, 20))
    standing_of(feeding.map_as_proposed(run))
    back_up(file)
    empty_the_database()
    restore(file)
    feeding.feed(run, content)
    assert standing_of(feeding.fresh(run)).view.passed and run.logs[0].content() == content


@commits
@pytest.mark.process
def test_the_command_restores_into_a_new_sqlite_folder(cast, file, tmp_path):
    report = cast.report()
    call_command("backup", file)
    for arguments in (("restore", file), ("export-reports", tmp_path / "pdfs")):
        done = thermweb(*arguments, data=tmp_path / "new")
        assert done.returncode == 0, done.stderr
    assert (tmp_path / "pdfs" / f"{report}.pdf").read_bytes() == content_of(report)
    assert stat.S_IMODE((tmp_path / "new" / "thermweb.sqlite3").stat().st_mode) == 0o600


@commits
def test_a_backup_holds_one_moment_and_keeps_no_writer_waiting(cast, file, monkeypatch):
    run, dump = cast.submitted(), rows.dump
    before = everything()

    def approve_aside():
        approve(run=run, actor=cast.reviewer)
        connections.close_all()

    def dump_with_an_approval_between_tables(model):
        if model._meta.label_lower == "runs.run":
            pool.submit(approve_aside).result(timeout=60)
        return dump(model)

    monkeypatch.setattr(rows, "dump", dump_with_an_approval_between_tables)
    with ThreadPoolExecutor(1) as pool:
        back_up(file)
    assert Document.objects.count() == 1
    empty_the_database()
    restore(file)
    assert everything() == before | {"runs.evaluation": []}


@commits
def test_a_later_release_migrates_what_it_restores(cast, file, tmp_path, settings, monkeypatch):
    cast.report(cast.draft(cast.vehicle(make="quiet")))
    latest = back_up(file).migrations["vehicles"]
    empty_the_database()
    later = shutil.copytree(Path(vehicle_migrations.__file__).parent, tmp_path / "later_migrations")
    (later / "9999_renaming.py").write_text(RENAMING.format(latest=latest))
    monkeypatch.syspath_prepend(tmp_path)
    settings.MIGRATION_MODULES = {"vehicles": later.name}
    try:
        restore(file)
        with connection.cursor() as cursor:
            cursor.execute("SELECT maker FROM vehicles_vehicle")
            assert cursor.fetchall() == [("QUIET",)]
        back_up(file)
    finally:
        migrate("vehicles", latest)

    settings.MIGRATION_MODULES = {}
    with pytest.raises(InputError, match="newer Thermweb"):
        restore(file)


@commits
def test_a_restore_that_fails_late_leaves_nothing(cast, file):
    cast.report()
    catalogue = add_catalogue("# Übersetzung")
    manifest = back_up(file)
    manifest.tables["vehicles.vehicle"].rows = 0
    rewrite(file, {"tables/vehicles.vehicle.jsonl": b""}, rehash=True, tables=manifest.model_dump()["tables"])
    empty_the_database()
    catalogue.unlink()
    link = new_setup_link(first=True)
    with pytest.raises(InputError, match="nothing was restored"):
        restore(file)
    assert [label for label, found in everything().items() if found] == ["stations.setuplink"]
    assert SetupLink.objects.get().digest == sha256(link.split("/")[-2].encode())
    assert not catalogue.exists()


def definitions():
    """Every index and constraint, by table."""
    with connection.cursor() as cursor:
        tables = connection.introspection.table_names()
        return {table: connection.introspection.get_constraints(cursor, table) for table in tables}


@commits
def test_rows_that_break_a_unique_key_leave_nothing_and_every_index_comes_back(cast, file, capsys):
    cast.vehicle()
    manifest, before, member = back_up(file), definitions(), "tables/stations.person.jsonl"
    sound = file.read_bytes()
    with ZipFile(file) as archive:
        people = [json.loads(line) for line in archive.read(member).splitlines()]
    place = manifest.tables["stations.person"].columns.index("username")
    people[1][place] = people[0][place]
    rewrite(file, {member: "\n".join(map(json.dumps, people)).encode()}, rehash=True)
    empty_the_database()
    with pytest.raises(InputError, match="nothing was restored"):
        restore(file)
    assert (definitions(), Station.objects.count()) == (before, 0)

    file.write_bytes(sound)
    call_command("restore", file)
    assert definitions() == before
    said = capsys.readouterr()
    assert "Loading the rows\n" in said.err
    assert said.out.startswith("Restored")


def test_a_long_step_says_how_far_it_is(monkeypatch):
    monkeypatch.setattr("thermweb.operations.backups.progress.EVERY", 0)
    progress = Progress((said := []).append)
    progress.begin("Loading", 4)
    assert [*progress.counting("ab")] == ["a", "b"]
    assert said == ["Loading", "Loading: 25 %", "Loading: 50 %"]


def test_a_database_that_holds_data_is_refused(cast, file):
    back_up(file)
    with pytest.raises(InputError, match="holds data"):
        restore(file)


def flip_a_byte(file):
    content = bytearray(file.read_bytes())
    content[content.index(MANIFEST.encode()) + 100] ^= 0xFF
    file.write_bytes(content)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (Path.unlink, "cannot read"),
        (lambda file: file.write_text("time,Ti1\n"), "not a Thermweb backup"),
        (lambda file: ZipFile(file, "w").close(), "not a Thermweb backup"),
        (lambda file: file.write_bytes(file.read_bytes()[:-200]), "cut short"),
        (flip_a_byte, "is damaged"),
        (lambda file: rewrite(file, {"tables/runs.run.jsonl": b"[]\n"}), "runs.run.jsonl does not match its hash"),
        (lambda file: rewrite(file, {"tables/runs.run.jsonl": None}), "not those that its manifest lists"),
        (lambda file: rewrite(file, {"locale/../secret-key": b""}, rehash=True), "has no place in a backup"),
        (lambda file: rewrite(file, tables=7), "manifest cannot be read"),
        (lambda file: rewrite(file, format=2, software="9.0", tables=7), r"newer Thermweb \(9.0\)"),
        (lambda file: rewrite(file, migrations={"runs": "0001_initial"}), "other tables"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(db, file, spoil, message):
    back_up(file)
    spoil(file)
    with pytest.raises(InputError, match=message):
        restore(file)


def test_another_translation_is_not_overwritten(db, file):
    add_catalogue("# theirs")
    back_up(file)
    catalogue = add_catalogue("# ours")
    with pytest.raises(InputError, match="Move it away"):
        restore(file)
    assert catalogue.read_text() == "# ours"


def test_a_backup_that_fails_leaves_the_earlier_one_and_no_half_file(cast, file, monkeypatch):
    back_up(file)
    earlier = file.read_bytes()

    def disk_full(handle):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        back_up(file)
    assert {path: path.read_bytes() for path in file.parent.iterdir()} == {file: earlier}


def test_a_backup_replaces_no_other_kind_of_file(db, file):
    file.write_text("a letter")
    for path in (file, file.parent):
        with pytest.raises(InputError, match="is not a backup"):
            back_up(path)
    assert file.read_text() == "a letter"


def test_only_sign_ins_lock_outs_and_caches_are_left_out(cast, file):
    signed_in(cast.operator).get(cast.draft().get_absolute_url())
    tables = back_up(file).tables
    assert everything().keys() - tables.keys() == schema.CACHES
    assert tables.keys() <= everything().keys()
    assert tables["runs.run"].rows == Run.objects.count() == 1
    with ZipFile(file) as archive:
        assert not [name for name in archive.namelist() if django_settings.SECRET_KEY.encode() in archive.read(name)]
