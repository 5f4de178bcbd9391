"""The one search box."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from reports.documents.lists import DocumentList
from reports.models import Outside
from thermweb.runs.lists import TestList
from thermweb.stations.access import Request, own
from thermweb.stations.clients.lists import ClientList
from thermweb.stations.instruments.lists import InstrumentList
from thermweb.stations.search import scanned
from thermweb.vehicles.lists import VehicleList
from thermweb.vehicles.unit_models.lists import UnitModelList
from thermweb.worksheets.lists import WorksheetList

SHOWN = 8


@dataclass(frozen=True)
class Hits:
    """`route` is their list's. `more` is where all of them are, if some are left out."""

    title: str
    route: str
    rows: list[Any]
    more: str


def _first(title: str, route: str, rows: QuerySet[Any], words: str) -> Hits:
    """The ids are sorted alone, which spares the database from sorting every column of every match."""
    ids = list(rows.values_list("pk", flat=True)[: SHOWN + 1])
    more = f"{reverse(route)}?{urlencode({'q': words})}" if len(ids) > SHOWN else ""
    return Hits(title, route, list(rows.filter(pk__in=ids[:SHOWN])), more)


def _everywhere(request: Request, words: str) -> Iterator[Hits]:
    for title, route, register in (
        (_("Vehicles"), "vehicles", VehicleList),
        (_("Clients"), "clients", ClientList),
        (_("Tests"), "runs", TestList),
        (_("Documents"), "documents", DocumentList),
        (_("Instruments"), "instruments", InstrumentList),
        (_("Unit models"), "unit-models", UnitModelList),
        (_("Worksheets"), "worksheets", WorksheetList),
    ):
        form: Any = register(request)
        yield _first(title, route, form.listed(form.by_q(form.everything(), words)), words)
    unconfirmed = own(request.user, Outside).filter(document=None).select_related("vehicle").order_by("-pk")
    found = scanned(unconfirmed, words, "number", "tested_by", "vehicle__search")
    yield _first(_("Reports awaiting confirmation"), "drafts", found, words)


def search(request: Request) -> HttpResponse:
    words = request.GET.get("q", "").strip()
    found = [hits for hits in _everywhere(request, words) if hits.rows] if words else []
    return render(request, "overview/search.html", {"words": words, "found": found})
