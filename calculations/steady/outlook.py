"""For a test that has not passed: what its last hours do not meet, and whether waiting can put that right."""

from dataclasses import dataclass, field

import numpy as np

from .. import atp
from ..checks import Check
from .search import earliest_end, latest
from .sensors import Group
from .series import Series
from .signals import usual_interval
from .verdict import logged_checks
from .windows import Periods, Watch, mean_values, row_at_or_before, signal_values

RECENT_HOURS = 3.0
SETTLED = 0.1  # K; the most by which the hourly means of a body at rest differ
RECURRING, RECURRING_HOURS = 3, 24.0  # a disturbance that came so often in so many hours will come again


@dataclass(frozen=True)
class Outlook:
    """What the last hours of the log do not meet, and when a steady period could end at the earliest.

    There is no such time while anything is `incurable`: someone has to change the rig, the logger or the mapping.
    """

    unmet: list[Check]
    earliest: str | None
    incurable: list[Check] = field(default_factory=list)


def outlook(series: Series, watched: list[Watch]) -> Outlook:
    unmet = [check for check in logged_checks(series, watched, latest(series)) if check.status in ("fail", "unchecked")]
    lasting = _lasting(series, watched)
    incurable = [check for check in unmet if check.id in lasting]
    return Outlook(unmet, None if incurable else series.clock.label(earliest_end(series, watched)), incurable)


def _lasting(series: Series, watched: list[Watch]) -> set[str]:
    """The conditions that are still broken, and not by the warming up."""
    t = series.seconds
    end = np.array([len(t) - 1])
    start = row_at_or_before(series, t[end] - RECENT_HOURS * atp.HOUR)
    recent = Periods(start, start, start, end)
    settled = _has_settled(series)
    found = {atp.SENSOR_COUNT.id} if series.unplaced else set()
    for watch in watched:
        broken = ~watch.condition.holds(watch.values[start[0] :])
        if watch.condition.id == atp.READING_INTERVAL.id:
            lasts = usual_interval(t[-12:]) > atp.LONGEST_INTERVAL * 60 + 1 or broken.mean() > 0.5
        else:
            lasts = broken[-2:].all() if watch.condition.id == atp.SENSOR_COUNT.id else settled and broken.mean() > 0.5
        found |= {watch.condition.id} if lasts else set()
    values = [*signal_values(series, recent), *(mean_values(series, recent) if settled else ())]
    curable = (atp.STEADY_DURATION, atp.TEMPERATURE_DRIFT, atp.HEATER_OFF)
    found |= {each.id for each, value, _ in values if each not in curable and not each.holds(value[0])}
    if any(_keeps_straying(series, group) for group in (series.inside, series.outside)):
        found.add(atp.STEADY_BAND.id)
    return found


def _has_settled(series: Series) -> bool:
    edges = series.seconds[-1] - np.arange(RECENT_HOURS, -1, -1) * atp.HOUR
    means = (series.mean_temperature(group, edges[:-1], edges[1:]) for group in (series.inside, series.outside))
    return bool(edges[0] >= series.seconds[0]) and all(np.ptp(each) <= SETTLED for each in means)


def _keeps_straying(series: Series, group: Group) -> bool:
    """As with defrosts or a coarse thermostat: the temperature leaves its band, comes back, and leaves it again."""
    band, t = atp.STEADY_BAND.high or 0.0, series.seconds
    recent = t >= t[-1] - RECURRING_HOURS * atp.HOUR
    away = np.abs(group.mean[recent] - np.median(group.mean[recent]))
    telling = (away > band) | (away < band / 2)
    departures = t[recent][telling][1:][np.diff((away[telling] > band).astype(int)) > 0]
    return len(departures) >= RECURRING and t[-1] - departures[-1] < np.diff(departures).max()
