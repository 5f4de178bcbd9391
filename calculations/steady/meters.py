"""Power meters as running totals of energy, each on its own clock, so that any period's mean is one subtraction."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import atp
from ..errors import InputError
from .recording import Track
from .signals import Array, Rows, integral

# A column that goes back more often than this, in all or as a share of its readings, is not a counter.
MOST_FALLS, MOST_FALLS_SHARE = 200, 0.1


@dataclass(frozen=True)
class Meter:
    """`restarts` are the times at which a counter went back; `volts` the name and times of a voltage's readings."""

    name: str
    seconds: Array
    joules: Array
    restarts: tuple[float, ...] = ()
    volts: tuple[str, Array] | None = None

    def energy(self, seconds: Array) -> Array:
        """Past either end the meter holds its power; the check of the reading interval shows how far.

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
        raise InputError(f"{track.channel.name!r} has fewer than two readings", field)
    return seconds, values * (1 + correction)


def power_meter(track: Track, correction: float, field: str) -> Meter:
    seconds, watts = _readings(track, correction, field)
    return Meter(track.channel.name, seconds, integral(seconds, watts))


def product_meter(volts: Track, amps: Track, corrections: tuple[float, float]) -> Meter:
    """Volts × amps, which is the power of a resistive heater."""
    seconds, current = _readings(amps, corrections[1], "test.log.amps")
    volt_seconds, voltage = _readings(volts, corrections[0], "test.log.volts")
    joules = integral(seconds, np.interp(seconds, volt_seconds, voltage) * current)
    return Meter(amps.channel.name, seconds, joules, volts=(volts.channel.name, volt_seconds))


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


def counter_meter(track: Track, correction: float) -> Meter:
    """A counter of watt-hours. Across a restart, the power is taken from the intervals on either side."""
    name, field = track.channel.name, "test.log.energy"
    seconds, watt_hours = _readings(track, correction, field)
    if track.channel.unit != "Wh":
        raise InputError(f"the heading of {name!r} must say Wh or kWh", field)
    falls = np.flatnonzero(np.diff(watt_hours) < 0)
    if len(falls) > min(MOST_FALLS, MOST_FALLS_SHARE * len(seconds)):
        raise InputError(f"{name!r} falls again and again, so it is no counter", field)
    restarts = tuple(seconds[falls + 1].tolist())
    if len(falls):
        sound = ~_misread(watt_hours, falls)
        seconds, watt_hours = seconds[sound], watt_hours[sound]
    steps, spans = np.diff(watt_hours) * 3600, np.diff(seconds)
    if (back := steps < 0).any():
        good = ~back & (spans > 0)
        if not good.any():
            raise InputError(f"{name!r} has too few readings", field)
        steps[back] = np.interp(seconds[1:][back], seconds[1:][good], steps[good] / spans[good]) * spans[back]
    return Meter(name, seconds, np.concatenate([[0.0], np.cumsum(steps)]), restarts)
