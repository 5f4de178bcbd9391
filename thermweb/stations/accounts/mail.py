"""Mail, where a server is set up. Nothing depends on its arriving."""

import logging
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from enum import StrEnum
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from thermweb.common.i18n.languages import best_language, speaking

from ..models import Person

logger = logging.getLogger(__name__)

Letter = tuple[Person, EmailMessage]
Handler = Callable[[HttpRequest], HttpResponse]

_FAILURES = (OSError, ValueError)  # smtplib's errors are OSErrors, and an address that it cannot spell is a ValueError
_unreached: ContextVar[list[Person]] = ContextVar("unreached")


class Outcome(StrEnum):
    SENT = "sent"
    FAILED = "failed"
    NOT_TRIED = "not tried"


def _letters(people: Iterable[Person], subject: Any, text: Any, path: str) -> list[Letter]:
    letters = []
    for person in people:
        if settings.EMAIL_HOST and person.email and person.is_active:
            with speaking(best_language(person.language), person.date_format):
                body = f"{text}\n\n{settings.SITE_URL}{path}\n"
                letters.append((person, EmailMessage(" ".join(str(subject).split()), body, to=[person.email])))
    return letters


def _send(letters: Sequence[Letter]) -> list[Person]:
    """Those whose mail the server did not take. A server that cannot be reached is waited for only once."""
    failed: list[Person] = []
    for place, (person, message) in enumerate(letters):
        connection, reached = get_connection(), False
        try:
            connection.open()
            reached = True
            connection.send_messages([message])
        except _FAILURES as error:
            lost = [person] if reached else [each for each, _message in letters[place:]]
            logger.warning("Mail to %s was not sent: %s", [each.email for each in lost], error)
            failed += lost
            if not reached:
                break
        finally:
            with suppress(*_FAILURES):
                connection.close()
    return failed


def notify(people: Iterable[Person], subject: Any, text: Any, path: str) -> bool:
    """Sent once the transaction commits. Returns whether there is anyone to send it to.

    A `subject` and a `text` that are lazy, as `worded` makes them, reach each person in their own language.
    """
    if letters := _letters(people, subject, text, path):
        transaction.on_commit(lambda: _unreached.get([]).extend(_send(letters)))
    return bool(letters)


def send_now(person: Person, subject: Any, text: Any, path: str) -> Outcome:
    """For a page that says how it went. No transaction should be open, since it would wait for the mail server."""
    if not (letters := _letters([person], subject, text, path)):
        return Outcome.NOT_TRIED
    return Outcome.FAILED if _send(letters) else Outcome.SENT


def report_failures(handle: Handler) -> Handler:
    """A middleware. Whoever set off a mail that failed reads so on their next page, if they are signed in."""

    def middleware(request: HttpRequest) -> HttpResponse:
        unreached: list[Person] = []
        token = _unreached.set(unreached)
        try:
            response = handle(request)
        finally:
            _unreached.reset(token)
        if unreached and request.user.is_authenticated and not request.path.startswith("/api/"):
            names = ", ".join(dict.fromkeys(map(str, unreached)))
            messages.warning(request, _("Mail to %(names)s could not be sent. Tell them yourself.") % {"names": names})
        return response

    return middleware
