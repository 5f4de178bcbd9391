"""A vehicle that is new to the station, from the certificate that it brings to its next one."""

import json
from datetime import timedelta
from uuid import uuid4

import pytest

from calculations.solve import solve_case
from reports.documents.issuing import withdraw
from reports.models import Document, Outside
from reports.signatures.recomputing import attachments
from tests.api.caller import Caller
from tests.calculations.test_yard import SLOW
from tests.cast import PASSWORD, pdf_text, picture, signed_in
from tests.forms import errors, form_on, send, words
from tests.renewals.visits import (
    ENDS,
    ISSUED,
    NEW,
    RENEWED,
    SOUND,
    TODAY,
    files_of,
    form_for,
    logs,
    saved,
    signed,
    signer,
    submitted,
    uploads,
    visited,
)
from tests.reports.evidence import PDF, best, found, is_flagged
from thermweb.common.errors import RefusalError
from thermweb.operations.integrity import breaks
from thermweb.renewals import logs as logging
from thermweb.renewals import workflow
from thermweb.renewals.assessment import assess
from thermweb.renewals.models import Renewal
from thermweb.runs.models import Run
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import Appliance, Vehicle


def pressed(client, renewal, button, **typed):
    page = client.get(renewal.get_absolute_url())
    return client.post(renewal.get_absolute_url(), form_on(page) | {button: "", **typed}, follow=True)


@pytest.mark.real_pdf
def test_from_the_yard_to_frc_with_one_password(cast):
    operator = signed_in(cast.operator)
    page = words(send(operator, "/yard/", NEW | SOUND | files_of(), order_reference="PO-9", follow=True))
    assert f"Once it is signed FRC Valid until {RENEWED:%m-%Y} Earlier mark FRC" in page
    renewal = Renewal.objects.get()
    pressed(operator, renewal, "submit")
    reviewer = signed_in(signer(cast))
    assert [each.record for each in reviewer.get("/review/").context["waiting"]] == [renewal]
    assert "The renewal is signed." in words(pressed(reviewer, renewal, "sign", password=PASSWORD))
    earlier, inspection, check, certificate = Document.objects.order_by("pk")
    assert (earlier.known_as, earlier.dated, check.mark) == ("XX-21-1", ISSUED, "FRC")
    assert (certificate.mark, certificate.valid_until, certificate.rests_on) == ("FRC", RENEWED, inspection)
    assert "XX-21-1, Other authority" in pdf_text(content_of(certificate))
    assert "Place The yard Client's order reference PO-9" in pdf_text(content_of(inspection))
    assert solve_case(json.loads(attachments(content_of(certificate))["entitlement.json"]))["allowed"]
    assert not list(breaks(cast.station))
    withdraw(document=earlier, actor=cast.reviewer, reason="A forgery")
    assert is_flagged(certificate)


def test_a_reviewer_and_an_issuer_each_give_one_password(cast):
    renewal = submitted(cast)
    with pytest.raises(RefusalError, match="no hand in it"):
        workflow.sign(renewal=renewal, actor=cast.issuer, seen=renewal.fingerprint)
    assert "awaits an issuer" in words(pressed(signed_in(cast.reviewer), renewal, "sign", password=PASSWORD))
    assert "The renewal is signed." in words(pressed(signed_in(cast.issuer), renewal, "sign", password=PASSWORD))
    assert [each.signer for each in Document.objects.order_by("pk")] == ["The reviewer"] * 3 + ["The issuer"]


def test_whoever_had_a_hand_in_it_cannot_sign_it(cast):
    renewal = saved(form_for(cast, visited(cast), actor=cast.colleague, reason="Looked again"))
    assert not workflow.may_review(cast.colleague, workflow.submit(renewal=renewal, actor=cast.operator))


def test_what_changes_after_the_page_was_opened_is_not_signed(cast):
    renewal = submitted(cast)
    Outside.objects.update(k=0.3)
    with pytest.raises(RefusalError, match="changed after you opened"):
        signed(cast, renewal)
    assert not Document.objects.exists()


def test_a_signature_that_is_cut_short_goes_on(cast, monkeypatch):
    renewal = submitted(cast)
    with monkeypatch.context() as killed, pytest.raises(TypeError):
        killed.setattr(workflow.issuing, "approve", None)
        signed(cast, renewal)
    assert signed(cast, renewal).state == signed(cast, renewal).state == "signed"
    assert sorted(Document.objects.values_list("kind", flat=True)) == ["certificate", "inspection", "outside", "report"]


