"""Signs of a dead sensor that gives no fault marker."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations.logs.notes import quoted
from calculations.logs.roles import is_no_counter, propose
from calculations.logs.table import Channel, Log
from calculations.text import fill, gettext_noop

PLAUSIBLE = (-90.0, 150.0)
"""°C. The air in and around a body is well within this; open and shorted sensors read -199, 850 or 1200."""

_LEAST_SECONDS = 3600.0
_LEAST_READINGS = 12
_PEERS_MOVE = 0.55  # K
_SPIKE = 10.0  # K
_WINDOW = 60  # readings over which noise is judged
_STRETCHES_TRIED = 4

Floats = NDArray[np.float64]

_NO_COUNTER = gettext_noop(
    "%(name)s goes up and down, so it is no counter. If it is the energy of each interval, set its unit to "
    "%(unit)s/interval."
)
_IMPLAUSIBLE = gettext_noop(
    "%(name)s has %(count)s implausible reading(s), first %(value)s °C after %(hours)s h. The sensor may be dead."
)
_SPIKES = gettext_noop(
    "%(name)s has %(count)s lone spike(s), first %(value)s °C after %(hours)s h. If that number stands for a fault, "
    "set it as the fault value."
)
_STUCK = gettext_noop("%(name)s is stuck at %(value)s °C from %(first)s h to %(last)s h. The sensor may be dead.")


def implausible(values: Floats) -> NDArray[np.bool_]:
    """True where a temperature in °C cannot be real. NaN is missing, not implausible."""
    return (values < PLAUSIBLE[0]) | (values > PLAUSIBLE[1])


class Stillness(NamedTuple):
    """The first and last row of a stretch at one value. A sensor that is not shown to be `stuck` may just be quiet."""

    rows: tuple[int, int]
    stuck: bool


def stuck(seconds: Floats, values: Floats, peers: Sequence[Floats]) -> tuple[int, int] | None:
    """The first and last row of a stretch in which a sensor sits at one value while it cannot have."""
    found = stillness(seconds, values, peers)
    return found.rows if found and found.stuck else None


def stillness(seconds: Floats, values: Floats, peers: Sequence[Floats]) -> Stillness | None:
    """A stretch of an hour or more in which a sensor sits at one value, if there is reason to wonder at that.

    Sitting still proves nothing: a good sensor that resolves 0.1 K does so all through a steady state. It is stuck if
    its `peers` (the other sensors on its side) move together by more than it could miss, or if its own noise just
    before is too large for its resolution to hide. If only its peers are noisy, the readings cannot tell.
    """
    if len(values) < _LEAST_READINGS or not _may_sit_still(seconds, values):
        return None
    missing = np.isnan(values)
    rows = np.flatnonzero(~missing) if missing.any() else None
    times, readings = (seconds, values) if rows is None else (seconds[rows], values[rows])
    # A stretch starts where a reading first equals the next, and ends where it last equals the one before.
    same = np.concatenate(([False], readings[1:] == readings[:-1], [False]))
    edges = np.flatnonzero(same[1:] != same[:-1])
    firsts, lasts = edges[::2], edges[1::2]
    enough = np.flatnonzero(lasts - firsts + 1 >= _LEAST_READINGS)
    firsts, lasts = firsts[enough], lasts[enough]
    durations = times[lasts] - times[firsts]
    long = np.flatnonzero(durations >= _LEAST_SECONDS)
    others = [peer for peer in peers if peer is not values]
    quiet = None
    for index in long[np.argsort(-durations[long])][:_STRETCHES_TRIED]:
        first, last = int(firsts[index]), int(lasts[index])
        span = (first, last) if rows is None else (int(rows[first]), int(rows[last]))
        before, after = readings[max(0, first - _WINDOW) : first], readings[last + 1 : last + 1 + _WINDOW]
        step = resolution(readings)
        beside = _peer_samples(others, *span)
        telling = last - first >= 2 * _LEAST_READINGS
        least = max(_PEERS_MOVE, 3 * step)
        peers_move = _most([_movement(peer) > least for peer in beside])
        own = (before, before[-2 * _LEAST_READINGS :]) if first else (after,)  # the nearest are past the warm-up
        if telling and any(_is_noisy(each, step) for each in own):
            return Stillness(span, stuck=True)
        if peers_move and _movement(_together(beside)) > least:
            return Stillness(span, stuck=True)
        if peers_move or (telling and _most([_is_noisy(peer, 1.25 * step) for peer in beside])):
            quiet = quiet or Stillness(span, stuck=False)
    return quiet


def spikes(values: Floats, least: float = _SPIKE, longest: int = 1, apart: float = 5) -> NDArray[np.intp]:
    """The rows of up to `longest` readings on end that lie `least` K or more from their two nearest.

    Those two must agree with each other: `apart` times as well as with the spike.

    >>> spikes(np.array([5.0, 4, -40, -40, 3, 2.5, 2]), longest=2).tolist()
    [2, 3]
    """
    rows = np.flatnonzero(~np.isnan(values))
    readings = values if len(rows) == len(values) else values[rows]
    if len(rows) < 4 or np.abs(np.diff(readings)).max() < least:
        return rows[:0]
    least = max(least, 10 * float(np.quantile(np.abs(np.diff(readings)), 0.4, method="lower")) * (longest == 1))
    found = np.zeros(len(rows), bool)
    for width in range(1, min(longest, len(rows) - 3) + 1):
        runs = np.lib.stride_tricks.sliding_window_view(readings, width)
        one = np.append(readings[width + 1], readings[:-width])
        other = np.append(readings[width:], readings[-width - 2])
        leap = np.minimum(np.abs(runs - one[:, None]), np.abs(runs - other[:, None])).min(axis=1)
        alike = np.ptp(runs, axis=1) < least / 5
        alike[[0, -1]] &= width == 1  # several at an end have nothing to stand out from
        for first in np.flatnonzero(alike & (leap >= least) & (leap > apart * np.abs(one - other))):
            found[first : first + width] = True
    return rows[found]


def health_warnings(log: Log) -> list[str]:
    """A warning for each temperature channel that has implausible readings or spikes, or is stuck."""
    roles = {name: (proposal.role, proposal.compartment) for name, proposal in propose(log.channels).items()}
    sensors = [c for c in log.channels if c.unit == "°C" or roles[c.name][0] in ("inside", "outside")]
    warnings = [
        fill(_NO_COUNTER, name=quoted(channel.name), unit="kWh" if channel.written_unit == "kWh" else "Wh")
        for channel in filter(is_no_counter, log.channels)
    ]

    def warn(text: str, channel: Channel, rows: NDArray[np.intp]) -> None:
        value, hours = f"{channel.values[rows[0]]:g}", f"{log.seconds[rows[0]] / 3600:.2f}"
        warnings.append(fill(text, name=quoted(channel.name), count=rows.size, value=value, hours=hours))

    for channel in sensors:
        if (wrong := np.flatnonzero(implausible(channel.values))).size:
            warn(_IMPLAUSIBLE, channel, wrong)
            continue
        if (lone := spikes(channel.values)).size:
            warn(_SPIKES, channel, lone)
        side = roles[channel.name]
        peers = [other.values for other in sensors if side[0] == "ignore" or roles[other.name] == side]
        if stretch := stuck(log.seconds, channel.values, peers):
            first, last = (f"{hours:.2f}" for hours in log.seconds[list(stretch)] / 3600)
            value = f"{channel.values[stretch[0]]:g}"
            warnings.append(fill(_STUCK, name=quoted(channel.name), value=value, first=first, last=last))
    return warnings


def _may_sit_still(seconds: Floats, values: Floats) -> bool:
    """Clear most sensors by looking at a few hundred rows: an hour's stretch holds five probes in a row."""
    spacing = _LEAST_SECONDS / 6
    if seconds[-1] - seconds[0] > spacing * len(seconds) / 10:
        return True
    probes = values[np.searchsorted(seconds, np.arange(seconds[0], seconds[-1], spacing))]
    alike = ~(np.abs(np.diff(probes)) > 0)  # a missing probe clears nothing
    return bool((alike[:-3] & alike[1:-2] & alike[2:-1] & alike[3:]).any())


