"""What a file declares outside its headings: units, and the numbers that stand for a fault."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from calculations.logs.cells import Kind
from calculations.logs.headings import TIME_LABEL, UNIT_LABEL, Heading
from calculations.logs.layout import Layout
from calculations.logs.long_format import VALUE
from calculations.logs.roles import names_other_quantity
from calculations.logs.units import MEASURES, known_unit

_FAULT = re.compile(r"(?i)over|under|burn ?out|error|invalid|skip|fault|missing|no ?data")
_SURE_FAULT = re.compile(r"(?i)\W*(?:(?:missing|error|fault|invalid|no ?data)[ _]?(?:value|code)|no ?data)")
_TELLING_NUMBER = re.compile(r"[+-]?(?:[1-9]\d{4,}|[79]?999+|8888)(?:\.\d+)?|[+-]?\d\.?\d*[eE]\+?[1-9]\d")
_UNIT_WORD = re.compile(rf"(?i)[ _]*\b(?:{UNIT_LABEL.pattern.removeprefix('(?i)')}|scale)(?!\w)[ _]*")
_TEMPERATURE = re.compile(r"(?i)temp(?:\.|eratur[ea]?s?|érature)?|температура")


def _parts(row: Sequence[str]) -> list[str]:
    return [part for cell in row for piece in re.split(r"[=:;\t]|, ", cell) if (part := piece.strip(" #"))]


def _key(name: str) -> str:
    """Under it, "Channel 1" and "CH01" are one."""
    return re.sub(r"^ch(?:an(?:nel)?)?[ ._-]*0*(?=\d)", "ch", name.casefold())


def fault_values(preamble: Sequence[Sequence[str]]) -> list[float]:
    """Numbers after labels such as PlusOver. An alarm's limit has such labels too, so the number must be outlandish."""
    found = []
    for parts in map(_parts, preamble):
        for label, number in pairwise(parts):
            sure = _SURE_FAULT.fullmatch(label) and re.fullmatch(r"-\d+(?:\.\d+)?|\d{3,}", number)
            if sure or (_FAULT.search(label) and _TELLING_NUMBER.fullmatch(number)):
                found.append(float(number))
    return found


def stated_units(preamble: Sequence[Sequence[str]]) -> dict[str, str]:
    """By a name in lower case: "Ti1 = °F", "Power unit: kW", or a row in a table of channels. "" names them all."""
    stated: dict[str, str] = {}
    for parts in map(_parts, preamble):
        if len(parts) > 2 and TIME_LABEL.fullmatch(parts[0]):  # headings, of which one may be a unit alone
            continue
        labelled = any(map(_UNIT_WORD.search, parts))
        # A lone letter is as often a thermocouple's type, or a setting.
        found = [p for p in parts[1:] if known_unit(p) in MEASURES and (len(p) > 1 or labelled or len(parts) == 2)]
        units = {known_unit(part) or "" for part in found if part != "K" or labelled}
        if len(units) == 1:
            for part in parts[: min(2, parts.index(found[0], 1))]:
                name = _key(_UNIT_WORD.sub("", part))
                if name or part == parts[0]:
                    stated[name] = next(iter(units))
    return stated


def unit_for(name: str, stated: dict[str, str], *, alone: bool) -> tuple[str, bool]:
    """A channel's unit among those `stated`, and whether it is only assumed to be meant."""
    if unit := stated.get(_key(name)):
        return unit, False
    general = next((unit for label, unit in stated.items() if _TEMPERATURE.fullmatch(label)), stated.get("", ""))
    if general in ("°C", "°F", "K"):
        return ("", False) if names_other_quantity(name) else (general, not alone)
    return (general, False) if alone else ("", False)


def unit_columns(layout: Layout, headings: Sequence[Heading], sensors: Collection[int]) -> dict[int, int]:
    """For each sensor that has one, the column that gives its unit row by row."""
    found = []
    for column, kind in enumerate(layout.kinds[: len(headings)]):
        cells = set(layout.cells(column) if kind == Kind.TEXT else ())
        known = [cell for cell in cells if known_unit(cell)]
        labelled = UNIT_LABEL.search(headings[column].written)
        if known and (labelled or (len(known) == len(cells) and max(map(len, known)) > 1)):
            found.append(column)
    values = [column for column in sensors if VALUE.fullmatch(headings[column].written)] or list(sensors)
    if len(found) == 1 == len(values):
        return {values[0]: found[0]}
    side = max((-1, 1), key=lambda side: sum(column + side in sensors for column in found))
    return {column + side: column for column in found if column + side in sensors}
