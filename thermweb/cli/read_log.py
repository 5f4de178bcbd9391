"""`thermweb read-log`: what a logger file holds."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calculations.errors import AmbiguityError, InputError
from calculations.logs.options import CORRECTIONS, SEPARATORS, TIME_UNITS, UNITS, Corrections

if TYPE_CHECKING:
    from calculations.logs.table import Log


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a logger's CSV, text, xlsx, xls, ods or TDMS file")
    parser.add_argument("--date-order", choices=["dmy", "mdy", "ymd"], help="how to read dates such as 05/06/26")
    parser.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark in numbers such as 1,234")
    parser.add_argument("--time-zone", metavar="ZONE", help="the zone of the logger's clock, such as Europe/Berlin")
    parser.add_argument("--encoding", metavar="E", help="of a text file, such as cp1250")
    parser.add_argument("--separator", choices=list(SEPARATORS), help="what parts the cells")
    parser.add_argument("--heading-row", type=int, metavar="N", help="the line of the headings; 0 for none")
    parser.add_argument("--first-data-row", type=int, metavar="N", help="the line of the first readings")
    parser.add_argument("--time-column", type=int, metavar="N", help="counted from 1")
    parser.add_argument(
        "--layout", choices=["wide", "long"], help="a column for each sensor, or a row for each reading"
    )
    parser.add_argument("--time-unit", choices=TIME_UNITS, help="of a column of elapsed times")
    parser.add_argument("--sensor-column", type=int, metavar="N", help="in a long table, that of the sensors' names")
    parser.add_argument("--value-column", type=int, metavar="N", help="in a long table, that of the readings")
    by_name: dict[str, Any] = {"action": "append", "default": []}
    parser.add_argument("--unit", type=_unit, metavar="NAME=UNIT", help=f"one of {', '.join(UNITS)}", **by_name)
    parser.add_argument("--fault-value", type=_fault, metavar="NAME=NUMBER", help="stands for no reading", **by_name)
    parser.add_argument("--json", action="store_true", help="print JSON")


def _unit(text: str) -> tuple[str, str]:
    name, _, unit = text.rpartition("=")
    return name, {"C": "°C", "F": "°F"}.get(unit, unit)


def _fault(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")
    try:
        return name, float(number)
    except ValueError:
        raise argparse.ArgumentTypeError("give a name and a number, as in Ti1=85") from None


def run(options: argparse.Namespace) -> int:
    # Imported here so that the other verbs, and --help, do not wait for polars.
    from calculations.logs.reader import read_log

    given: dict[str, Any] = vars(options) | {"units": dict(options.unit), "fault_values": dict(options.fault_value)}
    corrections = Corrections(**{key: given[key] for key in CORRECTIONS if key in given})
    try:
        log = read_log(
            options.file,
            date_order=options.date_order,
            decimal=options.decimal,
            time_zone=options.time_zone,
            corrections=corrections,
        )
    except AmbiguityError as error:
        flag = "--" + error.option.replace("_", "-")
        ways = " or ".join(f"{flag} {choice}" for choice in error.choices) or f"{flag}, as in {flag} Europe/Berlin"
        raise InputError(f"{error.message} Use {ways}.") from error
    summary = _summary(log)
    text = json.dumps(summary, indent=2, allow_nan=False) if options.json else _for_people(summary)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))
    return 0


def _summary(log: "Log") -> dict[str, Any]:
    import numpy as np

    from calculations.logs.health import health_warnings
    from calculations.logs.roles import assumed_unit, propose

    proposals = propose(log.channels)
    channels = []
    for channel in log.channels:
        readings = channel.values[~np.isnan(channel.values)]
        channels.append(
            {
                "name": channel.name,
                "unit": channel.unit,
                "assumed_unit": assumed_unit(channel, proposals[channel.name].role),
                "valid": readings.size,
                "mean": float(readings.mean()) if readings.size else None,
                "role": proposals[channel.name].role,
                "compartment": proposals[channel.name].compartment,
            }
        )
    return {
        "rows": len(log.seconds),
        "start": log.start.isoformat() if log.start else None,
        "duration": float(log.seconds[-1]),
        "serial_number": log.serial_number,
        "warnings": [*log.warnings, *health_warnings(log)],
        "channels": channels,
    }


def _for_people(summary: dict[str, Any]) -> str:
    start = f"from {summary['start']}" if summary["start"] else "in elapsed time"
    width = max(len("Channel"), *(len(channel["name"]) for channel in summary["channels"]))
    lines = [
        f"{summary['rows']} rows over {summary['duration'] / 3600:.2f} h, {start}",
        *([f"Logger {summary['serial_number']}"] if summary["serial_number"] else []),
        "",
        f"{'Channel':{width}}  {'Valid':>8}  {'Mean':>12}  {'Unit':11}  Proposed role",
    ]
    for channel in summary["channels"]:
        mean = "-" if channel["mean"] is None else f"{channel['mean']:.3f}"
        role = channel["role"] + (f", compartment {channel['compartment']}" if channel["compartment"] else "")
        unit = f"{channel['assumed_unit']}, assumed" if channel["assumed_unit"] else channel["unit"]
        lines.append(f"{channel['name']:{width}}  {channel['valid']:>8}  {mean:>12}  {unit:11}  {role}")
    if summary["warnings"]:
        lines += ["", *(f"Warning: {warning}" for warning in summary["warnings"])]
    return "\n".join(lines)
