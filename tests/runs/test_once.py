"""Work that is done once."""

from calculations.logs import reader
from calculations.simulation import simulated_csv
from reports.documents.issuing import approve
from tests.cast import signed_in
from tests.forms import send
from tests.runs.test_logs import confirm, upload
from thermweb.runs.models import Run
from thermweb.vehicles.models import Vehicle


def test_a_log_is_parsed_once_from_its_upload_to_its_report(cast, monkeypatch):
    parsed, read_log = [], reader.read_log
    monkeypatch.setattr(reader, "read_log", lambda *a, **k: parsed.append(1) or read_log(*a, **k))
    run, client = cast.draft(), signed_in(cast.operator)
    upload(cast, run, simulated_csv(conductance=40.0, seed=4711))
    confirm(cast, run)
    assert send(client, f"/tests/{run.pk}/readings/", steady_start="", steady_end="2026-03-17 18:00").status_code == 302
    assert approve(run=cast.submitted(Run.objects.get()), actor=cast.reviewer).mark == "IR"
    assert len(parsed) == 1


def test_a_renamed_clients_vehicles_are_found_by_the_new_name(cast):
    client = signed_in(cast.operator)
    send(client, f"/clients/{cast.vehicle().owner_id}/", name="Renamed haulier")
    assert list(client.get("/vehicles/?q=haulier").context["page"]) == list(Vehicle.objects.all())
