"""What a later report does to certificates, and who may sign after whom."""

from datetime import date

import pytest
from django.test import Client

from reports.certification import certificates
from reports.documents import drafts
from reports.documents.issuing import approve, withdraw
from tests.cast import PASSWORD, signed_in
from tests.forms import errors, form_on, send
from tests.reports.evidence import is_flagged
from thermweb.common.errors import RefusalError
from thermweb.runs.drafts import update_run
from thermweb.runs.review import workflow


def revised(cast, report, **values):
    copy = workflow.amend(run=report.run, actor=cast.operator, reason="A slip")
    return cast.report(update_run(run=copy, actor=cast.operator, **values))


@pytest.mark.parametrize(
    ("values", "flagged"),
    [
        ({"remarks": "A spelling"}, False),
        ({"power": 950.0}, False),
        ({"power": 1050.0}, True),
        ({"inside_temperature": 36.0}, True),
        ({"tested_on": date(2025, 1, 1)}, True),
    ],
)
def test_a_revision_for_the_worse_flags_the_certificate_and_stops_its_plate(cast, values, flagged):
    certificate = cast.certificate()
    revised(cast, certificate.rests_on, **values)
    assert ("revised for the worse" in Client().get(f"/v/{certificate.token}").text) is flagged
    assert ("Plate and side marks" in signed_in(cast.reader).get(certificate.get_absolute_url()).text) is not flagged


def test_a_retest_that_fails_stops_certificates_on_the_old_report(cast):
    old = cast.report(cast.draft(tested_on=date(2025, 1, 1)))
    retest = cast.report(cast.draft(old.vehicle, power=1500.0))
    with pytest.raises(RefusalError, match=f"that of report {retest}"):
        cast.certificate(old)
    assert cast.certificate(old, mark="IN").mark == "IN"


def test_a_certificate_on_a_withdrawn_report_is_amended_onto_the_new_one(cast):
    certificate = cast.certificate()
    withdraw(document=certificate.rests_on, actor=cast.reviewer, reason="A faulty meter")
    assert signed_in(cast.reader).get(f"/documents/{certificate.pk}/markings.pdf").status_code == 409
    with pytest.raises(RefusalError, match="no report in force"):
        drafts.amend(document=certificate, actor=cast.operator, reason="Tested again")
    again = cast.report(cast.draft(certificate.vehicle))
    draft = drafts.amend(document=certificate, actor=cast.operator, reason="Tested again")
    revision = certificates.issue(draft=draft, actor=cast.issuer)
    assert (revision.rests_on, is_flagged(revision)) == (again, False)


def test_a_unit_needs_its_date_and_a_tank_its_size(cast):
    def tank(length, **values):
        return cast.vehicle(
            body={"shape": "tank", "outside": {"length": length, "major_axis": 2, "minor_axis": 2}}, **values
        )

    report = cast.report(cast.draft(tank(10), power=646.68))
    with pytest.raises(RefusalError, match="date built"):
        cast.certificate(report, tank(11), declared=True)
    with pytest.raises(RefusalError, match="inside surface"):
        cast.certificate(report, tank(13, built_on=date.today()), declared=True)
    assert cast.certificate(report, tank(11, built_on=date.today()), declared=True).mark == "IR"


def test_a_mistyped_password_does_not_wave_a_change_through(cast):
    draft, client = cast.certificate_draft(), signed_in(cast.issuer)
    url = draft.get_absolute_url()
    opened = form_on(client.get(url))
    send(signed_in(cast.operator), f"/vehicles/{draft.vehicle_id}/edit/", owner_name="Someone else")
    again = form_on(client.post(url, opened | {"password": "wrong"}))
    assert "Check it once more" in errors(client.post(url, again | {"password": PASSWORD}))["__all__"]


def test_an_amendment_keeps_the_testing_officer_who_cannot_approve_it(cast):
    written = update_run(run=cast.draft(), actor=cast.colleague, author=cast.colleague)
    copy = cast.submitted(workflow.amend(run=cast.report(written).run, actor=cast.operator, reason="A slip"))
    assert copy.snapshot.data["test"]["author"] == "The colleague"
    with pytest.raises(RefusalError, match="no hand"):
        approve(run=copy, actor=cast.colleague)
    assert approve(run=copy, actor=cast.reviewer).revision == 1
