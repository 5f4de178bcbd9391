"""The home page, which looks across all the apps."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from reports.documents import lists as documents
from reports.evidence import standing
from reports.evidence.due import USUAL_MONTHS, Calendar, unconfirmed
from reports.evidence.failed_types import recent_retests
from reports.models import Document
from reports.signatures.keys import key_warning
from thermweb.renewals.due_list import with_renewals
from thermweb.renewals.models import Job, Renewal
from thermweb.runs.lists import listed
from thermweb.runs.models import Run
from thermweb.runs.review import rejudging
from thermweb.stations.access import Request, own
from thermweb.stations.instruments.services import falling_due
from thermweb.stations.mail import outbox
from thermweb.stations.models import KEEPERS, Person
from thermweb.vehicles.lists import NAMING

from .queue import waiting

SHOWN = 6


def home(request: Request) -> HttpResponse:
    person = request.user
    runs, issued = own(person, Run), documents.listed(own(person, Document))
    tested = runs.exclude(status=Run.Status.DRAFT).select_related("vehicle")
    in_hand = own(person, Renewal).filter(state__in=set(Renewal.State) - {*Renewal.DONE})
    context = {
        "drafts": listed(runs).filter(status=Run.Status.DRAFT, author=person, renewal_link=None)[: 2 * SHOWN],
        "waiting": waiting(person, SHOWN),
        "jobs": own(person, Job).filter(pk__in=in_hand.values("job")).select_related("client")[:SHOWN],
        "reports": issued[:SHOWN],
        "tested": tested.only(*(f"vehicle__{name}" for name in NAMING))[: 5 * SHOWN],
        "retests": recent_retests(person) if person.is_issuer else [],
        "due": falling_due(person)[:SHOWN],
        "falling_due": with_renewals(Calendar(person).within(USUAL_MONTHS, overdue=False, most=SHOWN)),
        "unconfirmed": unconfirmed(person).count(),
        "failing": outbox.failing(person).count() if person.holds(*KEEPERS) else 0,
        "undermined": standing.undermined(issued, person.station)[:SHOWN],
        "rejudged": rejudging.any_to_look_at(person.station),
        "key_warning": key_warning(person.station) if person.is_staff else None,
        "alone": person.is_administrator and not own(person, Person).exclude(pk=person.pk).exists(),
        "today": timezone.localdate(),
    }
    return render(request, "overview/home.html", context)
