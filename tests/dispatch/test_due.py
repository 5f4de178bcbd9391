"""The list of what falls due."""

import csv
from datetime import date, timedelta

import pytest

from reports.documents.issuing import withdraw
from reports.evidence.due import Calendar, months_after
from tests.cast import signed_in
from tests.forms import errors, send, words
from tests.reports import evidence
from thermweb.overview.merging import merge_vehicles
from thermweb.renewals.models import Job
from thermweb.stations.models import Client
from thermweb.vehicles.services import client_named

TODAY = date.today()


def ending_in(months):
    """The day of a test whose six years end so many months from now."""
    years, month = divmod(TODAY.month - 1 + months, 12)
    return date(TODAY.year - 6 + years, month + 1, 1)


def body_of(cast, name, months, **values):
    return evidence.found(cast, cast.vehicle(registration=name, body_number=name, **values), on=ending_in(months))


def listed(cast, query=""):
    return [str(row.vehicle) for row, _renewal in signed_in(cast.reader).get(f"/due/?{query}").context["page"]]


def test_any_period_and_client(cast, outsiders):
    other = client_named(name="Söhne", actor=cast.operator)
    for name, months in (("LATE", -2), ("FAR", 20), ("FIVE", 5), ("NOW", 0)):
        body_of(cast, name, months)
    body_of(cast, "THREE", 3, owner=other)
    body_of(outsiders, "THEIRS", 1)
    for query, expected in {
        "": "NOW THREE FIVE",
        "period=3": "NOW THREE",
        "period=0&overdue=on": "LATE NOW",
        "period=overdue": "LATE",
        "period=all": "LATE NOW THREE FIVE FAR",
        f"from={TODAY + timedelta(400)}": "FAR",
        f"to={TODAY + timedelta(40)}": "NOW",
        "client=sohne": "THREE",
        "q=five": "FIVE",
        "from=nonsense": "",
    }.items():
        assert listed(cast, query) == expected.split(), query
    rows = list(
        csv.DictReader(
            signed_in(cast.reader).get("/export/due.csv?period=3").getvalue().decode("utf-8-sig").splitlines()
        )
    )
    assert [(row["Registration"], row["Owner"]) for row in rows] == [("NOW", "Test client"), ("THREE", "Söhne")]
    assert "THREE Söhne" in words(signed_in(cast.reader).get("/"))
    assert "THREE" in words(signed_in(cast.reader).get(other.get_absolute_url()))


def test_a_renewed_vehicle_leaves_the_list_and_comes_back_when_that_is_withdrawn(cast):
    report = cast.report(cast.draft(tested_on=ending_in(1)))
    old = cast.certificate(report)
    assert [row.document for row in Calendar(cast.station).within(6, overdue=True)] == [old]
    new = cast.certificate(evidence.inspected(cast, report.vehicle, report=report))
    assert listed(cast) == []
    withdraw(document=new, actor=cast.issuer, reason="A wrong owner")
    assert [(row.document, row.lost) for row in Calendar(cast.station).within(6, overdue=True)] == [(old, False)]


@pytest.mark.parametrize("renewed", ["survivor", "duplicate"])
def test_a_renewal_counts_for_both_records_of_a_merged_vehicle(cast, renewed):
    old, new = (cast.certificate(cast.report(cast.draft(tested_on=day))) for day in (ending_in(1), TODAY))
    survivor, duplicate = (new.vehicle, old.vehicle) if renewed == "survivor" else (old.vehicle, new.vehicle)
    assert listed(cast) == ["BOX-1"]
    merge_vehicles(survivor=survivor, duplicate=duplicate, actor=cast.operator)
    assert (listed(cast), listed(cast, "period=all")) == ([], ["BOX-1"])


def test_those_that_lost_their_class_are_due_now(cast):
    reports = {name: body_of(cast, name, 30) for name in ("WITHDRAWN", "FLAGGED", "FAILED", "REPAIRED", "SOUND")}
    withdraw(document=cast.certificate(reports["WITHDRAWN"]), actor=cast.issuer, reason="Wrecked")
    cast.certificate(reports["FLAGGED"])
    for name in ("FLAGGED", "FAILED", "REPAIRED"):
        evidence.found(cast, reports[name].vehicle, "inspection", "", on=TODAY - timedelta(9))
    evidence.found(cast, reports["REPAIRED"].vehicle, on=TODAY - timedelta(2))
    # Recorded last, but found long before its K test.
    evidence.found(cast, reports["SOUND"].vehicle, "inspection", "", on=ending_in(20))
    assert {str(row.vehicle): (row.on, row.what) for row in Calendar(cast.station).within(3, overdue=False)} == {
        "WITHDRAWN": (TODAY, "Its certificate was withdrawn"),
        "FLAGGED": (TODAY, "Its evidence no longer holds"),
        "FAILED": (TODAY, "A later report took its class away"),
    }
    assert sorted(listed(cast, "period=lost")) == ["FAILED", "FLAGGED", "WITHDRAWN"]


def test_a_body_that_is_lowered_to_in_goes_by_that_finding(cast):
    reports = {name: body_of(cast, name, 60) for name in ("BODY", "RESTORED", "CERTIFIED", "WAS IN")}
    for name, mark in (("CERTIFIED", "IR"), ("WAS IN", "IN")):
        ends = months_after(TODAY, 20)
        evidence.found(cast, reports[name].vehicle, "certificate", mark, on=TODAY - timedelta(99), ends_on=ends)
    lowering = {
        name: evidence.found(cast, each.vehicle, "inspection", "IN", on=TODAY - timedelta(9))
        for name, each in reports.items()
    }
    evidence.found(cast, reports["RESTORED"].vehicle, on=TODAY)
    calendar = Calendar(cast.station)
    assert {str(row.vehicle): (row.document.mark, row.on) for row in calendar.rows(calendar.ids(None, None))} == {
        "BODY": ("IN", lowering["BODY"].valid_until),
        "RESTORED": ("IR", months_after(TODAY, 72)),
        "CERTIFIED": ("IR", TODAY),
        "WAS IN": ("IN", months_after(TODAY, 20)),
    }


def test_what_awaits_confirmation_is_counted_beside_the_list(cast, outsiders):
    vehicle = cast.vehicle()
    evidence.outside_draft(cast, vehicle, on=ending_in(1))
    evidence.outside_draft(outsiders, outsiders.vehicle(), on=ending_in(1))
    for address in ("/", "/due/", vehicle.owner.get_absolute_url()):
        assert "a second person confirms them: 1" in words(signed_in(cast.reader).get(address))


def test_a_part_of_a_clients_name_makes_no_new_client(cast):
    body_of(cast, "ONE", 1)
    client, address = signed_in(cast.operator), "/jobs/new/?client=test&listed=1"
    assert "No client of just this name" in errors(send(client, address, owner="test"))["owner"]
    send(client, address)
    assert [str(each) for each in Job.objects.get(client=Client.objects.get()).renewals.all()] == ["ONE"]


def test_a_job_starts_from_the_list(cast):
    for name, months in (("ONE", 1), ("FIVE", 5)):
        body_of(cast, name, months)
    client = signed_in(cast.operator)
    send(client, "/jobs/new/?period=3&client=Test+client&listed=1")
    assert [str(each) for each in Job.objects.get().renewals.all()] == ["ONE"]
    assert "In hand" in words(client.get("/due/"))
