"""The pages that anyone may open: the one behind a document's QR code, and the one that finds a certificate."""

import hashlib
from collections.abc import Iterator

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext, gettext_lazy
from django.views.decorators.csrf import csrf_exempt

from calculations.logs.limits import MAX_BYTES
from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import UploadField
from thermweb.common.i18n.dates import day
from thermweb.common.middleware import client_address
from thermweb.common.responses import sent
from thermweb.common.spelling import fold
from thermweb.runs.kinds.base import kind_named
from thermweb.stations.accounts.guesses import TooManyTriesError, limited
from thermweb.stations.search import with_word

from ..certification.plates import as_issued
from ..evidence.standing import checked
from ..models import Document

LONGEST_SIGN = 3
MOST_WRONG = 10  # tries from one address in a quarter of an hour


class CheckForm(Form):
    pdf = UploadField(
        label=gettext_lazy("The PDF that you were given"),
        megabytes=MAX_BYTES // 10**6,
        accept=".pdf",
        required=True,
        keep=False,
    )


class FindForm(Form):
    number = forms.CharField(label=gettext_lazy("Number of the certificate"), max_length=80)
    vehicle = forms.CharField(label=gettext_lazy("Registration or VIN"), max_length=80)


def _match(document: Document, upload: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    same = {"file__sha256": digest.hexdigest()}
    if Document.objects.filter(pk=document.pk, **same).exists():
        return "original"
    return "duplicate" if document.duplicates.filter(**same).exists() else "none"


def _warnings(document: Document) -> Iterator[str]:
    if document.status == Document.Status.WITHDRAWN:
        yield gettext("This document was withdrawn on %(day)s.") % {"day": day(document.updated_at)}
    elif not document.in_force:
        yield gettext("This document was superseded on %(day)s.") % {"day": day(document.successor.created_at)}
    elif document.expired:
        yield gettext("This document expired on %(day)s.") % {"day": day(document.valid_until)}
    if document.flagged:
        yield gettext(
            "The evidence for this document no longer holds: a report was withdrawn or revised for the worse, "
            "or a later finding contradicts it."
        )


@csrf_exempt  # nothing is stored, and a visitor needs no cookie
@login_not_required
def verify(request: HttpRequest, token: str) -> HttpResponse:
    """Another station's report is only on record here, so this station does not vouch for it."""
    document = checked(get_object_or_404(Document.objects.exclude(kind="outside"), token=token))
    form, issued = CheckForm(*sent(request)), as_issued(document)
    match = _match(document, form.cleaned_data["pdf"]) if form.is_valid() else ""
    context = {
        "document": document,
        "test": kind_named(document.run.kind).title if document.run else "",
        "station_name": issued["station"]["name"],
        "registration": issued["vehicle"]["registration"],
        "serial_number": issued["vehicle"]["serial_number"],
        "warnings": list(_warnings(document)),
        "in_doubt": match == "none" or bool(form.errors),
        "match": match,
        "form": form,
    }
    response = render(request, "reports/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


def _certificate(number: str, vehicle: str) -> Document | None:
    """Both must be whole. The number may have its country sign before it, as the certificate prints it."""
    certificates, wanted = Document.objects.filter(kind=Document.Kind.CERTIFICATE), fold(number)
    keys = {wanted[letters:] for letters in range(LONGEST_SIGN + 1)} - {""}
    for each in with_word(certificates, keys)[:50] if fold(vehicle) else ():
        issued, today = each.content["vehicle"], each.vehicle.current
        names = (issued["registration"], issued["serial_number"], issued["body_number"], today.registration)
        numbers = (str(each), f"{each.content['station']['country_sign']} {each}")
        if wanted in map(fold, numbers) and fold(vehicle) in map(fold, names):
            return each
    return None


@csrf_exempt  # a visitor needs no cookie
@login_not_required
def find(request: HttpRequest) -> HttpResponse:
    """A wrong number and a wrong vehicle get the same answer."""
    form, status = FindForm(sent(request)[0]), 200
    if form.is_valid():
        try:
            found = limited(f"address {client_address(request)}", MOST_WRONG, lambda: _certificate(**form.cleaned_data))
        except TooManyTriesError as error:
            form.add_error(None, str(error))
            status = 429
        else:
            if found:
                return redirect("verify", found.token)
            form.add_error(None, gettext("No certificate that was issued here has that number and that vehicle."))
    return render(request, "reports/find.html", {"form": form}, status=status)
