"""Power meters as running totals of energy, each on its own clock, so that any period's mean is one subtraction."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from .. import atp
from ..errors import InputError
from ..text import gettext_noop
from .recording import Track
from .signals import JITTER, Array, Rows, integral, usual_interval
from .switching import Edges, cycles, edges_of, switched_off, written_on_change

# A column that goes back more often than this, in all or as a share of its readings, is not a counter.
MOST_FALLS, MOST_FALLS_SHARE = 200, 0.1
# A counter knows the energy across a gap, but across a longer one it cannot show the drift of the power‡.
LONGEST_COUNTER_GAP = atp.POWER_DRIFT_HOURS * atp.HOUR
LONGEST_GAP = atp.LONGEST_GAP * 60 + JITTER
COUNTER_GRAINS = (1000, 100, 10, 1)  # Wh


@dataclass(frozen=True)
class Meter:
    """`restarts` are the times at which a counter went back; `volts` the name and times of a voltage's readings.

    `kind` is "spot", "held" where a row is written only on change, or "counter". `holes` holds the start and end of
    each stretch in which the power is unknown, and `holds` of each in which a steady one is taken to have gone on.
    `grain` is the energy, in J, within which a counter's total is known. `off` holds the start and end of each
    stretch in which the heater was switched off.
    """

    name: str
    seconds: Array
    joules: Array
    restarts: tuple[float, ...] = ()
    volts: tuple[str, Array] | None = None
    kind: str = "spot"
    holes: Array = field(default_factory=lambda: np.empty((0, 2)))
    holds: Array = field(default_factory=lambda: np.empty((0, 2)))
    edges: tuple[Edges, ...] = ()
    cycles: bool = False
    grain: float = 0.0
    off: Array = field(default_factory=lambda: np.empty((0, 2)))

    def off_for(self, seconds: Array) -> Array:
        """At each time, for how many seconds the heater has been switched off."""
        found = np.zeros(len(seconds))
        for start, end in self.off:
            found = np.where((seconds > start + JITTER) & (seconds <= end), seconds - start, found)
        return found

    def doubt(self, start: Array, end: Array) -> Array:
        """The standard uncertainty, in W, that the readings leave in the mean between each pair of times."""
        variance = sum((each.variance(start, end) for each in self.edges), 2 * self.grain**2 / 12)
        return np.sqrt(variance) / (end - start)

    def hidden(self, start: Array, end: Array) -> Array:
        """The seconds between each pair of times in which the power is unknown."""
        if not len(self.holes):
            return np.zeros(len(start))
        so_far = np.concatenate([[0.0], np.cumsum(np.diff(self.holes))]).repeat(2)[1:-1]
        return np.interp(end, self.holes.ravel(), so_far) - np.interp(start, self.holes.ravel(), so_far)

    def energy(self, seconds: Array) -> Array:
        """Past either end the meter holds its power; `holes` shows how far.

        That power is a mean over some minutes, since one step of a counter or of a switched heater is all or nothing.
        """
        t, e = self.seconds, self.joules
        within = np.interp(seconds, t, e)
        if not len(seconds) or (t[0] <= seconds.min() and seconds.max() <= t[-1]):
            return within
        span = min(atp.LONGEST_INTERVAL * 60, t[-1] - t[0])
        early, late = np.interp([t[0] + span, t[-1] - span], t, e)
        first_rate, last_rate = (early - e[0]) / span, (e[-1] - late) / span
        before, after = np.minimum(seconds - t[0], 0), np.maximum(seconds - t[-1], 0)
        return within + before * first_rate + after * last_rate


def _readings(track: Track, correction: float, field: str) -> tuple[Array, Array]:
    known = ~np.isnan(track.channel.values)
    seconds, values = track.seconds, track.channel.values
    if not known.all():
        seconds, values = seconds[known], values[known]
    if len(seconds) < 2 or seconds[-1] == seconds[0]:
        raise InputError(
            gettext_noop("%(name)s has fewer than two readings"), field, values={"name": repr(track.channel.name)}
        )
    return seconds, values * (1 + correction)


def _gaps(seconds: Array, span: tuple[float, float] | None, longest: float, beyond: float = LONGEST_GAP) -> Array:
    """The intervals above `longest`, and what lies more than `beyond` outside the readings but within `span`."""
    first, last = span or (seconds[0], seconds[-1])
    times = np.concatenate([[min(first, seconds[0])], seconds, [max(last, seconds[-1])]])
    limits = np.concatenate([[beyond], np.full(len(seconds) - 1, longest), [beyond]])
    rows = np.flatnonzero(np.diff(times) > limits)
    return np.column_stack([times[rows], times[rows + 1]])


def _meter_of(name: str, seconds: Array, watts: Array, span: tuple[float, float] | None) -> Meter:
    distinct = np.append(np.diff(seconds) > 0, True)  # of rows with one time stamp, the last stands for them all
    times, values = seconds[distinct], watts[distinct]
    on_change, cycling = written_on_change(times, values), cycles(values)
    edges, gaps = edges_of(times, values, on_change=on_change), _gaps(times, span, LONGEST_GAP)
    if not on_change:
        off = switched_off(times, values)
        return Meter(name, seconds, integral(seconds, watts), holes=gaps, edges=edges, cycles=cycling, off=off)
    # A thermostat that is silent for long has lost its meter. A steady heater may have had nothing to say.
    unknown = np.full(len(gaps), cycling) | (gaps[:, 0] < times[0])
    if span and span[1] > times[-1]:
        times, values = np.append(times, span[1]), np.append(values, values[-1])
    joules = np.concatenate([[0.0], np.cumsum(values[:-1] * np.diff(times))])
    held = Meter(name, times, joules, kind="held", holes=gaps[unknown], holds=gaps[~unknown], edges=edges)
    return replace(held, cycles=cycling, off=_off_by_energy(times, joules))


def _off_by_energy(seconds: Array, joules: Array) -> Array:
    """From the mean power of each interval, which stands at the interval's end."""
    apart = np.diff(seconds) > 0
    return switched_off(seconds[1:][apart], np.diff(joules)[apart] / np.diff(seconds)[apart])


