"""The competent authority's certificates, the yearly return, and the roadside."""

import csv
import json
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client

from reports.certification import certificates
from reports.documents.drafts import amend
from reports.documents.issuing import withdraw
from reports.evidence.due import Calendar
from reports.models import Outside
from tests.cast import PASSWORD, picture, signed_in
from tests.dispatch.test_client import in_zip
from tests.forms import errors, send, words
from tests.renewals import visits
from tests.reports import evidence
from tests.reports.test_real_bodies import set_up
from thermweb.stations.models import Guess, Role

TODAY = date.today()


def year_of(cast):
    call_command("yearly_return", str(TODAY.year), "--json", "--station", cast.station.name, stdout=(out := StringIO()))
    return json.loads(out.getvalue())


def test_a_station_that_may_not_issue_gets_the_real_certificate_into_its_register(cast, monkeypatch):
    monkeypatch.setattr("thermweb.operations.command.migrate", lambda: None)
    set_up(cast, issues_certificates=False, authority="The ministry")
    renewal = visits.submitted(cast)
    renewal = visits.workflow.sign(renewal=renewal, actor=cast.reviewer, seen=renewal.fingerprint)
    client, job, draft = (
        signed_in(cast.operator),
        renewal.job.get_absolute_url(),
        renewal.certificate.get_absolute_url(),
    )
    assert "First record that" in errors(send(client, f"{draft}refusal/", reason="No"))["__all__"]
    assert [name[-4:] for name in in_zip(client.get(f"{job}drafts.zip"))] == [".pdf"]
    client.post(f"{job}drafts.zip")
    assert f"Sent to the authority on {TODAY}" in words(client.get(job))
    send(client, f"{draft}refusal/", reason="The fee is unpaid")
    assert "The fee is unpaid" in words(client.get(job))
    client.post(f"{job}drafts.zip")
    assert "The fee is unpaid" not in words(client.get(job))

    typed = {
        "number": "M-77",
        "mark": "FRC",
        "k": "0.37",
        "tested_on": TODAY,
        "ends_on": f"{TODAY.month}.{TODAY.year + 4}",
    }
    page = send(client, f"{draft}answer/", typed, scan=SimpleUploadedFile("a.png", picture())).url
    assert "evidence runs only until" in words(signed_in(cast.reviewer).get(page))
    send(client, f"{page}edit/", ends_on=visits.RENEWED)
    assert [each.document.known_as for each in Calendar(cast.station).within(6, overdue=True)] == ["XX-21-1"]
    send(signed_in(cast.reviewer), page, password=PASSWORD)

    granted = Outside.objects.get(number="M-77").document
    renewal.refresh_from_db()
    assert (renewal.state, granted.kind_name, granted.as_outside.figures.tested_by) == (
        "signed",
        "The authority's certificate",
        "The ministry",
    )
    assert client.get(draft).url == granted.get_absolute_url() and not client.get("/review/").context["waiting"]
    assert Calendar(cast.station).within(6, overdue=True) == []
    assert any(name.startswith(f"certificates/{granted}") for name in in_zip(client.get(f"{job}documents.zip")))
    counted = {"certificates": 1, "issued_by_the_authority": {"FRC": 1}, "by_basis": {"inspection": 1}}
    assert counted.items() <= year_of(cast).items() and year_of(cast)["by_kind"] == {"semi-trailer": 1}
    withdraw(document=renewal.inspection.document, actor=cast.reviewer, reason="Another vehicle")
    assert evidence.is_flagged(granted)
    withdraw(document=granted, actor=cast.reviewer, reason="The ministry withdrew it")
    assert (counted | {"withdrawn_since": 1}).items() <= year_of(cast).items()


