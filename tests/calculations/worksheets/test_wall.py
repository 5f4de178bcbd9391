import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from calculations.body import Body
from calculations.errors import InputError
from calculations.worksheets import films
from calculations.worksheets.areas import mean_areas
from calculations.worksheets.solve import solve_worksheet

SIGMA = 5.67e-8
FOAM = {"thickness": 0.1, "conductivity": 0.025}


def wall(**keys):
    return solve_worksheet({"worksheet": "wall", "layers": [FOAM], **keys})


def elements(result):
    return result["parts"][0]["elements"]


def test_a_plain_slab():
    slab = [{"thickness": 0.3, "conductivity": 1}]
    result = wall(layers=slab, area=1, inside_temperature=20, outside_temperature=0)
    assert result["heat_flow"] == pytest.approx(66.7, abs=0.05)
    assert "no film" in result["working"]["notes"][0]["text"]


def test_a_plate_in_series_with_two_parallel_paths():
    result = wall(
        inside_film=200,
        outside_film=10,
        layers=[{"thickness": 0.05, "conductivity": 60}, {"thickness": 0.1, "conductivity": 0.1}],
        bridges=[{"share": 1 / 3, "conductivity": 1}],
        area=3,
    )
    assert result["resistance"] == pytest.approx(0.1486, abs=5e-5)


def test_an_ordinary_test_divides_its_25_kelvin():
    """At 10 W/m², films of 20 and 10 W/m²K take 0.5 and 1 K."""
    result = wall(inside_film=20, outside_film=10, layers=[{"thickness": 0.05875, "conductivity": 0.025}])
    assert [each["inner"] - each["outer"] for each in elements(result)] == pytest.approx([0.5, 23.5, 1])


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(st.floats(1e-4, 0.5), st.floats(0.005, 400)), min_size=1, max_size=12), st.floats(2, 250))
def test_resistances_add_in_series(pairs, film):
    layers = [{"thickness": s, "conductivity": conductivity} for s, conductivity in pairs]
    result = wall(layers=layers, inside_film=film, outside_film=25)
    assert result["u"] == pytest.approx(1 / (1 / film + sum(s / c for s, c in pairs) + 1 / 25), rel=1e-12)
    drops = [each["inner"] - each["outer"] for each in elements(result)]
    assert drops == pytest.approx([25 * result["u"] * each["resistance"] for each in elements(result)], abs=1e-9)


def test_without_metal_a_bridge_is_a_path_from_air_to_air():
    layers = [{"thickness": 0.002, "conductivity": 0.3}, FOAM, {"thickness": 0.02, "conductivity": 0.04}]
    rib = {"material": "plywood", "share": 0.1, "first_layer": 2, "last_layer": 3}
    result = wall(layers=layers, bridges=[rib], inside_film=8, outside_film=25)
    shared = 1 / 8 + 0.002 / 0.3 + 1 / 25
    assert result["u"] == pytest.approx(0.9 / (shared + 4.5) + 0.1 / (shared + 0.12 / 0.13))


def test_metal_skins_feed_a_bridge():
    skin = {"material": "Aluminium", "thickness": 0.001}
    result = wall(layers=[skin, FOAM, skin], bridges=[{"material": "Steel", "share": 0.001}], inside_film=8)
    assert 1 / result["u"] == pytest.approx(1 / 8 + 0.002 / 160 + 0.1 / (0.999 * 0.025 + 0.001 * 50))


def test_a_contact_adds_its_resistance_in_its_place():
    result = wall(layers=[FOAM, FOAM], contacts=[{"after_layer": 1, "resistance": 1e-3}])
    assert 1 / result["u"] == pytest.approx(8.001)
    assert [each["kind"] for each in elements(result)] == ["layer", "contact", "layer"]


@pytest.mark.parametrize("celsius", [0, 20, 35])
def test_radiation_near_room_temperature(celsius):
    assert 4 < films.linear_radiation(0.9, celsius) < 6
    assert films.radiation(0.9, celsius + 15, celsius - 15) == pytest.approx(
        films.linear_radiation(0.9, celsius), rel=0.0031
    )


def test_a_radiating_film_balances_the_fourth_power_law():
    def imbalance(surface):
        lost = 5 * (surface - 280.65) + 0.9 * SIGMA * (surface**4 - 280.65**4)
        return (573.15 - surface) / 4 - lost

    result = wall(inside_temperature=300, outside_film={"convection": 5, "emissivity": 0.9})
    assert result["heat_flux"] == pytest.approx((573.15 - brentq(imbalance, 280, 573)) / 4)


def test_a_mean_temperature_makes_radiation_linear():
    result = wall(inside_film={"convection": 5, "emissivity": 0.9, "mean_temperature": 26.85})
    assert 1 / result["u"] == pytest.approx(4 + 1 / (5 + 4 * 0.9 * SIGMA * 300**3))