@pytest.mark.parametrize(
    ("typed", "files", "missing"),
    [
        ({"roof": ""}, {}, ["parts"]),
        ({"seals": "defect"}, {}, ["defect", "reason"]),
        (
            {"seals": "defect", "seals_note": "Worn", "reason": "Still tight"},
            {"seals_picture": [("a.png", picture())]},
            [],
        ),
        ({"outcome": "lower"}, {"took": None}, ["reason", "logs"]),
        ({"place": ""}, {"plate_picture": []}, ["pictures", "place"]),
        ({"built_on": ""}, {}, ["vehicle", "check"]),
        ({"earlier-mark": "frc x"}, {}, ["unit"]),
        ({"earlier-mark": "FRC CRA"}, {"took": None}, ["no_unit"]),
        ({"built_on": f"{ISSUED - timedelta(40):%m.%Y}"}, {}, []),
        ({"inspected_on": str(ISSUED - timedelta(1))}, {"took": None}, ["day", "logs"]),
        ({"unit_fitted_on": str(TODAY - timedelta(99))}, {"took": None}, ["no_class"]),
        (dict.fromkeys(each for each in NEW if each.startswith("earlier")), {"scan": False}, ["earlier"]),
    ],
)
def test_what_is_missing_is_named_and_linked(cast, typed, files, missing):
    renewal, client = visited(cast, files_of(**files), **typed), signed_in(cast.operator)
    assert renewal.holdups == missing
    for each in assess(renewal).holdups:
        assert each.text in words(client.get(renewal.get_absolute_url()))
        assert client.get(each.url).status_code == 200
    if missing:
        with pytest.raises(RefusalError):
            workflow.submit(renewal=renewal, actor=cast.operator)


@pytest.mark.parametrize(
    ("typed", "took", "mark", "why"),
    [
        ({}, SLOW, "FRB", "FRC: The appliance failed this class"),
        ({"body_alone": "on"}, None, "IR", "FRC: No check of the appliance renews it."),
        (
            {"outcome": "lower", "reason": "Wet foam", "body_alone": "on"},
            None,
            "IN",
            "FRC: It needs a body of class IR",
        ),
        (
            {"unit_fitted_on": (TODAY - timedelta(99)).isoformat(), "body_alone": "on"},
            None,
            "IR",
            "FRC: Say whether the unit",
        ),
        ({"outcome": "refused", "reason": "Holed"}, None, None, "FRC: The body has earned no class"),
    ],
)
def test_a_lower_mark_is_explained_and_is_a_doubt(cast, typed, took, mark, why):
    renewal = submitted(cast, files=files_of(took), **typed)
    assert "lower" in renewal.doubts and why in words(signed_in(cast.reviewer).get(renewal.get_absolute_url()))
    with pytest.raises(RefusalError, match="must be opened"):
        workflow.sign(renewal=renewal, actor=cast.reviewer, seen=renewal.fingerprint, only_clean=True)
    renewal = signed(cast, renewal)
    assert (renewal.state, renewal.certificate and renewal.certificate.mark) == ("signed", mark)


def test_an_undecided_check_takes_another_log(cast):
    cut = [(name, b"\n".join(content.split(b"\n")[:70])) for name, content in logs()]
    renewal = visited(cast, files_of(logs=cut))
    assert renewal.holdups in (["undecided"], ["check"])
    logging.add_logs(renewal=renewal, actor=cast.operator, uploads=logs(), anew=True)
    assert (assess(renewal).holdups, Run.objects.count()) == ([], 1)


@pytest.mark.real_pdf
def test_repair_and_present_again(cast):
    torn = {"seals": "defect", "seals_note": "Torn <left>", "outcome": "repair"}
    renewal = visited(cast, files_of(seals_picture=[("a.png", picture())]), **torn)
    notice = pdf_text(signed_in(cast.reader).get(f"{renewal.get_absolute_url()}defects.pdf").getvalue())
    assert (renewal.state, "Seals Torn <left>" in notice, Document.objects.count()) == ("repair", True, 0)
    renewal = saved(form_for(cast, renewal, seals="sound", outcome="same"))
    assert signed(cast, workflow.submit(renewal=renewal, actor=cast.operator)).certificate.mark == "FRC"


def test_a_returned_renewal_is_mended_and_submitted_again(cast):
    renewal = submitted(cast)
    assert "The reviewer: Wrong VIN" in words(pressed(signed_in(cast.reviewer), renewal, "return", comment="Wrong VIN"))
    renewal = saved(form_for(cast, Renewal.objects.get(), serial_number="SIM-9"))
    certificate = signed(cast, workflow.submit(renewal=renewal, actor=cast.operator)).certificate.document
    assert (certificate.as_certificate.vehicle.serial_number, Document.objects.count()) == ("SIM-9", 4)


def test_a_transfer_needs_its_papers_and_ends_with_the_earlier_certificate(cast):
    blank = dict.fromkeys(SOUND, "") | {"outcome": "transfer"}
    renewal = visited(cast, files_of(None), **blank)
    assert renewal.holdups == ["papers"]
    renewal = saved(form_for(cast, renewal, uploads(test_report=[("report.pdf", PDF)])))
    assert renewal.holdups == ["papers"]
    renewal = saved(form_for(cast, renewal, uploads(specification=[("maker.pdf", PDF)])))
    content = signed(cast, workflow.submit(renewal=renewal, actor=cast.operator)).certificate.document.as_certificate
    assert (content.mark, content.valid_until, content.basis) == ("FRC", ENDS, "transfer")


