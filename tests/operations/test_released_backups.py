"""Each release leaves a backup in tests/fixtures. They were made on SQLite, and restore on either database."""

import json
from pathlib import Path

import pytest
from django.apps import apps
from django.core.management import call_command

from calculations import __version__
from reports.documents.issuing import approve
from reports.models import Document
from tests.cast import signed_in
from thermweb.common.errors import RefusalError
from thermweb.operations import integrity
from thermweb.runs.models import K_TEST, Run
from thermweb.runs.review.workflow import return_run
from thermweb.stations.models import Person, Record, Station
from thermweb.stations.records.files import sha256

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_this_release_has_left_its_backup():
    assert (FIXTURES / f"backup-{__version__}.zip").exists(), "run tests/fixtures/make_backup.py"


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("backup-*.zip")), ids=lambda path: path.stem)
def test_a_released_backup_restores_and_the_station_works_on(path, db, transactional_db, tmp_path):
    expected = json.loads(path.with_suffix(".json").read_text())
    call_command("restore", path)
    station = Station.objects.get()
    assert not list(integrity.breaks(station))
    assert integrity.head(station).digest == expected["audit_head"]

    call_command("export_reports", tmp_path)
    assert {pdf.name: sha256(pdf.read_bytes()) for pdf in tmp_path.iterdir()} == expected["pdfs"]

    people = Person.objects.filter(username__in=("administrator", "operator")).order_by("username")
    administrator, operator = map(signed_in, people)
    with_pages = [each for each in apps.get_models() if issubclass(each, Record) and hasattr(each, "get_absolute_url")]
    pages = [record.get_absolute_url() for model in with_pages for record in model.objects.all()]
    pages += ["/", "/tests/", "/vehicles/", "/documents/", "/station/audit/"]
    pages += [f"/v/{document.token}" for document in Document.objects.exclude(kind="outside")]
    pages += [f"/tests/{run.pk}/readings/" for run in Run.objects.filter(kind=K_TEST) if run.logs]
    for page in pages:
        client = administrator if page.startswith(("/people/", "/station/")) else operator
        assert client.get(page, follow=True).status_code == 200, page

    for document in Document.objects.all():  # rows from before words were folded
        for text in (document.number, document.equipment_number):
            found = operator.get("/search/", {"q": text.replace("-", "").replace(" ", "")}).context["found"]
            assert document in [row for hits in found for row in hits.rows]

    rejudged = operator.post("/tests/rejudged/", follow=True).context
    assert rejudged["left"] == 0
    if path.stem == "backup-1.0.0":  # its report has a mark, and neither an owner nor a builder
        assert ["identifies the body" in row.findings[0]["text"] for row in rejudged["page"]] == [True]

    waiting = {"run": Run.objects.get(status="submitted"), "actor": Person.objects.get(username="reviewer")}
    if path.stem == "backup-1.0.0":
        with pytest.raises(RefusalError, match="identifies the body"):
            approve(**waiting)
        assert return_run(**waiting, comment="Give its owner").is_draft
    else:
        approve(**waiting)
    assert not list(integrity.breaks(station))
