"""The dimensioning of a multi-temperature body (section 8, now section 7).

The load is convex in the position of each bulkhead, so its worst lies at an end of each range, and the positions that
pass are one interval.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

from .. import atp
from ..errors import InputError
from ..marks import needed_capacity
from ..rounding import at_least, at_most
from ..shapes import Box
from ..text import gettext_noop
from .course import target_of
from .layout import MultiCase
from .outcome import Outcome, check, concluded

PRECISION = 1e-4  # m


@dataclass(frozen=True)
class Rectangle:
    """On the plan: `x` from the front, `y` from the left wall."""

    x: float
    y: float
    length: float
    width: float


@dataclass(frozen=True)
class Partition:
    """Towards the compartment `neighbour`, counted from 1."""

    neighbour: int
    area: float
    k: float
    heat: float


@dataclass(frozen=True)
class Demand:
    """`outer_area` is the compartment's inside surface less its bulkheads, and `share` its part of the load."""

    rectangle: Rectangle
    temperature: float
    conditioned: bool
    outer_area: float
    outer_heat: float
    partitions: list[Partition]
    demand: float
    share: float


@dataclass(frozen=True)
class Situation:
    positions: tuple[float, ...]
    compartments: list[Demand]
    load: float


@dataclass(frozen=True, kw_only=True)
class MultiResult(Outcome):
    """Where the load fails, each of `passing_positions` and of `passing_capacities` cures it alone; None cannot.

    `scaled_capacities` cure it together.
    """

    load: float
    nominal_needed: float
    worst: Situation
    passing_positions: list[tuple[float, float] | None]
    passing_capacities: list[float | None]
    scaled_capacities: list[float]


def situation(case: MultiCase, positions: Sequence[float], temperatures: Sequence[float]) -> Situation:
    """Demand = outer surface·K·(30 − T) + Σ bulkhead area·K_bulkhead·(neighbour − T), and not below zero‡."""
    rectangles, walls = _plan(case, positions)
    height, found = case.inside.height, []
    for index, (plan, t) in enumerate(zip(rectangles, temperatures, strict=True)):
        partitions = [
            Partition(other + 1, area, k, area * k * (temperatures[other] - t))
            for one, other, area, k in walls + [(b, a, area, k) for a, b, area, k in walls]
            if one == index
        ]
        surface = 2 * (plan.length * plan.width + (plan.length + plan.width) * height)
        outer = surface - sum(each.area for each in partitions)
        heat, conditioned = outer * case.k * (atp.RATING_OUTSIDE_TEMPERATURE - t), t != atp.UNCONDITIONED
        demand = max(heat + sum(each.heat for each in partitions), 0.0) * conditioned
        share = atp.CAPACITY_FACTOR * demand / case.compartments[index].capacity
        found.append(Demand(plan, t, conditioned, outer, heat, partitions, demand, share))
    return Situation(tuple(positions), found, sum(each.share for each in found))


def _plan(case: MultiCase, positions: Sequence[float]) -> tuple[list[Rectangle], list[tuple[int, int, float, float]]]:
    """The compartments, and each wall between two of them with its area and K."""

    def k_of(index: int) -> float:
        return atp.BULKHEAD_K[case.bulkheads[index].direction, case.floor][case.bulkheads[index].movable]

    rectangles: list[Rectangle] = []
    walls, across, ahead = [], case.row(None), range(0)
    for section, (front, back) in enumerate(pairwise([0.0, *(positions[i] for i in across), case.inside.length])):
        along, first = case.row(section + 1), len(rectangles)
        for place, (left, right) in enumerate(pairwise([0.0, *(positions[i] for i in along), case.inside.width])):
            if place:
                walls.append(
                    (first + place - 1, first + place, (back - front) * case.inside.height, k_of(along[place - 1]))
                )
            for other in ahead:
                shared = min(right, rectangles[other].y + rectangles[other].width) - max(left, rectangles[other].y)
                if shared > 0:
                    walls.append((other, first + place, shared * case.inside.height, k_of(across[section - 1])))
            rectangles.append(Rectangle(front, left, back - front, right - left))
        ahead = range(first, len(rectangles))
    return rectangles, walls


