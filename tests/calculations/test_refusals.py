"""Impossible input is refused at its key, and nothing else goes wrong with any input."""

import json
import math
from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from tests.calculations.cases import BOX, CUBE, DISHED, TANK, VAN, WAGON, refused, run, typed


def changed(case, key, value):
    case = deepcopy(case)
    *path, last = key.split(".")
    place = case
    for name in path:
        place = place.setdefault(name, {})
    place[last] = value
    return case


@pytest.mark.parametrize(
    ("case", "key", "value", "words"),
    [
        (typed(), "body.outside.length", 9.9, "more than"),
        (typed(), "body.outside.length", 20.2, "so thick"),
        (typed(), "body.inside.length", 10000, "millimetres"),
        (typed(), "body.inside.width", -2.2, "at least"),
        (typed(), "body.inside.width", math.nan, "finite"),
        (typed(), "body.inside.width", "2,2", "number"),
        (typed(), "body.inside.width", True, "number"),
        (typed(), "body.inside.width", [], "number"),
        (typed(), "body.inside.width", [2.2, 0.22], "too far apart"),
        (typed(), "body.inside.width", None, "Method B"),
        (typed(), "body.inside.major_axis", 2, "not a dimension"),
        (typed(), "body.inside.lenght", 10, "not a known key"),
        (typed(), "body.shape", "ball", "box"),
        (typed(), "body.compartments", [{"length": 10}], "tank only"),
        (typed(), "body.adjustments", [{"name": "x", "surface": "inside", "area": 20}], "smaller"),
        (typed(), "method", "E", "D-inward"),
        (typed(), "format", 2, "less than"),
        (typed(), "target_ratio", 1.14, "only"),
        (typed(), "test.power", 0, "greater"),
        (typed(), "test.power", 1.08, "give watts"),
        (typed(), "test.power", math.inf, "finite"),
        (typed(), "test.cable_loss", 1000, "none of the power"),
        (typed(), "test.inside_temperature", 7.5, "difference"),
        (typed(), "test.inside_temperature", 305.65, "°C"),
        (typed(test={"mode": "cooling"}), "test.inside_temperature", 32.5, "below"),
        (typed(body=TANK), "test.inside_temperature", -17.5, "heating only"),
        (typed(body=TANK), "body.compartments", [{"length": 5}, {"length": 5}], "add up"),
        (typed(body=DISHED), "body.outside.dish_depth", None, "dished"),
        (typed(body=WAGON), "body.inside.height", 2.6, "wall height"),
        (typed("A", {"inside": {"area": 24}}), "body.outside.area", 23, "less than"),
        (typed("C"), "conductivity", 25, "W/m·K"),
        (typed("C", CUBE), "test.power", 10, "too little"),
        (typed("D", CUBE), "test.power", 10, "too little"),
        (typed("D-inward", TANK), "test.power", 20, "too little"),
        (
            typed("D-inward", {"shape": "rounded_roof", "outside": {**WAGON["inside"], "height": 2.65}}),
            "test.power",
            1600,
            "no solution",
        ),
        (typed("D", CUBE, inside_film=8), "test.power", 5000, "films"),
        (typed(), "uncertainty.power", -1, "greater"),
        (typed(), "uncertainty.correlation", {"power_inside": 1, "power_outside": 1, "inside_outside": -1}, "at once"),
    ],
)
def test_refused_at_its_key(case, key, value, words):
    with refused(key, words):
        run(changed(case, key, value))


def keys_of(data, prefix=""):
    for name, value in data.items():
        yield prefix + name
        if isinstance(value, dict):
            yield from keys_of(value, f"{prefix}{name}.")


UNCERTAINTY = {
    "power": 5,
    "inside_temperature": 0.1,
    "dimension": 0.01,
    "gauge": 0.001,
    "conductivity": 0.005,
    "draws": 20,
}
OPTIONAL = [
    "conductivity",
    "tolerance",
    "inside_film",
    "target_ratio",
    "body.thickness",
    "body.gauge_correction",
    "test.fan_power",
]
ODD = st.sampled_from(
    [None, True, "", "1", [], {}, [1, 1.1], [[1]], 0, 1e-160, 1e-9, 0.05, 0.5, 1, 10**400, math.nan, 1e308]
)


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.sampled_from(["B", "C", "D", "D-inward"]), st.sampled_from([BOX, VAN, WAGON, TANK, DISHED]), st.data())
def test_any_value_anywhere_gives_a_result_or_a_refusal(method, body, data):
    case = typed(method, body, data.draw(st.floats(20, 3000)), uncertainty=UNCERTAINTY)
    key = data.draw(st.sampled_from([*keys_of(case), *OPTIONAL]))
    try:
        result = run(changed(case, key, data.draw(ODD | st.floats(0, 3))))
    except InputError as error:
        assert error.field
    else:
        json.dumps(result.as_dict(), allow_nan=False)
        assert result.inside_area <= result.mean_area * (1 + 1e-12) <= result.outside_area * (1 + 1e-11)
