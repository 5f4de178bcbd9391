"""Every limit of the ATP agreement that Thermweb applies, each with its paragraph.

Paragraphs are those of Annex 1, Appendix 2 unless said, in the consolidated text of 2015.
† marks a later amendment that was not checked against a source; `edition.py` has those that a station may change.
‡ marks our reading where the treaty is silent.
"""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from .rounding import at_least, at_most, below
from .text import gettext_noop

HOUR = 3600.0
AGREED_ON = date(1970, 9, 1)  # no test under ATP is older

# Annex 1, para 1
K_LIMITS = {"IR": 0.40, "IN": 0.70}  # W/m²K, the better class first
WIDE_BODY = 2.50  # m
WIDE_BODY_SIDE_WALL = 0.045  # m
CERTIFICATE_K_PLACES = 2  # ‡ also the rounding that a station may choose to class by

# Para 1.2. Method D for tanks, our "D-inward"†, has been in it since 22 June 2024; the direct solution is a proposal.
CONDUCTIVITY = {"C": 0.025, "D": 0.025, "D-inward": 0.035}  # W/m·K
PROPOSED_METHODS = ("D",)
TANK_METHODS = ("A", "D-inward")
THICKNESS_TOLERANCE = 0.001  # m

# Para 1.7
STEADY_HOURS = 12.0
PRECEDING_HOURS = 6.0
CALCULATION_HOURS = 6.0
POWER_DRIFT_HOURS = 3.0

# Paras 2.1.4 and 2.2.5
NOMINAL_TEMPERATURE_DIFFERENCE = 25.0  # K

# Paras 2.1.8 and 2.2.9
LONGEST_INTERVAL = 15.0  # min, of a logger that reads four times an hour and misses nothing
LONGEST_GAP = 30.0  # min ‡
ADVISED_INTERVAL = 5.0  # min †

COVERAGE = 0.95  # para 2.3.2 †


@dataclass(frozen=True)
class Condition:
    """One condition of a valid test. A value on a limit passes, unless the treaty says "less than" (`strict`)."""

    id: str
    title: str
    unit: str
    paragraph: str
    tank_paragraph: str = ""
    low: float | None = None
    high: float | None = None
    strict: bool = False

    def holds(self, value: Any) -> Any:
        """Whether a value, or each value of an array, is within the limits."""
        under = below if self.strict else at_most
        return (True if self.low is None else at_least(value, self.low)) & (
            True if self.high is None else under(value, self.high)
        )


SENSOR_COUNT = Condition("sensor_count", gettext_noop("Working sensors"), "", "1.3, 1.4", "1.3, 1.4, 2.2.4", low=12)
COMPARTMENT_SENSOR_COUNT = replace(SENSOR_COUNT, low=4)
TWO_COMPARTMENT_SENSOR_COUNT = replace(SENSOR_COUNT, low=6)
STEADY_DURATION = Condition(
    "steady_duration", gettext_noop("Length of the steady period"), "h", "1.7", low=STEADY_HOURS
)
STEADY_BAND = Condition("steady_band", gettext_noop("Variation of Ti and Te while steady"), "K", "1.7", high=0.3)
PRECEDING_BAND = Condition(
    "preceding_band", gettext_noop("Variation of Ti and Te before the steady period"), "K", "1.7", high=1.0
)
POWER_DRIFT = Condition("power_drift", gettext_noop("Drift of the power"), "%", "1.7", high=3.0, strict=True)
TEMPERATURE_DRIFT = Condition("temperature_drift", gettext_noop("Drift of Ti and Te"), "K", "1.7", high=0.2)
TEMPERATURE_DIFFERENCE = Condition(
    "temperature_difference",
    gettext_noop("Temperature difference"),
    "K",
    "2.1.4",
    "2.2.5",
    low=NOMINAL_TEMPERATURE_DIFFERENCE - 2,
    high=NOMINAL_TEMPERATURE_DIFFERENCE + 2,
)
WALL_TEMPERATURE = Condition(
    "wall_temperature", gettext_noop("Mean wall temperature"), "°C", "2.1.4", "2.2.5", low=19.5, high=20.5
)
INSIDE_SPREAD = Condition(
    "inside_spread", gettext_noop("Spread of the inside sensors"), "K", "2.1.2", "2.2.3", high=2.0
)
TANK_INSIDE_SPREAD = replace(INSIDE_SPREAD, high=3.0)
COMPARTMENT_DIFFERENCE = Condition(
    "compartment_difference", gettext_noop("Difference between compartments"), "K", "2.2.3", high=2.0
)
OUTSIDE_SPREAD = Condition(
    "outside_spread", gettext_noop("Spread of the outside sensors"), "K", "2.1.7", "2.2.8", high=2.0
)
READING_INTERVAL = Condition(
    "reading_interval", gettext_noop("Interval between readings"), "min", "2.1.8", "2.2.9", high=LONGEST_GAP
)
READINGS_AN_HOUR = Condition("reading_interval", gettext_noop("Readings in an hour"), "", "2.1.8", "2.2.9", low=4)
# ‡ The readings must determine the mean power. They may take up half of the uncertainty that K is allowed.
IDLE_POWER = 5.0  # W; a meter that is connected to nothing reads less
POWER_SIGNAL = Condition(
    "power_signal", gettext_noop("Doubt that the readings leave in the mean power"), "%", "1.1, 2.1.3", high=2.5
)
POWER_GAPS = replace(POWER_SIGNAL, title=gettext_noop("Time without readings of the power"), unit="min", high=60)
HEATER_POWER = replace(POWER_SIGNAL, title=gettext_noop("Power of the exchangers"), unit="W", low=IDLE_POWER, high=None)
CHANNEL_POWER = replace(HEATER_POWER, title=gettext_noop("Lowest power of a channel"), low=-IDLE_POWER)
HEATER_OFF = replace(POWER_SIGNAL, title=gettext_noop("Time since the heater was last on"), unit="min", high=0)
METER_ACCURACY = Condition("meter_accuracy", gettext_noop("Accuracy of the power meter"), "%", "2.1.3", high=0.5)
METER_COVERAGE_FACTOR = 2  # ‡
AIR_CHANGES = Condition("air_changes", gettext_noop("Air changes inside"), "1/h", "2.1.2", low=40, high=70)
AIR_SPEED = Condition("air_speed", gettext_noop("Air speed in the chamber"), "m/s", "2.1.5", low=1, high=2)
COOLING_INSIDE = Condition(
    "cooling_conditions", gettext_noop("Cooling: inside temperature"), "°C", "2.1.2", high=10, strict=True
)
COOLING_FLUID = Condition("cooling_conditions", gettext_noop("Cooling: fluid temperature"), "°C", "2.1.2", low=0)
HEATING_UNCERTAINTY = Condition("uncertainty", gettext_noop("Expanded uncertainty of K"), "%", "2.3.2", high=5)  # †
COOLING_UNCERTAINTY = replace(HEATING_UNCERTAINTY, high=10)  # †


