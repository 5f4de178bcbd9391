"""Every route of the API as a stranger, with each role, and as another station."""

import pytest
from django.db import transaction

from calculations.simulation import simulated_csv
from tests.api.caller import ROOT, Caller, failure
from tests.cast import BOX, MEANS, signed_in
from tests.renewals.visits import visited
from thermweb.api.v1.api import openapi
from thermweb.stations.records.saving import save_record

OPERATIONS = {
    operation["operationId"]: (method.upper(), path.removeprefix(ROOT))
    for path, methods in openapi()["paths"].items()
    for method, operation in methods.items()
}
LISTS = (
    "list_vehicles",
    "list_tests",
    "list_documents",
    "list_renewals",
    "list_inspections",
    "list_earlier_certificates",
)


@pytest.fixture
def call(cast):
    """Makes a request that an operator may make, and undoes it."""
    report, run = cast.report(), cast.logged(content=simulated_csv(conductance=40.0, interval=900))
    ids = {"vehicle_id": run.vehicle_id, "test_id": run.pk, "log_id": run.logs[0].pk, "document_id": report.pk}
    ids["renewal_id"] = visited(cast).pk
    ids["name"] = "growing.csv"
    mapping = {name: {"role": use["role"]} for name, use in run.mapping.items()}
    bodies = {
        "calculate": {"method": "B", "body": BOX, "test": MEANS},
        "create_vehicle": {"copy_of": run.vehicle_id},
        "change_vehicle": {"version": run.vehicle.version, "make": "Other"},
        "create_renewal": {"registration": "NEW-1"},
        "change_renewal": {"place": "Elsewhere"},
        "create_test": {"vehicle": run.vehicle_id},
        "change_test": {"version": run.version, "remarks": "Other"},
        "change_log": {"clock_offset": 5},
        "set_mapping": {"version": run.version, "mapping": mapping},
        "set_steady_period": {},
        "submit_test": {"declared": True},
        "append_to_feed": b"Time,T\n",
        "replace_feed": b"Time,T\n",
    }

    def make(caller, name):
        method, path = OPERATIONS[name]
        with transaction.atomic():
            if name == "upload_logs":
                response = caller.upload(
                    path.format(**ids), {"more.csv": b"Time,T\n2026-03-16 08:00,1\n2026-03-16 08:05,2\n"}
                )
            else:
                response = caller.send(method, path.format(**ids), bodies.get(name))
            transaction.set_rollback(True)
        return response

    return make


def test_neither_a_stranger_nor_a_session_gets_in(cast, call):
    by_cookie, guessing = Caller(), Caller()
    by_cookie.client = signed_in(cast.operator)
    guessing.client.defaults["HTTP_AUTHORIZATION"] = "Bearer thermweb_é"
    for caller in (Caller(), by_cookie, guessing):
        for name in OPERATIONS:
            response = call(caller, name)
            assert failure(response) == (401, "unauthenticated", None), name
            assert response["WWW-Authenticate"] == "Bearer"


def test_everyone_reads_and_only_an_operator_writes(cast, call):
    for person in (cast.operator, cast.reviewer, cast.issuer, cast.administrator, cast.reader):
        caller = Caller(person)
        for name, (method, _path) in OPERATIONS.items():
            response = call(caller, name)
            if person.is_operator or (method == "GET" and name != "read_feed") or name == "calculate":
                assert response.status_code in (200, 201), (person, name, response.content)
            else:
                assert failure(response) == (403, "forbidden", None), (person, name)


def test_another_station_finds_nothing(call, outsiders):
    caller = Caller(outsiders.operator)
    for name in OPERATIONS.keys() - {"calculate", "create_renewal"}:
        response = call(caller, name)
        if name in LISTS:
            assert response.json() == {"count": 0, "next_page": None, "items": []}
        else:
            expected = {"create_vehicle": (422, "invalid", "copy_of"), "create_test": (422, "invalid", "vehicle")}
            assert failure(response) == expected.get(name, (404, "not_found", None)), name


def test_a_token_follows_its_persons_roles_and_stops_with_them(cast, chamber):
    cast.operator.is_operator = False
    save_record(record=cast.operator, actor=None)
    assert chamber.send("POST", "/vehicles", {}).status_code == 403
    cast.operator.is_active = False
    save_record(record=cast.operator, actor=None)
    assert chamber.send("GET", "/vehicles").status_code == 401


def test_a_log_is_reached_only_through_its_own_test(cast, chamber):
    log, other = cast.logged().logs[0], cast.draft()
    assert failure(chamber.send("DELETE", f"/tests/{other.pk}/logs/{log.pk}")) == (404, "not_found", None)
