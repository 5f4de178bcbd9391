"""The page behind a document's QR code, which anyone may open."""

import hashlib

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt

from calculations.logs.limits import MAX_BYTES
from thermweb.common.fields import UploadField
from thermweb.common.forms import Form
from thermweb.common.responses import sent

from ..models import Document
from ..standing import is_undermined


class CheckForm(Form):
    pdf = UploadField(
        label=_("The PDF that you were given"), megabytes=MAX_BYTES // 10**6, accept=".pdf", required=True
    )


@csrf_exempt  # nothing is stored, and a visitor needs no cookie
@login_not_required
def verify(request: HttpRequest, token: str) -> HttpResponse:
    document, form = get_object_or_404(Document, token=token), CheckForm(*sent(request))
    context = {"document": document, "form": form, "undermined": is_undermined(document)}
    if form.is_valid():
        digest = hashlib.sha256()
        for chunk in form.cleaned_data["pdf"].chunks():
            digest.update(chunk)
        same = {"file__sha256": digest.hexdigest()}
        original = Document.objects.filter(pk=document.pk, **same).exists()
        context["match"] = (
            "original" if original else "duplicate" if document.duplicates.filter(**same).exists() else "none"
        )
    response = render(request, "reports/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
