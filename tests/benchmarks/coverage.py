"""How often K ± U holds the true K, over many simulated tests of a box with a known K.

Each test has its own autocorrelated noise. Each instrument's error is drawn from a normal distribution with the
standard uncertainty that the case states. The readings then take the product's own path from the arrays onwards:
the search for the steady period, the means, the method and the budget.
"""

import math
import sys

import numpy as np

from calculations.calculate import calculate, parse_case
from calculations.logs.table import Channel, Log
from calculations.simulation import INSIDE_NAMES, OUTSIDE_NAMES, POWER_NAME, START, simulate
from calculations.steady.recording import combine
from calculations.steady.series import Series

TESTS = 2000
K, WALL = 0.36, 0.08
INSIDE = {"length": 13.35, "width": 2.46, "height": 2.6}
OUTSIDE = {name: value + 2 * WALL for name, value in INSIDE.items()}
USUAL = {"power_share": 0.005, "inside_temperature": 0.1, "outside_temperature": 0.1, "dimension": 0.005}
# Title, method, standard uncertainties, and the scatter of three repeated measurements of each dimension.
SCENES = (
    ("Usual instruments, Method B", "B", USUAL, 0),
    ("Usual instruments, Method D with an uncertain λ", "D", {**USUAL, "conductivity": 0.004}, 0),
    ("Perfect instruments: only the scatter of the log", "B", {}, 0),
    ("Perfect instruments, dimensions measured three times", "B", {}, 0.01),
)


def area(size):
    length, width, height = size.values()
    return 2 * (length * width + length * height + width * height)


def covered(seed, method, stated, scatter):
    generator = np.random.default_rng([seed, 1])

    def error(name):
        return generator.normal(0, stated.get(name, 0))

    def measured(size):
        return {
            name: generator.normal(value + error("dimension"), scatter, 3 if scatter else 1).tolist()
            for name, value in size.items()
        }

    readings = simulate(conductance=K * math.sqrt(area(INSIDE) * area(OUTSIDE)), seed=seed)
    readings.power *= 1 + error("power_share")
    readings.inside += error("inside_temperature")
    readings.outside += error("outside_temperature")
    case = parse_case(
        {
            "method": method,
            "conductivity": K * WALL + error("conductivity"),
            "body": {"shape": "box", "inside": measured(INSIDE), "outside": measured(OUTSIDE)},
            "test": {"log": {"file": "-", "inside": INSIDE_NAMES, "outside": OUTSIDE_NAMES, "power": [POWER_NAME]}},
            "uncertainty": {**stated, "draws": 0},
        }
    )
    log = Log(readings.seconds, START, tuple(Channel(name, "", v) for name, v in readings.columns().items()))
    result = calculate(case, series=Series(combine([case.test.log], [log]), case.test, tank=False, compartments=0))
    return abs(result.k - K) <= result.uncertainty.expanded


def main():
    print(f"{TESTS} simulated tests each; chance alone moves a share by ±{196 * math.sqrt(0.95 * 0.05 / TESTS):.1f} %")
    shares = []
    for title, *scene in SCENES:
        shares.append(100 * np.mean([covered(seed, *scene) for seed in range(TESTS)]))
        print(f"{shares[-1]:5.1f} %  {title}")
    return not all(93 <= share <= 97 for share in shares)


if __name__ == "__main__":
    sys.exit(main())
