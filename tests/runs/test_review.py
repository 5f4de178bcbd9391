import re
from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, transaction

from reports.documents.issuing import approve
from reports.models import Document
from tests.cast import BOX_K, FOAM, PASSWORD, signed_in
from tests.forms import errors, form_on, send
from thermweb.common.errors import RefusalError
from thermweb.runs import drafts
from thermweb.runs.models import Run, Snapshot
from thermweb.runs.review import workflow
from thermweb.stations.audit import trail

NOW = datetime.now(UTC)
WIDE = {"length": 10, "width": 2.5, "height": 2.5}


def declaring(page, answer):
    return dict.fromkeys(page.context["submit_form"].conditions, answer)


def submit(cast, run, declared=None, **values):
    """`declared` is the answer about every unchecked condition."""
    client, url = signed_in(cast.operator), run.get_absolute_url()
    return send(client, url, declaring(client.get(url), declared) | values, action=f"{url}submit/", follow=True)


def decide(person, run, step, **values):
    return send(signed_in(person), run.get_absolute_url(), values, action=f"/tests/{run.pk}/{step}/")


def test_submitting_freezes_a_snapshot(cast):
    run, client = cast.submitted(), signed_in(cast.operator)
    send(client, f"/vehicles/{run.vehicle_id}/dimensions/", inside_length="5")
    send(client, f"/vehicles/{run.vehicle_id}/edit/", registration="RENAMED")
    sheet = client.get(run.get_absolute_url()).context["sheet"].data()
    assert sheet["result"]["k"] == pytest.approx(BOX_K, rel=1e-6)
    assert (sheet["format"], sheet["vehicle"]["registration"], sheet["submitter"]) == (2, "BOX-1", "The operator")
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Snapshot.objects.update(data={})


@pytest.mark.parametrize(
    ("values", "answer", "mark"),
    [({}, "yes", "IR"), ({}, "no", ""), ({"power": 1500.0}, "yes", "IN"), ({"inside_temperature": 33.6}, None, "")],
)
def test_a_mark_needs_every_condition_met_or_declared(cast, values, answer, mark):
    submit(cast, cast.draft(**values), declared=answer)
    assert (Run.objects.get().status, Run.objects.get().mark) == ("submitted", mark)


def test_one_condition_that_is_not_declared_costs_the_mark(cast):
    page = submit(cast, cast.draft(), declared="yes", met_air_speed="no")
    sheet = page.context["sheet"].data()
    assert (sheet["mark"], "air_speed" in sheet["declarations"], "air_changes" in sheet["declarations"]) == (
        None,
        False,
        True,
    )
    assert "conditions unchecked: 1" in page.text


def test_a_refusal_keeps_what_was_declared(cast):
    run = cast.draft(cast.vehicle(builder=""))
    page = submit(cast, run, declared="yes")
    assert form_on(page, f"/tests/{run.pk}/submit/")["met_air_speed"] == ["yes"]
    assert cast.submitted(run, declared=False).status == "submitted"  # a report without a mark needs no builder


def test_the_page_lists_what_the_report_will_leave_blank(cast):
    page = signed_in(cast.operator).get(cast.draft(cast.vehicle(tare=8000.0)).get_absolute_url())
    assert {"Payload", "Date built", "Doors closed"} <= set(page.context["blanks"])
    assert not {"Tare", "Builder"} & set(page.context["blanks"])
    assert not re.search(r"–;?\s(–\s)?(kg|m²|m³)", page.text)


def test_the_declaration_is_not_assumed(cast):
    assert "This field is required" in submit(cast, cast.draft()).text
    assert Run.objects.get().is_draft


def test_what_changed_after_the_page_was_opened_is_not_submitted(cast):
    run, client = cast.draft(), signed_in(cast.operator)
    page = client.get(run.get_absolute_url())
    seen = form_on(page, f"/tests/{run.pk}/submit/") | declaring(page, "yes")
    send(signed_in(cast.colleague), f"/vehicles/{run.vehicle_id}/dimensions/", inside_length="9")
    assert "Check it once more" in client.post(f"/tests/{run.pk}/submit/", seen, follow=True).text
    assert Run.objects.get().is_draft


