"""A certificate rests on its vehicle's whole history."""

import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.solve import solve_case
from calculations.validity import expiry
from reports.certification import certificates
from reports.documents import drafts
from reports.documents.issuing import withdraw
from reports.evidence.standing import undermined
from reports.models import Document
from reports.signatures.recomputing import attachments
from tests import appliance_runs
from tests.cast import BOX, FOAM, pdf_text, picture, signed_in
from tests.forms import errors, send, words
from tests.reports.evidence import (
    PDF,
    SOUND,
    ago,
    best,
    found,
    in_service,
    inspected,
    inspection_draft,
    is_flagged,
    outside_draft,
)
from thermweb.common.errors import RefusalError
from thermweb.stations.models import Station
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import copy_of, remove_appliance, save_vehicle

TODAY = date.today()
UNTESTED = {"report_number": "", "capacities": []}


def against(cast, report, vehicle=None, **values):
    return " ".join(certificates.examined(cast.certificate_draft(report, vehicle, **values)).objections)


def listed(cast):
    return list(undermined(Document.objects.all(), cast.station.pk))


@pytest.mark.real_pdf
def test_an_inspection_says_nothing_of_the_appliance(cast):
    vehicle, unit, test = in_service(cast, 11, tested_class="C", report_date=ago(11))
    inspection = inspected(cast, vehicle, report=test)
    assert "The evidence for the appliance" in against(cast, inspection, mark="FRC")
    check = found(cast, vehicle, "in_service_check", "FRC", ago(1), unit, number="CHECK-7")
    certificate = cast.certificate(inspection, mark="FRC")
    assert certificate.valid_until == expiry(ago(1), 3)
    text = pdf_text(content_of(certificate))
    assert "In-service check of the appliance" in text and "CHECK-7, Elsewhere" in text
    case = json.loads(attachments(content_of(certificate))["entitlement.json"])
    assert solve_case(case)["valid_until"] == certificate.valid_until.isoformat()
    assert str(certificate) in words(signed_in(cast.reviewer).get(f"/documents/{check.pk}/withdraw/"))
    assert listed(cast) == []
    withdraw(document=check, actor=cast.reviewer, reason="Of another vehicle")
    assert listed(cast) == [certificate]


def test_a_worse_retest_flags_the_certificate_and_no_inspection_undoes_it(cast):
    vehicle, _unit, test = in_service(cast, 2)
    certificate = cast.certificate(test, mark="FRC")
    retest = found(cast, vehicle, mark="", k=0.794)
    assert (listed(cast), is_flagged(certificate)) == ([certificate], True)
    with pytest.raises(RefusalError, match="does not hold class IR"):
        inspected(cast, vehicle, report=test)
    withdraw(document=retest, actor=cast.reviewer, reason="A faulty meter")
    assert listed(cast) == []


@pytest.mark.parametrize("lowered", ["IN", ""])
def test_an_inspection_does_not_restore_what_another_took(cast, lowered):
    vehicle, _unit, test = in_service(cast, 7)
    found(cast, vehicle, "inspection", lowered, ago(1))
    for earlier in ({"report": test}, {"other_report": "12", "k_when_new": 0.3, "mean_area": 110.0}):
        with pytest.raises(RefusalError, match="Only a K test restores it"):
            inspected(cast, vehicle, **earlier)


def test_a_cited_test_gives_no_time_to_an_undated_unit(cast):
    vehicle = cast.vehicle()
    cast.appliance(vehicle)
    inspected(cast, vehicle, other_report="12", k_when_new=0.3, mean_area=110.0)
    assert best(vehicle) == ["IR"]


def test_a_failed_check_is_not_shed_by_entering_the_unit_again(cast):
    vehicle, unit, _test = in_service(cast, 3)
    found(cast, vehicle, "in_service_check", "FRC", ago(1), unit, failed=True)
    assert best(vehicle) == ["FRB"]
    remove_appliance(appliance=unit, actor=cast.operator)
    again = cast.appliance(vehicle)
    assert best(vehicle) == ["FRB"]
    remove_appliance(appliance=again, actor=cast.operator)
    cast.appliance(vehicle, fitted_on=TODAY)
    assert best(vehicle) == ["FRC"]