def _situations(case: MultiCase, ranges: Sequence[tuple[float, float]]) -> Iterator[Situation]:
    choices = [sorted({target_of(f"FR{each.letter}"), atp.CHILLED, atp.UNCONDITIONED}) for each in case.compartments]
    for positions in _candidates(case, ranges):
        for temperatures in product(*choices):
            if len(set(temperatures)) > 1:  # the nominal capacity covers those that are all alike‡
                yield situation(case, positions, temperatures)


def _candidates(case: MultiCase, ranges: Sequence[tuple[float, float]]) -> Iterator[tuple[float, ...]]:
    """The ends of each range. Longitudinal bulkheads of two sections can also be at their worst in line."""
    along = [index for index in range(len(ranges)) if case.section_of(index)]
    ends = [set(each) for each in ranges]
    for one, other in product(along, along):
        ends[one] |= {end for end in ranges[other] if ranges[one][0] <= end <= ranges[one][1]}
    return product(*map(sorted, ends))


def _require_possible(case: MultiCase) -> None:
    inside = Box().area(case.inside.model_dump())
    if not at_least(case.mean_area, inside):
        text = gettext_noop("cannot be less than the inside area of %(area)s m²")
        raise InputError(text, "mean_area", code="inconsistent", values={"area": f"{inside:.1f}"})
    for index, each in enumerate(case.compartments):
        if not at_most(each.capacity, case.nominal_capacity):
            text = gettext_noop("cannot be more than the host unit's nominal capacity of %(most)s W")
            values = {"most": f"{case.nominal_capacity:g}"}
            raise InputError(text, f"compartments.{index}.capacity", code="inconsistent", values=values)


def multi_temperature(case: MultiCase) -> MultiResult:
    _require_possible(case)
    situations = list(_situations(case, [each.position for each in case.bulkheads]))
    worst = max(situations, key=lambda each: each.load)
    needed = needed_capacity(case.k, case.mean_area, min(target_of(f"FR{each.letter}") for each in case.compartments))
    checks = [
        check(atp.OUTER_BODY, case.k),
        check(replace(atp.NOMINAL_CAPACITY, high=case.nominal_capacity), needed),
        check(atp.LOAD, worst.load),
    ]
    fails = not atp.LOAD.holds(worst.load)
    return MultiResult(
        load=worst.load,
        nominal_needed=needed,
        worst=worst,
        passing_positions=[_passing_range(case, index) for index in range(len(case.bulkheads)) if fails],
        passing_capacities=[_passing_capacity(case, situations, i) for i in range(len(case.compartments)) if fails],
        scaled_capacities=[each.capacity * worst.load for each in case.compartments if fails],
        **concluded(checks, of=[each.id for each in checks]),
    )


def _passing_capacity(case: MultiCase, situations: list[Situation], index: int) -> float | None:
    shares = [(each.compartments[index].share, 1 - each.load + each.compartments[index].share) for each in situations]
    if any(left < 0 or (own and not left) for own, left in shares):
        return None
    return case.compartments[index].capacity * max(own / left for own, left in shares if own)


def _passing_range(case: MultiCase, index: int) -> tuple[float, float] | None:
    """Within its own range, or for a bulkhead at one position, wherever it has room."""
    ranges = [each.position for each in case.bulkheads]
    ends = ranges[index] if ranges[index][0] < ranges[index][1] else case.room(index)

    def load(position: float) -> float:
        return max(
            each.load for each in _situations(case, [*ranges[:index], (position, position), *ranges[index + 1 :]])
        )

    def limit(good: float, bad: float) -> float:
        if atp.LOAD.holds(load(bad)):
            return bad
        while abs(good - bad) > PRECISION:
            middle = (good + bad) / 2
            good, bad = (middle, bad) if atp.LOAD.holds(load(middle)) else (good, middle)
        return good

    low, high = ends
    while high - low > PRECISION:
        middle = (low + high) / 2
        if atp.LOAD.holds(here := load(middle)):
            return limit(middle, ends[0]), limit(middle, ends[1])
        low, high = (low, middle) if load(middle + PRECISION / 2) > here else (middle, high)
    return None
