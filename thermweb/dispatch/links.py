"""Making a client's private link, and finding whose a link is."""

import secrets
from datetime import timedelta
from uuid import UUID

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.stations.access import require
from thermweb.stations.models import KEEPERS, Client, Person
from thermweb.stations.records.files import sha256
from thermweb.stations.records.saving import save_record

from .models import ClientLink


def make_link(*, client: Client, name: str, days: int, actor: Person, creation_key: UUID | None = None) -> str:
    """Its address, which cannot be had again."""
    require(actor, *KEEPERS)
    token = secrets.token_urlsafe(32)
    link = ClientLink(station=client.station, client=client, name=name, creation_key=creation_key)
    link.secret, link.valid_until = sha256(token.encode()), timezone.localdate() + timedelta(days)
    if save_record(record=link, actor=actor) is not link:
        raise RefusalError(_("This link has been made already. If you did not copy it, withdraw it and make another."))
    return client.station.site_url + reverse("fleet", args=[token])


def link_with(token: str) -> ClientLink | None:
    return ClientLink.objects.select_related("client", "station").filter(secret=sha256(token.encode())).first()
