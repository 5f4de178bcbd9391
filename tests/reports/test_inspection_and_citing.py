"""An inspection's class is a choice that must be made, and a certificate cites every report by the day of its test."""

from datetime import date

import pytest

from reports.certification import certificates, inspections
from reports.documents.issuing import withdraw
from reports.evidence import standing
from reports.models import Document, Inspection
from tests.cast import signed_in
from tests.reports.evidence import SOUND, ago, found, inspection_draft
from thermweb.runs.kinds.base import KINDS, OF_AN_APPLIANCE


@pytest.mark.parametrize(("chosen", "stored"), [("", []), ("IN", ["IN"]), ("none", [""])])
def test_the_class_of_an_inspection_must_be_chosen(cast, chosen, stored):
    report, client = cast.report(), signed_in(cast.operator)
    typed = {"inspected_on": date.today().isoformat(), "language": "en", "report": report.pk, "years": 3, "version": 0}
    response = client.post(f"/vehicles/{report.vehicle_id}/inspect/", typed | SOUND | {"mark": chosen})
    assert [each.mark for each in Inspection.objects.all()] == stored
    if stored:
        assert client.get(f"{response.url}edit/").context["form"]["mark"].value() == chosen
    else:
        assert list(response.context["form"].errors) == ["mark"]


def test_own_and_outside_reports_are_cited_by_the_day_of_their_test(cast):
    own = cast.report(cast.draft(tested_on=ago(5)))
    inspection = inspection_draft(cast, own.vehicle, report=own)
    Inspection.objects.filter(pk=inspection.pk).update(inspected_on=ago(1))
    inspections.issue(draft=inspection, actor=cast.reviewer)
    theirs = found(cast, cast.vehicle(registration="BOX-2"), on=ago(2))
    cited = [each for report in (own, theirs) for each in _reports(cast, report)]
    assert [each.day for each in cited] == [f"{ago(years):%Y/%m/%d}" for years in (5, 1, 2)]


def _reports(cast, report):
    return certificates.examined(cast.certificate_draft(report)).paper.content.reports


def test_only_documents_in_force_are_listed_as_undermined(cast):
    report = cast.report()
    kept, gone = cast.certificate(report), cast.certificate(report, mark="IN")
    withdraw(document=gone, actor=cast.issuer, reason="Lost")
    withdraw(document=report, actor=cast.reviewer, reason="Wrong")
    assert list(standing.undermined(Document.objects.defer("content"), cast.station.pk)) == [kept]


def test_an_appliance_starts_only_the_kinds_of_test_that_are_about_it(cast):
    appliance, client = cast.appliance(cast.vehicle()), signed_in(cast.operator)
    started = {kind for kind in KINDS if client.post(f"/appliances/{appliance.pk}/test/{kind}/").status_code == 302}
    assert started == set(OF_AN_APPLIANCE) == {"in_service", "efficiency", "multi_temperature"}
