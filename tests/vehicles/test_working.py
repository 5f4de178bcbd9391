"""The working of the areas, done again as a reader would, and the drawing measured as with a ruler."""

import math
import re
from xml.etree import ElementTree

import pytest
from scipy.integrate import quad

from calculations import published
from calculations.body import Body
from calculations.schema import parse
from calculations.surfaces import known_breakdowns
from thermweb.operations.demo.data import SEMI_TRAILER, TYPED_TESTS
from thermweb.vehicles.bodies.scale_drawing import scale_drawing
from thermweb.vehicles.bodies.working import workings

VAN = TYPED_TESTS[2][0]["body"] | {"thickness": 0.0437}
OVAL = {"length": 9.0, "major_axis": 2.3, "minor_axis": 1.6}
BODIES = {
    "box": SEMI_TRAILER["body"] | {"gauge_correction": 0.0013},
    "van": VAN,
    "bowed van": VAN | {"profile": "bowed"},
    "wagon": {**published.SECOND_WAGON, "outside": published.SECOND_WAGON_OUTSIDE},
    "grown wagon": {**published.FIRST_WAGON, "thickness": 0.15},
    "round tank": {"shape": "tank", "outside": OVAL | {"major_axis": 1.6}},
    "oval tank": {"shape": "tank", "inside": OVAL, "thickness": 0.09},
}


def prepared(data):
    body = parse(Body, data)
    return body, known_breakdowns(body)


def by_hand(text):
    for sign, python in {"×": "*", "−": "-", "^": "**", "π": repr(math.pi)}.items():
        text = text.replace(sign, python)
    assert re.fullmatch(r"[\d\s.+*/()-]+", text)
    return eval(text)


@pytest.mark.parametrize("name", BODIES)
def test_the_printed_numbers_give_the_printed_results(name):
    for surface in workings(*prepared(BODIES[name])):
        parts = [by_hand(row.working.split(" = ")[1]) for row in surface.rows if row.key]
        assert parts == pytest.approx([row.area for row in surface.rows if row.key], abs=5e-4)
        assert sum(parts) == pytest.approx(surface.area, abs=1e-3)
        for steps in (row.working.split(";")[0].split(" = ") for row in surface.rows if row.area is None):
            if len(steps) == 4:
                assert by_hand(steps[2]) == pytest.approx(float(steps[3].split()[0]), abs=5e-5)


def test_an_oval_tank_has_its_perimeter_and_its_dished_ends():
    adjusted = {"adjustments": [{"name": "Floor", "surface": "inside", "area": -0.4}]}
    (inside,) = workings(*prepared({"shape": "tank", "inside": OVAL | {"dish_depth": 0.3}, **adjusted}))
    perimeter = quad(lambda t: math.hypot(1.15 * math.sin(t), 0.8 * math.cos(t)), 0, 2 * math.pi)[0]
    assert f"= {perimeter:.5f}" in inside.rows[0].working
    assert inside.rows[2].working.endswith("1.150; 0.800; 0.300")
    assert (inside.rows[3].working, inside.rows[3].area) == ("Floor", -0.4)


@pytest.mark.parametrize(
    ("data", "outside", "inside", "keys"),
    [
        (SEMI_TRAILER["body"], (13.6, 2.6, 2.85), (13.35, 2.46, 2.6), "1234"),
        (BODIES["grown wagon"], (20.896, 3.002, 3.495), (20.596, 2.702, 3.195), "12345"),
        (BODIES["oval tank"] | {"inside": OVAL | {"dish_depth": 0.3}}, (9.78, 2.48, 1.78), (9.6, 2.3, 1.6), "12"),
    ],
)
def test_both_surfaces_are_drawn_to_one_scale(data, outside, inside, keys):
    picture = ElementTree.fromstring(scale_drawing(*prepared(data)))
    spans = []
    for path in (each for each in picture if each.get("class") in ("inside", "outside")):
        numbers = [float(each) for each in re.findall(r"[\d.]+", path.get("d"))]
        spans += [max(axis) - min(axis) for axis in (numbers[::2], numbers[1::2])]
    metres = [size[index] for size in (outside, inside) for index in (0, 2, 1, 2)]
    assert spans == pytest.approx([each * spans[0] / metres[0] for each in metres], abs=0.15)
    assert "".join(each.text for each in picture if (each.text or "").isdigit()) == keys
