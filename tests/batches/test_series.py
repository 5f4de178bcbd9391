"""A series, from the pasted list to the download."""

import zipfile
from datetime import date
from io import BytesIO

import pytest

from reports.documents.issuing import withdraw
from reports.models import Certificate, Document
from tests.cast import PASSWORD, pdf_text, signed_in
from tests.forms import errors, form_on, send, words
from tests.reports.evidence import found
from thermweb.overview.merging import merge_clients
from thermweb.runs.drafts import update_run
from thermweb.runs.review import workflow
from thermweb.stations.models import AuditEntry, Client, Station
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import Appliance, Vehicle
from thermweb.vehicles.services import client_named, copy_of, save_vehicle

BUILT = date(date.today().year - 1, 1, 5)
THINNER = [("Sidewall", "40 mm"), ("Sides (mm)", "10"), ("Ceiling thickness", "PU 40"), ("Insulant", "40/100/100")]
LIVE = {"HX-Request": "true"}


class Desk:
    """One person's browser at the series of one report."""

    def __init__(self, person, report):
        self.client, self.report, self.url = signed_in(person), report, f"/documents/{report.pk}/series/"

    def check(self, units, **values):
        return send(self.client, self.url, {"built_on": BUILT.isoformat(), **values}, units=units)

    def confirm(self, shown, **values):
        return self.client.post(
            self.url, form_on(shown) | {"confirm": "", "declared": "on", "password": PASSWORD} | values
        )

    def sign(self, **options):
        return self.client.post(f"{self.url}progress/", follow=True, **options)

    def issue(self, units, **values):
        assert self.confirm(self.check(units, **values)).status_code == 302
        return self.sign()


@pytest.fixture
def report(cast):
    vehicle = cast.vehicle(serial_number="REF-0")
    cast.appliance(vehicle, serial_number="U-0")
    return cast.report(cast.draft(vehicle))


@pytest.fixture
def desk(cast, report):
    return Desk(cast.issuer, report)


def on_record(cast, report, serial, **values):
    vehicle = copy_of(report.vehicle, serial_number=serial, **values)
    return save_vehicle(vehicle=vehicle, actor=cast.operator, copied_from=report.vehicle)


def certified():
    return list(Document.objects.filter(kind="certificate").order_by("pk"))


def stored():
    return [model.objects.count() for model in (Vehicle, Appliance, Client, Certificate, Document, AuditEntry)]


def test_each_unit_is_shown_first_and_nothing_is_stored(cast, report, desk):
    desk.issue("A1")
    on_record(cast, report, "A2", registration="R-2", built_on=BUILT.replace(month=2))
    cast.vehicle(serial_number="TANK", registration="", body={"shape": "tank"})
    before = stored()
    shown = desk.check("VIN;Owner;Body no.;Fridge no.\na1\nA2\nA3;<b>New</b> client;K3;U3\nTANK")
    assert [row.state for row in shown.context["rows"]] == ["certified", "on_record", "new", "refused"]
    assert f"A2 On record R-2 Test client – {BUILT.year}-02-05" in words(shown)
    assert f"A3 New – <b>New</b> client K3 {BUILT} U3" in words(shown)
    assert "To be certified: 2. Already certified: 1. Refused, and left out: 1." in words(shown)
    assert "password" in errors(desk.confirm(shown, password="wrong"))
    assert "declared" in errors(desk.confirm(shown, declared=""))
    desk.sign()
    assert stored() == before

    desk.confirm(shown)
    assert "Issued now: 2. Had one already: 1. Refused: 1." in words(desk.sign())
    content = certified()[-1].as_certificate
    unit = content.vehicle
    assert (unit.serial_number, unit.owner.name, unit.body_number) == ("A3", "<b>New</b> client", "K3")
    assert (unit.built_on, content.mark, content.appliances[0].serial_number) == (BUILT, "FRC", "U3")
    assert content.valid_until == date(BUILT.year + 6, 1, 31)


def test_one_request_signs_one_and_the_rest_can_be_resumed(cast, report, desk):
    shown = desk.check("A010..A013")
    assert [desk.confirm(shown).status_code for _ in range(2)] == [302, 302]
    assert (Certificate.objects.count(), certified()) == (4, [])
    assert "Issued now: 1. Had one already: 0. Refused: 0. Waiting: 3." in words(desk.sign(headers=LIVE))
    assert "Still to be signed from your last list: 3." in words(desk.client.get(desk.url))
    desk.sign(headers=LIVE)

    later = Desk(cast.issuer, report)
    later.sign()
    assert len(certified()) == 2, "another session has given no password"
    later.confirm(later.client.post(later.url, form_on(later.client.get(f"{later.url}?waiting"))))
    assert "Issued now: 2." in words(later.sign())
    assert desk.sign(headers=LIVE)["HX-Redirect"] == f"{desk.url}progress/"
    assert [each.as_certificate.vehicle.serial_number for each in certified()] == ["A010", "A011", "A012", "A013"]


