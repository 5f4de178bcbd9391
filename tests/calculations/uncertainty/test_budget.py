"""The budget against GTC, with every formula written out again on its uncertain numbers."""

import math

import numpy as np
import pytest
from GTC import get_correlation, reporting, set_correlation, sqrt, type_a, ureal
from pytest import approx

from calculations.simulation import INSIDE_NAMES, OUTSIDE_NAMES, POWER_NAME
from tests.calculations.cases import BOX, CUBE, DISHED, HOUR, TANK, VAN, WAGON, analysed, readings, refused, run, typed

STATED = {
    "power": 3,
    "inside_temperature": 0.1,
    "outside_temperature": 0.15,
    "dimension": 0.01,
    "gauge": 0.004,
    "conductivity": 0.005,
    "draws": 0,
}
BODIES = {
    "box": (BOX, 1000),
    "van": (VAN, 280),
    "bowed van": ({**VAN, "profile": "bowed"}, 280),
    "wagon": (WAGON, 1600),
    "tank": (TANK, 600),
    "dished tank": (DISHED, 600),
}
NODES = [
    (math.pi / 4 * (x + 1), math.pi / 4 * w)
    for x, w in zip(*map(np.ndarray.tolist, np.polynomial.legendre.leggauss(8)), strict=True)
]


def tank_area(length, a, b, c):
    girth = 4 * sum(w * sqrt((a * math.sin(x)) ** 2 + (b * math.cos(x)) ** 2) for x, w in NODES)
    if c is None:
        return length * girth + 2 * math.pi * a * b
    bc, ac, ab = (b * c) ** 2, (a * c) ** 2, (a * b) ** 2
    rims = [(bc * math.cos(x) ** 2 + ac * math.sin(x) ** 2, w) for x, w in NODES]
    ends = sum(
        v * w * math.sin(y) * sqrt(rim * math.sin(y) ** 2 + ab * math.cos(y) ** 2) for rim, w in rims for y, v in NODES
    )
    return length * girth + 8 * ends


def area(body, size, d=0):
    if body["shape"] == "tank":
        a, b = size["major_axis"] / 2 + d, size["minor_axis"] / 2 + d
        if "dish_depth" in size:
            return tank_area(size["length"], a, b, size["dish_depth"] + d)
        return tank_area(size["length"] + 2 * d, a, b, None)
    if "band_a" in size:
        a, b, c = (size[f"band_{level}"] for level in "abc")
        length = (size["length_a"] * a + (size["length_b"] + size["length_c"]) / 2 * b + size["length_c"] * c) / (
            a + b + c
        )
        if body.get("profile") == "bowed":
            width = (size["width_a"] * a / 2 + size["width_b"] * (a + b) / 2 + size["width_c"] * b / 2) / (a + b)
        else:
            width = (size["width_a"] * a + size["width_b"] * (b + c / 2) + size["width_c"] * c / 2) / (a + b + c)
        size = {"length": length, "width": width, "height": size["height"]}
    length, width, height = (size[name] + 2 * d for name in ("length", "width", "height"))
    if body["shape"] != "rounded_roof":
        return 2 * (length * width + length * height + width * height)
    wall, x = size["wall_height"] + d, math.log(2) / math.log(math.pi / 2)
    roof = 4 * ((width / 2) ** x + (height - wall) ** x) ** (1 / x)
    return length * width + 2 * (length + width) * wall + length * roof / 2 + math.pi * width / 2 * (height - wall)


def with_repeats(body):
    def repeated(size):
        return {**size, (name := list(size)[1]): [size[name] + shift for shift in (-0.04, 0.01, 0.03)]}

    return {**body, "inside": repeated(body["inside"]), "outside": repeated(body["outside"])}


def by_gtc(body, method, conductance, *, films=0.0):
    gauge = ureal(0, 0.004)
    inside, outside = (
        {
            name: (type_a.estimate(v) if isinstance(v, list) else v) + ureal(0, 0.01) + gauge
            for name, v in body[side].items()
        }
        for side in ("inside", "outside")
    )
    if method == "B":
        return conductance / sqrt(area(body, inside) * area(body, outside))
    known, sign, conductivity = (outside, -1, 0.035) if method == "D-inward" else (inside, 1, 0.025)
    conductivity, fixed = ureal(conductivity, 0.005), area(body, known)
    mean = fixed
    for _ in range(8):
        mean = sqrt(fixed * area(body, known, sign * conductivity * (mean / conductance - films)))
    return conductance / mean