def power_meter(track: Track, correction: float, field: str, span: tuple[float, float] | None = None) -> Meter:
    """`span` is the first and last time of the test."""
    return _meter_of(track.channel.name, *_readings(track, correction, field), span)


def product_meter(
    volts: Track, amps: Track, corrections: tuple[float, float], span: tuple[float, float] | None = None
) -> Meter:
    """Volts × amps, which is the power of a resistive heater. It is unknown wherever either of them is."""
    seconds, current = _readings(amps, corrections[1], "test.log.amps")
    volt_seconds, voltage = _readings(volts, corrections[0], "test.log.volts")
    supply = _meter_of(volts.channel.name, volt_seconds, voltage, span)
    if supply.kind == "held":
        at_reading = voltage[np.maximum(np.searchsorted(volt_seconds, seconds, "right") - 1, 0)]
    else:
        at_reading = np.interp(seconds, volt_seconds, voltage)
    meter = _meter_of(amps.channel.name, seconds, at_reading * current, span)
    return replace(meter, volts=(volts.channel.name, volt_seconds), holes=_merged(meter.holes, supply.holes))


def _merged(*stretches: Array) -> Array:
    """In order, each cut short where it overlaps those before it."""
    rows = np.concatenate(stretches)
    return np.maximum.accumulate(rows[np.argsort(rows[:, 0])].ravel()).reshape(-1, 2)


