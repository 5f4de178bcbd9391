"""The home page, which looks across all the apps."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from reports import lists as documents
from reports import standing
from reports.drafts import unsigned
from reports.models import Document
from reports.signing import key_warning

from .runs import rejudging
from .runs.lists import listed
from .runs.models import Run
from .stations.access import Request, own
from .stations.instruments import falling_due
from .stations.models import Person
from .vehicles.lists import NAMING

SHOWN = 6


def home(request: Request) -> HttpResponse:
    person = request.user
    runs, issued = own(person, Run), own(person, Document).only(*documents.LISTED)
    tested = runs.exclude(status=Run.Status.DRAFT).select_related("vehicle")
    context = {
        "drafts": listed(runs).filter(status=Run.Status.DRAFT, author=person)[: 2 * SHOWN],
        "waiting": listed(runs).filter(status=Run.Status.SUBMITTED).order_by("pk")[:SHOWN],
        "reports": issued[:SHOWN],
        "tested": tested.only(*(f"vehicle__{name}" for name in NAMING))[: 5 * SHOWN],
        "unsigned": unsigned(person, SHOWN),
        "due": falling_due(person)[:SHOWN],
        "expiring": standing.not_renewed(standing.expiring(issued))[:SHOWN],
        "undermined": standing.undermined(issued, person.station)[:SHOWN],
        "rejudged": rejudging.any_to_look_at(person.station),
        "key_warning": key_warning(person.station) if person.is_staff else None,
        "alone": person.is_administrator and not own(person, Person).exclude(pk=person.pk).exists(),
        "today": timezone.localdate(),
    }
    return render(request, "home.html", context)