def conductance_of(power):
    return ureal(power, 3) / (ureal(32.5, 0.1) - ureal(7.5, 0.15))


def assert_agrees(result, k):
    found = result.uncertainty
    assert result.k == approx(k.x, rel=1e-3)
    assert found.standard == approx(k.u, rel=1e-3)
    assert (found.dof or math.inf) == approx(k.df, rel=1e-3)
    assert found.expanded == approx(reporting.k_factor(k.df) * k.u, rel=1e-3)
    assert sum(row.share for row in found.contributions) + found.correlation_share == approx(1)


@pytest.mark.parametrize("method", ["B", "C", "D", "D-inward"])
@pytest.mark.parametrize("name", BODIES)
def test_every_shape_and_method(name, method):
    body, power = with_repeats(BODIES[name][0]), BODIES[name][1]
    assert_agrees(run(typed(method, body, power, uncertainty=STATED)), by_gtc(body, method, conductance_of(power)))


def test_films():
    result = run(typed("D", uncertainty=STATED, inside_film=8, outside_film=25))
    assert_agrees(result, by_gtc(BOX, "D", conductance_of(1000), films=1 / 8 + 1 / 25))


@pytest.mark.parametrize("body", [{"mean_area": 110}, {"inside": {"area": 100}, "outside": {"area": 121}}])
def test_the_makers_areas(body):
    result = run(typed("A", body, uncertainty={**STATED, "area_share": 0.01}))
    assert_agrees(result, conductance_of(1000) / ureal(110, 1.1))


def test_a_declared_thickness():
    result = run(
        typed(
            "B",
            {"shape": "box", "inside": BOX["inside"], "thickness": [0.09, 0.1, 0.12]},
            uncertainty={**STATED, "gauge": 0},
        )
    )
    inside = {name: ureal(value, 0.01) for name, value in BOX["inside"].items()}
    wall = type_a.estimate([0.09, 0.1, 0.12]) + ureal(0, 0.01)
    assert_agrees(result, conductance_of(1000) / sqrt(area(BOX, inside) * area(BOX, inside, wall)))


def test_a_target_ratio():
    result = run(
        typed("D-inward", TANK, 600, target_ratio=1.14, uncertainty={**STATED, "gauge": 0, "target_ratio": 0.05})
    )
    outside = area(TANK, {name: ureal(value, 0.01) for name, value in TANK["outside"].items()})
    assert_agrees(result, conductance_of(600) * sqrt(ureal(1.14, 0.05)) / outside)


def test_the_uncertainty_of_the_conductivity_stands_in_for_a_ratios():
    """For a cube, K = W/(Si·ΔT) − 2λ/a, whatever chose λ."""
    result = run(typed("D", CUBE, 264, target_ratio=1.21, uncertainty={"conductivity": 0.005, "draws": 0}))
    assert result.uncertainty.standard == approx(0.005, rel=1e-3)


def test_a_round_tanks_one_diameter_counts_once():
    body = {
        "shape": "tank",
        "thickness": 0.1,
        "inside": {"length": 10, "major_axis": [2, 2.02, 2.01], "minor_axis": [2, 2.02, 2.01]},
    }
    length, wall, diameter = ureal(10, 0.01), ureal(0.1, 0.01), type_a.estimate([2, 2.02, 2.01]) + ureal(0, 0.01)
    inside, outside = (math.pi * (diameter + d) * (length + d + (diameter + d) / 2) for d in (0, 2 * wall))
    result = run(typed("B", body, 600, uncertainty={**STATED, "gauge": 0}))
    assert_agrees(result, conductance_of(600) / sqrt(inside * outside))


def test_stated_correlations():
    correlation = {"power_inside": 0.5, "power_outside": -0.2, "inside_outside": 0.6}
    power, inside, outside = (ureal(x, u, independent=False) for x, u in ((1000, 3), (32.5, 0.1), (7.5, 0.15)))
    for r, pair in zip(correlation.values(), ((power, inside), (power, outside), (inside, outside)), strict=True):
        set_correlation(r, *pair)
    result = run(typed(uncertainty={**STATED, "correlation": correlation}))
    assert_agrees(result, by_gtc(BOX, "B", power / (inside - outside)))


