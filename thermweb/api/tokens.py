"""Making tokens, and finding whose a token is."""

import secrets
from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.stations.access import require
from thermweb.stations.models import Person, Role
from thermweb.stations.records.files import sha256
from thermweb.stations.records.saving import locked, save_record

from .models import Token, today_of

PREFIX = "thermweb_"  # lets a scanner for leaked secrets know one
USUAL_DAYS = 365


class ExpiredError(Exception):
    """A token is past its last day."""


def make_token(*, person: Person, name: str, creation_key: UUID | None = None, days: int = USUAL_DAYS) -> str:
    """The token itself, which cannot be had again. 256 random bits need no slow hash."""
    text = PREFIX + secrets.token_urlsafe(32)
    token = Token(
        station=person.station, person=person, name=name, secret=sha256(text.encode()), creation_key=creation_key
    )
    token.valid_until = today_of(person) + timedelta(days)
    if save_record(record=token, actor=person) is not token:
        raise RefusalError(_("This token has been made already. If you did not copy it, revoke it and make another."))
    return text


def require_keeper(token: Token, actor: Person) -> None:
    if actor.pk != token.person_id:
        require(actor, Role.ADMINISTRATOR)


@transaction.atomic
def give_end(*, token: Token, actor: Person, days: int) -> Token:
    """For a token that has none. An end is never moved, so that a copy which has leaked dies with it."""
    require_keeper(token, actor)
    token, end = locked(token), today_of(actor) + timedelta(days)
    if token.valid_until not in (None, end):
        raise RefusalError(_("This token has an end already. To go on for longer, make a new one."))
    token.valid_until = end
    return save_record(record=token, actor=actor)


def holder_of(text: str) -> Person | None:
    """None unless it is an active person's. Only whoever has the token learns that it has expired."""
    tokens = Token.objects.select_related("person__station")
    token = tokens.filter(secret=sha256(text.encode()), person__is_active=True).first()
    if token and token.has_ended:
        raise ExpiredError(f"This token has expired: its last day was {token.valid_until}.")
    return token.person if token else None
