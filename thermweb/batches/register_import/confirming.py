"""Confirming an import's reports in bulk, under the rules by which one is confirmed alone."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from reports.certification import outside
from reports.documents.issuing import ISSUED, index
from reports.documents.numbering import next_numbers
from reports.evidence import standing
from reports.models import Document, Outside, RegisterImport
from thermweb.common.errors import RefusalError
from thermweb.common.stored import digest
from thermweb.stations.access import require
from thermweb.stations.letterhead import heading
from thermweb.stations.models import AuditEntry, Person, Role
from thermweb.stations.records import draft_rules
from thermweb.stations.records.bulk import together
from thermweb.vehicles.models import Vehicle

from .services import ROWS_AT_ONCE

INCOMPLETE = Q(number="") | Q(Q(k=None) | Q(mean_area=None), finding=Outside.Finding.K_TEST)
DOUBTFUL = ~Q(doubts=[]) & ~INCOMPLETE


@dataclass(frozen=True)
class Order:
    """What the reviewer's password stands for. `seen` is when their page was drawn: what changed later is left out."""

    source: RegisterImport
    seen: datetime
    with_doubts: bool

    def waiting(self, after: int = 0) -> QuerySet[Outside]:
        rows = self.source.unconfirmed.filter(pk__gt=after, updated_at__lte=self.seen).exclude(INCOMPLETE)
        return (rows if self.with_doubts else rows.filter(doubts=[])).order_by("pk")


def may_confirm(person: Person, source: RegisterImport) -> bool:
    return person.holds(Role.REVIEWER) and person.pk not in draft_rules.contributors(source)


def confirm_some(*, order: Order, actor: Person, after: int = 0) -> tuple[list[Document], int | None]:
    """The next reports with ids above `after`. Gives their documents, and the `after` to go on from, if any."""
    require(actor, Role.REVIEWER)
    if not may_confirm(actor, order.source):
        raise RefusalError(_("This is signed by someone other than its author."))
    if order.source.status != RegisterImport.Status.DONE:
        raise RefusalError(_("Finish the import first."))
    with together(actor) as batch:
        drafts = list(order.waiting(after).select_for_update(no_key=True, of=["self"])[:ROWS_AT_ONCE])
        fit = _fit(drafts, order, actor)
        documents = _documents(fit, actor)
        batch.create(documents, ISSUED, lambda each: {"content": digest(each.content)})
        for draft, document in zip(fit, documents, strict=True):
            batch.change(draft, ISSUED, document=document)
        batch.flush()
        standing.review(standing.running(actor.station_id).of_any([each.vehicle_id for each in fit]), actor)
    return documents, drafts[-1].pk if len(drafts) == ROWS_AT_ONCE else None


def _fit(drafts: list[Outside], order: Order, actor: Person) -> list[Outside]:
    """With their vehicles locked, so that the histories stand still."""
    rows = Vehicle.objects.select_for_update(no_key=True, of=["self"]).order_by("pk")
    rows = rows.select_related("owner", "submitter").prefetch_related("appliances")
    vehicles = {each.pk: each for each in rows.filter(pk__in=[each.vehicle_id for each in drafts])}
    entries = AuditEntry.objects.filter(subject_type=Outside._meta.label_lower, subject_id__in=[d.pk for d in drafts])
    own = {pk for pk, person in entries.order_by().values_list("subject_id", "person") if person == actor.pk}
    fit = []
    for draft in drafts:
        if (vehicle := vehicles.get(draft.vehicle_id)) and vehicle.updated_at <= order.seen and draft.pk not in own:
            draft.vehicle, draft.source = vehicle, order.source
            if not draft.has_pdf:
                draft.file = order.source.file
            fit += [] if outside.faults(draft) else [draft]
    return fit


def _documents(drafts: list[Outside], actor: Person) -> list[Document]:
    station, documents = heading(actor.station), []
    for draft, number in zip(drafts, next_numbers(actor.station, Document.Kind.OUTSIDE, len(drafts)), strict=True):
        document = Document(
            station=actor.station,
            kind=Document.Kind.OUTSIDE,
            number=number,
            signer=actor.name,
            vehicle=draft.vehicle,
            equipment_number=draft.vehicle.equipment_number,
            content=outside.content_of(draft, station).data(),
            **outside.document_fields(draft),
        )
        if not draft.has_pdf:
            document.file = draft.file  # at hand, so the audit trail need not ask for it
        index(document, draft.number)
        documents.append(document)
    return documents
