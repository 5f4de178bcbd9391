"""The study of λ, on the cube whose K is 0.44 − λ."""

import numpy as np
from pytest import approx
from scipy import stats

from calculations.calculate import calculate, parse_case
from calculations.conductivity import fit_ratio, study
from calculations.methods import solve
from tests.calculations.cases import CUBE, TANK, typed


def studied(data, **options):
    case = parse_case(data)
    heat = calculate(case).balance
    return study(case, heat, solve(case, case.method, heat), **options)


def test_the_sweep_follows_the_closed_form():
    found = studied(typed("C", CUBE, 264))
    assert len(found.sweep) == 10
    for point in found.sweep:
        assert point.k == approx(0.44 - point.conductivity)
        assert point.ratio == approx((0.44 / point.k) ** 2)
        assert point.insulation_class == ("IR" if point.conductivity > 0.0399 else "IN")
    assert (found.references, found.outlier, found.guided) == ([], False, None)


def test_where_the_class_changes():
    assert {name: at.conductivity for name, at in studied(typed("D", CUBE, 264)).changes.items()} == approx(
        {"IR": 0.04}
    )
    assert studied(typed("D", CUBE, 264, round_before_classing=True)).changes["IR"].conductivity == approx(0.035)


def test_the_estimate_guided_by_a_ratio():
    guided = studied(typed("D", CUBE, 264), target_ratio=1.21).guided
    assert (guided.conductivity, guided.k) == approx((0.04, 0.4))


def test_a_tank_is_held_against_the_published_ones():
    usual = studied(typed("D-inward", TANK, 660))
    assert (usual.references[0].low, usual.references[0].high) == approx((1.1466 - 0.098, 1.1466 + 0.098), abs=1e-4)
    assert usual.guided.ratio == approx(1.1466)
    assert not usual.outlier
    assert studied(typed("D-inward", TANK, 250)).outlier


def test_the_stations_own_fit_is_the_least_squares_prediction():
    generator = np.random.default_rng(1)
    inside = generator.uniform(20, 160, 15)
    ratios = 1.01 + 0.9 / np.sqrt(inside) + generator.normal(0, 0.01, 15)
    design, at = np.column_stack([np.ones(15), inside**-0.5]), np.array([1, 24**-0.5])
    line, (squares,), *_ = np.linalg.lstsq(design, ratios)
    margin = stats.t.ppf(0.975, 13) * np.sqrt(squares / 13 * (1 + at @ np.linalg.inv(design.T @ design) @ at))
    tests = list(zip(inside, inside * ratios, strict=True))
    found = fit_ratio(tests, 24, 1.2)
    assert (found.ratio, found.high, found.outlier) == (approx(at @ line), approx(at @ line + margin), False)
    assert studied(typed("D", CUBE, 264), own_tests=tests).outlier
    assert fit_ratio(tests[:9], 24, 1.2) is None


def test_bodies_of_one_size_give_their_mean():
    assert fit_ratio([(100, 110 + each % 2) for each in range(10)], 100, 1.1).ratio == approx(1.105)
