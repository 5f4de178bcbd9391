"""The rules that were not read in a source (†), and their figures, which a station confirms or changes.

A case carries the figures that differ from ours under `rules`. Ours never change: released cases rest on them.
"""

from dataclasses import dataclass
from datetime import date
from typing import Any, Self

from pydantic import Field, model_validator

from . import atp
from .errors import InputError
from .fields import Day, Flag
from .schema import Number, Schema
from .text import gettext_noop as _


def _figure(default: float | None, title: str, unit: str, low: float, high: float) -> Any:
    return Field(default, title=title, ge=low, le=high, json_schema_extra={"unit": unit})


class Rules(Schema):
    """Every figure that rests on a later amendment which was not checked against a source."""

    tank_conductivity: Number = _figure(atp.CONDUCTIVITY["D-inward"], _("Conductivity λ"), "W/m·K", 0.01, 0.1)
    reading_interval: Number = _figure(atp.ADVISED_INTERVAL, _("Interval between readings"), "min", 1, 15)
    interval_binds: Flag = Field(False, title=_("A longer interval fails the test"))
    heating_uncertainty: Number = _figure(atp.HEATING_UNCERTAINTY.high, _("Limit with heating"), "%", 1, 20)
    cooling_uncertainty: Number = _figure(atp.COOLING_UNCERTAINTY.high, _("Limit with cooling"), "%", 1, 20)
    heated_c: Number = _figure(
        atp.EQUIPMENT_CLASSES["C"]["C"].heats_at, _("Outside temperature of class C"), "°C", -60, -21
    )
    heated_d: Number = _figure(
        atp.EQUIPMENT_CLASSES["C"]["D"].heats_at, _("Outside temperature of class D"), "°C", -60, -21
    )
    reserve_hours: Number = _figure(atp.HOLD_HOURS, _("Time held at 30 °C outside"), "h", 1, 48)
    idle_minutes: Number = _figure(90.0, _("Time held at idle speed"), "min", 15, 600)
    idle_outside: Number = _figure(15.0, _("Least outside temperature"), "°C", 0, 30)
    idle_since: Day = Field(date(2018, 1, 6), title=_("No pull-down instead for a body built from"))
    compartment_sensors: Number = _figure(2.0, _("Sensors in each compartment"), "", 1, 12)
    reversal_cold: Number = _figure(-20.0, _("Temperature of the cold compartments"), "°C", -30, -10)
    reversal_warm: Number = _figure(0.0, _("Temperature of their neighbours"), "°C", -3, 15)
    reversal_band: Number = _figure(3.0, _("Tolerance of the neighbours"), "K", 0.5, 5)
    reversal_minutes: Number = _figure(10.0, _("Time held in each direction"), "min", 1, 120)
    compartment_marks_since: Day = Field(date(2020, 10, 1), title=_("For a body built from"))
    air_changes: Number = _figure(50.0, _("Empty volumes an hour"), "1/h", 10, 200)
    large_volume: Number = _figure(60.0, _("A large body has more than"), "m³", 10, 300)
    large_air_flow: Number = _figure(3000.0, _("Enough for a large body"), "m³/h", 500, 20_000)
    largest_volume: Number = _figure(100.0, _("A very large body has more than"), "m³", 10, 300)
    largest_air_flow: Number = _figure(5000.0, _("Enough for a very large body"), "m³/h", 500, 20_000)
    provisional_months: Number = _figure(6.0, _("Months for which it serves"), "", 1, 24)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.heated_d >= self.heated_c:
            raise InputError(_("must be colder than that of class C"), "heated_d", code="inconsistent")
        if self.largest_volume <= self.large_volume:
            raise InputError(_("must be more than the volume of a large body"), "largest_volume", code="inconsistent")
        return self

    def changed(self) -> dict[str, Any]:
        """The figures that differ from ours, as a case file holds them.

        >>> Rules(idle_minutes=120, idle_outside=15).changed()
        {'idle_minutes': 120.0}
        """
        return self.model_dump(mode="json", exclude_defaults=True)

    def air_flow_needed(self, volume: float) -> float:
        """Of a new F or B unit, in m³/h, for an empty volume in m³ (3.2.8).

        >>> [Rules().air_flow_needed(volume) for volume in (20, 60, 85, 110)]
        [1000.0, 3000.0, 3000.0, 5000.0]
        """
        steps = ((self.largest_volume, self.largest_air_flow), (self.large_volume, self.large_air_flow))
        return min(self.air_changes * volume, next((flow for least, flow in steps if volume > least), float("inf")))


