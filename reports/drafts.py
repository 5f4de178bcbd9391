"""What drafts of certificates and of inspection reports have in common."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db import transaction
from django.utils.translation import gettext as _

from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.model_fields import as_json
from thermweb.stations import audit
from thermweb.stations.access import require
from thermweb.stations.files import sha256
from thermweb.stations.models import Person, Role
from thermweb.stations.records import delete_record, locked, save_record
from thermweb.vehicles.services import duplicate

from .issuing import ISSUED, issue_document, signing_role
from .models import Document, Draft
from .rendering import Paper
from .signing import current_key
from .standing import in_force

D = TypeVar("D", bound=Draft)

PREPARERS = (Role.OPERATOR, Role.REVIEWER, Role.ISSUER)


def _locked_draft(draft: D, actor: Person) -> D:
    require(actor, *PREPARERS)
    stored = locked(draft)
    if stored.document_id:
        raise RefusalError(_("This has been issued, so it can no longer be edited."))
    return stored


@transaction.atomic
def save_draft(*, draft: D, actor: Person) -> D:
    require(actor, *PREPARERS)
    if draft.pk:
        _locked_draft(draft, actor)
    else:
        draft.author = actor
    return save_record(record=draft, actor=actor)


@transaction.atomic
def discard_draft(*, draft: Draft, actor: Person) -> None:
    delete_record(record=_locked_draft(draft, actor), actor=actor)


@transaction.atomic
def amend(*, document: Document, actor: Person, reason: str) -> Draft:
    """A new draft from an issued certificate or inspection report.

    It rests on the revision of its report that is in force, or failing that on the vehicle's latest report.
    """
    document = locked(document)
    if not document.in_force:
        raise RefusalError(_("%(number)s is no longer in force, so it cannot be amended.") % {"number": document})
    issued = getattr(document, document.kind)
    if begun := type(issued).objects.filter(amends=document).first():
        return begun
    report = issued.report
    if report and not report.in_force:
        sound = in_force(Document.objects.filter(station_id=document.station_id))
        sound = sound.exclude(kind__in=(Document.Kind.CERTIFICATE, document.kind))
        report = sound.filter(number=report.number).first() or sound.filter(vehicle=document.vehicle).first()
        if report is None:
            raise RefusalError(
                _("The vehicle has no report in force for an amendment to rest on. Withdraw this instead.")
            )
    copy = duplicate(issued, document=None, amends=document, amendment_reason=reason, report=report)
    return save_draft(draft=copy, actor=actor)


def digest(paper: Paper) -> str:
    return sha256(as_json(paper.content).encode())


def may_sign(person: Person, draft: Draft) -> bool:
    """An amendment goes through review: nobody who wrote any of it can sign it."""
    own_amendment = draft.amends_id is not None and audit.history(draft).filter(person=person.pk).exists()
    return person.holds(signing_role(f"{draft._meta.model_name}")) and not own_amendment


def issue_draft(
    *, draft: D, actor: Person, prepare: Callable[[D], tuple[Paper, dict[str, Any]]], seen: str | None
) -> Document:
    """`prepare` checks the stored draft, and gives its paper and its document's fields. `seen` is a paper's digest."""
    require(actor, signing_role(f"{draft._meta.model_name}"))
    key = current_key(actor.station)
    with transaction.atomic():
        draft = locked(draft)
        if draft.document:
            return draft.document  # a double click
        if not may_sign(actor, draft):
            raise RefusalError(_("An amendment is signed by someone other than its author."))
        paper, fields = prepare(draft)
        if seen is not None and seen != digest(paper):
            raise ConflictError(_("The draft or its vehicle changed after you opened it. Check it once more."))
        draft.document = issue_document(
            paper=paper,
            actor=actor,
            key=key,
            reason=draft.amendment_reason,
            content=paper.content,
            vehicle=draft.vehicle,
            supersedes=draft.amends,
            **fields,
        )
        save_record(record=draft, actor=actor, action=ISSUED)
        return draft.document
