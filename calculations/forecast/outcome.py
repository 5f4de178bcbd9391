"""A forecast, or the reason why there is none."""

from dataclasses import dataclass
from typing import Literal

Withheld = Literal[
    "too_early",
    "poor_fit",
    "power_signal",
    "slow_body",
    "surroundings",
    "few_readings",
    "gaps",
    "small_difference",
    "no_heating",
]


@dataclass(frozen=True)
class Forecast:
    """`k` is in W/m²K by the case's method, and lies between `low` and `high` at 95 %, the instruments' errors aside.

    `chances` has the keys "IR", "IN" and "none", and they add up to 1. `heater_power` is the power of the heaters, in
    W and without the fans, that would hold ΔT at 25 K; it is None where a controller is seen to hold the temperature.
    `hours` is for how long the log shows the heating.
    """

    k: float
    low: float
    high: float
    chances: dict[str, float]
    heater_power: float | None
    hours: float
