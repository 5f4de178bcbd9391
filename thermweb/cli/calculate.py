"""`thermweb calculate`: one case file in, its result out."""

import argparse
import json
from pathlib import Path

from calculations.calculate import Result, calculate, parse_case
from calculations.checks import Check
from calculations.rounding import half_up, significant
from calculations.schema import read_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE.json")
    parser.add_argument("--json", action="store_true", help="print the whole result, unrounded, as JSON")


def run(options: argparse.Namespace) -> int:
    data = read_json(options.case)
    result = calculate(parse_case(data), lambda name: options.case.parent / name)
    print(json.dumps(result.as_dict(), indent=1, allow_nan=False) if options.json else describe(result))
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
    lines = [f"Method {result.method}, internal {heat.mode}"]
    lines += [f"  {name:3}{half_up(value, places):>10} {unit}" for name, value, places, unit in figures if value]
    if result.uncertainty:
        lines.append(f"  U  {significant(result.uncertainty.expanded):>10} W/m²K at 95 %")
    if log := result.log:
        lines.append(f"Steady from {log.clock.label(log.steady_start)} to {log.clock.label(log.steady_end)}")
        if log.outlook:
            lines.append(f"If the test still runs, a steady period could end at {log.outlook.earliest} at the earliest")
    lines.append(f"Class {result.insulation_class or 'none'}; " + ("no check fails" if result.valid else "NOT VALID"))
    lines += [_check(check) for check in result.checks]
    lines += [f"Note: {warning}" for warning in (*result.notes, *result.log_warnings)]
    return "\n".join(lines)


def _check(check: Check) -> str:
    value = "" if check.value is None else f"{check.value:.4g} {check.unit}"
    where = ", ".join(filter(None, (check.sensor, check.time)))
    return f"  {check.status:10}{check.id:24}{value:12}{where}".rstrip()
