"""/renewals, /inspections and /earlier-certificates"""

from datetime import date
from typing import Any, Literal

from ninja import Query, Router, Status
from pydantic import BaseModel, Field

from calculations.schema import Number, Schema, parse
from reports.models import Inspection, Outside
from thermweb.renewals import models, workflow
from thermweb.renewals.assessment import assess
from thermweb.renewals.visit import VisitForm
from thermweb.stations.access import Request, fetch, own, require
from thermweb.stations.models import Role
from thermweb.stations.search import matching
from thermweb.vehicles.models import Vehicle

from .declarations import reads, reference, takes, writes
from .forms import filled
from .model_schemas import Answer, values_of
from .paging import Page, Search, paged
from .reading import IDEMPOTENCY_KEY, LARGEST_ID, creation_key, json_object, sent_json

router = Router(tags=["Renewals"])

Part = Literal[Inspection.STATES]  # type: ignore[valid-type]
Outcome = Literal[("", *models.Renewal.Outcome.values)]  # type: ignore[valid-type]


class Brought(Schema):
    """An earlier certificate. What is left out is taken from `earlier-scan`, if a Thermweb issued that."""

    number: str = ""
    tested_by: str = Field("", description="Its authority.")
    mark: str = ""
    k: Number | None = None
    tested_on: date | None = Field(None, description="The day of its issue.")
    ends_on: date | None = None
    type_report: str = ""
    compartments: str = ""


class Unit(Schema):
    make: str = ""
    model: str = ""
    serial_number: str = ""
    fitted_on: date | None = None
    dependent: bool = False
    removable: bool = False
    change: Literal["correction", "replacement"] | None = None


class Visit(Schema):
    """A key that is left out keeps its value. A vehicle that is on record is found by its numbers."""

    registration: str = ""
    serial_number: str = ""
    body_number: str = ""
    kind: str = ""
    body_make: str = ""
    built_on: date | None = None
    owner: str = ""
    unit: Unit = Unit()
    earlier: Brought = Brought()
    parts: dict[Part, str] = Field(
        {}, description="For each part that was seen, the note on its defect, or an empty text."
    )
    inspected_on: date | None = None
    place: str = ""
    order_reference: str = Field("", description="Of a new job.")
    recorder_verified_on: date | None = None
    outcome: Outcome = ""
    reason: str = ""
    body_alone: bool = False


class VisitParts(BaseModel):
    visit: str = Field(
        description="A `Visit` as JSON. Files are parts named `logs`, `earlier-scan`, `plate_picture`, "
        "`marks_picture`, `roof_picture` and so on, `test_report` and `specification`."
    )


class Renewal(Answer):
    id: int
    job: int
    vehicle: int
    state: Literal[tuple(models.Renewal.State.values)]  # type: ignore[valid-type]
    place: str
    order_reference: str
    inspector: str
    inspected_on: date | None
    outcome: Outcome
    marks: str = Field(description="That it gives, or will give once it is signed.")
    holdups: list[str] = Field(description="Codes of what is missing or stops it.")
    doubts: list[str]
    earlier_certificate: int | None
    inspection: int | None
    certificate: int | None = Field(description="The document, once it is issued.")


class WholeRenewal(Renewal):
    missing: list[str] = Field(description="Its `holdups` in words.")
    tests: list[int]


class InspectionRecord(Answer):
    id: int
    vehicle: int
    document: int | None = Field(description="Null until it is signed.")
    inspected_on: date
    inspected_by: str
    place: str
    mark: str
    valid_until: date | None
    parts: dict[Part, str]
    remarks: str


class EarlierCertificate(Answer):
    id: int
    vehicle: int
    document: int | None = Field(description="Null until it is confirmed.")
    number: str
    authority: str
    issued_on: date
    valid_until: date | None
    mark: str
    k: float | None
    type_report: str
    compartments: str


class RenewalPage(Page):
    items: list[Renewal]


class InspectionPage(Page):
    items: list[InspectionRecord]


class EarlierCertificatePage(Page):
    items: list[EarlierCertificate]


class OfAVehicle(Search):
    vehicle: int | None = Field(None, ge=1, le=LARGEST_ID)


def _listed(request: Request, rows: Any, search: OfAVehicle) -> Any:
    rows = own(request.user, rows).order_by("-pk")
    rows = matching(rows, search.q, "vehicle__search") if search.q else rows
    return rows.filter(vehicle=Vehicle.surviving(search.vehicle)) if search.vehicle else rows


