"""Numbering, rendering, signing and storing a document, as one step that either happens or does not."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from django.db import transaction
from django.db.models import QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from thermweb.common.errors import RefusalError
from thermweb.common.stored import digest
from thermweb.runs.models import Run
from thermweb.runs.review import workflow
from thermweb.runs.review.differences import differences
from thermweb.runs.sheets.compose import frozen
from thermweb.stations.access import own, require
from thermweb.stations.models import Person, Role
from thermweb.stations.records.bulk import BulkWrites, together
from thermweb.stations.records.files import store_file
from thermweb.stations.records.merging import locked_survivors
from thermweb.stations.records.saving import locked, save_record
from thermweb.stations.search import search_text
from thermweb.vehicles.models import Vehicle

from ..evidence import standing
from ..evidence.failed_types import tell_issuers
from ..models import Document, Draft, SigningKey
from ..signatures.keys import current_key
from .contents import OutsideContent
from .numbering import next_numbers
from .rendering import Paper, report_paper
from .signed_pdf import public_url as public_url
from .signed_pdf import signed_pdf

ISSUED = gettext_noop("issued")


R = TypeVar("R", bound=Run | Draft)


@dataclass(frozen=True)
class Examined:
    """A draft held against the record as it stands. Its page shows this, and `sign_off` goes by the same.

    `fields` are those of its document. `objections` stop the signature, and `notices` are for the signer to know.
    """

    paper: Paper
    fields: dict[str, Any]
    objections: list[str]
    notices: list[str] = field(default_factory=list)
    basis: Any = None


@dataclass(frozen=True)
class SigningSteps(Generic[R]):
    """Each step is given the locked draft. `signed` finds an earlier click's document."""

    signed: Callable[[R], Document | None]
    examine: Callable[[R], Examined]
    record: Callable[[R, Document, BulkWrites], Any]


def signing_role(kind: str) -> Role:
    return Role.ISSUER if kind == Document.Kind.CERTIFICATE else Role.REVIEWER


def _document(draft: Run | Draft, found: Examined, numbers: Iterator[str], actor: Person, key: SigningKey) -> Document:
    """Not yet stored. An outside report keeps its own file, and is found by its own number too."""
    paper, fields = found.paper, found.fields
    document = Document(station=actor.station, kind=paper.kind, signer=actor.name, vehicle=draft.vehicle, **fields)
    document.equipment_number = paper.content.vehicle.equipment_number
    if earlier := document.supersedes and locked(document.supersedes):
        if not earlier.in_force:
            raise RefusalError(_("%(number)s is no longer in force, so it cannot be amended.") % {"number": earlier})
        document.number, document.revision = earlier.number, earlier.revision + 1
    else:
        document.number = next(numbers)
    theirs = paper.content.figures.number if isinstance(paper.content, OutsideContent) else ""
    document.search = search_text(document, document.mark, theirs, *document.vehicle.search.split())
    if not theirs:
        document.file = store_file(station_id=actor.station_id, content=signed_pdf(paper, document, key, actor))
    if earlier:
        _retire(earlier, actor, Document.Status.SUPERSEDED, draft.amendment_reason)
        _discredit(document, actor, lambda each: standing.is_worse(document, each))
    return document


def _discredit(document: Document, actor: Person, applies: Callable[[Document], bool]) -> None:
    """Among the stored revisions of a report. Nothing rests on a certificate."""
    revisions = own(document, Document.objects.all()).filter(number=document.number, discredited=False)
    for each in revisions.reports():
        if applies(each):
            each.discredited = True
            save_record(record=each, actor=actor)


def _retire(document: Document, actor: Person, status: str, reason: str) -> None:
    if document.run:
        workflow.retire(run=document.run, actor=actor, status=status, reason=reason)
    document.status, document.status_reason = status, reason
    save_record(record=document, actor=actor, action=str(status))


