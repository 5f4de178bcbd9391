"""Writing mail, where a server is set up."""

import logging
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from email.utils import make_msgid
from enum import StrEnum
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from thermweb.common.i18n.languages import best_language, speaking

from ..models import Contact, Mail, Person
from .outbox import FAILURES, hand_over, send_waiting

logger = logging.getLogger(__name__)

Handler = Callable[[HttpRequest], HttpResponse]

_unsent: ContextVar[list[Mail]] = ContextVar("unsent")


class Outcome(StrEnum):
    SENT = "sent"
    FAILED = "failed"
    NOT_TRIED = "not tried"


def letter(to: Person | Contact, subject: Any, body: str, attachments: Sequence[dict[str, str]] = ()) -> Mail:
    return Mail(
        station_id=to.station_id,
        name=to.name,
        address=to.email,
        subject=" ".join(str(subject).split()),
        body=body,
        attachments=list(attachments),
        message_id=make_msgid(domain=settings.ALLOWED_HOSTS[0]),
    )


def post(letters: Sequence[Mail]) -> None:
    """They are stored within the caller's transaction, and first tried once that commits."""
    if ids := [each.pk for each in Mail.objects.bulk_create(letters)]:
        transaction.on_commit(lambda: _unsent.get([]).extend(send_waiting(ids)))


def _to_people(people: Iterable[Person], subject: Any, text: Any, path: str) -> list[Mail]:
    letters = []
    for person in people:
        if settings.EMAIL_HOST and person.email and person.is_active:
            with speaking(best_language(person.language), person.date_format):
                letters.append(letter(person, subject, f"{text}\n\n{settings.SITE_URL}{path}\n"))
    return letters


def notify(people: Iterable[Person], subject: Any, text: Any, path: str) -> bool:
    """Returns whether there is anyone to send it to.

    A `subject` and a `text` that are lazy, as `worded` makes them, reach each person in their own language.
    """
    post(letters := _to_people(people, subject, text, path))
    return bool(letters)


def send_now(person: Person, subject: Any, text: Any, path: str) -> Outcome:
    """For a secret, which is not stored: its page says how it went. No transaction should be open."""
    if not (letters := _to_people([person], subject, text, path)):
        return Outcome.NOT_TRIED
    try:
        hand_over(letters[0])
    except FAILURES as error:
        logger.warning("Mail to %r was not sent: %s", person.email, error)
        return Outcome.FAILED
    return Outcome.SENT


def report_failures(handle: Handler) -> Handler:
    """A middleware. Whoever set off a mail that failed reads so on their next page, if they are signed in."""

    def middleware(request: HttpRequest) -> HttpResponse:
        unsent: list[Mail] = []
        token = _unsent.set(unsent)
        try:
            response = handle(request)
        finally:
            _unsent.reset(token)
        if unsent and request.user.is_authenticated and not request.path.startswith("/api/"):
            names = ", ".join(dict.fromkeys(each.name for each in unsent))
            text = _("Mail to %(names)s could not be sent. It is kept, and will be tried again.")
            messages.warning(request, text % {"names": names})
        return response

    return middleware
