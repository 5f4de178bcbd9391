"""The events of a vehicle's history."""

from datetime import date
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import Field, SerializeAsAny, field_validator, model_validator

from .. import atp
from ..edition import OURS, Rules
from ..errors import InputError
from ..fields import ApplianceMark, Area, Coefficient, Count, Day, Flag, Mark, Power
from ..schema import CaseFile, Positive, Schema, parse
from ..text import gettext_noop
from ..validity import expiry

Insulation = Literal["IR", "IN"] | None
Family = Literal["F", "R", "C", "B"]
Years = Annotated[int, Field(strict=True, ge=1, le=100)]
Renewal = Annotated[int, Field(strict=True, ge=1, le=atp.INSPECTION_YEARS)]


class Event(Schema):
    event: str
    date: Day
    reference: str = ""


class KTest(Event):
    """`insulation` is what K and the walls earn. A test with a failed condition is not `valid`."""

    k: Coefficient
    insulation: Insulation = Field(alias="class")
    mean_area: Area
    valid: Flag = True


class Inspection(Event):
    insulation: Insulation = Field(alias="class")
    years: Renewal = atp.INSPECTION_YEARS


class ApplianceEvent(Event):
    appliance: str = Field("", description="Tells apart appliances of one family.")


class UnitFitted(ApplianceEvent):
    """Replaces the appliance of the same family and name, and any of its family that is known only from evidence.

    An `adjustable` of null is a question not yet answered. One that was `approved` before is no longer new.
    """

    family: Family = "F"
    capacities: dict[Annotated[float, Field(ge=-60, le=30)], Power] = Field(default_factory=dict)
    adjustable: Flag | None = None
    dependent: Flag = False
    removable: Flag = False
    frozen_elsewhere: Flag = False
    removed_on: Day | None = None
    air_flow: Annotated[Positive, Field(le=1e6)] | None = Field(None, description="m³/h")
    approved: Flag = False


class EfficiencyTest(ApplianceEvent):
    mark: ApplianceMark
    passed: Flag


class InServiceCheck(ApplianceEvent):
    mark: ApplianceMark
    passed: Flag
    years: Renewal = atp.INSPECTION_YEARS


class Layer(Schema):
    material: str
    thickness: Positive


class TypeAppliance(Schema):
    """`mark` is what the reference earned. `capacity` is the reserve of cold for an R mark."""

    mark: ApplianceMark
    source: str = ""
    capacity: Power | None = None


class TypeBody(Schema):
    shape: str | None = None
    inside_area: Area | None = None
    mean_area: Area | None = None
    walls: dict[str, list[Layer]] = Field(default_factory=dict)
    wall_thickness: Positive | None = Field(None, description="Of the side walls, as measured.")
    doors: Count | None = None
    other_openings: Count | None = None
    appliances: list[TypeAppliance] = Field(default_factory=list)


class ReferenceBody(TypeBody):
    mean_area: Area
    k: Coefficient
    insulation: Insulation = Field(alias="class")
    tested_on: Day


class SeriesBody(TypeBody):
    built_on: Day
    side_walls_allow_ir: Flag = True


class Conformity(Event):
    """The approval is judged on `first_issued_on`, or else on the event's date."""

    type: ReferenceBody
    unit: SeriesBody
    first_issued_on: Day | None = None
    sample_failed: Flag = False
    declared: list[str] = Field(default_factory=list)


class MultiTemperature(Event):
    """The body has bulkheads, or none again where `compartments` is empty. `passed` is null before any finding."""

    compartments: list[Literal["A", "B", "C", "D", "E", "F"]] = Field(max_length=atp.MOST_COMPARTMENTS)
    passed: Flag | None = None
    k: Coefficient | None = Field(None, description="The K that the finding took.")


class Certificate(Event):
    """An earlier certificate, of any authority, on the day of its issue.

    `appliances` names, by family, the one that each mark is for. `compartments` are those of the layout that it names.
    """

    marks: list[Mark] = Field(min_length=1, max_length=4)
    valid_until: Day
    k: Coefficient
    mean_area: Area | None = None
    appliances: dict[Family, str] = Field(default_factory=dict)
    compartments: list[Literal["A", "B", "C", "D", "E", "F"]] = Field([], max_length=atp.MOST_COMPARTMENTS)

    @model_validator(mode="after")
    def _within_its_years(self) -> Self:
        if not self.date <= self.valid_until <= (latest := expiry(self.date, atp.CERTIFICATE_YEARS)):
            text = gettext_noop("must lie between the day of issue and %(until)s")
            raise InputError(text, "valid_until", code="out_of_range", values={"until": latest.isoformat()})
        return self

    @property
    def insulation(self) -> str:
        return "IR" if all(mark[1] == "R" for mark in self.marks) else "IN"

    def mark_for(self, family: str) -> str | None:
        return next((mark for mark in self.marks if mark[0] == family), None)


EVENTS: dict[str, type[Event]] = {
    "unit_fitted": UnitFitted,
    "conformity": Conformity,
    "k_test": KTest,
    "inspection": Inspection,
    "efficiency_test": EfficiencyTest,
    "in_service_check": InServiceCheck,
    "multi_temperature": MultiTemperature,
    "certificate": Certificate,
}
E = TypeVar("E", bound=Event)


def happened(kind: type[E], day: date, **values: Any) -> E:
    """An event from its fields' names, checked as one in a case file is.

    >>> happened(Inspection, date(2026, 3, 14), insulation="IR").event
    'inspection'
    """
    name = next(name for name, each in EVENTS.items() if each is kind)
    keys = {kind.model_fields[field].alias or field: value for field, value in values.items()}
    return parse(kind, {"event": name, "date": day, **keys})


class History(CaseFile):
    """`k_test_ages` are a state's ages at which only a K test will do; `k_test_every` follows the last of them."""

    on: Day
    history: list[SerializeAsAny[Event]] = Field(max_length=1000)
    built_on: Day | None = None
    k_test_ages: list[Years] = Field(default_factory=list, max_length=20)
    k_test_every: Years | None = None
    volume: Annotated[Positive, Field(le=1e5)] | None = Field(None, description="Of the empty body, in m³.")
    air_flow_binds: Flag = False
    rules: Rules = OURS

    @field_validator("history", mode="before")
    @classmethod
    def _by_kind(cls, given: Any) -> Any:
        return [_event(each, str(index)) for index, each in enumerate(given)] if isinstance(given, list) else given

    @property
    def events(self) -> list[Event]:
        """What had happened by the day, in order. Those of one day count as they are listed‡."""
        return sorted((event for event in self.history if event.date <= self.on), key=lambda event: event.date)


class EntitlementCase(History):
    entitlement: str


def _event(data: Any, key: str) -> Event:
    if isinstance(data, Event):
        return data
    kind = data.get("event") if isinstance(data, dict) else None
    if not isinstance(kind, str) or kind not in EVENTS:
        raise InputError(gettext_noop("must be one of %(kinds)s"), f"{key}.event", values={"kinds": ", ".join(EVENTS)})
    return parse(EVENTS[kind], data, key)
