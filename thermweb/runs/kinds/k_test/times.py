"""The times and variations that Part 2 of the report gives, from the log where there is one."""

from dataclasses import replace
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from calculations import atp
from calculations.steady.analysis import LogSummary
from calculations.steady.clock import labelled
from thermweb.runs.models import Run


def _hours(start: datetime | None, end: datetime | None) -> float | None:
    return (end.timestamp() - start.timestamp()) / atp.HOUR if start and end and end.tzinfo else None


def times_of(run: Run, log: LogSummary | None) -> dict[str, Any]:
    """All by one clock: the logger's, or else the station's. Where it changes between them, each has its offset."""
    first = log.clock.moment(0) if log else None
    zone = (first and first.tzinfo) or ZoneInfo(run.station.time_zone)
    read = [log.clock.moment(log.steady_end)] if log else [run.averaged_from, run.averaged_to]
    moments = [each for each in (run.doors_closed_at, *read) if each and each.tzinfo]
    changes = bool(log and log.clock.offsets) or len({each.astimezone(zone).utcoffset() for each in moments}) > 1

    def label(moment: datetime | None) -> str | None:
        return labelled(moment.astimezone(zone), offset=changes) if moment else None

    if log is None:
        names = ("steady_hours", "inside_variation", "outside_variation", "inside_spread", "outside_spread")
        return {name: getattr(run, name) for name in names} | {
            "doors_closed": label(run.doors_closed_at),
            "averaged_from": label(run.averaged_from),
            "averaged_to": label(run.averaged_to),
            "averaged_hours": _hours(run.averaged_from, run.averaged_to),
            "total_hours": _hours(run.doors_closed_at, run.averaged_to),
        }
    clock, end = replace(log.clock, offsets=changes), log.steady_end
    since_closing = _hours(run.doors_closed_at, clock.moment(end))
    return {
        "steady_hours": (end - log.steady_start) / atp.HOUR,
        "inside_variation": log.inside.variation,
        "outside_variation": log.outside.variation,
        "inside_spread": log.inside.spread,
        "outside_spread": log.outside.spread,
        "doors_closed": label(run.doors_closed_at) or clock.label(log.first),
        "averaged_from": clock.label(log.calculation_start),
        "averaged_to": clock.label(end),
        "averaged_hours": (end - log.calculation_start) / atp.HOUR,
        "total_hours": (end - log.first) / atp.HOUR if since_closing is None else since_closing,
    }
