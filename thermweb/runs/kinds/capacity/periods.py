"""The levels of a logged test: those that the operator names by the log's clock, or else those that are found."""

from typing import Any

from django.utils.translation import gettext_noop

from calculations import atp
from calculations.appliances.case import CapacityCase
from calculations.appliances.levels import longest_gap, proposed_levels
from calculations.appliances.readings import Readings
from calculations.errors import InputError
from calculations.schema import parse
from calculations.steady.recording import Recording
from thermweb.runs.logs.charts import time_shown

NONE_FOUND = gettext_noop(
    "the log has no 4 h in which the inside is steady and the heater is on. Check the columns, or give the times"
)
NOT_IN_THE_LOG = gettext_noop("row %(row)s needs two times, the earlier first, from %(first)s to %(last)s")
OVERLAP = gettext_noop("row %(row)s overlaps another")
GAP = gettext_noop("row %(row)s has %(minutes)s min without a reading, and at most %(most)s are allowed")
# A time is typed to the minute.
SLACK = 60


def levels_in(recording: Recording, case: dict[str, Any], periods: list[dict[str, str]]) -> list[dict[str, Any]]:
    """As a case file has them."""
    given = parse(CapacityCase, case | {"levels": [{"start": 0, "end": recording.last}]})
    assert given.log
    readings = Readings(recording, given.log)
    if periods:
        return _named(readings, periods)
    if found := proposed_levels(given, readings):
        return [{"start": level.start, "end": level.end} for level in found]
    raise InputError(NONE_FOUND, "log.periods")


def _named(readings: Readings, periods: list[dict[str, str]]) -> list[dict[str, Any]]:
    clock, last = readings.recording.clock, readings.recording.last
    levels: list[dict[str, Any]] = []
    for row, period in enumerate(periods, start=1):
        values = {"row": row, "first": time_shown(clock, 0), "last": time_shown(clock, last), "most": atp.LONGEST_GAP}
        try:
            start, end = clock.seconds(period["start"]), clock.seconds(period["end"])
        except (ValueError, OverflowError):
            raise InputError(NOT_IN_THE_LOG, "periods", values=values) from None
        if not -SLACK <= start < end <= last + SLACK:
            raise InputError(NOT_IN_THE_LOG, "periods", values=values)
        if any(start < other["end"] and other["start"] < end for other in levels):
            raise InputError(OVERLAP, "periods", values=values)
        if (minutes := longest_gap(readings, start, end)) > atp.LONGEST_GAP:
            raise InputError(GAP, "periods", values=values | {"minutes": round(minutes)})
        levels.append({"start": max(start, 0.0), "end": min(end, last)})
    return levels