def sign_off(
    *, drafts: QuerySet[R], actor: Person, kind: str, way: SigningSteps[R], skip_refused: bool = False
) -> list[Document]:
    """The one way to a signature, for tests and any other drafts, in one transaction. It is safe to repeat.

    The drafts are locked first, then their vehicles, so that their histories stand still, and then the numbers.
    """
    require(actor, signing_role(kind))
    key = current_key(actor.station)
    with together(actor) as writes:
        stored = list(drafts.select_for_update(no_key=True, of=["self"]).order_by("pk"))
        if not stored and not skip_refused:
            raise RefusalError(_("Someone has deleted this in the meantime."))
        vehicles = locked_survivors(Vehicle, [each.vehicle_id for each in stored], "owner", "submitter")
        prefetch_related_objects(list(vehicles.values()), "appliances")
        done, ready = [], []
        for draft in stored:
            draft.vehicle = vehicles[draft.vehicle_id]
            with suppress(RefusalError) if skip_refused else nullcontext():
                if document := way.signed(draft):
                    done.append(document)  # a double click
                elif (found := way.examine(draft)).objections:
                    raise RefusalError(" ".join(found.objections))
                else:
                    ready.append((draft, found))
        new = sum(not found.fields.get("supersedes") for _draft, found in ready)
        numbers = iter(next_numbers(actor.station, kind, new) if new else ())
        documents = [_document(draft, found, numbers, actor, key) for draft, found in ready]
        writes.create(documents, ISSUED, lambda each: {"content": digest(each.content)})  # duplicates are drawn from it
        writes.flush()
        for (draft, _found), document in zip(ready, documents, strict=True):
            way.record(draft, document, writes)
        writes.flush()
        if kind != Document.Kind.CERTIFICATE:
            standing.review(standing.running(actor.station_id).of_any([each.vehicle_id for each in documents]), actor)
            for document in (each for each in documents if each.supersedes_id):
                standing.review(standing.touched_by(document), actor)
            tell_issuers(documents)
        return [*done, *documents]


def approve(*, run: Run, actor: Person) -> Document:
    """Approves the snapshot that `run` holds, which is the one that the reviewer saw, and issues its report."""

    def signed(stored: Run) -> Document | None:
        return Document.objects.filter(run=run, signer=actor.name, run__snapshot=run.snapshot_id).first()

    def examine(stored: Run) -> Examined:
        workflow.require_reviewable(stored, actor, run.snapshot_id)
        assert stored.snapshot is not None
        sheet, earlier = frozen(stored.snapshot), stored.amends.report if stored.amends else None
        fields = {"run": stored, "mark": sheet.mark or "", "valid_until": sheet.valid_until, "supersedes": earlier}
        grave = [each.text for each in differences(stored) if each.grave]
        lead = [_("It cannot be approved as it is. Return it to its author.")] if grave else []
        return Examined(report_paper(stored.station_id, sheet), fields, lead + grave)

    def record(stored: Run, document: Document, writes: BulkWrites) -> None:
        workflow.record_approval(run=stored, actor=actor, number=str(document))

    if waiting := Run.objects.filter(pk=run.pk, status=Run.Status.SUBMITTED).first():
        differences(waiting)  # so that no log is read while a lock is held
    way = SigningSteps(signed, examine, record)
    return sign_off(drafts=Run.objects.filter(pk=run.pk), actor=actor, kind=Document.Kind.REPORT, way=way)[0]


@transaction.atomic
def withdraw(*, document: Document, actor: Person, reason: str) -> Document:
    require(actor, signing_role(document.kind))
    locked(document.vehicle.current)
    document = locked(document)
    if not document.in_force:
        raise RefusalError(_("%(number)s is no longer in force.") % {"number": document})
    if not reason.strip():
        raise RefusalError(_("A withdrawal needs a reason."))
    _retire(document, actor, Document.Status.WITHDRAWN, reason)
    _discredit(document, actor, lambda each: True)
    standing.review(standing.touched_by(document), actor)
    return locked(document)