def test_a_certificate_lifts_no_bar(cast):
    vehicle = cast.vehicle(registration="XX-NF 1", built_on=ISSUED - timedelta(9))
    found(cast, vehicle, mark="IN", k=0.5, on=ISSUED - timedelta(1))
    assert assess(visited(cast, files_of(None), body_alone="on")).marks == ["IN"]


def test_what_is_sent_twice_is_entered_once_and_only_under_its_own_name(cast):
    client, typed = signed_in(cast.operator), NEW | SOUND | {"sending": uuid4().hex}
    answers = [
        client.post("/yard/", typed | files_of(), headers={"X-Outbox": str(cast.operator.pk)}).json() for _ in range(2)
    ]
    assert answers == [{"url": Renewal.objects.get().get_absolute_url()}] * 2
    assert [model.objects.count() for model in (Vehicle, Appliance, Outside, Run)] == [1] * 4
    assert (
        signed_in(cast.colleague).post("/yard/", typed, headers={"X-Outbox": str(cast.operator.pk)}).status_code == 403
    )
    wrong = client.post(
        "/yard/", typed | files_of() | {"earlier-k": "0,5"}, headers={"X-Outbox": str(cast.operator.pk)}
    )
    assert wrong.json() == {"errors": {"earlier-mark": "Mark: This K does not earn that class."}}


def test_a_vehicle_of_this_station_needs_no_earlier_certificate(cast):
    vehicle = cast.vehicle(registration="XX-NF 1", built_on=ISSUED)
    cast.appliance(vehicle)
    cast.certificate(found(cast, vehicle, on=ISSUED), mark="FRC")
    renewal = saved(form_for(cast, files=files_of(scan=False), registration="xxnf1", **SOUND))
    certificate = signed(cast, workflow.submit(renewal=renewal, actor=cast.operator)).certificate.document
    assert (certificate.vehicle, certificate.mark, certificate.valid_until) == (vehicle, "FRC", RENEWED)


@pytest.mark.real_pdf
def test_another_thermwebs_pdf_fills_the_form(cast, outsiders):
    vehicle = outsiders.vehicle(serial_number="VIN-7", built_on=ISSUED)
    outsiders.appliance(vehicle, serial_number="U-7")
    theirs = outsiders.certificate(outsiders.report(outsiders.draft(vehicle)), mark="FRC")
    renewal = saved(form_for(cast, files=uploads(**{"earlier-scan": [("c.pdf", content_of(theirs))]})))
    earlier = renewal.earlier
    assert (earlier.number, earlier.tested_by, earlier.mark) == (str(theirs), "Other station", "FRC")
    assert (earlier.tested_on, earlier.ends_on, earlier.k) == (TODAY, theirs.valid_until, 0.3609)
    assert (renewal.vehicle.serial_number, renewal.vehicle.appliances.get().serial_number) == ("VIN-7", "U-7")


def test_an_earlier_certificate_is_recorded_by_itself(cast):
    vehicle, client = cast.vehicle(), signed_in(cast.operator)
    typed = {name.removeprefix("earlier-"): value for name, value in NEW.items() if name.startswith("earlier")}
    url = f"/vehicles/{vehicle.pk}/earlier-certificate/"
    assert "Add the appliance" in errors(send(client, url, typed | uploads(scan=[("c.pdf", PDF)])))["mark"]
    cast.appliance(vehicle, capacities=[], answered=False)
    late = {"ends_on": f"{ENDS + timedelta(40):%m.%Y}"}
    assert "ends_on" in errors(send(client, url, typed | late | uploads(scan=[("c.pdf", PDF)])))
    page = send(client, url, typed | uploads(scan=[("c.pdf", PDF)])).url
    assert best(vehicle) == []
    send(signed_in(cast.reviewer), page, password=PASSWORD)
    assert best(vehicle) == ["FRC"]


def test_through_the_api(cast):
    caller = Caller(cast.operator)
    earlier = {
        "number": "C-1",
        "tested_by": "Elsewhere",
        "mark": "IR",
        "k": 0.37,
        "tested_on": str(ISSUED),
        "ends_on": str(ENDS),
    }
    visit = {"registration": "A-1", "owner": "Client", "built_on": str(ISSUED), "earlier": earlier}
    sent = {"visit": json.dumps(visit)} | files_of(None)
    begun = caller.client.post("/api/v1/renewals", sent).json()
    assert (begun["state"], begun["missing"]) == ("due", ["The body is not inspected yet."])
    path, parts = f"/renewals/{begun['id']}", dict.fromkeys(SOUND.keys() - {"outcome", "place"}, "")
    assert caller.ok("POST", path, {"parts": parts, "outcome": "same", "place": "Yard"})["marks"] == "IR"
    assert caller.ok("POST", f"{path}/submit")["state"] == caller.get("/renewals")["items"][0]["state"] == "submitted"
    assert caller.get("/inspections")["items"][0]["parts"]["roof"] == "Sound"
    assert caller.get("/earlier-certificates?q=a1")["items"][0]["authority"] == "Elsewhere"
