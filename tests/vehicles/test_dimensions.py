import pytest

from tests.cast import signed_in
from tests.forms import errors, form_on, send


@pytest.fixture
def vehicle(cast):
    return cast.vehicle()


def enter(cast, vehicle, **values):
    response = send(signed_in(cast.operator), f"/vehicles/{vehicle.pk}/dimensions/", values)
    vehicle.refresh_from_db()
    return response


@pytest.mark.parametrize(
    ("values", "field", "message"),
    [
        ({"inside_length": "10000"}, "inside_length", "metres"),
        ({"outside_width": "2,1"}, "outside_width", "inside"),
        ({"inside_height": "nan"}, "inside_height", "not a number"),
        ({"inside_height": "2.5 0.25"}, "inside_height", "too far apart"),
        ({"inside_width": "-2"}, "inside_width", "at least"),
        ({"thickness": "0.08"}, "thickness", "millimetres"),
        ({"inside_area": "100", "outside_area": "90"}, "outside_area", "inside area"),
        ({"shape": "rounded_roof", "inside_wall_height": "2.6"}, "inside_height", "wall height"),
        ({"adjustments-name": "Arch", "adjustments-area": ""}, "adjustments", "Row 1"),
        ({"shape": "tank", "compartments-length": ["9", "9"]}, "compartments", "18 m"),
    ],
)
def test_the_impossible_is_refused_at_its_field(cast, vehicle, values, field, message):
    before = vehicle.body
    found = errors(enter(cast, vehicle, **values))
    assert list(found) == [field]
    assert message in found[field]
    assert vehicle.body == before


def test_saving_what_is_shown_changes_nothing(cast):
    adjustments = [{"name": "Recess", "surface": "both", "area": -0.4}]
    body = {"shape": "box", "inside": {"length": [5.01, 5.02]}, "thickness": 0.0815, "adjustments": adjustments}
    vehicle = cast.vehicle(body=body)
    enter(cast, vehicle)
    assert (vehicle.body, vehicle.version) == (body, 1)


def test_a_round_tank_needs_only_its_diameter(cast, vehicle):
    enter(cast, vehicle, shape="tank", inside_length="", outside_length="10", outside_major_axis="2")
    assert vehicle.body == {"shape": "tank", "outside": {"length": 10, "major_axis": 2, "minor_axis": 2}}
    enter(cast, vehicle, outside_major_axis="2.4")
    assert vehicle.body["outside"]["minor_axis"] == 2.4


def test_another_shape_shows_its_own_fields_and_saves_nothing(cast, vehicle):
    shown = form_on(page := enter(cast, vehicle, shape="tank", reshape="1"))
    assert shown["inside_length"] == ["10"]
    assert "inside_major_axis" in shown
    assert "inside_width" not in page.context["form"].fields and shown["inside_width"] == ["2.2"]  # carried, hidden
    assert vehicle.body["shape"] == "box"


def test_the_live_breakdown_has_the_published_areas(cast):
    outside = {"length": "21", "width": "3,094", "wall_height": "2,763", "height": "3,61"}
    inside = {"length": "20.596", "width": "2.702", "wall_height": "2.55", "height": "3.195"}
    values = {
        f"{side}_{name}": v for side, each in (("inside", inside), ("outside", outside)) for name, v in each.items()
    }
    text = signed_in(cast.operator).post("/vehicles/preview/", {"shape": "rounded_roof", "version": 0, **values}).text
    assert all(area in text for area in ("243.940", "283.008", "262.749"))