def test_the_year_counts_each_certificate_once(cast, outsiders, monkeypatch):
    monkeypatch.setattr("thermweb.operations.command.migrate", lambda: None)
    outsiders.certificate()
    first = cast.certificate(cast.report(cast.draft(cast.vehicle(serial_number="VIN-1", kind="lorry"))))
    certificates.issue_duplicate(document=first, actor=cast.issuer)
    amended = certificates.issue(draft=amend(document=first, actor=cast.operator, reason="A slip"), actor=cast.issuer)
    withdraw(document=amended, actor=cast.issuer, reason="Wrecked")
    old = cast.report(cast.draft(tested_on=evidence.ago(6)))
    cast.certificate(evidence.inspected(cast, old.vehicle, "IN", report=old), mark="IN")
    cast.report(cast.draft(power=2500.0))
    assert year_of(cast) == {
        "year": TODAY.year,
        "certificates": 2,
        "withdrawn_since": 1,
        "by_basis": {"test": 1, "inspection": 1},
        "by_mark": {"IR": 1, "IN": 1},
        "by_kind": {"lorry": 1, "semi-trailer": 1},
        "issued_by_the_authority": {},
        "tests": {"k_test": {"IR": 1, "none": 1}, "inspection": {"IN": 1}},
        "imported": {},
    }
    client = signed_in(cast.reader)
    assert "Certificates by mark IN 1 IR 1" in words(client.get("/yearly-return/"))
    assert f"{TODAY.year},Certificates,Issued,2" in client.get("/export/yearly-return.csv").getvalue().decode()
    assert client.get("/yearly-return/?year=26").status_code == 409
    rows = csv.DictReader(client.get("/export/documents.csv").getvalue().decode("utf-8-sig").splitlines())
    for row in (row for row in rows if row["Serial number or VIN"] == "VIN-1"):
        assert (row["Owner"], row["Kind of equipment"]) == ("Test client", "Lorry or van")
        assert len(row["K (W/m²K)"]) <= len("0.360")
        assert (round(float(row["K (W/m²K)"]), 2), row["Basis"]) == (0.36, "K test" * (row["Kind"] == "Certificate"))


@pytest.mark.parametrize(("number", "vehicle"), [("{}", "m ab-12"), ("xx {}", "WVIN0001"), (" {} ", "B-1")])
def test_the_roadside_finds_a_certificate_by_its_number_and_its_vehicle(cast, number, vehicle):
    issued = cast.certificate(cast.report(cast.draft(cast.vehicle(registration="M-AB 12", serial_number="WVIN0001"))))
    set_up(cast, country_sign="MNE")
    page = Client().post("/v/", {"number": number.format(str(issued).lower()), "vehicle": vehicle}, follow=True)
    assert f"{issued} " in words(page) and "Serial number or VIN WVIN0001" in words(page)


def test_tries_at_the_roadside_are_limited(cast):
    issued, visitor = cast.certificate(), Client()
    right = {"number": str(issued), "vehicle": "BOX-1"}
    wrong = [
        right | {"vehicle": "-"},
        right | {"vehicle": "BOX"},
        right | {"number": str(issued.rests_on)},
        right | {"number": "0001"},
    ]
    assert {visitor.post("/v/", right).status_code for _try in range(12)} == {302}
    assert [visitor.post("/v/", each).status_code for each in (wrong * 3)[:11]] == [200] * 10 + [429]
    assert visitor.post("/v/", right).status_code == 429
    assert visitor.post("/v/", right, REMOTE_ADDR="192.0.2.1").status_code == 302
    Guess.objects.update(at=Guess.objects.first().at - timedelta(minutes=16))
    assert visitor.post("/v/", right).status_code == 302


def test_the_trail_is_searched_without_case_or_accents(cast):
    cast.person("Émile", Role.OPERATOR)
    cast.vehicle(registration="Ж-AB 12")
    for typed, found in (("EMILE", "person The Émile"), ("жab12", "vehicle Ж-AB 12")):
        page = signed_in(cast.reviewer).get("/station/audit/", {"q": typed}).context["page"]
        assert [each.record for each in page] == [found]