def test_a_double_click_submits_and_approves_once(cast):
    run = cast.draft()
    for person, step, values in (
        (cast.operator, "submit", declaring(signed_in(cast.operator).get(run.get_absolute_url()), "yes")),
        (cast.reviewer, "approve", {"password": PASSWORD}),
    ):
        client, url = signed_in(person), f"/tests/{run.pk}/{step}/"
        filled = form_on(client.get(run.get_absolute_url()), url) | values
        assert all("notice success" in client.post(url, filled, follow=True).text for _ in range(2))
    assert Snapshot.objects.count() == Document.objects.count() == 1


@pytest.mark.parametrize(
    ("vehicle", "values", "message"),
    [
        ({"registration": "", "body_number": ""}, {}, "needs a registration"),
        ({"body": {"mean_area": 110.0}, "walls": {}}, {}, "outside width"),
        ({"body": {"mean_area": 110.0, "side_wall_thickness": 0.04}}, {}, "outside width"),
        ({"body": {"shape": "box", "inside": WIDE, "thickness": 0.08}, "walls": {}}, {}, "outside width"),
        ({}, {"tested_on": date(1900, 1, 2)}, "before ATP was agreed"),
        ({"built_on": date(2020, 1, 1), "first_in_service": date(2019, 1, 1)}, {}, "in service before"),
        ({}, {"averaged_to": NOW, "doors_closed_at": NOW - timedelta(365)}, "more than 90 days"),
        ({"owner": None, "builder": ""}, {}, "its type: builder; owner or operator"),
        ({"body_number": "", "walls": {"roof": FOAM}}, {}, "number of the body; make-up of the walls .floor, side"),
        ({"built_on": date(2062, 1, 1)}, {}, "built is after"),
        ({}, {"averaged_to": datetime(2026, 3, 11, tzinfo=UTC)}, "not that of its readings"),
        ({}, {"averaged_to": NOW, "doors_closed_at": NOW - timedelta(hours=8)}, "closed too late"),
        ({}, {"tested_on": None}, "day on which"),
        ({}, {"tested_on": date.today() + timedelta(2)}, "still to come"),
        ({}, {"method": "C", "conductivity": 0.03}, "justification"),
    ],
)
def test_what_blocks_a_submission(cast, vehicle, values, message):
    run = cast.draft(cast.vehicle(**vehicle), **values)
    assert re.search(message, signed_in(cast.operator).get(run.get_absolute_url()).text)
    with pytest.raises(RefusalError, match=message):
        cast.submitted(run)


def test_approval_takes_a_second_person(cast):
    written = drafts.update_run(run=cast.draft(), actor=cast.operator, author=cast.colleague)
    for run in (cast.submitted(written), workflow.submit(run=cast.draft(), actor=cast.colleague, declared=True)):
        with pytest.raises(RefusalError, match="had no hand in it"):
            approve(run=run, actor=cast.colleague)
        with pytest.raises(PermissionDenied):
            approve(run=run, actor=cast.administrator)


def test_approval_asks_for_the_password(cast):
    assert (
        "not your password" in errors(decide(cast.reviewer, cast.submitted(), "approve", password="wrong"))["password"]
    )
    assert not Document.objects.exists()


def test_a_return_reopens_the_draft_and_an_old_page_cannot_approve_the_new_figures(cast):
    run, reviewer = cast.submitted(), signed_in(cast.reviewer)
    old_page = form_on(reviewer.get(run.get_absolute_url()), f"/tests/{run.pk}/approve/") | {"password": PASSWORD}
    assert "comment" in errors(decide(cast.colleague, run, "return", comment=" "))
    decide(cast.colleague, run, "return", comment="Check the power")
    assert "Check the power" in signed_in(cast.operator).get(run.get_absolute_url()).text
    cast.submitted(drafts.update_run(run=run, actor=cast.operator, power=1010.0))
    assert "submitted anew" in errors(reviewer.post(f"/tests/{run.pk}/approve/", old_page))["__all__"]
    decide(cast.reviewer, run, "approve", password=PASSWORD)
    steps = [
        (entry.action, entry.actor.split()[1])
        for entry in trail.history(run).reverse()
        if "changed" not in entry.action
    ]
    assert steps == [
        ("created", "operator"),
        ("submitted", "operator"),
        ("returned", "colleague"),
        ("submitted", "operator"),
        ("approved", "reviewer"),
    ]


