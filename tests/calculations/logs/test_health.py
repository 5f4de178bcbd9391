"""Dead sensors, on simulated warm-ups."""

import numpy as np
import pytest

from calculations.logs.health import health_warnings, implausible, stuck
from calculations.logs.table import Channel, Log

SECONDS = np.arange(0, 36 * 3600, 300.0)
WARMING = 32.5 - 14 * np.exp(-SECONDS / 7200)


def sensors(noise, digits, base=WARMING, seed=0):
    random = np.random.default_rng(seed)
    return [np.round(base + random.uniform(-0.3, 0.3) + random.normal(0, noise, base.size), digits) for _ in range(12)]


def test_implausible():
    assert implausible(np.array([-199, -40, 60, 1200, np.nan])).tolist() == [True, False, False, True, False]


@pytest.mark.parametrize("noise", [0, 0.01, 0.02, 0.03, 0.05])
def test_good_coarse_sensors_may_sit_still(noise):
    for seed in range(5):
        group = sensors(noise, 1, seed=seed)
        assert [stuck(SECONDS, values, group) for values in group] == [None] * 12


def test_a_coarse_sensor_among_fine_ones():
    assert stuck(SECONDS, np.full(SECONDS.size, 32.5), sensors(0.03, 2, np.full(SECONDS.size, 32.5))) is None


def test_a_noiseless_constant_log():
    assert stuck(SECONDS, np.full(SECONDS.size, 32.53), [np.full(SECONDS.size, 32.4)] * 3) is None


def test_stuck_all_along_while_peers_warm_up():
    assert stuck(SECONDS, np.full(SECONDS.size, 18.5), sensors(0.02, 1)) == (0, SECONDS.size - 1)


@pytest.mark.parametrize("alone", [True, False])
def test_a_noisy_sensor_that_freezes(alone):
    values, *peers = sensors(0.03, 3)
    values[300:350] = 32.5005
    values[320] = np.nan
    assert stuck(SECONDS, values, [] if alone else peers) == (300, 349)


def test_warnings_compare_a_sensor_with_its_own_side():
    inside = sensors(0.03, 2)
    inside[0] = np.full(SECONDS.size, 18.5)
    inside[1][120:] = -199
    channels = [Channel(f"Ti{n}", "", values) for n, values in enumerate(inside, 1)]
    channels += [Channel("Te1", "°C", np.full(SECONDS.size, 7.5)), Channel("P", "W", np.full(SECONDS.size, 1500.0))]
    first, second = health_warnings(Log(SECONDS, None, tuple(channels)))
    assert "“Ti1” is stuck at 18.5" in first
    assert "“Ti2” has 312 implausible" in second