def resolution(readings: Floats) -> float:
    """The sensor's least step. If it never moved, 0.1 K unless its one value shows finer digits."""
    levels = np.unique(np.concatenate((readings[:_WINDOW], readings[:: len(readings) // 500 + 1])))
    if levels.size > 2:
        steps = np.diff(levels)
        if steps.min() <= 0.13 and np.count_nonzero(steps < 1.2 * steps.min()) >= 4:
            return float(steps.min())
        # A sensor that stuck while warming up has only leapt over levels. The differences between its leaps tell.
        finer = np.diff(np.sort(steps))
        return float(min(steps.min(), finer[finer > 1e-6].min(initial=np.inf)))
    tenths = np.array([levels[0], levels[0] * 1.8 + 32, levels[0] + 273.15, levels[0] * 1.6]) * 10
    return 0.1 if (np.abs(tenths - np.round(tenths)) < 1e-6).any() else 0.01


def _peer_samples(peers: Sequence[Floats], first: int, last: int) -> list[Floats]:
    thinned = (peer[first : last + 1 : (last - first) // (2 * _WINDOW) + 1] for peer in peers)
    sound = (sample[(sample >= PLAUSIBLE[0]) & (sample <= PLAUSIBLE[1])] for sample in thinned)
    return [sample for sample in sound if sample.size >= 3]


def _is_noisy(readings: Floats, step: float) -> bool:
    """Whether readings go up and down by more than flicker between two neighbouring steps can explain."""
    if readings.size < _LEAST_READINGS:
        return False
    changes = np.diff(readings)
    reversals = np.mean(changes[1:] * changes[:-1] < 0)
    bends = np.abs(np.diff(changes))
    return bool(reversals >= 0.25 and bends.mean() > 1.5 * step and np.mean(bends > 2.5 * step) > 0.1)


def _together(samples: list[Floats]) -> Floats:
    """What the sensors have in common, in which the noise of each is lost."""
    longest = max(sample.size for sample in samples)
    return np.median([sample - np.median(sample) for sample in samples if sample.size == longest], axis=0)


def _movement(readings: Floats) -> float:
    """The range, without the one highest and lowest reading, which may be spikes."""
    ordered = np.sort(readings)
    return float(ordered[-2] - ordered[1])


def _most(votes: list[bool]) -> bool:
    return 2 * sum(votes) > len(votes)
