"""The page that lists the station's clients."""

from django.http import HttpResponse

from ..access import Request
from .lists import ClientList


def clients(request: Request) -> HttpResponse:
    return ClientList(request).page("stations/clients.html")
