"""A series: the list, what it comes to, the signing, and the download."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from reports.documents.archive import files_of, zip_download
from reports.evidence.basis import basis_for
from reports.models import Certificate, Document
from thermweb.common.errors import RefusalError
from thermweb.common.responses import sent
from thermweb.stations.access import Request, own, requires
from thermweb.stations.models import Role
from thermweb.vehicles.services import copy_of

from .. import pages
from . import services, signing
from .forms import ConfirmForm, ListForm
from .ranges import MOST_UNITS
from .register import Register


def _files_url(report: Document, documents: Iterable[Document | None]) -> str:
    ids = ",".join(str(each.pk) for each in documents if each)
    return ids and f"{reverse('series-files', args=[report.pk])}?ids={ids}"


def _as_cell(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"') else text


def _initial(request: Request, report: Document) -> dict[str, Any]:
    language = request.user.station.language
    initial = {"language": language, "second_language": "fr" if language == "en" else "en"}
    if "waiting" in request.GET and (drafts := list(_waiting(request, report).select_related("vehicle")[:MOST_UNITS])):
        initial = {name: getattr(drafts[0], name) for name in ("mark", "language", "second_language")}
        serials = (each.vehicle.serial_number for each in drafts if each.mark == drafts[0].mark)
        initial["units"] = "\n".join(map(_as_cell, serials))
    return initial | {"owner": report.vehicle.owner.name if report.vehicle.owner else ""}


def _waiting(request: Request, report: Document) -> QuerySet[Certificate]:
    return services.waiting(request.user, report).exclude(vehicle__serial_number="")


@requires(Role.OPERATOR, Role.ISSUER)
def series(request: Request, pk: int) -> HttpResponse:
    report = services.reference_report(request.user, pk)
    register = Register(request.user) if request.method == "POST" else None
    form = ListForm(*sent(request), report=report, register=register, initial=_initial(request, report))
    if register and form.is_valid() and "change" not in request.POST:
        return _check(request, form, register)
    batch = pages.signing(request, signing.KIND, pk)
    context = {
        "form": form,
        "report": report,
        "last": signing.counted(signing.outcomes_of(batch, request.user) if batch else []),
        "waiting": _waiting(request, report).count(),
    }
    return render(request, "batches/series/list.html", context)


def _check(request: Request, listed: ListForm, register: Register) -> HttpResponse:
    """Shows what the list comes to. Once that is confirmed, an issuer goes on to sign and anyone else has drafts."""
    actor, report, units, terms = request.user, listed.report, listed.listing.units, listed.terms()
    issues = actor.is_issuer and actor.station.issues_certificates
    rows = services.rehearse(units=units, terms=terms, register=register)
    seen, data = services.seen_in(rows), request.POST.copy() if "confirm" in request.POST else None
    form = ConfirmForm(data, request=request, issues=issues, initial={"seen": seen})
    if done := form.attempt(
        lambda: services.prepare(units=units, rows=rows, seen=form.cleaned_data["seen"], terms=terms, register=register)
    ):
        if issues:
            pages.begin_signing(request, signing.KIND, report.pk, signing.state_of(done), len(done))
            return redirect("series-progress", report.pk)
        text = _("Drafts prepared: %(ahead)d. Had a certificate already: %(certified)d. Refused: %(refused)d.")
        messages.success(request, text % _counts(done))
        return redirect("queue")
    if data and form.non_field_errors():  # once told of a change, the person may confirm the list as it is now
        data["seen"] = seen
    languages = dict(listed.fields["language"].choices)  # type: ignore[attr-defined]
    context = {
        "form": form,
        "listed": listed,
        "report": report,
        "terms": terms,
        "languages": [languages[terms.language], languages[terms.second_language]],
        "rows": rows,
        "counts": _counts(rows),
        "issues": issues,
        "next_unit": basis_for(copy_of(report.vehicle), report),
        "files_url": _files_url(report, (row.document for row in rows)),
    }
    return render(request, "batches/series/check.html", context)


def _counts(rows: list[services.Row]) -> dict[str, int]:
    counts = {state: sum(row.state == state for row in rows) for state in (services.CERTIFIED, services.REFUSED)}
    return counts | {"ahead": sum(row.goes_ahead for row in rows)}


@requires(Role.ISSUER)
def progress(request: Request, pk: int) -> HttpResponse:
    report = services.reference_report(request.user, pk)
    if not (batch := pages.signing(request, signing.KIND, pk)):
        return pages.leave_for(request, reverse("series", args=[pk]))
    if "stop" in request.POST:
        batch.delete()
        messages.info(request, _("The signing is stopped. What was not signed stays as drafts."))
        return redirect("series", pk)
    live = pages.is_live(request)
    context = pages.go_on(request, batch, signing.steps(batch, report, request.user), one_step=live)
    if request.method == "POST" and not context["password_form"] and (batch.finished or not live):
        return pages.leave_for(request, request.path)
    outcomes = signing.outcomes_of(batch, request.user)
    context |= {
        "report": report,
        "outcomes": outcomes,
        "counts": signing.counted(outcomes),
        "files_url": _files_url(report, (each.document for each in outcomes)),
    }
    return render(request, "batches/series/progress.html", context)


def files(request: Request, pk: int) -> StreamingHttpResponse:
    report = services.reference_report(request.user, pk)
    ids = [each for each in request.GET.get("ids", "").split(",") if each.isdecimal() and len(each) < 10]
    documents = own(request.user, Document).filter(kind=Document.Kind.CERTIFICATE, pk__in=ids[:MOST_UNITS])
    if not documents:
        raise RefusalError(_("This address names no certificate. Paste the list of units again to get a new one."))
    return zip_download(files_of(documents, with_plates=True), f"series-{report}")
