"""A renewal's way from the inspector's desk to its certificate."""

from collections.abc import Collection, Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from reports.certification import certificates, inspections, outside
from reports.documents import drafts, issuing
from reports.evidence.history import history_of
from reports.models import Certificate, Inspection
from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.i18n.languages import for_the_record, worded
from thermweb.runs.drafts import update_run
from thermweb.runs.models import Run
from thermweb.runs.review import workflow as tests
from thermweb.stations.access import own, require
from thermweb.stations.mail.letters import notify
from thermweb.stations.models import Person, Role
from thermweb.stations.records import draft_rules
from thermweb.stations.records.saving import delete_record, locked, save_record

from .assessment import Assessment, assess, body_class, noted, with_earlier
from .models import Renewal

State = Renewal.State
REVIEWED, SIGNED, SENT = gettext_noop("reviewed"), gettext_noop("signed"), gettext_noop("sent")
_LINKED = gettext_noop("linked to its report")
# For each check by its id: the conditions that are declared met, and the answers to its doubts.
Word = Mapping[int, tuple[Collection[str], Mapping[str, str]]]


def _moved(renewal: Renewal, state: str, actor: Person, action: str, **values: object) -> Renewal:
    with transaction.atomic():
        stored = locked(renewal)
        for name, value in (values | {"state": state}).items():
            setattr(stored, name, value)
        return save_record(record=stored, actor=actor, action=action)


def _inspection_of(renewal: Renewal) -> Inspection:
    """In the station's language. It gets the report that it rests on when it is signed."""
    station, before = renewal.station, with_earlier(renewal)
    assert renewal.inspected_on and renewal.inspector
    draft = Inspection(station=station, vehicle=renewal.vehicle, language=station.language)
    draft.inspected_on, draft.inspected_by, draft.mark = (
        renewal.inspected_on,
        renewal.inspector.name,
        body_class(renewal, before),
    )
    draft.place, draft.order_reference = renewal.place, renewal.job.order_reference
    draft.recorder_verified_on, draft.remarks = renewal.recorder_verified_on, renewal.reason
    with for_the_record(station.language):
        if replaced := renewal.replaced_report:
            draft.amends, draft.amendment_reason = replaced, _("The renewal was returned and corrected.")
            for name in ("report", "other_report", "k_when_new", "mean_area"):
                setattr(draft, name, getattr(replaced.inspection, name))
        for name in Inspection.STATES:
            defect = renewal.defects.get(name)
            setattr(draft, name, _("Defect: %(note)s") % {"note": defect} if defect else _("Sound"))
        shown = {
            name: each
            for name, each in renewal.pictures.items()
            if name in renewal.defects or name not in Inspection.STATES
        }
        draft.pictures = [each | {"caption": str(picture_title(name))} for name, each in shown.items()]
    return draft


def picture_title(name: str) -> Any:
    titles = {"plate": gettext_lazy("The maker's plate"), "marks": gettext_lazy("The marks on the body")}
    return titles.get(name) or getattr(Inspection, name).field.verbose_name


def submit(*, renewal: Renewal, actor: Person, word: Word | None = None) -> Renewal:
    """Its checks are submitted with it, and its findings become the draft of an inspection report."""
    require(actor, Role.OPERATOR)
    assess(renewal)  # so that no log is read while a lock is held
    with transaction.atomic():
        if (renewal := locked(renewal)).state == State.SUBMITTED:
            return renewal  # a double click
        found = assess(draft_rules.require_draft(renewal, actor, Role.OPERATOR))
        if missing := [each.text for each in found.holdups if each.code != "answers" or word is None]:
            raise RefusalError(" ".join(missing))
        for run in (each.run for each in found.checks if each.run and each.run.is_draft and each.counts):
            received = min(filter(None, (run.received_on or renewal.inspected_on, run.tested_on)), default=None)
            run = update_run(run=run, actor=actor, place=run.place or renewal.place, received_on=received)
            declared, answers = (word or {}).get(run.pk, ((), {}))
            tests.submit(run=run, actor=actor, declared=declared, answers=answers)
        if not all(
            each.counts for each in assess(renewal).checks if each.run and each.run.status == Run.Status.SUBMITTED
        ):
            raise RefusalError(_("Without your word on each point, the check decides nothing."))
        transferred = renewal.outcome == Renewal.Outcome.TRANSFER
        renewal.inspection = None if transferred else drafts.save_draft(draft=_inspection_of(renewal), actor=actor)
        renewal.state, renewal.returned_with, renewal.marks = State.SUBMITTED, "", " ".join(assess(renewal).marks)
        save_record(record=renewal, actor=actor, action=tests.SUBMITTED)
    return noted(assess(renewal)).renewal


