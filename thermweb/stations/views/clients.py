"""The station's clients."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from thermweb.common.responses import page_of

from ..access import Request, fetch, own, requires
from ..forms import ClientForm
from ..models import Client, Role
from ..pages import edit_page


def filtered(request: Request) -> QuerySet[Client]:
    return own(request.user, Client).filter(name__icontains=request.GET.get("q", "").strip())


def clients(request: Request) -> HttpResponse:
    return render(request, "stations/clients.html", {"page": page_of(request, filtered(request))})


@requires(Role.OPERATOR, Role.ADMINISTRATOR)
def client(request: Request, pk: int | None = None) -> HttpResponse:
    found = Client(station=request.user.station) if pk is None else fetch(request.user, Client, pk)
    return edit_page(request, ClientForm, found, title=found.name or _("New client"), then="clients")
