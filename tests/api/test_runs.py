"""Tests with typed means."""

from datetime import date

import pytest

from tests.api.caller import failure, invalid
from tests.cast import BOX_K, MEANS
from thermweb.runs.models import Run
from thermweb.stations.records.saving import save_record


def test_a_draft_says_what_it_lacks_until_it_has_a_result(cast, chamber):
    bare = chamber.ok("POST", "/tests", {"vehicle": cast.vehicle(body={}).pk})
    assert chamber.get(f"/tests/{bare['id']}/result")["obstacle"]["field"] == "vehicle.body"
    test = chamber.ok("POST", "/tests", {"vehicle": cast.vehicle().pk, "power": 1000})
    path = f"/tests/{test['id']}"
    answer = chamber.get(f"{path}/result")
    assert (answer["result"], answer["obstacle"]["field"]) == (None, "inside_temperature")
    assert failure(chamber.send("POST", f"{path}/submit", {"declared": True})) == (409, "refused", "inside_temperature")

    chamber.ok("PATCH", path, {"version": test["version"], **MEANS})
    answer = chamber.get(f"{path}/result")
    assert answer["result"]["k"] == pytest.approx(BOX_K) and answer["obstacle"] is None
    assert answer["blockers"] == ["Give the day on which the test ended."]
    assert failure(chamber.send("POST", f"{path}/submit", {"declared": True})) == (409, "refused", None)


def test_the_method_of_record_can_be_chosen(cast, chamber):
    run = cast.draft()
    chamber.ok("PATCH", f"/tests/{run.pk}", {"version": run.version, "method": "C"})
    assert chamber.get(f"/tests/{run.pk}/result")["result"]["method"] == "C"
    stale = chamber.send("PATCH", f"/tests/{run.pk}", {"version": run.version, "method": "D"})
    assert failure(stale) == (409, "conflict", "version")


def test_times_are_on_the_stations_clock_and_survive_its_going_back(cast, chamber):
    cast.station.time_zone = "Europe/Berlin"
    save_record(record=cast.station, actor=None)
    times = {"doors_closed_at": "2025-10-24T08:00", "averaged_from": "2025-10-26T01:30:00Z"}
    test = chamber.ok("POST", "/tests", {"vehicle": cast.vehicle().pk, **times})
    test = chamber.ok("PATCH", f"/tests/{test['id']}", {"version": test["version"], "remarks": "Unrelated"})
    assert (test["doors_closed_at"], test["averaged_from"]) == (
        "2025-10-24T08:00:00+02:00",
        "2025-10-26T02:30:00+01:00",
    )


def test_a_retry_makes_one_test_and_undoes_no_later_change(cast, chamber):
    sent, key = {"vehicle": cast.vehicle().pk, "power": 1080.125}, {"Idempotency-Key": "chamber 1, run 7"}
    first = chamber.ok("POST", "/tests", sent, **key)
    assert first["power"] == 1080.125
    changed = chamber.ok("PATCH", f"/tests/{first['id']}", {"version": first["version"], "power": 900})
    assert chamber.ok("POST", "/tests", sent, **key) == changed
    assert Run.objects.count() == 1


def test_bad_input_is_refused_at_its_key_and_leaves_no_draft(cast, chamber):
    vehicle = cast.vehicle()
    for values, field in (
        ({"power": -5}, "power"),
        ({"inside_temperature": 305.65}, "inside_temperature"),
        ({"cable_loss": 2000}, "cable_loss"),
        ({"conductivity": 25}, "conductivity"),
        ({"inside_sensors": 501}, "inside_sensors"),
        ({"averaged_from": "2026-01-01T00:00", "averaged_to": "2026-01-01T01:00"}, "averaged_to"),
        ({"doors_closed_at": "0001-01-01T00:00+05:00"}, "doors_closed_at"),
        ({"language": "xx"}, "language"),
        ({"method": "E"}, "method"),
        ({"amendment_reason": "None"}, "amendment_reason"),
        ({"status": "approved"}, "status"),
    ):
        response = chamber.send("POST", "/tests", {"vehicle": vehicle.pk, **MEANS, **values})
        assert failure(response) == invalid(field), values
    assert not Run.objects.exists()


@pytest.mark.parametrize(("declared", "mark"), [(True, "IR"), (False, "")])
def test_the_mark_hangs_on_the_declaration(cast, chamber, declared, mark):
    path = f"/tests/{cast.draft(tested_on=date(2025, 1, 2)).pk}"
    assert chamber.get(f"{path}/result")["needs_declaration"] is True
    assert failure(chamber.send("POST", f"{path}/submit", {})) == invalid("declared")
    first, again = (chamber.ok("POST", f"{path}/submit", {"declared": declared}) for _ in range(2))
    assert first == again and (first["status"], first["mark"]) == ("submitted", mark)
    late = chamber.send("PATCH", path, {"version": first["version"], "power": 1})
    assert failure(late) == (409, "refused", None)


def test_a_result_that_changed_since_it_was_read_is_not_submitted(cast, chamber):
    run = cast.draft()
    seen = chamber.get(f"/tests/{run.pk}/result")["digest"]
    chamber.ok("PATCH", f"/vehicles/{run.vehicle_id}", {"version": 1, "registration": "OTHER"})
    response = chamber.send("POST", f"/tests/{run.pk}/submit", {"declared": True, "digest": seen})
    assert failure(response) == (409, "conflict", "digest")
