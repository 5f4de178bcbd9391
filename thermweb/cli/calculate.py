"""`thermweb calculate`: one case file in, its result out."""

import argparse
import json
from pathlib import Path
from typing import Any

from calculations.calculate import Result, calculate, parse_case
from calculations.case import METHOD_TITLES
from calculations.checks import Check
from calculations.forecast import Forecast
from calculations.rounding import half_up, significant
from calculations.schema import read_json
from calculations.solve import kind_of, solve_case
from calculations.text import Note

from .appliance_text import describe_appliance, describe_entitlement

WITHHELD = {
    "too_early": "it is too early to say",
    "poor_fit": "its model does not fit the readings so far",
    "power_signal": "the readings of the power are in doubt",
    "slow_body": "the readings cannot yet rule out a heavy body that takes days to settle",
    "surroundings": "the outside temperature changes more than it does in a test chamber",
    "few_readings": "the readings are too far apart, or the counter's steps are too large",
    "gaps": "too much of the log is missing",
    "small_difference": "the inside is less than 10 K warmer than the outside",
    "no_heating": "the heaters are off, or their meter reads nothing",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE.json")
    parser.add_argument("--json", action="store_true", help="print the whole result, unrounded, as JSON")


def run(options: argparse.Namespace) -> int:
    data = read_json(options.case)
    kind, opener = kind_of(data), options.case.parent.joinpath
    if options.json:
        print(json.dumps(solve_case(data, opener), indent=1, allow_nan=False))
    elif kind == "k":
        print(describe(calculate(parse_case(data), opener)))
    else:
        describers = {
            "worksheet": describe_worksheet,
            "appliance": describe_appliance,
            "entitlement": describe_entitlement,
        }
        print(describers[kind](solve_case(data, opener)))
    return 0


def describe(result: Result) -> str:
    heat = result.balance
    figures = (
        ("Si", result.inside_area, 3, "m²"),
        ("Se", result.outside_area, 3, "m²"),
        ("S", result.mean_area, 3, "m²"),
        ("d", result.thickness, 4, "m"),
        ("W", heat.power, 1, "W"),
        ("ΔT", heat.temperature_difference, 2, "K"),
        ("K", result.k, 3, "W/m²K"),
    )
    lines = [f"{METHOD_TITLES[result.method]}, internal {heat.mode}"]
    lines += [f"  {name:3}{half_up(value, places):>10} {unit}" for name, value, places, unit in figures if value]
    if result.uncertainty:
        lines.append(f"  U  {significant(result.uncertainty.expanded):>10} W/m²K at 95 %")
    if log := result.log:
        lines.append(f"Steady from {log.clock.label(log.steady_start)} to {log.clock.label(log.steady_end)}")
        if log.outlook and log.outlook.incurable:
            lines.append("Waiting will not cure: " + ", ".join(check.id for check in log.outlook.incurable))
        elif log.outlook:
            lines.append(f"If the test still runs, a steady period could end at {log.outlook.earliest} at the earliest")
        if log.forecast:
            lines += _forecast(log.forecast)
        elif log.forecast_withheld:
            lines.append(f"No forecast: {WITHHELD[log.forecast_withheld]}")
    unchecked = sum(check.status == "unchecked" for check in result.checks)
    verdict = "no check fails" + (f", but {unchecked} unchecked" if unchecked else "") if result.valid else "NOT VALID"
    lines.append(f"Class {result.insulation_class or 'none'}; {verdict}")
    lines += [_check(check) for check in result.checks]
    lines += [f"Note: {warning}" for warning in (*result.notes, *result.log_warnings)]
    return "\n".join(lines)


def _forecast(found: Forecast) -> list[str]:
    k, low, high = (half_up(value, 3) for value in (found.k, found.low, found.high))
    lines = [
        f"Forecast, as advice only: K is heading for {k} W/m²K, {low} to {high} at 95 %",
        "  Chance of each class: " + ", ".join(f"{name} {_chance(share)}" for name, share in found.chances.items()),
    ]
    if found.heater_power is not None:
        lines.append(f"  Heaters set by hand would bring ΔT to 25 K with {half_up(found.heater_power, 0)} W")
    return lines


def _chance(share: float) -> str:
    return "< 1 %" if share < 0.01 else "> 99 %" if share > 0.99 else f"{half_up(100 * share, 0)} %"


def _check(check: Check) -> str:
    value = "" if check.value is None else f"{check.value:.4g} {check.unit}"
    where = ", ".join(filter(None, (check.sensor, check.time)))
    remarks = " ".join(filter(None, (where, *map(str, check.details))))
    return f"  {check.status:10}{check.id:24}{value:12}{remarks}".rstrip()


def describe_worksheet(result: dict[str, Any]) -> str:
    lines = [f"Worksheet: {result['worksheet']}"]
    for part in result.get("parts", ()):
        lines.append(f"{part['name'] or 'Wall'}, from the inside out: U = {significant(part['u'], 4)} W/m²K")
        lines += [
            f"  {each['material'] or each['kind'].replace('_', ' ').capitalize():38}"
            f"{significant(each['resistance'], 4):>10} m²K/W"
            f"{half_up(each['inner'], 2):>9} to {half_up(each['outer'], 2)} °C"
            for each in part["elements"]
        ]
    lines.append("Working, with the answers starred")
    for line in result["working"]["lines"]:
        equation = " = ".join(filter(None, (line["symbol"], line["formula"])))
        figure = f"{significant(line['value'], 4):>10} {line['unit']:7}"
        lines.append(f"{'*' if line['answer'] else ' '} {line['label']:38}{figure}{equation}")
    return "\n".join(lines + [f"Note: {Note(**note)}" for note in result["working"]["notes"]])
