"""Tests with a log, as a chamber's software runs them."""

from datetime import datetime

import pytest

from calculations.simulation import simulated_csv
from reports.documents.issuing import approve
from tests.api.caller import failure, invalid
from tests.cast import BOX, BOX_AREA, IDENTIFIED
from thermweb.api.v1.results import TestResult as ResultSchema
from thermweb.runs.models import Run
from thermweb.stations.models import Instrument
from thermweb.stations.records.saving import save_record

HOUR = 3600
WHOLE = simulated_csv(conductance=40.0, start=datetime(2025, 3, 17, 8))
SO_FAR = b"".join(WHOLE.splitlines(keepends=True)[:100])
AMBIGUOUS = b"Time,Inside 1 (C),Outside 1 (C)\n05/06/2025 08:00,30.1,7.1\n05/06/2025 08:05,30.2,7.2\n"


@pytest.fixture
def path(cast, chamber):
    return f"/tests/{chamber.ok('POST', '/tests', {'vehicle': cast.vehicle().pk})['id']}"


def test_a_chambers_whole_flow(cast, chamber):
    vehicle = chamber.ok(
        "POST", "/vehicles", {"registration": "API-1", "body": BOX, "owner_name": "A client", **IDENTIFIED}
    )
    path = f"/tests/{chamber.ok('POST', '/tests', {'vehicle': vehicle['id'], 'air_speed': 1.5})['id']}"
    early = chamber.upload(f"{path}/logs", {"run.csv": SO_FAR}).json()
    assert (early["question"], early["mapped"]) == (None, False)
    assert chamber.get(f"{path}/result")["obstacle"]["field"] == "mapping"

    proposal = chamber.get(f"{path}/mapping")
    assert not proposal["confirmed"]
    assert chamber.ok("PUT", f"{path}/mapping", {key: proposal[key] for key in ("version", "mapping")})["confirmed"]
    running = chamber.get(f"{path}/result")["result"]
    assert not running["valid"] and running["log"]["outlook"]["earliest"]
    assert running["log"]["forecast"]["low"] < 40 / BOX_AREA < running["log"]["forecast"]["high"]

    assert chamber.upload(f"{path}/logs", {"run.csv": WHOLE}).json()["mapped"]
    assert len(chamber.upload(f"{path}/logs", {"again.csv": WHOLE}).json()["logs"]) == 2
    logs = chamber.ok("DELETE", f"{path}/logs/{early['logs'][0]['id']}")
    assert [log["size"] for log in logs["logs"]] == [len(WHOLE)] and logs == chamber.get(f"{path}/logs")
    answer = chamber.get(f"{path}/result")
    assert ResultSchema.model_validate(answer).result.valid and answer["blockers"] == []
    assert answer["result"]["k"] == pytest.approx(40 / BOX_AREA, rel=0.01)

    test = chamber.ok("POST", f"{path}/submit", {"declared": True, "digest": answer["digest"]})
    assert (test["status"], test["mark"], test["tested_on"]) == ("submitted", "IR", "2025-03-18")
    assert chamber.get(f"{path}/result")["result"] == answer["result"]
    assert failure(chamber.upload(f"{path}/logs", {"late.csv": SO_FAR})) == (409, "refused", None)

    report = approve(run=Run.objects.get(), actor=cast.reviewer)
    assert chamber.get(path)["report"] == report.pk
    assert chamber.get(f"/documents/{report.pk}")["test"] == test["id"]


def test_a_question_comes_back_and_is_answered(chamber, path):
    question = chamber.upload(f"{path}/logs", {"a.csv": AMBIGUOUS}).json()["question"]
    assert question["option"] == "date_order" and {"dmy", "mdy"} <= set(question["choices"])
    assert failure(chamber.send("GET", f"{path}/mapping")) == (409, "refused", None)
    log = f"{path}/logs/{question['log']}"
    assert failure(chamber.send("PATCH", log, {"decimal": "point"})) == invalid("date_order")
    answered = chamber.ok("PATCH", log, {"date_order": "mdy"})
    assert answered["question"] is None and answered["logs"][0]["options"]["time_zone"] == "UTC"
    assert chamber.get(path)["tested_on"] == "2025-05-06"


def test_options_go_with_the_upload(chamber, path):
    options = {"date_order": "dmy", "time_zone": "Europe/Berlin", "clock_offset": -1.125}
    answer = chamber.upload(f"{path}/logs", {"a.csv": AMBIGUOUS}, **options).json()
    assert answer["question"] is None and answer["logs"][0]["options"].items() >= options.items()


