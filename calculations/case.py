"""The case: everything that one calculation of K takes. Metres, watts and °C."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from . import atp
from .body import Body
from .calibration import Curve
from .edition import OURS, Rules
from .errors import InputError
from .logs.options import CORRECTIONS, LAST_FIRST_ROW, Arrangement, Corrections, Separator, TimeUnit, Unit
from .schema import CaseFile, NonNegative, Number, Positive, Schema
from .text import gettext_noop

Method = Literal["A", "B", "C", "D", "D-inward"]
METHODS: tuple[Method, ...] = ("A", "B", "C", "D", "D-inward")
# What people call each. The keys are older than the treaty's Method D, which is our "D-inward".
METHOD_TITLES = {
    "A": gettext_noop("Method A"),
    "B": gettext_noop("Method B"),
    "C": gettext_noop("Method C"),
    "D": gettext_noop("Method D (direct; a proposal)"),
    "D-inward": gettext_noop("Method D (tanks)"),
}


def _celsius(value: float) -> float:
    if not -60 <= value <= 100:
        raise InputError(
            gettext_noop("%(value)s is not a temperature of a test: give °C"),
            code="out_of_range",
            values={"value": f"{value:g}"},
        )
    return value


def _conductivity(value: float) -> float:
    if not 0.001 <= value <= 1:
        raise InputError(
            gettext_noop("%(value)s is not the conductivity of an insulated wall: give W/m·K, such as 0.025"),
            code="out_of_range",
            values={"value": f"{value:g}"},
        )
    return value


Celsius = Annotated[Number, AfterValidator(_celsius)]
Watts = Annotated[NonNegative, Field(le=1e6)]
Names = Annotated[list[str], Field(default_factory=list, max_length=500)]
Correlation = Annotated[Number, Field(ge=-1, le=1)]
Place = Annotated[int, Field(strict=True, ge=0, le=LAST_FIRST_ROW)]
Kelvins = Annotated[NonNegative, Field(le=100)]
Share = Annotated[NonNegative, Field(le=0.5)]


class ReadingOptions(Schema):
    """How to read a file, where the file does not say."""

    time_zone: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    start: datetime | None = Field(None, description="The clock time of the first row of a log of elapsed times.")
    clock_offset: Number = Field(0.0, ge=-1e9, le=1e9, description="Seconds to add to this file's clock.")
    encoding: str | None = Field(None, max_length=40, description="Of a text file, such as cp1250.")
    separator: Separator | None = None
    heading_row: Place | None = Field(None, description="The line of the headings, counted from 1; 0 for none.")
    first_data_row: Place | None = Field(None, description="The line of the first readings.")
    time_column: Place | None = Field(None, description="Counted from 1.")
    time_unit: TimeUnit | None = Field(None, description="Of a column of elapsed times.")
    layout: Arrangement | None = Field(None, description="A column for each sensor (wide), or a row for each reading.")
    sensor_column: Place | None = Field(None, description="In a long table, the column of the sensors' names.")
    value_column: Place | None = Field(None, description="In a long table, the column of the readings.")
    units: dict[str, Unit] = Field(
        default_factory=dict, max_length=500, description="Of the file's numbers, by column."
    )
    fault_values: dict[str, Number] = Field(
        default_factory=dict, max_length=500, description="The number that stands for no reading, by column."
    )
    headings: str | None = Field(
        None, max_length=100_000, description="Of a table that has none: the name of each column, one on each line."
    )

    def for_the_reader(self) -> Corrections:
        return Corrections(**{key: getattr(self, key) for key in CORRECTIONS})


class LogFile(ReadingOptions):
    file: str = Field(min_length=1)


class LogCase(LogFile):
    """Which column is what. Names are column headings."""

    more_files: list[LogFile] = Field(default_factory=list, max_length=19)
    inside: list[str] = Field(min_length=1, max_length=500)
    outside: list[str] = Field(min_length=1, max_length=500)
    power: Names
    energy: Names
    volts: Names
    amps: Names
    fans: Names
    compartments: list[list[str]] = Field(default_factory=list, description="The inside sensors of each compartment.")
    excluded: dict[str, Annotated[str, Field(min_length=1)]] = Field(
        default_factory=dict, description="Sensors left out, each with its reason."
    )
    corrections: dict[str, Annotated[Number, Field(ge=-10, le=10)]] = Field(
        default_factory=dict, description="K added to a temperature; for any other channel, the share added."
    )
    steady_start: NonNegative | None = Field(None, description="Seconds after the first reading.")
    steady_end: NonNegative | None = Field(None, description="Seconds after the first reading.")
    calculation_hours: Number = Field(atp.CALCULATION_HOURS, ge=atp.CALCULATION_HOURS, le=1000)
    calibrations: dict[str, Curve] = Field(default_factory=dict, description="Corrections at several points.")

    @property
    def files(self) -> list[LogFile]:
        return [self, *self.more_files]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (self.power or self.energy or self.volts or self.amps):
            raise InputError(
                gettext_noop("is missing: name the power, energy, or volts and amps columns"), "power", code="missing"
            )
        if len(self.volts) not in (len(self.amps), min(1, len(self.amps))):
            raise InputError(
                gettext_noop("needs one column of volts for each column of amps, or one for them all"),
                "volts",
                code="inconsistent",
            )
        placed = [name for names in self.compartments for name in names]
        if placed and sorted(placed) != sorted(self.inside):
            raise InputError(
                gettext_noop("must hold every inside sensor once, and no other"), "compartments", code="inconsistent"
            )
        if self.steady_start is not None and self.steady_end is not None and self.steady_end <= self.steady_start:
            raise InputError(
                gettext_noop("must come after the start of the steady period"), "steady_end", code="inconsistent"
            )
        return self


class Observed(Schema):
    """What the operator read off a log that is not uploaded."""

    inside_sensors: int | None = Field(default=None, ge=0, le=500)
    outside_sensors: int | None = Field(default=None, ge=0, le=500)
    steady_hours: Annotated[Positive, Field(le=1000)] | None = None
    inside_variation: Kelvins | None = None
    outside_variation: Kelvins | None = None
    inside_spread: Kelvins | None = None
    outside_spread: Kelvins | None = None


class Measurement(Schema):
    """The test itself: typed means, or a log."""

    mode: Literal["heating", "cooling"] | None = Field(None, description="Left out, the temperatures tell.")
    power: Annotated[Positive, Field(le=1e6)] | None = Field(None, description="Of the heaters, or the exchanger.")
    inside_temperature: Celsius | None = None
    outside_temperature: Celsius | None = None
    fan_power: Watts = 0.0
    cable_loss: Watts = 0.0
    fan_flow: Annotated[NonNegative, Field(le=1e6)] | None = Field(None, description="m³/h moved by the inside fans.")
    air_speed: Annotated[NonNegative, Field(le=100)] | None = None
    fluid_temperature: Celsius | None = None
    observed: Observed | None = None
    log: LogCase | None = None

    @model_validator(mode="after")
    def _typed_or_logged(self) -> Self:
        for name in ("power", "inside_temperature", "outside_temperature"):
            if self.log is None and getattr(self, name) is None:
                raise InputError(gettext_noop("is missing"), name, code="missing")
        for name in ("power", "inside_temperature", "outside_temperature", "observed"):
            if self.log is not None and getattr(self, name) is not None:
                raise InputError(gettext_noop("cannot stand beside a log, which gives it"), name, code="inconsistent")
        if self.log and self.log.fans and self.fan_power:
            raise InputError(
                gettext_noop("would count the fans twice, since the log has them too"), "fan_power", code="inconsistent"
            )
        return self


class ChannelUncertainty(Schema):
    standard: Annotated[NonNegative, Field(le=10)] = Field(description="K for a temperature, else a share.")
    calibration: str = Field(min_length=1, description="Channels that name the same one share its error.")


class Correlations(Schema):
    power_inside: Correlation = 0.0
    power_outside: Correlation = 0.0
    inside_outside: Correlation = 0.0


class Uncertainties(Schema):
    """Standard uncertainties. With `channels`, the figures for power and temperature cover the other channels."""

    power: Watts = 0.0
    power_share: Share = 0.0
    inside_temperature: Annotated[NonNegative, Field(le=10)] = 0.0
    outside_temperature: Annotated[NonNegative, Field(le=10)] = 0.0
    dimension: Share = Field(0.0, description="m, of each dimension independently.")
    gauge: Share = Field(0.0, description="m, common to every measured dimension.")
    area_share: Share = Field(0.0, description="Of the maker's areas, common to both.")
    conductivity: Share = 0.0
    target_ratio: Share = Field(0.0, description="Of Se/Si, where the case has a `target_ratio`.")
    channels: dict[str, ChannelUncertainty] = Field(default_factory=dict)
    correlation: Correlations = Field(default_factory=Correlations)
    draws: int = Field(100_000, ge=0, le=2_000_000, description="Of the Monte Carlo; 0 leaves it out.")
    seed: int = Field(101, ge=0)


def film_resistance(inside: float | None, outside: float | None) -> float:
    """1/αi + 1/αe, in m²K/W."""
    return sum(1 / film for film in (inside, outside) if film)


class Case(CaseFile):
    method: Method
    body: Body
    test: Measurement
    conductivity: Annotated[Number, AfterValidator(_conductivity)] | None = None
    conductivity_justification: str = ""
    tolerance: Annotated[Number, Field(ge=1e-14, le=0.01)] = atp.THICKNESS_TOLERANCE
    inside_film: Annotated[Number, Field(ge=0.1)] | None = None
    outside_film: Annotated[Number, Field(ge=0.1)] | None = None
    target_ratio: Annotated[Number, Field(gt=1, le=3)] | None = None
    round_before_classing: bool = False
    uncertainty: Uncertainties | None = None
    rules: Rules = OURS

    @property
    def film_resistance(self) -> float:
        return film_resistance(self.inside_film, self.outside_film)

    def conductivity_for(self, method: str) -> float | None:
        """None for the methods that take no λ."""
        return self.conductivity or self.default_conductivity(method) if method in atp.CONDUCTIVITY else None

    def default_conductivity(self, method: str) -> float | None:
        return self.rules.tank_conductivity if method == "D-inward" else atp.CONDUCTIVITY.get(method)

    @model_validator(mode="after")
    def _ratio_needs_iteration(self) -> Self:
        if self.target_ratio and self.method not in atp.CONDUCTIVITY:
            raise InputError(gettext_noop("applies to Methods C and D only"), "target_ratio", code="inconsistent")
        return self
