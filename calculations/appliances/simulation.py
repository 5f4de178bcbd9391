"""Simulated logs with known answers, for the demonstration and the tests."""

from datetime import datetime

import numpy as np

from ..simulation import SENSOR_NOISE, START, as_csv

INSIDE_NAMES = ("Inside front (°C)", "Inside rear (°C)")
OUTSIDE_NAMES = ("Outside wall (°C)", "Outside condenser (°C)")
_MORE = ("Inside left (°C)", "Inside right (°C)", "Outside left (°C)", "Outside right (°C)")
INLET_NAMES = (*INSIDE_NAMES, *_MORE[:2], *OUTSIDE_NAMES, *_MORE[2:])
FLOOR = -28.0  # °C, which the unit would reach in the end


def pull_down_csv(
    *, minutes: float = 200, outside: float = 22, hours: float = 6, start: datetime = START, seed: int = 1
) -> bytes:
    """The rear, which is the warmer sensor, falls exponentially and passes −20 °C after `minutes`."""
    t = np.arange(round(hours * 60) + 1, dtype=np.float64) * 60
    left = ((-20 - FLOOR) / (outside - FLOOR)) ** (t / 60 / minutes)
    rear = FLOOR + (outside - FLOOR) * left
    clean = np.array([rear - 1.5 * (1 - left), rear, np.full(len(t), outside - 1), np.full(len(t), outside + 1)])
    noisy = clean + np.random.default_rng(seed).normal(0, SENSOR_NOISE, clean.shape)
    return as_csv(t, dict(zip(INSIDE_NAMES + OUTSIDE_NAMES, noisy, strict=True)), start)


def capacity_csv(
    *,
    capacities: tuple[tuple[float, float], ...] = ((-20, 5000), (-10, 7000), (0, 9000)),
    heat_leakage: float = 30,
    start: datetime = START,
    seed: int = 1,
) -> bytes:
    """A calorimeter at 30 °C outside. Each level, of °C and W, takes 2 h to reach and is held for 5 h."""
    t = np.arange(len(capacities) * 7 * 12 + 1, dtype=np.float64) * 300
    corners = [0, *(3600 * (7 * number + hour) for number in range(len(capacities)) for hour in (2, 7))]
    inside = np.interp(t, corners, [30, *np.repeat([level for level, _ in capacities], 2)])
    heat = [watts - heat_leakage * (30 - level) for level, watts in capacities]
    random = np.random.default_rng(seed)
    offsets = np.array([[-0.2], [0.2], [-0.1], [0.1]])
    clean = np.vstack([inside + offsets, np.full(len(t), 30.0) + offsets / 2])
    columns = dict(zip(INLET_NAMES, clean + random.normal(0, SENSOR_NOISE, clean.shape), strict=True))
    power = np.interp(t, corners, [0, *np.repeat(heat, 2)]) * random.normal(1, 0.001, len(t))
    return as_csv(t, columns | {"Heater power (W)": power}, start)
