"""`make test` in this checkout and in others, which take turns.

python tests/benchmarks/suite.py CHECKOUT...

Each is installed and linted first, so the times are those of a developer's second run.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parents[2]


def make(target, checkout):
    """The seconds that it took and the number of tests that passed. Under CI=true, none is left out."""
    start, variables = time.monotonic(), os.environ | {"CI": "true"}
    done = subprocess.run(["make", target], cwd=checkout, env=variables, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"`make {target}` failed in {checkout}:\n{done.stdout}{done.stderr}")
    return time.monotonic() - start, sum(map(int, re.findall(r"^(\d+) passed", done.stdout, re.MULTILINE)))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("peers", nargs="+", type=Path, metavar="CHECKOUT")
    parser.add_argument("--rounds", type=int, default=3, choices=range(1, 10), metavar="1..9")
    options = parser.parse_args()
    times = {checkout: [] for checkout in (HERE, *options.peers)}
    for checkout in times:
        make("lint", checkout)
    for _round in range(options.rounds):
        for checkout, each in times.items():
            seconds, passed = make("test", checkout)
            each.append(seconds)
            print(f"{checkout}: {passed} passed in {seconds:.0f} s", flush=True)
    print(f"\nMedians of {options.rounds} on {os.cpu_count()} cores")
    for checkout, each in times.items():
        median = statistics.median(each)
        print(f"{checkout}: {median:.0f} s; this checkout takes {statistics.median(times[HERE]) / median:.2f} × that")


if __name__ == "__main__":
    main()