def test_only_the_author_recalls(cast):
    run = cast.submitted()
    with pytest.raises(RefusalError):
        workflow.recall(run=run, actor=cast.colleague)
    assert workflow.recall(run=run, actor=cast.operator).is_draft


@pytest.mark.parametrize("approved", [False, True])
def test_no_page_edits_a_submitted_test(cast, approved):
    run, client = cast.logged(), signed_in(cast.colleague)
    pages = [f"/tests/{run.pk}/{name}/" for name in ("test", "columns", "readings")] + [
        f"/files/{run.logs[0].pk}/options/"
    ]
    changes = {"remarks": "Late", "excluded_0": "Late", "calculation_hours": "7", "clock_offset": "60", "method": "C"}
    opened = {url: form_on(client.get(url)) | changes for url in pages}
    buttons = [f"/tests/{run.pk}/{name}/" for name in ("method", "discard", "readings/propose")]
    cast.report(run) if approved else cast.submitted(run)
    before = list(Run.objects.values()), list(run.files.values())
    for url in [*pages, *buttons, f"/files/{run.logs[0].pk}/remove/"]:
        assert "no longer be edited" in client.post(url, opened.get(url, changes), follow=True).text, url
    assert client.post(f"/admin/runs/run/{run.pk}/change/", changes).status_code == 403
    assert client.post(f"/admin/runs/run/{run.pk}/delete/", {"post": "yes"}).status_code == 403
    assert (list(Run.objects.values()), list(run.files.values())) == before


def test_the_admin_reviews_by_the_same_rules(cast):
    good, bad, client = cast.submitted(), cast.submitted(), signed_in(cast.reviewer)
    own = workflow.submit(run=cast.draft(), actor=cast.colleague, declared=True)
    url = "/admin/runs/run/{}/review/".format
    assert url(good.pk) in client.get(f"/admin/runs/run/{good.pk}/change/").text
    assert "not your password" in send(client, url(good.pk), approve="1", password="wrong").text
    assert "had no hand" in send(signed_in(cast.colleague), url(own.pk), approve="1", password=PASSWORD).text
    send(client, url(good.pk), approve="1", password=PASSWORD)
    send(client, url(bad.pk), {"return": "1"}, comment="No")
    assert [run.status for run in Run.objects.order_by("pk")] == ["approved", "draft", "submitted"]


def test_reviewers_hear_of_submissions_and_authors_of_decisions(
    cast, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.EMAIL_HOST = "mail.invalid"
    with django_capture_on_commit_callbacks(execute=True):
        report = cast.report(cast.draft(cast.vehicle(registration="A\nBcc: x")))
    assert [mail.to[0].partition("@")[0] for mail in mailoutbox] == ["colleague", "reviewer", "operator"]
    assert str(report) in mailoutbox[-1].body
    assert "\n" not in mailoutbox[0].subject


@pytest.mark.parametrize(
    ("step", "values", "barred"),
    [("test", {"power": "990"}, True), ("dimensions", {"inside_length": "9.9"}, True), ("test", {}, False)],
)
def test_whoever_changed_a_figure_cannot_approve_it(cast, step, values, barred):
    run = cast.draft()
    send(signed_in(cast.colleague), f"/tests/{run.pk}/{step}/", values)
    assert workflow.may_review(cast.colleague, cast.submitted(Run.objects.get())) is not barred


def test_the_reviewer_sees_the_frozen_vehicle_and_is_told_of_a_later_edit(cast):
    run = cast.submitted(cast.draft(cast.vehicle(serial_number="VIN-OLD")))
    assert not signed_in(cast.reviewer).get(run.get_absolute_url()).context["cautions"]
    send(signed_in(cast.operator), f"/vehicles/{run.vehicle_id}/edit/", serial_number="VIN-NEW")
    page = signed_in(cast.reviewer).get(run.get_absolute_url()).text
    assert "VIN-OLD" in page
    assert "edited since this was submitted" in page


def test_a_method_that_nobody_picked_is_not_pinned_by_a_recall(cast):
    picked, automatic = (cast.submitted(cast.draft(method=method)) for method in ("B", ""))
    assert [workflow.recall(run=run, actor=cast.operator).method for run in (picked, automatic)] == ["B", ""]
