"""Whatever is sent, the answer is a result or an error of the one shape."""

import os

from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from calculations.simulation import simulated_csv
from tests.api.caller import ROOT, failure
from tests.cast import BOX, MEANS
from thermweb.api.v1.api import openapi

SCHEMAS = openapi()["components"]["schemas"]
EDGES = {
    "number": [0, 1, -1, 2.5, 30, 1e-320, 1e-9, 1e5, 1e308, -1e308, 10**400],
    "integer": [0, 1, 2, 500, 2**31, 2**63, 10**400],
    "boolean": [True, False],
    "string": ["", " ", "x", "%(a)s", "ß" * 41, "x" * 5000, "UTC", "../x", "\n", "\0", "\ud800"],
    "date": ["0001-01-01", "2025-06-01", "9999-12-31", "2025-02-30"],
    "date-time": ["0001-01-01T00:00+14:00", "1900-01-01T00:00", "2025-06-01T08:00Z", "9999-12-31T23:59-14:00"],
    "null": [None],
}
ANYTHING = st.sampled_from([None, True, "x", -1, float("nan"), [], {}, [[]], {"": {}}])


def resolved(schema):
    return SCHEMAS[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def varied(draw, schema, value):
    """`value` with one part of it replaced: mostly by an extreme of the type that the OpenAPI document gives it."""
    schema = resolved(schema)
    if draw(st.integers(0, 15)) == 15:
        return draw(ANYTHING)
    if "anyOf" in schema:
        return varied(draw, draw(st.sampled_from(schema["anyOf"])), value)
    if "enum" in schema:
        return draw(st.sampled_from(schema["enum"]))
    if schema.get("type") == "array":
        return [varied(draw, schema["items"], None)] * draw(st.sampled_from([1, 2, 60]))
    if schema.get("type") != "object":
        return draw(st.sampled_from(EDGES[schema.get("format") or schema["type"]]))
    value = value if isinstance(value, dict) else {}
    keys = schema.get("properties") or dict.fromkeys([*value, "x"], schema["additionalProperties"])
    key = draw(st.sampled_from(list(keys)))
    return value | {key: varied(draw, keys[key], value.get(key))}


def test_no_body_gives_a_server_error(cast, chamber):
    typed, logged = cast.draft(), cast.logged(content=simulated_csv(conductance=40.0, interval=1800))
    mapping = chamber.get(f"/tests/{logged.pk}/mapping")["mapping"]
    requests = [
        ("POST", "/calculate", "Case", {"method": "C", "body": BOX, "test": MEANS}),
        ("POST", "/vehicles", "NewVehicle", {"body": BOX}),
        ("PATCH", f"/vehicles/{typed.vehicle_id}", "VehicleChange", {"version": 1, "body": BOX}),
        ("POST", "/tests", "NewTest", {"vehicle": typed.vehicle_id, "method": "C", **MEANS}),
        ("PATCH", f"/tests/{typed.pk}", "TestChange", {"version": typed.version}),
        ("PATCH", f"/tests/{logged.pk}/logs/{logged.logs[0].pk}", "LogOptions", {}),
        ("PUT", f"/tests/{logged.pk}/mapping", "MappingChange", {"version": logged.version, "mapping": mapping}),
        ("PUT", f"/tests/{logged.pk}/steady-period", "SteadyPeriod", {}),
        ("POST", f"/tests/{typed.pk}/submit", "Submission", {"declared": True}),
    ]

    @settings(
        max_examples=int(os.environ.get("THERMWEB_TEST_EXAMPLES", 60)),
        derandomize=True,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(st.data())
    def send(data):
        method, path, schema, body = data.draw(st.sampled_from(requests))
        for _ in range(data.draw(st.integers(1, 2))):
            body = varied(data.draw, SCHEMAS[schema], body)
        with transaction.atomic():
            response = chamber.send(method, path, body)
            if response.status_code not in (200, 201):
                assert failure(response)[0] in (400, 409, 422)
            elif path.startswith("/tests/"):
                assert chamber.get("/".join(path.split("/")[:3]) + "/result")["status"]
            transaction.set_rollback(True)

    send()


def test_what_is_not_a_json_object_is_malformed(chamber):
    for body in ("", "{", "[]", "null", b'{"make": "\xff"}', "[" * 100_000, '{"tare": ' + "9" * 5000 + "}"):
        assert failure(chamber.send("POST", "/vehicles", body)) == (400, "malformed", None)


def test_faults_of_http_have_the_same_shape(chamber):
    assert failure(chamber.send("POST", "/lorries", {})) == (404, "not_found", None)
    assert failure(chamber.send("GET", f"/tests/{10**30}")) == (404, "not_found", None)
    wrong = chamber.send("DELETE", "/documents")
    assert failure(wrong) == (405, "method_not_allowed", None) and wrong["Allow"] == "GET"
    assert failure(chamber.send("POST", "/vehicles", " " * 3_000_000)) == (413, "too_large", None)
    assert failure(chamber.send("POST", "/vehicles", **{"Transfer-Encoding": "chunked"}))[0] == 411
    broken = chamber.client.generic("POST", f"{ROOT}/calculate", "x", "multipart/form-data")
    assert failure(broken) == (400, "malformed", None)
    assert failure(chamber.send("POST", "/vehicles", {}, **{"Idempotency-Key": "x" * 201}))[2] == "Idempotency-Key"