def _misread(totals: Array, falls: Rows) -> NDArray[np.bool_]:
    """The readings between a fall and a leap that undoes it, or between a leap and the fall that undoes it.

    >>> totals = np.array([50.0, 51, 0, 0, 54, 999, 56, 1, 2])
    >>> totals[_misread(totals, np.array([1, 5, 6]))].tolist()
    [0.0, 0.0, 999.0]
    """
    misread = np.zeros(len(totals), bool)
    for fall in falls:
        if misread[fall] or misread[fall + 1]:
            continue
        rows = np.flatnonzero(~misread)
        sound, at = totals[rows], int(np.searchsorted(rows, fall))
        high, low = sound[at], sound[at + 1]
        runs = []
        if (back := at + 1 + np.flatnonzero(sound[at + 1 :] >= high)[:1]).size:
            runs.append((rows[at + 1 : back[0]], sound[back[0]] - sound[back[0] - 1]))
        if (left := np.flatnonzero(sound[:at] <= low)[-1:]).size:
            runs.append((rows[left[0] + 1 : at + 1], sound[left[0] + 1] - sound[left[0]]))
        if undone := [run for run, leap in runs if leap >= 0.9 * (high - low)]:
            misread[min(undone, key=len)] = True
    return misread


def _ticks(seconds: Array, steps: Array) -> NDArray[np.bool_]:
    """The readings at which a counter moved. Only there does one that counts whole kilowatt-hours show the truth."""
    moved = np.concatenate([[True], steps > 0])
    times = seconds[moved]
    stopped = len(times) < 3 or seconds[-1] - times[-1] > 2 * (times[-1] - times[-2])
    moved[-1] |= stopped
    return moved


def counter_meter(track: Track, correction: float, span: tuple[float, float] | None = None) -> Meter:
    """A counter of watt-hours. Across a restart, the power is taken from the intervals on either side."""
    name, key = track.channel.name, "test.log.energy"
    seconds, watt_hours = _readings(track, 0.0, key)
    if track.channel.unit != "Wh":
        raise InputError(gettext_noop("the heading of %(name)s must say Wh or kWh"), key, values={"name": repr(name)})
    falls = np.flatnonzero(np.diff(watt_hours) < 0)
    if len(falls) > min(MOST_FALLS, MOST_FALLS_SHARE * len(seconds)):
        raise InputError(
            gettext_noop("%(name)s falls again and again, so it is no counter"), key, values={"name": repr(name)}
        )
    restarts = tuple(seconds[falls + 1].tolist())
    if len(falls):
        sound = ~_misread(watt_hours, falls)
        seconds, watt_hours = seconds[sound], watt_hours[sound]
    steps, spans = np.diff(watt_hours) * 3600 * (1 + correction), np.diff(seconds)
    if (back := steps < 0).any():
        good = ~back & (spans > 0)
        if not good.any():
            raise InputError(gettext_noop("%(name)s has too few readings"), key, values={"name": repr(name)})
        steps[back] = np.interp(seconds[1:][back], seconds[1:][good], steps[good] / spans[good]) * spans[back]
    if len(seconds) < 2 or seconds[-1] == seconds[0]:
        raise InputError(gettext_noop("%(name)s has too few readings"), key, values={"name": repr(name)})
    joules, interval = np.concatenate([[0.0], np.cumsum(steps)]), usual_interval(seconds)
    holes = _gaps(seconds, span, LONGEST_COUNTER_GAP + JITTER, max(LONGEST_GAP, min(interval, LONGEST_COUNTER_GAP)))
    grain = 3600 * next((wh for wh in COUNTER_GRAINS if np.allclose(watt_hours / wh, np.round(watt_hours / wh), 0)), 0)
    per_reading = joules[-1] / (seconds[-1] - seconds[0]) * interval
    if per_reading < grain:
        ticks = _ticks(seconds, steps)
        seconds, joules, grain = seconds[ticks], joules[ticks], per_reading
        if joules[-1]:
            holes = _merged(holes, _gaps(seconds, None, LONGEST_COUNTER_GAP + JITTER))
    off = _off_by_energy(seconds, joules)
    return Meter(name, seconds, joules, restarts, kind="counter", holes=holes, grain=grain, off=off)
