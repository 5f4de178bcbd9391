"""The chance that a body is heavy, from signs that the fit does not weigh.

For many hours, heat that goes into a large mass looks just like heat that goes through the walls. The fit alone can
then neither show a mass nor rule it out, so what counts is whether the test runs as that of an ordinary body does.
"""

import numpy as np

from .. import atp
from ..steady.series import Series
from .course import Course
from .surroundings import CHAMBER_SWING

USUAL, DOUBTFUL, LIKELY = 0.03, 0.3, 0.6  # the chance with no sign, and what a weak and a strong one add
# Each sign runs from the figure at which it begins to count to that at which it counts in full.
SMALL_RISE = (6.0, 3.0)  # K, by which the log shows the inside air warm up
SHORT_DIFFERENCE = (22.0, 19.0)  # K, the latest ΔT; a heater is chosen to reach 25 K within hours
WARM_START = (3.0, 8.0)  # K, the ΔT of the first reading
LITTLE_STORED = (3.5, 2.0)  # h of the steady loss, that the body seems to have taken up in warming
NONE_STORED = (1.0, 0.0)  # h, the same
HIGH_K = (0.65, 0.9)  # W/m²K, more than most insulated bodies lose
RESTLESS_AIR = (CHAMBER_SWING, 1.5)  # K, the swing outside
SLOW_COOLING = (15.0, 30.0)  # h, the time constant before the heating
COOLING_HOURS, COOLING_DIFFERENCE = 2.0, 4.0  # h and K, the least from which that time constant is taken


def heavy_chance(series: Series, start: float, course: Course, *, conductance: float, k: float, swing: float) -> float:
    """`start` is when the heating began, and `swing` is that of the outside air.

    `conductance` and `k` are what the log gives if the body is ordinary.
    """
    stored = _stored_hours(course, conductance)
    signs = (
        (course.inside.max() - course.first_inside, SMALL_RISE, DOUBTFUL),
        (course.first_inside - course.first_outside, WARM_START, DOUBTFUL),
        (stored, LITTLE_STORED, DOUBTFUL),
        (k, HIGH_K, DOUBTFUL),
        (swing, RESTLESS_AIR, DOUBTFUL),
        (stored, NONE_STORED, LIKELY),
        (course.difference[-1], SHORT_DIFFERENCE, LIKELY),
        (_cooling_constant(series, start), SLOW_COOLING, LIKELY),
    )
    chances = [most * np.clip((figure - begins) / (full - begins), 0, 1) for figure, (begins, full), most in signs]
    return float(1 - np.prod(1 - np.array([USUAL, *chances])))


def _stored_hours(course: Course, conductance: float) -> float:
    """The heat capacity over H. It seems too small where H is too high, or where the walls were warm already.

    It is infinite where the fitted hours show too little warming to tell.
    """
    rise = course.inside[-1] - course.inside[0]
    stored = np.trapezoid(course.power / conductance - course.difference, course.hours)
    return float(stored / rise) if rise > SMALL_RISE[1] else np.inf


def _cooling_constant(series: Series, start: float) -> float:
    """In hours, of a body that stood warm before the heating began; 0 where the log does not show that."""
    hours = (start - series.span[0]) / atp.HOUR
    if hours < COOLING_HOURS:
        return 0.0
    edges = np.linspace(series.span[0], start, 6)
    inside, outside = (series.mean_temperature(side, edges[:-1], edges[1:]) for side in (series.inside, series.outside))
    difference = float(np.mean(inside - outside))
    fall = float(inside[0] - inside[3]) / (0.6 * hours)  # K/h; the last fifth may hold the heating's first minutes
    return difference / max(abs(fall), 1e-3) if difference > COOLING_DIFFERENCE else 0.0
