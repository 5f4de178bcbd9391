"""Ways in which an honest inspector could get a wrong certificate past a reviewer, or lose a finding."""

from datetime import datetime, time, timedelta

import numpy as np
import pytest

from calculations.validity import expiry
from reports.models import Document
from tests.calculations.test_yard import SLOW, START, changed, pulled_down
from tests.cast import picture, signed_in
from tests.forms import form_on, words
from tests.renewals.visits import (
    SOUND,
    TODAY,
    files_of,
    fleet,
    form_for,
    logs,
    saved,
    signed,
    submitted,
    visited,
)
from tests.reports.evidence import best
from tests.simulator.yard import as_file
from thermweb.renewals import workflow
from thermweb.renewals.assessment import assess
from thermweb.renewals.logs import add_logs
from thermweb.renewals.models import Renewal

RECENT = TODAY - timedelta(400)
RUNS_LONG = {"earlier-tested_on": str(RECENT), "earlier-ends_on": str(expiry(RECENT, 6))}


def files_from(check, day=TODAY):
    return [(f"{each.serial}.csv", as_file(each, 0, datetime.combine(day, time(0)))) for each in check.loggers]


def told(cast, renewal):
    renewal = workflow.submit(renewal=renewal, actor=cast.operator)
    assert "changed" in renewal.doubts
    return words(signed_in(cast.reviewer).get(renewal.get_absolute_url()))


def test_a_unit_that_fails_every_class_keeps_none_by_its_earlier_certificate(cast):
    check = pulled_down(SLOW)
    for number in (0, 1):
        changed(check, number, lambda t, y: np.where((t > START) & (t < 450), np.round(20 - (20 - y) / 3, 1), y))
    certificate = signed(cast, submitted(cast, files=files_of(logs=files_from(check)), **RUNS_LONG)).certificate
    assert certificate.mark == "IR" and best(certificate.vehicle) == ["IR"]


def test_a_certificate_that_rests_on_the_earlier_one_cites_what_lowered_it(cast):
    renewal = submitted(cast, files=files_of(SLOW), **RUNS_LONG)
    assert "outlasts this inspection" in " ".join(assess(renewal).notices)
    content = signed(cast, renewal).certificate.document.as_certificate
    assert (content.mark, set(content.natures)) == ("FRB", {"certificate", "inspection", "in_service_check"})


def test_the_board_tells_the_inspector_of_a_lower_mark_before_it_is_submitted(cast):
    renewal = visited(cast, files_of(SLOW))
    assert "FRB Its mark is lower" in words(signed_in(cast.operator).get(renewal.job.get_absolute_url()))


def test_a_failure_that_was_set_aside(cast):
    renewal = visited(cast, files_of(SLOW))
    add_logs(renewal=renewal, actor=cast.operator, uploads=logs(), anew=True)
    assert "An earlier set of readings failed FRC" in told(cast, Renewal.objects.get())


def test_another_vehicles_logs_and_certificate(cast):
    visited(cast)
    page = told(cast, visited(cast, registration="XX-NF 2", serial_number="SIM-2"))
    assert "is also the log of another vehicle, XX-NF 1" in page
    assert "Certificate XX-21-1 is also on record for another vehicle, XX-NF 1" in page


def test_a_check_of_another_year(cast):
    long_ago = files_from(pulled_down(220), (TODAY - timedelta(500)).replace(day=20))
    assert "far from the inspection" in told(cast, visited(cast, files_of(logs=long_ago)))


def test_a_unit_that_was_corrected_into_another(cast):
    typed = {"unit_make": "Other", "unit_serial_number": "Z7", "unit_change": "correction"}
    renewal = saved(form_for(cast, fleet(cast, 1).renewals.get(), files_of(scan=False), **SOUND | typed))
    assert "corrected from U101, Demo unit Simulated 500 to Other Simulated 500 Z7" in told(cast, renewal)


def test_a_returned_renewal_is_not_ready_and_must_be_opened(cast):
    renewal = workflow.send_back(renewal=submitted(cast), actor=cast.reviewer, comment="Another trailer's plate")
    assert signed_in(cast.operator).get(renewal.job.get_absolute_url()).context["ready"] == 0
    assert "returned before: The reviewer: Another trailer's plate" in told(cast, renewal)


@pytest.mark.parametrize("returns", [1, 2])
def test_after_an_issuers_return_one_inspection_report_stands(cast, returns):
    renewal = submitted(cast)
    renewal = workflow.sign(renewal=renewal, actor=cast.reviewer, seen=renewal.fingerprint)
    for returner in (cast.issuer, cast.reviewer)[:returns]:
        renewal = workflow.send_back(renewal=renewal, actor=returner, comment="Wrong owner")
        renewal = workflow.submit(renewal=saved(form_for(cast, renewal, owner="Other")), actor=cast.operator)
    certificate = signed(cast, renewal).certificate.document
    first, second = Document.objects.filter(kind="inspection").order_by("pk")
    assert (first.status, second.number, certificate.rests_on, certificate.mark) == (
        "superseded",
        first.number,
        second,
        "FRC",
    )


def test_a_defect_stays_until_the_part_is_found_sound(cast):
    torn = {"seals": "defect", "seals_note": "Torn", "outcome": "repair", "inspected_on": str(TODAY - timedelta(9))}
    renewal = saved(form_for(cast, visited(cast, files_of(seals_picture=[("a.png", picture())]), **torn), loggers="7"))
    assert (renewal.defects, renewal.outcome, renewal.inspected_on) == (
        {"seals": "Torn"},
        "repair",
        TODAY - timedelta(9),
    )


def test_a_page_that_was_opened_long_ago_applies_only_what_was_changed_on_it(cast):
    renewal, client = fleet(cast, 1).renewals.get(), signed_in(cast.operator)
    stale = form_on(client.get(url := f"/yard/renewals/{renewal.pk}/"))
    saved(form_for(cast, renewal, actor=cast.colleague, registration="NEW 7", **SOUND))
    assert client.post(url, stale | {"loggers": "7"}).status_code == 302
    renewal = Renewal.objects.get()
    assert (renewal.vehicle.registration, renewal.loggers, renewal.outcome, len(renewal.parts)) == (
        "NEW 7",
        "7",
        "same",
        8,
    )


def test_the_day_of_the_visit_says_whether_a_loggers_dates_begin_with_the_day(cast):
    day = TODAY.replace(year=TODAY.year - 1, month=3, day=5)
    renewal = visited(cast, files_of(logs=files_from(pulled_down(220), day)), inspected_on=str(day))
    assert (renewal.holdups, renewal.checks[0].tested_on) == ([], day)