def test_convection_from_a_correlation():
    """Re = 10⁵, so Nu = 0.037·10⁴ with Pr = 1."""
    flow = {"speed": 1, "length": 2, "kinematic_viscosity": 2e-5, "prandtl": 1, "conductivity": 0.03}
    assert elements(wall(inside_film={"flow": flow}))[0]["convection"] == pytest.approx(370 * 0.03 / 2)


@pytest.mark.parametrize("ratio", [1, 0.8, 0.64])
def test_radiation_across_a_vacuum(ratio):
    gap = {"after_layer": 1, "thickness": 0.02, "inner_emissivity": 0.2, "outer_emissivity": 0.5}
    result = wall(gaps=[gap | {"area_ratio": ratio, "convection": 0}])
    t1, t2 = (elements(result)[1][side] + 273.15 for side in ("inner", "outer"))
    assert result["heat_flux"] == pytest.approx(SIGMA * (t1**4 - t2**4) / (1 / 0.2 + ratio * (1 / 0.5 - 1)))


@pytest.mark.parametrize(("width", "air"), [(0.005, 5), (0.1, 1.25)])
def test_air_conducts_across_a_narrow_gap_and_circulates_in_a_wide_one(width, air):
    result = wall(gaps=[{"after_layer": 0, "thickness": width}])
    assert elements(result)[0]["convection"] == pytest.approx(air)
    assert result["thickness"] == pytest.approx(0.1 + width)


def test_a_body():
    thin = {"name": "Sides", "area": 60, "layers": [FOAM | {"thickness": 0.05}]}
    result = wall(layers=[], parts=[{"name": "Roof", "area": 40, "layers": [FOAM]}, thin])
    assert result["k"] == pytest.approx((40 * 0.25 + 60 * 0.5) / 100)
    assert result["heater_power"] == pytest.approx(1000)
    assert result["effective_conductivity"] == pytest.approx(0.4 * 0.07)


def test_the_mean_areas_of_a_measured_box():
    sizes = {
        "inside": {"length": 10, "width": 2.2, "height": 2.5},
        "outside": {"length": 10.2, "width": 2.4, "height": 2.7},
    }
    parts, surface = mean_areas(Body.model_validate({"shape": "box", **sizes}), {})
    flat = math.sqrt(22 * 24.48)
    assert parts == pytest.approx({"roof": flat, "floor": flat, "sides": math.sqrt(61 * 68.04)})
    assert surface == pytest.approx(math.sqrt(105 * 117))


def test_a_tank_measured_outside_is_shrunk_by_its_wall():
    tank = Body.model_validate({"shape": "tank", "outside": {"length": 10.2, "major_axis": 2.2, "minor_axis": 2.2}})
    mean = math.pi * math.sqrt(22 * (2.2 * 10.2 + 2 * 1.1**2))
    assert mean_areas(tank, {"sides": 0.1}) == ({"sides": pytest.approx(mean)}, pytest.approx(mean))
    with pytest.raises(InputError, match="no room"):
        mean_areas(tank, {"sides": 1.2})


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        ({"layers": []}, "layers"),
        ({"layers": [FOAM | {"thickness": -0.1}]}, "layers.0.thickness"),
        ({"layers": [FOAM | {"thickness": 80}]}, "layers.0.thickness"),
        ({"layers": [FOAM | {"conductivity": 0}]}, "layers.0.conductivity"),
        ({"layers": [{"thickness": 0.1, "material": "Cork"}]}, "layers.0.conductivity"),
        ({"inside_film": 0}, "inside_film.convection"),
        ({"inside_film": {"convection": 5, "flow": {"speed": 1, "length": 1}}}, "inside_film.flow"),
        ({"outside_film": {"convection": 5, "mean_temperature": 20}}, "outside_film.emissivity"),
        ({"bridges": [{"conductivity": 1, "share": 0.5}] * 2}, "bridges"),
        ({"bridges": [{"conductivity": 1, "share": 0.1, "first_layer": 2}]}, "bridges.0.first_layer"),
        ({"bridges": [{"conductivity": 1, "share": 0.1, "last_layer": 2}]}, "bridges.0.last_layer"),
        ({"gaps": [{"after_layer": 2, "thickness": 0.01}]}, "gaps.0.after_layer"),
        ({"parts": [{"name": "Roof", "area": 1, "layers": [FOAM]}]}, "layers"),
        ({"colour": "red"}, "colour"),
        ({"worksheet": ["wall"]}, "worksheet"),
    ],
)
def test_refusals_name_the_key(keys, field):
    with pytest.raises(InputError) as refusal:
        wall(**keys)
    assert refusal.value.field == field
