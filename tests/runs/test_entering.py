import pytest

from tests.cast import BOX, BOX_K, signed_in
from tests.forms import errors, form_on, send
from thermweb.runs.models import Run
from thermweb.runs.sheets.compose import compose


@pytest.mark.parametrize(
    ("values", "field", "message"),
    [
        ({"inside_temperature": "7,5"}, "inside_temperature", "difference"),
        ({"inside_temperature": "305.65"}, "inside_temperature", "°C"),
        ({"inside_temperature": "305.65", "power": ""}, "inside_temperature", "°C"),
        ({"power": "1,08"}, "power", "give watts"),
        ({"power": "1,080"}, "power", "thousands"),
        ({"power": "0"}, "power", "greater than 0"),
        ({"cable_loss": "2000"}, "cable_loss", "none of the power"),
        ({"mode": "cooling"}, "inside_temperature", "below"),
        ({"conductivity": "25"}, "conductivity", "W/m·K"),
        ({"inside_spread": "-1"}, "inside_spread", "greater than or equal"),
        ({"averaged_from": "2026-03-16T08:00", "averaged_to": "2026-03-16T10:00"}, "averaged_to", "6 h"),
    ],
)
def test_the_impossible_is_refused_at_its_field(cast, values, field, message):
    run = cast.draft()
    found = errors(send(signed_in(cast.operator), f"/tests/{run.pk}/test/", values))
    assert list(found) == [field]
    assert message in found[field]
    assert Run.objects.get().version == run.version


def test_too_little_power_for_method_c_names_the_power(cast):
    run = cast.draft(method="C")
    assert "too little" in errors(send(signed_in(cast.operator), f"/tests/{run.pk}/test/", power="15"))["power"]


def test_a_draft_can_be_left_half_done_and_says_what_it_lacks(cast):
    run, client = cast.draft(), signed_in(cast.operator)
    assert send(client, f"/tests/{run.pk}/test/", power="", later="").url == "/"
    assert list(client.get("/").context["drafts"]) == [run]
    assert "Power W1</strong> is missing." in client.get(run.get_absolute_url()).text
    assert (
        client.get(cast.draft(cast.vehicle(body={})).get_absolute_url()).context["obstacle"]["route"]
        == "run-dimensions"
    )


def test_fans_and_cable_loss_enter_k(cast):
    run = cast.draft(power=900.0, fan_power=130.0, cable_loss=30.0)
    assert compose(run).data()["result"]["k"] == pytest.approx(BOX_K, rel=1e-6)


def test_cooling_takes_the_fans_off(cast):
    run = cast.draft(mode="cooling", power=1100.0, fan_power=100.0, inside_temperature=7.5, outside_temperature=32.5)
    assert compose(run).data()["result"]["k"] == pytest.approx(BOX_K, rel=1e-6)


def test_the_methods_stand_side_by_side_and_the_engineer_picks(cast):
    body = BOX | {"inside": BOX["inside"] | {"area": 100.0}, "outside": BOX["outside"] | {"area": 121.0}}
    run, client = cast.draft(cast.vehicle(body=body)), signed_in(cast.operator)
    result = client.get(run.get_absolute_url()).context["sheet"].data()["result"]
    assert [each["method"] for each in result["methods"]] == ["A", "B", "C", "D"]
    assert result["k"] == pytest.approx(1000 / (25 * 110))
    result = client.post(f"/tests/{run.pk}/method/", {"method": "B"}, follow=True).context["sheet"].data()["result"]
    assert result["k"] == pytest.approx(BOX_K, rel=1e-6)


def test_a_changed_vehicle_changes_the_drafts_result(cast):
    run, client = cast.draft(), signed_in(cast.operator)
    client.get(run.get_absolute_url())
    send(client, f"/tests/{run.pk}/dimensions/", inside_length="9")
    assert client.get(run.get_absolute_url()).context["sheet"].data()["result"]["inside_area"] == pytest.approx(95.6)


def test_the_ratio_is_held_against_the_stations_own_tests_once_there_are_ten(cast):
    def box(side, wall):
        sizes = {"inside": side, "outside": side + 2 * wall}
        return {"shape": "box", **{name: dict.fromkeys(("length", "width", "height"), v) for name, v in sizes.items()}}

    run = cast.draft(cast.vehicle(body=box(2.0, 0.1)), method="D", power=264.0)
    for count in range(10):
        assert not compose(run).data()["study"]["references"]
        cast.report(cast.draft(cast.vehicle(body=box(1.5 + count / 10, 0.1)), power=300.0))
    sheet = compose(run).data()
    # The published cube: its true K is 0.400, and λ = 0.025 gives 0.415.
    assert sheet["result"]["k"] == pytest.approx(0.415)
    assert sheet["study"]["guided"]["k"] == pytest.approx(0.400, abs=2e-4)
    assert "unusual" in sheet["flags"][-1]["text"]


def test_a_second_test_of_a_vehicle_begins_once(cast):
    vehicle, client = cast.report().vehicle, signed_in(cast.operator)
    assert client.post(f"/vehicles/{vehicle.pk}/test/").url == client.post(f"/vehicles/{vehicle.pk}/test/").url
    assert vehicle.runs.count() == 2


def test_a_logged_draft_can_be_discarded(cast):
    run, client = cast.logged(), signed_in(cast.operator)
    client.get(run.get_absolute_url())
    assert client.post(f"/tests/{run.pk}/discard/").url == "/"
    assert not Run.objects.exists()


def test_a_forgotten_dimension_is_named(cast):
    run = cast.draft(cast.vehicle(body={"shape": "box", "inside": {"length": 3, "height": 2}}))
    client = signed_in(cast.operator)
    assert "Width (inside)</strong> is missing." in client.get(run.get_absolute_url()).text
    assert "Still needed: width (inside)" in client.get(f"/tests/{run.pk}/dimensions/").text


def test_the_rig_of_the_last_test_of_a_type_is_offered_and_not_assumed(cast):
    cast.submitted(cast.draft(cast.vehicle(body_type="Known"), cable_loss=20.0, air_speed=1.5))
    client = signed_in(cast.operator)
    known, other = (client.post(f"/vehicles/{cast.vehicle(body_type=name).pk}/test/").url for name in ("Known", "New"))
    assert [form_on(client.get(known))[name] for name in ("cable_loss", "air_speed")] == [["20"], [""]]
    assert form_on(client.get(other))["cable_loss"] == [""]
    assert not Run.objects.filter(status="draft", cable_loss__isnull=False).exists()
