"""From a log to its forecast: whether there can be one, K by the case's method, the classes and the heater's power."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .. import atp
from ..balance import Balance
from ..case import Case
from ..checks import Doubt
from ..classes import insulation_class, side_walls
from ..errors import InputError
from ..methods import solve
from ..steady.meters import LONGEST_GAP
from ..steady.recording import Track
from ..steady.series import Series
from ..steady.signals import Array, usual_interval
from .course import SAMPLE, Course, bin_edges, course_of, heating_start
from .heavy import heavy_chance
from .model import LEAST_CONDUCTANCE, Estimate, estimate
from .outcome import Forecast, Withheld
from .surroundings import MOST_SWING, outside_swing, weather_doubt

FEWEST_HOURS, FEWEST_BINS = 4.0, 10
COARSE_BINS = 16  # so few cannot follow the warming, which then looks like a misfit
LEAST_DIFFERENCE = 10.0  # K
MOST_HIDDEN_SHARE = 0.4
WIDEST = 0.2  # half the interval, as a share of K
TELLING_WEATHER = 0.03  # a standard uncertainty, as a share of K, from which the weather is named as the reason
MOST_POWER_DOUBT = 0.05  # a standard uncertainty, as a share of the power
UNMODELLED = 0.004  # of K, for what no length of log shows, such as a conductivity that changes with temperature
# The doubts that put the whole power in question, and not some hours of it.
UNSOUND = ("twice", "disagrees")
AT_REST = 0.5  # K
FOLLOWING_SHARE = 0.25  # of the mean power
COOLING = 0.3  # K, by which a body without heat is seen to cool
FLICKER_READINGS, FLICKER_SHARE = 20, 0.3
MARKS = (0.025, 0.5, 0.975)
LEVELS = (np.arange(1000) + 0.5) / 1000
HELD_WITHIN, HELD_HOURS, TURNED_SHARE = 0.15, 1.0, 0.05  # K, h, of the power


def forecast(case: Case, series: Series, heat: Balance, doubts: Iterable[Doubt] = ()) -> Forecast | Withheld:
    """For a heating test. `heat` and `doubts` are those of the log's analysis."""
    start, end = heating_start(series), series.span[1]
    edges = bin_edges(series, start)
    if end - start < FEWEST_HOURS * atp.HOUR - 60:
        return "too_early"
    if len(edges) <= FEWEST_BINS:
        return "few_readings"
    course = course_of(series, start, edges)
    late, half = _last_quarter(edges), (edges[[len(edges) // 2]], edges[-1:])
    watts, difference = float(course.power[late].mean()), float(course.difference[late].mean())
    if fault := _fault_of_the_log(series, course, edges, doubts):
        return fault
    power_doubt = float(series.power_doubt(*half)[0])
    if power_doubt >= MOST_POWER_DOUBT * watts:
        return "few_readings" if all(meter.kind == "counter" for meter in series.exchangers) else "power_signal"
    swing = outside_swing(course)
    if swing > MOST_SWING:
        return "surroundings"
    if difference < LEAST_DIFFERENCE:
        return "small_difference"
    found = _estimate(course, watts / difference)
    if found is None:
        return "poor_fit" if len(edges) > COARSE_BINS else "few_readings"
    try:
        ordinary = max(float(np.median(found.ordinary)), LEAST_CONDUCTANCE * watts / difference)
        chance = heavy_chance(series, start, course, conductance=ordinary, k=_k_of(case, heat, ordinary), swing=swing)
        of_the_rig = float(np.hypot(power_doubt / watts, UNMODELLED))
        drawn = _spread(found, chance, of_the_rig, weather_doubt(swing, difference))
        if isinstance(drawn, str):
            return drawn
        marks = np.quantile(drawn, MARKS)
        ks = [_k_of(case, heat, conductance) for conductance in marks.tolist()]
    except InputError:
        return "poor_fit"
    # The mean area of Methods C and D changes with K, but so slowly that three values of it serve for all.
    likely = np.quantile(drawn, LEVELS)
    chances = _chances(case, likely / np.interp(likely, marks, marks / ks))
    power = None if _is_regulated(series, course) else _heater_power(series, float(marks[1]), *half)
    return Forecast(ks[1], ks[0], ks[2], chances, power, (end - start) / atp.HOUR)


def _last_quarter(edges: Array) -> slice:
    return slice(-len(edges) // 4, None)


def _estimate(course: Course, rough: float) -> Estimate | None:
    try:
        found = estimate(course, rough)
    except np.linalg.LinAlgError:  # readings so wild that rounding decides
        return None
    return found if found and np.isfinite([found.ordinary, found.heavy]).all() else None


def _k_of(case: Case, heat: Balance, conductance: float) -> float:
    return solve(case, case.method, replace(heat, power=conductance * heat.temperature_difference)).k


def _spread(found: Estimate, chance: float, of_the_rig: float, of_the_weather: float) -> Array | Withheld:
    """Equally likely values of H with the two standard uncertainties added, or what makes them too wide to tell."""
    errors = np.random.default_rng(1).standard_normal(len(found.ordinary))
    drawn = found.mixed(chance) * (1 + np.hypot(of_the_rig, of_the_weather) * errors)
    if not _is_too_wide(drawn):
        return drawn
    if of_the_weather > TELLING_WEATHER:
        return "surroundings"
    early = found.heavy_share(chance) < 0.5 and _is_too_wide(found.ordinary * (1 + of_the_rig * errors))
    return "too_early" if early else "slow_body"


def _is_too_wide(drawn: Array) -> bool:
    low, middle, high = np.quantile(drawn, MARKS)
    return bool(high - low > 2 * WIDEST * middle)


def _fault_of_the_log(series: Series, course: Course, edges: Array, doubts: Iterable[Doubt]) -> Withheld | None:
    """The reason why the log's power cannot be fitted, if there is one."""
    late, middle = _last_quarter(edges), len(edges) // 2
    powers = [series.mean_power([meter], edges[:-1], edges[1:]) for meter in series.exchangers]
    heating = np.sum(powers, axis=0)[late].mean()
    if abs(heating) < atp.IDLE_POWER:
        # A body that stays warm is being heated, so it is the meter that has failed.
        cools = max(course.inside[0], course.inside[late][0]) - course.inside[-1] > COOLING
        return "no_heating" if cools or course.difference[-1] < LEAST_DIFFERENCE else "power_signal"
    if heating < 0 or _is_unsound(series, course, edges, powers, doubts):
        return "power_signal"
    if max(course.hidden.mean(), course.hidden[middle:].mean()) > MOST_HIDDEN_SHARE:
        intervals = [usual_interval(meter.seconds[-SAMPLE:]) for meter in series.exchangers + series.fans]
        return "few_readings" if max(intervals) > LONGEST_GAP else "gaps"
    return None


def _is_unsound(series: Series, course: Course, edges: Array, powers: list[Array], doubts: Iterable[Doubt]) -> bool:
    """A clamp may be reversed, or a channel dead. One that only helped to warm the body up is sound."""
    at_rest = np.ptp(course.inside[len(edges) // 2 :]) < AT_REST
    # A body that still warms needs no turning down, and a meter that has moved far does follow the heater.
    unturned = at_rest and np.ptp(course.power) < FOLLOWING_SHARE * course.power.mean()
    unsound = (*UNSOUND, "unturned") if unturned else UNSOUND
    return (
        any(watts.mean() < -atp.IDLE_POWER or watts.max() < atp.IDLE_POWER for watts in powers)
        or any(_is_frozen(track, edges[-1]) for track in series.tracks["power"] + series.tracks["amps"])
        or any(doubt.id.partition(":")[0] in unsound for doubt in doubts)
    )


def _is_frozen(track: Track, end: float) -> bool:
    """A reading that flickered, and has stood at one power for an hour since, is no longer being read."""
    seconds, values = track.seconds, track.channel.values
    known = np.flatnonzero(~np.isnan(values))
    changes = np.flatnonzero(np.diff(values[known]))
    if not len(changes) or changes[-1] < FLICKER_READINGS or not values[known[-1]]:
        return False
    last = changes[-1] + 1
    turns = np.diff(np.sign(np.diff(values[known[last - FLICKER_READINGS : last + 1]])))
    stands = seconds[known[last]] < end - atp.HOUR and len(known) - last > FLICKER_READINGS
    return bool(stands and np.mean(np.abs(turns) == 2) > FLICKER_SHARE)


def _chances(case: Case, ks: Array) -> dict[str, float]:
    walls = side_walls(case.body)
    earned = Counter(insulation_class(k, walls, rounded=case.round_before_classing) for k in ks.tolist())
    return {name or "none": earned[name] / len(ks) for name in (*atp.K_LIMITS, None)}


def _is_regulated(series: Series, course: Course) -> bool:
    """A controller switches the heater, or turns it down while the inside stays where it is."""
    if any(meter.cycles for meter in series.exchangers):
        return True
    moved = np.flatnonzero(np.abs(course.inside - course.inside[-1]) > HELD_WITHIN)
    since = moved[-1] + 1 if len(moved) else 0
    power = course.power[since:]
    return bool(course.hours[-1] - course.hours[since] >= HELD_HOURS and np.ptp(power) > TURNED_SHARE * power.mean())


def _heater_power(series: Series, conductance: float, start: Array, end: Array) -> float:
    beside_heaters = series.net_power(start, end) - series.mean_power(series.exchangers, start, end)
    return conductance * atp.NOMINAL_TEMPERATURE_DIFFERENCE - float(beside_heaters[0])
