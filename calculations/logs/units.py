"""Units: finding one in a heading, and converting to °C, W and Wh."""

import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from calculations.logs.notes import quoted
from calculations.text import fill, gettext_noop

_DEGREE = r"(?:[°˚o*?\ufffd]{1,2}|Â°|deg(?:rees?|\.)?|grad)[ _]?"
_SPELLINGS = {
    # Case matters for single letters: Hioki writes [C] for Celsius and [c] for a count.
    "°C": rf"[CС]|(?i:{_DEGREE}(?:[CС]|celsius)|celsius|C°)",
    "°F": rf"F|(?i:{_DEGREE}(?:F|fahrenheit)|fahrenheit)",
    "K": rf"K|(?i:{_DEGREE}K|kelvins?)",
    "W": r"(?i:w|watts?|Вт)",
    "kW": r"(?i:k ?w|kilowatts?|кВт)",
    "Wh": r"(?i:w[ ·.*-]?hr?|Вт[ ·.*]?ч)",
    "kWh": r"(?i:k ?w[ ·.*-]?hr?|кВт[ ·.*]?ч)",
    "MWh": r"MWh",
    "V": r"В|(?i:v ?(?:ac|dc|rms)?|[ad]c ?v|volts?(?: [ad]c)?)",
    "A": r"[AА]|(?i:a ?(?:ac|dc|rms)|[ad]c ?a|amps?(?: [ad]c)?|amp[eè]res?)",
    "s": r"(?i:s|secs?|seconds?|sek|sekunden|secondes|с|сек)",
    "ms": r"(?i:ms|msec)",
    "us": r"(?i:[uμ]s|usec)",
    "min": r"min|(?i:mins|minutes?|minuten|minutos|minuti|мин)",
    "h": r"h|(?i:hrs?|hours?|std|stunden|heures|horas|ore|ч)",
    "d": r"d|(?i:days|tage|jours)",
}
_PATTERNS = {unit: re.compile(spelling) for unit, spelling in _SPELLINGS.items()}
_OTHER = re.compile(r"(?i)% ?(?:rh|hr|rf)?|m[VAW]|[hkM]?Pa|m?bar|psi|Hz|ohms?|Ω|rpm|ppm|lux|va|var|mm|deg|\w+/\S+")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_WITHIN = re.compile(r"(?i)(?:[°˚*]|(?<![a-z])deg[ _.]?)[CFС](?![a-z])")
_TEMPERATURE = re.compile(r"(?i)temp|темп|温度|^t(?:[ieo]|int?|ext|out|amb|c|air)?(?![a-z])|tc(?![a-z])")
_DIFFERENCE = re.compile(r"(?i:Δ|∆|delta|diff|écart|spread|разн)|(?<![A-Za-z])[dD]T(?![a-z])")
_THERMOCOUPLE_TYPE = re.compile(r"(?i)(?:type?|tipo|тип)\W*K\b")
_FACTORS = {"kW": ("W", 1e3), "kWh": ("Wh", 1e3), "MWh": ("Wh", 1e6)}
_KELVIN = (150, 500)
_NOT_CURRENT = re.compile(r"(?i)pow|leist|puiss|poten|energ|volt|spann")
_SENSOR = re.compile(r"(?i)temp(?![so])|темп|^t(?:[ie]|int?|ext|out|amb)(?![a-z])|^(?:in|out)side|^innen|^au(?:ß|ss)en")

# The quantity of each unit, with the factor and the shift that bring it to the quantity's own unit.
MEASURES = {
    "°C": ("°C", 1.0, 0.0),
    "°F": ("°C", 1 / 1.8, -32 / 1.8),
    "K": ("°C", 1.0, -273.15),
    **{prefix + unit: (unit, size, 0.0) for unit in ("W", "V", "A") for prefix, size in (("", 1.0), ("m", 1e-3))},
    "Wh": ("Wh", 1.0, 0.0),
    **{unit: (base, size, 0.0) for unit, (base, size) in _FACTORS.items()},
}
SECONDS_IN = {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}


def _normalised(text: str) -> str:
    """With each stand-in for the degree sign replaced. Shift-JIS has ﾟ, which a Western code page shows as ß."""
    return unicodedata.normalize("NFKC", re.sub(r"[º˚ﾟ゜]|(?<![^\W\d])ß(?=[CF]\b)", "°", text))


def known_unit(text: str) -> str | None:
    """The standard spelling of a unit, or None if the text is no unit that we know.

    >>> [known_unit(text) for text in ("Deg C", "*F", "[kW]", "mV", "ﾟC", "ßF", "Ti1")]
    ['°C', '°F', 'kW', 'mV', '°C', '°F', None]
    """
    text = _normalised(text).strip("()[]{} ")
    if text in ("ok", "Ok", "OK", "of", "OF"):  # words, though an o may stand for the degree sign
        return None
    for unit, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            return unit
    return text if _OTHER.fullmatch(text) else None


