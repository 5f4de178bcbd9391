"""Which sensors hung inside the body and which outside, from their readings alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import atp
from ..logs.roles import temperatures
from ..steady.recording import Recording
from ..steady.signals import Array, lowest
from .trace import MINUTE, Trace, trace_of, without_faults

# A difference counts once it has lasted so long. A heater runs for 12 h, and the sun can warm a logger for some.
LASTING = {False: 15 * MINUTE, True: 3 * atp.HOUR}
LEAST_DEPTH, DEPTH_OF_CLASS_A = 4.0, 18.0  # K
# As shares of the depth that the inside reaches: above the middle a sensor is inside, and between the others, unsure.
OUTSIDE_BELOW, MIDDLE, INSIDE_ABOVE = 0.35, 0.5, 0.6


@dataclass(frozen=True)
class Sides:
    """By name, in the order of the log. `unsure` are among the others. All are empty where nothing parts them."""

    inside: list[str]
    outside: list[str]
    unsure: list[str]


def find_sides(
    recording: Recording, *, heating: bool, among: Sequence[str] | None = None, mixed: bool = False
) -> Sides:
    """`among` are the sensors to place; left out, every channel that may be a temperature of the air."""
    names = temperatures(recording.channels) if among is None else among
    traces = [trace for name in names if len((trace := trace_of(recording.tracks[name])).values) > 2]
    return sides_of(without_faults(traces, heating=heating), heating=heating, mixed=mixed)


def sides_of(traces: Sequence[Trace], *, heating: bool, mixed: bool = False) -> Sides:
    """Inside are those that the appliance takes far from the rest, however warm or cold the office was.

    In a `mixed` body, a compartment may be cooled no further than class A.
    """
    falling = [trace.falling(heating=heating) for trace in traces if len(trace.values) > 2]
    if len(falling) < 2:
        return Sides([], [], [])
    grid = minutes_of(falling)
    table = np.array([trace.at(grid) for trace in falling])
    for rank in (1, 0):  # the second furthest from the class, since the sun may be on the furthest
        depths = np.array([lasting(grid, each, LASTING[heating]).max() for each in _ranked(table, rank) - table])
        deepest, second = np.sort(depths)[::-1][:2]
        if deepest >= 2 * LEAST_DEPTH:
            break
    usual = second if second > max(LEAST_DEPTH, deepest * OUTSIDE_BELOW) else deepest
    usual = min(usual, DEPTH_OF_CLASS_A) if mixed else usual
    if usual < LEAST_DEPTH:
        return Sides([], [], [])
    shares = {trace.name: depth / usual for trace, depth in zip(falling, depths, strict=True)}
    below = _ranked(table, rank) - table
    for trace, own in zip(falling, below, strict=True):  # one that died or stuck is judged as far as it went
        last = int(np.searchsorted(grid, _last_alive(trace), "right")) - 1
        if last < len(grid) - 1 and (furthest := np.fmax.reduce(below[:, last])) > 2 * LEAST_DEPTH:
            shares[trace.name] = max(shares[trace.name], own[last] / furthest)
    return Sides(
        [name for name, share in shares.items() if share > MIDDLE],
        [name for name, share in shares.items() if share <= MIDDLE],
        [name for name, share in shares.items() if OUTSIDE_BELOW < share < INSIDE_ABOVE],
    )


def _last_alive(trace: Trace) -> float:
    """The time of its last reading, or of the one before those at one value with which it ends."""
    ends = [max(first - 1, 0) for first, last in trace.still_runs() if last == len(trace.values) - 1]
    return float(trace.seconds[ends[0] if ends else -1])


def minutes_of(traces: Sequence[Trace]) -> Array:
    """Every whole minute near which some sensor was read."""
    return np.unique(np.concatenate([np.round(trace.seconds / MINUTE) for trace in traces])) * MINUTE


def lasting(grid: Array, values: Array, seconds: float) -> Array:
    """From each time on, the least of the values for so many seconds, or for a third of a short log. NaN is 0."""
    ends = grid + min(seconds, (grid[-1] - grid[0]) / 3)
    last = np.minimum(np.searchsorted(grid, ends), len(grid) - 1)
    return np.where(ends <= grid[-1], lowest(np.nan_to_num(values), np.arange(len(grid)), last), 0.0)


def _ranked(table: Array, rank: int) -> Array:
    """At each time, the highest of the sensors, or with `rank` 1 the second highest of three or more."""
    ordered = -np.sort(-table, axis=0)  # NaN comes last
    return np.where(np.count_nonzero(~np.isnan(table), axis=0) > 2, ordered[rank], ordered[0])