OURS = Rules()


@dataclass(frozen=True)
class Rule:
    """`figures` are fields of `Rules`. `until_confirmed` says what waits for the station's word, if anything does."""

    title: str
    words: str
    source: str
    figures: tuple[str, ...] = ()
    until_confirmed: str = ""


_RECALLED = _("Recalled, and seen in no source.")
_NO_MARK = _("Until it is confirmed, such a check earns no mark and takes none away.")

RULES = {
    "van": Rule(
        _("A panel van's mean dimensions"),
        _("Its mean length, and its mean width with bowed sides, are weighted by the heights of their bands."),
        _("Of the amendment of 2017 (Trb. 2017, 166), only the width with wheel arches was read."),
    ),
    "tanks": Rule(
        _("Method D (tanks)"),
        _("The inside surface is found by iteration from the outside one, with an assumed conductivity."),
        _("In force since 22 June 2024 (Trb. 2024, 79). Its wording is taken from the paper ECE/TRANS/WP.11/2021/04."),
        ("tank_conductivity",),
    ),
    "interval": Rule(
        _("Readings of a K test"),
        _("A longer interval than this between two readings gives a warning. Your edition may make it a limit."),
        _("Recalled. The text of 2015 asks for four readings an hour."),
        ("reading_interval", "interval_binds"),
    ),
    "uncertainty": Rule(
        _("Uncertainty of K"),
        _("The limit applies to the expanded uncertainty at 95 %."),
        _("Recalled. The text of 2015 has these limits as margins of error."),
        ("heating_uncertainty", "cooling_uncertainty"),
    ),
    "heated": Rule(
        _("Heated classes C and D"),
        _("The heater keeps +12 °C inside at these outside temperatures."),
        _RECALLED,
        ("heated_c", "heated_d"),
    ),
    "b_marks": Rule(
        _("Marks of refrigerated and heated equipment"),
        _("Classes A to D cool to 0 °C, E to H to −10 °C, and I to L to −20 °C. Each four heat as classes A to D do."),
        _RECALLED,
    ),
    "reserve": Rule(
        _("In-service check of an R mark"),
        _("The class is held for this time, multiplied by (30 − class temperature)/(outside − class temperature)."),
        _RECALLED,
        ("reserve_hours",),
    ),
    "engine_driven": Rule(
        _("In-service check of an engine-driven unit"),
        _("Once it is cooled, the empty body holds its class temperature with the engine at the maker's idle speed."),
        _RECALLED,
        ("idle_minutes", "idle_outside", "idle_since"),
        _NO_MARK,
    ),
    "multi_compartment": Rule(
        _("In-service check of a multi-compartment unit"),
        _(
            "All compartments are pulled down together, each within the table's time. Where they can change "
            "temperature, neighbours are then held warm and cold, and the other way round."
        ),
        _RECALLED,
        ("compartment_sensors", "reversal_cold", "reversal_warm", "reversal_band", "reversal_minutes"),
        _NO_MARK,
    ),
    "compartment_marks": Rule(
        _("Marks of a body with compartments"),
        _("A road vehicle with two carries both marks, as FRC-FRA. Any other carries its highest and M, as FRC-M."),
        _RECALLED,
        ("compartment_marks_since",),
        _("Until it is confirmed, each compartment's mark is listed beside the highest."),
    ),
    "air_flow": Rule(
        _("Air flow of a new unit"),
        _("A new F or B unit moves so many empty volumes an hour. In a large body, a fixed flow is enough."),
        _RECALLED,
        ("air_changes", "large_volume", "large_air_flow", "largest_volume", "largest_air_flow"),
        _("Until it is confirmed, too little air only gives a warning."),
    ),
    "transfer": Rule(
        _("Transfer from another country"),
        _("The vehicle's earlier certificate serves provisionally in its new country."),
        _("As in Slovakia's act 183/2023. The text of 2015 has 3 months."),
        ("provisional_months",),
    ),
    "forms": Rule(
        _("Layout of the documents"),
        _("Models 2 A, 2 B, 4 to 6, 10 and 14, parts of Model 1, and the certificate's items 3, 6.1.2, 7.2.6 and 9."),
        _("The treaty's forms could be read only in part."),
    ),
}
