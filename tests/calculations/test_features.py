"""Each feature's area and volume against a mesh of the real shape, its arithmetic, and the power limits."""

import math
from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.arithmetic import worked_out
from calculations.errors import InputError
from calculations.solve import solve_case
from calculations.validity import Unit, type_conditions
from calculations.worksheets.shortfall import shortfall

L, W, H = 6.0, 2.4, 2.5
BOX = {"shape": "box", "inside": {"length": L, "width": W, "height": H}, "thickness": 0.08}
TANK = {"shape": "tank", "inside": {"length": L, "major_axis": 2.2, "minor_axis": 1.6}, "thickness": 0.08}
MEANS = {"power": 700, "inside_temperature": 32.5, "outside_temperature": 7.5}


def solved(body, *features, method="B", **keys):
    body = body | {"features": [{"surface": "inside"} | each for each in features]}
    return solve_case({"method": method, "body": body, "test": MEANS} | keys)


def voxels(added=(), cut=()):
    """The surface and the volume of the box in cubes of 5 cm, with blocks added and cut out."""
    solid = np.zeros((160, 88, 90), bool)
    for blocks, filled in (([(0, L, 0, W, 0, H), *added], True), (cut, False)):
        for block in blocks:
            x0, x1, y0, y1, z0, z1 = (round(20 * each) + 19 for each in block)
            solid[x0:x1, y0:y1, z0:z1] = filled
    return sum(np.diff(solid, axis=axis).sum() for axis in range(3)) / 400, solid.sum() / 8000


def prisms(*slices):
    """Of a solid of slices, each a length and a polygon that lies within its neighbours' or holds them."""

    def area(points):
        return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise([*points, points[0]]))) / 2

    walls = sum(length * sum(map(math.dist, points, [*points[1:], points[0]])) for length, points in slices)
    faces = np.abs(np.diff([0, *(area(points) for _length, points in slices), 0])).sum()
    return walls + faces, sum(length * area(points) for length, points in slices)


def arc(x, y, across, up, turn=math.pi):
    return [(x + across * math.cos(angle), y + up * math.sin(angle)) for angle in np.linspace(turn, 0, 4000)]


SIDE = [(L, 0), (L, H), (0, H), (0, 0)]
MESHES = [
    ({"kind": "recess", "width": 1.2, "height": 0.8, "depth": 0.3}, voxels([(-0.3, 0, 0.6, 1.8, 1, 1.8)])),
    ({"kind": "housing", "width": 1.2, "height": 0.8, "depth": 0.3}, voxels(cut=[(0, 0.3, 0.6, 1.8, 1, 1.8)])),
    (
        {"kind": "wheel_arch", "length": 1, "width": 0.3, "height": 0.4, "count": 2},
        voxels(cut=[(4, 5, 0, 0.3, 0, 0.4), (4, 5, W - 0.3, W, 0, 0.4)]),
    ),
    ({"kind": "step", "length": 1.5, "height": 0.3}, voxels(cut=[(0, 1.5, 0, W, 0, 0.3)])),
    ({"kind": "over_cab", "length": 0.8, "height": 0.7}, voxels([(-0.8, 0, 0, W, H - 0.7, H)])),
    (
        {"kind": "round_wheel_arch", "radius": 0.45, "width": 0.3},
        prisms((0.3, [*arc(4, 0, 0.45, 0.45), *SIDE]), (W - 0.3, SIDE)),
    ),
    (
        {"kind": "chamfer", "length": L, "width": 0.2, "height": 0.35},
        prisms((L, [(0, 0), (W, 0), (W, H - 0.35), (W - 0.2, H), (0, H)])),
    ),
]


@pytest.mark.parametrize(("feature", "mesh"), MESHES, ids=[each[0]["kind"] for each in MESHES])
def test_a_feature_gives_the_surface_and_the_volume_of_its_mesh(feature, mesh):
    result = solved(BOX, feature)
    assert (result["inside_area"], result["capacity"]["volume"]) == pytest.approx(mesh, abs=1e-5)
    assert result["outside_area"] == solved(BOX)["outside_area"]


def test_a_partition_leaves_two_tanks_less_its_own_faces():
    section = arc(0, 0, 1.1, 0.8, 2 * math.pi)
    (halves, volume), (faces, _none) = 2 * np.array(prisms(((L - 0.1) / 2, section))), prisms((0, section))
    result = solved(TANK, {"kind": "partition", "thickness": 0.1})
    assert (result["inside_area"], result["capacity"]["volume"]) == pytest.approx((halves - faces, volume), abs=1e-4)


def test_a_manhole_is_close_to_its_mesh():
    """The formula takes the shell as flat around the neck, which in truth reaches further down at its sides."""
    radius, neck = 0.25, 0.3

    def shell(y):
        return 0.8 * np.sqrt(1 - (y / 1.1) ** 2)

    angles, y = np.linspace(0, 2 * np.pi, 2001)[:-1], np.linspace(-radius, radius, 4001)
    wall = (0.8 + neck - shell(radius * np.sin(angles))).mean() * 2 * np.pi * radius
    hole = (2 * np.sqrt(radius**2 - ((y[1:] + y[:-1]) / 2) ** 2) * np.hypot(np.diff(y), np.diff(shell(y)))).sum()
    added = solved(TANK, {"kind": "manhole", "diameter": 2 * radius, "height": neck})["inside_area"]
    assert added - solved(TANK)["inside_area"] == pytest.approx(wall + np.pi * radius**2 - hole, abs=0.02)


