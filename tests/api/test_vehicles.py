import pytest

from tests.api.caller import Caller, failure, invalid
from tests.cast import BOX, signed_in
from thermweb.stations.audit import trail
from thermweb.stations.models import Instrument
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.models import Vehicle

WALLS = {"roof": [{"material": "Foam", "thickness": 0.0855, "conductivity": None}]}
FULL = {
    "registration": "API-1",
    "tare": 7.125,
    "built_on": "2025-05-06",
    "rear_doors": 0,
    "owner_name": "Carrier",
    "owner_address": "1 Quay",
    "walls": WALLS,
}


def test_what_is_sent_is_stored_and_audited(cast, chamber):
    save_record(record=Instrument(station=cast.station, kind="gauge", name="Tape"), actor=None)
    response = chamber.send("POST", "/vehicles", FULL | {"body": BOX, "gauge": "Tape"})
    assert response.status_code == 201
    answer = chamber.get(f"/vehicles/{response.json()['id']}")
    assert answer == response.json() and answer.items() >= (FULL | {"gauge": "Tape", "kind": "semi-trailer"}).items()
    assert answer["body"]["inside"] == {"length": [10], "width": [2.2], "height": [2.5]}
    assert trail.history(Vehicle.objects.get()).get().actor == "The operator (operator)"


@pytest.mark.parametrize("body", [BOX, {}, {"mean_area": 100}, {"shape": "tank", "outside": {"length": 8}}])
def test_the_pages_open_whatever_body_was_sent(cast, chamber, body):
    pk = chamber.ok("POST", "/vehicles", {"body": body, "walls": WALLS})["id"]
    pages = signed_in(cast.operator)
    assert [pages.get(f"/vehicles/{pk}/{page}").status_code for page in ("", "edit/", "dimensions/")] == [200] * 3


def test_a_change_keeps_what_it_leaves_out(chamber):
    before = chamber.ok("POST", "/vehicles", FULL | {"body": BOX})
    after = chamber.ok("PATCH", f"/vehicles/{before['id']}", {"version": 1, "make": "New", "tare": None})
    assert after == before | {"version": 2, "make": "New", "tare": None, "updated_at": after["updated_at"]}


def test_a_stale_change_is_a_conflict_and_stores_nothing(cast, chamber):
    path = f"/vehicles/{cast.vehicle().pk}"
    chamber.ok("PATCH", path, {"version": 1, "make": "First"})
    stale = chamber.send("PATCH", path, {"version": 1, "make": "Second", "owner_name": "Carrier"})
    assert failure(stale) == (409, "conflict", "version")
    assert failure(chamber.send("PATCH", path, {"make": "Second"})) == invalid("version")
    assert chamber.get(path)["make"] == "First"
    assert "Carrier" not in signed_in(cast.operator).get("/clients/").text


def test_a_copy_has_the_type_and_appliances_but_not_the_numbers(cast, chamber):
    original = cast.vehicle(make="Maker", serial_number="S-1")
    cast.appliance(original)
    copy = chamber.ok("POST", "/vehicles", {"copy_of": original.pk, "registration": "BOX-2"})
    assert (copy["make"], copy["registration"], copy["serial_number"]) == ("Maker", "BOX-2", "")
    assert Vehicle.objects.get(pk=copy["id"]).body == original.body
    assert Vehicle.objects.get(pk=copy["id"]).appliances.count() == 1


def test_a_retry_makes_one_vehicle_and_keys_are_each_persons_own(cast, chamber):
    first, again = (chamber.ok("POST", "/vehicles", FULL, **{"Idempotency-Key": "1"}) for _ in range(2))
    assert first == again
    assert Caller(cast.colleague).ok("POST", "/vehicles", FULL, **{"Idempotency-Key": "1"})["id"] != first["id"]
    assert Vehicle.objects.count() == 2


def test_bad_input_is_refused_at_its_key(chamber):
    for values, field in (
        ({"registration": "x" * 41}, "registration"),
        ({"registration": "a\0b"}, "registration"),
        ({"registration": "\ud800"}, "registration"),
        ({"registration": None}, "registration"),
        ({"openings": "x" * 2001}, "openings"),
        ({"tare": -1}, "tare"),
        ({"tare": "7000"}, "tare"),
        ({"tare": float("inf")}, "tare"),
        ({"vents": 1000}, "vents"),
        ({"vents": True}, "vents"),
        ({"kind": "ship"}, "kind"),
        ({"built_on": 0}, "built_on"),
        ({"colour": "red"}, "colour"),
        ({"owner_address": "1 Quay"}, "owner_name"),
        ({"gauge": "Unknown"}, "gauge"),
        ({"walls": {"roof": [{"material": "Foam", "thickness": 85}]}}, "walls.roof.0.thickness"),
        ({"walls": {"roof": [{"material": "", "thickness": 0.1}]}}, "walls.roof"),
        ({"body": BOX | {"outside": BOX["outside"] | {"width": 2.1}}}, "body.outside.width"),
        ({"body": BOX | {"gauge_correction": 0.01}}, "body.gauge_correction"),
    ):
        assert failure(chamber.send("POST", "/vehicles", values)) == invalid(field), values
    assert not Vehicle.objects.exists()
