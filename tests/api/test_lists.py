import hashlib

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from reports.documents.issuing import withdraw
from tests.api.caller import failure, invalid
from thermweb.stations.records.files import content_of
from thermweb.vehicles.services import client_named


def test_search_filter_and_paging(cast, chamber):
    for number in range(3):
        cast.vehicle(registration=f"ÉCHO-{number}")
    cast.vehicle(registration="OTHER", kind="wagon")
    first, last = (chamber.get(f"/vehicles?q=%C3%A9cho&page_size=2&page={page}") for page in (1, 2))
    assert (first["count"], first["next_page"], last["next_page"]) == (3, 2, None)
    assert [each["registration"] for each in first["items"] + last["items"]] == ["ÉCHO-2", "ÉCHO-1", "ÉCHO-0"]
    assert chamber.get("/vehicles?page=9")["items"] == []
    assert chamber.get("/vehicles?kind=wagon")["count"] == 1


def test_tests_and_documents_are_filtered(cast, chamber):
    draft, report = cast.draft(), cast.report()
    for query, expected in (
        ("/tests?status=draft", draft.pk),
        ("/tests?mark=IR", report.run_id),
        (f"/tests?q={report.number}", report.run_id),
        (f"/tests?vehicle={draft.vehicle_id}", draft.pk),
        (f"/documents?kind=report&vehicle={report.vehicle_id}", report.pk),
    ):
        assert [each["id"] for each in chamber.get(query)["items"]] == [expected], query
    assert chamber.get(f"/documents?vehicle={draft.vehicle_id}")["count"] == 0


def test_a_wrong_parameter_is_refused(chamber):
    for query in ("page=0", "page_size=201", "status=lost", "staus=draft", f"vehicle={10**30}"):
        assert failure(chamber.send("GET", f"/tests?{query}")) == invalid(query.partition("=")[0])


@pytest.mark.parametrize("path", ["/vehicles", "/tests", "/documents"])
def test_queries_do_not_grow_with_the_rows(cast, chamber, path):
    counts = []
    for name in ("One", "Two"):
        owner = client_named(name=name, actor=cast.operator)
        cast.certificate(cast.report(cast.draft(cast.vehicle(owner=owner, submitter=owner))))
        with CaptureQueriesContext(connection) as queries:
            assert chamber.get(path)["items"]
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_document_comes_as_stored_and_says_when_its_basis_is_gone(cast, chamber):
    certificate = cast.certificate()
    path = f"/documents/{certificate.pk}"
    answer, pdf = chamber.get(path), chamber.send("GET", f"{path}/pdf")
    assert pdf["Content-Type"] == "application/pdf" and pdf.content == content_of(certificate)
    assert answer["sha256"] == hashlib.sha256(pdf.content).hexdigest()
    assert (answer["number"], answer["rests_on"], answer["undermined"]) == (
        str(certificate),
        certificate.rests_on_id,
        False,
    )
    withdraw(document=certificate.rests_on, actor=cast.reviewer, reason="A wrong meter")
    assert chamber.get(path)["undermined"] is True
    assert [each["id"] for each in chamber.get("/documents?status=undermined")["items"]] == [certificate.pk]
