"""The working of a worksheet, which the command, the page and the PDF all show."""

from dataclasses import dataclass, field

from ..text import Note


@dataclass(frozen=True)
class Line:
    """`formula` is empty for a figure that was given. An `answer` is one that the worksheet was asked for."""

    label: str
    symbol: str
    formula: str
    value: float
    unit: str
    answer: bool


@dataclass
class Working:
    lines: list[Line] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def add(self, label: str, equation: str, value: float, unit: str = "", *, answer: bool = False) -> float:
        """Write a line down, and hand its value on.

        >>> working = Working()
        >>> working.add("Resistance", "R = s/λ", 0.3, "m²K/W"), working.lines[0].symbol
        (0.3, 'R')
        """
        symbol, _, formula = equation.partition(" = ")
        self.lines.append(Line(label, symbol, formula, value, unit, answer))
        return value

    def note(self, text: str, **values: str | float) -> None:
        self.notes.append(Note(text, values))
