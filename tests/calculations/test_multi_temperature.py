from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.solve import solve_case

LENGTH, WIDTH, HEIGHT = 10, 2.5, 2


def solved(bulkheads, capacities=(5000, 5000), letters="CCCC", **more):
    return solve_case(
        {
            "appliance": "multi_temperature",
            "k": 0.4,
            "mean_area": 110,
            "inside": {"length": LENGTH, "width": WIDTH, "height": HEIGHT},
            "floor": "grp",
            "nominal_capacity": 50_000,
            "bulkheads": [{"movable": True} | each for each in bulkheads],
            "compartments": [{"class": c, "capacity": w} for c, w in zip(letters, capacities, strict=False)],
        }
        | more
    )


def test_a_worked_case():
    # Frozen behind, 6 m long: 59 m² of outer walls. Chilled in front: 41 m². The bulkhead has 5 m² at 1.5 W/m²K.
    result = solved([{"position": 4, "movable": False}])
    assert result["load"] == pytest.approx(1.75 * (59 * 0.4 * 50 + 41 * 0.4 * 30) / 5000)
    assert result["nominal_needed"] == 3850
    assert not solved([{"position": 4}], (3850, 3850), nominal_capacity=3850)["passed"]


def test_a_failed_layout_says_what_would_pass():
    bulkheads = [{"position": [1, 9]}]
    result = solved(bulkheads, (3000, 3000))
    assert not result["passed"]
    span = result["passing_positions"][0]
    assert solved([{"position": span}], (3000, 3000))["load"] == pytest.approx(1, abs=1e-4)
    assert solved(bulkheads, result["scaled_capacities"])["load"] == pytest.approx(1)
    alone = solved(bulkheads, (2500, 9000))["passing_capacities"][0]
    assert solved(bulkheads, (alone, 9000))["load"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("bulkheads", "more", "key"),
    [
        ([{"position": [2, 6]}, {"position": [5, 8]}], {}, "bulkheads.1.position"),
        ([{"position": 10}], {}, "bulkheads.0.position"),
        ([{"position": 3, "direction": "longitudinal"}], {}, "bulkheads.0.position"),
        ([{"position": 1, "direction": "longitudinal", "section": 2}], {}, "bulkheads.0.section"),
        ([{"position": 4, "thickness": 0.039}], {}, "bulkheads.0.thickness"),
        ([{"position": 4}], {"compressors": 2}, "compressors"),
        ([{"position": 4}], {"nominal_capacity": 4999}, "compartments.0.capacity"),
        ([{"position": 4}], {"mean_area": 99.9}, "mean_area"),
        ([{"position": 4}, {"position": 6}], {}, "compartments"),
    ],
)
def test_an_impossible_layout_is_refused_at_its_key(bulkheads, more, key):
    with pytest.raises(InputError) as refusal:
        solved(bulkheads, **more)
    assert refusal.value.field == key


def brute_force(x, front, rear, capacities, letters):
    """From each pair of boxes that touch. `front` and `rear` hold the longitudinal bulkheads of the two sections."""
    boxes = [
        (x0, x1, y0, y1)
        for x0, x1, ys in ((0, x, front), (x, LENGTH, rear))
        for y0, y1 in zip([0, *ys], [*ys, WIDTH], strict=True)
    ]
    worst = 0
    for ts in product(*([{"A": 0, "B": -10, "C": -20}[c], 0, 20] for c in letters[: len(boxes)])):
        load = 0
        for (x0, x1, y0, y1), t, capacity in zip(boxes, ts, capacities, strict=False):
            walls = ((x0 == 0) + (x1 == LENGTH)) * (y1 - y0) + ((y0 == 0) + (y1 == WIDTH)) * (x1 - x0)
            heat = (2 * (x1 - x0) * (y1 - y0) + walls * HEIGHT) * 0.4 * (30 - t)
            for (a0, _, b0, b1), other in zip(boxes, ts, strict=True):
                across = 2.6 * max(0, min(y1, b1) - max(y0, b0))
                heat += (across if a0 != x0 else 2.0 * (x1 - x0) * (b0 == y1 or b1 == y0)) * HEIGHT * (other - t)
            load += 1.75 * max(heat, 0) / capacity * (t != 20)
        worst = max(worst, load * (len(set(ts)) > 1))
    return worst


def ranges(steps):
    return st.lists(st.integers(1, steps), min_size=2, max_size=2).map(sorted)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(
    ranges(9),
    st.lists(ranges(4), max_size=1),
    st.lists(ranges(4), max_size=1),
    st.lists(st.integers(6000, 30000), min_size=4, max_size=4),
    st.text("ABC", min_size=4, max_size=4),
)
def test_the_worst_case_is_that_of_a_grid_of_positions(across, front, rear, capacities, letters):
    bulkheads = [{"position": across}] + [
        {"position": [low / 2, high / 2], "direction": "longitudinal", "section": section}
        for section, each in ((1, front), (2, rear))
        for low, high in each
    ]
    grids = [[[y / 2] for y in range(each[0][0], each[0][1] + 1)] if each else [[]] for each in (front, rear)]
    places = product(np.linspace(*across, 4), *grids)
    expected = max(brute_force(*place, capacities, letters) for place in places)
    assert solved(bulkheads, capacities[: len(bulkheads) + 1], letters)["load"] == pytest.approx(expected)
