"""Signs that the logged power is wrong, though it breaks no condition of the treaty."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from ..text import Note, gettext_noop
from .series import Series
from .signals import Array

# The drift of the power is judged on the first and last hours only, so a spike between them passes it.
UNEVEN_SHARE = 0.05
ALIKE_SHARE = 0.03

UNEVEN = gettext_noop("From %(start)s to %(end)s the power differs from its mean by %(percent)s per cent.")
TWICE = gettext_noop(
    "%(one)s and %(other)s give the same power and are added. Check that they meter different heaters."
)


def doubts(series: Series, meter_powers: Mapping[str, float], edges: Array) -> Iterator[Note]:
    """`edges` cut the calculation period into equal batches."""
    powers = series.net_power(edges[:-1], edges[1:])
    departures = np.abs(powers / powers.mean() - 1)
    worst = int(departures.argmax())
    if departures[worst] > UNEVEN_SHARE:
        start, end = (series.clock.label(edge) for edge in edges[worst : worst + 2])
        yield Note(UNEVEN, {"start": start, "end": end, "percent": round(100 * float(departures[worst]))})
    # One meter often logs watts, watt-hours, volts and amps side by side.
    kinds = [[track.channel.name for track in series.tracks[role]] for role in ("power", "energy", "amps")]
    totals = [(" + ".join(names), sum(meter_powers[name] for name in names)) for names in kinds if names]
    for (one, watts), (other, other_watts) in combinations(totals, 2):
        if abs(watts - other_watts) < ALIKE_SHARE * watts:
            yield Note(TWICE, {"one": one, "other": other})
