"""Rendering a numbered document as a PDF, and signing that with the station's key."""

import logging
from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.stations.addresses import is_loopback
from thermweb.stations.models import Person, Station

from ..models import Document, SigningKey
from ..signatures.keys import sign
from .rendering import Issue, Paper, render

logger = logging.getLogger(__name__)


def public_url(document: Document) -> str:
    return document.station.site_url + reverse("verify", args=[document.token])


def prints_address(station: Station) -> bool:
    """What is printed stays for good, and a loopback address would lead nobody to the station."""
    return station.is_demonstration or not is_loopback(station.site_url)


def signed_pdf(paper: Paper, document: Document, key: SigningKey, actor: Person, **marks: Any) -> bytes:
    """Any failure comes out as a refusal, which undoes the transaction around it."""
    issue = Issue(
        number=str(document),
        day=timezone.localdate(document.created_at),
        signer=document.signer,
        url=public_url(document) if prints_address(document.station) else "",
        self_signed=key.self_signed,
        supersedes=str(document.supersedes or ""),
    )
    try:
        pdf = render(paper, issue, **marks)
        server, root = document.station.time_stamp_server, document.station.time_stamp_root
        return sign(pdf, key, name=actor.name, time_stamp_server=server, time_stamp_root=root)
    except (RefusalError, InputError):
        raise
    except Exception as error:
        logger.exception("The PDF of %s could not be made", document)
        text = _("The PDF could not be made (%(error)s). Nothing was issued, and no number is used up.")
        raise RefusalError(text % {"error": error}) from error
