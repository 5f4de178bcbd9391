"""The forecast's error and coverage by hour: `python -m tests.benchmarks.forecast [COUNT [FIRST_SEED]]`.

The peers are the running K, over the last hour, and a plain least-squares fit in the manner of ISO 9869-1's dynamic
method. The forecast was tuned on seeds below 1000.
"""

import sys
import time
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from calculations.calculate import parse_case
from calculations.errors import InputError
from calculations.forecast import Forecast, forecast
from calculations.logs.table import Log
from calculations.methods import solve
from calculations.steady.analysis import analyse
from calculations.steady.recording import combine
from calculations.steady.series import Series
from tests.simulator.rigs import any_rig
from tests.simulator.warming import FAMILIES, HOUR, any_of, any_trial

HOURS = (4, 5, 6, 8, 12, 16)
LONGER_HOURS = (6, 8, 12, 24)
REFUSED = [np.nan] * 6, "refused"
HEADINGS = (
    *("Hour", "Answered", "Error", "Bias", "Interval holds K", "Misses, of all", "Median interval"),
    *("Least squares", "Running K", "Withheld"),
)


def running(series):
    start, end = np.array([series.span[1] - HOUR]), np.array([series.span[1]])
    inside, outside = (series.mean_temperature(group, start, end) for group in (series.inside, series.outside))
    return float((series.net_power(start, end) / (inside - outside))[0])


def least_squares(series):
    """W on ΔT, the rates of Ti and Te, and their past with the three time constants that fit best."""
    edges = np.arange(series.span[0], series.span[1] + 1, 600)
    air = np.array([series.mean_temperature(side, edges[:-1], edges[1:]) for side in (series.inside, series.outside)])
    at_edges = np.array([np.interp(edges, series.seconds, side.mean) for side in (series.inside, series.outside)])
    power, rates, fits = series.net_power(edges[:-1], edges[1:]), np.diff(at_edges), []
    for longest in np.geomspace(0.5, 4, 7) * HOUR:
        columns = [air[0] - air[1], *rates]
        for constant in longest / np.array([1, 3, 9]):
            fading = np.exp(-600 * np.arange(len(power)) / constant)
            columns += [np.convolve(rate, fading)[: len(power)] for rate in rates]
        table = np.array(columns).T[2:]
        found = np.linalg.lstsq(table, power[2:])[0]
        fits.append((np.sum((table @ found - power[2:]) ** 2), found[0]))
    return min(fits)[1]


def outcome(case, series, k):
    """The forecast's K, low and high and the peers' K, each as its error in per cent; and the milliseconds taken.

    The reason why the forecast is withheld, if it is, comes beside them.
    """
    try:
        analysis = analyse(series)
        area = solve(case, case.method, analysis.balance).mean_area
    except InputError:
        return REFUSED
    began = time.process_time()
    found = forecast(case, series, analysis.balance, analysis.doubts)
    taken = 1000 * (time.process_time() - began)
    ours = [found.k, found.low, found.high] if isinstance(found, Forecast) else [np.nan] * 3
    errors = 100 * (np.array([*ours, least_squares(series) / area, running(series) / area]) / k - 1)
    return [*errors, taken], None if isinstance(found, Forecast) else found


def of_a_trial(seed, harsh=False):
    trial = any_trial(seed, harsh=harsh, hours=max(HOURS))
    return [trial.heater, trial.trouble], [outcome(trial.case(), trial.series(hours), trial.k) for hours in HOURS]


def of_a_family(family, seed):
    trial, traits = any_of(family, seed, max(LONGER_HOURS))
    return traits, [outcome(trial.case(), trial.series(hours), trial.k) for hours in LONGER_HOURS]


def of_a_rig(seed):
    """The rigs that try the verdict, with their files cut short. Their instruments have errors of their own."""
    rig, rows = any_rig(seed, fault=None), []
    case = parse_case(rig.case)
    for hours in HOURS:
        logs = [_until(log, hours) for log in rig.logs]
        try:
            series = Series(combine(case.test.log.files, logs), case.test, tank=False, compartments=0)
        except InputError:
            rows.append(REFUSED)
        else:
            rows.append(outcome(case, series, rig.k))
    return [rig.heater, rig.meter], rows


def _until(log, hours):
    rows = log.seconds <= hours * HOUR
    return Log(log.seconds[rows], log.start, tuple(replace(each, values=each.values[rows]) for each in log.channels))


def line(title, outcomes):
    """The errors are those that nine in ten keep within, among the tests that have a forecast."""
    given = np.array([figures for figures, reason in outcomes if not reason])
    reasons = Counter(reason for _, reason in outcomes if reason)
    withheld = ", ".join(f"{reason} {count}" for reason, count in reasons.most_common())
    if not len(given):
        return f"| {title} | 0 % | | | | | | | | {withheld} |"
    k, low, high, plain, so_far, _ = given.T
    ours, *peers = (f"{np.quantile(np.abs(each), 0.9):.1f} %" for each in (k, plain, so_far))
    holds, width = (low <= 0) & (high >= 0), np.median((high - low) / 2 / (1 + k / 100))
    answered, missed = (f"{100 * count / len(outcomes):.0f} %" for count in (len(given), np.sum(~holds)))
    cells = [answered, ours, f"{np.median(k):+.1f} %", f"{100 * holds.mean():.0f} %", missed, f"±{width:.1f} %"]
    return f"| {' | '.join([title, *cells, *peers, withheld])} |"


def main(count=150, first=1000):
    usual = {"ordinary": of_a_trial, "harsh": partial(of_a_trial, harsh=True), "rigs": of_a_rig}
    for name, family in (usual | {name: partial(of_a_family, name) for name in FAMILIES}).items():
        traits, tests = zip(*map(family, range(first, first + count)), strict=True)
        by_hour = dict(zip(HOURS if name in usual else LONGER_HOURS, zip(*tests, strict=True), strict=True))
        print(f"\n{count} simulated tests: {name}\n")
        print(f"| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|")
        for hours, outcomes in by_hour.items():
            print(line(str(hours), outcomes))
        for trait in dict.fromkeys(np.sort(traits, axis=0).T.ravel()):
            print(line(f"8, {trait}", [each for each, own in zip(by_hour[8], traits, strict=True) if trait in own]))
        taken = np.median([figures[5] for test in tests for figures, reason in test if not reason])
        print(f"\nA forecast takes {taken:.0f} ms of processor time (median)", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
