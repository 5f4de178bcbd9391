"""Making tokens, and finding whose a token is."""

import secrets
from uuid import UUID

from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.stations.files import sha256
from thermweb.stations.models import Person
from thermweb.stations.records import save_record

from .models import Token

PREFIX = "thermweb_"  # lets a scanner for leaked secrets know one


def make_token(*, person: Person, name: str, creation_key: UUID | None = None) -> str:
    """The token itself, which cannot be had again. 256 random bits need no slow hash."""
    text = PREFIX + secrets.token_urlsafe(32)
    token = Token(
        station=person.station, person=person, name=name, secret=sha256(text.encode()), creation_key=creation_key
    )
    if save_record(record=token, actor=person) is not token:
        raise RefusalError(_("This token has been made already. If you did not copy it, revoke it and make another."))
    return text


def holder_of(text: str) -> Person | None:
    return Person.objects.filter(tokens__secret=sha256(text.encode()), is_active=True).first()
