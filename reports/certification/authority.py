"""A certificate that the competent authority issues, on the draft of a station that may not."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from thermweb.common.errors import RefusalError
from thermweb.stations.models import PREPARERS, Person
from thermweb.stations.records import draft_rules
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.dates import not_a_past_day

from ..documents import rendering
from ..models import Certificate, Outside
from . import certificates


def _sound(draft: Certificate) -> rendering.Paper:
    """It is refused as a certificate would be."""
    if draft.station.issues_certificates:
        raise RefusalError(_("This station issues its certificates itself."))
    if (found := certificates.examined(draft)).objections:
        raise RefusalError(" ".join(found.objections))
    return found.paper


def application(draft: Certificate) -> bytes:
    """The draft as a PDF, with the test's data attached."""
    return rendering.render(_sound(draft), with_data=True, for_authority=True)


@transaction.atomic
def record_sending(*, draft: Certificate, day: date, actor: Person) -> Certificate:
    """It may be sent again after a refusal or a correction."""
    draft = draft_rules.locked_draft(draft, actor, *PREPARERS)
    if wrong := not_a_past_day(day):
        raise RefusalError(wrong)
    content = _sound(draft).content.data()
    draft.sent_on, draft.refused_with = day, ""
    stated = {name: content[name] for name in ("mark", "k", "valid_until")}
    return save_record(record=draft, actor=actor, action=gettext_noop("sent to the authority"), details=stated)


def _awaiting_an_answer(draft: Certificate, actor: Person) -> Certificate:
    draft = draft_rules.locked_draft(draft, actor, *PREPARERS)
    if not draft.sent_on:
        raise RefusalError(_("First record that the draft was sent."))
    return draft


@transaction.atomic
def record_refusal(*, draft: Certificate, reason: str, actor: Person) -> Certificate:
    draft = _awaiting_an_answer(draft, actor)
    draft.refused_with = reason
    return save_record(record=draft, actor=actor, action=gettext_noop("refused by the authority"))


@transaction.atomic
def record_answer(*, draft: Certificate, answer: Outside, actor: Person) -> Outside:
    """Like any certificate from outside, it counts once a second person has confirmed it."""
    draft = _awaiting_an_answer(draft, actor)
    if draft.answer and draft.answer != answer and not draft.answer.document_id:
        raise RefusalError(_("Its certificate is recorded already, and awaits confirmation."))
    draft.answer, draft.refused_with = answer, ""
    save_record(record=draft, actor=actor)
    return answer