def test_a_feature_of_a_derived_surface_takes_that_surfaces_width():
    plain, extended = (solved(BOX, *each, method="C") for each in ([], [MESHES[4][0] | {"surface": "both"}]))
    width = extended["surfaces"]["outside"]["dimensions"]["width"]
    assert extended["surfaces"]["outside"]["parts"][-1]["area"] == pytest.approx(2 * 0.8 * (0.7 + width))
    assert width > W and extended["k"] < plain["k"]


def test_each_dimension_has_its_term_in_the_budget():
    result = solved(BOX, MESHES[0][0], uncertainty={"dimension": 0.01, "draws": 1000})
    rows = {each["quantity"]: each["sensitivity"] for each in result["uncertainty"]["contributions"]}
    per_square_metre = -result["k"] / (2 * result["inside_area"])
    assert rows["recess_1.depth"] == pytest.approx(per_square_metre * 2 * (1.2 + 0.8), rel=1e-5)
    assert rows["recess_1.width"] == pytest.approx(per_square_metre * 2 * 0.3, rel=1e-5)


@pytest.mark.parametrize(
    ("body", "feature", "key"),
    [
        (BOX, {"kind": "recess", "width": 2.6, "height": 1, "depth": 0.2, "face": "front"}, "width"),
        (BOX, {"kind": "recess", "width": 1, "height": 1, "depth": 30}, "depth"),
        (BOX, {"kind": "wheel_arch", "length": 4, "width": 0.3, "height": 0.3, "count": 4}, "length"),
        (BOX, {"kind": "round_wheel_arch", "radius": 2.8, "width": 0.3}, "radius"),
        (BOX, {"kind": "chamfer", "length": 7, "width": 0.1, "height": 0.1}, "length"),
        (BOX, {"kind": "step", "length": 1, "height": 3}, "height"),
        (BOX, {"kind": "step", "length": 1}, "height"),
        (BOX, {"kind": "step", "length": 1, "height": 0.2, "width": 2}, "width"),
        (BOX, {"kind": "manhole", "diameter": 0.5, "height": 0.2}, "kind"),
        (TANK, {"kind": "manhole", "diameter": 1.8, "height": 0.2}, "diameter"),
        (TANK, {"kind": "partition", "thickness": 0.1, "surface": "outside"}, "surface"),
    ],
)
def test_one_that_does_not_fit_is_refused_at_its_key(body, feature, key):
    with pytest.raises(InputError) as refused:
        solved(body, feature)
    assert refused.value.field == f"body.features.0.{key}"


def test_a_case_takes_arithmetic():
    typed = BOX | {"inside": {"length": ["6.2 - 2 × 0.1", 6], "width": "2 * (1 + 0.2)", "height": "10 / 4"}}
    assert solved(typed)["k"] == solved(BOX)["k"]


@settings(derandomize=True, max_examples=300)
@given(st.text("0123456789.,+-*/^()² xπe", max_size=24))
def test_any_text_gives_a_finite_number_or_a_refusal(text):
    try:
        assert math.isfinite(worked_out(text))
    except InputError as error:
        assert "cannot be worked out" in str(error) or "a slash divides" in str(error)


@pytest.mark.parametrize(
    ("body", "method", "keys"),
    [
        ({"mean_area": 80}, "A", {}),
        (BOX, "B", {}),
        (BOX, "C", {"tolerance": 1e-10, "inside_film": 10, "outside_film": 20}),
        (BOX, "D", {"round_before_classing": True}),
        (BOX, "C", {"target_ratio": 1.15}),
        ({"shape": "tank", "outside": TANK["inside"]}, "D-inward", {"tolerance": 1e-10}),
    ],
)
def test_at_its_power_limit_a_body_is_on_the_limit_of_its_class(body, method, keys):
    limits, half = solved(body, method=method, **keys)["power_limits"], 0.005 * keys.get("round_before_classing", 0)
    found = [solved(body, method=method, test=MEANS | {"power": limits[name]}, **keys)["k"] for name in ("IR", "IN")]
    assert found == pytest.approx([0.40 + half, 0.70 + half], abs=1e-7)


def test_the_foam_that_closes_a_gap():
    """50 m² at U = 0.5 lose 625 W at 25 K. To save 125 W, U must be 0.4: another 0.5 m²K/W, or 12.5 mm."""
    found = shortfall({"Floor": (50, 0.5), "Roof": (10, 0.2)}, 800, 675, 25, 0.025)
    assert (found.unexplained, [each.foam for each in found.losses]) == (125, [pytest.approx(0.0125), None])
    assert [each.share for each in found.losses] == pytest.approx([25 / 27, 2 / 27])


@pytest.mark.parametrize(
    ("theirs", "ours", "met"),
    [
        ({}, {"sides": [("PU", 0.06)]}, True),
        ({}, {"sides": [("XPS", 0.06)]}, False),
        ({"doors": [("PUR", 0.08)]}, {"doors": [("PU foam", 0.07)]}, False),
        ({"front": [("PU", 0.1)]}, {}, None),
        ({}, {"doors": [("PU", 0.04)]}, None),
    ],
)
def test_trade_names_the_front_and_the_doors_in_a_type(theirs, ours, met):
    sides, day = {"sides": [("Polyurethane foam", 0.06)]}, date(2026, 1, 1)
    found = type_conditions(Unit("box", 100, {}, sides | theirs), Unit("box", 100, {}, sides | ours), day, day)
    assert next(each.met for each in found if each.id == "insulation") is met
