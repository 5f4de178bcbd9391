"""Founding a station through a one-time link."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError

from ..models import Person, Role, SetupLink, Station
from ..records.files import sha256
from ..records.saving import save_record

LIFETIME = timedelta(days=7)


def new_setup_link(*, first: bool) -> str:
    token = secrets.token_urlsafe(24)
    SetupLink.objects.create(digest=sha256(token.encode()), first=first)
    return settings.SITE_URL + reverse("setup", args=[token])


def usable(token: str) -> QuerySet[SetupLink]:
    links = SetupLink.objects.filter(digest=sha256(token.encode()), created_at__gt=timezone.now() - LIFETIME)
    return links.filter(first=False) if Station.objects.exists() else links


@transaction.atomic
def found_station(*, token: str, station: Station, founder: Person, password: str) -> Person:
    """The founder holds every role, and can give any of them up later."""
    if not usable(token).delete()[0]:
        raise RefusalError(_("This link has been used already."))
    SetupLink.objects.filter(first=True).delete()
    founder.station = save_record(record=station, actor=None)
    for role in Role:
        setattr(founder, role, True)
    founder.set_password(password)
    return save_record(record=founder, actor=None)
