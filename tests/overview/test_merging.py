"""Merging two vehicles or two clients."""

from copy import deepcopy
from datetime import date, timedelta

import pytest

from reports.evidence.basis import basis_for, objections
from reports.evidence.history import history_of
from reports.models import Document
from tests.cast import BOX, signed_in
from tests.forms import errors, form_on, send, words
from tests.reports.evidence import found, is_flagged
from tests.worksheets.sheets import wall_sheet
from thermweb.api.tokens import make_token
from thermweb.common.errors import RefusalError
from thermweb.overview.merging import merge_clients, merge_vehicles
from thermweb.runs.review import workflow
from thermweb.stations.audit import trail
from thermweb.stations.models import AuditEntry, Client
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import client_named, save_vehicle

LAST_WEEK = date.today() - timedelta(days=7)


def merge(cast, survivor, duplicate, **more):
    return merge_vehicles(survivor=survivor, duplicate=duplicate, actor=cast.operator, **more)


def longer(metres):
    body = deepcopy(BOX)
    for side in ("inside", "outside"):
        body[side]["length"] += metres
    return body


def allowed(vehicle):
    return {each.mark for each in history_of(vehicle).found.marks if each.allowed}


def test_all_that_was_the_duplicates_is_the_survivors(cast):
    survivor, duplicate = cast.vehicle(body={}), cast.vehicle(registration="box 1", serial_number="V1", vents=0)
    report, draft, sheet = cast.report(cast.draft(duplicate)), cast.draft(duplicate), wall_sheet(cast, duplicate)
    sealed = list(Document.objects.values())
    merge(cast, survivor, duplicate)

    survivor = Vehicle.objects.get()
    assert (survivor.registration, survivor.serial_number, survivor.vents, survivor.body) == ("BOX-1", "V1", 0, BOX)
    assert (set(survivor.runs.all()), survivor.worksheets.get()) == ({report.run, draft}, sheet)
    assert list(Document.objects.values()) == sealed
    assert cast.certificate(Document.objects.get(), survivor).rests_on == report
    assert trail.history(survivor).filter(action="created").count() == 2
    assert not list(trail.chain_breaks(cast.station))


def test_old_addresses_and_ids_lead_to_the_survivor_through_two_merges(cast):
    first, second, last = (cast.vehicle(serial_number="V1", registration=f"PLATE-{n}") for n in "ABC")
    report, client = cast.report(cast.draft(first)), signed_in(cast.operator)
    stale = form_on(client.get(f"/vehicles/{first.pk}/edit/"))
    merge(cast, last, merge(cast, second, first))
    token = {"Authorization": f"Bearer {make_token(person=cast.operator, name='T')}"}

    def api(path):
        return client.get(f"/api/v1/{path}", headers=token).json()

    assert str(report) in words(client.get(f"/vehicles/{first.pk}/", follow=True))
    assert client.get(f"/vehicles/{first.pk}/").url == last.get_absolute_url()
    assert (api(f"vehicles/{first.pk}")["id"], api("vehicles?q=platea")["count"]) == (last.pk, 1)
    for register in ("tests", "documents"):
        for query in (f"vehicle={first.pk}", f"vehicle={last.pk}", "q=platec"):
            assert [each["vehicle"] for each in api(f"{register}?{query}")["items"]] == [last.pk]
    made = client.post("/api/v1/tests", {"vehicle": first.pk}, "application/json", headers=token)
    assert made.json()["vehicle"] == last.pk
    assert "changed this" in errors(client.post(f"/vehicles/{first.pk}/edit/", stale))["__all__"]
    assert client.post(f"/vehicles/{first.pk}/delete/").status_code == 404


