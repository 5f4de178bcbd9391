"""A client's page: its vehicles, tests and documents, and what falls due."""

from datetime import date

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from calculations import atp
from reports.documents import lists
from reports.evidence import standing
from reports.models import Document, Documents
from thermweb.runs.lists import listed
from thermweb.runs.models import Run
from thermweb.stations.access import Request, fetch, require
from thermweb.stations.clients.forms import ClientForm
from thermweb.stations.models import PREPARERS, Client, Role
from thermweb.stations.records.pages import edit_page
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import save_client

SHOWN = 10
KEEPERS = (Role.OPERATOR, Role.ADMINISTRATOR)


def renewals_due(documents: Documents) -> list[Document]:
    """For each vehicle, the document that runs longest, if that ends soon or has ended. The soonest come first.

    It is a certificate, or a report on the body where the vehicle has never had one that still stands.
    """
    dated = documents.in_force().select_related("vehicle__merged_into")
    rows = dated.values_list("pk", "vehicle", "vehicle__merged_into", "kind", "mark", "valid_until")
    longest: dict[int, tuple[bool, date, int]] = {}
    for pk, vehicle, survivor, kind, mark, end in rows:
        certified = kind == Document.Kind.CERTIFICATE
        if end and (certified or mark in atp.K_LIMITS):
            key, this = survivor or vehicle, (certified, end, pk)
            longest[key] = max(longest.get(key, this), this)
    soon = timezone.localdate() + standing.EXPIRING_WITHIN
    due = [pk for _certified, end, pk in longest.values() if end <= soon]
    return list(lists.listed(dated.filter(pk__in=due)).order_by("valid_until", "pk"))


def client(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Client, pk)
    if request.method == "POST":
        require(request.user, *KEEPERS)
    elif found.pk != pk:
        return redirect(found)
    vehicles = Vehicle.objects.of_client(found).select_related("owner")
    documents = Document.objects.of_any(vehicles.values("pk"))
    latest, due = list(lists.listed(documents)[:SHOWN]), renewals_due(documents)
    return edit_page(
        request,
        ClientForm,
        found,
        title=found.name,
        then=found,
        save=lambda form: save_client(client=form.record(), actor=request.user),
        template="overview/client.html",
        client=Client.objects.get(pk=found.pk),  # the form changes its own instance
        vehicles=vehicles[:SHOWN],
        runs=listed(Run.objects.filter(vehicle__in=vehicles.values("pk")))[:SHOWN],
        documents=latest,
        due=due,
        may_edit=request.user.holds(*KEEPERS),
        may_renew=request.user.holds(*PREPARERS),
    )
