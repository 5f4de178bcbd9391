"""The short cuts that keep a large register quick must give the rows that the long way would."""

from datetime import date

import pytest

from reports.certification import inspections
from reports.documents.drafts import save_draft
from reports.documents.issuing import withdraw
from reports.evidence import standing
from reports.models import Document, Inspection
from tests.cast import signed_in
from thermweb.common import responses
from thermweb.stations import search


@pytest.mark.parametrize(
    ("asked", "shown", "label"),
    [
        ("", "76", "Page 1 of 2+\n"),
        ("0", "76", "Page 1 of 2+\n"),
        ("last", "76", "Page 1 of 2+\n"),
        ("2", "54", "Page 2 of 3+\n"),
        ("3", "32", "Page 3 of 4\n"),
        ("4", "1", "Page 4 of 4\n"),
        ("9" * 30, "1", "Page 4 of 4\n"),
    ],
)
def test_pages_are_counted_only_a_little_way_ahead(cast, monkeypatch, asked, shown, label):
    monkeypatch.setattr(responses, "PAGE_SIZE", 2)
    monkeypatch.setattr(responses, "PAGES_AHEAD", 2)
    for number in "1234567":
        cast.vehicle(registration=number)
    response = signed_in(cast.reader).get("/vehicles/", {"page": asked})
    assert "".join(vehicle.registration for vehicle in response.context["page"]) == shown
    assert label in response.text


@pytest.mark.parametrize("few", [1, 500])
def test_tests_are_found_by_vehicle_or_number_however_many_vehicles_match(cast, outsiders, monkeypatch, few):
    monkeypatch.setattr(search, "FEW", few)
    numbered, named = cast.report().run, cast.draft(cast.vehicle(registration="ATP lorry"))
    outsiders.report(outsiders.draft(outsiders.vehicle(registration="ATP lorry")))
    client = signed_in(cast.reader)
    for words, expected in {"atp": [named, numbered], "lorry": [named], "-0001": [numbered], "tank": []}.items():
        assert list(client.get("/tests/", {"q": words}).context["page"]) == expected


def test_a_withdrawal_reaches_a_certificate_through_an_inspection(cast):
    report = cast.report()
    cast.certificate()
    found = {"inspected_on": date.today(), "mark": "IR", **dict.fromkeys(Inspection.STATES, "Sound")}
    draft = Inspection(station=cast.station, vehicle=report.vehicle, report=report, **found)
    inspection = inspections.issue(draft=save_draft(draft=draft, actor=cast.operator), actor=cast.reviewer)
    certificate = cast.certificate(inspection)
    withdraw(document=report, actor=cast.reviewer, reason="A faulty meter")
    assert list(standing.undermined(Document.objects.all(), cast.station)) == [certificate, inspection]