def test_a_repaired_or_second_hand_unit_is_not_a_new_one(cast):
    vehicle, unit, _test = in_service(cast, 3, serial_number="U-1")
    cast.report(appliance_runs.in_service(cast, vehicle, unit, passed=False, tested_on=ago(1)))
    remove_appliance(appliance=unit, actor=cast.operator)
    for values, mark in (({"serial_number": "u-1"}, "FRB"), ({"year": ago(8).year}, "IR"), ({}, "FRC")):
        unit = cast.appliance(vehicle, fitted_on=TODAY, **values)
        assert best(vehicle) == [mark]
        remove_appliance(appliance=unit, actor=cast.operator)


def test_a_test_goes_with_its_unit_and_is_not_copied(cast):
    vehicle, unit, test = in_service(cast, 1, **UNTESTED)
    found(cast, vehicle, "efficiency_test", "FRC", unit=unit)
    certificate = cast.certificate(test, mark="FRC")
    remove_appliance(appliance=unit, actor=cast.operator)
    cast.appliance(vehicle, tested_class="A", capacities=[])
    assert (best(vehicle), listed(cast)) == (["FRA"], [certificate])
    copy = save_vehicle(vehicle=copy_of(vehicle, serial_number="2"), actor=cast.operator, copied_from=vehicle)
    found(cast, copy)
    assert best(copy) == ["IR"]


def test_a_passed_efficiency_test_stands_whatever_the_capacities(cast):
    weak = [{"temperature": t, "capacity": 1000.0} for t in (0.0, -10.0, -20.0)]
    vehicle, unit, _test = in_service(cast, 1, capacities=weak)
    found(cast, vehicle, "efficiency_test", "FRC", unit=unit)
    assert best(vehicle) == ["FRC"]


def test_a_tick_that_nobody_made_does_not_turn_class_f_into_c(cast):
    vehicle, *_ = in_service(cast, 1, tested_class="F", capacities=[], answered=False)
    assert best(vehicle) == ["FRF"]


def test_several_marks_end_with_the_earliest_and_heating_takes_no_x(cast):
    vehicle, _unit, test = in_service(cast, 2, dependent=True)
    heater = cast.appliance(vehicle, family="C", dependent=True, **UNTESTED)
    found(cast, vehicle, "efficiency_test", "CRB", ago(1), heater)
    url = send(signed_in(cast.operator), f"/vehicles/{vehicle.pk}/certify/{test.pk}/").url
    draft = vehicle.certificates.get()
    certificate = certificates.issue(draft=draft, actor=cast.issuer)
    assert (url, certificate.mark, certificate.valid_until) == (draft.get_absolute_url(), "FRCX CRB", expiry(ago(2), 6))
    assert "CRBX is not an ATP mark" in against(cast, test, mark="CRBX")
    assert "one mark for each kind" in against(cast, test, mark="FRCX FRAX")


def test_a_state_s_age_ends_the_certificate(cast):
    Station.objects.update(k_test_ages="12")
    vehicle, _unit, test = in_service(cast, 11)
    assert cast.certificate(inspected(cast, vehicle, report=test), Vehicle.objects.get()).valid_until == expiry(
        ago(11), 12
    )


def scaled(length=0.0, wall=0.0):
    inside = BOX["inside"] | {"length": 10 + length, "width": 2.2 + 2 * wall}
    return BOX | {"inside": inside, "outside": BOX["outside"] | {"length": 10.2 + length}}


TWO_FOAMS = {"roof": [*FOAM, {"material": "Cork", "thickness": 0.02}], "floor": FOAM, "sides": FOAM}


@pytest.mark.parametrize(
    ("reference", "unit", "mark", "why"),
    [
        ({}, {"body": scaled(2.1)}, "FRC", "capacity or reserve per m²"),
        ({}, {"body": scaled(-1)}, "FRC", ""),
        ({}, {"body": scaled(wall=0.05)}, "IR", "is thinner"),
        ({}, {"body": BOX | {"inside": BOX["inside"] | {"width": [2.3, 2.3]}}}, "IR", "is thinner"),
        ({}, {"body": BOX | {"inside": BOX["inside"] | {"width": [2.19, 2.21]}}}, "IR", ""),
        ({"walls": TWO_FOAMS}, {}, "IR", "is thinner"),
        ({"rear_doors": 2}, {"rear_doors": 1, "side_doors": 1}, "IR", ""),
        ({}, {}, "RRC", "has no efficiency test"),
    ],
)
def test_conformity(cast, reference, unit, mark, why):
    tested, twin = cast.vehicle(**reference), cast.vehicle(built_on=TODAY, **unit)
    found(cast, tested, "efficiency_test", "FRC", unit=cast.appliance(tested, **UNTESTED))
    cast.appliance(twin, family=mark[0].replace("I", "F"), **UNTESTED)
    said = against(cast, found(cast, tested), twin, mark=mark, declared=True)
    assert why in said and bool(why) == bool(said)


