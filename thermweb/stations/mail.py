"""Mail, where a server is set up. Nothing depends on its arriving."""

import logging
from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mass_mail
from django.db import transaction

from .models import Person

logger = logging.getLogger(__name__)


def notify(people: Iterable[Person], subject: str, text: str, path: str) -> bool:
    """Sent once the transaction commits. Returns whether there is anyone to send it to."""
    if not settings.EMAIL_HOST:
        return False
    body = f"{text}\n\n{settings.SITE_URL}{path}\n"
    messages = [(" ".join(subject.split()), body, None, [p.email]) for p in people if p.email and p.is_active]

    def send() -> None:
        try:
            send_mass_mail(messages)
        except (OSError, ValueError) as error:
            logger.warning("Mail was not sent: %s", error)

    if messages:
        transaction.on_commit(send)
    return bool(messages)
