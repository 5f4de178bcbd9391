"""Areas and volumes against numerical quadrature and sums done by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import dblquad, quad

from calculations.shapes import PanelVan, RoundedRoof, Tank, roof_ellipse_perimeter
from tests.calculations.cases import BOX, DISHED, TANK, VAN, WAGON, run, typed


def perimeter(a, b):
    return 4 * quad(lambda angle: math.hypot(a * math.sin(angle), b * math.cos(angle)), 0, math.pi / 2)[0]


def ellipsoid(a, b, c):
    def element(down, around):
        s, z = math.sin(down), math.cos(down)
        return s * math.hypot(b * c * s * math.cos(around), a * c * s * math.sin(around), a * b * z)

    return 8 * dblquad(element, 0, math.pi / 2, 0, math.pi / 2)[0]


def ellipse(a, b):
    return quad(lambda x: 2 * b * math.sqrt(1 - (x / a) ** 2), -a, a)[0]


@pytest.mark.parametrize(("major", "minor", "dish"), [(2, 2, 0), (2.4, 1.5, 0), (2.4, 1.5, 0.3), (2, 2, 1)])
def test_tank(major, minor, dish):
    size = {"length": 8, "major_axis": major, "minor_axis": minor, "dish_depth": dish}
    a, b = major / 2, minor / 2
    assert Tank().area(size) == approx(8 * perimeter(a, b) + ellipsoid(a, b, dish), rel=1e-7)
    dishes = 2 * quad(lambda z: ellipse(a, b) * (1 - (z / dish) ** 2), 0, dish)[0] if dish else 0
    assert Tank().volume(size) == approx(8 * ellipse(a, b) + dishes, rel=1e-7)


@pytest.mark.parametrize(
    ("dish", "thickness", "length", "depth"),
    [(0.35, 0.09, 6, 0.44), (0.35, -0.09, 6, 0.26), (0.05, -0.09, 5.92, 0), (0, 0.09, 6.18, 0)],
)
def test_a_tank_grows_by_its_dishes_and_only_with_flat_ends_by_its_cylinder(dish, thickness, length, depth):
    grown = Tank().grown({"length": 6, "major_axis": 2, "minor_axis": 1.6, "dish_depth": dish}, thickness)
    assert (grown["length"], grown["dish_depth"], grown["major_axis"]) == approx((length, depth, 2 + 2 * thickness))


def test_the_prescribed_roof_perimeter_is_at_most_a_little_high():
    excess = [roof_ellipse_perimeter(1.0, rise) / perimeter(1.0, rise) - 1 for rise in np.linspace(0, 1, 51)]
    assert min(excess) > -1e-9
    assert 100 * max(excess) == approx(0.36, abs=0.005)


def test_rounded_roof():
    size = WAGON["inside"]
    section = 2.47 * 2.63 + ellipse(2.47 / 2, 0.27) / 2
    assert RoundedRoof().volume(size) == approx(15.34 * section, rel=1e-7)
    exact = 2 * section + 15.34 * (2.47 + 2 * 2.63 + perimeter(2.47 / 2, 0.27) / 2)
    assert exact < RoundedRoof().area(size) < exact * 1.001


def test_a_wagons_walls_gain_one_thickness():
    grown = RoundedRoof().grown(WAGON["inside"], 0.1)
    assert grown == approx({"length": 15.54, "width": 2.67, "wall_height": 2.73, "height": 3.1})


def test_a_vans_mean_width_is_that_of_its_section():
    def width(height):
        return 1.3 if height < 0.3 else np.interp(height, [1.2, 1.7], [1.7, 1.5])

    arches = PanelVan(bowed=False).reduce(VAN["inside"])
    assert arches["width"] == approx(quad(width, 0, 1.7, points=[0.3, 1.2])[0] / 1.7)
    assert arches["length"] == approx((0.99 + 2.79 + 1.5) / 1.7)
    bowed = PanelVan(bowed=True).reduce(VAN["inside"])
    assert bowed["width"] == approx(np.trapezoid([1.3, 1.7, 1.5], [0, 0.3, 1.2]) / 1.2)


@pytest.mark.parametrize("method", ["B", "C", "D", "D-inward"])
@pytest.mark.parametrize(("body", "power"), [(BOX, 1000), (VAN, 280), (WAGON, 1600), (TANK, 600), (DISHED, 600)])
def test_the_parts_add_up(body, power, method):
    result = run(typed(method, {**body, "adjustments": [{"name": "Step", "surface": "both", "area": 0.4}]}, power))
    for side, area in (("inside", result.inside_area), ("outside", result.outside_area)):
        assert sum(part.area for part in result.surfaces[side].parts) == approx(area, rel=1e-12)


def test_adjustments_change_their_own_surface():
    adjustments = [{"name": "Arches", "surface": "inside", "area": 1.5}, {"name": "Cut", "surface": "both", "area": -1}]
    result = run(typed("B", {**BOX, "adjustments": adjustments}))
    assert (result.inside_area, result.outside_area) == approx((105.5, 116))


def test_repeated_measurements_are_averaged_and_corrected():
    inside = {"length": [9.98, 10.0], "width": 2.19, "height": [2.48, 2.49, 2.5]}
    assert run(typed("C", {"shape": "box", "inside": inside, "gauge_correction": 0.01})).inside_area == approx(105)


def test_compartments_share_the_tank():
    result = run(typed("B", {**DISHED, "compartments": [{"length": 2}, {"length": 3.9}, {"length": 2}]}, 600))
    first, middle, last = result.capacity.compartments
    assert (middle.area, middle.volume) == approx((3.9 * perimeter(1.075, 0.7), 3.9 * ellipse(1.075, 0.7)))
    assert first == last
    assert 2 * first.area + middle.area == approx(result.inside_area)
    assert 2 * first.volume + middle.volume == approx(result.capacity.volume)