def contributors(renewal: Renewal) -> set[int | None]:
    """Whoever had a hand in it, in its inspection, in a check or in the earlier certificate."""
    people = draft_rules.contributors(renewal, but_for=(tests.RETURNED, REVIEWED, SIGNED, SENT, "created"))
    people |= {renewal.inspector_id}
    earlier = renewal.earlier if renewal.earlier and not renewal.earlier.document_id else None
    for draft in filter(None, (earlier, earlier and earlier.source, renewal.inspection)):
        people |= draft_rules.contributors(draft, but_for=(issuing.ISSUED, _LINKED))
    return people.union(*(tests.contributors(run) for run in renewal.checks if run.status == Run.Status.SUBMITTED))


def may_review(person: Person, renewal: Renewal) -> bool:
    return renewal.state == State.SUBMITTED and person.holds(Role.REVIEWER) and person.pk not in contributors(renewal)


def may_issue(person: Person) -> bool:
    return person.holds(Role.ISSUER) and person.station.issues_certificates


def may_sign(person: Person, renewal: Renewal) -> bool:
    return may_issue(person) if renewal.state == State.REVIEWED else may_review(person, renewal)


@transaction.atomic
def send_back(*, renewal: Renewal, actor: Person, comment: str = "") -> Renewal:
    """By a reviewer with a comment, or by its inspector. What is signed already stays signed."""
    renewal = locked(renewal)
    recalled = renewal.state == State.SUBMITTED and actor.pk in contributors(renewal) and actor.holds(Role.OPERATOR)
    if not (recalled or may_sign(actor, renewal)):
        raise RefusalError(_("This renewal is not yours to return."))
    if not (recalled or comment.strip()):
        raise RefusalError(_("Say what has to change."))
    for run in (each for each in renewal.checks if each.status == Run.Status.SUBMITTED):
        tests.recall(run=run, actor=actor) if recalled else tests.return_run(run=run, actor=actor, comment=comment)
    unsigned = [each for each in (renewal.inspection, renewal.certificate) if each and not each.document_id]
    said = "" if recalled else f"{actor.name}: {comment}"
    signed = renewal.inspection and (renewal.inspection.document or renewal.inspection.amends)
    values: dict[str, Any] = {"inspection": signed and signed.inspection, "certificate": None, "returned_with": said}
    values["returns"] = [*renewal.returns, *filter(None, [said])]
    renewal = _moved(renewal, State.INSPECTED, actor, tests.RECALLED if recalled else tests.RETURNED, **values)
    for draft in unsigned:
        delete_record(record=draft, actor=actor)
    if said and renewal.inspector:
        subject = worded(gettext_lazy("The renewal of %(vehicle)s is returned"), vehicle=str(renewal))
        notify([renewal.inspector], subject, said, renewal.get_absolute_url())
    return noted(assess(renewal)).renewal


