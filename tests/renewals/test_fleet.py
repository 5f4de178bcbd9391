"""A fleet, from its list to its certificates."""

import time
import zipfile
from datetime import timedelta
from io import BytesIO

import pytest
from django.utils import timezone

from reports.models import Document, Outside
from tests.batches.registers import confirmed, imported, plan
from tests.cast import PASSWORD, Cast, signed_in
from tests.forms import form_on, send, words
from tests.renewals import visits
from tests.renewals.visits import ENDS, ISSUED, SOUND, files_of, fleet, fleet_list, form_for, logs, saved, uploads
from tests.reports.evidence import ago, best
from thermweb.batches import runner
from thermweb.batches.models import Batch
from thermweb.renewals import fleet as work
from thermweb.renewals import workflow
from thermweb.renewals.models import Job, Renewal
from thermweb.vehicles.models import Appliance


def test_a_list_brings_its_units_and_certificates_and_the_other_sides_numbers_show(cast):
    source = imported(cast, fleet_list(2))
    assert (source.refused, source.new_reports, plan(cast, fleet_list(2)).work) == ([], 2, [])
    assert list(Appliance.objects.values_list("make", "serial_number")) == [
        ("Demo unit", "U101"),
        ("Demo unit", "U102"),
    ]
    first, _second = confirmed(cast, source)
    assert (first.valid_until, best(first.vehicle)) == (ENDS, ["FRC"])
    assert first.outside.type_report.startswith("T-41, Other station")
    reader = signed_in(cast.reader)
    assert f"XX-21-101 Earlier certificate XX-NF 101 · Earlier certificate XX-NF 101 FRC {ISSUED}" in words(
        reader.get(f"/documents/?to={ISSUED}&q=xx-21-101")
    )
    assert f"XX-21-101,Outside report,XX-NF 101,FRC,{ISSUED}" in reader.get("/export/documents.csv").getvalue().decode()
    assert "the record has U101" in plan(cast, fleet_list(1).replace(b"U101;XX-21", b"U9;XX-22")).refused[0]["message"]


def test_a_row_with_a_test_of_its_own_gives_both(cast):
    listed = "Plate;Built;Report no.;Test date;K;S;Mark;Certificate no.;Issued on;Valid until\n"
    listed += f"A 1;{ago(3)};R-1;{ago(2)};0.3;99;IR;C-1;{ago(1)};{ago(-2)}"
    assert sorted(imported(cast, listed.encode()).reports.values_list("finding", flat=True)) == [
        "certificate",
        "k_test",
    ]


def test_a_job_takes_the_vehicles_that_fall_due(cast):
    imported(cast, fleet_list(3))
    Outside.objects.filter(number="XX-21-103").update(ends_on=ago(-2))
    for expected in (2, 0):  # no vehicle is in two jobs
        send(signed_in(cast.operator), "/jobs/new/", owner="FLEET client", place=f"Yard {expected}")
        assert Job.objects.first().renewals.count() == expected


def test_the_board_from_a_days_logs_to_one_password(cast):
    job, operator = fleet(cast, 4), signed_in(cast.operator)
    url, renewals = job.get_absolute_url(), list(job.renewals.all())
    for renewal, more in zip(renewals, [{}, {"loggers": "200, 201 202;203"}, {"reason": "A dent"}], strict=False):
        saved(form_for(cast, renewal, files_of(None, scan=False), **SOUND | more))
    assert "XX-NF 101 Inspected" in words(operator.get(url)) and "files are missing" in words(operator.get(url))
    day = [
        *logs(stem="xxnf101_"),
        *logs(first_serial=200),
        *logs(stem="NF XX-NF 103 ", first_serial=300),
        *logs(first_serial=400),
    ]
    proposed = operator.post(f"{url}logs/", uploads(logs=day), follow=True)
    assert {file["serial"][0]: to for file, to in proposed.context["proposed"]} == dict(
        zip("1234", [*renewals[:3], None], strict=True)
    )
    for address, typed in ((f"{url}logs/", form_on(proposed) | {"assign": ""}), (url, {"submit": ""})):
        assert "Done: 3 of 3." in words(operator.post(operator.post(address, typed).url, follow=True))
    reviewer = signed_in(visits.signer(cast))
    board = reviewer.get(url)
    assert len(form_on(board)["ticked"]) == 2 and "It must be opened." in words(board)
    doubtful = Renewal.objects.get(pk=renewals[2].pk)
    ticked = {"ticked": [*form_on(board)["ticked"], f"{doubtful.pk} {doubtful.fingerprint}"], "sign": ""}
    assert reviewer.post(url, ticked | {"password": "wrong"}).status_code == 200
    page = words(reviewer.post(reviewer.post(url, ticked | {"password": PASSWORD}).url, follow=True))
    assert "Done: 2 of 3. XX-NF 103: It has a doubt" in page
    operator.post(url, {"sent": ""})
    assert [each.state for each in job.renewals.all()] == ["sent", "sent", "submitted", "due"]
    assert len(zipfile.ZipFile(BytesIO(operator.get(f"{url}documents.zip").getvalue())).namelist()) == 2 * 4


@pytest.mark.django_db(transaction=True)
def test_signing_goes_on_in_the_background_after_a_kill(monkeypatch):
    cast = Cast()
    job, items = fleet(cast, 2), []
    for renewal in job.renewals.all():
        renewal = saved(form_for(cast, renewal, files_of(None, scan=False), body_alone="on", **SOUND))
        renewal = workflow.submit(renewal=renewal, actor=cast.operator)
        items.append({"renewal": renewal.pk, "seen": renewal.fingerprint})
    monkeypatch.setattr("thermweb.renewals.assessment._doubts", lambda found: [])
    state = {"action": "sign", "items": items}
    batch = runner.begin(
        cast.station, work.KIND, job.pk, visits.signer(cast), state=state, total=2, alive_at=timezone.now()
    )
    next(work.steps(batch))  # and the server is killed before it has stored that
    runner.in_background(batch, work.steps)
    assert Document.objects.count() == 3, "it is taken to be alive still"
    Batch.objects.update(alive_at=timezone.now() - timedelta(minutes=1))
    runner.in_background(batch, work.steps)
    for _ in range(600):
        if Batch.objects.get().finished:
            break
        time.sleep(0.1)
    numbers = Document.objects.filter(kind="certificate").order_by("pk").values_list("number", flat=True)
    assert ([number[-4:] for number in numbers], Document.objects.count()) == (["0001", "0002"], 6)
