"""The page of rules, and what hangs on it: the later procedures, marks by compartment, air flow and refrigerants."""

from datetime import datetime, time, timedelta

import pytest
from django.core.management import call_command
from django.urls import reverse

from calculations.edition import RULES
from reports.certification.plates import plate_pdf
from reports.documents.drafts import amend
from reports.models import Document
from reports.signatures.recomputing import recompute
from tests.calculations.test_procedures import HOLDS, LOSES, falls, log_of, warmed
from tests.cast import pdf_text, signed_in
from tests.forms import errors, send, words
from tests.renewals.visits import ISSUED, TODAY, files_of, signed, visited
from tests.reports.evidence import best, found, is_flagged
from thermweb.common.errors import RefusalError
from thermweb.renewals import workflow
from thermweb.renewals.assessment import assess
from thermweb.runs.drafts import update_run
from thermweb.stations.audit import trail
from thermweb.stations.records.files import content_of

PAGE = "/station/rules/"
EDITION = "as amended on 25 August 2026"


def confirm(cast, *keys, **typed):
    ticks = {f"confirm_{key}": "on" for key in keys}
    response = send(signed_in(cast.administrator), PAGE, {"edition": EDITION} | ticks | typed)
    cast.station.refresh_from_db()
    for person in (cast.operator, cast.reviewer, cast.issuer):
        person.station = cast.station
    return response


def brought(cast, *airs, **typed):
    log = [("log.csv", log_of(*airs, start=datetime.combine(TODAY, time(0))))]
    return visited(cast, files_of(logs=log), **typed)


def van(cast, air=HOLDS, **typed):
    return brought(cast, air, **{"unit_dependent": "on", "earlier-mark": "FRCX", "idle_at": "4.20"} | typed)


