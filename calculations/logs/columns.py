"""Which columns are channels. Loggers also write record numbers, alarms, events and remarks."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from calculations.logs.headings import Heading
from calculations.logs.notes import quoted, some
from calculations.logs.numbers import Numbers
from calculations.logs.timing import names_time, surely_names_time
from calculations.logs.units import MEASURES, SECONDS_IN, known_unit
from calculations.text import fill, gettext_noop

_RECORD = re.compile(
    r"(?i)(?:#|№|n[or°º]?\.?|num(?:ber|éro|ero)?|nummer|lfd\.? ?nr\.?|id|index|row|line|table|position|pos\.?|番号|序号"
    r"|(?:rec(?:ord)?|scan|sample|sweep|reading|point)s?[ _]?(?:#|no\.?|nbr|num(?:ber)?|id)?)"
)
_STATUS = re.compile(
    r"(?i)^(?:alarm|alm\b|アラーム|events?\b|tz$|messages?$|dio$|totalizer$|comments?$|remarks?$|notes?$|bemerkung|kommentar|commentaire"
    r"|coupler |host connect|button |stopped|started|end of file|eof$|(?:bad|good) battery)"
)
_ALARM_LIMIT = re.compile(r"(?i)^(?:hi(?:gh)?|low?|upper|lower) ?(?:alarm|limit)\b")
_STATISTIC = re.compile(r"(?i)(.+) (last|ave|min|max)\.?( ?\(.*\))?")


def is_bookkeeping(heading: Heading) -> bool:
    """Whether the heading alone shows that a column holds no measurement."""
    if surely_names_time(heading) or heading.unit == "RN" or _ALARM_LIMIT.match(heading.written):
        return True
    return not known_unit(heading.unit) and bool(_STATUS.search(heading.written))


def holds_readings(heading: Heading, numbers: Numbers, *, leading: bool) -> bool:
    """Whether the cells are those of a sensor. One that is dead all along stays, so that its loss shows."""
    if _RECORD.fullmatch(heading.written) and not known_unit(heading.unit) and not np.nansum(numbers.values % 1):
        return False
    if names_time(heading):  # "Data" or "Probe (S)" may hold either
        known = numbers.values[~np.isnan(numbers.values)]
        falls = np.count_nonzero(np.diff(known) < 0) > len(known) / 20
        if not (falls or (heading.unit not in SECONDS_IN and known.size and np.abs(known).max() < 10_000)):
            return False
    if numbers.words is not None and numbers.words.any():
        readings = np.count_nonzero(~np.isnan(numbers.values))
        return bool(heading.unit in MEASURES or 10 * readings > np.count_nonzero(numbers.words))
    if not heading.written and numbers.faults is None and np.isnan(numbers.values).all():
        return False
    counts = leading and not heading.unit and len(numbers.values) > 2 and numbers.values[0] in (0, 1)
    return not (counts and (np.diff(numbers.values) == 1).all())


def as_a_sensor(heading: Heading) -> Heading:
    """In a column that holds readings, "(S)" is a side and "(min)" a statistic."""
    labelled = heading.unit in SECONDS_IN and re.search(r"[(\[](?:S|[Mm]in)[)\]]", heading.written)
    return replace(heading, unit="") if labelled else heading


def one_per_sensor(headings: dict[int, Heading], warnings: list[str]) -> dict[int, Heading]:
    """PicoLog writes Last, Ave., Min. and Max. for each sensor. Keep the average, which stands for the interval."""
    sensors: dict[tuple[str, str], dict[str, int]] = {}
    for column, heading in headings.items():
        if found := _STATISTIC.fullmatch(unicodedata.normalize("NFKC", heading.name)):
            sensors.setdefault((found[1], found[3]), {})[found[2].lower()] = column
    kept, used = dict(headings), []
    for (sensor, unit), columns in sensors.items():
        chosen = columns.get("ave", columns.get("last"))
        if chosen is None or len(columns) < 2:
            continue
        others = [kept.pop(column).name for column in columns.values() if column != chosen]
        aliases = dict.fromkeys((*others, sensor + (unit or ""), sensor))
        kept[chosen] = replace(kept[chosen], aliases=tuple(aliases))
        used.append(quoted(kept[chosen].name))
    if used:
        warnings.append(
            fill(gettext_noop("Last, Ave., Min. and Max. are one sensor; read %(listed)s."), listed=some(used))
        )
    return kept
