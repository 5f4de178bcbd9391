"""A view of a test's readings so far. Every condition is judged by `calculations.steady`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from calculations import atp
from calculations.body import SIDES, Body
from calculations.calculate import calculate, parse_case
from calculations.case import Measurement
from calculations.checks import Check, judge
from calculations.errors import InputError
from calculations.schema import parse
from calculations.steady.outlook import outlook
from calculations.steady.recording import Recording
from calculations.steady.search import earliest_end
from calculations.steady.sensors import Group, reading_times, sensor_on, stuck_rows
from calculations.steady.series import Series
from calculations.steady.signals import Array, usual_interval
from calculations.steady.traces import Points, thin
from calculations.steady.verdict import logged_checks
from calculations.steady.windows import Watch, periods, row_at_or_before, shortest_period, watches
from thermweb.runs.kinds.base import Inputs, kind_named
from thermweb.runs.kinds.k_test.case import measurement_of
from thermweb.runs.kinds.k_test.sheet import KSheet
from thermweb.runs.logs.case import mapped_log
from thermweb.runs.models import K_TEST, Run, RunFile
from thermweb.runs.sheets.calibrations import calibrations_for
from thermweb.runs.sheets.compose import compose
from thermweb.vehicles.description import describe

from .view_format import Passed, Progress, View

MEAN_BUCKETS, SENSOR_BUCKETS = 120, 36
SENSOR_HOURS = 6.0  # for which each sensor is charted
POWER_MINUTES = 15.0  # over which the latest power is averaged
# What cannot be put right within a steady period.
BREAKABLE = {
    each.id
    for each in (
        *(atp.SENSOR_COUNT, atp.STEADY_BAND, atp.PRECEDING_BAND, atp.TEMPERATURE_DIFFERENCE, atp.WALL_TEMPERATURE),
        *(atp.INSIDE_SPREAD, atp.COMPARTMENT_DIFFERENCE, atp.OUTSIDE_SPREAD, atp.READING_INTERVAL),
    )
}


@dataclass(frozen=True)
class Given:
    """The `log` of a run's case; for a K test its `test`; and the whole `case` once the body has its dimensions."""

    log: dict[str, Any]
    test: dict[str, Any] | None = None
    case: dict[str, Any] | None = None


def given_for(run: Run, logs: list[RunFile]) -> Given:
    calibrations = calibrations_for(run, logged=True)
    log = mapped_log(run, logs, calibrations)
    if run.kind != K_TEST or "inside" not in log:
        return Given(log)
    try:
        case = kind_named(K_TEST).case_for(run, Inputs(describe(run.vehicle), log, calibrations))
    except InputError:
        case = None
    return Given(log, measurement_of(run, log), case)


def passed(run: Run) -> Passed | None:
    """What the test's own page says, which reads the whole of every log."""
    try:
        sheet = compose(run)
    except InputError:
        return None
    assert isinstance(sheet, KSheet)
    result, log = sheet.result, sheet.result.log
    if not (log and _passes(result.checks)):
        return None
    return Passed(
        k=result.k,
        insulation_class=result.insulation_class,
        start=log.steady_start,
        end=log.steady_end,
        last=log.last,
        doubts=len(result.doubts),
        checks=result.checks,
    )


def _passes(checks: list[Check]) -> bool:
    return not any(check.status == "fail" or (check.status == "unchecked" and not check.declarable) for check in checks)