@pytest.mark.parametrize("keep_the_certified", [True, False])
def test_a_worse_retest_on_the_other_record_counts(cast, keep_the_certified):
    certified, retested = cast.vehicle(), cast.vehicle()
    certificate = cast.certificate(cast.report(cast.draft(certified, tested_on=LAST_WEEK)))
    assert cast.report(cast.draft(retested, power=1500.0)).mark == "IN"  # K = 1500/(25·110.84) = 0.54
    survivor, duplicate = (certified, retested) if keep_the_certified else (retested, certified)
    client, address = signed_in(cast.operator), f"/vehicles/{survivor.pk}/merge/?with={duplicate.pk}"
    entries = AuditEntry.objects.count()
    assert f"Certificate {certificate} will be flagged" in words(client.get(address))
    assert (AuditEntry.objects.count(), Vehicle.objects.count()) == (entries, 2)

    assert send(client, address).url == survivor.get_absolute_url()
    certificate = Document.objects.get(pk=certificate.pk)
    assert certificate.discredited
    assert is_flagged(certificate)
    assert allowed(Vehicle.objects.get()) == {"IN"}


def test_a_later_report_on_the_survivor_reaches_the_duplicates_certificate(cast):
    survivor, duplicate = cast.vehicle(), cast.vehicle()
    certificate = cast.certificate(cast.report(cast.draft(duplicate, tested_on=LAST_WEEK)))
    survivor = merge(cast, survivor, duplicate)
    assert not is_flagged(Document.objects.get(pk=certificate.pk))
    cast.report(cast.draft(survivor, power=1500.0))
    assert Document.objects.get(pk=certificate.pk).discredited


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"serial_number": "V2"}, "Serial number or VIN: V1"),
        ({"body_number": "B-2"}, "Number of the body: B-1"),
        ({"body": longer(0.3)}, "Dimensions: 10 m"),
        ({"body": {"mean_area": 40.0}}, "Dimensions: 110.8 m²"),
        ({"body": {"shape": "tank"}}, "Shape: Box"),
        ({"built_on": date(2021, 5, 1)}, "Date built"),
    ],
)
def test_two_bodies_are_not_merged(cast, values, cause):
    survivor, duplicate = cast.vehicle(serial_number="V1", built_on=date(2020, 5, 1)), cast.vehicle(**values)
    with pytest.raises(RefusalError, match=cause):
        merge(cast, survivor, duplicate, reason="Trust me")
    assert cause in words(signed_in(cast.operator).get(f"/vehicles/{survivor.pk}/merge/?with={duplicate.pk}"))


@pytest.mark.parametrize("step", ["report", "submitted"])
def test_clearing_the_record_does_not_hide_what_was_tested(cast, step):
    survivor, duplicate = cast.vehicle(serial_number="V1"), cast.vehicle(serial_number="V2")
    getattr(cast, step)(cast.draft(duplicate))
    duplicate.serial_number = ""
    save_vehicle(vehicle=duplicate, actor=cast.operator)
    for pair in ((survivor, duplicate), (duplicate, survivor)):
        with pytest.raises(RefusalError, match="V2 in"):
            merge(cast, *pair)


def test_a_body_that_was_measured_twice_keeps_the_dimensions_of_its_latest_test(cast):
    survivor, duplicate = cast.vehicle(), cast.vehicle(body=longer(0.015))
    cast.report(cast.draft(survivor, tested_on=LAST_WEEK))
    latest = cast.report(cast.draft(duplicate))
    survivor = merge(cast, survivor, duplicate)
    assert survivor.body == longer(0.015)
    assert not objections(basis_for(survivor, Document.objects.get(pk=latest.pk)), latest)


def test_records_with_no_number_in_common_need_a_reason(cast):
    survivor, duplicate = cast.vehicle(body_number=""), cast.vehicle(registration="OTHER")
    cast.report(cast.draft(duplicate))
    client, address = signed_in(cast.operator), f"/vehicles/{survivor.pk}/merge/?with={duplicate.pk}"
    assert "reason" in errors(send(client, address))
    send(client, address, reason="Registered anew")
    assert "Registered anew" in words(client.get(survivor.get_absolute_url()))


