"""The conditions of a valid test that need no log, and the record of a condition once judged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from . import atp
from .balance import Balance
from .case import Measurement, Observed
from .edition import OURS, Rules
from .text import Note, gettext_noop

NEEDS_LOG = gettext_noop("Only a log shows this.")
NEEDS_FIGURE = gettext_noop("It lacks a log, or this figure from the station's own record.")
NEEDS_PLACES = gettext_noop("A total does not show how the compartments share the sensors.")
NEEDS_FLOW = gettext_noop("It lacks the air flow of the inside fans.")
NEEDS_VOLUME = gettext_noop("It lacks the inside dimensions, which give the volume.")
NEEDS_SPEED = gettext_noop("It lacks the air speed in the chamber.")
NEEDS_FLUID = gettext_noop("It lacks the temperature of the fluid.")
NEEDS_TERM = {
    "power": gettext_noop("It lacks the uncertainty of the power meter."),
    "inside_temperature": gettext_noop("It lacks the uncertainty of the inside sensors."),
    "outside_temperature": gettext_noop("It lacks the uncertainty of the outside sensors."),
    "surface": gettext_noop("It lacks the uncertainty of the dimensions or areas."),
    "conductivity": gettext_noop("It lacks the uncertainty of the conductivity λ."),
    "target_ratio": gettext_noop("It lacks the uncertainty of the target ratio Se/Si."),
}


@dataclass(frozen=True)
class Check:
    """`status` is "pass", "fail", "warn" or "unchecked". `sensor` and `time` say where a logged value was worst.

    `details` say what an unchecked condition lacks, or what lies behind a failure or a warning. A condition is
    `declarable` where it is unchecked and no uploaded log could have shown it‡.
    """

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
    details: tuple[Note, ...] = ()
    declarable: bool = False


@dataclass(frozen=True)
class Doubt:
    """A suspicion about the condition `check` that the data cannot settle. A mark needs the operator's answer‡."""

    id: str
    check: str
    note: Note


def doubted(checks: Sequence[Check], doubts: Sequence[Doubt]) -> list[Check]:
    """The checks, with a warning in place of each pass that is in doubt."""
    names = {doubt.check for doubt in doubts}
    return [replace(each, status="warn") if each.status == "pass" and each.id in names else each for each in checks]


def judge(
    condition: atp.Condition, value: float | None, *, tank: bool, complete: bool = True, lacks: Sequence[str] = ()
) -> Check:
    """A value that is not `complete` can fail a condition, but cannot pass it. `lacks` says what it is short of."""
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
        details=tuple(map(Note, lacks)) if status == "unchecked" else (),
        declarable=status == "unchecked",
    )


def inside_spread_condition(*, tank: bool) -> atp.Condition:
    return atp.TANK_INSIDE_SPREAD if tank else atp.INSIDE_SPREAD


def compartment_count_condition(compartments: int) -> atp.Condition:
    """For each compartment of a tank that has several."""
    return atp.TWO_COMPARTMENT_SENSOR_COUNT if compartments == 2 else atp.COMPARTMENT_SENSOR_COUNT


def _typed_sensor_count(seen: Observed, *, tank: bool, compartments: int) -> Check:
    counts = [count for count in (seen.inside_sensors, seen.outside_sensors) if count is not None]
    total = judge(
        atp.SENSOR_COUNT, min(counts, default=None), tank=tank, complete=len(counts) == 2, lacks=[NEEDS_FIGURE]
    )
    if compartments < 2 or total.status == "fail":
        return total
    in_all = replace(atp.SENSOR_COUNT, low=compartments * (compartment_count_condition(compartments).low or 0))
    lacks = NEEDS_PLACES if total.status == "pass" else NEEDS_FIGURE
    return judge(in_all, seen.inside_sensors, tank=tank, complete=False, lacks=[lacks])


def typed_checks(heat: Balance, observed: Observed | None, *, tank: bool, compartments: int) -> list[Check]:
    """The conditions that a log would settle, as far as typed figures do."""
    seen = observed or Observed()

    def either(condition: atp.Condition, *values: float | None) -> Check:
        known = [value for value in values if value is not None]
        worst = (max if condition.high else min)(known, default=None)
        lacks = NEEDS_FIGURE if values else NEEDS_LOG
        return judge(condition, worst, tank=tank, complete=len(known) == len(values), lacks=[lacks])

    return [
        _typed_sensor_count(seen, tank=tank, compartments=compartments),
        either(atp.STEADY_DURATION, seen.steady_hours),
        either(atp.STEADY_BAND, seen.inside_variation, seen.outside_variation),
        either(atp.PRECEDING_BAND),
        either(atp.POWER_DRIFT),
        either(atp.TEMPERATURE_DRIFT),
        either(atp.TEMPERATURE_DIFFERENCE, heat.temperature_difference),
        either(atp.WALL_TEMPERATURE, heat.wall_temperature),
        either(inside_spread_condition(tank=tank), seen.inside_spread),
        *([either(atp.COMPARTMENT_DIFFERENCE)] if compartments > 1 else []),
        either(atp.OUTSIDE_SPREAD, seen.outside_spread),
        either(atp.READING_INTERVAL),
        either(atp.POWER_SIGNAL),
    ]


def rig_checks(test: Measurement, heat: Balance, *, tank: bool, volume: float | None) -> list[Check]:
    """The fans, the chamber and the cooling coil, which no log of temperatures and power shows."""
    checks = []
    if not tank:
        changes = test.fan_flow / volume if test.fan_flow is not None and volume else None
        lacks = [NEEDS_FLOW] * (test.fan_flow is None) + [NEEDS_VOLUME] * (not volume)
        checks.append(judge(atp.AIR_CHANGES, changes, tank=tank, lacks=lacks))
    checks.append(judge(atp.AIR_SPEED, test.air_speed, tank=tank, lacks=[NEEDS_SPEED]))
    if heat.mode == "cooling":
        inside = judge(atp.COOLING_INSIDE, heat.inside_temperature, tank=tank)
        fluid = judge(atp.COOLING_FLUID, test.fluid_temperature, tank=tank, lacks=[NEEDS_FLUID])
        checks.append(inside if inside.status == "fail" else fluid)
    return checks


def uncertainty_check(
    heat: Balance,
    percent: float | None,
    *,
    tank: bool,
    complete: bool = True,
    lacks: Sequence[str] = (),
    rules: Rules = OURS,
) -> Check:
    """`lacks` has the keys of `NEEDS_TERM` for which the budget has no term."""
    most = rules.heating_uncertainty if heat.mode == "heating" else rules.cooling_uncertainty
    condition = replace(atp.HEATING_UNCERTAINTY, high=most)
    return judge(condition, percent, tank=tank, complete=complete and not lacks, lacks=[NEEDS_TERM[n] for n in lacks])


def with_interval_rule(check: Check, rules: Rules) -> Check:
    """The longest interval of a log, where it is within the treaty's of 2015, judged by the later rule†."""
    if check.title != atp.READING_INTERVAL.title or check.value is None or check.status not in ("pass", "warn"):
        return check
    longer = check.value > rules.reading_interval
    if rules.interval_binds:
        return replace(check, status="fail" if longer else "pass", high=rules.reading_interval)
    return replace(check, status="warn" if longer else "pass")
