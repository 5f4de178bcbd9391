"""The check of a multi-compartment unit†: each compartment's course, the one that decides, and the reversal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import atp
from ..checks import Doubt
from ..rounding import at_least, at_most
from ..steady.signals import Array
from ..text import Note, gettext_noop
from .course import Course
from .outcome import Proof, check
from .placed import Placed
from .pull_down import GAP
from .span import find_span
from .trace import MINUTE, Trace

NOT_REVERSED = gettext_noop(
    "The log does not show compartment %(names)s at %(warm)s ± %(band)s °C for %(minutes)s min while the others are "
    "cold. The reversal has no time limit, so that decides nothing."
)
MISPLACED = gettext_noop(
    "%(sensor)s is far colder than its compartment needs to be, and %(name)s far too warm. Check in which compartment "
    "each sensor hung."
)
DRIFTS = gettext_noop(
    "%(sensor)s only drifts through the band at %(time)s, and goes on warming. Say what shows that it can be held."
)
FAR = 5.0  # K


@dataclass(frozen=True)
class Compartment:
    """`minutes` are those that it took, or that it held at idle speed. `limit` is the time allowed, or needed."""

    sensors: list[str]
    target: float
    minutes: float | None
    limit: float | None


@dataclass(frozen=True)
class Reversal:
    """The compartments that were `warm`, counted from 1, and from when to when that and the others' cold held."""

    warm: list[int]
    start: float
    end: float


def each_compartment(test: Placed, *, pull_down: bool) -> list[Placed]:
    """They start together. Each ends by its own sensors, since one may be reversed while another still cools."""
    found = []
    for readings in test.readings.by_compartment():
        inside, outside = readings.traces["inside"], readings.traces["outside"]
        span = find_span(inside, outside, heating=False, pull_down=pull_down, near=test.start)
        read = readings.seconds[readings.inside.read & readings.outside.read]
        end = min(span.end if test.case.end is None else test.case.end, float(read[-1]) if len(read) else test.start)
        found.append(replace(test, readings=readings, end=max(test.start, end)))
    return found


def deciding(judged: Sequence[tuple[Course, Proof]]) -> tuple[Course, Proof]:
    """One whose failure is proven, or else the one that is nearest to its limit, with what stands against any."""

    def badness(each: tuple[Course, Proof]) -> tuple[bool, bool, float]:
        main, unproven = each[1].check, bool(each[1].unproven)
        share = np.inf if main.value is None else main.value / main.high if main.high else -main.value
        return main.status == "fail" and not unproven, unproven, share

    worst = max(judged, key=badness)
    against = [worst] if badness(worst)[0] else judged
    unproven = {str(note): note for _course, proof in against for note in proof.unproven}
    doubts = {doubt.id: doubt for _course, proof in against for doubt in proof.doubts}
    return worst[0], Proof(worst[1].check, list(unproven.values()), list(doubts.values()))


def misplaced(parts: Sequence[Placed], targets: Sequence[float]) -> list[Note]:
    """A note if two sensors would suit each other's compartments, so that a failure may be the operator's slip."""
    lowest = [
        (trace.name, target, float(values.min()))
        for part, target in zip(parts, targets, strict=True)
        for trace in part.readings.traces["inside"]
        if len(values := trace.between(part.start, np.inf).values)
    ]
    return [
        Note(MISPLACED, {"sensor": cold, "name": warm})
        for warm, needed, reached in lowest
        for cold, milder, went_to in lowest
        if needed < milder and reached > needed + FAR and went_to < milder - FAR
    ][:1]


def reversal(parts: Sequence[Placed], targets: Sequence[float], since: float) -> tuple[list[Reversal], Proof | None]:
    """Every other compartment is warm, and then the rest‡. None is asked to be colder than its class."""
    rules = parts[0].case.rules
    last = min(parts[0].case.end or np.inf, max(float(each.readings.seconds[-1]) for each in parts))
    t = np.unique(np.concatenate([each.readings.seconds for each in parts]))
    t = t[(t >= since) & (t <= last)]
    colds = [max(target, rules.reversal_cold) for target in targets]
    low, high = rules.reversal_warm - rules.reversal_band, rules.reversal_warm + rules.reversal_band
    found, unproven = [], []
    for warm in (list(range(first, len(parts), 2)) for first in (0, 1)):
        if all(cold >= low for number, cold in enumerate(colds) if number not in warm):
            continue
        met = np.ones(max(len(t) - 1, 0), bool)
        for number, part in enumerate(parts):
            for trace in part.readings.traces["inside"]:
                met &= _stays(trace, t, *((low, high) if number in warm else (-np.inf, colds[number])))
        edges = np.flatnonzero(np.diff(met, prepend=False, append=False)).reshape(-1, 2)
        spells = [(float(t[first]), float(t[end])) for first, end in edges]
        start, end = max(spells, key=lambda each: each[1] - each[0], default=(since, since))
        found.append(Reversal([number + 1 for number in warm], start, end))
        if not at_most(rules.reversal_minutes * MINUTE, end - start):
            figures = {"warm": rules.reversal_warm, "band": rules.reversal_band, "minutes": rules.reversal_minutes}
            unproven.append(Note(NOT_REVERSED, {"names": ", ".join(map(str, found[-1].warm)), **figures}))
    if not found:
        return [], None
    shortest = min(each.end - each.start for each in found) / MINUTE
    doubts = [doubt for part in parts for doubt in part.quiet(max(each.start for each in found), "inside")]
    for each in () if unproven else found:
        drifting = [
            trace.name
            for number in each.warm
            for trace in parts[number - 1].readings.traces["inside"]
            if _drifts(trace, each, low, high)
        ]
        doubts += [
            Doubt(f"drift:{name}", atp.REVERSAL.id, parts[0].readings.note(DRIFTS, name, each.start))
            for name in drifting[:1]
        ]
    return found, Proof(check(replace(atp.REVERSAL, low=rules.reversal_minutes), shortest), unproven, doubts)


def _stays(trace: Trace, t: Array, low: float, high: float) -> np.ndarray:
    """From each time to the next, whether the sensor's readings on either side are both within the limits."""
    within = at_least(trace.values, low) & at_most(trace.values, high)
    spans = np.concatenate([[False], within[:-1] & within[1:] & (np.diff(trace.seconds) <= GAP), [False]])
    return np.asarray(spans[np.minimum(np.searchsorted(trace.seconds, t[:-1], "right"), len(spans) - 1)])


def _drifts(trace: Trace, spell: Reversal, low: float, high: float) -> bool:
    """Whether it crossed the band from below at an even pace, and left it above."""
    first, middle, last = trace.at(np.linspace(spell.start, spell.end, 3))
    onward = trace.between(spell.end, spell.end + GAP + trace.interval).values
    return bool(min(middle - first, last - middle) > (high - low) / 6 and np.any(onward > high))
