"""What anyone sees behind the QR code, and the plate that it must agree with."""

import re
from datetime import timedelta
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from pypdf import PdfReader

from reports.certification import certificates
from reports.certification.plates import plate_pdf
from reports.documents import drafts
from reports.documents.issuing import withdraw
from tests.cast import pdf_text
from tests.forms import words
from thermweb.stations.models import Station
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import duplicate


def checked(document, content=None):
    upload = SimpleUploadedFile("a.pdf", content or content_of(document))
    return Client().post(f"/v/{document.token}", {"pdf": upload})


def green(response):
    return re.findall(r'class="(?:tag valid|tag pass|notice success)"', response.text)


def test_it_names_the_station_the_kind_and_the_plates_number_as_issued(cast):
    certificate = cast.certificate(cast.report(cast.draft(cast.vehicle(body_number="k-77"))))
    Station.objects.update(name="Renamed")
    Vehicle.objects.update(body_number="Changed")
    for document, kind in ((certificate, "Certificate"), (certificate.rests_on, "Test report")):
        page = words(Client().get(f"/v/{document.token}"))
        assert all(part in page for part in (f"Document {kind}", "Station Test station", "Equipment number K-77"))
    assert "EQUIPMENT NUMBER K-77" in pdf_text(plate_pdf(certificate))
    assert len(green(checked(certificate))) == 2


@pytest.mark.parametrize("warning", ["was withdrawn on", "was superseded on", "expired on", "no longer holds"])
def test_nothing_is_green_beside_a_warning(cast, monkeypatch, warning):
    document = cast.certificate()
    if "withdrawn" in warning:
        withdraw(document=document, actor=cast.issuer, reason="A private reason")
    elif "superseded" in warning:
        draft = drafts.amend(document=document, actor=cast.operator, reason="A private reason")
        certificates.issue(draft=draft, actor=cast.issuer)
    elif "expired" in warning:
        monkeypatch.setattr("django.utils.timezone.localdate", lambda *_: document.valid_until + timedelta(days=1))
    else:
        withdraw(document=document.rests_on, actor=cast.reviewer, reason="A private reason")
    page = checked(document)
    assert page.text.index(warning) < page.text.index("byte for byte")
    assert (green(page), "In force" in page.text, "private reason" in page.text) == ([], False, False)


def test_nothing_is_green_beside_a_pdf_that_was_not_issued(cast):
    page = checked(cast.certificate(), b"%PDF another")
    assert ("not the PDF that was issued" in page.text, green(page)) == (True, [])


def test_another_stations_report_has_no_public_page(cast):
    duplicate(cast.report(), kind="outside", number="Theirs", token="theirs", run=None).save()
    assert Client().get("/v/theirs").status_code == 404


def test_each_mark_has_its_own_side_mark(cast, monkeypatch):
    monkeypatch.setattr("reports.certification.plates.checked", lambda document: document)
    document = cast.certificate()
    document.content["mark"] = "FRCX RRC CRB"
    plate, *sides = ("".join(page.extract_text().split()) for page in PdfReader(BytesIO(plate_pdf(document))).pages)
    assert "ATPMARKFRCXRRCCRB" in plate
    assert sides == [f"{mark}{document.valid_until:%m-%Y}" for mark in ("FRCX", "RRC", "CRB")]
