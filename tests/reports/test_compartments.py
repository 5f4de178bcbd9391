"""A body with bulkheads gets its marks by compartment, and none without a finding."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from reports.documents.issuing import approve
from reports.evidence.history import history_of
from tests import multi_runs
from tests.cast import pdf_text
from tests.reports.evidence import best, found, is_flagged
from thermweb.runs.review import workflow
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import CapacityReport
from thermweb.vehicles.unit_models import services


@pytest.mark.real_pdf
def test_the_certificate_names_each_evaporator_and_has_its_annex(cast):
    vehicle = cast.vehicle()
    test, layout = found(cast, vehicle, k=0.3), multi_runs.layout(cast, vehicle)
    assert best(vehicle) == ["IR"]
    cast.report(layout)
    certificate = cast.certificate(test, mark="FRC")
    assert certificate.as_certificate.compartments == ["FRC", "FRA"]
    assert [each.compartment for each in certificate.as_certificate.units] == [None, 1, 2]
    first, *annex = PdfReader(BytesIO(content_of(certificate))).pages
    assert "Done by" in first.extract_text() and "Annex to the certificate" in annex[0].extract_text()
    assert "in its worst case" in pdf_text(content_of(certificate))
    services.withdraw_report(report=CapacityReport.objects.order_by("pk").last(), actor=cast.reviewer, reason="Wrong")
    certificate.refresh_from_db()
    assert (certificate.discredited, is_flagged(certificate)) == (True, True)


@pytest.mark.parametrize(("passed", "body"), [(False, {"k": 0.3}), (True, {"k": 0.3, "mean_area": 130.0})])
def test_a_layout_that_fails_or_is_of_a_smaller_body_gives_no_mark(cast, passed, body):
    vehicle = cast.vehicle()
    found(cast, vehicle, explanation="By another method", **body)
    run = multi_runs.layout(cast, vehicle, passed=passed)
    run = workflow.submit(
        run=run, actor=cast.operator, declared=True, answers={"mean_area": "As drawn"} if passed else {}
    )
    approve(run=run, actor=cast.reviewer)
    assert best(vehicle) == ["IR"]


def test_only_the_host_unit_gains_by_the_layout(cast):
    vehicle = cast.vehicle()
    found(cast, vehicle, k=0.3)
    other = cast.appliance(vehicle)
    cast.report(multi_runs.layout(cast, vehicle))
    assert history_of(vehicle).judge("FRC").appliance_name not in ("", str(other.pk))
