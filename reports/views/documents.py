"""Issued documents: the register, downloads, and what can still be done with one."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.responses import pdf_download, sent
from thermweb.runs.models import IN_SERVICE
from thermweb.stations.access import Request, fetch, own, require, requires
from thermweb.stations.audit import trail
from thermweb.stations.models import PREPARERS, Role
from thermweb.stations.records.files import digest_of

from ..certification import certificates, plates
from ..documents import drafts, issuing, signed_pdf
from ..documents.archive import files_of, zip_download
from ..documents.downloads import stored_pdf
from ..documents.lists import DocumentList, listed
from ..evidence import standing
from ..evidence.failed_types import resting_on_the_type
from ..forms import AmendForm, DuplicateForm, WithdrawForm
from ..models import Document, Duplicate


def documents(request: Request) -> HttpResponse:
    return DocumentList(request).page("reports/list.html")


def _actions(request: Request, found: Document) -> list[tuple[str, str]]:
    """The label and the address of all that this person can do with it next."""
    person, is_report = request.user, found.kind == Document.Kind.REPORT
    is_type = Document.objects.k_tests().filter(pk=found.pk).exists()
    renews = found.kind == Document.Kind.INSPECTION or (found.run and found.run.kind == IN_SERVICE)
    is_certificate = found.kind == Document.Kind.CERTIFICATE
    if not found.in_force or not person.holds(*PREPARERS):
        return []
    offered = (
        (_("Go on with the renewal"), "renewal", renews),
        (_("Prepare the certificate"), "new-certificate", found.mark and not is_certificate),
        (
            _("Certify a series of this type"),
            "series",
            is_type and found.mark and person.holds(Role.OPERATOR, Role.ISSUER),
        ),
        (_("Issue a certified duplicate"), "duplicate", is_certificate and person.is_issuer),
        (_("Amend"), "amend-document", person.is_operator if is_report else found.kind != Document.Kind.OUTSIDE),
        (_("Withdraw"), "withdraw", person.holds(issuing.signing_role(found.kind))),
    )
    keys = {"new-certificate": [found.vehicle_id, found.pk], "renewal": [found.vehicle_id]}
    return [(label, reverse(route, args=keys.get(route, [found.pk]))) for label, route, allowed in offered if allowed]


def document(request: Request, pk: int) -> HttpResponse:
    found = standing.checked(fetch(request.user, Document, pk))
    dependants = own(request.user, Document).filter(rests_on=found)
    context = {
        "document": found,
        "sha256": digest_of(found.file_id),
        "public_url": signed_pdf.public_url(found),
        "why_flagged": standing.why_flagged(found) if found.flagged else [],
        "to_amend": list(standing.to_amend(found)),
        "dependants": listed(dependants)[:200],
        "of_a_failed_type": listed(resting_on_the_type(found).select_related(None))[:200],
        "actions": _actions(request, found),
        "history": trail.history(found),
    }
    return render(request, "reports/document.html", context)


def pdf(request: Request, pk: int) -> HttpResponse:
    return stored_pdf(fetch(request.user, Document, pk))


def duplicate_pdf(request: Request, pk: int) -> HttpResponse:
    return stored_pdf(fetch(request.user, Duplicate, pk))


def markings(request: Request, pk: int) -> HttpResponse:
    """The plate and the side marks, to scale."""
    found = fetch(request.user, Document.objects.filter(kind=Document.Kind.CERTIFICATE), pk)
    return pdf_download(plates.plate_pdf(found), f"{found}-plate-and-marks")


def _form_page(request: Request, found: Document, form: Any, title: str, lead: str, button: str) -> HttpResponse:
    context = {"form": form, "title": title % {"number": found}, "lead": lead, "button": button}
    return render(request, "form_page.html", context | {"back": found.get_absolute_url()})


def withdraw(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Document, pk)
    require(request.user, issuing.signing_role(found.kind))
    form = WithdrawForm(*sent(request), request=request)
    if form.attempt(lambda: issuing.withdraw(document=found, actor=request.user, reason=form.cleaned_data["reason"])):
        messages.success(request, _("%(number)s is withdrawn.") % {"number": found})
        return redirect(found)
    flagged = standing.flagged_by(lambda: issuing.withdraw(document=found, actor=request.user, reason="-"), found)
    context = {"form": form, "document": found, "flagged": flagged}
    context |= {"title": _("Withdraw %(number)s") % {"number": found}, "button": _("Withdraw")}
    return render(request, "reports/withdraw.html", context | {"back": found.get_absolute_url()})


@requires(*PREPARERS)
def amend(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Document, pk)
    if found.run_id:
        return redirect("amend", found.run_id)
    form = AmendForm(*sent(request))
    if draft := form.attempt(lambda: drafts.amend(document=found, actor=request.user, **form.cleaned_data)):
        return redirect(f"edit-{found.kind}", draft.pk)
    lead = _("It stays in force until someone else has signed its revision. The revision prints your reason.")
    return _form_page(request, found, form, _("Amend %(number)s"), lead, _("Start the amendment"))


@requires(Role.ISSUER)
def duplicate(request: Request, pk: int) -> HttpResponse:
    found, form = fetch(request.user, Document, pk), DuplicateForm(*sent(request), request=request)
    if form.attempt(
        lambda: certificates.issue_duplicate(
            document=found, actor=request.user, creation_key=form.cleaned_data["creation_key"]
        )
    ):
        messages.success(request, _("The certified duplicate is issued."))
        return redirect(found)
    lead = _("A replacement for a certificate that was lost, with the same number and content.")
    return _form_page(request, found, form, _("Certified duplicate of %(number)s"), lead, _("Sign and issue"))


def as_zip(request: Request) -> StreamingHttpResponse:
    """The documents of the list, as it is searched and filtered."""
    return zip_download(files_of(DocumentList(request).rows), f"documents-{timezone.localdate()}")
