"""The heat balance of a test: the means from which K comes."""

from dataclasses import dataclass

from .case import Measurement
from .errors import InputError

# Less than this is within the error of the sensors.
SMALLEST_DIFFERENCE = 0.1  # K


@dataclass(frozen=True)
class Balance:
    """`power` is W, the heat through the walls; `exchanger_power` is the heaters', or the cooling coil's."""

    mode: str
    power: float
    exchanger_power: float
    fan_power: float
    cable_loss: float
    inside_temperature: float
    outside_temperature: float
    temperature_difference: float
    wall_temperature: float


def power_field(test: Measurement) -> str:
    return "test.log.power" if test.log else "test.power"


def mode_of(test: Measurement, inside: float, outside: float) -> str:
    return test.mode or ("heating" if inside >= outside else "cooling")


def net_power(mode: str, exchanger: float, fans: float, cable_loss: float) -> float:
    """Heating: W = heaters + fans − cable loss (2.1.6). Cooling: W = heat taken by the exchanger − fans.

    >>> net_power("heating", 1000, 100, 20), net_power("cooling", 1000, 100, 0)
    (1080, 900)
    """
    return exchanger + fans - cable_loss if mode == "heating" else exchanger - fans


def balance(test: Measurement, *, tank: bool, exchanger: float, fans: float, inside: float, outside: float) -> Balance:
    """Refuses means from which no K can come."""
    temperature = "test.log.inside" if test.log else "test.inside_temperature"
    if abs(inside - outside) < SMALLEST_DIFFERENCE:
        raise InputError("is the same as the outside temperature: K needs a temperature difference", temperature)
    mode = mode_of(test, inside, outside)
    if (mode == "heating") != (inside > outside):
        side = "above" if mode == "heating" else "below"
        raise InputError(f"is {inside:.2f} °C, but {mode} puts it {side} the {outside:.2f} °C outside", temperature)
    if mode == "cooling" and tank:
        raise InputError(
            "is below the outside, as in cooling, but tanks are tested by heating only (2.2.2)", temperature
        )
    if mode == "cooling" and test.cable_loss:
        raise InputError("applies to heating only: give the fans' power as it is inside the body", "test.cable_loss")
    power = net_power(mode, exchanger, fans, test.cable_loss)
    if power <= 0:
        if exchanger <= 0:
            raise InputError(f"averages {exchanger:g} W, but must be above zero", power_field(test))
        cause = "cable_loss" if mode == "heating" else "fan_power"
        raise InputError(f"leaves none of the power of {exchanger:g} W to pass the walls", f"test.{cause}")
    return Balance(
        mode, power, exchanger, fans, test.cable_loss, inside, outside, abs(inside - outside), (inside + outside) / 2
    )
