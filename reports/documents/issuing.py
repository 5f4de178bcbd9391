"""Numbering, rendering, signing and storing a document, as one step that either happens or does not."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from thermweb.common.errors import RefusalError
from thermweb.common.stored import digest
from thermweb.runs.models import Run
from thermweb.runs.review import rejudging, workflow
from thermweb.runs.sheets.compose import frozen
from thermweb.stations.access import own, require
from thermweb.stations.models import Person, Role
from thermweb.stations.records.files import store_file
from thermweb.stations.records.saving import locked, save_record
from thermweb.stations.search import search_text

from ..evidence import standing
from ..models import Document, Draft, SigningKey
from ..signatures.keys import current_key
from .contents import OutsideContent
from .numbering import next_numbers
from .rendering import Paper, report_paper
from .signed_pdf import public_url as public_url
from .signed_pdf import signed_pdf

ISSUED = gettext_noop("issued")


R = TypeVar("R", bound=Run | Draft)
# A paper, and the fields of its document.
Prepared = tuple[Paper, dict[str, Any]]


@dataclass(frozen=True)
class SigningSteps(Generic[R]):
    """Each step is given the locked draft. `signed` finds an earlier click's document, and `prepare` may refuse."""

    signed: Callable[[R], Document | None]
    prepare: Callable[[R], Prepared]
    record: Callable[[R, Document], Any]


def signing_role(kind: str) -> Role:
    return Role.ISSUER if kind == Document.Kind.CERTIFICATE else Role.REVIEWER


def index(document: Document, theirs: str) -> None:
    """`theirs` is the number that an outside report has of its own."""
    document.search = search_text(document, document.mark, theirs, *document.vehicle.search.split())


def issue_document(*, paper: Paper, actor: Person, key: SigningKey, reason: str = "", **fields: Any) -> Document:
    """Within the caller's transaction. The number's counter stays locked while the PDF is made; nothing else does."""
    document = Document(station=actor.station, kind=paper.kind, signer=actor.name, **fields)
    document.equipment_number = paper.content.vehicle.equipment_number
    if earlier := document.supersedes and locked(document.supersedes):
        if not earlier.in_force:
            raise RefusalError(_("%(number)s is no longer in force, so it cannot be amended.") % {"number": earlier})
        document.number, document.revision = earlier.number, earlier.revision + 1
    else:
        (document.number,) = next_numbers(actor.station, paper.kind)
    theirs = paper.content.figures.number if isinstance(paper.content, OutsideContent) else ""
    index(document, theirs)
    if not theirs:
        document.file = store_file(station_id=actor.station_id, content=signed_pdf(paper, document, key, actor))
    if earlier:
        _retire(earlier, actor, Document.Status.SUPERSEDED, reason)
        _discredit(document, actor, lambda each: standing.is_worse(document, each))
    content = {"content": digest(document.content)}  # duplicates are drawn from it
    return save_record(record=document, actor=actor, action=ISSUED, details=content)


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


def sign_off(*, draft: R, actor: Person, kind: str, way: SigningSteps[R]) -> Document:
    """The one way to a signature, for a test and for any other draft. It is safe to repeat."""
    require(actor, signing_role(kind))
    key = current_key(actor.station)
    with transaction.atomic():
        stored = locked(draft)
        if done := way.signed(stored):
            return done  # a double click
        vehicle = stored.vehicle = locked(stored.vehicle.current)  # so that its history stands still
        paper, fields = way.prepare(stored)
        reason = stored.amendment_reason
        document = issue_document(paper=paper, actor=actor, key=key, reason=reason, vehicle=vehicle, **fields)
        way.record(stored, document)
        if kind != Document.Kind.CERTIFICATE:
            own = standing.running(actor.station_id).of(vehicle)
            standing.review(standing.touched_by(document) if document.supersedes_id else own, actor)
        return document


def approve(*, run: Run, actor: Person) -> Document:
    """Approves the snapshot that `run` holds, which is the one that the reviewer saw, and issues its report."""

    def signed(stored: Run) -> Document | None:
        return Document.objects.filter(run=run, signer=actor.name, run__snapshot=run.snapshot_id).first()

    def prepare(stored: Run) -> Prepared:
        workflow.require_reviewable(stored, actor, run.snapshot_id)
        assert stored.snapshot is not None
        sheet, earlier = frozen(stored.snapshot), stored.amends.report if stored.amends else None
        fields = {"run": stored, "mark": sheet.mark or "", "valid_until": sheet.valid_until, "supersedes": earlier}
        return report_paper(stored.station_id, sheet), fields

    def record(stored: Run, document: Document) -> None:
        workflow.record_approval(run=stored, actor=actor, number=str(document))

    if run.status == Run.Status.SUBMITTED:
        rejudging.require_same_verdict(run)
    return sign_off(draft=run, actor=actor, kind=Document.Kind.REPORT, way=SigningSteps(signed, prepare, record))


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