def test_stopping_leaves_drafts_and_ends_what_the_password_allowed(desk):
    desk.confirm(desk.check("A1..A3"))
    desk.sign(headers=LIVE)
    assert "Unsigned drafts on this type: 2." in words(desk.sign(data={"stop": ""}))
    desk.sign()
    assert len(certified()) == 1


def test_what_changes_before_the_confirmation_is_shown_again(cast, report, desk):
    vehicle, shown = on_record(cast, report, "A1"), desk.check("A1")
    vehicle.registration = "LATE-1"
    save_vehicle(vehicle=vehicle, actor=cast.operator)
    again = desk.confirm(desk.confirm(shown, password="wrong"))
    assert "Check it once more" in errors(again)["__all__"]
    assert ("LATE-1" in again.text, Certificate.objects.count()) == (True, 0)
    assert "Check it once more" in errors(desk.confirm(again, units="A2"))["__all__"]
    assert desk.confirm(again).status_code == 302


def test_what_changes_after_it_is_not_signed(cast, report, desk):
    desk.confirm(desk.check("A1..A5"))
    drafts = list(Certificate.objects.order_by("pk"))
    Appliance.objects.filter(vehicle=drafts[0].vehicle).update(serial_number="OTHER")
    Certificate.objects.filter(pk=drafts[1].pk).update(other="A remark")
    drafts[2].delete()
    cast.certificate(report, drafts[3].vehicle, declared=True)
    page = words(desk.sign())
    assert "Issued now: 1. Had one already: 1. Refused: 3." in page
    assert (page.count("It changed after"), page.count("discarded"), len(certified())) == (2, 1, 2)


def test_a_report_that_is_withdrawn_meanwhile_stops_the_rest(cast, report, desk):
    desk.confirm(desk.check("A1..A3"))
    desk.sign(headers=LIVE)
    withdraw(document=report, actor=cast.reviewer, reason="A faulty meter")
    assert "Issued now: 1. Had one already: 0. Refused: 2." in words(desk.sign())
    assert "is flagged" in words(desk.check("A1"))


def test_a_list_sent_again_after_an_amendment_makes_no_doubles(cast, report, desk):
    desk.issue("A1")
    copy = workflow.amend(run=report.run, actor=cast.operator, reason="A slip")
    revision = cast.report(update_run(run=copy, actor=cast.operator, remarks="New"))
    page = Desk(cast.issuer, revision).issue("\N{CYRILLIC SMALL LETTER A}1\nA2")
    assert "Issued now: 1. Had one already: 1. Refused: 0." in words(page)
    assert Vehicle.objects.count() == 3


@pytest.mark.parametrize(
    ("units", "values", "why"),
    [
        ("A10;R-2", {}, "R-2 disagrees with the known vehicle R-1, A10"),
        ("A10;;;Another client", {}, "the record has Test client"),
        ("A10;;;;;2020-01-01", {}, f"the record has 01-{BUILT.year}"),
        ("A2;r-1", {}, "A2 disagrees with the known vehicle R-1, A10"),
        ("A2;;;;B-1", {}, "A2 disagrees with the known vehicle BOX-1, REF-0"),
        ("VIN;Wall thickness (mm)\nA2;40", {}, "the list has 40, but its record would have"),
        ("VIN;Isolierung Dach\nA2;PU 40 mm", {}, "the list has PU 40 mm"),
        *((f"VIN;{heading}\nA2;{cell}", {}, f"the list has {cell}") for heading, cell in THINNER),
        ("VIN;Inside length\nA2;13,40", {}, "the list has 13,40"),
        ("VIN;Si [m²]\nA2;14,9", {}, "the list has 14,9"),
        ("A2", {"built_on": ""}, "date built"),
        ("A2;;;;;2190-01-01", {}, "still to come"),
    ],
)
def test_a_unit_is_refused_with_its_reason(cast, report, desk, units, values, why):
    on_record(cast, report, "A10", registration="R-1", built_on=BUILT)
    (row,) = desk.check(units, **values).context["rows"]
    assert (row.state, why in row.notes[0]) == ("refused", True), row.notes


