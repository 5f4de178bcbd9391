"""Confirming an import's reports in bulk, under the rules by which one is confirmed alone."""

from dataclasses import dataclass
from datetime import UTC, datetime

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from reports.certification import outside
from reports.documents.drafts import signing_steps
from reports.documents.issuing import Examined, sign_off
from reports.models import Document, Outside, RegisterImport
from thermweb.common.errors import RefusalError
from thermweb.stations.access import own, require
from thermweb.stations.letterhead import heading
from thermweb.stations.models import AuditEntry, Person, Role
from thermweb.stations.records import draft_rules

from ..models import Batch
from ..runner import Steps
from .services import ROWS_AT_ONCE

KIND = "confirming"
INCOMPLETE = Q(number="") | Q(Q(k=None) | Q(mean_area=None), finding=Outside.Finding.K_TEST)
# One that may have failed is confirmed only alone, by someone who has opened it.
UNCLEAR = Q(doubts__icontains=Outside.Doubt.OTHER_RESULT) & ~INCOMPLETE
DOUBTFUL = ~Q(doubts=[]) & ~INCOMPLETE & ~UNCLEAR


@dataclass(frozen=True)
class Order:
    """What the reviewer's password stands for. `seen` is when their page was drawn: what changed later is left out."""

    source: RegisterImport
    seen: datetime
    with_doubts: bool

    def waiting(self, after: int = 0) -> QuerySet[Outside]:
        rows = self.source.unconfirmed.filter(pk__gt=after, updated_at__lte=self.seen).exclude(INCOMPLETE | UNCLEAR)
        return (rows if self.with_doubts else rows.filter(doubts=[])).order_by("pk")


def steps(batch: Batch, source: RegisterImport, actor: Person) -> Steps:
    """The batch's state has the order, the id of the last report that was looked at, and how many were confirmed."""
    state, order = batch.state, order_of(batch, source)
    while state["after"] is not None:
        documents, state["after"] = confirm_some(order=order, actor=actor, after=state["after"])
        state["confirmed"] += len(documents)
        yield batch.total - (order.waiting(state["after"]).count() if state["after"] else 0), batch.total


def order_of(batch: Batch, source: RegisterImport) -> Order:
    return Order(source, datetime.fromtimestamp(batch.state["seen"], UTC), batch.state["with_doubts"])


def may_confirm(person: Person, source: RegisterImport) -> bool:
    return person.holds(Role.REVIEWER) and person.pk not in draft_rules.contributors(source)


def confirm_some(*, order: Order, actor: Person, after: int = 0) -> tuple[list[Document], int | None]:
    """The next reports with ids above `after`. Gives their documents, and the `after` to go on from, if any."""
    require(actor, Role.REVIEWER)
    if not may_confirm(actor, order.source):
        raise RefusalError(_("This is signed by someone other than its author."))
    if order.source.status != RegisterImport.Status.DONE:
        raise RefusalError(_("Finish the import first."))
    ids = list(order.waiting(after).values_list("pk", flat=True)[:ROWS_AT_ONCE])
    entries = own(actor, AuditEntry).filter(subject_type=Outside._meta.label_lower, subject_id__in=ids)
    edited = {pk for pk, person in entries.order_by().values_list("subject_id", "person") if person == actor.pk}
    station = heading(actor.station)

    def as_seen(draft: Outside) -> Examined:
        if draft.vehicle.updated_at > order.seen:
            raise RefusalError(_("It changed after the list was shown."))
        draft.source = order.source
        if not draft.has_pdf:
            draft.file = order.source.file  # at hand, so that it is not fetched for each
        return outside.examined(draft, station)

    drafts, way = order.waiting().filter(pk__in=set(ids) - edited), signing_steps(as_seen)
    documents = sign_off(drafts=drafts, actor=actor, kind=Document.Kind.OUTSIDE, way=way, skip_refused=True)
    return documents, ids[-1] if len(ids) == ROWS_AT_ONCE else None
