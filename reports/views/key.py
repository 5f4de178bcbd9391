"""The station's signing key."""

from collections.abc import Iterator
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.http.request import split_domain_port, validate_host
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations import atp
from thermweb.common.errors import RefusalError
from thermweb.common.responses import download, sent
from thermweb.stations.access import Request, requires
from thermweb.stations.models import Role, Station

from ..documents.signed_pdf import prints_address
from ..forms import KeyForm
from ..models import SigningKey
from ..signatures.keys import current_key, install_key, key_warning, public_certificate, try_key


def _warnings(station: Station, key: SigningKey) -> Iterator[str]:
    if expiry := key_warning(station):
        yield expiry
    outlived = key.valid_until < timezone.now() + timedelta(days=366 * atp.TYPE_APPROVAL_YEARS)
    if outlived and not station.time_stamp_server:
        yield _(
            "Documents will outlast this key, and PDF readers will then no longer accept their signatures. "
            "Name a time-stamp server in the station's settings."
        )
    host = split_domain_port(urlsplit(station.site_url).netloc)[0]
    if not prints_address(station):
        yield _(
            "Documents get no QR code, since %(address)s works only on this computer. "
            "Give a public address in the station's settings."
        ) % {"address": station.site_url}
    elif not validate_host(host, settings.ALLOWED_HOSTS):
        yield _(
            "This server does not answer to the name %(host)s, to which the QR codes lead. "
            "Name it in THERMWEB_URL or THERMWEB_HOSTS."
        ) % {"host": host}


def _trial(request: Request) -> HttpResponse:
    try:
        try_key(actor=request.user)
    except RefusalError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, _("A trial page was signed and checked."))
    return redirect("signing")


@requires(Role.ADMINISTRATOR)
def signing(request: Request) -> HttpResponse:
    if request.method == "POST" and "trial" in request.GET:
        return _trial(request)
    form = KeyForm(*sent(request), request=request)
    data = form.cleaned_data if form.is_valid() else {}
    if form.attempt(
        lambda: install_key(actor=request.user, content=data["file"].read(), passphrase=data["key_password"])
    ):
        messages.success(request, _("From now on, documents are signed with this key."))
        return redirect("signing")
    station = request.user.station
    key = current_key(station)
    context = {
        "form": form,
        "key": key,
        "warnings": list(_warnings(station, key)),
        "site_url": station.site_url if prints_address(station) else "",
        "time_stamp_server": station.time_stamp_server,
    }
    return render(request, "reports/signing.html", context)


def certificate(request: Request) -> HttpResponse:
    return download(public_certificate(current_key(request.user.station)), "station.pem", "application/x-pem-file")