class Look:
    """Raises `InputError` where the readings and their mapping give not even a chart."""

    def __init__(self, run: Run, given: Given, recording: Recording) -> None:
        self.given, self.clock = given, recording.clock
        self.series = _series(run, given, recording)
        self.watched: list[Watch] = watches(self.series) if self.series else []
        if self.series:
            self.seconds, self.sides = self.series.seconds, {side: getattr(self.series, side) for side in SIDES}
        else:
            self.seconds, self.sides = _sides(given.log, recording)

    def view(self) -> View:
        t, series = self.seconds, self.series
        recent = slice(int(np.searchsorted(t, t[-1] - SENSOR_HOURS * atp.HOUR)), None)
        lines = {side: thin(t, group.mean, MEAN_BUCKETS) for side, group in self.sides.items()}
        latest = {side: float(group.mean[-1]) for side, group in self.sides.items()}
        if series:
            lines["power"] = _power(series)
            latest["power"] = float(series.net_power(np.maximum(t[-1:] - POWER_MINUTES * 60, t[0]), t[-1:])[0])
        return View(
            problem="unfit" if self.given.test and not series and len(t) > 3 else None,
            clock=self.clock,
            first=t[0],
            last=t[-1],
            interval=usual_interval(t[-12:]),
            has_slow_meters=not series or any(each.kind != "spot" for each in series.exchangers + series.fans),
            latest=latest,
            lines=lines,
            sensors={
                side: {each.name: thin(t[recent], each.values[recent], SENSOR_BUCKETS) for each in group.sensors}
                for side, group in self.sides.items()
            },
            dead=sorted(self._not_working(len(t) - 2) & self._not_working(len(t) - 1)),
            progress=self._progress(series) if series else None,
        )

    def _not_working(self, row: int) -> set[str]:
        return {name for group in self.sides.values() for name in group.not_working(row)}

    def checks_since(self, start: float) -> list[Check]:
        assert self.series is not None
        end = np.array([len(self.seconds) - 1])
        latest_start = np.searchsorted(self.seconds, self.seconds[-1]) - 1
        first = np.minimum(row_at_or_before(self.series, np.array([start])), latest_start)
        return logged_checks(self.series, self.watched, periods(self.series, end, first))

    def broken_since(self, start: float) -> list[Check]:
        return [check for check in self.checks_since(start) if check.status == "fail" and check.id in BREAKABLE]

    def _progress(self, series: Series) -> Progress:
        earliest, now = earliest_end(series, self.watched), float(self.seconds[-1])
        start = earliest - shortest_period(series)
        checks = self.checks_since(start if start < now else now - atp.HOUR)
        so_far = judge(atp.STEADY_DURATION, max(now - start, 0.0) / atp.HOUR, tank=series.tank)
        try:
            result = calculate(parse_case(self.given.case), series=series) if self.given.case else None
        except InputError:
            result = None  # as while the inside is no warmer than the chamber
        log = result.log if result else None
        ahead = log.outlook if log else outlook(series, self.watched)
        failed = [check for check in result.checks if check.status == "fail"] if result else []
        return Progress(
            checks=[so_far if check.id == so_far.id else check for check in checks],
            incurable=ahead.incurable if ahead else failed,
            steady_from=start,
            earliest=earliest,
            looks_passed=bool(result and _passes(result.checks)),
            has_body=self.given.case is not None,
            forecast=log.forecast if log else None,
            forecast_withheld=log.forecast_withheld if log else None,
        )


def _series(run: Run, given: Given, recording: Recording) -> Series | None:
    if given.test is None:
        return None
    body = run.vehicle.body
    try:
        test = parse(Measurement, given.test, "test")
        tank = bool(body) and parse(Body, body, "body").is_tank
        return Series(recording, test, tank=tank, compartments=len(body.get("compartments", ())))
    except InputError:
        return None


def _sides(log: Mapping[str, Any], recording: Recording) -> tuple[Array, dict[str, Group]]:
    """The temperatures alone, as they were read."""
    used = {side: [name for name in log.get(side, ()) if name not in log.get("excluded", ())] for side in SIDES}
    if not all(used.values()):
        raise InputError("must name sensors on both sides", "test.log.mapping")
    grid = reading_times([recording.tracks[name] for names in used.values() for name in names])
    if len(grid) < 2 or grid[0] == grid[-1]:
        raise InputError("has no readings yet", "test.log.file", code="missing")
    sides = {}
    for side, names in used.items():
        sensors = [sensor_on(grid, recording.tracks[name]) for name in names]
        sides[side] = Group(grid, sensors, stuck_rows(grid, sensors), f"test.log.{side}")
    return grid, sides


def _power(series: Series) -> Points:
    """Means, since a heater that switches would fill the chart."""
    first, last = series.span
    edges = np.linspace(first, last, int(np.clip((last - first) / (POWER_MINUTES * 60), 2, 2 * MEAN_BUCKETS)) + 1)
    return thin((edges[:-1] + edges[1:]) / 2, series.net_power(edges[:-1], edges[1:]), MEAN_BUCKETS)
