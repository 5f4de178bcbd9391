"""The results that a release has corrected, so that an earlier PDF that differs from today's is not called altered."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from calculations.solve import kind_of

Case = Mapping[str, Any]

# Only the results of a K test named their release before 1.2.0.
UNNAMED_RELEASE = "1.1.0"


@dataclass(frozen=True)
class Correction:
    """`applies` says whether it can bear on a case. It moves K by at most `k_share`, and some cases it `refuses`."""

    release: str
    what: str
    applies: Callable[[Case], bool]
    k_share: float = 0.0
    refuses: bool = False


def _log(case: Case) -> Case:
    return case.get("test", {}).get("log") or {}


def _is_dished(case: Case) -> bool:
    return any((case.get("body", {}).get(side) or {}).get("dish_depth") for side in ("inside", "outside"))


CORRECTIONS = (
    Correction("1.2.0", "a dished tank grows by its dishes, not its cylinder", _is_dished, k_share=0.03),
    Correction(
        "1.2.0", "the period ends before the heater is switched off", lambda case: bool(_log(case)), k_share=0.05
    ),
    Correction(
        "1.2.0", "volts and amps are no cooling coil's duty", lambda case: bool(_log(case).get("amps")), refuses=True
    ),
    Correction(
        "1.2.0",
        "the start and the end of an appliance's test are found in its log, and a verdict needs proof",
        lambda case: kind_of(case) == "appliance" and bool(case.get("log")),
    ),
    Correction(
        "1.2.0",
        "a heater's start, the freezing of plates and added heat are judged as the treaty has them",
        lambda case: bool(case.get("figures")) and (case["appliance"] == "efficiency" or case["mark"][0] == "C"),
    ),
    Correction(
        "1.2.0",
        "no evaporator exceeds its host, and S is never below Si",
        lambda case: case.get("appliance") == "multi_temperature",
        refuses=True,
    ),
    Correction("1.2.0", "the rules for a vehicle's history", lambda case: kind_of(case) == "entitlement"),
)


def _numbered(release: str) -> list[int]:
    return [int(each) for each in re.findall(r"\d{1,9}", release)]


def corrections_since(release: str | None, case: Case) -> list[Correction]:
    """Those of later releases that can bear on this case."""
    then = _numbered(release or UNNAMED_RELEASE)
    return [each for each in CORRECTIONS if _numbered(each.release) > then and each.applies(case)]
