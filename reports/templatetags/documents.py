"""The parts of documents, and the panels that this app adds to the pages of runs and vehicles."""

from dataclasses import asdict
from typing import Any

import segno
from django import template
from django.utils import translation
from django.utils.html import format_html
from django.utils.safestring import SafeString

from calculations.text import Note
from thermweb.common import svg
from thermweb.common.templatetags.figures import sentence
from thermweb.runs.models import Run
from thermweb.vehicles.models import Vehicle

from ..basis import basis_for
from ..drafts import PREPARERS
from ..forms import review_forms
from ..models import Document
from ..standing import in_force

register = template.Library()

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
    """Text in a certificate's two languages. What a template marks for translation is lazy, so it resolves in each."""
    texts = []
    for language in context["languages"]:
        with translation.override(language):
            texts.append(translation.gettext(text) if isinstance(text, str) else str(text))
    return (
        format_html('{} <span class="second">/ {}</span>', *texts)
        if len(set(texts)) > 1
        else format_html("{}", texts[0])
    )


@register.filter
def letters(millimetres: float, scale: float = 1.0) -> str:
    """The font size, in CSS, that gives capitals at least this high."""
    return f"{millimetres * scale / CAP_HEIGHT + 0.01:.2f}mm"


@register.filter
def where(appliances: list[dict[str, Any]], condition: str) -> list[dict[str, Any]]:
    """`condition` is a key of an appliance, or "not" and one."""
    negated, _, key = condition.rpartition(" ")
    return [each for each in appliances if bool(each[key]) != bool(negated)]


@register.filter
def reason(note: Note) -> str:
    return sentence(asdict(note))


@register.inclusion_tag("reports/parts/review_panel.html", takes_context=True)
def review_panel(context: Any, run: Run) -> dict[str, Any]:
    return {"run": run, "csrf_token": context["csrf_token"], **review_forms(context["request"], run)}


@register.inclusion_tag("reports/parts/vehicle_panel.html", takes_context=True)
def documents_of(context: Any, vehicle: Vehicle) -> dict[str, Any]:
    documents = Document.objects.filter(vehicle=vehicle)
    report = in_force(documents).exclude(kind=Document.Kind.CERTIFICATE).first()
    return {
        "vehicle": vehicle,
        "documents": documents.defer("content"),
        "drafts": [*vehicle.certificates.filter(document=None), *vehicle.inspections.filter(document=None)],
        "report": report,
        "basis": basis_for(vehicle, report) if report else None,
        "may_prepare": context["user"].holds(*PREPARERS),
    }
