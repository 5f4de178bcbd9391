"""A simulated log of 72 h at 1 s with 25 channels, from file to verdict, against a bare `pandas.read_csv`.

Both are whole processes, run in turn; the best time of each counts. Both get a cache of compiled modules, which a
first round fills. Needs a Unix, for the memory of a process.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

ROUNDS = 7
MOST_RATIO, MOST_MEGABYTES, MOST_GROWTH = 1.5, 500, 10
THERMWEB = Path(sys.executable).with_name("thermweb")
PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1], skiprows=1, parse_dates=['Time'])"
READER = "import sys, pathlib, calculations.logs.reader as r; r.read_log(pathlib.Path(sys.argv[1]))"
# Name, hours, interval, and whether the chamber swings too far. Then no period passes, which the search learns late.
LOGS = (("passing", 72, 1, False), ("searched", 72, 1, True), ("usual", 36, 10, True), ("tenfold", 36, 1, True))


def write(folder):
    import numpy as np

    from calculations.simulation import INSIDE_NAMES, OUTSIDE_NAMES, POWER_NAME, as_csv, simulate

    for name, hours, interval, faulty in LOGS:
        readings = simulate(conductance=56, hours=hours, interval=interval)
        readings.outside += 0.5 * faulty * np.sin(2 * np.pi * readings.seconds / 3600)
        (folder / f"{name}.csv").write_bytes(as_csv(readings.seconds, readings.columns()))
        log = {"file": f"{name}.csv", "inside": INSIDE_NAMES, "outside": OUTSIDE_NAMES, "power": [POWER_NAME]}
        case = {"method": "A", "body": {"mean_area": 155}, "test": {"log": log}}
        (folder / f"{name}.json").write_text(json.dumps(case))


def run(command, folder):
    """Seconds, peak megabytes and output."""
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "compiled")}
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024), output


def within_process(folder, name):
    """Seconds from file to verdict without the start of Python and its imports, which hide how the work grows."""
    from calculations.calculate import calculate, parse_case

    case = parse_case(json.loads((folder / f"{name}.json").read_text()))
    return min(timeit.repeat(lambda: calculate(case, folder.joinpath), number=1, repeat=ROUNDS))


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # In a process of its own, since a child starts with its parent's peak memory.
        subprocess.run([sys.executable, __file__, name], check=True)
        commands = {log[0]: [THERMWEB, "calculate", folder / f"{log[0]}.json", "--json"] for log in LOGS}
        commands["pandas"] = [sys.executable, "-c", PANDAS, folder / "passing.csv"]
        commands["reader alone"] = [sys.executable, "-c", READER, folder / "passing.csv"]
        rounds = [{key: run(command, folder) for key, command in commands.items()} for _ in range(ROUNDS + 1)][1:]
        usual, tenfold = (within_process(folder, key) for key in ("usual", "tenfold"))
    for key, _, _, faulty in LOGS:
        assert json.loads(rounds[0][key][2])["valid"] != faulty
    seconds = {key: min(each[key][0] for each in rounds) for key in commands}
    memory = {key: max(each[key][1] for each in rounds) for key in commands}

    for key in ("pandas", "reader alone", "passing", "searched"):
        print(f"{key:13}{seconds[key]:6.2f} s {memory[key]:5.0f} MB {seconds[key] / seconds['pandas']:6.2f} × pandas")
    growth = [measured["tenfold"] / measured["usual"] for measured in (seconds, memory)]
    print(f"36 h at 1 s against 36 h at 10 s: {growth[0]:.1f} × the time, {growth[1]:.1f} × the memory")
    growth.append(tenfold / usual)
    print(f"Without start and imports: {tenfold:.3f} s against {usual:.3f} s, {growth[2]:.1f} × the time")
    met = max(growth) <= MOST_GROWTH and all(
        seconds[key] <= MOST_RATIO * seconds["pandas"] and memory[key] < MOST_MEGABYTES
        for key in ("passing", "searched")
    )
    print(f"Target: {MOST_RATIO} × pandas, {MOST_MEGABYTES} MB, {MOST_GROWTH} × growth: {'met' if met else 'NOT met'}")
    return not met


if __name__ == "__main__":
    sys.exit(write(Path(sys.argv[1])) if sys.argv[1:] else main())