def _renewal(renewal: models.Renewal) -> dict[str, Any]:
    return values_of(renewal, ("id", "state", "place", "inspected_on", "outcome", "marks", "holdups", "doubts")) | {
        "job": renewal.job_id,
        "vehicle": renewal.vehicle_id,
        "order_reference": renewal.job.order_reference,
        "inspector": str(renewal.inspector or ""),
        "earlier_certificate": renewal.earlier_id,
        "inspection": renewal.inspection_id,
        "certificate": renewal.certificate and renewal.certificate.document_id,
    }


def _whole(renewal: models.Renewal) -> dict[str, Any]:
    holdups = assess(renewal).holdups
    found = {"holdups": [each.code for each in holdups], "missing": [each.text for each in holdups]}
    return _renewal(renewal) | found | {"tests": [run.pk for run in renewal.checks]}


def _recorded(request: Request, key: Any = None, **about: Any) -> dict[str, Any]:
    require(request.user, Role.OPERATOR)
    multipart = request.content_type == "multipart/form-data"
    sent = parse(Visit, json_object(request.POST.get("visit", "{}"))) if multipart else sent_json(request, Visit)
    values = sent.model_dump(exclude_unset=True)
    values |= {f"unit_{name}": value for name, value in values.pop("unit", {}).items()}
    values |= {f"earlier-{name}": value for name, value in values.pop("earlier", {}).items()}
    for name, note in values.pop("parts", {}).items():
        values |= {name: "defect" if note else "sound", f"{name}_note": note}
    form = filled(VisitForm, values | {"sending": key}, files=request.FILES, actor=request.user, **about)
    return _whole(form.store())


def _visiting(status: int) -> dict[str, Any]:
    parts = VisitParts.model_json_schema()
    return writes(Visit, WholeRenewal, status) | {"openapi_extra": takes(reference(Visit), multipart=parts)}


@router.get("/renewals", **reads(RenewalPage, 422))
def list_renewals(request: Request, search: Query[OfAVehicle]) -> dict[str, Any]:
    """The newest first."""
    rows = models.Renewal.objects.select_related("job", "inspector", "certificate")
    return paged(request, search, _listed(request, rows, search), _renewal)


@router.post("/renewals", **_visiting(201))
def create_renewal(request: Request, idempotency_key: str | None = IDEMPOTENCY_KEY) -> Status[dict[str, Any]]:
    """Needs the operator's role. It starts a job of its own, unless the vehicle is being renewed already."""
    return Status(201, _recorded(request, creation_key(request.user, idempotency_key)))


@router.get("/renewals/{int:renewal_id}", **reads(WholeRenewal, 404))
def read_renewal(request: Request, renewal_id: int) -> dict[str, Any]:
    return _whole(fetch(request.user, models.Renewal, renewal_id))


@router.post("/renewals/{int:renewal_id}", **_visiting(200))
def change_renewal(request: Request, renewal_id: int) -> dict[str, Any]:
    """Needs the operator's role."""
    return _recorded(request, renewal=fetch(request.user, models.Renewal, renewal_id))


@router.post("/renewals/{int:renewal_id}/submit", **writes(None, WholeRenewal))
def submit_renewal(request: Request, renewal_id: int) -> dict[str, Any]:
    """Needs the operator's role. A check that needs the inspector's word is submitted first, as a test."""
    return _whole(workflow.submit(renewal=fetch(request.user, models.Renewal, renewal_id), actor=request.user))


def _inspection(each: Inspection) -> dict[str, Any]:
    own_values = values_of(each, ("id", "inspected_on", "inspected_by", "place", "mark", "valid_until", "remarks"))
    return own_values | {
        "vehicle": each.vehicle_id,
        "document": each.document_id,
        "parts": values_of(each, Inspection.STATES),
    }


@router.get("/inspections", **reads(InspectionPage, 422))
def list_inspections(request: Request, search: Query[OfAVehicle]) -> dict[str, Any]:
    """The newest first, signed or not."""
    return paged(request, search, _listed(request, Inspection, search), _inspection)


def _earlier(each: Outside) -> dict[str, Any]:
    return values_of(each, ("id", "number", "valid_until", "mark", "k", "type_report", "compartments")) | {
        "vehicle": each.vehicle_id,
        "document": each.document_id,
        "authority": each.tested_by,
        "issued_on": each.tested_on,
    }


@router.get("/earlier-certificates", **reads(EarlierCertificatePage, 422))
def list_earlier_certificates(request: Request, search: Query[OfAVehicle]) -> dict[str, Any]:
    """The newest first, confirmed or not."""
    rows = Outside.objects.filter(finding=Outside.Finding.CERTIFICATE)
    return paged(request, search, _listed(request, rows, search), _earlier)
