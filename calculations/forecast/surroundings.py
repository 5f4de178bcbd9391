"""Whether the air around the body is held as a chamber holds it, and what it costs the forecast if it is not.

Outdoors the walls also feel the sun, the wind and the ground, and the weather of the days before. The log shows none
of these, so the movement of the outside air stands in for them.
"""

import numpy as np

from .course import TIME_CONSTANTS, Course

SLOWEST_PULL_DOWN = 2.0  # h, as a time constant
CHAMBER_SWING, MOST_SWING = 0.6, 3.0  # K
WEATHER_SHARE = 0.75  # of the swing beyond a chamber's, as a standard uncertainty of ΔT


def outside_swing(course: Course) -> float:
    """The range of the outside air in K, without a chamber's first cooling or a short peak such as a defrost."""
    rows = slice(len(course.hours) // 8, None)
    hours, air = course.hours[rows] - course.hours[rows][0], course.outside[rows]
    rests = [air]
    for constant in TIME_CONSTANTS[TIME_CONSTANTS <= SLOWEST_PULL_DOWN]:
        decay = np.exp(-hours / constant)
        rests.append(air - max(np.polyfit(decay, air, 1)[0], 0) * decay)
    return float(np.ptp(np.quantile(rests, [0.05, 0.95], axis=1), axis=0).min())


def weather_doubt(swing: float, difference: float) -> float:
    """The standard uncertainty that the surroundings add, as a share of K. Both arguments are in kelvins.

    >>> weather_doubt(0.5, 25.0), round(weather_doubt(2.6, 25.0), 3)
    (0.0, 0.06)
    """
    return WEATHER_SHARE * max(swing - CHAMBER_SWING, 0) / difference
