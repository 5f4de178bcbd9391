"""The words and numbers around a time of day: the date, AM or PM, and the offset from UTC."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

# Written so that both Python and polars can run it. BenchLink puts a third colon before the milliseconds.
TIME_OF_DAY = (
    r"^(?P<before>.*?)(?P<hour>[0-9]{1,5}):(?P<minute>[0-9]{1,2})(?::(?P<second>[0-9]{1,2}))?"
    r"(?:(?P<mark>[.,:])(?P<fraction>[0-9]+))?(?P<after>.*)$"
)
# Some locales write 20.15.00 and some people 20h15. After a date, neither can be anything but a time.
OTHER_TIME = r"^(.{6,}[ T][0-9]{1,2})[.h-]([0-9]{2})(?:[.-]([0-9]{2}))?$"
ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = (
    "jan ene gen jän янв",
    "feb fév fev фев",
    "mar mär mrz мар",
    "apr avr abr апр",
    "may mai mag mei май мая",
    "jun juin giu июн",
    "jul juil lug июл",
    "aug aoû aou ago авг",
    "sep set сен",
    "oct okt ott out окт",
    "nov ноя",
    "dec déc dez dic дек",
)
_HALF = re.compile(r"(?<![a-z])(?:(a\.? ?m|dop|vorm|午前|上午|오전)|(p\.? ?m|odp|nachm|午後|下午|오후))\.?(?![a-z])")
_OFFSET = re.compile(r"(?:^|\s)(?:(?:utc|gmt)? ?([+-])(\d\d?):?(\d\d)?|z|utc|gmt)$")
_NAMED_OFFSETS = {"cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "wet": 0, "west": 1, "msk": 3}
_NOISE = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?|mo|di|mi|do|fr|sa|so|uhr|de|h|г"
    r"|[ecmp][sd]t|bst|jst)\b\.?|(?<=\d)t$"
)
_NUMERIC = re.compile(r"('?)(\d{1,4}) ?([-/.年년]) ?(\d{1,2}) ?(?:\3|[月월]) ?(\d{1,4})[日일]?")
_COMPACT = re.compile(r"([12]\d{3})(\d\d)(\d\d)")
_NAMED = re.compile(r"(?:(\d{1,4})[-/. ]*)?([^\W\d_]{3,10})[-/., ]*(\d{1,4})(?:(?:st|nd|rd|th)?[-/., ]+(\d{2,4}))?")
_DAYS = re.compile(r"(\d{1,4}) ?(?:d|days?)?")


@dataclass(frozen=True)
class Setting:
    """What stands around a time of day."""

    parts: tuple[int, int, int] | None = None
    """The date's three numbers, in the file's order."""
    orders: tuple[str, ...] = ()
    """The orders that the spelling allows."""
    year_last_is_usual: bool = False
    days: int = 0
    """Whole days before an elapsed time."""
    afternoon: bool | None = None
    offset: int | None = None
    """Seconds east of UTC."""

    def day(self, order: str) -> date | None:
        """The date, if it exists. `order` counts only where the spelling leaves a choice."""
        if self.parts is None:
            return None
        named = dict(zip(self.orders[0] if len(self.orders) == 1 else order, self.parts, strict=True))
        year = named["y"] if named["y"] >= 100 else named["y"] + (2000 if named["y"] < 70 else 1900)
        try:
            return date(year, named["m"], named["d"]) if 1890 < year < 2200 else None
        except ValueError:
            return None


@lru_cache(maxsize=4096)
def read_setting(before: str, after: str = "") -> Setting | None:
    """Read the text before and after a time of day, or a date alone. None if it is something else.

    >>> read_setting("23 Oct 2026 ", " PM").day("mdy")
    datetime.date(2026, 10, 23)
    """
    if len(before) + len(after) > 60:
        return None
    before, after = (unicodedata.normalize("NFKC", text).lower().strip() for text in (before, after))
    offset = None
    if after in _NAMED_OFFSETS:
        offset, after = 3600 * _NAMED_OFFSETS[after], ""
    elif found := _OFFSET.search(after):
        offset, after = offset_seconds(*found.groups()), after[: found.start()]
    text = f"{before} {after}".strip()
    afternoon = None
    if half := _HALF.search(text):
        afternoon, text = bool(half[2]), _HALF.sub("", text).strip()
    text = " ".join(_NOISE.sub("", text).split()).strip(" ,._-")
    if not text.strip("'"):
        return Setting(afternoon=afternoon, offset=offset)
    if days := _DAYS.fullmatch(text):
        return Setting(days=int(days[1]))
    if spelt := _read_date(text):
        return Setting(*spelt, afternoon=afternoon, offset=offset)
    return None


def offset_seconds(sign: str | None, hours: str | None, minutes: str | None) -> int | None:
    """An offset from UTC as spelt after "GMT", or None if no place has it."""
    size = 3600 * int(hours or 0) + 60 * int(minutes or 0)
    return None if size > 14 * 3600 else -size if sign == "-" else size


def _read_date(text: str) -> tuple[tuple[int, int, int], tuple[str, ...], bool] | None:
    if found := _COMPACT.fullmatch(text):
        return (int(found[1]), int(found[2]), int(found[3])), ("ymd",), False
    if found := _NUMERIC.fullmatch(text):
        apostrophe, first, mark, second, third = found.groups()
        parts = int(first), int(second), int(third)
        if len(first) == 4 or mark in "年년" or (apostrophe and len(third) == 2):  # Hioki writes '26-10-23
            return parts, ("ymd",), False
        if len(third) in (2, 4) and len(first) < 3:
            return parts, ORDERS[:2] if len(third) == 4 else ORDERS, mark != "-"
    elif found := _NAMED.fullmatch(text):
        first, word, second, third = found.groups()
        months = [number for number, stems in enumerate(_MONTHS, 1) if word.startswith(tuple(stems.split()))]
        if months and first and not third and len(second) > 1:
            return (int(first), months[0], int(second)), ("ymd" if len(first) == 4 else "dmy",), False
        if months and third and not first:
            return (months[0], int(second), int(third)), ("mdy",), False
    return None
