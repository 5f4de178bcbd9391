from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.cast import PASSWORD, picture, signed_in
from tests.forms import errors, form_on, send, words
from tests.vehicles import units
from thermweb.operations.integrity import breaks
from thermweb.vehicles.description import describe
from thermweb.vehicles.models import CapacityReport
from thermweb.vehicles.unit_models import services
from thermweb.vehicles.unit_models.signals import rating_changed


@pytest.fixture
def model(cast):
    return units.model(cast)


@pytest.fixture
def heard():
    ratings = []

    def listen(unit_model, actor, **_):
        ratings.append((str(unit_model.rating), actor.username))

    rating_changed.connect(listen)
    yield ratings
    rating_changed.disconnect(listen)


def record(cast, model, content=None, **changes):
    values = {"number": "M 7/24", "tested_by": "Another station", "tested_on": "2024-05-06"}
    values |= {"levels-temperature": ["−20", "0", "-10"], "levels-capacity": ["5 000", "9000", "7000"]}
    values["pdf"] = SimpleUploadedFile("scan.pdf", content or units.pdf())
    changes = {name.replace("levels_", "levels-"): value for name, value in changes.items()}
    return send(signed_in(cast.operator), reverse("new-capacity-report", args=[model.pk]), values | changes)


def test_a_report_counts_once_it_is_confirmed_and_until_it_is_withdrawn(cast, model, heard):
    vehicle = cast.vehicle()
    cast.appliance(vehicle, unit_model=model)
    page, reviewer = record(cast, model).url, signed_in(cast.reviewer)
    assert describe(vehicle).appliances[0].capacities == []
    assert "0 °C: 9000 W −10 °C: 7000 W −20 °C: 5000 W" in words(reviewer.get(page))
    assert "password" in errors(send(reviewer, page, password="wrong")) and not heard

    shown = words(send(reviewer, page, password=PASSWORD, follow=True))
    assert "M 7/24 In force" in shown and "BOX-1" in shown and "Capacity report M 7/24: confirmed" in shown
    assert [each.capacity for each in describe(vehicle).appliances[0].capacities] == [9000, 7000, 5000]

    download = reviewer.get(page + "pdf/")
    assert (download.content, download["Content-Disposition"]) == (units.pdf(), 'attachment; filename="M 7_24.pdf"')
    assert "reason" in errors(send(reviewer, page + "withdraw/", password=PASSWORD, reason=" "))
    send(reviewer, page + "withdraw/", password=PASSWORD, reason="Recalled by its station")
    assert "Recalled by its station" in words(reviewer.get(page))
    assert describe(vehicle).appliances[0].capacities == []
    assert list(dict.fromkeys(heard)) == [("M 7/24", "reviewer"), ("None", "reviewer")]  # a preview rehearses it


@pytest.mark.parametrize(
    ("changes", "field", "text"),
    [
        ({"tested_on": str(date.today() + timedelta(2))}, "tested_on", "still to come"),
        ({"levels_capacity": ["5", "9", "7"]}, "levels", "5.4 kW is 5400"),
        ({"levels_capacity": ["5.000", "9000", "7000"]}, "levels", "thousands"),
        ({"levels_temperature": ["-20", "0", "-20,0"]}, "levels", "−20 °C is given twice"),
        ({"levels_temperature": ["20", "0", "-10"]}, "levels", "minus sign"),
        ({"levels_temperature": ["-20", "0", "10"]}, "levels", "at 0 °C is above that at 10 °C"),
        ({"levels_capacity": ["9000", "5000", "7000"]}, "levels", "at −10 °C is above that at 0 °C"),
        ({"levels_temperature": [""], "levels_capacity": [""]}, "levels", "one temperature at least"),
        ({"content": picture()}, "pdf", "not a PDF"),
        ({"content": units.pdf()[:-40]}, "pdf", "cut short"),
        ({"pdf": None}, "pdf", "required"),
    ],
)
def test_a_slip_is_refused_at_its_field(cast, model, changes, field, text):
    response = record(cast, model, **changes)
    assert list(errors(response)) == [field] and text in errors(response)[field]
    assert ("Choose the file once more" in words(response)) == ("pdf" not in changes)
    assert not model.reports.exists()


def test_a_report_is_recorded_once_unless_it_was_withdrawn(cast, model):
    first = units.confirmed(cast, model, number="m 7/24")
    assert "recorded already" in errors(record(cast, model))["number"]
    services.withdraw_report(report=first, actor=cast.reviewer, reason="Mistyped")
    assert record(cast, model).status_code == 302