def unit_in(heading: str) -> str:
    """The unit that a heading states, or "".

    >>> [unit_in(text) for text in ("Temp, °F (LGR S/N: 1)", "CH-7[C]", "Power kW", "Sensor C", "TC 1 (K) [°C]")]
    ['°F', '°C', 'kW', '', '°C']
    """
    heading = _normalised(heading)
    if degrees := _WITHIN.search(heading):
        return known_unit(degrees[0]) or ""
    bracketed = _BRACKETS.findall(heading)
    bare = re.sub(r"\b[kK] W", "kW", _BRACKETS.sub("", heading)).strip()
    bare = re.sub(r"(?i)(:[^:]+): ?(?:avg|ave|mean|min|max|last|inst)$", r"\1", bare)
    # From the last, but a phase after all.
    for text in sorted(bracketed, key=lambda text: text not in ("A", "C"))[::-1]:
        unit = known_unit(text.upper() if text in "cfk" and f"({text})" in heading else text)
        if unit and not _is_label(text, unit, bare):
            return unit
    if ratio := re.search(r"\s((?:[mck]?m|[lLK]|°C|kg|m3|W)/[a-z]{1,3}\d?)$", bare):
        return ratio[1]
    *rest, last = re.split(r"\s*[,/;:]\s*|\s+in\s+|[\s_]+", bare)
    if (unit := known_unit(last)) and _stands_as_unit(unit, last, bare, alone=not rest):
        return unit
    if (first := re.match(r"(\w{2,3})[ ._:]|([WVA])\.[a-z]{3}", bare)) and (
        unit := known_unit(first[1] or first[2])
    ) in ("W", "kW", "Wh", "kWh", "MWh", "V", "A"):
        return unit or ""
    squared = re.findall(r"\[([^\[\]\d][^\[\]]{0,11})\]", heading)
    return squared[-1] if squared and not known_unit(squared[-1]) else ""


def _is_label(text: str, unit: str, bare: str) -> bool:
    """Brackets also hold a phase, as in "Energy Wh (A)", a side, as in "Ti (S)", or a statistic, as in "Te (min)"."""
    if names_sensor(bare):
        return unit in SECONDS_IN or (text in ("W", "A", "V") and not re.search(r"(?i)heat|fan|heiz|pow|curr", bare))
    in_words = any(known_unit(word) in _FACTORS or word in ("Wh", "W", "V") for word in re.split(r"[\s_,]+", bare))
    if text == "A":
        return bool(in_words or _NOT_CURRENT.search(bare)) and not re.search(r"(?i)curr|strom|amp|courant", bare)
    return text == "C" and bool(re.search(r"(?i)(?:power|energy|voltage|\bk?Wh|\bkW)$", bare))


def names_sensor(name: str) -> bool:
    """Whether a heading can hardly be anything but a temperature's."""
    return bool(_SENSOR.search(name)) and not re.search(r"(?i)time|zeit|dur", name)


def _stands_as_unit(unit: str, word: str, heading: str, *, alone: bool) -> bool:
    """A letter at the end is as often a label ("Sensor C", "Wall W") as a unit."""
    if unit in SECONDS_IN:  # "Ti min" is a minimum
        return alone or bool(re.search(r"(?i)time|zeit|temps|tiempo|tempo|время|elapsed|dauer|dur|^t[ ,/]", heading))
    if len(word) > 1 or not word.isalpha():
        return True
    if alone:
        return unit in ("W", "V")
    if re.search(r"(?:[,/]\s*|\sin\s+).$", heading):
        return True
    if re.search(r":\s*.$", heading):  # "Ti:A" and "Sensor: F" are labels
        return not (
            names_sensor(heading)
            if unit in ("W", "V", "A")
            else re.match(r"(?i)[a-z]+: ?.$", heading) and not names_temperature(heading)
        )
    if unit in ("°C", "°F", "K"):
        return bool(re.search(r"(?i)temp.*[ _].$|^t.*_.$", heading)) and (unit != "°F" or "_" in heading)
    return bool(re.search(r"(?i)pow|leist|puiss|poten|heat|fan|volt|curr|^[pui]\d*[ _]", heading))


def names_temperature(name: str) -> bool:
    """Whether a heading reads like that of a temperature."""
    return bool(_TEMPERATURE.search(name))


def names_difference(name: str) -> bool:
    """Whether a heading reads like that of a difference, to which no zero point applies."""
    return bool(_DIFFERENCE.search(name))


def convert(name: str, unit: str, values: NDArray[np.float64], warnings: list[str]) -> tuple[str, NDArray[np.float64]]:
    """Bring a channel to the unit that the calculations use."""
    if unit in _FACTORS:
        return _FACTORS[unit][0], values * _FACTORS[unit][1]
    if unit == "°F":
        return ("K", values / 1.8) if names_difference(name) else ("°C", (values - 32) / 1.8)
    if unit != "K" or names_difference(name):
        return unit, values
    readings = values[~np.isnan(values)]
    if _THERMOCOUPLE_TYPE.search(name):
        return "", values
    if not readings.size or _KELVIN[0] < np.median(readings) < _KELVIN[1]:
        return "°C", values - 273.15
    warnings.append(
        fill(
            gettext_noop("The values of %(name)s are not kelvin; K was taken for a thermocouple type or a difference."),
            name=quoted(name),
        )
    )
    return "", values


def convert_as_told(
    name: str, unit: str, values: NDArray[np.float64], seconds: NDArray[np.float64]
) -> tuple[str, NDArray[np.float64]]:
    """Convert from a unit that a person has set. Energy per interval becomes the mean power since the row before."""
    if unit == "K" and not names_difference(name):
        return "°C", values - 273.15
    if not unit.endswith("/interval"):
        return convert(name, unit, values, [])
    watts, rows = np.full(len(values), np.nan), np.flatnonzero(~np.isnan(values))
    steps = np.diff(seconds[rows])
    if (steps > 0).any():
        usual = np.median(steps[steps > 0])
        # After a gap, a row may hold the energy of the whole gap or of one interval.
        steps = np.concatenate([[usual], np.where((steps > 0) & (steps < 1.5 * usual), steps, np.nan)])
        watts[rows] = values[rows] * MEASURES[unit.removesuffix("/interval")][1] * 3600 / steps
    return "W", watts
