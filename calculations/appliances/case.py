"""The cases of the in-service check, the efficiency test and the refrigerating capacity."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .. import atp
from ..calibration import Curve
from ..case import Celsius, Kelvins, LogFile, Names, Watts
from ..edition import OURS, Rules
from ..errors import InputError
from ..fields import ApplianceMark, Area, Coefficient, Count, Day, Flag, Power
from ..marks import class_of, covers
from ..schema import CaseFile, NonNegative, Number, Schema
from ..text import gettext_noop

Duration = Annotated[NonNegative, Field(le=1e9)]


class ApplianceLog(LogFile):
    """Which column is what, as in a K test. `power` or `energy` is the heater inside.

    An in-service check may leave out `inside` and `outside`, which are then found from the readings.
    """

    more_files: list[LogFile] = Field(default_factory=list, max_length=19)
    inside: Names
    outside: Names
    power: Names
    energy: Names
    compartments: list[list[str]] = Field(
        default_factory=list, max_length=atp.MOST_COMPARTMENTS, description="The inside sensors of each, front first."
    )
    excluded: dict[str, Annotated[str, Field(min_length=1)]] = Field(default_factory=dict)
    corrections: dict[str, Annotated[Number, Field(ge=-10, le=10)]] = Field(default_factory=dict)
    calibrations: dict[str, Curve] = Field(default_factory=dict)

    @property
    def files(self) -> list[LogFile]:
        return [self, *self.more_files]

    def require_sides(self, key: str = "log") -> None:
        for side in ("inside", "outside"):
            if not getattr(self, side):
                raise InputError(gettext_noop("is missing"), f"{key}.{side}", code="missing")


class Figures(Schema):
    """What the operator read off a log that is not uploaded. The outside is a mean."""

    outside_temperature: Celsius
    inside_temperature: Celsius | None = Field(None, description="The worst while held; needed for a C mark.")
    start_inside: Celsius | None = None
    start_outside: Celsius | None = None
    minutes: Duration | None = Field(None, description="To reach the class temperature; null if it never was.")
    hours_held: Duration | None = None
    added_heat: Watts | None = None
    inside_sensors: Count | None = None
    outside_sensors: Count | None = None
    reading_interval: Duration | None = Field(None, description="The longest, in minutes.")


class Finding(Schema):
    """Of a check by a procedure that Thermweb does not calculate."""

    procedure: Literal["engine_driven", "multi_compartment", "other"]
    passed: Flag
    remarks: str = ""


class ApplianceCase(CaseFile):
    appliance: str
    declared: list[str] = Field(default_factory=list, description="The unchecked conditions that are declared met.")
    answers: dict[str, Annotated[str, Field(min_length=1)]] = Field(
        default_factory=dict, description="The operator's answer to each doubt, by its id."
    )


class TimedCase(ApplianceCase):
    mark: ApplianceMark
    log: ApplianceLog | None = None
    figures: Figures | None = None
    start: Duration = Field(0.0, description="When the appliance was started. Left out, it is found in the log.")
    end: Duration | None = Field(None, description="The last moment of the test. Left out, it is found in the log.")
    rules: Rules = OURS

    @property
    def given_start(self) -> float | None:
        return self.start if "start" in self.model_fields_set else None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = [name for name in ("log", "figures", "finding") if getattr(self, name, None)]
        if not given:
            raise InputError(gettext_noop("is missing: give a log or typed figures"), "log", code="missing")
        if len(given) > 1:
            raise InputError(
                gettext_noop("cannot stand beside %(key)s"), given[1], code="inconsistent", values={"key": given[0]}
            )
        if self.end is not None and self.end <= self.start:
            raise InputError(gettext_noop("must come after the start"), "end", code="inconsistent")
        if self.mark[0] == "B" and given != ["finding"]:
            raise InputError(gettext_noop("must be an F, R or C mark: test cooling and heating apart"), "mark")
        if self.figures:
            needed = ["minutes" if isinstance(self, InServiceCase) and self.mark[0] == "F" else "hours_held"]
            for name in needed + ["inside_temperature"] * (self.mark[0] == "C"):
                if getattr(self.figures, name) is None and not (
                    name == "minutes" and name in self.figures.model_fields_set
                ):
                    raise InputError(gettext_noop("is missing"), f"figures.{name}", code="missing")
        return self


class InServiceCase(TimedCase):
    built_on: Day
    finding: Finding | None = None
    procedure: Literal["general", "engine_driven", "multi_compartment"] = "general"
    hold_start: Duration | None = Field(None, description="When the engine went to idle.")
    classes: list[Literal["A", "B", "C", "D", "E", "F"]] = Field(
        default_factory=list, description="Of each compartment. Left out, each has the mark's."
    )
    reversible: Flag = False
    confirmed: Flag = Field(True, description="False where the station has not confirmed the procedure.")

    @property
    def given_start(self) -> float | None:
        return self.hold_start if self.procedure == "engine_driven" else super().given_start

    @model_validator(mode="after")
    def _fits_the_procedure(self) -> Self:
        idles, places = self.procedure == "engine_driven", self.log.compartments if self.log else []
        stray = {
            "hold_start": self.hold_start is not None and not idles,
            "reversible": self.reversible and self.procedure != "multi_compartment",
            "log.compartments": places and self.procedure == "general",
        }
        for key in (key for key, given in stray.items() if given):
            raise InputError(gettext_noop("belongs to another procedure"), key, code="inconsistent")
        if self.procedure == "general":
            return self
        if self.mark[0] != "F":
            raise InputError(gettext_noop("applies to F marks only"), "procedure", code="inconsistent")
        needed = {"log": self.log, "hold_start": self.hold_start is not None} if idles else {"log": self.log}
        for key in (key for key, given in needed.items() if not given):
            raise InputError(gettext_noop("is missing"), key, code="missing")
        if places or self.classes or not idles:
            self._require_compartments()
        return self

    def _require_compartments(self) -> None:
        assert self.log
        key, places = "log.compartments", self.log.compartments
        if len(places) < 2 or not all(places) or len(self.classes) not in (0, len(places)):
            text = gettext_noop("is missing: say in which compartment each inside sensor hung, with some in each")
            raise InputError(text, key, code="missing")
        named = sorted(name for names in places for name in names)
        if named != sorted(set(self.log.inside or named)):
            raise InputError(gettext_noop("must hold every inside sensor once, and no other"), key, code="inconsistent")
        if self.classes and not any(covers(class_of(f"FR{each}"), class_of(self.mark)) for each in self.classes):
            raise InputError(gettext_noop("is colder than the class of any compartment"), "mark", code="inconsistent")


class Eutectic(Schema):
    stopped_at: Duration = Field(description="When the unit stopped, in seconds, counted as `start` is.")
    cycles: Flag = False


class EfficiencyCase(TimedCase):
    k: Coefficient
    mean_area: Area
    new: Flag
    defrosts: list[tuple[Duration, Duration]] = Field(default_factory=list, max_length=100)
    eutectic: Eutectic | None = None

    @model_validator(mode="after")
    def _fits_the_mark(self) -> Self:
        if self.log:
            self.log.require_sides()
        if self.log and self.log.compartments:
            raise InputError(gettext_noop("belongs to another procedure"), "log.compartments", code="inconsistent")
        if self.defrosts and self.mark[0] != "F":
            raise InputError(gettext_noop("are left out for F marks only"), "defrosts", code="inconsistent")
        if self.eutectic and self.mark[0] != "R":
            raise InputError(gettext_noop("applies to R marks only"), "eutectic", code="inconsistent")
        for index, (start, end) in enumerate(self.defrosts):
            if end <= start:
                raise InputError(gettext_noop("must end after it starts"), f"defrosts.{index}", code="inconsistent")
        return self


class Level(Schema):
    """Typed, or with a log only its `start` and `end`, in seconds after the first reading."""

    inside_temperature: Celsius | None = None
    outside_temperature: Celsius | None = None
    power: Power | None = None
    hours: Duration | None = None
    inside_variation: Kelvins | None = None
    power_variation: Kelvins | None = Field(None, description="Per cent.")
    start: Duration | None = None
    end: Duration | None = None


class CapacityCase(ApplianceCase):
    heat_leakage: Annotated[NonNegative, Field(le=1e4)]
    levels: list[Level] = Field(min_length=1, max_length=20)
    mark: ApplianceMark | None = Field(None, description="The coldest class that is asked for.")
    calorimeter: Literal["box", "vehicle"] = "box"
    log: ApplianceLog | None = None

    @model_validator(mode="after")
    def _typed_or_logged(self) -> Self:
        if self.mark and self.mark[0] not in "FB":
            raise InputError(gettext_noop("must be the mark of a mechanical unit"), "mark")
        if self.log:
            self.log.require_sides()
        if self.log and not (self.log.power or self.log.energy):
            raise InputError(gettext_noop("is missing"), "log.power", code="missing")
        needed = ("start", "end") if self.log else ("inside_temperature", "outside_temperature", "power")
        for index, level in enumerate(self.levels):
            for name, value in level:
                if value is None and name in needed:
                    raise InputError(gettext_noop("is missing"), f"levels.{index}.{name}", code="missing")
                if value is not None and self.log and name not in needed:
                    raise InputError(
                        gettext_noop("cannot stand beside a log, which gives it"), f"levels.{index}.{name}"
                    )
        return self