def test_a_list_that_describes_the_reference_goes_ahead(report, desk):
    core, length = report.vehicle.walls["sides"][0]["thickness"], report.vehicle.body["inside"]["length"]
    shown = desk.check(f"VIN;Insulation mm;Length;Front wall\nA2;{core * 1000};{length};thick")
    (row,) = shown.context["rows"]
    assert (row.state, len(row.notes), "“thick” cannot be compared" in row.notes[0]) == ("new", 1, True)


def test_a_merged_client_stays_merged(cast, desk):
    survivor, duplicate = (client_named(name=name, actor=cast.operator) for name in ("New name", "Old name"))
    merge_clients(survivor=survivor, duplicate=duplicate, actor=cast.operator)
    desk.issue("VIN;Owner\nA1;Old name\nA2;idem")
    assert [each.as_certificate.vehicle.owner.name for each in certified()] == ["New name"] * 2
    assert not Client.objects.filter(name="Old name")


def test_another_sign_in_goes_on_after_the_password(cast, report, desk):
    desk.confirm(desk.check("A1..A3"))
    desk.sign(headers=LIVE)
    later = Desk(cast.issuer, report)
    assert "Done: 1 of 3." in words(later.sign(data={"password": "wrong"}))
    assert "Issued now: 3." in words(later.sign(data={"password": PASSWORD}))


def test_another_station_s_test_approves_a_series(cast):
    reference = found(cast, cast.vehicle(serial_number="REF-0"))
    assert "Issued now: 2." in words(Desk(cast.issuer, reference).issue("A1\nA2"))
    assert {each.as_certificate.report.station for each in certified()} == {"Elsewhere"}


def test_a_likely_slip_is_pointed_out(cast, report, desk):
    on_record(cast, report, "A010")
    assert "It looks like A010." in words(desk.check("AO10"))


def test_a_client_keeps_its_spelling_and_is_entered_once(desk):
    desk.issue("VIN;Owner\nA1;TEST CLIENT\nA2;Żubr\nA3;ŻUBR")
    assert [each.as_certificate.vehicle.owner.name for each in certified()] == ["Test client", "Żubr", "Żubr"]
    assert Client.objects.count() == 2


def test_a_question_is_answered_on_the_form_and_nothing_typed_is_lost(desk):
    asked = desk.check("\n1001-1003")
    (name,) = errors(asked)
    assert "Line 2: what is “1001-1003”?" in words(asked)
    shown = desk.client.post(desk.url, form_on(asked) | {name: "several"})
    back = desk.client.post(desk.url, form_on(shown) | {"change": ""})
    assert (form_on(back)["units"], form_on(back)[name]) == (["\n1001-1003"], ["several"])
    desk.confirm(shown)
    assert "Issued now: 3." in words(desk.sign())
    assert "no range" in errors(desk.check("A5..A1"))["units"]


@pytest.mark.parametrize("role", ["operator", "issuer"])
def test_whoever_cannot_issue_gets_drafts(cast, report, role):
    Station.objects.update(issues_certificates=role == "operator")
    desk = Desk(getattr(cast, role), report)
    for _ in range(2):
        shown = desk.check("A1..A2\nTotal")
        assert "password" not in form_on(shown)
        page = desk.client.get(desk.confirm(shown).url)
        assert "Drafts prepared: 2. Had a certificate already: 0. Refused: 1." in words(page)
    desk.sign()
    assert (Certificate.objects.count(), certified()) == (2, [])


@pytest.mark.real_pdf
def test_the_download_has_each_certificate_and_its_plate(cast, outsiders, desk):
    url = desk.issue("A/1;;;;k-1\nA/2").context["files_url"]
    assert desk.check("A/1\nA/2").context["files_url"] == url
    first, second = certified()
    withdraw(document=second, actor=cast.issuer, reason="Scrapped")
    archive = zipfile.ZipFile(BytesIO(desk.client.get(url).getvalue()))
    assert archive.namelist() == [f"certificates/{first} A_1.pdf", f"plates/{first} A_1.pdf", "left-out.txt"]
    certificate, plate, note = map(archive.read, archive.namelist())
    assert (certificate, str(second) in note.decode()) == (content_of(first), True)
    assert "EQUIPMENT NUMBER K-1" in pdf_text(plate)
    theirs = f"/documents/{outsiders.report().pk}/series/certificates.zip?ids={first.pk}"
    assert signed_in(outsiders.issuer).get(theirs).status_code == 409
