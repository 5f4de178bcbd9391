from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from calculations.validity import expiry
from reports.certification import certificates
from reports.documents import drafts
from reports.documents.issuing import withdraw
from reports.evidence.basis import basis_for
from reports.models import Document, Duplicate, Inspection
from tests.cast import BOX, PASSWORD, signed_in
from tests.forms import errors, form_on, send, words
from thermweb.common.errors import RefusalError
from thermweb.stations.models import Role, Station
from thermweb.vehicles.models import Vehicle

SOUND = dict.fromkeys(Inspection.STATES, "Sound")
BUILT = {"built_on": "2026-01-05"}


def issue(person, url):
    return send(signed_in(person), url, password=PASSWORD)


def test_from_a_report_to_its_certificate(cast):
    report = cast.report()
    cast.appliance(report.vehicle)
    form_page = signed_in(cast.operator).get(url := f"/vehicles/{report.vehicle_id}/certify/{report.pk}/")
    # K·S = 1000 W / 25 K, so at −20 °C the unit must exceed 1.75 · 40 · 50 W.
    assert "5000 W > 3500 W" in words(form_page)
    issue(cast.issuer, send(signed_in(cast.operator), url).url)
    document = Document.objects.first()
    assert (document.mark, document.content["basis"], document.valid_until) == ("FRC", "test", report.valid_until)


def test_issuing_is_a_permission_of_its_own(cast):
    draft = cast.certificate_draft()
    for person in (cast.operator, cast.reviewer, cast.administrator):
        with pytest.raises(PermissionDenied):
            certificates.issue(draft=draft, actor=person)
    assert "password" in errors(send(signed_in(cast.issuer), draft.get_absolute_url(), password="wrong"))


def test_a_station_without_the_power_cannot_issue(cast):
    draft = cast.certificate_draft()
    Station.objects.update(issues_certificates=False)
    assert "Download the draft for the authority" in signed_in(cast.issuer).get(draft.get_absolute_url()).text
    with pytest.raises(RefusalError, match="competent authority"):
        certificates.issue(draft=draft, actor=cast.issuer)


@pytest.mark.parametrize(
    ("test", "mark", "why"),
    [
        ({"power": 1500.0}, "FRC", "class IR"),
        ({}, "FRC", "does not exceed"),
        ({}, "CRA", "no appliance"),
        ({"inside_temperature": 36.0}, "IN", "gives no mark"),
        ({"tested_on": date(2015, 1, 1)}, "IR", "ended on 2021-01-31"),
    ],
)
def test_a_mark_that_is_not_supported_is_refused_with_its_reason(cast, test, mark, why):
    report = cast.report(cast.draft(**test))
    cast.appliance(report.vehicle, capacities=[{"temperature": -20.0, "capacity": 3500.0}])
    with pytest.raises(RefusalError, match=why):
        cast.certificate(report, mark=mark)


def test_nothing_rests_on_a_withdrawn_report(cast):
    draft = cast.certificate_draft()
    withdraw(document=draft.report, actor=cast.reviewer, reason="Wrong")
    with pytest.raises(RefusalError, match="no longer in force"):
        certificates.issue(draft=draft, actor=cast.issuer)


def test_a_body_that_was_rebuilt_since_its_test_is_not_certified_on_it(cast):
    report = cast.report()
    send(
        signed_in(cast.operator), f"/vehicles/{report.vehicle_id}/dimensions/", inside_length="6", outside_length="6.2"
    )
    with pytest.raises(RefusalError, match="dimensions"):
        cast.certificate(report, Vehicle.objects.get())


def test_what_changed_after_the_issuer_looked_is_not_signed(cast):
    draft, client = cast.certificate_draft(), signed_in(cast.issuer)
    seen = form_on(client.get(draft.get_absolute_url())) | {"password": PASSWORD}
    send(signed_in(cast.operator), f"/vehicles/{draft.vehicle_id}/edit/", registration="OTHER")
    response = client.post(draft.get_absolute_url(), seen)
    assert "Check it once more" in errors(response)["__all__"]
    for _ in range(2):
        client.post(draft.get_absolute_url(), form_on(response) | {"password": PASSWORD})
    assert Document.objects.get(kind="certificate").equipment_number == "OTHER"


