"""The station's signing key."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from thermweb.common.responses import download, sent
from thermweb.stations.access import Request, requires
from thermweb.stations.models import Role

from ..forms import KeyForm
from ..signing import current_key, install_key, public_certificate


@requires(Role.ADMINISTRATOR)
def signing(request: Request) -> HttpResponse:
    form = KeyForm(*sent(request), request=request)
    data = form.cleaned_data if form.is_valid() else {}
    if form.attempt(
        lambda: install_key(actor=request.user, content=data["file"].read(), passphrase=data["key_password"])
    ):
        messages.success(request, _("From now on, documents are signed with this key."))
        return redirect("signing")
    context = {"form": form, "key": current_key(request.user.station), "site_url": settings.SITE_URL}
    return render(request, "reports/signing.html", context)


def certificate(request: Request) -> HttpResponse:
    return download(public_certificate(current_key(request.user.station)), "station.pem", "application/x-pem-file")
