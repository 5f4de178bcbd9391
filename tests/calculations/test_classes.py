import pytest

from tests.calculations.cases import run, typed


def earned(k, area=100.0, **keys):
    return run(typed("A", {"mean_area": area}, k * area * 25, **keys)).insulation_class


@pytest.mark.parametrize(("limit", "name", "beyond"), [(0.4, "IR", "IN"), (0.7, "IN", None)])
def test_a_k_on_the_limit_passes_whatever_floating_point_makes_of_it(limit, name, beyond):
    assert {earned(limit, area / 7) for area in range(150, 200)} == {name}
    assert earned(limit + 1e-6) == beyond


@pytest.mark.parametrize(("k", "name"), [(0.4049, "IR"), (0.405, "IN"), (0.7049, "IN"), (0.705, None)])
def test_rounding_first_is_half_up(k, name):
    assert earned(k, round_before_classing=True) == name


@pytest.mark.parametrize(
    ("inside", "outside", "declared", "status", "name"),
    [
        (2.44, 2.5, {}, "narrow", "IR"),
        (2.51, 2.6, {}, "pass", "IR"),
        (2.52, 2.6, {}, "fail", "IN"),
        (2.52, 2.6, {"side_wall_thickness": 0.045}, "pass", "IR"),
        (2.4, 2.6, {"side_wall_thickness": 0.04}, "fail", "IN"),
        (2.41, None, {}, "narrow", "IR"),
        (2.46, None, {}, "undeclared", "IN"),
        (2.46, None, {"thickness": 0.04}, "fail", "IN"),
        (2.46, None, {"side_wall_thickness": 0.06}, "pass", "IR"),
    ],
)
def test_side_walls(inside, outside, declared, status, name):
    body = {"shape": "box", "inside": {"length": 13, "width": inside, "height": 2.6}, "outside": {"width": outside}}
    result = run(typed("C", {**body, **declared}, 1200))
    assert (result.side_walls.status, result.insulation_class) == (status, name)
    assert bool(result.notes) == (name == "IN")
