"""The refrigerating capacity of a unit (section 4): W₀ = Wⱼ + U·(Te − Ti)."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .. import atp
from ..checks import Check
from ..errors import InputError
from ..marks import capacity_at, class_of
from ..rounding import at_most
from ..steady.signals import time_mean
from ..text import gettext_noop
from .case import CapacityCase, Level
from .outcome import Outcome, check, concluded
from .readings import Readings


@dataclass(frozen=True)
class Rated:
    inside_temperature: float
    outside_temperature: float
    power: float
    leakage: float
    capacity: float
    hours: float | None
    inside_variation: float | None
    power_variation: float | None
    outside_range: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class CapacityResult(Outcome):
    """`capacities` are those at the class temperatures that the levels reach, as `unit_fitted` takes them."""

    levels: list[Rated]
    capacities: dict[float, float]


def capacity(case: CapacityCase, readings: Readings | None = None) -> CapacityResult:
    levels = [rated(case, level, readings, f"levels.{index}") for index, level in enumerate(case.levels)]
    insides = sorted(level.inside_temperature for level in levels)
    distinct = 1 + sum(not at_most(warm - cold, atp.LEVEL_TOLERANCE) for cold, warm in pairwise(insides))
    classes = [class_of(case.mark).cools_to or 0] if case.mark else list(atp.PULL_DOWN_MINUTES)
    checks = [
        check(atp.LEVEL_COUNT, distinct),
        check(atp.LEVEL_TEMPERATURE, *insides),
        check(atp.COLDEST_LEVEL, min(abs(inside - each) for inside in insides for each in classes)),
        check(atp.INLET_AIR, *(value for level in levels for value in level.outside_range)),
        check(atp.LEVEL_HOURS, *(level.hours for level in levels)),
        check(atp.LEVEL_BAND, *(level.inside_variation for level in levels)),
        check(atp.LEVEL_POWER_BAND, *(level.power_variation for level in levels)),
    ]
    if readings:
        checks += _of_the_sensors(readings, case.levels)
    if case.calorimeter == "box":
        share = check(atp.LEAKAGE_SHARE, *(100 * level.leakage / level.capacity for level in levels))
        checks.append(replace(share, status="warn") if share.status == "fail" else share)  # the text says "should"
    measured = {level.inside_temperature: level.capacity for level in levels}
    notes = readings.notes_on(*((level.start, level.end) for level in case.levels)) if readings else []
    return CapacityResult(
        levels=levels,
        capacities={each: found for each in atp.PULL_DOWN_MINUTES if (found := capacity_at(measured, each))},
        **concluded(checks, case.declared, notes),
        **(readings.for_chart(readings.inside.mean) if readings else {}),
    )


def _of_the_sensors(readings: Readings, levels: list[Level]) -> list[Check]:
    """What only a log shows: that enough sensors worked at both inlets, and that those of the unit agreed."""
    t = readings.seconds
    rows = np.any([(t >= (level.start or 0)) & (t <= (level.end or 0)) for level in levels], axis=0)
    return [
        check(atp.INLET_SENSOR_COUNT, *(float(side.count[rows].min()) for side in (readings.inside, readings.outside))),
        check(atp.INLET_SPREAD, float(readings.outside.spread[rows].max())),
    ]


def rated(case: CapacityCase, level: Level, readings: Readings | None, key: str) -> Rated:
    inside, outside, power = level.inside_temperature or 0.0, level.outside_temperature or 0.0, level.power or 0.0
    hours, band, power_band, extremes = level.hours, level.inside_variation, level.power_variation, (outside, outside)
    if readings:
        rows = (readings.seconds >= (level.start or 0)) & (readings.seconds <= (level.end or 0))
        t, ti, te = readings.seconds[rows], readings.inside.mean[rows], readings.outside.mean[rows]
        if len(np.unique(t)) < 3:
            raise InputError(
                gettext_noop("has fewer than three readings of the temperatures"), key, code="out_of_range"
            )
        inside, outside, power = time_mean(t, ti) or 0.0, time_mean(t, te) or 0.0, readings.mean_power(t[0], t[-1])
        hours, band = float(t[-1] - t[0]) / atp.HOUR, float(np.abs(ti - inside).max())
        # Means over a quarter of an hour, so that a heater that switches is judged by its heat‡.
        edges = np.linspace(t[0], t[-1], max(2, round(hours * 60 / atp.LONGEST_INTERVAL) + 1))
        power_band = float(100 * np.abs(readings.powers(edges) / power - 1).max()) if power > 0 else None
        extremes = float(te.min()), float(te.max())
    if power <= 0 or outside <= inside:
        raise InputError(
            gettext_noop("needs a heater's power, and an inside colder than the outside"), key, code="inconsistent"
        )
    leakage = case.heat_leakage * (outside - inside)
    return Rated(inside, outside, power, leakage, power + leakage, hours, band, power_band, extremes)