def test_a_failed_sample_stops_the_series_but_not_what_was_issued(cast):
    reference = found(cast, cast.vehicle(), on=ago(1))
    first, sample, third = (cast.vehicle(built_on=ago(1)) for _ in range(3))
    kept, lost = (cast.certificate(reference, each, declared=True) for each in (first, sample))
    found(cast, sample, mark="IN", k=0.45)
    assert "fallen short of its class" in against(cast, reference, third, declared=True)
    assert (is_flagged(kept), is_flagged(lost)) == (False, True)


def test_a_new_owner_does_not_need_the_approval_to_be_in_force(cast, monkeypatch):
    reference = found(cast, cast.vehicle(), on=ago(5))
    certificate = cast.certificate(reference, cast.vehicle(built_on=TODAY), declared=True)
    later = TODAY.replace(year=TODAY.year + 2, day=1)
    monkeypatch.setattr("reports.evidence.history.timezone.localdate", lambda day=None: day.date() if day else later)
    assert (
        certificates.examined(drafts.amend(document=certificate, actor=cast.operator, reason="Sold")).objections == []
    )
    assert "approval ended on" in against(cast, reference, cast.vehicle(built_on=TODAY), declared=True)


def test_an_outside_report_counts_once_a_second_person_confirms_it(cast):
    vehicle, client = cast.vehicle(), signed_in(cast.colleague)
    url = f"/vehicles/{vehicle.pk}/outside-report/"
    typed = {"number": "M 12", "tested_by": "Elsewhere", "tested_on": str(ago(1)), "mark": "ir", "mean_area": "110"}
    assert set(errors(send(client, url, typed, k="0,36", pdf=SimpleUploadedFile("a.pdf", b"text")))) == {"pdf"}
    assert errors(send(client, url, typed, k="0,46", pdf=SimpleUploadedFile("a.pdf", PDF))) == {
        "mark": "This K does not earn that class."
    }
    assert "cut short" in errors(send(client, url, typed, k="0,36", pdf=SimpleUploadedFile("a.pdf", PDF[:-5])))["pdf"]
    address = send(client, url, typed, k="0,36", pdf=SimpleUploadedFile("a.pdf", PDF)).url
    assert (best(vehicle), "Your password" in client.get(address).text) == ([], False)
    send(signed_in(cast.reviewer), address, password="a long test password")
    assert (best(vehicle), content_of(Document.objects.get())) == (["IR"], PDF)
    unit = cast.vehicle()
    assert send(client, f"/vehicles/{unit.pk}/certify/", number="m 12").url.endswith(f"/{Document.objects.get().pk}/")


def test_the_page_shows_the_history_and_what_falls_due(cast):
    vehicle, *_ = in_service(cast, 2)
    outside_draft(cast, vehicle, mark="", k=0.9)
    text = words(signed_in(cast.reader).get(vehicle.get_absolute_url()))
    assert "K test K = 0.360, IR" in text and "0.900" not in text
    assert f"Due by {expiry(ago(2), 6)} In-service check FRC" in text


@pytest.mark.real_pdf
def test_an_inspection_keeps_its_photographs(cast):
    vehicle, _unit, test = in_service(cast, 6)
    client = signed_in(cast.reviewer)
    url = f"/inspections/{inspection_draft(cast, vehicle, report=test).pk}/"
    assert "not a PNG" in errors(send(client, f"{url}edit/", photographs=SimpleUploadedFile("a.jpg", b"x")))["__all__"]
    send(
        client,
        f"{url}edit/",
        SOUND,
        inspected_by="The expert",
        photographs=SimpleUploadedFile("rear door.png", picture()),
    )
    send(client, url, password="a long test password")
    text = pdf_text(content_of(Document.objects.get(kind="inspection")))
    assert "drawings 1." in text and "rear door.png" not in text and "Inspected by The expert" in text


def test_a_certificate_of_format_1_is_flagged_only_for_what_is_found_later(cast):
    vehicle, _unit, test = in_service(cast, 2)
    certificate = cast.certificate(test, mark="IR")
    certificate.mark, certificate.content["format"] = "CRB", 1  # which today's rule would not give
    assert not is_flagged(certificate)
    found(cast, vehicle, "inspection", "IN")
    assert is_flagged(certificate)
