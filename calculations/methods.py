"""Methods A to D: from a body and a heat balance to S and K = W / (S·ΔT) (1.1, 1.2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .balance import Balance, power_field
from .body import THICKEST_WALL
from .case import Case
from .errors import InputError
from .surfaces import Surfaces, quantities
from .text import gettext_noop

MOST_STEPS = 500
# Far outside what any body has, so a K beyond them comes from a power typed in another unit.
POSSIBLE_K = (0.01, 50.0)


@dataclass(frozen=True)
class Step:
    thickness: float
    inside_area: float
    outside_area: float
    mean_area: float
    k: float


@dataclass(frozen=True)
class Solution:
    """`thickness` is the mean wall's: estimated by C and D, declared or equivalent for B, unknown for A."""

    method: str
    inside_area: float | None
    outside_area: float | None
    mean_area: float
    k: float
    thickness: float | None = None
    conductivity: float | None = None
    iterations: list[Step] = field(default_factory=list)


def wall_thickness(conductivity: Any, mean_area: Any, conductance: Any, films: float) -> Any:
    """d = λ(ΔT·S/W − 1/αi − 1/αe), with `conductance` = W/ΔT.

    >>> round(wall_thickness(0.04, 26.4, 264 / 25, 0), 9)
    0.1
    """
    return conductivity * (mean_area / conductance - films)


def root(function: Callable[[float], float], high: float) -> float | None:
    """The zero between 0 and `high`, to the last digit, or None where the function keeps its sign."""
    low, at_low = 0.0, function(0.0)
    if at_low * function(high) > 0:
        return None
    # By halving: its sixty steps take far less time than importing scipy.optimize does.
    while at_low and low < (middle := (low + high) / 2) < high and high - low > 1e-17:
        if function(middle) * math.copysign(1, at_low) >= 0:
            low = middle
        else:
            high = middle
    return low


class Wall:
    """The unknown wall of Methods C, D and D-inward."""

    def __init__(self, case: Case, method: str, heat: Balance) -> None:
        self.case, self.method, self.heat = case, method, heat
        self.surfaces = Surfaces(case.body, method, quantities(case.body, method))
        self.conductance = heat.power / heat.temperature_difference
        self.thickest = THICKEST_WALL
        if method == "D-inward":
            room = self.surfaces.shape.thickest_inward(self.surfaces.measured["outside"])
            self.thickest = min(THICKEST_WALL, 0.9 * room)

    def step(self, thickness: float) -> Step:
        inside, outside = (float(self.surfaces.area(side, thickness)) for side in ("inside", "outside"))
        mean = float(self.surfaces.mean_area(thickness))
        if not mean:
            raise self._too_little_power()
        return Step(thickness, inside, outside, mean, self.conductance / mean)

    def _next(self, conductivity: float, thickness: float) -> float:
        area = self.surfaces.mean_area(thickness)
        return float(wall_thickness(conductivity, area, self.conductance, self.case.film_resistance))

    def _too_little_power(self) -> InputError:
        return InputError(
            gettext_noop(
                "a power of %(power)s W is too little for this body: Method %(method)s has no solution with walls "
                "under %(thickest)s m thick"
            ),
            power_field(self.case.test),
            code="no_solution",
            values={"power": f"{self.heat.power:g}", "method": self.method, "thickest": f"{self.thickest:.2g}"},
        )

    def _require_solution(self, conductivity: float) -> None:
        if self._next(conductivity, 0.0) <= 0:
            raise InputError(
                gettext_noop(
                    "a power of %(power)s W is more than the surface films alone would pass: Method %(method)s has no "
                    "solution"
                ),
                power_field(self.case.test),
                code="no_solution",
                values={"power": f"{self.heat.power:g}", "method": self.method},
            )
        if self._next(conductivity, self.thickest) > self.thickest:
            raise self._too_little_power()

    def iterate(self, conductivity: float) -> list[Step]:
        """From d₀ = 0 until a step moves the thickness by no more than the tolerance."""
        self._require_solution(conductivity)
        steps = [self.step(0.0)]
        for _ in range(MOST_STEPS):
            thickness = self._next(conductivity, steps[-1].thickness)
            if not 0 < thickness <= self.thickest:
                break
            steps.append(self.step(thickness))
            if abs(thickness - steps[-2].thickness) <= self.case.tolerance:
                return steps
        raise self._too_little_power()

    def exact(self, conductivity: float) -> Step:
        """The thickness at which the iteration would come to rest."""
        self._require_solution(conductivity)
        return self.step(root(lambda d: self._next(conductivity, d) - d, self.thickest) or 0.0)

    def conductivity_at(self, step: Step) -> float | None:
        """The λ that leads to this step, where one does."""
        resistance = wall_thickness(1.0, step.mean_area, self.conductance, self.case.film_resistance)
        return step.thickness / resistance if resistance > 0 else None

    def at_ratio(self, ratio: float) -> Step | None:
        """The wall that gives this Se/Si."""
        area = self.surfaces.area
        thickness = root(lambda d: area("outside", d) - ratio * area("inside", d), self.thickest)
        return None if thickness is None else self.step(thickness)

    def at_k(self, k: float) -> Step | None:
        """The wall that gives this K."""
        thickness = root(lambda d: self.surfaces.mean_area(d) - self.conductance / k, self.thickest)
        return None if thickness is None else self.step(thickness)


