"""What drafts of certificates, of inspection reports and of outside reports have in common."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from django.db import transaction
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.stations.access import own, require
from thermweb.stations.models import PREPARERS, Person
from thermweb.stations.records import draft_rules
from thermweb.stations.records.bulk import BulkWrites
from thermweb.stations.records.saving import delete_record, locked, save_record
from thermweb.vehicles.services import duplicate

from ..models import Certificate, Document, Draft, Inspection
from .issuing import ISSUED, Examined, SigningSteps, sign_off, signing_role

D = TypeVar("D", bound=Draft)


def revision_in_force(report: Document) -> Document:
    """A draft follows its report through amendments."""
    while report.status == Document.Status.SUPERSEDED:
        report = report.successor
    return report


def follow_revision(draft: Certificate | Inspection) -> list[str]:
    """Gives the notice that its report has been amended, if so."""
    if not (earlier := draft.report) or (report := revision_in_force(earlier)) == earlier:
        return []
    draft.report = report
    return [
        _("Report %(number)s has been amended, so this now rests on %(revision)s.")
        % {"number": earlier, "revision": report}
    ]


@transaction.atomic
def save_draft(*, draft: D, actor: Person) -> D:
    require(actor, *PREPARERS)
    if draft.pk:
        draft_rules.locked_draft(draft, actor, *PREPARERS)
    else:
        draft.author = actor
    return save_record(record=draft, actor=actor)


@transaction.atomic
def discard_draft(*, draft: Draft, actor: Person) -> None:
    delete_record(record=draft_rules.locked_draft(draft, actor, *PREPARERS), actor=actor)


@transaction.atomic
def amend(*, document: Document, actor: Person, reason: str) -> Draft:
    """A new draft from an issued certificate or inspection report.

    It rests on the revision of its report that is in force, or failing that on the vehicle's latest report.
    """
    document = locked(document)
    if document.kind == Document.Kind.OUTSIDE:
        raise RefusalError(_("An outside report is not amended. Withdraw it, and record it again."))
    issued = getattr(document, document.kind)
    if begun := draft_rules.amendment_begun(type(issued), document, in_force=document.in_force, reason=reason):
        return begun
    report = issued.report
    if report and not report.in_force:
        sound = own(document, Document.objects.all()).in_force()
        sound = sound.origins() if document.kind == Document.Kind.INSPECTION else sound.reports()
        report = sound.filter(number=report.number).first() or sound.of(document.vehicle).first()
        if report is None:
            raise RefusalError(
                _("The vehicle has no report in force for an amendment to rest on. Withdraw this instead.")
            )
    copy = duplicate(issued, document=None, amends=document, amendment_reason=reason, report=report)
    return save_draft(draft=copy, actor=actor)


def may_sign(person: Person, draft: Draft) -> bool:
    """An amendment or an outside report goes through review: nobody who wrote or imported any of it can sign it."""
    written = filter(None, (draft, getattr(draft, "source", None))) if draft.needs_second_person else ()
    own = any(person.pk in draft_rules.contributors(each) for each in written)
    return person.holds(signing_role(f"{draft._meta.model_name}")) and not own


def signing_steps(examine: Callable[[D], Examined]) -> SigningSteps[D]:
    def with_content(stored: D) -> Examined:
        found = examine(stored)
        return replace(
            found, fields=found.fields | {"content": found.paper.content.data(), "supersedes": stored.amends}
        )

    def record(stored: D, document: Document, writes: BulkWrites) -> None:
        writes.change(stored, ISSUED, document=document)

    return SigningSteps(lambda stored: stored.document, with_content, record)


def issue_draft(*, draft: D, actor: Person, examine: Callable[[D], Examined], seen: str | None) -> Document:
    """`seen` is the digest of the content that the signer had before them."""

    def as_seen(stored: D) -> Examined:
        if not may_sign(actor, stored):
            raise RefusalError(_("This is signed by someone other than its author."))
        if not (found := examine(stored)).objections:
            draft_rules.require_as_seen(found.paper.content, seen)
        return found

    drafts = type(draft)._base_manager.filter(pk=draft.pk)
    return sign_off(drafts=drafts, actor=actor, kind=f"{draft._meta.model_name}", way=signing_steps(as_seen))[0]
