"""What a client sees through its private link."""

from collections import defaultdict
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from reports.documents.archive import files_of, zip_download
from reports.documents.downloads import stored_pdf
from reports.evidence.due import Calendar
from reports.models import Document
from thermweb.common.responses import page_of_ids
from thermweb.stations.search import among, scanned
from thermweb.vehicles.lists import by_number
from thermweb.vehicles.models import Vehicle

from ..links import link_with
from ..mailing import in_its_language
from ..models import ClientLink
from ..ownership import fleet_of, handed_to

View = Callable[..., HttpResponseBase]


def through_a_link(view: View) -> View:
    """An unknown, a withdrawn and an expired link get the same answer."""

    @login_not_required
    @require_safe
    @wraps(view)
    def opened(request: HttpRequest, token: str, **keys: Any) -> HttpResponseBase:
        link = link_with(token)
        with timezone.override(link.station.time_zone if link else None):
            if link and not link.has_ended:
                with in_its_language(link.client):
                    response = view(request, link, **keys)
            else:
                text = _("This link has expired or has been withdrawn. Ask the station for a new one.")
                response = render(request, "dispatch/no_link.html", {"text": text}, status=404)
        response["Cache-Control"], response["X-Robots-Tag"] = "no-store", "noindex"
        return response

    return opened


def _documents(vehicles: QuerySet[Vehicle]) -> QuerySet[Document]:
    return Document.objects.of_any(vehicles.order_by().values("pk"))


def _current(link: ClientLink) -> QuerySet[Document]:
    """With a PDF, and not expired."""
    documents = _documents(fleet_of(link.client)).filter(status=Document.Status.VALID, has_pdf=True)
    return documents.exclude(valid_until__lt=timezone.localdate())


@through_a_link
def fleet(request: HttpRequest, link: ClientLink) -> HttpResponse:
    """The soonest due first, and those without a date last."""
    words = request.GET.get("q", "")
    vehicles = scanned(fleet_of(link.client), words, "registration", "serial_number", "body_number")
    calendar = Calendar(link, _documents(vehicles))
    due = {each.vehicle.pk: each for each in calendar.rows(calendar.ids(None, None))}
    order = list(dict.fromkeys([*due, *vehicles.order_by(by_number(), "pk").values_list("pk", flat=True)]))

    def read(ids: list[int]) -> list[Any]:
        shown, papers = vehicles.filter(pk__in=ids), defaultdict(list)
        for each in handed_to(link.client, _documents(shown).select_related("vehicle")):
            papers[each.vehicle.current_id].append(each)
        found = shown.in_bulk()
        return [(found[pk], due.get(pk), papers[pk]) for pk in ids]

    context = {"link": link, "page": page_of_ids(request, lambda most: order[:most], read)}
    return render(request, "dispatch/fleet.html", context | {"has_files": _current(link).exists()})


@through_a_link
def pdf(request: HttpRequest, link: ClientLink, pk: int) -> HttpResponse:
    if not (found := handed_to(link.client, _documents(fleet_of(link.client)).filter(pk=pk))):
        raise Http404
    return stored_pdf(found[0])


@through_a_link
def everything(request: HttpRequest, link: ClientLink) -> HttpResponseBase:
    ids = among(each.pk for each in handed_to(link.client, _current(link)))
    return zip_download(files_of(Document.objects.filter(pk__in=ids)), f"ATP {link.client}")
