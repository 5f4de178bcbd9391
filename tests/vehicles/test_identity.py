"""A new test of a vehicle that is on record, and a form that is sent again."""

import pytest

from tests.cast import BOX, signed_in
from tests.forms import errors, form_on, send, words
from thermweb.runs.models import Run
from thermweb.vehicles.identity import KnownVehicles, Numbers
from thermweb.vehicles.models import Vehicle

NEW = "/tests/new/"


@pytest.fixture
def operator(cast):
    return signed_in(cast.operator)


@pytest.fixture
def known(cast):
    return cast.vehicle(registration="M-AB 1234", serial_number="WSM 001", make="Maker", kind="lorry")


def counts():
    return Vehicle.objects.count(), Run.objects.count()


def test_numbers_lead_to_vehicles_one_at_a_time_and_in_bulk(cast, outsiders, known):
    bare = cast.vehicle(registration="mab1234")
    outsiders.vehicle(registration="M-AB 1234", serial_number="WSM 001")
    index = KnownVehicles.of(cast.station.pk)
    for said, expected in {
        ("МАВ 1234", ""): [(bare.pk, False), (known.pk, False)],
        ("NEW-1", "wsm001"): [(known.pk, False)],
        ("M-AB 1234", "WSM002"): [(bare.pk, False), (known.pk, True)],
        ("M-AB 123", ""): [],
        ("-", " "): [],
        ("", "WSM002", "b1", "TEST BODY"): [(bare.pk, False), (known.pk, True)],
        ("", "WSM002", "b1", "Another maker"): [],
        ("", "WSM002", "b1"): [(bare.pk, False)],
    }.items():
        numbers = Numbers(*said)
        for each in (index, KnownVehicles.around(cast.station.pk, numbers)):
            assert [(match.pk, match.other_body) for match in each.matches(numbers)] == expected


@pytest.mark.parametrize("typed", [{"registration": "mab1234"}, {"serial_number": "wsm-001"}])
def test_a_known_number_is_asked_about_and_then_used(operator, known, typed):
    asked = send(operator, NEW, tare="7000", **typed)
    assert "Yes, use M-AB 1234" in words(asked)
    assert counts() == (1, 0)
    assert operator.post(NEW, form_on(asked)).status_code == 302
    known.refresh_from_db()
    assert (counts(), Run.objects.get().vehicle) == ((1, 1), known)
    assert (known.registration, known.serial_number, known.tare) == ("M-AB 1234", "WSM 001", 7000)
    assert (known.make, known.kind, known.body, known.owner.name, len(known.walls)) == (
        "Maker",
        "lorry",
        BOX,
        "Test client",
        3,
    )


def test_a_known_vin_takes_its_new_plate(operator, known):
    operator.post(NEW, form_on(send(operator, NEW, registration="HH-X 9", serial_number="WSM001")))
    assert Vehicle.objects.get().registration == "HH-X 9"


def test_a_plate_on_another_vin_is_never_taken_for_the_same_vehicle(operator, known):
    ticked = form_on(send(operator, NEW, registration="M-AB 1234"))
    asked = operator.post(NEW, ticked | {"serial_number": "WSM 002"})
    assert "Its VIN or body number is not the one" in words(asked)
    assert "known" in errors(operator.post(NEW, form_on(asked)))
    for _ in range(2):
        assert operator.post(NEW, form_on(asked) | {"known": asked.context["form"].another}).status_code == 302
    assert (counts(), Run.objects.get().vehicle.serial_number) == ((2, 1), "WSM 002")


def test_another_stations_vehicle_cannot_be_chosen(operator, outsiders):
    theirs = outsiders.vehicle(registration="X-1")
    send(operator, NEW, registration="X-1", known=f"{theirs.pk} same")
    assert Run.objects.get().vehicle != theirs


@pytest.mark.parametrize(
    ("first", "second"),
    [({}, {}), ({}, {"make": "M"}), ({}, {"registration": "A-1"}), ({"registration": "A-1"}, {"make": "M"})],
)
def test_save_back_save_makes_one_vehicle_and_one_test(operator, first, second):
    page = form_on(operator.get(NEW)) | first
    assert operator.post(NEW, page).url == operator.post(NEW, page | second).url
    assert counts() == (1, 1)
    assert Vehicle.objects.filter(**first | second).exists()


@pytest.mark.parametrize("typed", [{}, {"registration": "A-1"}, {"body_number": "7"}])
def test_a_page_that_back_fetched_anew_asks(operator, typed):
    start = send(operator, NEW, **typed)
    asked = send(operator, NEW, **typed)
    assert operator.post(NEW, form_on(asked) | {"known": asked.context["form"].offers[0].answer}).url == start.url
    assert counts() == (1, 1)


@pytest.mark.parametrize(("corrects", "plates"), [(True, ["A-2"]), (False, ["A-2", "A-1"])])
def test_another_number_after_back_is_a_correction_or_the_next_vehicle(operator, corrects, plates):
    page = form_on(operator.get(NEW))
    operator.post(NEW, page | {"registration": "A-1"})
    asked = operator.post(NEW, page | {"registration": "A-2"})
    form = asked.context["form"]
    for _ in range(2):
        sent = operator.post(NEW, form_on(asked) | {"known": form.offers[0].answer if corrects else form.another})
        assert sent.status_code == 302
    assert [str(run.vehicle) for run in Run.objects.all()] == plates


def test_a_copy_does_not_overwrite_the_vehicle_that_it_turns_out_to_be(cast, operator, known):
    address = f"{NEW}?like={cast.vehicle(make='Other', body={'shape': 'tank'}).pk}"
    operator.post(address, form_on(send(operator, address, registration="MAB1234")))
    assert (Run.objects.get().vehicle.make, Run.objects.get().vehicle.body) == ("Maker", BOX)


def test_a_part_of_a_number_is_hinted_at_while_it_is_typed(operator, known):
    assert "On record: M-AB 1234" in words(operator.get("/vehicles/known/", {"registration": "mab12"}))
    assert not words(operator.get("/vehicles/known/", {"registration": "Maker"}))