def test_conformity_checks_each_condition_and_counts_the_series(cast):
    report = cast.report(cast.draft(cast.vehicle(rear_doors=2)))
    longer = {**BOX, **{side: BOX[side] | {"length": BOX[side]["length"] + 3} for side in ("inside", "outside")}}
    for values, why in (
        ({"body": longer}, "inside surface"),
        ({"rear_doors": 3}, "more doors or other openings than the reference: 3"),
    ):
        with pytest.raises(RefusalError, match=why):
            cast.certificate(report, cast.vehicle(**values), declared=True)
    twin = cast.vehicle(rear_doors=2, built_on=date(2026, 1, 5))
    with pytest.raises(RefusalError, match="declared"):
        cast.certificate(report, twin)
    document = cast.certificate(report, twin, declared=True)
    assert (document.content["basis"], document.valid_until) == ("conformity", date(2032, 1, 31))
    assert basis_for(cast.vehicle(), report).unit_number == 2


def test_a_wide_unit_with_thin_walls_does_not_inherit_ir(cast):
    wide = {**BOX, "inside": BOX["inside"] | {"width": 2.52}, "outside": BOX["outside"] | {"width": 2.6}}
    report = cast.report(cast.draft(cast.vehicle(body={"shape": "box", "inside": BOX["inside"]})))
    with pytest.raises(RefusalError, match="class IR"):
        cast.certificate(report, cast.vehicle(body=wide), declared=True)


def test_an_inspection_gives_three_years_and_a_certificate(cast):
    vehicle, client = cast.vehicle(), signed_in(cast.reviewer)
    earlier = {"other_report": "Report 12 of another station", "k_when_new": "0,38", "mean_area": "110"}
    url = f"/vehicles/{vehicle.pk}/inspect/"
    assert set(errors(send(client, url, SOUND, mark="IR"))) == set(earlier)
    issue(cast.reviewer, send(client, url, SOUND | earlier, mark="IR").url)
    report = Document.objects.get()
    assert ("-I-" in report.number, report.valid_until) == (True, expiry(date.today(), 3))
    document = cast.certificate(report)
    assert (document.content["basis"], document.content["k"], document.valid_until) == (
        "inspection",
        0.38,
        report.valid_until,
    )


def test_an_inspection_cannot_raise_the_class(cast):
    vehicle, client = cast.report(cast.draft(power=1500.0)).vehicle, signed_in(cast.reviewer)
    assert (
        "does not hold class IR" in send(client, f"/vehicles/{vehicle.pk}/inspect/", SOUND, mark="IR", follow=True).text
    )


def test_an_amendment_is_signed_by_a_second_person(cast):
    old = cast.certificate()
    draft = drafts.amend(document=old, actor=cast.issuer, reason="A new owner")
    with pytest.raises(RefusalError, match="other than its author"):
        certificates.issue(draft=draft, actor=cast.issuer)
    assert not drafts.may_sign(cast.issuer, drafts.save_draft(draft=draft, actor=cast.operator))
    new = certificates.issue(draft=draft, actor=cast.person("second issuer", Role.ISSUER))
    old.refresh_from_db()
    assert (str(new), old.status, old.status_reason) == (f"{old}-R1", "superseded", "A new owner")


def test_a_duplicate_is_issued_once_for_a_double_click(cast):
    url, client = f"/documents/{cast.certificate().pk}/duplicate/", signed_in(cast.issuer)
    values = form_on(client.get(url)) | {"password": PASSWORD}
    assert [client.post(url, values).status_code for _ in range(2)] == [302, 302]
    assert Duplicate.objects.count() == 1
