"""What a document other than a test report says. It is stored with the document, and never written again."""

from datetime import date
from typing import Annotated, Any

from django.utils.translation import gettext as _
from pydantic import BeforeValidator, model_validator

from calculations.marks import CapacityCheck
from calculations.validity import TypeCondition
from thermweb.common.errors import RefusalError
from thermweb.common.stored import Stored
from thermweb.runs.sheets.format import Attached
from thermweb.stations.letterhead import Heading
from thermweb.vehicles.description import CitedReport, Description, FittedAppliance, Rating

CONTENT_FORMAT = 2


class Content(Stored):
    format: int = CONTENT_FORMAT
    station: Heading
    vehicle: Description
    valid_until: Annotated[date | None, BeforeValidator(lambda day: day or None)]  # format 1 has "" for none


class RatedUnit(Stored):
    """A unit, or the evaporator of a `compartment`, counted from 1."""

    name: str
    capacities: list[Rating]
    compartment: int | None = None


class CertificateContent(Content):
    """`natures` are the kinds of event that it rests on, and `reports` their reports. `report` is the body's.

    `cases` has an entitlement case for each mark, and `results` what each gave. `annex` is the sheet of a
    multi-temperature finding, and `compartments` the mark of each. `displayed` is FRC-FRA or FRC-M, where due.
    """

    languages: list[str]
    mark: str
    appliances: list[FittedAppliance]
    basis: str
    report: CitedReport
    k: float
    capacity_check: CapacityCheck | None
    type_conditions: list[TypeCondition]
    air_changes: float | None
    other: str
    amendment_reason: str
    natures: list[str]
    reports: list[CitedReport]
    units: list[RatedUnit]
    cases: list[dict[str, Any]] = []
    results: list[dict[str, Any]] = []
    compartments: list[str | None] = []
    annex: dict[str, Any] | None = None
    displayed: str = ""

    @property
    def shown_mark(self) -> str:
        return self.displayed or self.mark

    @model_validator(mode="before")
    @classmethod
    def _from_format_1(cls, data: Any) -> Any:
        """With what that format's certificates printed."""
        if data.get("format") != 1 or "natures" in data:
            return data
        fitted = [FittedAppliance.model_validate(each) for each in data["appliances"]]
        return data | {
            "natures": [
                "inspection" if data["basis"] == "inspection" else "k_test",
                *["efficiency_test"] * bool(fitted),
            ],
            "reports": [data["report"], *(each.typed_report for each in fitted if each.typed_report)],
            "units": [RatedUnit(name="", capacities=each.capacities) for each in fitted if each.capacities],
        }


class Findings(Stored):
    language: str
    amendment_reason: str
    inspected_on: date
    other_report: str
    earlier_report: str
    k_when_new: float
    mean_area: float | None
    roof: str
    sides: str
    ends: str
    floor: str
    doors: str
    seals: str
    drains: str
    air_tightness: str
    remarks: str
    mark: str
    years: int
    inspected_by: str = ""
    place: str = ""
    received_on: date | None = None
    order_reference: str = ""
    recorder_verified_on: date | None = None


class InspectionContent(Content):
    inspection: Findings
    pictures: list[Attached] = []


class OutsideFigures(Stored):
    finding: str
    number: str
    tested_by: str
    tested_on: date
    mark: str
    k: float | None
    mean_area: float | None
    inside_area: float | None
    appliance: str
    failed: bool
    years: int
    explanation: str = ""
    ends_on: date | None = None
    type_report: str = ""
    compartments: str = ""


class OutsideContent(Content):
    """`sha256` is that of the report's own PDF."""

    figures: OutsideFigures
    sha256: str


def readable(data: dict[str, Any]) -> dict[str, Any]:
    if data["format"] > CONTENT_FORMAT:
        raise RefusalError(_("This was issued with a newer Thermweb. Upgrade this one to open it."))
    return data