def _by_areas(case: Case, conductance: float) -> Solution:
    given = quantities(case.body, "A")
    mean = given.get("mean_area") or math.sqrt(given["inside.area"] * given["outside.area"])
    return Solution("A", given.get("inside.area"), given.get("outside.area"), mean, conductance / mean)


def _by_dimensions(case: Case, conductance: float) -> Solution:
    given = quantities(case.body, "B")
    surfaces = Surfaces(case.body, "B", given)
    thickness = given.get("thickness")
    if thickness is None:
        inner, outer = (surfaces.measured[side] for side in ("inside", "outside"))
        growth = surfaces.shape.growth
        dishes = 2 * (outer.get("dish_depth", 0) - inner.get("dish_depth", 0))
        thickness = (sum(outer[name] - inner[name] for name in growth) + dishes) / sum(growth.values())
    inside, outside = (float(surfaces.area(side, thickness)) for side in ("inside", "outside"))
    mean = math.sqrt(inside * outside)
    return Solution("B", inside, outside, mean, conductance / mean, thickness)


def _by_wall(case: Case, method: str, heat: Balance) -> Solution:
    wall = Wall(case, method, heat)
    conductivity = case.conductivity_for(method)
    assert conductivity is not None
    if case.target_ratio:
        found = wall.at_ratio(case.target_ratio)
        conductivity = wall.conductivity_at(found) if found else None
        if found is None or conductivity is None:
            raise InputError(
                gettext_noop("no wall gives this body a ratio of %(ratio)s"),
                "target_ratio",
                code="no_solution",
                values={"ratio": f"{case.target_ratio:g}"},
            )
        steps = [wall.step(0.0), found]
    elif method == "D":
        steps = [wall.step(0.0), wall.exact(conductivity)]
    else:
        steps = wall.iterate(conductivity)
    end = steps[-1]
    return Solution(method, end.inside_area, end.outside_area, end.mean_area, end.k, end.thickness, conductivity, steps)


def solve(case: Case, method: str, heat: Balance) -> Solution:
    """K by one method, which need not be the case's own."""
    conductance = heat.power / heat.temperature_difference
    if method == "A":
        solution = _by_areas(case, conductance)
    elif method == "B":
        solution = _by_dimensions(case, conductance)
    else:
        solution = _by_wall(case, method, heat)
    if (solution.outside_area or 0) < (solution.inside_area or 0):
        raise InputError(
            gettext_noop("leave the outside surface smaller than the inside one"),
            "body.features" if case.body.features and not case.body.adjustments else "body.adjustments",
            code="inconsistent",
        )
    if not POSSIBLE_K[0] <= solution.k <= POSSIBLE_K[1]:
        raise InputError(
            gettext_noop("a power of %(power)s W gives K = %(k)s W/m²K, which no body has: give watts"),
            power_field(case.test),
            code="out_of_range",
            values={"power": f"{heat.power:g}", "k": f"{solution.k:.2g}"},
        )
    return solution


def power_limit(case: Case, solution: Solution, heat: Balance, k: float) -> float | None:
    """The net power, in W, at which this body would have that K, at this ΔT and by this method.

    Where the wall is estimated from the power, it is then d = λ(1/K − 1/αi − 1/αe). None where no such wall fits.
    """
    area = solution.mean_area
    if solution.conductivity and not case.target_ratio:
        wall, thickness = Wall(case, solution.method, heat), solution.conductivity * (1 / k - case.film_resistance)
        area = float(wall.surfaces.mean_area(thickness)) if 0 < thickness <= wall.thickest else 0.0
    return k * area * heat.temperature_difference or None
