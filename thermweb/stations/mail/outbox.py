"""Mail waits in the database until the server has taken it."""

import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from ..access import Owner, own
from ..models import Mail
from ..records.files import read_file

logger = logging.getLogger(__name__)

FAILURES = (OSError, ValueError)  # smtplib's errors are OSErrors, and an address that it cannot spell is a ValueError
# The wait after each failure: about five days in all.
WAITS = [timedelta(minutes=each) for each in (1, 4, 10, 15, 30, 60, 120, *[240] * 29)]
# How long a mail belongs to the process that is sending it. If that dies, another takes over.
CLAIM = timedelta(minutes=10)
# Sent with the `mail` before each try. A receiver raises `OutdatedError` if what it holds is no longer true.
about_to_send = Signal()


class OutdatedError(ValueError):
    """The mail is not tried again."""


class UnreachableError(OSError):
    """The fault is the server's, so that the next mail would meet it too."""


@contextmanager
def _connected() -> Iterator[object]:
    connection = get_connection()
    try:
        try:
            connection.open()
        except FAILURES as error:
            raise UnreachableError(_why(error)) from error
        yield connection
    finally:
        with suppress(*FAILURES):
            connection.close()


def _why(error: Exception) -> str:
    """In the server's own words, where it gave any."""
    replies = [*getattr(error, "recipients", {}).values(), error.args]
    match replies[0]:
        case (int(code), bytes(text), *_rest):
            return f"{code} {text.decode(errors='replace')}"
    return str(error) or type(error).__name__


def hand_over(mail: Mail) -> None:
    """Raises one of `FAILURES` unless the server takes it. Each try has the same Message-ID."""
    headers = {"Message-ID": mail.message_id, "Auto-Submitted": "auto-generated"}
    replies = list(filter(None, [mail.station.reply_address]))
    message = EmailMessage(mail.subject, mail.body, to=[mail.address], reply_to=replies, headers=headers)
    for each in mail.attachments:
        message.attach(each["name"], read_file(mail.station_id, each["sha256"]))
    with _connected() as message.connection:
        message.send()


def _note_failure(mail: Mail, error: Exception) -> None:
    logger.warning("Mail to %r was not sent: %s", mail.address, _why(error))
    given_up = mail.tries >= len(WAITS) or isinstance(error, OutdatedError)
    again = None if given_up else timezone.now() + WAITS[mail.tries]
    why = _why(error).replace("\0", "")[:500]
    Mail.objects.filter(pk=mail.pk).update(tries=mail.tries + 1, next_try_at=again, error=why)


def send_waiting(only: Collection[int] | None = None) -> list[Mail]:
    """Tries each mail whose time has come, and gives those that failed. An unreachable server is waited for once.

    No transaction should be open. Of several processes, only the one that moves a mail's time on sends it.
    """
    if not settings.EMAIL_HOST:
        return []
    due = Mail.objects.filter(sent_at=None, next_try_at__lte=timezone.now()).order_by("next_try_at", "pk")
    failed, outage = [], None
    for mail in list((due if only is None else due.filter(pk__in=only)).select_related("station")):
        if not due.filter(pk=mail.pk, tries=mail.tries).update(next_try_at=timezone.now() + CLAIM, error=""):
            continue
        try:
            if outage:
                raise outage
            about_to_send.send(Mail, mail=mail)
            hand_over(mail)
        except FAILURES as error:
            outage = error if isinstance(error, UnreachableError) else None
            _note_failure(mail, error)
            failed.append(mail)
        else:
            Mail.objects.filter(pk=mail.pk).update(sent_at=timezone.now(), next_try_at=None, error="")
    return failed


def failing(owner: Owner) -> QuerySet[Mail]:
    """One that is being sent has no error, and is left out."""
    return own(owner, Mail).filter(sent_at=None).exclude(error="")


def try_again(mail: Mail) -> bool:
    """At once, with its five days anew. Returns whether it has been sent."""
    failing(mail.station_id).filter(pk=mail.pk).update(next_try_at=timezone.now(), tries=0, error="")
    send_waiting([mail.pk])
    return Mail.objects.filter(pk=mail.pk).exclude(sent_at=None).exists()
