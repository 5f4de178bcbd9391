"""The heat balance of a test: the means from which K comes."""

from dataclasses import dataclass

from .case import Measurement
from .errors import InputError
from .text import gettext_noop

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
        raise InputError(
            gettext_noop("is the same as the outside temperature: K needs a temperature difference"),
            temperature,
            code="no_solution",
        )
    mode = mode_of(test, inside, outside)
    if (mode == "heating") != (inside > outside):
        raise InputError(
            gettext_noop("is %(inside)s °C, but heating puts it above the %(outside)s °C outside")
            if mode == "heating"
            else gettext_noop("is %(inside)s °C, but cooling puts it below the %(outside)s °C outside"),
            temperature,
            code="inconsistent",
            values={"inside": f"{inside:.2f}", "outside": f"{outside:.2f}"},
        )
    if mode == "cooling" and tank:
        raise InputError(
            gettext_noop("is below the outside, as in cooling, but tanks are tested by heating only (2.2.2)"),
            temperature,
            code="inconsistent",
        )
    if mode == "cooling" and test.log and test.log.amps:
        raise InputError(
            gettext_noop(
                "measure electricity, not the heat that a cooling coil takes: give the coil's duty in watts, or check "
                "that inside and outside are not swapped"
            ),
            "test.log.amps",
            code="inconsistent",
        )
    if mode == "cooling" and test.cable_loss:
        raise InputError(
            gettext_noop("applies to heating only: give the fans' power as it is inside the body"),
            "test.cable_loss",
            code="inconsistent",
        )
    power = net_power(mode, exchanger, fans, test.cable_loss)
    if power <= 0:
        if exchanger <= 0:
            raise InputError(
                gettext_noop("averages %(power)s W, but must be above zero"),
                power_field(test),
                code="out_of_range",
                values={"power": f"{exchanger:g}"},
            )
        cause = "cable_loss" if mode == "heating" else "fan_power"
        raise InputError(
            gettext_noop("leaves none of the power of %(power)s W to pass the walls"),
            f"test.{cause}",
            code="no_solution",
            values={"power": f"{exchanger:g}"},
        )
    return Balance(
        mode, power, exchanger, fans, test.cable_loss, inside, outside, abs(inside - outside), (inside + outside) / 2
    )