@pytest.mark.parametrize("hand", ["recorded", "edited", "renamed"])
def test_nobody_confirms_their_own_work(cast, model, hand):
    report = units.recorded(cast, model, cast.colleague if hand == "recorded" else None)
    client, page = signed_in(cast.colleague), report.get_absolute_url()
    if hand == "edited":
        send(client, page + "edit/", number="M-9")
    if hand == "renamed":
        send(client, model.get_absolute_url() + "edit/", model="U-2")
    seen = services.as_seen(CapacityReport.objects.get())
    assert "Confirm the report" not in words(client.get(page))
    assert "no hand in recording" in words(client.post(page, {"seen": seen, "password": PASSWORD}))
    assert model.rating is None


@pytest.mark.parametrize("changed", ["figure", "pdf", "model"])
def test_only_what_was_seen_is_confirmed(cast, model, changed):
    page = units.recorded(cast, model).get_absolute_url()
    operator, reviewer = signed_in(cast.operator), signed_in(cast.reviewer)
    opened = form_on(reviewer.get(page))
    url, changes = {
        "figure": (page, {"levels-capacity": ["9000", "7000", "6000"]}),
        "pdf": (page, {"pdf": SimpleUploadedFile("other.pdf", units.pdf(200))}),
        "model": (model.get_absolute_url(), {"model": "U-2"}),
    }[changed]
    assert send(operator, url + "edit/", changes).status_code == 302
    mistyped = reviewer.post(page, opened | {"password": "wrong"})
    refused = reviewer.post(page, form_on(mistyped) | {"password": PASSWORD})
    assert "changed after you opened" in words(refused) and model.rating is None
    reviewer.post(page, form_on(refused) | {"password": PASSWORD})
    assert model.rating


def test_a_confirmed_report_is_neither_edited_nor_discarded(cast, model):
    report, operator = units.recorded(cast, model), signed_in(cast.operator)
    page = report.get_absolute_url()
    opened = form_on(operator.get(page + "edit/"))
    send(signed_in(cast.reviewer), page, password=PASSWORD)
    assert "no longer be edited" in errors(operator.post(page + "edit/", opened | {"number": "X"}))["__all__"]
    assert "no longer be edited" in words(operator.post(page + "discard/", follow=True))
    assert model.rating.number == "M-1"


def test_the_latest_test_counts_whenever_it_was_recorded(cast, model):
    newer = units.confirmed(cast, model, number="NEW", tested_on=date(2025, 1, 1))
    older = units.confirmed(cast, model, number="OLD")
    shown = words(signed_in(cast.reader).get(model.get_absolute_url()))
    assert "NEW In force" in shown and "OLD A later report counts" in shown
    services.withdraw_report(report=newer, actor=cast.reviewer, reason="Wrong model")
    assert model.rating == older


@pytest.mark.parametrize(
    "change", [{"make": "Other"}, {"model": "U-1.0"}, {"refrigerant": "R404A"}, {"use": "evaporator"}, {"stages": "2"}]
)
def test_a_rated_model_cannot_become_another(cast, model, change):
    units.confirmed(cast, model)
    client, url = signed_in(cast.operator), reverse("edit-unit-model", args=[model.pk])
    assert list(errors(send(client, url, change))) == list(change)
    assert send(client, url, refrigerant="R-452a", air_flow="5000").status_code == 302


def test_a_model_is_in_the_register_once(cast, model, outsiders):
    values, url = {"make": "test unit", "model": "U 1", "refrigerant": "R452A"}, reverse("new-unit-model")
    assert "already" in errors(send(signed_in(cast.operator), url, values))["model"]
    assert send(signed_in(cast.operator), url, values, refrigerant="R404A").status_code == 302
    assert send(signed_in(outsiders.operator), url, values).status_code == 302


def test_search_and_paging(cast, model):
    units.confirmed(cast, model, number="T-777")
    for number in range(26):
        units.model(cast, make="Bulk", model=f"B{number:02}")
    client, url = signed_in(cast.reader), reverse("unit-models")
    assert list(client.get(url, {"q": "r452a t-777"}).context["page"]) == [model]
    assert [each.model for each in client.get(url, {"page": 2}).context["page"]] == ["B25", "U-1"]


def test_the_integrity_check_sees_a_changed_or_missing_report(cast, model):
    report, discarded = units.confirmed(cast, model), units.recorded(cast, model, number="M-2")
    services.discard_report(report=discarded, actor=cast.operator)
    assert list(breaks(cast.station)) == []
    model.reports.update(capacities=units.levels(9000, 7000, 6000))
    assert list(breaks(cast.station)) == ["capacity report M-1 differs from the audit trail in its capacities"]
    report.delete()
    assert list(breaks(cast.station)) == ["capacity report M-1 is in the audit trail, but is missing"]
