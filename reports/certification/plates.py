"""A certificate's plate and side marks, and the equipment number that the plate and the public page share."""

from typing import Any

from django.utils.translation import gettext as _

from calculations import atp
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.languages import for_the_record
from thermweb.common.pdf.render import render_pdf

from ..documents.contents import CertificateContent
from ..evidence.standing import checked
from ..models import Document


def as_issued(document: Document) -> dict[str, Any]:
    """What the document was drawn from. Every kind has its `station` and its `vehicle` there."""
    data: dict[str, Any] = document.run.snapshot.data if document.run and document.run.snapshot else document.content
    return data


def equipment_number(document: Document) -> str:
    """The plate stays with the body, so the body's number comes before the registration."""
    return str(as_issued(document)["vehicle"]["body_number"] or document.equipment_number).upper()


def has_plate(document: Document) -> bool:
    return document.kind == Document.Kind.CERTIFICATE and document.in_force and not checked(document).flagged


def _side_marks(content: CertificateContent) -> list[dict[str, Any]]:
    """Where the mark does not tell of the compartments, each has one of its own."""
    marks = [("", mark) for mark in content.shown_mark.split()]
    if content.compartments and not content.displayed:
        own = [(str(number), mark) for number, mark in enumerate(content.compartments, start=1) if mark]
        marks = [*own, *(each for each in marks if each[1] not in content.compartments)]
    return [{"compartment": number, "mark": mark, "wide": "-" in mark} for number, mark in marks]


def plate_pdf(document: Document) -> bytes:
    """The plate, and a side mark for each of its marks, to scale."""
    if not has_plate(document):
        raise RefusalError(_("Only a certificate that is in force, on a report that holds, has a plate."))
    content = document.as_certificate
    tare, payload = content.vehicle.tare, content.vehicle.payload
    scale = 0.5 if tare and payload and tare + payload <= atp.LIGHT_VEHICLE_MASS else 1.0
    with for_the_record("en"):
        context = {"document": document, "station": content.station, "scale": scale, "atp": atp}
        context |= {"marks": content.shown_mark, "sides": _side_marks(content), "compartments": content.compartments}
        return render_pdf("print/markings.html", context)
