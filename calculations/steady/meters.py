"""Power meters as running totals of energy, each on its own clock, so that any period's mean is one subtraction."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from .recording import Track
from .signals import Array, integral


@dataclass(frozen=True)
class Meter:
    """`restarts` are the times at which a counter went back."""

    name: str
    seconds: Array
    joules: Array
    restarts: tuple[float, ...] = ()

    def energy(self, seconds: Array) -> Array:
        """Past either end the meter holds its last power; the check of the reading interval shows how far."""
        t, e = self.seconds, self.joules
        second, last_but_one = np.searchsorted(t, t[0], "right"), np.searchsorted(t, t[-1]) - 1
        first_rate = (e[second] - e[0]) / (t[second] - t[0])
        last_rate = (e[-1] - e[last_but_one]) / (t[-1] - t[last_but_one])
        before, after = np.minimum(seconds - t[0], 0), np.maximum(seconds - t[-1], 0)
        return np.interp(seconds, t, e) + before * first_rate + after * last_rate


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
    voltage = np.interp(seconds, *_readings(volts, corrections[0], "test.log.volts"))
    return Meter(amps.channel.name, seconds, integral(seconds, voltage * current))


def counter_meter(track: Track, correction: float) -> Meter:
    """A counter of watt-hours. Across a restart, the power is taken from the intervals on either side."""
    seconds, watt_hours = _readings(track, correction, "test.log.energy")
    if track.channel.unit != "Wh":
        raise InputError(f"the heading of {track.channel.name!r} must say Wh or kWh", "test.log.energy")
    steps, spans = np.diff(watt_hours) * 3600, np.diff(seconds)
    back = steps < 0
    if back.mean() > 0.1:
        raise InputError(f"{track.channel.name!r} falls again and again, so it is no counter", "test.log.energy")
    if back.any():
        # A reading that dropped out and came back is a fall and then a leap, and neither is power.
        doubtful = back | np.concatenate([[False], back[:-1]])
        good = ~doubtful & (spans > 0)
        if not good.any():
            raise InputError(f"{track.channel.name!r} has too few readings", "test.log.energy")
        rates = np.interp(seconds[1:][doubtful], seconds[1:][good], steps[good] / spans[good])
        steps[doubtful] = rates * spans[doubtful]
    joules = np.concatenate([[0.0], np.cumsum(steps)])
    return Meter(track.channel.name, seconds, joules, tuple(seconds[1:][back].tolist()))
