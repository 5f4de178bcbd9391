"""One temperature sensor on its own clock, less the readings that cannot be of the air around it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..logs.health import implausible, resolution, spikes
from ..steady.recording import Track
from ..steady.signals import Array, usual_interval

MINUTE = 60.0
SPIKE, LONGEST_SPIKE = 5.0, 3  # K, and readings
# A logger whose probe has failed writes the end of its range, such as −40 or 85 °C.
FAULT_LEAP, AIR = 10.0, (-39.0, 80.0)  # K, and °C
# Another sensor bears a reading out if it shows as much within this time.
NEARBY = 20 * MINUTE
# One value for so many readings and so long is worth a look.
STILL_READINGS, STILL_TIME = 3, 20 * MINUTE


@dataclass(frozen=True)
class Trace:
    """`step` is the sensor's resolution, and `file` the index of its file. `left_out` has the times of faults."""

    name: str
    seconds: Array
    values: Array
    step: float
    file: int = 0
    unit_stated: bool = True
    left_out: Array = field(default_factory=lambda: np.empty(0))

    @cached_property
    def interval(self) -> float:
        return usual_interval(self.seconds) if len(self.seconds) > 1 else 0.0

    @cached_property
    def error(self) -> float:
        """In K, how far rounding or noise may put a single reading from the air's temperature."""
        bends = np.abs(np.diff(self.values, 2))
        noise = 0.6 * float(np.median(bends)) if len(bends) > 5 else 0.0  # the median of |N(0, 6σ²)| is 1.65σ
        return max(self.step / 2, min(2 * noise, 0.5))

    def at(self, seconds: Array | float) -> Array:
        """Interpolated, and NaN outside its readings."""
        if not len(self.seconds):
            return np.full(np.shape(seconds), np.nan)
        return np.asarray(np.interp(seconds, self.seconds, self.values, np.nan, np.nan))

    def between(self, start: float, end: float) -> "Trace":
        rows = slice(np.searchsorted(self.seconds, start), np.searchsorted(self.seconds, end, "right"))
        return replace(self, seconds=self.seconds[rows], values=self.values[rows])

    def without(self, faults: np.ndarray) -> "Trace":
        left_out = np.sort(np.append(self.left_out, self.seconds[faults]))
        return replace(self, seconds=self.seconds[~faults], values=self.values[~faults], left_out=left_out)

    def falling(self, *, heating: bool) -> "Trace":
        """Signed so that the appliance makes it fall, and with at most about one reading a minute."""
        seconds, values = self.seconds, -self.values if heating else self.values
        if 0 < self.interval < MINUTE / 2:
            firsts = np.flatnonzero(np.diff(seconds // MINUTE, prepend=-1))
            counts = np.diff(firsts, append=len(seconds))
            means = (np.add.reduceat(each, firsts)[1:] / counts[1:] for each in (seconds, values))
            seconds, values = (np.append(each[0], mean) for each, mean in zip((seconds, values), means, strict=True))
        return replace(self, seconds=seconds, values=values)

    def still_runs(self, readings: int = STILL_READINGS, seconds: float = STILL_TIME) -> Iterator[tuple[int, int]]:
        """The first and last row of each stretch at one value."""
        edges = np.flatnonzero(np.diff(np.diff(self.values) == 0, prepend=False, append=False))
        first, last = edges[::2], edges[1::2]
        long = (last - first + 1 >= readings) & (self.seconds[last] - self.seconds[first] >= seconds)
        return zip(first[long].tolist(), last[long].tolist(), strict=True)


def trace_of(track: Track) -> Trace:
    """Of rows with one time stamp, the last stands for them all."""
    channel, read = track.channel, ~np.isnan(track.channel.values)
    read[read] = np.append(np.diff(track.seconds[read]) > 0, True)[: read.sum()]
    seconds, values = track.seconds[read], channel.values[read]
    wild = implausible(values)
    step = min(resolution(values[~wild]), 1.0) if (~wild).any() else 0.0
    return Trace(channel.name, seconds, values, step, track.file, bool(channel.unit)).without(wild)


def without_faults(traces: Sequence[Trace], *, heating: bool | None) -> list[Trace]:
    """The sensors of one side, less their spikes and the values at which a failed probe sits.

    What another sensor shows too is real, such as a defrost, unless it is a spike that would flatter the appliance.
    `heating` is None for the outside.
    """
    found = []
    for trace in traces:
        faults, others = np.zeros(len(trace.values), bool), [each for each in traces if each is not trace]
        for row in spikes(trace.values, SPIKE, LONGEST_SPIKE, apart=2):
            around = np.median(trace.values[max(row - LONGEST_SPIKE - 1, 0) : row + LONGEST_SPIKE + 2])
            at_an_end = row < LONGEST_SPIKE or row >= len(faults) - LONGEST_SPIKE  # it may be on its way in or out
            flatters = heating is None or (trace.values[row] > around) == heating
            faults[row] = (flatters and not at_an_end) or not _borne_out(trace, row, others)
        for first, last in trace.still_runs(2, 0):
            leap = abs(trace.values[first] - trace.values[first - 1]) if first else 0.0
            goes_on = last + 1 < len(faults) and (trace.values[last + 1] < trace.values[last]) == (
                trace.values[first] < trace.values[first - 1]
            )
            if leap >= FAULT_LEAP and not goes_on and not _borne_out(trace, first, others):
                faults[first : last + 1] = True
        found.append(trace.without(faults) if faults.any() else trace)
    return found


def _borne_out(trace: Trace, row: int, others: Sequence[Trace]) -> bool:
    value, time = trace.values[row], trace.seconds[row]
    nearby = (each.between(time - NEARBY - each.interval, time + NEARBY + each.interval).values for each in others)
    return bool(AIR[0] < value < AIR[1]) and any(
        len(each) and each.min() - SPIKE * 0.8 < value < each.max() + SPIKE * 0.8 for each in nearby
    )
