import zlib
from datetime import date, timedelta

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Value

from reports.certification.certificates import issue_duplicate
from reports.documents.issuing import approve, withdraw
from reports.models import Document, Duplicate
from tests.cast import picture
from thermweb.common.stored import digest
from thermweb.operations import integrity
from thermweb.runs import drafts
from thermweb.runs.models import Run, Snapshot
from thermweb.runs.review import workflow
from thermweb.stations.audit import trail, triggers
from thermweb.stations.models import AuditEntry, Counter, StoredFile
from thermweb.stations.records.files import sha256, store_file

SEALED = [model for model in apps.get_models() if hasattr(model, "unsealed_columns")]


@pytest.fixture
def issued(cast):
    """A report with a picture, its certificate and a duplicate of that; and a test that awaits review."""
    run = cast.draft()
    drafts.attach_picture(run=run, actor=cast.operator, name="door.png", content=picture())
    issue_duplicate(document=cast.certificate(cast.report(run)), actor=cast.issuer)
    cast.submitted()
    return cast


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def delete(rows):
    """Whatever rests on them."""
    sql(f"DELETE FROM {rows.model._meta.db_table} WHERE id = {rows.get().pk}")


def entry(sequence):
    return AuditEntry.objects.filter(sequence=sequence)


def report():
    return Document.objects.filter(kind="report")


def forged_file():
    return store_file(station_id=report().get().station_id, content=b"%PDF forged")


def change_a_snapshot(*, with_its_hash):
    snapshot = report().get().run.snapshot
    data = snapshot.data | {"mark": "IN"}
    Snapshot.objects.filter(pk=snapshot.pk).update(data=data, sha256=digest(data) if with_its_hash else snapshot.sha256)


def change_a_pdf(**also):
    StoredFile.objects.filter(pk=report().get().file_id).update(compressed=zlib.compress(b"forged"), size=6, **also)


def change_an_entry_with_its_hash():
    changed = entry(3).get()
    changed.actor = "Nobody"
    entry(3).update(actor="Nobody", digest=trail.chained(changed, entry(2).get().digest))


def waiting():
    return Run.objects.filter(status="submitted")


TAMPERING = [
    (lambda: entry(3).update(actor="Nobody"), "audit entry 3 does not match its hash"),
    (lambda: entry(3).update(at=F("at") + timedelta(microseconds=1)), "audit entry 3 does not match its hash"),
    (change_an_entry_with_its_hash, "audit entry 4 does not match its hash"),
    (lambda: entry(3).update(changes=Value("{")), "malformed"),
    (lambda: entry(3).delete(), "audit entry 3 is missing"),
    (lambda: AuditEntry.objects.first().delete(), "not its recorded end"),
    (lambda: Counter.objects.filter(series="audit").delete(), "beyond the recorded end"),
    (change_a_pdf, "does not match its hash"),
    (lambda: change_a_pdf(sha256=sha256(b"forged")), "the PDF of document ATP-"),
    (lambda: StoredFile.objects.update(compressed=b"rot"), "cannot be unpacked"),
    (lambda: delete(StoredFile.objects.filter(pk=report().get().run.pictures[0].file_id)), "is missing"),
    (lambda: change_a_snapshot(with_its_hash=False), "does not match its hash"),
    (lambda: change_a_snapshot(with_its_hash=True), "is not one that the audit trail recorded"),
    (lambda: delete(Snapshot.objects.filter(run=waiting().get())), "a snapshot that the audit trail recorded"),
    (lambda: waiting().update(snapshot=report().get().run.snapshot), "holds another snapshot"),
    (lambda: report().update(file=forged_file()), "the PDF of document ATP-"),
    (lambda: report().update(valid_until=date(2099, 1, 1)), "the valid until of document"),
    (lambda: report().update(status="withdrawn"), "the status of document"),
    (lambda: Document.objects.update(content={"mark": "FRC"}), "the content of document"),
    (lambda: report().update(id=999_999), "is not in the audit trail"),
    (lambda: delete(report()), "is in the audit trail, but is missing"),
    (lambda: Duplicate.objects.update(file=forged_file()), "the PDF of duplicate 1 of ATP-C-"),
    (lambda: Duplicate.objects.all().delete(), "duplicate 1 of the document"),
]


def unseal():
    connection.check_constraints()  # PostgreSQL alters no table that has checks pending
    triggers.unseal()


def test_every_kind_of_tampering_is_found_and_named(issued):
    unseal()
    assert not list(integrity.breaks(issued.station))
    for tamper, named in TAMPERING:
        with transaction.atomic():
            tamper()
            found = list(integrity.breaks(issued.station))
            transaction.set_rollback(True)
        assert any(named in text for text in found), (named, found)


def test_a_history_of_returns_amendments_and_withdrawals_has_no_break(cast):
    run = workflow.return_run(run=cast.submitted(), actor=cast.reviewer, comment="Once more")
    first = cast.report(run)
    certificate = cast.certificate(first)
    amended = workflow.amend(run=run, actor=cast.operator, reason="A slip")
    revision = approve(run=cast.submitted(amended), actor=cast.reviewer)
    withdraw(document=revision, actor=cast.reviewer, reason="Wrong body")
    withdraw(document=certificate, actor=cast.issuer, reason="Wrong body")
    drafts.discard(run=workflow.recall(run=cast.submitted(), actor=cast.operator), actor=cast.operator)
    drafts.discard(run=cast.draft(), actor=cast.operator)
    assert not list(integrity.breaks(cast.station))


@pytest.mark.django_db(transaction=True)
def test_the_command_prints_each_head_and_exits_1_on_a_break(cast, outsiders, capsys):
    call_command("verify_audit")
    output = capsys.readouterr().out
    for each in (cast, outsiders):
        last = AuditEntry.objects.filter(station=each.station).first()
        assert f"{each.station} (station {each.station.pk}): entry {last.sequence} has the hash {last.digest}" in output

    triggers.unseal()
    entry(2).filter(station=outsiders.station).update(actor="Nobody")
    triggers.seal()
    with pytest.raises(CommandError, match="Breaks found: 1") as raised:
        call_command("verify_audit")
    assert raised.value.returncode == 1
    assert capsys.readouterr().out.endswith("BREAK: audit entry 2 does not match its hash\n")


def test_the_database_itself_refuses_to_change_what_is_sealed(issued):
    """SQLite has no TRUNCATE: a DELETE without a condition is its way of emptying a table."""
    connection.check_constraints()
    assert {AuditEntry, StoredFile, Snapshot, Document, Duplicate} <= set(SEALED)
    for model in SEALED:
        table = model._meta.db_table
        columns = [field.column for field in model._meta.concrete_fields if field.column not in model.unsealed_columns]
        statements = [f'UPDATE {table} SET "{name}" = "{name}"' for name in columns] + [f"DELETE FROM {table}"]
        for statement in statements + [f"TRUNCATE {table} CASCADE"] * (connection.vendor == "postgresql"):
            with pytest.raises(DatabaseError, match=f"{table} is append-only"), transaction.atomic():
                sql(statement)
