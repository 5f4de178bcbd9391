"""The start that a file of elapsed times states above its table."""

import re
from datetime import date

from calculations.logs.dates import TIME_OF_DAY, read_setting

_START_LABEL = re.compile(r"(?i)(?:trigger|start|start trigger)(?: ?(?:date|time|zeit))?:?|トリガ時刻|開始時刻")


def stated_start(above: list[list[str]]) -> float | None:
    """Seconds from 1970 on the logger's clock: LabVIEW's Date and Time, or Hioki's Trigger Time and its like."""
    fields = {row[0]: [cell for cell in row[1:] if cell] for row in above}
    for label, cells in fields.items():
        order = "ymd" if "trigger" in label.lower() else None  # Hioki's 26-03-14
        if _START_LABEL.fullmatch(label) and (start := written_time(" ".join(cells[:2]), order)) is not None:
            return start
    return written_time(" ".join(fields.get("Date", [])[:1] + fields.get("Time", [])[:1]))


def written_time(text: str, order: str | None = None) -> float | None:
    """Seconds from 1970, if the text is a date and time that reads in only one way."""
    clock = re.match(TIME_OF_DAY, text[:100])
    setting = read_setting(clock["before"], clock["after"]) if clock else None
    if clock is None or setting is None:
        return None
    days = {day for each in setting.orders if order in (None, each) and (day := setting.day(each))}
    hour = int(clock["hour"])
    if len(days) != 1 or hour > 23:
        return None
    if setting.afternoon is not None:
        hour = hour % 12 + 12 * setting.afternoon
    seconds = int(clock["second"] or 0) + float(f"0.{clock['fraction'] or 0}")
    return (days.pop() - date(1970, 1, 1)).total_seconds() + hour * 3600 + int(clock["minute"]) * 60 + seconds
