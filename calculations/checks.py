"""The conditions of a valid test that need no log, and the record of a condition once judged."""

from dataclasses import dataclass, replace

from . import atp
from .balance import Balance
from .case import Measurement, Observed


@dataclass(frozen=True)
class Check:
    """`status` is "pass", "fail", "warn" or "unchecked". `sensor` and `time` say where a logged value was worst."""

    id: str
    title: str
    status: str
    value: float | None
    low: float | None
    high: float | None
    strict: bool
    unit: str
    paragraph: str
    sensor: str | None = None
    time: str | None = None


def judge(condition: atp.Condition, value: float | None, *, tank: bool, complete: bool = True) -> Check:
    """A value that is not `complete` can fail a condition, but cannot pass it."""
    if value is not None and not condition.holds(value):
        status = "fail"
    else:
        status = "pass" if value is not None and complete else "unchecked"
    return Check(
        condition.id,
        condition.title,
        status,
        None if value is None else float(value),
        condition.low,
        condition.high,
        condition.strict,
        condition.unit,
        condition.tank_paragraph if tank and condition.tank_paragraph else condition.paragraph,
    )


def inside_spread_condition(*, tank: bool) -> atp.Condition:
    return atp.TANK_INSIDE_SPREAD if tank else atp.INSIDE_SPREAD


def typed_checks(heat: Balance, observed: Observed | None, *, tank: bool, compartments: int) -> list[Check]:
    """The conditions that a log would settle, as far as typed figures do."""
    seen = observed or Observed()

    def either(condition: atp.Condition, *values: float | None) -> Check:
        known = [value for value in values if value is not None]
        worst = (max if condition.high else min)(known, default=None)
        return judge(condition, worst, tank=tank, complete=len(known) == len(values))

    count = either(atp.SENSOR_COUNT, seen.inside_sensors, seen.outside_sensors)
    if compartments > 1 and count.status == "pass":
        count = replace(count, status="unchecked")  # a total does not show how the compartments share the sensors
    return [
        count,
        either(atp.STEADY_DURATION, seen.steady_hours),
        either(atp.STEADY_BAND, seen.inside_variation, seen.outside_variation),
        either(atp.PRECEDING_BAND, None),
        either(atp.POWER_DRIFT, None),
        either(atp.TEMPERATURE_DRIFT, None),
        either(atp.TEMPERATURE_DIFFERENCE, heat.temperature_difference),
        either(atp.WALL_TEMPERATURE, heat.wall_temperature),
        either(inside_spread_condition(tank=tank), seen.inside_spread),
        *([either(atp.COMPARTMENT_DIFFERENCE, None)] if compartments > 1 else []),
        either(atp.OUTSIDE_SPREAD, seen.outside_spread),
        either(atp.READING_INTERVAL, None),
    ]


def rig_checks(test: Measurement, heat: Balance, *, tank: bool, volume: float | None) -> list[Check]:
    """The fans, the chamber and the cooling coil, which no log of temperatures and power shows."""
    checks = []
    if not tank:
        changes = test.fan_flow / volume if test.fan_flow is not None and volume else None
        checks.append(judge(atp.AIR_CHANGES, changes, tank=tank))
    checks.append(judge(atp.AIR_SPEED, test.air_speed, tank=tank))
    if heat.mode == "cooling":
        inside = judge(atp.COOLING_INSIDE, heat.inside_temperature, tank=tank)
        fluid = judge(atp.COOLING_FLUID, test.fluid_temperature, tank=tank)
        checks.append(inside if inside.status == "fail" else fluid)
    return checks


def uncertainty_check(heat: Balance, percent: float | None, *, tank: bool, complete: bool = True) -> Check:
    condition = atp.HEATING_UNCERTAINTY if heat.mode == "heating" else atp.COOLING_UNCERTAINTY
    return judge(condition, percent, tank=tank, complete=complete)