@dataclass(frozen=True)
class EquipmentClass:
    """A class of equipment with an appliance (Annex 1, paras 2 to 4; Appendix 4)."""

    needs_ir: bool
    cools_to: float | None = None  # °C inside, at an outside of 30 °C
    heats_at: float | None = None  # °C outside, at which it holds +12 °C inside


def _cooling(letters: str, temperatures: tuple[int, ...], heavy: str) -> dict[str, EquipmentClass]:
    return {c: EquipmentClass(c in heavy, cools_to=t) for c, t in zip(letters, temperatures, strict=True)}


_HEATS_AT = (-10, -20, -30, -40)  # † the last two

# By the first letter of the mark, then by the last.
EQUIPMENT_CLASSES = {
    "R": _cooling("ABCD", (7, -10, -20, 0), heavy="BC"),
    "F": _cooling("ABCDEF", (0, -10, -20, 0, -10, -20), heavy="BCEF"),
    "C": {c: EquipmentClass(c != "A", heats_at=t) for c, t in zip("ABCD", _HEATS_AT, strict=True)},
    "B": {  # †
        c: EquipmentClass(c != "A", cools_to=(0, -10, -20)[i // 4], heats_at=_HEATS_AT[i % 4])
        for i, c in enumerate("ABCDEFGHIJKL")
    },
}

# Para 3.2.6
CAPACITY_FACTOR = 1.75
WIDEST_INTERPOLATION = 20.0  # K between two levels of capacity ‡
RATING_OUTSIDE_TEMPERATURE = 30.0  # °C

# Annex 1, Appendix 1, para 6; and section 5
TYPE_APPROVAL_YEARS = 6
CERTIFICATE_YEARS = 6
INSPECTION_YEARS = 3
TYPE_AREA_DIFFERENCE = 20.0  # %, less than
SERIES_SIZE = 100

K_TEST_EARLY_YEARS = 1  # ‡ a K test so shortly before a state's age serves for that age
ADJUSTABLE_CLASSES = "ABC"  # of F marks; Annex 1, para 3
HEATED_INSIDE = 12.0  # °C; Annex 1, para 4

# Section 3
HOLD_HOURS = 12.0
NEW_EQUIPMENT_MARGIN = 0.35
ADDED_HEAT_TOLERANCE = 0.02  # ‡
SETTLING_MINUTES = 30.0  # ‡ so long after first touching the class temperature, the hold may still begin
SETTLING_KELVINS = 1.0  # ‡ unless the inside has meanwhile gone back by more than this
FREEZING_OVERRUN = 0.5  # h ‡
START_DIFFERENCE = Condition(
    "start_temperature", gettext_noop("Inside less outside at the start"), "K", "3, 6", low=-3, high=3
)  # ‡
CHAMBER = Condition("chamber_temperature", gettext_noop("Outside temperature"), "°C", "3", low=29.5, high=30.5)
APPLIANCE_INTERVAL = replace(READING_INTERVAL, paragraph="3")  # ‡ for the hours held in service too
HOURS_HELD = Condition("hours_held", gettext_noop("Time held"), "h", "3", low=HOLD_HOURS)
ADDED_HEAT = Condition("added_heat", gettext_noop("Added heat"), "W", "3")
FREEZING = Condition(
    "freezing_time", gettext_noop("Freezing of the eutectic plates"), "h", "3", low=18, high=18 + FREEZING_OVERRUN
)
CYCLING_FREEZING = replace(FREEZING, low=24, high=24 + FREEZING_OVERRUN)

# Section 4
LEVEL_COUNT = Condition("level_count", gettext_noop("Temperature levels"), "", "4", low=3)
LEVEL_TEMPERATURE = Condition("level_temperature", gettext_noop("Inside temperature"), "°C", "4", low=-25, high=12)
LEVEL_TOLERANCE = 1.0  # K; ‡ closer levels count as one
COLDEST_LEVEL = Condition(
    "coldest_level", gettext_noop("Distance from the class temperature"), "K", "4", high=LEVEL_TOLERANCE
)
INLET_AIR = replace(CHAMBER, id="inlet_temperature", paragraph="4")
INLET_SENSOR_COUNT = replace(SENSOR_COUNT, paragraph="4.2.2", low=4)
INLET_SPREAD = replace(OUTSIDE_SPREAD, paragraph="4.2.3")
LEVEL_HOURS = replace(HOURS_HELD, id="level_duration", paragraph="4", low=4)
LEVEL_BAND = Condition("level_band", gettext_noop("Variation of the inside temperature"), "K", "4", high=0.5)
LEVEL_POWER_BAND = Condition("power_band", gettext_noop("Variation of the power"), "%", "4", high=1)
LEAKAGE_SHARE = Condition("leakage_share", gettext_noop("Heat leakage as a share of the capacity"), "%", "4", high=35)

# Section 6
SERVICE_SENSOR_COUNT = replace(SENSOR_COUNT, paragraph="6", low=2)
SERVICE_OUTSIDE = replace(CHAMBER, id="outside_temperature", paragraph="6", low=15, high=None)
PULL_DOWN = Condition("pull_down_time", gettext_noop("Time to reach the class temperature"), "min", "6")
PULL_DOWN_OUTSIDE = tuple(range(15, 31))  # °C
PULL_DOWN_MINUTES = {  # by class temperature
    -20: (210, 220, 230, 240, 250, 260, 270, 280, 290, 300, 310, 320, 330, 340, 350, 360),
    -10: (143, 151, 160, 168, 177, 185, 194, 202, 211, 219, 228, 236, 245, 253, 262, 270),
    0: (75, 82, 89, 96, 103, 110, 117, 124, 131, 138, 145, 152, 159, 166, 173, 180),
}
PULL_DOWN_TABLE_SINCE = date(2012, 1, 2)
OLDER_PULL_DOWN_MINUTES = 360.0
TYPED_FINDING = Condition("finding", gettext_noop("Finding of the check"), "", "6", low=1)
# The later procedures†, whose limits are in `edition.Rules`
IDLE_HOLD = Condition("idle_hold", gettext_noop("Time held at idle speed"), "min", "6†")
REVERSAL = Condition("reversal", gettext_noop("Reversal: time held in each direction"), "min", "6†")
CONFIRMED = Condition("confirmed", gettext_noop("The station has confirmed the procedure"), "", "6†", low=1)

# Section 8, now section 7
MOST_COMPARTMENTS = 4
CHILLED, UNCONDITIONED = 0.0, 20.0  # °C
BULKHEAD_K = {  # W/m²K, fixed and movable, by direction and floor
    ("transverse", "aluminium"): (2.0, 3.2),
    ("transverse", "grp"): (1.5, 2.6),
    ("longitudinal", "aluminium"): (2.0, 3.0),
    ("longitudinal", "grp"): (1.5, 2.0),
}
BULKHEAD_INSULATION = {"transverse": 0.040, "longitudinal": 0.025}  # m
OUTER_BODY = Condition("outer_body", gettext_noop("K of the outer body"), "W/m²K", "8", high=K_LIMITS["IR"])
NOMINAL_CAPACITY = Condition("nominal_capacity", gettext_noop("Nominal capacity needed"), "W", "8", strict=True)
LOAD = Condition("load", gettext_noop("Load on the unit"), "", "8.3.5, 8.3.6", high=1)

# Annex 1, Appendices 3 B and 4, in mm
PLATE_SIZE = (160, 100)
PLATE_LARGE_LETTERS = 20
PLATE_SMALL_LETTERS = 5
SIDE_MARK_LETTERS = 100
SIDE_DATE_LETTERS = 50
LIGHT_VEHICLE_MASS = 3500  # kg; up to this, the side marks may be half as high
