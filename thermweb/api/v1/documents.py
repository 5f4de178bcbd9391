"""/documents: what the station has issued."""

from datetime import date, datetime
from typing import Any, Literal

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.utils import timezone
from ninja import Query, Router
from pydantic import Field

from reports import models
from reports.documents.downloads import stored_pdf
from reports.documents.lists import DocumentList
from reports.documents.signed_pdf import public_url
from thermweb.stations.access import Request, fetch
from thermweb.vehicles.models import Vehicle

from .declarations import reads
from .model_schemas import Answer, values_of
from .paging import Page, Search, paged
from .reading import LARGEST_ID

router = Router(tags=["Documents"])

Kind = Literal["report", "inspection", "certificate", "outside"]
Standing = Literal["valid", "superseded", "withdrawn"]
_PDF = {"responses": {200: {"content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}}}}}


class Document(Answer):
    id: int
    kind: Kind
    number: str = Field(description="As it is printed, with its revision.")
    known_as: str = Field(description="For an outside report or an earlier certificate, the other side's number.")
    dated: date = Field(description="Likewise its own day, and otherwise that of its issue.")
    revision: int
    status: Standing = Field(description="`valid` until it is superseded or withdrawn, even once it has expired.")
    status_reason: str
    expired: bool
    undermined: bool = Field(description="Whether its evidence was withdrawn, or overtaken by a worse finding.")
    standing: Literal[Standing, "flagged", "expired"] = Field(description="Those three in one word, as pages show it.")
    mark: str
    equipment_number: str
    signer: str
    issued_at: datetime
    valid_until: date | None
    vehicle: int
    test: int | None = Field(description="Of a test report.")
    rests_on: int | None = Field(description="The document that it is based on.")
    supersedes: int | None
    sha256: str = Field(description="Of the PDF, or of the spreadsheet for a report that has none.")
    imported: bool = Field(description="Whether it is an earlier report from a spreadsheet.")
    has_pdf: bool
    public_url: str = Field(description="The page that its QR code leads to.")


class DocumentPage(Page):
    items: list[Document]


class DocumentSearch(Search):
    kind: Kind | None = None
    status: Literal[Standing, "expiring", "undermined"] | None = None
    vehicle: int | None = Field(None, ge=1, le=LARGEST_ID)


def _annotated(rows: Any) -> QuerySet[models.Document]:
    return (
        rows.for_lists()
        .defer("content", "search")
        .select_related("station")
        .annotate(sha256=F("file__sha256"))
        .annotate(current_vehicle=Coalesce("vehicle__merged_into", "vehicle"))
    )


def _ids_of(vehicle: int) -> QuerySet[Any]:
    return Vehicle(pk=Vehicle.surviving(vehicle)).all_ids()


def shown(document: models.Document) -> dict[str, Any]:
    names = (
        "id",
        "kind",
        "revision",
        "status",
        "status_reason",
        "expired",
        "known_as",
        "dated",
        "mark",
        "equipment_number",
    )
    return values_of(document, (*names, "signer", "valid_until", "sha256", "imported", "has_pdf")) | {
        "number": str(document),
        "undermined": document.flagged,
        "standing": document.standing.value,
        "issued_at": timezone.localtime(document.created_at),
        "vehicle": document.current_vehicle,  # type: ignore[attr-defined]
        "test": document.run_id,
        "rests_on": document.rests_on_id,
        "supersedes": document.supersedes_id,
        "public_url": public_url(document),
    }


@router.get("/documents", **reads(DocumentPage, 422))
def list_documents(request: Request, search: Query[DocumentSearch]) -> dict[str, Any]:
    """The newest first; with `status=expiring`, the first to expire."""
    rows = _annotated(DocumentList(request).rows)
    return paged(request, search, rows.filter(vehicle__in=_ids_of(search.vehicle)) if search.vehicle else rows, shown)


@router.get("/documents/{int:document_id}", **reads(Document, 404))
def read_document(request: Request, document_id: int) -> dict[str, Any]:
    return shown(fetch(request.user, _annotated(models.Document.objects.all()), document_id))


@router.get("/documents/{int:document_id}/pdf", openapi_extra=_PDF, **reads(None, 404))
def read_pdf(request: Request, document_id: int) -> HttpResponse:
    """Byte for byte as it was signed."""
    return stored_pdf(fetch(request.user, models.Document, document_id))