def test_a_bad_upload_is_refused_whole(chamber, path):
    for files, parts, field in (
        ({}, {}, "files"),
        ({"a.csv": b""}, {}, "files"),
        ({"a.csv": WHOLE, "b.csv": b"\x89PNG\0\1\2"}, {}, "files"),
        ({"a.csv": WHOLE}, {"time_zone": "Mars/Olympus"}, "time_zone"),
        ({"a.csv": WHOLE}, {"clock_offset": "nan"}, "clock_offset"),
        ({"a.csv": WHOLE}, {"start": "0001-01-01T00:00"}, "start"),
        ({"a.csv": WHOLE}, {"dateorder": "dmy"}, "dateorder"),
    ):
        assert failure(chamber.upload(f"{path}/logs", files, **parts)) == invalid(field), parts
    assert chamber.get(f"{path}/logs")["logs"] == []


def test_a_mapping_names_instruments_and_exclusions(cast, outsiders, chamber):
    for station, kind, name in ((cast, "sensor", "Probe"), (cast, "meter", "Meter"), (outsiders, "sensor", "Theirs")):
        save_record(record=Instrument(station=station.station, kind=kind, name=name), actor=None)
    run = cast.logged()
    path = f"/tests/{run.pk}/mapping"
    mapping = chamber.get(path)["mapping"]
    first, second = list(mapping)[:2]

    def put(changes, version=run.version):
        return chamber.send("PUT", path, {"version": version, "mapping": mapping | changes})

    for changes, field in (
        ({"Nowhere": {"role": "inside"}}, "mapping.Nowhere"),
        ({first: {"role": "roof"}}, f"mapping.{first}.role"),
        ({first: {"role": "inside", "instrument": "Theirs"}}, f"mapping.{first}.instrument"),
        ({first: {"role": "inside", "instrument": "Meter"}}, "mapping"),
        ({first: {"role": "inside", "excluded": "x" * 201}}, f"mapping.{first}.excluded"),
    ):
        assert failure(put(changes)) == invalid(field)
    changes = {first: {"role": "inside", "instrument": "Probe"}, second: {"role": "inside", "excluded": "Fell off"}}
    assert failure(put(changes, version=1)) == (409, "conflict", "version")
    assert put(changes).json()["mapping"][first]["instrument"] == "Probe"
    answer = chamber.get(f"/tests/{run.pk}/result")
    assert answer["result"]["log"]["excluded"] == {second: "Fell off"}
    assert any(flag.startswith("Probe had no calibration") for flag in answer["flags"])


def test_the_steady_period_is_moved_and_proposed_again(cast, chamber, path):
    assert failure(chamber.send("PUT", f"{path}/steady-period", {})) == (409, "refused", None)
    period = f"/tests/{cast.logged().pk}/steady-period"
    log = chamber.ok("PUT", period, {"steady_end": 30 * HOUR})["result"]["log"]
    assert (log["steady_start"], log["steady_end"], log["proposed"]) == (18 * HOUR, 30 * HOUR, False)
    assert failure(chamber.send("PUT", period, {"steady_start": 9 * HOUR, "steady_end": HOUR})) == invalid("steady_end")
    assert chamber.ok("PUT", period, {})["result"]["log"]["proposed"]


def test_means_cannot_be_typed_beside_a_log(cast, chamber):
    run = cast.logged()
    assert failure(chamber.send("PATCH", f"/tests/{run.pk}", {"version": run.version, "power": 5})) == invalid("power")


UNTIMED = b"Tick,Ti1,Te1\n0,90.5,45.5\n600,185,45.5\n"


def test_a_file_that_is_not_understood_is_corrected(chamber, path):
    question = chamber.upload(f"{path}/logs", {"a.csv": UNTIMED}).json()["question"]
    assert "no column holds a time" in question["message"]
    log = f"{path}/logs/{question['log']}"
    assert failure(chamber.send("PATCH", log, {"time_column": 1, "units": {"Ti9": "°F"}})) == invalid("units")
    options = {"time_column": 1, "units": {"Ti1": "°F"}, "fault_values": {"Ti1": 185}}
    assert chamber.ok("PATCH", log, options)["question"] is None
    assert chamber.ok("PATCH", log, {"layout": "wide"})["logs"][0]["options"].items() >= options.items()


def test_corrections_go_with_the_upload(chamber, path):
    answer = chamber.upload(f"{path}/logs", {"a.csv": UNTIMED}, time_column="1", units='{"Ti1": "°F"}').json()
    assert (answer["question"], answer["logs"][0]["options"]["units"]) == (None, {"Ti1": "°F"})
