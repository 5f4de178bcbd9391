"""The figures of the working papers."""

from dataclasses import replace

import pytest
from pytest import approx

from calculations import published
from tests.calculations.cases import BOX, CUBE, WAGON, failed, run, typed

FIRST = {
    "shape": "rounded_roof",
    "inside": {"length": 20.596, "width": 2.702, "wall_height": 2.55, "height": 3.195},
    "outside": {"length": 21.0, "width": 3.094, "wall_height": 2.763, "height": 3.61},
}
SECOND_TEST = {"inside_temperature": 35.7, "outside_temperature": 10.3}


def test_first_wagon_by_dimensions():
    result = run(typed("B", FIRST, 1080))
    figures = (result.inside_area, result.outside_area, result.mean_area, result.k)
    assert figures == approx((243.940, 283.008, 262.749, 0.164), abs=5e-4)
    assert result.insulation_class == "IR"


def test_first_wagon_iterates_as_published():
    steps = run(typed("C", FIRST, 1080)).iterations
    assert [step.thickness for step in steps] == approx([0, 0.141, 0.149, 0.149], abs=5e-4)
    assert [step.outside_area for step in steps] == approx([243.940, 271.067, 272.561, 272.641], abs=5e-4)
    assert [step.k for step in steps] == approx([0.177, 0.168, 0.168, 0.168], abs=5e-4)


def test_second_wagon_has_its_k_but_walls_too_warm():
    result = run(typed("B", WAGON, 1627, test=SECOND_TEST))
    assert (result.mean_area, result.k) == approx((186.860, 0.343), abs=5e-4)
    assert failed(result) == {"wall_temperature"}
    assert not result.valid


def test_wagons_solved_directly():
    assert run(typed("D", FIRST, 1080)).thickness == approx(0.149244162421986, abs=1e-12)
    assert run(typed("D", WAGON, 1627, test=SECOND_TEST)).thickness == approx(0.069429644663008, abs=1e-12)


@pytest.mark.parametrize(("conductivity", "k", "earned"), [(0.025, 0.415, "IN"), (0.04, 0.4, "IR")])
def test_too_low_a_conductivity_costs_the_cube_its_class(conductivity, k, earned):
    result = run(typed("D", CUBE, 264, conductivity=conductivity))
    assert (result.k, result.insulation_class) == (approx(k, abs=1e-12), earned)


def test_long_box():
    assert run(typed("B", BOX, 1100)).mean_area == approx(110.8377, abs=5e-5)


def test_inward_tank():
    tank = {"shape": "tank", "outside": {"length": 10, "major_axis": 2, "minor_axis": 2}}
    assert run(typed("D-inward", tank, 646.68)).k == approx(0.39665251, abs=3e-4)


def test_every_figure_of_the_validation_agrees():
    found = published.recompute()
    assert len(found) == sum(len(example.figures) for example in published.EXAMPLES)
    assert [each for each in found if not each.agrees] == []


def test_the_validation_notices_a_figure_that_differs(monkeypatch):
    example = published.EXAMPLES[0]
    wrong = replace(example, figures=(replace(example.figures[0], published=0.172),))
    monkeypatch.setattr(published, "EXAMPLES", (wrong,))
    assert [each.agrees for each in published.recompute()] == [False]
