"""Text that stands for several numbers, such as A010..A015."""

import re
from dataclasses import dataclass

MOST_UNITS = 100
_THROUGH = re.compile(r"\s*\.{2,}\s*|\s+(?:to|through|à|au|bis|до|по|a|al|hasta)\s+", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*[^0-9]|)([0-9]+)([^0-9]*)")


@dataclass(frozen=True)
class Span:
    """`numbers` is empty where the ends give no range. Unless it is `sure`, the text may be one number after all."""

    numbers: list[str]
    sure: bool


def _parts(number: str) -> tuple[str, str, str]:
    """The last run of digits, with what is before and after it."""
    found = _NUMBERED.fullmatch(number.strip())
    return (found[1], found[2], found[3]) if found else ("", "", "")


def _stem(number: str) -> tuple[str, str] | None:
    before, digits, after = _parts(number)
    return (before.upper(), after.upper()) if digits else None


def _between(first: str, last: str) -> list[str]:
    """The last may be cut short, as in A010..15. Beyond the limit there is no range."""
    (before, start, after), end = _parts(first), _parts(last)[1]
    if not start or not end:
        return []
    if last == end and (before or len(end) < len(start)):
        end = start[: max(len(start) - len(end), 0)] + end
    elif _stem(first) != _stem(last):
        return []
    if not 0 < int(end) - int(start) < MOST_UNITS or str(int(end)).zfill(len(start)) != end:
        return []
    return [f"{before}{number:0{len(start)}}{after}" for number in range(int(start), int(end) + 1)]


def span_of(text: str) -> Span | None:
    """None for what is plainly one number, as WK-2026-001 is."""
    ends = _THROUGH.split(text)
    if ".." in text or (len(ends) == 2 and all(map(_stem, ends))):
        numbers = _between(*ends) if len(ends) == 2 else []
        return Span(numbers, bool(numbers) or ".." in text)
    halves = [(text[: dash.start()].strip(), text[dash.end() :].strip()) for dash in re.finditer("-", text)]
    for first, last in halves:
        if (stem := _stem(first)) and any(stem) and stem == _stem(last):
            numbers = _between(first, last)
            return Span(numbers, bool(numbers))
    if halves and (numbers := _between(*halves[-1])):
        return Span(numbers, False)
    return None


def alike(numbers: list[str]) -> bool:
    """Whether these differ in their last digits alone, as the serial numbers of one series do."""
    shapes = {(_stem(each), 0 if any(_stem(each) or ()) else len(each)) for each in numbers}
    return len(numbers) > 1 and len(shapes) == 1 and _stem(numbers[0]) is not None