def placed(cast, renewal):
    """Through the page that the renewal links to."""
    (holdup,) = assess(renewal).holdups
    send(
        signed_in(cast.operator),
        holdup.url,
        {f"compartment_{n}": n // 2 for n in range(2, 6)},
    )
    return renewal


def finished(cast, renewal):
    return signed(cast, workflow.submit(renewal=renewal, actor=cast.operator))


def test_confirmations_are_dated_and_audited_and_need_their_edition(cast):
    assert "edition" in errors(confirm(cast, "tanks", edition=""))
    assert "confirm_engine_driven" in errors(confirm(cast, idle_minutes="120"))
    assert "idle_minutes" in errors(confirm(cast, "engine_driven", idle_minutes="0"))
    confirm(cast, "engine_driven", idle_minutes="120")
    changes = trail.history(cast.station).order_by("pk").last().changes
    assert changes["changed_figures.idle_minutes"] == [None, 120]
    assert changes["confirmed_rules.engine_driven"] == [None, str(TODAY)]
    assert "checked_again" in errors(confirm(cast, edition="of 2028"))
    page = words(signed_in(cast.reader).get(PAGE))
    assert "120 min Thermweb has 90 min." in page and all(each.title in page for each in RULES.values())


def test_an_engine_driven_check_earns_its_mark_only_once_it_is_confirmed(cast):
    renewal = van(cast)
    assert renewal.holdups == ["unconfirmed", "procedure"]
    with pytest.raises(RefusalError, match="earns no mark until"):
        workflow.submit(renewal=renewal, actor=cast.operator)
    confirm(cast, "engine_driven")
    assert finished(cast, type(renewal).objects.get()).certificate.mark == "FRCX"


def test_the_general_check_stays_open_until_then_and_to_an_older_van(cast):
    renewal = van(cast, idle_at="")
    assert "went to idle" in assess(renewal).holdups[0].text
    run = renewal.checks[0]
    update_run(run=run, actor=cast.operator, inputs=run.inputs | {"logged_procedure": "general"})
    assert assess(renewal).marks == ["FRCX"]
    confirm(cast, "engine_driven")
    assert "went to idle" in assess(type(renewal).objects.get()).holdups[0].text
    assert van(cast, idle_at="", built_on="2017-05-01", registration="OLD 1", serial_number="2").marks == "FRCX"


@pytest.mark.real_pdf
@pytest.mark.parametrize(("minutes", "mark"), [("90", "FRCX"), ("120", "FRBX")])
def test_a_changed_figure_changes_the_verdict_is_reported_and_recomputes(cast, minutes, mark):
    confirm(cast, "engine_driven", idle_minutes=minutes)
    renewal = finished(cast, van(cast, LOSES, idle_at="03:45"))
    confirm(cast, "engine_driven", idle_minutes="45")
    pdf = content_of(renewal.checks[0].report)
    text, again = pdf_text(pdf), recompute(pdf)
    assert renewal.certificate.mark == mark and f"Judged by this edition of ATP: {EDITION}" in text
    assert ("time held at idle speed, 120 min in place of 90 min" in text) == (minutes == "120")
    assert not again.faults and again.figures and all(each.agrees for each in again.figures)


@pytest.mark.real_pdf
def test_every_report_says_what_it_was_judged_by_and_the_validation_record_has_the_page(cast, tmp_path):
    renewal = finished(cast, visited(cast))
    for report in (cast.report(), renewal.inspection.document, renewal.checks[0].report):
        text = pdf_text(content_of(report))
        assert "Judged by the text of ATP of July 2015" in text and "Paragraphs are numbered as in" in text
    confirm(cast, "tanks", tank_conductivity="0.04")
    call_command("validate", tmp_path / "record.pdf")
    text = pdf_text((tmp_path / "record.pdf").read_bytes())
    assert EDITION in text and "0.04 W/m·K Thermweb has 0.035 W/m·K" in text


@pytest.mark.real_pdf
@pytest.mark.parametrize(
    ("rules", "typed", "shown"),
    [
        ((), {}, "FRC"),
        (("compartment_marks",), {}, "FRC-FRA"),
        (("compartment_marks",), {"kind": "wagon"}, "FRC-M"),
        (("compartment_marks",), {"built_on": "2020-09-30"}, "FRC"),
    ],
)
def test_each_compartments_mark_reaches_the_roadside(cast, client, rules, typed, shown):
    confirm(cast, "multi_compartment", *rules)
    typed = {"earlier-mark": "FRC-FRA", "kind": "semi-trailer", "built_on": str(ISSUED)} | typed
    certificate = finished(cast, placed(cast, brought(cast, falls(200), falls(100, -2), **typed))).certificate.document
    assert f"{shown}; Compartment / Compartiment 1: FRC" in pdf_text(content_of(certificate))
    assert f"ATPMARK{shown}COMPARTMENTS1:FRC2:FRA" in pdf_text(plate_pdf(certificate)).replace(" ", "")
    assert f"Mark {shown} Compartment 1: FRC Compartment 2: FRA" in words(
        client.get(reverse("verify", args=[certificate.token]))
    )


@pytest.mark.parametrize(("second", "holdups"), [(warmed(400, 20), []), ([], ["undecided"])])
def test_like_compartments_are_reversed(cast, second, holdups):
    confirm(cast, "multi_compartment")
    airs = falls(200, then=warmed(300, 20)), falls(220, then=second)
    renewal = placed(cast, brought(cast, *airs, **{"earlier-compartments": "CC"}))
    assert [each.code for each in assess(renewal).holdups] == holdups


def test_the_reviewer_is_told_of_a_waived_reversal_and_sees_the_mark_as_it_is_printed(cast):
    confirm(cast, "multi_compartment", "compartment_marks")
    renewal = placed(cast, brought(cast, falls(200), falls(220), **{"earlier-mark": "FRC-FRC", "kind": "trailer"}))
    update_run(run=renewal.checks[0], actor=cast.operator, inputs=renewal.checks[0].inputs | {"reversible": "no"})
    assert workflow.submit(renewal=renewal, actor=cast.operator).doubts == ["check"]
    page = words(signed_in(cast.reviewer).get(renewal.get_absolute_url()))
    assert "Once it is signed FRC-FRC" in page and "so none was reversed" in page


def test_too_little_air_warns_then_binds_but_flags_no_certificate(cast):
    old, new = (cast.vehicle(registration=name) for name in "AB")
    for vehicle in (old, new):
        cast.appliance(vehicle, air_flow=900)
    draft = cast.certificate_draft(found(cast, new), mark="FRC")
    assert "The unit moves 900 m³/h of air" in words(signed_in(cast.issuer).get(draft.get_absolute_url()))
    issued = cast.certificate(found(cast, old), mark="FRC")
    confirm(cast, "air_flow")
    old, new = (type(each).objects.get(pk=each.pk) for each in (old, new))
    assert (best(old), best(new), is_flagged(issued)) == (["FRC"], ["IR"], False)


def test_a_replacement_refrigerant_keeps_the_evidence_and_asks_for_an_amendment(cast):
    unit = cast.appliance(vehicle := cast.vehicle(), refrigerant="R404A")
    issued, client = cast.certificate(found(cast, vehicle), mark="FRC"), signed_in(cast.operator)
    typed = {"replacement_refrigerant": "R452A", "can_be_set": "yes"}
    url = reverse("appliance", args=[unit.pk])
    assert "refrigerant_replaced_on" in errors(send(client, url, typed))
    send(client, url, typed, refrigerant_replaced_on=str(TODAY - timedelta(1)))
    assert best(vehicle) == ["FRC"] and not is_flagged(issued)
    assert all("now runs on R452A" in words(client.get(each.get_absolute_url())) for each in (vehicle, issued))
    workflow.certificates.issue(draft=amend(document=issued, actor=cast.operator, reason="R452A"), actor=cast.issuer)
    assert Document.objects.latest("pk").as_certificate.appliances[0].refrigerant_now == "R452A in place of R404A"
    assert "now runs on" not in words(client.get(vehicle.get_absolute_url()))
