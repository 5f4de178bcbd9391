"""A run's way through review. Approval also issues the report, so `reports` drives that step."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.i18n.dates import moment
from thermweb.common.i18n.languages import for_the_record, worded
from thermweb.common.i18n.sentences import sentence
from thermweb.common.stored import digest
from thermweb.stations.access import own, require
from thermweb.stations.audit import trail
from thermweb.stations.mail.letters import notify
from thermweb.stations.models import Person, Role
from thermweb.stations.records import draft_rules
from thermweb.stations.records.saving import locked, save_record
from thermweb.vehicles.services import duplicate

from ..drafts import require_draft
from ..kinds.base import kind_named
from ..logs import feeds
from ..models import K_TEST, Evaluation, Run, Snapshot
from ..sheets.compose import compose
from ..sheets.conclusion import concluded
from ..sheets.conclusion import needs_declaration as needs_declaration
from .readiness import blockers, unidentified

SUBMITTED, RECALLED, RETURNED = gettext_noop("submitted"), gettext_noop("recalled"), gettext_noop("returned")
APPROVED, SUPERSEDED, WITHDRAWN = gettext_noop("approved"), gettext_noop("superseded"), gettext_noop("withdrawn")
# What a verdict hangs on.
_OF_THE_BODY = {"body", "walls", "gauge", "multi_temperature"}
_OF_THE_UNIT = _OF_THE_BODY | {"built_on", "family", "unit_model", "fitted_on", "adjustable", "dependent", "removable"}
_DECISIONS = (RETURNED, APPROVED, SUPERSEDED, WITHDRAWN)


def submit(
    *,
    run: Run,
    actor: Person,
    declared: bool | Collection[str],
    answers: Mapping[str, str] | None = None,
    seen: str | None = None,
) -> Run:
    """Freezes the sheet, `concluded`. `seen` is the digest of the sheet that the operator had before them."""
    require(actor, Role.OPERATOR)
    if run.is_draft and not Evaluation.objects.filter(run=run).exists():
        compose(run)  # a log that no page has calculated is read before any lock is held
    with transaction.atomic():
        run = locked(run)
        if run.status == Run.Status.SUBMITTED and run.submitter == actor:
            return run  # a double click
        sheet = compose(feeds.caught_up(require_draft(run, actor)))
        feeds.require_as_seen(run, sheet, seen)
        sheet = concluded(sheet, declared=declared, answers=answers)
        if found := blockers(sheet) + (unidentified(sheet) if sheet.mark else []):
            raise RefusalError(" ".join(text for _step, text in found))
        if unanswered := [sentence(each.note) for each in sheet.questions if each.id not in sheet.answers]:
            raise RefusalError(" ".join([*unanswered, _("Correct the figure, or say why it is right.")]))
        with for_the_record():
            data = sheet.but(submitter=actor.name, submitted_at=moment(timezone.now())).data()
        run.snapshot = Snapshot.objects.create(run=run, data=data, sha256=digest(data))
        run.status, run.submitter, run.returned_with, run.mark = Run.Status.SUBMITTED, actor, "", sheet.mark or ""
        run.gauge_id = run.vehicle.gauge_id
        for name, value in kind_named(run.kind).listed(sheet).items():
            setattr(run, name, value)
        feeds.end_feeds(run=run, actor=actor)
        save_record(record=run, actor=actor, action=SUBMITTED)
        notify(
            reviewers_for(run),
            worded(gettext_lazy("Test %(test)s awaits review"), test=run),
            worded(gettext_lazy("%(name)s has submitted a test."), name=actor.name),
            run.get_absolute_url(),
        )
    return run


def contributors(run: Run) -> set[int | None]:
    """Whoever changed or submitted it or an earlier revision, or meanwhile changed its body or its appliance."""
    people = draft_rules.contributors(run, but_for=_DECISIONS)
    submitted = trail.history(run).filter(action=SUBMITTED).values("at")[:1]
    for person, changes in (
        trail.history(run.vehicle).filter(at__range=(run.created_at, submitted)).values_list("person", "changes")
    ):
        if {name.partition(".")[0] for name in changes} & (_OF_THE_BODY if run.kind == K_TEST else _OF_THE_UNIT):
            people.add(person)
    return people | {run.author_id} | (contributors(run.amends) if run.amends else set())


def earlier_comments(run: Run) -> list[str]:
    """What reviewers asked for each time that they returned it, the latest first."""
    returns = trail.history(run).filter(action=RETURNED).values_list("changes", flat=True)
    return [changes["returned_with"][1] for changes in returns if "returned_with" in changes]


def reviewers_for(run: Run) -> list[Person]:
    return list(
        own(run.author, Person).filter(is_reviewer=True, is_active=True).exclude(pk__in=contributors(run) - {None})
    )


def may_review(person: Person, run: Run) -> bool:
    return run.status == Run.Status.SUBMITTED and person.holds(Role.REVIEWER) and person.pk not in contributors(run)


def require_reviewable(stored: Run, actor: Person, snapshot_id: int | None) -> Run:
    """The locked run must still await review, as the snapshot that the reviewer saw."""
    require(actor, Role.REVIEWER)
    if stored.status != Run.Status.SUBMITTED:
        raise RefusalError(_("This test is no longer awaiting review."))
    if not may_review(actor, stored):
        raise RefusalError(_("A test is reviewed by someone who had no hand in it."))
    if stored.snapshot_id != snapshot_id:
        raise ConflictError(_("The test was submitted anew after you opened it. Review it once more."))
    kind_named(stored.kind).lock(stored)
    return stored


def _tell_author(run: Run, subject: Any, text: Any) -> None:
    notify({run.author, run.submitter or run.author}, worded(subject, test=run), text, run.get_absolute_url())


def _reopen(run: Run) -> None:
    """A method that nobody picked follows the dimensions again, except in the amendment of a report."""
    if run.status == Run.Status.SUBMITTED and run.snapshot and not run.snapshot.data["test"].get("method_picked"):
        run.method = ""
    run.status, run.snapshot, run.k, run.mark = Run.Status.DRAFT, None, None, ""


@transaction.atomic
def return_run(*, run: Run, actor: Person, comment: str) -> Run:
    run = require_reviewable(locked(run), actor, run.snapshot_id)
    if not comment.strip():
        raise RefusalError(_("Say what has to change."))
    _reopen(run)
    run.returned_with = f"{actor.name}: {comment}"
    _tell_author(run, gettext_lazy("Test %(test)s is returned"), run.returned_with)
    return save_record(record=run, actor=actor, action=RETURNED)


@transaction.atomic
def recall(*, run: Run, actor: Person) -> Run:
    require(actor, Role.OPERATOR)
    run = locked(run)
    if run.status != Run.Status.SUBMITTED or actor.pk not in (run.author_id, run.submitter_id):
        raise RefusalError(_("Only its author can recall a test, and only while it awaits review."))
    _reopen(run)
    return save_record(record=run, actor=actor, action=RECALLED)


def record_approval(*, run: Run, actor: Person, number: str) -> None:
    """For a run that is locked and reviewable, in the transaction that issues its report."""
    run.status, run.report_number = Run.Status.APPROVED, number
    Evaluation.objects.filter(run=run).delete()
    save_record(record=run, actor=actor, action=APPROVED)
    kind_named(run.kind).approved(run, actor)
    text = worded(gettext_lazy("%(name)s has approved it as report %(number)s."), name=actor.name, number=number)
    _tell_author(run, gettext_lazy("Test %(test)s is approved"), text)


def retire(*, run: Run, actor: Person, status: str, reason: str) -> None:
    """For an approved run, in the transaction that supersedes or withdraws its report."""
    run, kind = locked(run), kind_named(run.kind)
    kind.lock(run)
    run.status = status
    save_record(record=run, actor=actor, action=str(status), details={"reason": reason})
    kind.retired(run, actor, reason)


@transaction.atomic
def amend(*, run: Run, actor: Person, reason: str) -> Run:
    """A draft copy of an approved run. Once that is approved, it supersedes the original."""
    require(actor, Role.OPERATOR)
    run = locked(run)
    if begun := draft_rules.amendment_begun(Run, run, in_force=run.status == Run.Status.APPROVED, reason=reason):
        return begun
    copy = duplicate(run, author=actor, submitter=None, amends=run, amendment_reason=reason, report_number="")
    copy.vehicle_changes = {}
    _reopen(copy)
    save_record(record=copy, actor=actor)
    for each in run.files.all():
        save_record(record=duplicate(each, run=copy), actor=actor)
    return copy
