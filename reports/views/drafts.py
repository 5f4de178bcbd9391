"""Preparing, previewing and signing certificates, inspection reports and outside reports."""

from typing import Any

from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from thermweb.common.forms.images import media_type
from thermweb.common.responses import pdf_download, sent
from thermweb.common.stored import digest
from thermweb.stations.access import Request, fetch, own, require, requires
from thermweb.stations.audit import trail
from thermweb.stations.models import PREPARERS, Station
from thermweb.stations.records.files import content_of, read_file
from thermweb.stations.records.pages import act, decided, edit_page
from thermweb.vehicles.models import Vehicle

from ..certification import certificates, inspections, outside
from ..certification.earlier import EarlierForm
from ..certification.forms import CertificateForm, InspectionForm, OutsideForm, ReferenceForm
from ..documents import drafts, issuing, rendering
from ..forms import IssueForm
from ..models import Certificate, Document, Draft, Inspection, Outside

# For each kind of draft: its model, its form, and the module with its `examined` and `issue`.
KINDS: dict[str, tuple[Any, Any, Any]] = {
    "certificate": (Certificate, CertificateForm, certificates),
    "inspection": (Inspection, InspectionForm, inspections),
    "outside": (Outside, OutsideForm, outside),
}
REPORTS = Document.objects.reports()


def _languages(station: Station) -> dict[str, str]:
    return {"language": station.language, "second_language": "fr" if station.language == "en" else "en"}


def _edit(request: Request, kind: str, draft: Draft) -> HttpResponse:
    return edit_page(
        request,
        EarlierForm if getattr(draft, "is_certificate", False) else KINDS[kind][1],
        draft,
        title=f"{draft.kind_name.capitalize()} {draft}",
        then=lambda saved: saved.get_absolute_url(),
        save=lambda form: form.store(request.user),
        template="reports/draft_form.html",
        button=_("Save and check"),
    )


@requires(*PREPARERS)
def new_certificate(request: Request, vehicle_pk: int, report_pk: int) -> HttpResponse:
    station, vehicle = request.user.station, fetch(request.user, Vehicle, vehicle_pk)
    usable = REPORTS.k_tests() | REPORTS.of(vehicle)
    draft = Certificate(
        station=station, vehicle=vehicle, report=fetch(request.user, usable, report_pk), **_languages(station)
    )
    return _edit(request, "certificate", draft)


@requires(*PREPARERS)
def by_conformity(request: Request, vehicle_pk: int) -> HttpResponse:
    vehicle, form = fetch(request.user, Vehicle, vehicle_pk), ReferenceForm(*sent(request))
    if form.is_valid():
        number = form.cleaned_data["number"]
        named = Q(number__iexact=number) | Q(run__report_number__iexact=number) | Q(outside__number__iexact=number)
        if report := own(request.user, REPORTS.k_tests()).filter(named).order_by("-revision", "-pk").first():
            return redirect("new-certificate", vehicle.pk, report.pk)
        form.add_error("number", _("This station has no test report of that number."))
    context = {
        "form": form,
        "title": _("Certify %(vehicle)s by its type") % {"vehicle": vehicle},
        "button": _("Continue"),
    }
    return render(request, "form_page.html", context | {"back": vehicle.get_absolute_url()})


@requires(*PREPARERS)
def new_inspection(request: Request, vehicle_pk: int) -> HttpResponse:
    station, vehicle = request.user.station, fetch(request.user, Vehicle, vehicle_pk)
    draft = Inspection(station=station, vehicle=vehicle, language=station.language, inspected_on=timezone.localdate())
    draft.inspected_by = request.user.name
    return _edit(request, "inspection", draft)


def photograph(request: Request, pk: int, sha256: str) -> HttpResponse:
    draft = fetch(request.user, Inspection, pk)
    if sha256 not in [each["sha256"] for each in draft.pictures]:
        raise Http404
    content = read_file(draft.station_id, sha256)
    return HttpResponse(content, media_type(content))


@requires(*PREPARERS)
def new_outside(request: Request, vehicle_pk: int) -> HttpResponse:
    vehicle = fetch(request.user, Vehicle, vehicle_pk)
    return _edit(request, "outside", Outside(station=request.user.station, vehicle=vehicle))


@requires(*PREPARERS)
def new_earlier(request: Request, vehicle_pk: int) -> HttpResponse:
    vehicle = fetch(request.user, Vehicle, vehicle_pk)
    return _edit(
        request, "outside", Outside(station=vehicle.station, vehicle=vehicle, finding=Outside.Finding.CERTIFICATE)
    )


@requires(*PREPARERS)
def edit(request: Request, kind: str, pk: int) -> HttpResponse:
    draft = fetch(request.user, KINDS[kind][0], pk)
    return redirect(draft.document) if draft.document and request.method != "POST" else _edit(request, kind, draft)


def show(request: Request, kind: str, pk: int) -> HttpResponse:
    model, _form, service = KINDS[kind]
    draft = fetch(request.user, model, pk)
    if request.method == "POST":
        require(request.user, issuing.signing_role(kind))
    if issued := draft.document or getattr(draft, "granted", None):
        return redirect(issued)
    if kind == "inspection" and (renewal := draft.renewals.first()):
        return redirect(renewal)
    found = service.examined(draft)
    form = IssueForm(*sent(request), request=request, initial={"seen": digest(found.paper.content)})
    if document := form.attempt(lambda: service.issue(draft=draft, actor=request.user, seen=form.cleaned_data["seen"])):
        decided(
            request,
            (_("Recorded as %(number)s.") if kind == "outside" else _("Issued as %(number)s.")) % {"number": document},
        )
        return redirect(document)
    if form.non_field_errors():  # once told of a change, the signer may sign the draft as it is now
        form.data = form.data.copy()  # type: ignore[attr-defined]
        form.data["seen"] = form.initial["seen"]
    context = {
        "draft": draft,
        "kind": kind,
        "content": found.paper.content,
        "basis": found.basis,
        "objections": found.objections,
        "notices": found.notices,
        "for_authority": _for_authority(draft),
        "form": form if drafts.may_sign(request.user, draft) else None,
        "may_prepare": request.user.holds(*PREPARERS),
        "history": trail.history(draft),
    }
    return render(request, "reports/draft.html", context)


def _for_authority(draft: Draft) -> bool:
    return isinstance(draft, Certificate) and not draft.station.issues_certificates


def preview(request: Request, kind: str, pk: int) -> HttpResponse:
    """A draft for the competent authority has the test's data attached, and is refused as a certificate would be."""
    model, _form, service = KINDS[kind]
    draft = fetch(request.user, model, pk)
    if isinstance(draft, Outside):
        if not draft.has_pdf:
            raise Http404
        return pdf_download(content_of(draft), draft.number)
    found = service.examined(draft)
    handed_on = _for_authority(draft) and not found.objections
    content = rendering.render(found.paper, with_data=handed_on, for_authority=handed_on)
    return pdf_download(content, f"draft-{kind}-{draft.vehicle}")


@require_POST
@requires(*PREPARERS)
def discard(request: Request, kind: str, pk: int) -> HttpResponse:
    draft = fetch(request.user, KINDS[kind][0], pk)
    act(request, lambda: drafts.discard_draft(draft=draft, actor=request.user), _("The draft is discarded."))
    return redirect(draft.vehicle)
