"""The parts of documents, and the panels that this app adds to the pages of runs and vehicles."""

from typing import Any

import segno
from django import template
from django.utils.safestring import SafeString

from thermweb.common.drawing import svg
from thermweb.runs.models import Run
from thermweb.stations.models import PREPARERS
from thermweb.vehicles.models import CapacityReport, Vehicle
from thermweb.vehicles.unit_models.services import withdraw_report

from ..certification.renewal import report_to_certify
from ..documents import items
from ..evidence import basis, timeline
from ..evidence.history import history_of
from ..evidence.standing import flagged_by, running, to_amend
from ..forms import review_forms
from ..models import Document

register = template.Library()
register.simple_tag(items.certificate_items)
register.filter(items.inspected)
register.filter(items.states)
register.filter(items.recorded)
register.filter(basis.reasons_against)

# The height of capitals in the product's font, as a share of its size.
CAP_HEIGHT = 0.698


@register.simple_tag
def qr_code(url: str) -> SafeString:
    code = segno.make(url, error="m", micro=False)
    size = len(code.matrix) + 4
    dark = "".join(f"M{x + 2} {y + 2}h1v1h-1z" for y, row in enumerate(code.matrix) for x, on in enumerate(row) if on)
    return svg.picture(size, size, url, svg.path(dark, "none", "#000"), class_="qr")


@register.simple_tag(takes_context=True)
def both(context: Any, text: Any) -> SafeString:
    """Text in a certificate's two languages."""
    return items.in_both(context["content"].languages, text)


@register.filter
def letters(millimetres: float, scale: float = 1.0) -> str:
    """The font size, in CSS, that gives capitals at least this high."""
    return f"{millimetres * scale / CAP_HEIGHT + 0.01:.2f}mm"


@register.inclusion_tag("reports/parts/review_panel.html", takes_context=True)
def review_panel(context: Any, run: Run) -> dict[str, Any]:
    return {"run": run, "csrf_token": context["csrf_token"], **review_forms(context["request"], run)}


@register.inclusion_tag("reports/parts/vehicle_panel.html", takes_context=True)
def documents_of(context: Any, vehicle: Vehicle) -> dict[str, Any]:
    documents, history = Document.objects.of(vehicle), history_of(vehicle)
    drafts = (vehicle.certificates, vehicle.inspections, vehicle.outsides)
    refilled = any(each.replacement_refrigerant for each in history.vehicle.appliances)
    return {
        "vehicle": vehicle,
        "to_amend": [(each, text) for each in running(vehicle).of(vehicle) for text in to_amend(each)]
        if refilled
        else [],
        "documents": documents.for_lists().defer("content"),
        "drafts": [draft for each in drafts for draft in each.filter(document=None, renewals=None)],
        "renewals": vehicle.renewals.exclude(state__in=("signed", "sent")),
        "report": report_to_certify(history),
        "found": history.found,
        "moments": timeline.past(history) + timeline.due(history),
        "may_prepare": context["user"].holds(*PREPARERS),
    }


@register.inclusion_tag("reports/parts/to_be_flagged.html", takes_context=True)
def flagged_without(context: Any, report: CapacityReport) -> dict[str, Any]:
    return {"flagged": flagged_by(lambda: withdraw_report(report=report, actor=context["user"], reason="-"), report)}
