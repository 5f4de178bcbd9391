"""What a person can say about a file that the reader gets wrong. Lines and columns are counted from 1."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Literal, get_args

from calculations.errors import InputError
from calculations.text import gettext_noop

Separator = Literal["comma", "semicolon", "tab", "bar", "space"]
Arrangement = Literal["wide", "long"]
TimeUnit = Literal["ms", "s", "min", "h", "d"]
Unit = Literal["°C", "°F", "K", "W", "kW", "Wh", "kWh", "MWh", "Wh/interval", "kWh/interval", "V", "A"]

SEPARATORS = dict(zip(get_args(Separator), ",;\t| ", strict=True))
UNITS: tuple[str, ...] = get_args(Unit)
TIME_UNITS: tuple[str, ...] = get_args(TimeUnit)
LAST_FIRST_ROW = 1500


@dataclass(frozen=True)
class Corrections:
    """Whatever is left out is found from the file."""

    encoding: str | None = None
    separator: str | None = None
    heading_row: int | None = None
    """0 for a table with no headings."""
    first_data_row: int | None = None
    time_column: int | None = None
    time_unit: str | None = None
    """Of a column of elapsed times."""
    layout: str | None = None
    """A "wide" table has a column for each sensor, a "long" one a row for each reading."""
    sensor_column: int | None = None
    value_column: int | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    """By the channel's name: the unit that the file's numbers are in."""
    fault_values: Mapping[str, float] = field(default_factory=dict)
    """By the channel's name: the number, as written, that stands for no reading."""
    headings: str | None = None
    """Of a table that has none: the name of each column, on a line of its own."""

    def __post_init__(self) -> None:
        for key, given, known in (
            ("separator", [self.separator], tuple(SEPARATORS)),
            ("time_unit", [self.time_unit], TIME_UNITS),
            ("layout", [self.layout], get_args(Arrangement)),
            ("units", list(self.units.values()), UNITS),
        ):
            if any(each is not None and each not in known for each in given):
                raise InputError(
                    gettext_noop("must be one of %(choices)s"),
                    key,
                    code="unknown",
                    values={"choices": ", ".join(known)},
                )
        for key in ("heading_row", "first_data_row", "time_column", "sensor_column", "value_column"):
            least, number = int(key != "heading_row"), getattr(self, key)
            if number is not None and not least <= number <= LAST_FIRST_ROW:
                raise InputError(
                    gettext_noop("must be from %(least)s to %(most)s"),
                    key,
                    code="out_of_range",
                    values={"least": least, "most": LAST_FIRST_ROW},
                )
        if self.heading_row and self.first_data_row and self.first_data_row <= self.heading_row:
            raise InputError(gettext_noop("must come after the heading row"), "first_data_row", code="inconsistent")

    def column(self, key: str, width: int) -> int | None:
        """The column that an option names, counted from 0."""
        if (number := getattr(self, key)) is None:
            return None
        if number > width:
            raise InputError(
                gettext_noop("The table has only %(width)s column(s)."),
                key,
                code="out_of_range",
                values={"width": width},
            )
        return number - 1


CORRECTIONS = tuple(each.name for each in fields(Corrections))
BY_COLUMN = ("units", "fault_values")