def test_a_merge_is_made_only_as_it_was_seen_and_only_once(cast):
    survivor, duplicate = cast.vehicle(), cast.vehicle()
    client, address = signed_in(cast.operator), f"/vehicles/{survivor.pk}/merge/?with={duplicate.pk}"
    page = form_on(client.get(address))
    cast.draft(duplicate)
    refused = client.post(address, page)
    assert "changed after you opened" in errors(refused)["__all__"]
    assert [client.post(address, form_on(refused)).status_code for _ in range(2)] == [302, 302]
    with pytest.raises(RefusalError, match="merged in the meantime"):
        merge(cast, duplicate, survivor)


def test_whoever_measured_the_duplicate_still_cannot_review_its_test(cast):
    survivor, duplicate = cast.vehicle(), cast.vehicle()
    run = cast.draft(duplicate)
    duplicate.body = longer(0.01)
    save_vehicle(vehicle=duplicate, actor=cast.colleague)
    cast.submitted(run)
    merge(cast, survivor, duplicate)
    run.refresh_from_db()
    assert [workflow.may_review(each, run) for each in (cast.colleague, cast.reviewer)] == [False, True]


@pytest.mark.parametrize("failed", [True, False])
def test_an_appliance_entered_twice_is_one_with_the_findings_of_both(cast, failed):
    survivor, duplicate = (cast.vehicle(built_on=date.today() - timedelta(days=60)) for _ in range(2))
    rated = {} if failed else {"capacities": [], "report_number": ""}
    cast.appliance(survivor, serial_number="U-1", **rated)
    twin = cast.appliance(duplicate, serial_number="u1", **rated)
    cast.report(cast.draft(survivor, tested_on=LAST_WEEK))
    found(cast, duplicate, "efficiency_test", "FRC", unit=twin, failed=failed, k=None, mean_area=None)
    assert ("FRC" in allowed(survivor)) == failed
    survivor = merge(cast, survivor, duplicate)
    assert (survivor.appliances.count(), "FRC" in allowed(survivor)) == (1, not failed)


@pytest.mark.parametrize("theirs", [{"serial_number": "U-2"}, {"make": "Another"}, {"year": 2021}])
def test_appliances_that_may_or_may_not_be_one_are_settled_first(cast, theirs):
    survivor, duplicate = cast.vehicle(), cast.vehicle()
    cast.appliance(survivor, serial_number="U-1", year=2020)
    cast.appliance(duplicate, **theirs)
    with pytest.raises(RefusalError, match="appliance"):
        merge(cast, survivor, duplicate)


def test_two_clients_become_one(cast):
    survivor = client_named(name="Söhne GmbH", actor=cast.operator)
    duplicate = client_named(name="Old firm", address="1 Quay", actor=cast.operator)
    vehicle = cast.vehicle(owner=duplicate, submitter=duplicate)
    report, client = cast.report(cast.draft(vehicle)), signed_in(cast.administrator)
    assert send(client, f"/clients/{survivor.pk}/merge/?with={duplicate.pk}").url == survivor.get_absolute_url()

    vehicle.refresh_from_db()
    assert (Client.objects.get().address, vehicle.owner, vehicle.submitter) == ("1 Quay", survivor, survivor)
    assert report.run.snapshot.data["vehicle"]["owner"]["name"] == "Old firm"
    assert client.get(duplicate.get_absolute_url()).url == survivor.get_absolute_url()
    assert client_named(name="old firm", actor=cast.operator).name == "Söhne GmbH"
    for query in ({"q": "sohne"}, {"client": "Old firm"}):
        assert list(client.get("/documents/", query).context["page"]) == [report]
    assert send(client, survivor.get_absolute_url(), name="Old firm").status_code == 302


def test_nothing_is_merged_across_stations(cast, outsiders):
    ours, theirs = cast.vehicle(), outsiders.vehicle()
    assert signed_in(cast.operator).get(f"/vehicles/{ours.pk}/merge/?with={theirs.pk}").status_code == 404
    with pytest.raises(RefusalError):
        merge_clients(survivor=ours.owner, duplicate=theirs.owner, actor=cast.operator)
