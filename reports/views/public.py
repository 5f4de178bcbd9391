"""The page behind a document's QR code, which anyone may open."""

import hashlib
from collections.abc import Iterator

from django.contrib.auth.decorators import login_not_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext, gettext_lazy
from django.views.decorators.csrf import csrf_exempt

from calculations.logs.limits import MAX_BYTES
from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import UploadField
from thermweb.common.i18n.dates import day
from thermweb.common.responses import sent
from thermweb.runs.kinds.base import kind_named

from ..certification.plates import as_issued
from ..evidence.standing import checked
from ..models import Document


class CheckForm(Form):
    pdf = UploadField(
        label=gettext_lazy("The PDF that you were given"),
        megabytes=MAX_BYTES // 10**6,
        accept=".pdf",
        required=True,
        keep=False,
    )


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
        "warnings": list(_warnings(document)),
        "in_doubt": match == "none" or bool(form.errors),
        "match": match,
        "form": form,
    }
    response = render(request, "reports/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
