"""A client's page: its vehicles, tests and documents, and what falls due."""

from django.http import HttpResponse
from django.shortcuts import redirect

from reports.documents import lists
from reports.evidence.due import USUAL_MONTHS, Calendar, unconfirmed
from reports.models import Document
from thermweb.renewals.due_list import with_renewals
from thermweb.runs.lists import listed
from thermweb.runs.models import Run
from thermweb.stations.access import Request, fetch, require
from thermweb.stations.clients.forms import ClientForm
from thermweb.stations.models import KEEPERS, Client
from thermweb.stations.records.pages import edit_page
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import save_client

SHOWN, MOST_DUE = 10, 25


def client(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Client, pk)
    if request.method == "POST":
        require(request.user, *KEEPERS)
    elif found.pk != pk:
        return redirect(found)
    vehicles = Vehicle.objects.of_client(found).select_related("owner")
    documents = Document.objects.of_any(vehicles.values("pk"))
    due = Calendar(found, documents).within(USUAL_MONTHS, overdue=True, most=MOST_DUE)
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
        documents=lists.listed(documents)[:SHOWN],
        due=with_renewals(due),
        unconfirmed=unconfirmed(found).filter(vehicle__in=vehicles.values("pk")).count(),
        contacts=found.contacts.all(),
        links=found.links.all(),
        may_edit=request.user.holds(*KEEPERS),
    )
