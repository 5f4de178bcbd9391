"""Requests that arrive together, each on a thread with its own connection to the database."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connections
from django.utils import timezone

from reports.models import Document, SigningKey
from tests.cast import PASSWORD, signed_in
from thermweb.operations import integrity
from thermweb.runs.models import Run

pytestmark = pytest.mark.django_db(transaction=True)


def approve_at_once(approvals):
    """Each is a person and a run. Gives the responses."""
    clients, together = [signed_in(person) for person, _ in approvals], Barrier(len(approvals))

    def send(client, run):
        together.wait(60)
        try:
            return client.post(f"/tests/{run.pk}/approve/", {"snapshot": run.snapshot_id, "password": PASSWORD})
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(approvals)) as pool:
        return list(pool.map(send, clients, [run for _, run in approvals]))


def numbers(count):
    return [f"ATP-{timezone.localdate().year}-{n:04}" for n in range(1, count + 1)]


def test_twenty_approvals_get_twenty_consecutive_numbers(cast):
    """They are the station's first, so they also race to make its counter and its signing key."""
    vehicle = cast.vehicle()
    runs = [cast.submitted(cast.draft(vehicle)) for _ in range(20)]
    responses = approve_at_once(list(zip([cast.reviewer, cast.colleague] * 10, runs, strict=True)))
    assert [response.status_code for response in responses] == [302] * 20
    assert [document.number for document in Document.objects.order_by("pk")] == numbers(20)
    assert sorted(run.report_number for run in Run.objects.all()) == numbers(20)
    assert SigningKey.objects.count() == 1
    assert not list(integrity.breaks(cast.station))


def test_two_reviewers_who_each_click_twice_issue_one_report(cast):
    run, people = cast.submitted(), [cast.reviewer, cast.colleague] * 2
    responses = approve_at_once([(person, run) for person in people])
    report = Document.objects.get()
    for person, response in zip(people, responses, strict=True):
        if person.name == report.signer:
            assert response.status_code == 302
        else:
            assert "no longer awaiting review" in response.text
    assert [report.number, cast.report().number] == numbers(2)
