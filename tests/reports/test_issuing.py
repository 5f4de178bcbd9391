from datetime import date

import pytest
from django.db import DatabaseError, transaction
from django.test import Client

from reports.documents.issuing import approve, withdraw
from reports.models import Document
from tests.cast import PASSWORD, signed_in
from tests.forms import errors, send
from tests.reports import evidence
from thermweb.common.errors import RefusalError
from thermweb.runs import drafts
from thermweb.runs.models import Run
from thermweb.runs.review import workflow
from thermweb.stations.models import AuditEntry, StoredFile
from thermweb.stations.records.files import content_of

YEAR = date.today().year


def public_page(document):
    return Client().get(f"/v/{document.token}").text


def test_each_station_and_kind_has_its_own_unbroken_series(cast, outsiders):
    issued = [cast.report(), outsiders.report(), cast.report()]
    issued.append(cast.certificate(issued[0]))
    assert list(map(str, issued)) == [f"ATP-{YEAR}-0001", f"ATP-{YEAR}-0001", f"ATP-{YEAR}-0002", f"ATP-C-{YEAR}-0001"]


def test_a_type_approval_runs_six_years_and_needs_a_mark(cast):
    assert cast.report(cast.draft(tested_on=date(2026, 2, 3))).valid_until == date(2032, 2, 29)
    assert cast.report(cast.draft(inside_temperature=36.0)).valid_until is None


@pytest.mark.parametrize("step", ["reports.documents.signed_pdf.render", "reports.documents.signed_pdf.sign"])
def test_a_failure_issues_nothing_and_uses_no_number(cast, monkeypatch, step):
    cast.report()
    run = cast.submitted()
    before = [model.objects.count() for model in (Document, StoredFile, AuditEntry)]
    with monkeypatch.context() as broken, pytest.raises(RefusalError, match="no number is used up"):
        broken.setattr(step, lambda *args, **options: 1 / 0)
        approve(run=run, actor=cast.reviewer)
    assert [model.objects.count() for model in (Document, StoredFile, AuditEntry)] == before
    assert approve(run=run, actor=cast.reviewer).number.endswith("-0002")


@pytest.mark.parametrize("change", [{"mark": "IN"}, {"number": "X"}, {"valid_until": None}])
def test_the_database_refuses_to_change_an_issued_document(cast, change):
    cast.report()
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Document.objects.update(**change)


def test_an_amendment_is_a_reviewed_revision_that_supersedes(cast):
    old, client = cast.report(cast.logged()), signed_in(cast.operator)
    pdf = content_of(old)
    assert "reason" in errors(send(client, f"/tests/{old.run_id}/amend/"))
    for _ in range(2):
        send(client, f"/tests/{old.run_id}/amend/", reason="The cable loss was left out")
    copy = drafts.update_run(run=Run.objects.get(amends=old.run), actor=cast.operator, cable_loss=20.0)
    cast.submitted(copy)
    assert Document.objects.get().in_force

    new = approve(run=Run.objects.get(pk=copy.pk), actor=cast.reviewer)
    old.refresh_from_db()
    assert (str(new), old.status, old.run.status) == (f"{old}-R1", "superseded", "superseded")
    assert new.run.k < old.run.k
    assert content_of(old) == pdf
    public = public_page(old)
    assert "Superseded" in public
    assert new.token in public
    assert cast.report().number.endswith("-0002")


def test_a_withdrawn_report_cannot_be_revived_by_its_amendment(cast):
    report = cast.report()
    amendment = cast.submitted(workflow.amend(run=report.run, actor=cast.operator, reason="A slip"))
    withdraw(document=report, actor=cast.reviewer, reason="Wrong vehicle")
    with pytest.raises(RefusalError, match="no longer in force"):
        approve(run=amendment, actor=cast.reviewer)


def test_a_discarded_amendment_makes_room_for_another(cast):
    run = cast.report().run
    first = cast.submitted(workflow.amend(run=run, actor=cast.operator, reason="One"))
    drafts.discard(run=workflow.recall(run=first, actor=cast.operator), actor=cast.operator)
    assert workflow.amend(run=run, actor=cast.operator, reason="Two").amendment_reason == "Two"


def test_a_withdrawal_takes_a_reason_and_flags_what_rests_on_any_revision(cast):
    certificate, sound = cast.certificate(), cast.certificate()
    revision = cast.report(workflow.amend(run=certificate.rests_on.run, actor=cast.operator, reason="A slip"))
    url, client = f"/documents/{revision.pk}/withdraw/", signed_in(cast.reviewer)
    assert "reason" in errors(send(client, url, password=PASSWORD))
    send(client, url, password=PASSWORD, reason="A faulty meter")

    assert "Withdrawn" in public_page(revision)
    assert "faulty meter" not in public_page(revision)
    assert "no longer holds" in public_page(certificate)
    assert "no longer holds" not in public_page(sound)
    assert list(client.get("/").context["undermined"]) == [certificate]


def test_a_certificate_s_page_names_the_evidence_for_its_appliance_too(cast):
    vehicle, _unit, report = evidence.in_service(cast, 1)
    evidence.found(cast, vehicle, "efficiency_test", "RRC", unit=cast.appliance(vehicle, family="R"), number="M-77")
    page = signed_in(cast.reader).get(cast.certificate(report, mark="RRC").get_absolute_url())
    assert "M-77, Elsewhere" in page.text
    assert page.text.count(f">{report}</a>") == 1 and report.outside.number not in page.text  # the body's, once


def test_the_list_of_what_expires_soon(cast):
    today = date.today()
    soon = cast.report(cast.draft(tested_on=today.replace(year=today.year - 6, day=1)))
    cast.report()
    cast.report(cast.draft(tested_on=date(today.year - 8, 1, 1)))
    assert list(signed_in(cast.reader).get("/documents/?status=expiring").context["page"]) == [soon]
