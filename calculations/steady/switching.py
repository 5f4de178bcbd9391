"""What the rows of a power meter tell of a heater that switches: whether they are its changes, and what they miss."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import atp
from .signals import JITTER, Array, highest, integral, lowest

STEP_SHARE = 0.03  # of the usual power; a smaller change between two readings is regulation or noise
FEWEST_STEPS = 10
FEWEST_INTERVALS = 5  # of different lengths; a logger that was paused a few times has fewer
TICK_SHARE = 0.15  # by which a logger that a PC polls may be early or late
CLOCK_GRAINS = (60, 30, 15, 10, 5, 2, 1)  # s
# A cycle of 2½ readings is read at the same two places for ever. Longer patterns leave too little error to matter.
LONGEST_PATTERN = 4  # cycles
SHORTEST_FELT_CYCLE = 90.0  # s
OFF_SHARE = 0.6  # of the power before; what is left may be the fans, or one of several heaters


def _steps(watts: Array) -> NDArray[np.bool_]:
    sample = np.abs(watts[:: len(watts) // 4001 + 1])
    return np.abs(np.diff(watts)) > STEP_SHARE * sample.mean()


def _off_tick(spans: Array) -> NDArray[np.bool_]:
    """True for each interval that is unlike the one before it or the one after it."""
    unlike = np.abs(np.diff(spans)) > np.maximum(2 * JITTER, TICK_SHARE * spans[1:])
    return np.concatenate([[False], unlike]) | np.concatenate([unlike, [len(spans) == 1]])


def _sparse(spans: Array, off_tick: NDArray[np.bool_]) -> bool:
    """A steady heater gives a burst of rows while it warms up, and then a few that keep to no clock."""
    ordered, half = np.sort(spans), spans.sum() / 2
    usual = ordered[np.searchsorted(np.cumsum(ordered), half)]
    by_a_clock = spans[~off_tick & (np.abs(spans - usual) <= TICK_SHARE * usual)].sum()
    return bool(by_a_clock < half / 2 and len(np.unique(spans[off_tick].round())) >= FEWEST_INTERVALS)


def written_on_change(seconds: Array, watts: Array) -> bool:
    """Whether the changes of power, and not a clock, decide when there is a row.

    >>> written_on_change(np.array([0.0, 200, 300, 510, 605]), np.array([900.0, 0, 900, 0, 900]))
    True
    >>> written_on_change(np.array([0.0, 150, 300, 450, 600]), np.array([900.0, 0, 900, 0, 900]))
    False
    """
    spans, steps = np.diff(seconds), _steps(watts)
    if steps.mean() > 0.99 and np.mean(np.abs(spans - np.median(spans)) > 1.5 * JITTER) > 0.1:
        return True  # every row is a switching, though the heater may be on for nearly as long as it is off
    off_tick = _off_tick(spans)
    if np.mean(np.diff(watts) != 0) > 0.95 and (off_tick.mean() > 0.5 or _sparse(spans, off_tick)):
        return True
    return bool(steps.sum() >= FEWEST_STEPS and off_tick[steps].mean() > 0.5)


def cycles(watts: Array) -> bool:
    """Whether the heater goes on and off again and again."""
    return bool(np.count_nonzero(np.diff(watts) > np.abs(watts).mean() / 2) >= FEWEST_STEPS)


def switched_off(seconds: Array, watts: Array) -> Array:
    """The stretches in which the heater was off, and not just between two cycles of its thermostat.

    Each runs from the last reading at full power until the power is back, or for one calculation period.
    Stretches may overlap.

    >>> switched_off(np.arange(8) * 900.0, np.array([900.0, 900, 900, 900, 900, 700, 0, 0])).tolist()
    [[3600.0, 27000.0], [4500.0, 6300.0]]
    """
    return np.concatenate(
        [_long_pauses(seconds, watts), _last_reading_short(seconds, watts), _last_pause(seconds, watts)]
    )


def _last_reading_short(seconds: Array, watts: Array) -> Array:
    """A log that ends just after a steady heater was switched off shows it only in its last mean."""
    hour = watts[:-1][seconds[:-1] >= seconds[-1] - atp.HOUR] if len(watts) else watts
    short = len(hour) > 2 and watts[-1] < (1 - STEP_SHARE) * hour.min() - 2 * np.ptp(hour)
    return seconds[None, -2:] if short and hour.min() > atp.IDLE_POWER else np.empty((0, 2))


def _last_pause(seconds: Array, watts: Array) -> Array:
    """A log that ends in a pause which is longer than any other of its last hours ends with the heater off."""
    recent = seconds >= seconds[-1] - atp.CALCULATION_HOURS * atp.HOUR if len(seconds) else np.zeros(0, bool)
    seconds, watts = seconds[recent], watts[recent]
    if len(watts) < 3 or watts.mean() <= atp.IDLE_POWER:
        return np.empty((0, 2))
    low = np.diff(watts < OFF_SHARE * watts.mean(), prepend=False, append=False)
    first, after = np.flatnonzero(low).reshape(-1, 2).T
    lengths = seconds[after - 1] - seconds[np.maximum(first - 1, 0)]
    if not len(first) or after[-1] < len(watts) or not first[-1] or lengths[-1] <= lengths[:-1].max(initial=0) + JITTER:
        return np.empty((0, 2))
    return np.array([[seconds[first[-1] - 1], seconds[-1]]])


def _long_pauses(seconds: Array, watts: Array) -> Array:
    period = atp.CALCULATION_HOURS * atp.HOUR
    falls = 1 + np.flatnonzero((watts[1:] < OFF_SHARE * watts[:-1]) & (watts[:-1] > 2 * atp.IDLE_POWER))
    if not len(falls):
        return np.empty((0, 2))
    rises = np.append(1 + np.flatnonzero(OFF_SHARE * watts[1:] > np.maximum(watts[:-1], atp.IDLE_POWER)), len(watts))
    back, first = np.unique(rises[np.searchsorted(rises, falls)], return_index=True)
    falls = falls[first]
    last = np.minimum(back, np.searchsorted(seconds, seconds[falls] + period)) - 1
    lengths = seconds[last] - seconds[falls - 1]
    earliest, order = np.searchsorted(seconds[falls], seconds[falls] - period), np.arange(len(falls))
    pauses = np.where(order - earliest > 1, highest(lengths, earliest, np.maximum(order - 1, earliest)), 0)
    joules, found = integral(seconds, watts), []
    for fall, end in np.column_stack([falls, last])[lengths > 2 * pauses]:
        before = min(int(np.searchsorted(seconds, seconds[fall - 1] - atp.HOUR)), max(fall - 2, 0))
        usual = (joules[fall - 1] - joules[before]) / max(seconds[fall - 1] - seconds[before], 1.0)
        if watts[fall : end + 1].mean() < OFF_SHARE * usual:
            on = fall - 1 - (watts[fall - 1] < (1 - STEP_SHARE) * usual)  # a mean over an interval that was cut short
            found.append((seconds[on], seconds[end] if end + 1 < len(seconds) else seconds[fall] + period))
    return np.array(found).reshape(-1, 2)


@dataclass(frozen=True)
class Edges:
    """The times at which the power was seen to rise, or those at which it was seen to fall.

    Each edge lay somewhere in the interval before it was seen, so the energy may be out by half that interval times
    the step: `bounds` is the running total of that. Edges that keep their place between two readings all err in one
    direction, and no scatter shows it. For patterns of 1, 2, … cycles, `slips` counts how often they have moved, and
    `drifts` by how many readings in all.
    """

    seconds: Array
    bounds: Array
    slips: tuple[Array, ...]
    drifts: tuple[Array, ...]

    def variance(self, start: Array, end: Array) -> Array:
        """Of the energy between each pair of times, in J².

        Each slip starts an independent, rectangular error, unless the edges only slip to and fro about one reading.
        """
        first, last = np.searchsorted(self.seconds, start, "right"), np.searchsorted(self.seconds, end, "right")
        shares = []
        for length, (slips, drift) in enumerate(zip(self.slips, self.drifts, strict=True), start=1):
            swept = highest(drift, first, last) - lowest(drift, first, last)
            shares.append(1 / (length**2 * np.maximum(np.minimum(1 + slips[last] - slips[first], swept**2), 1)))
        return (self.bounds[last] - self.bounds[first]) ** 2 / 3 * np.max(shares, axis=0)


def edges_of(seconds: Array, watts: Array, *, on_change: bool) -> tuple[Edges, ...]:
    """A meter that writes on change places an edge as well as its clock can."""
    spans, leaps, steps = np.diff(seconds), np.diff(watts), _steps(watts)
    if on_change:
        grain = next((each for each in CLOCK_GRAINS if np.allclose(spans / each, np.round(spans / each), 0)), 0.1)
        spans = np.full(len(spans), float(grain))
    rising, falling = np.flatnonzero(steps & (leaps > 0)), np.flatnonzero(steps & (leaps < 0))
    return tuple(_edges(seconds[rows + 1], spans[rows], np.abs(leaps[rows])) for rows in (rising, falling) if len(rows))


def _edges(times: Array, spans: Array, leaps: Array) -> Edges:
    slips, drifts = [], []
    for length in range(1, LONGEST_PATTERN + 1):
        moved, drift = np.zeros(len(times) + 1), np.zeros(len(times) + 1)
        if len(apart := times[length:] - times[:-length]):
            moved[length + 2 :] = np.abs(np.diff(apart)) > spans[length + 1 :] / 2
            usual = np.sort(apart[len(apart) // 2 :])[len(apart) // 4]
            drift[length + 1 :] = np.round((apart - usual) / spans[length:]) / length
        slips.append(np.cumsum(moved))
        drifts.append(np.cumsum(drift))
    return Edges(times, np.concatenate([[0.0], np.cumsum(leaps * spans / 2)]), tuple(slips), tuple(drifts))


def in_step(edges: Edges, readings: Array) -> bool:
    """Whether the `readings` keep to one part of a heater's cycle that is long enough for the air to follow it."""
    cycle = np.searchsorted(edges.seconds, readings, "right") - 1
    within = (cycle >= 0) & (cycle < len(edges.seconds) - 1)
    begun, lengths = edges.seconds[cycle[within]], np.diff(edges.seconds)[cycle[within]]
    if len(np.unique(begun)) < FEWEST_STEPS or np.median(lengths) < SHORTEST_FELT_CYCLE:
        return False
    return bool(np.abs(np.exp(2j * np.pi * (readings[within] - begun) / lengths).mean()) > 0.7)
