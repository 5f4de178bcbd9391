"""Every route, downloads, admin and API included: as a stranger, as each role, and as another station."""

from datetime import date
from http.cookies import SimpleCookie

import pytest
from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction
from django.test import Client

from tests.cast import signed_in
from tests.routes import EVERYONE, MARKER, PUBLIC, all_routes, declared
from tests.worksheets.sheets import WALLS, wall_sheet
from thermweb.api.tokens import make_token
from thermweb.stations.instruments.services import Entry, record_calibrations
from thermweb.stations.models import AuditEntry, Role
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import client_named

pytestmark = pytest.mark.long

# Bodies that pass the API's own schemas, so that it is the permission that answers.
API_BODIES = {
    "api:change_vehicle": {"version": 1},
    "api:change_test": {"version": 1},
    "api:set_mapping": {"version": 1, "mapping": {}},
    "api:submit_test": {"declared": True},
}


@pytest.fixture
def routes(cast, monkeypatch):
    for module in ("reports.certification.plates", "thermweb.worksheets.views"):
        monkeypatch.setattr(f"{module}.render_pdf", lambda *args, **options: b"%PDF")
    return all_routes(cast)


class Visitor:
    def __init__(self, person=None):
        self.person, self.client = person, signed_in(person) if person else Client()
        self.cookies = {name: cookie.value for name, cookie in self.client.cookies.items()}
        self.token = {"Authorization": f"Bearer {make_token(person=person, name='Walk')}"} if person else {}

    def visit(self, route, method=None):
        """What came of a request, which is then undone: "answered", "refused", "not found" or "sign in"."""
        method, api = method or route.method, route.name.startswith("api:")
        client, entries = self.client, AuditEntry.objects.count()
        client.cookies = SimpleCookie({} if api else self.cookies)
        with transaction.atomic():
            if api:
                body = API_BODIES.get(route.name, {}) if method != "GET" else None
                response = getattr(client, method.lower())(
                    route.url, body, content_type="application/json", headers=self.token
                )
            else:
                response = getattr(client, method.lower())(route.url, follow=route.name.startswith("admin:"))
            text = response.getvalue().decode(errors="ignore")
            wrote = AuditEntry.objects.count() != entries
            transaction.set_rollback(True)
        assert response.status_code < 500
        at = response.get("Location") or response.request["PATH_INFO"]
        if response.status_code == 401 or (at.startswith("/sign-in/") and route.who != PUBLIC):
            outcome = "sign in"
        elif response.status_code == 404 or "Perhaps it was deleted" in text:
            outcome = "not found"
        else:
            outcome = "refused" if response.status_code == 403 else "answered"
        assert outcome == "answered" or not wrote
        if response.get("Content-Type", "").startswith("text/html"):
            assert "default-src 'none'" in response["Content-Security-Policy"]
        return outcome, text


def test_every_route(cast, outsiders, routes):
    assert {route.name for route in routes} == set(declared()), "list the new route in tests/routes.py"
    stranger, outsider = Visitor(), Visitor(outsiders.person("everything", *Role))
    insiders = {role: Visitor(getattr(cast, role)) for role in EVERYONE}
    faults = []

    def expect(visitor, route, wanted, method=None):
        outcome, text = visitor.visit(route, method)
        if outcome not in wanted:
            faults.append(f"{method or route.method} {route.url} as {visitor.person}: {outcome}, not {wanted}")
        if visitor in (stranger, outsider) and route.who != PUBLIC and MARKER in text:
            faults.append(f"{route.url} shows {visitor.person} another station's records")

    for route in routes:
        if route.who == PUBLIC:
            expect(stranger, route, ["not found" if route.name == "api-unknown" else "answered"])
            continue
        expect(stranger, route, ["sign in"])
        for role, visitor in insiders.items():
            leaving = ["sign in"] if route.name == "admin:logout" else []
            expect(visitor, route, ["answered", *leaving] if role in route.who else ["refused"])
            if route.post:
                expect(visitor, route, ["answered" if role in route.post else "refused"], "POST")
        if route.own:
            for method in {route.method, "POST" if route.post else route.method}:
                expect(outsider, route, ["not found"] if route.who else ["not found", "refused"], method)
        else:
            expect(outsider, route, ["answered", "not found", "refused", "sign in"])
    assert not faults, "\n".join(faults)


def test_no_pages_queries_grow_with_the_rows(cast, routes):
    everything = cast.person("everything", *Role)
    client, token = signed_in(everything), {"Authorization": f"Bearer {make_token(person=everything, name='Count')}"}
    queries = []

    def noting(execute, sql, *details):
        queries.append(sql)
        return execute(sql, *details)

    def counts():
        found = {}
        for route in routes:
            judges_each_certificate = route.name in ("withdraw", "documents-zip")
            if route.method == "GET" and route.who not in (PUBLIC, set()) and not judges_each_certificate:
                for _ in range(1 + ("/tests/" in route.url)):  # the first visit to a draft calculates it
                    queries.clear()
                    with connection.execute_wrapper(noting):
                        client.get(route.url, headers=token).getvalue()
                found[route.url] = len(queries)
        return found

    ContentType.objects.get_for_models(*apps.get_models())  # the admin asks for each once in a process
    few = counts()
    assert few["/"] > 0
    first = Vehicle.objects.last()
    for number in range(3):
        client_of_its_own = client_named(name=f"Client {number}", actor=cast.operator)
        for vehicle in (first, cast.vehicle(owner=client_of_its_own, body_type=f"Type {number}", walls=WALLS)):
            cast.appliance(vehicle)
            cast.submitted(cast.draft(vehicle))
            report = cast.report(cast.draft(vehicle))
            cast.certificate_draft(report if vehicle == first else cast.certificate(report).rests_on)
            wall_sheet(cast, vehicle)
        record_calibrations(
            actor=cast.operator,
            kind="sensor",
            entries=[Entry(MARKER, 0, 0.1), Entry(f"T{number}", 0, 0.1)],
            certificate=f"C-{number}",
            calibrated_on=date(2025, 1, 1),
            valid_until=date(2025, 2, 1),
        )
        cast.person(f"person-{number}")
    assert {url: count for url, count in counts().items() if count > few[url]} == {}
