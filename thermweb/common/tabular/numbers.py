"""The figures in cells, with their units."""

import re
from dataclasses import dataclass
from decimal import Decimal

# Each spelling's unit.
SPELLINGS = {
    **dict.fromkeys(("°C", "°С", "ºC", "℃", "° C", "degC", "deg C", "C", "С"), "°C"),
    **dict.fromkeys(("°F", "ºF", "℉", "degF", "deg F", "F"), "°F"),
    **{unit: unit for unit in ("K", "mK", "%", "W", "kW", "V", "A", "mA", "m", "cm", "mm", "µm", "Wh", "kWh", "Ω")},
    "К": "K",
    "мК": "mK",
    "Вт": "W",
    "кВт": "kW",
    "В": "V",
    "А": "A",
    "мА": "mA",
    "μm": "µm",
    "Ohm": "Ω",
    "м": "m",
    "см": "cm",
    "мм": "mm",
    "мкм": "µm",
    "Ом": "Ω",
    "ohm": "Ω",
    "mV": "mV",
    "ppm": "ppm",
    "in": "in",
    **dict.fromkeys(("m²", "m2", "m^2", "qm", "sqm", "sq m", "м²", "м2", "кв. м", "кв.м"), "m²"),
}
# For each kind of instrument, its units: the unit of the curve, and how many of those make one.
UNITS = {
    "sensor": {"°C": ("°C", 1.0), "K": ("°C", 1.0), "mK": ("°C", 0.001), "°F": ("°C", 5 / 9)},
    "meter": {"W": ("W", 1.0), "kW": ("W", 1000.0), "V": ("V", 1.0), "A": ("A", 1.0), "mA": ("A", 0.001)},
    "gauge": {"m": ("m", 1.0), "cm": ("m", 0.01), "mm": ("m", 0.001), "µm": ("m", 1e-6)},
}
UNIT = "|".join(map(re.escape, sorted(SPELLINGS, key=len, reverse=True)))
NUMBER = r"[+\-−–]?\s?(?:\d{1,3}(?:\s\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d{1,2})?"
_OF_K = r"(?:W|Вт) ?[/·*]? ?\(?[mм][\w/·*(). ²°^⁻¹-]*"
_FIGURE = re.compile(rf"(±|\+/?-)?\s*({NUMBER})\s*({UNIT}|{_OF_K})?")
_GROUPED = re.compile(r"[+-]?\d{1,3}([.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Figure:
    """`step` is that of its last digit. It is `either_way` if it has a ± before it."""

    text: str
    value: float
    step: float
    unit: str
    either_way: bool

    @property
    def may_be_thousands(self) -> bool:
        return bool(_MAYBE_THOUSANDS.fullmatch(self.text))


def figure_in(cell: str) -> Figure | None:
    """None unless the cell is one number, with its unit if any.

    >>> [figure_in(cell).value for cell in ("−0,05 K", "1.000,5", "1 200", "± .1")]
    [-0.05, 1000.5, 1200.0, 0.1]
    """
    if len(cell) > 40 or not (found := _FIGURE.fullmatch(cell)):
        return None
    text = digits = re.sub(r"[−–]", "-", "".join(found[2].split()))
    if grouped := _GROUPED.fullmatch(text):
        digits = text.replace(grouped[1], "")
    try:
        number = Decimal(digits.replace(",", "."))
    except ArithmeticError:
        return None
    step = 10.0 ** int(number.as_tuple().exponent)
    return Figure(text, float(number), step, SPELLINGS.get(found[3], "W/m²K") if found[3] else "", bool(found[1]))
