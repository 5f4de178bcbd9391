"""Simulated in-service checks, judged: python -m tests.benchmarks.yard [COUNT [FIRST_SEED [PROCEDURE]]]"""

import sys
from collections import Counter, defaultdict

from tests.calculations.test_yard import verdict
from tests.simulator.procedures import PROCEDURES


def main(count=1000, first=0, procedure="general"):
    tally = defaultdict(Counter)
    for seed in range(first, first + count):
        check = PROCEDURES[procedure](seed).check()
        found = verdict(check)
        outcome = "undecided" if found is None else "right" if found == check.truth else "WRONG"
        sound = "sound" if check.truth is not None else "sound, but not valid"
        for group in ("all", *(check.mishaps or [sound])):
            tally[group][outcome] += 1
        if outcome == "WRONG":
            print(f"seed {seed}: {check.mark} {check.mishaps} at {check.share:.2f} is {check.truth}, not {found}")
    print(f"{'':22}{'right':>10}{'undecided':>10}{'WRONG':>10}")
    for group, outcomes in sorted(tally.items()):
        print(f"{group:22}" + "".join(f"{outcomes[each]:10}" for each in ("right", "undecided", "WRONG")))
    print(f"Sound checks decided: {tally['sound']['right'] / tally['sound'].total():.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), *sys.argv[3:])
