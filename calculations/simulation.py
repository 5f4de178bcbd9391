"""A simulated heating test with a known answer, for the demonstration, the tests and the benchmarks.

>>> simulated_csv(conductance=60, hours=1).splitlines()[1][:23].decode()
'Time,Ti1 (°C),Ti2 (°C'
"""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from .atp import HOUR
from .steady.signals import Array

TITLE = "Simulated test: these readings come from a model and not from a real body"
START = datetime(2026, 3, 16, 8)
INSIDE_NAMES = tuple(f"Ti{number} (°C)" for number in range(1, 13))
OUTSIDE_NAMES = tuple(f"Te{number} (°C)" for number in range(1, 13))
POWER_NAME = "Power (W)"

AMBIENT = 18.0  # °C, of body and chamber when the doors close
INSIDE_LAG, OUTSIDE_LAG, WALL_LAG = 1.2 * HOUR, 0.8 * HOUR, 2.2 * HOUR
CHAMBER_CYCLE, CHAMBER_SWING = 23 * 60.0, 0.04  # s, K
MEMORY = 10 * 60.0  # s, the correlation time of the noise
AIR_NOISE, SENSOR_NOISE, POWER_NOISE = 0.015, 0.02, 0.004  # K, K, share
OFFSET = 0.4  # K, the most by which a sensor's place is warmer or colder than the mean


@dataclass
class Readings:
    """`inside` and `outside` hold one row for each sensor. Change the arrays in place to put a fault in."""

    seconds: Array
    inside: Array
    outside: Array
    power: Array

    def columns(
        self, inside_names: Sequence[str] = INSIDE_NAMES, outside_names: Sequence[str] = OUTSIDE_NAMES
    ) -> dict[str, Array]:
        return {
            **dict(zip(inside_names, self.inside, strict=True)),
            **dict(zip(outside_names, self.outside, strict=True)),
            POWER_NAME: self.power,
        }


def _wander(generator: np.random.Generator, count: int, interval: float) -> Array:
    """First-order autoregressive noise of unit variance, filtered in the frequency domain to avoid a loop."""
    kept = np.exp(-interval / MEMORY)
    response = np.sqrt(1 - kept**2) / (1 - kept * np.exp(-2j * np.pi * np.fft.rfftfreq(2 * count)))
    return np.fft.irfft(np.fft.rfft(generator.standard_normal(2 * count)) * response)[:count]


def simulate(
    *,
    conductance: float,
    hours: float = 36,
    interval: float = 300,
    seed: int = 1,
    inside_sensors: int = 12,
    outside_sensors: int = 12,
    inside_temperature: float = 32.5,
    outside_temperature: float = 7.5,
) -> Readings:
    """Once the walls have warmed through, the true W/ΔT is `conductance`. `interval` is in seconds."""
    generator = np.random.default_rng(seed)
    t = np.arange(round(hours * HOUR / interval) + 1, dtype=np.float64) * interval

    def sensors(count: int, air: Array) -> Array:
        places = generator.permutation(np.linspace(-OFFSET, OFFSET, count)) * (count > 1)
        air = air + AIR_NOISE * _wander(generator, len(t), interval)
        return air + places[:, None] + generator.normal(0, SENSOR_NOISE, (count, len(t)))

    inside = inside_temperature + (AMBIENT - inside_temperature) * np.exp(-t / INSIDE_LAG)
    outside = outside_temperature + (AMBIENT - outside_temperature) * np.exp(-t / OUTSIDE_LAG)
    cycling = CHAMBER_SWING * np.sin(2 * np.pi * (t / CHAMBER_CYCLE + generator.random()))
    # At first the heaters also warm the air and the walls.
    power = conductance * abs(inside_temperature - outside_temperature) * (1 + 0.8 * np.exp(-t / WALL_LAG))
    return Readings(
        t,
        sensors(inside_sensors, inside),
        sensors(outside_sensors, outside + cycling),
        power * (1 + POWER_NOISE * _wander(generator, len(t), interval)),
    )


def as_csv(seconds: Array, columns: Mapping[str, Array], start: datetime = START) -> bytes:
    """A log in UTF-8, under a line that says it is simulated. NaN becomes a blank cell."""
    import polars as pl  # slow to import, and the arrays alone do without it

    heading = io.StringIO()
    csv.writer(heading, lineterminator="\n").writerows([[TITLE], ["Time", *columns]])
    times = np.datetime64(start.replace(tzinfo=None), "ms") + np.round(seconds * 1000).astype("timedelta64[ms]")
    table = pl.DataFrame([pl.Series(str(n), v, nan_to_null=True) for n, v in enumerate([times, *columns.values()])])
    rows = table.write_csv(include_header=False, float_precision=2, datetime_format="%Y-%m-%d %H:%M:%S%.f")
    return (heading.getvalue() + rows).encode()


def simulated_csv(
    *,
    conductance: float,
    hours: float = 36,
    interval: float = 300,
    start: datetime = START,
    seed: int = 1,
    inside_names: Sequence[str] = INSIDE_NAMES,
    outside_names: Sequence[str] = OUTSIDE_NAMES,
) -> bytes:
    """The logger's file of a test at 32.5 and 7.5 °C. With the defaults it meets every condition that a log shows."""
    readings = simulate(
        conductance=conductance,
        hours=hours,
        interval=interval,
        seed=seed,
        inside_sensors=len(inside_names),
        outside_sensors=len(outside_names),
    )
    return as_csv(readings.seconds, readings.columns(inside_names, outside_names), start)
