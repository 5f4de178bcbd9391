"""The one queue of all that awaits a second person."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from reports.certification.certificates import examined
from reports.documents.drafts import may_sign
from reports.models import Certificate, Document, Inspection, Outside, RegisterImport
from thermweb.batches.register_import import confirming
from thermweb.renewals import workflow as renewing
from thermweb.renewals.models import Renewal
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.models import Run
from thermweb.runs.review.workflow import may_review
from thermweb.stations.access import Request, own
from thermweb.stations.models import Person
from thermweb.vehicles.models import CapacityReport
from thermweb.vehicles.unit_models.services import may_confirm

MOST = 200  # of each kind


@dataclass(frozen=True)
class Waiting:
    """`is_theirs` tells whether the person may decide it, which takes queries."""

    record: Any
    kind: str
    subject: object
    mark: str
    author: Person | None
    is_theirs: Callable[[], bool]

    @property
    def since(self) -> datetime:
        return self.record.updated_at


def _may_issue(person: Person, draft: Certificate) -> bool:
    """One that something stops is passed over, since that is often later in the queue."""
    return person.station.issues_certificates and may_sign(person, draft) and not examined(draft).objections


def _of_each_kind(person: Person, most: int) -> Iterator[Waiting]:
    def oldest(rows: Any, *related: str) -> Any:
        return rows.select_related(*related).order_by("updated_at")[:most]

    in_review = (Renewal.State.SUBMITTED, Renewal.State.REVIEWED)
    for each in oldest(own(person, Renewal).filter(state__in=in_review), "vehicle", "inspector"):
        yield Waiting(
            each, _("Renewal"), each.vehicle, each.marks, each.inspector, partial(renewing.may_sign, person, each)
        )
    for run in oldest(
        own(person, Run).filter(status=Run.Status.SUBMITTED).exclude(renewal_link__renewal__state__in=in_review),
        "vehicle",
        "submitter",
    ):
        title = kind_named(run.kind).title
        yield Waiting(run, title, run.vehicle, run.mark, run.submitter, partial(may_review, person, run))
    unanswered = own(person, Certificate).exclude(answer__document__status=Document.Status.VALID)
    for rows in (unanswered, own(person, Inspection), own(person, Outside).filter(source=None)):
        for each in oldest(rows.filter(document=None, renewals=None), "vehicle", "author"):
            theirs = partial(_may_issue if isinstance(each, Certificate) else may_sign, person, each)
            yield Waiting(each, each.kind_name, each.vehicle, each.mark, each.author, theirs)
    unconfirmed = Exists(Outside.objects.filter(source=OuterRef("pk"), document=None, renewals=None))
    for each in oldest(own(person, RegisterImport).filter(unconfirmed), "author"):
        yield Waiting(each, _("Imported reports"), each, "", each.author, partial(confirming.may_confirm, person, each))
    for each in oldest(own(person, CapacityReport).filter(status=CapacityReport.Status.DRAFT), "unit_model"):
        yield Waiting(each, _("Capacity report"), each.unit_model, "", None, partial(may_confirm, person, each))


def waiting(person: Person, most: int = MOST) -> list[Waiting]:
    """The longest waiting first."""
    return sorted(_of_each_kind(person, most), key=lambda each: each.since)[:most]


def queue(request: Request) -> HttpResponse:
    rows = waiting(request.user)
    return render(request, "overview/queue.html", {"waiting": rows, "more": len(rows) == MOST})


def next_in_line(request: Request) -> HttpResponse:
    """The first that this person may decide."""
    if first := next((each for each in waiting(request.user) if each.is_theirs()), None):
        return redirect(first.record)
    messages.info(request, _("Nothing more is waiting for you."))
    return redirect("queue")