def test_the_errors_of_a_cooling_coil_and_its_fans_do_not_cancel():
    test = {"inside_temperature": 7.5, "outside_temperature": 32.5, "fan_power": 300}
    result = run(typed(power=1300, test=test, uncertainty={"power_share": 0.01, "draws": 0}))
    assert_agrees(result, (ureal(1300, 13) - ureal(300, 3)) / 25 / 110.8377)


def hourly(data):
    """Power, Ti and Te as GTC's correlated estimates from the last six hourly means, with the heat still stored."""
    means = [
        [np.trapezoid(values[row : row + 13]) / 12 for row in range(360, 432, 12)]
        for values in (data.power, data.inside.mean(axis=0), data.outside.mean(axis=0))
    ]
    power, inside, outside = type_a.multi_estimate_real([[float(each) for each in row] for row in means])
    difference = (data.inside - data.outside).mean(axis=0)
    early, late = (
        np.trapezoid(data.power[rows]) / np.trapezoid(difference[rows]) for rows in (slice(288, 361), slice(360, 433))
    )
    return power + ureal(0, 1.5 * abs(early - late) * (inside.x - outside.x)), inside, outside


def test_the_scatter_of_a_log_with_its_correlation():
    data = readings()
    swing = np.sin(data.seconds / HOUR)
    data.power += 10 * swing
    data.inside += 0.08 * swing
    power, inside, outside = hourly(data)
    assert get_correlation(power, inside) > 0.8
    result = analysed(data, steady_end=36 * HOUR, keys={"uncertainty": {"power": 1, "draws": 0}})
    assert_agrees(result, (power + ureal(0, 1)) / (inside - outside) / 110.8377)
    assert result.uncertainty.correlation_share < -0.1


@pytest.mark.parametrize("certificates", [1, 3, 12])
def test_sensors_that_share_a_calibration_do_not_average_down(certificates):
    data = readings()
    channels = {name: {"standard": 0.2, "calibration": f"C{n % certificates}"} for n, name in enumerate(INSIDE_NAMES)}
    channels |= {name: {"standard": 0.05, "calibration": "D"} for name in OUTSIDE_NAMES[:4]}
    channels[POWER_NAME] = {"standard": 0.002, "calibration": "E"}
    stated = {"power": 9, "inside_temperature": 9, "outside_temperature": 0.1, "channels": channels, "draws": 0}
    power, inside, outside = hourly(data)
    inside += sum(ureal(0, 0.2) for _ in range(certificates)) / certificates
    outside += ureal(0, 0.05) / 3 + ureal(0, 0.1) * 2 / 3
    assert_agrees(analysed(data, keys={"uncertainty": stated}), power * ureal(1, 0.002) / (inside - outside) / 110.8377)


@pytest.mark.parametrize(
    ("known", "share"),
    [("", 0.01), ("U", math.hypot(0.01, 0.003)), ("I", math.hypot(0.01, 0.003)), ("UI", math.hypot(0.003, 0.003))],
)
def test_volts_and_amps(known, share):
    data = readings()
    columns = {"U": np.full(433, 200.0), "I": np.full(433, 5.0)}
    stated = {
        "power_share": 0.01,
        "channels": {name: {"standard": 0.003, "calibration": name} for name in known},
        "draws": 0,
    }
    result = analysed(data, columns=columns, power=[], volts=["U"], amps=["I"], keys={"uncertainty": stated})
    rows = [
        row.standard for row in result.uncertainty.contributions if row.quantity == "power" and "heat" not in row.origin
    ]
    assert math.hypot(*rows) == approx(1000 * share)


def test_a_calibration_of_an_unmapped_channel_is_refused():
    with refused("uncertainty.channels", "Ti13"):
        analysed(readings(), keys={"uncertainty": {"channels": {"Ti13": {"standard": 0.1, "calibration": "C"}}}})


@pytest.mark.parametrize(("power", "straddles"), [(980, None), (981, "IR"), (1019, "IR"), (1020, None), (1760, "IN")])
def test_a_borderline_k_is_flagged(power, straddles):
    result = run(typed("A", {"mean_area": 100}, power, uncertainty={"power": 10, "draws": 0}))
    assert result.uncertainty.straddles == straddles
    assert any("borderline" in str(note) for note in result.notes) == bool(straddles)
