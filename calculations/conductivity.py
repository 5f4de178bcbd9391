"""What the assumed conductivity does to K by Methods C, D and D-inward, and the cross-check by Se/Si."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .balance import Balance
from .case import Case
from .classes import class_limits, insulation_class, side_walls
from .errors import InputError
from .methods import Solution, Step, Wall
from .text import gettext_noop
from .uncertainty.budget import coverage_factor

SWEEP = (0.015, 0.020, 0.025, 0.030, 0.035, 0.040, 0.045, 0.050, 0.055, 0.060)  # W/m·K
FEWEST_TESTS = 10

# Mean and standard deviation of Se/Si at one Spanish station (ECE/TRANS/WP.11/2021/04).
PUBLISHED_TANKS = (
    (gettext_noop("Published tanks, over 200"), 1.1466, 0.05),
    (gettext_noop("Published tanks, main family"), 1.14, 0.0135),
)
OWN_TESTS = gettext_noop("This station's tests by Methods A and B")


@dataclass(frozen=True)
class Point:
    conductivity: float
    thickness: float
    ratio: float
    k: float
    insulation_class: str | None


@dataclass(frozen=True)
class Reference:
    """The ratio to expect, and the range that holds 95 % of bodies."""

    name: str
    ratio: float
    low: float
    high: float
    outlier: bool
    tests: int | None = None


@dataclass(frozen=True)
class Study:
    """`changes` holds, for each class, the point at which K reaches its limit; `guided` is at the target ratio."""

    sweep: list[Point]
    changes: dict[str, Point]
    ratio: float
    references: list[Reference]
    outlier: bool
    guided: Point | None


def fit_ratio(tests: Sequence[tuple[float, float]], inside_area: float, ratio: float) -> Reference | None:
    """Se/Si = a + b/√Si by least squares over (Si, Se) pairs, with its 95 % prediction interval at `inside_area`.

    Walls of one thickness give that form. Bodies all of one size give no slope, and then their mean is used.
    """
    if len(tests) < FEWEST_TESTS:
        return None
    inside, outside = np.array(tests).T
    x, y, at = inside**-0.5, outside / inside, inside_area**-0.5
    count, spread = len(x), float(np.sum((x - x.mean()) ** 2))
    sloped = np.ptp(x) > 0.05 * x.mean()
    slope = float(np.sum((x - x.mean()) * (y - y.mean())) / spread) if sloped else 0.0
    dof = count - 1 - int(sloped)
    variance = float(np.sum((y - y.mean() - slope * (x - x.mean())) ** 2)) / dof
    leverage = 1 / count + ((at - x.mean()) ** 2 / spread if sloped else 0.0)
    expected = float(y.mean() + slope * (at - x.mean()))
    margin = coverage_factor(dof) * math.sqrt(variance * (1 + leverage))
    return Reference(OWN_TESTS, expected, expected - margin, expected + margin, abs(ratio - expected) > margin, count)


def study(
    case: Case,
    heat: Balance,
    solution: Solution,
    *,
    own_tests: Sequence[tuple[float, float]] = (),
    target_ratio: float | None = None,
) -> Study:
    """Without `target_ratio`, the estimate is guided by the station's own fit, or else the published tanks."""
    assert solution.inside_area and solution.outside_area
    wall, walls = Wall(case, case.method, heat), side_walls(case.body)

    def point(step: Step | None) -> Point | None:
        conductivity = wall.conductivity_at(step) if step else None
        if step is None or conductivity is None:
            return None
        earned = insulation_class(step.k, walls, rounded=case.round_before_classing)
        return Point(conductivity, step.thickness, step.outside_area / step.inside_area, step.k, earned)

    def exact(conductivity: float) -> Step | None:
        try:
            return wall.exact(conductivity)
        except InputError:
            return None

    sweep = [found for conductivity in SWEEP if (found := point(exact(conductivity)))]
    limits = class_limits(rounded=case.round_before_classing)
    changes = {name: found for name, limit in limits.items() if (found := point(wall.at_k(limit)))}
    if not walls.allow_ir:
        changes.pop("IR", None)

    ratio = solution.outside_area / solution.inside_area
    references = [own] if (own := fit_ratio(own_tests, solution.inside_area, ratio)) else []
    if case.body.is_tank:
        for name, mean, deviation in PUBLISHED_TANKS:
            margin = coverage_factor(math.inf) * deviation
            references.append(Reference(name, mean, mean - margin, mean + margin, abs(ratio - mean) > margin))
    target = target_ratio or (references[0].ratio if references else None)
    return Study(
        sweep=sweep,
        # Beyond twice the sweep lies no wall that anyone builds.
        changes={name: found for name, found in changes.items() if found.conductivity <= 2 * SWEEP[-1]},
        ratio=ratio,
        references=references,
        # The main family of tanks comes last: it is shown, but a tank need not belong to it.
        outlier=any(reference.outlier for reference in references[: -1 if case.body.is_tank else None]),
        guided=point(wall.at_ratio(target)) if target else None,
    )