@transaction.atomic
def _rest_on_the_origin(inspection: Inspection, actor: Person) -> None:
    """The K test or the earlier certificate that gives the body its K, or else what an earlier inspection cited."""
    history, draft = history_of(inspection.vehicle), locked(inspection)
    if origin := history.finding_behind(history.body.origin):
        draft.report = origin.document
    elif history.body.origin:
        draft.other_report, draft.k_when_new, draft.mean_area = (
            history.body.origin.reference,
            history.body.k,
            history.body.mean_area,
        )
    else:
        raise RefusalError(_("Nothing on record gives the body a class. Record its earlier certificate."))
    if not draft.document_id:
        save_record(record=draft, actor=actor, action=_LINKED)


def _review(found: Assessment, actor: Person) -> Renewal:
    renewal, earlier, station = found.renewal, found.renewal.earlier, found.renewal.station
    if earlier and not earlier.document_id:
        outside.issue(draft=earlier, actor=actor)
    if renewal.inspection and not renewal.inspection.document_id:
        if not renewal.inspection.amends_id:
            _rest_on_the_origin(renewal.inspection, actor)
        inspections.issue(draft=renewal.inspection, actor=actor)
    for run in (each.run for each in found.checks if each.run and each.run.status == Run.Status.SUBMITTED):
        issuing.approve(run=run, actor=actor)
    with transaction.atomic():
        if (renewal := locked(renewal)).state != State.SUBMITTED:
            return renewal
        if not (found.marks and (report := history_of(renewal.vehicle).body_report)):
            return _moved(renewal, State.SIGNED, actor, SIGNED)
        languages = {"language": station.language, "second_language": "fr" if station.language == "en" else "en"}
        draft = Certificate(
            station=station, vehicle=renewal.vehicle, report=report.document, mark=renewal.marks, **languages
        )
        return _moved(renewal, State.REVIEWED, actor, REVIEWED, certificate=drafts.save_draft(draft=draft, actor=actor))


def sign(*, renewal: Renewal, actor: Person, seen: str, only_clean: bool = False) -> Renewal:
    """All that this person may sign of it, each document in a transaction of its own. It is safe to repeat.

    `seen` is the fingerprint that they had before them.
    """
    renewal = own(actor, Renewal).get(pk=renewal.pk)
    if renewal.state in Renewal.DONE or (
        renewal.state == State.REVIEWED and not may_issue(actor) and actor.is_reviewer
    ):
        return renewal
    if not may_sign(actor, renewal):
        raise RefusalError(_("A renewal is signed once it is submitted, by someone who had no hand in it."))
    found = noted(assess(renewal))
    if found.holdups:
        raise RefusalError(" ".join(each.detail for each in found.holdups))
    if found.fingerprint != seen:
        raise ConflictError(_("This or its vehicle changed after you opened the page. Check it once more."))
    if only_clean and found.doubts and renewal.state == State.SUBMITTED:
        raise RefusalError(_("It has a doubt, so it must be opened."))
    if renewal.state == State.SUBMITTED:
        renewal = _review(found, actor)
    if renewal.state == State.REVIEWED and may_issue(actor):
        if not renewal.certificate or renewal.certificate.mark != " ".join(found.marks):
            raise RefusalError(_("Its drafts or its marks have changed since it was submitted. Return it."))
        certificates.issue(draft=renewal.certificate, actor=actor)  # or finds it signed on its own page
        renewal = _moved(renewal, State.SIGNED, actor, SIGNED)
    return renewal


def mark_sent(*, renewal: Renewal, actor: Person) -> None:
    """Its documents have gone to the client."""
    require(actor, Role.OPERATOR, Role.ISSUER)
    if renewal.state == State.SIGNED:
        _moved(renewal, State.SENT, actor, SENT)


def finish_when_granted(*, draft: Certificate, actor: Person, **signal: Any) -> None:
    """The authority's certificate ends a renewal as the station's own would."""
    for renewal in draft.renewals.filter(state=State.REVIEWED):
        _moved(renewal, State.SIGNED, actor, SIGNED, marks=draft.answer.mark if draft.answer else "")
