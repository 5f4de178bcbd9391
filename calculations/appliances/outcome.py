"""What every test of an appliance gives."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .. import atp
from ..checks import NEEDS_FIGURE, Check, Doubt, doubted, judge
from ..steady.clock import Clock
from ..text import Note, gettext_noop
from .case import ApplianceCase

UNDECLARED = gettext_noop("Some conditions are unchecked. The result is evidence only once each is declared met.")


@dataclass(frozen=True)
class Placing:
    """Which sensors of a log count on each side, and when its test began and ended, in seconds after the first reading.

    `found` names those of "sides", "start" and "end" that come from the readings, and not from the case.
    """

    inside: list[str]
    outside: list[str]
    start: float
    end: float
    found: list[str]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """`passed` is true where no check fails. It counts as evidence only where it is `conclusive`: see `concluded`."""

    checks: list[Check]
    passed: bool
    undeclared: list[str]
    conclusive: bool
    notes: list[Note]
    log_warnings: list[str] = field(default_factory=list)
    clock: Clock | None = None
    traces: dict[str, Any] | None = None
    doubts: list[Doubt] = field(default_factory=list)
    placing: Placing | None = None


def concluded(
    checks: list[Check],
    declared: Sequence[str] = (),
    notes: Sequence[Note] = (),
    *,
    of: Sequence[str] = (),
    doubts: Sequence[Doubt] = (),
    answered: Collection[str] = (),
) -> dict[str, Any]:
    """The fields of an `Outcome`. `of` names the checks of the appliance itself; the rest are of how it was tested.

    A test that was not properly run is not `conclusive`: it says nothing for the appliance, and nothing against it.
    A pass needs an answer to each doubt. A failure takes a class away, so with any doubt it does not count at all‡.
    """
    failed = {check.id for check in checks if check.status == "fail"}
    undeclared = [check.id for check in checks if check.status == "unchecked" and check.id not in declared]
    in_doubt = any(failed or doubt.id not in answered for doubt in doubts)
    return {
        "checks": doubted(checks, doubts),
        "passed": not failed,
        "undeclared": undeclared,
        "conclusive": not undeclared and not in_doubt and failed <= set(of),
        "notes": [*notes, *(doubt.note for doubt in doubts), *[Note(UNDECLARED)] * bool(undeclared)],
        "doubts": list(doubts),
    }


@dataclass(frozen=True)
class Proof:
    """The check of the appliance itself, and how far the readings bear it out.

    With anything `unproven`, the readings show neither a pass nor a failure, and no answer can change that.
    """

    check: Check
    unproven: Sequence[Note] = ()
    doubts: Sequence[Doubt] = ()


def decided(case: ApplianceCase, conditions: list[Check], proof: Proof, notes: Sequence[Note] = ()) -> dict[str, Any]:
    """The fields of an `Outcome` whose last check is that of the appliance."""
    main = proof.check
    if proof.unproven:
        main = replace(main, status="fail", details=(*main.details, *proof.unproven), declarable=False)
    return concluded(
        [*conditions, main],
        case.declared,
        [*notes, *proof.unproven],
        of=[] if proof.unproven else [main.id],
        doubts=proof.doubts,
        answered=case.answers,
    )


def check(condition: atp.Condition, *values: float | None) -> Check:
    """The condition at the worst of the values. One that is None leaves it unchecked, unless another fails."""
    low, high = condition.low, condition.high

    def excess(value: float) -> float:
        return max(([] if low is None else [low - value]) + ([] if high is None else [value - high]))

    worst = max((value for value in values if value is not None), key=excess, default=None)
    return judge(condition, worst, tank=False, complete=None not in values, lacks=[NEEDS_FIGURE])
