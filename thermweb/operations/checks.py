"""System checks for a set-up that would start, and then fail or leak. `thermweb serve` runs them too."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.checks import CheckMessage, Error, Warning

from calculations.errors import InputError
from thermweb.common.pdf.render import load_weasyprint

from .shares import on_network_share

SHORTEST_SECRET_KEY = 32


def set_up(**details: Any) -> list[CheckMessage]:
    return [*_exposure(), *_mail(), *_database()]


def _exposure() -> Iterator[CheckMessage]:
    reachable = urlsplit(settings.SITE_URL).hostname not in ("localhost", "127.0.0.1", "::1")
    if reachable and not settings.BEHIND_PROXY:
        hint = "Put an HTTPS proxy in front, and set THERMWEB_URL to its https:// address."
        yield Warning(f"Passwords travel to {settings.SITE_URL} unencrypted.", hint, id="thermweb.W001")
    if reachable and settings.DEBUG:
        yield Error("Debug pages would show records to strangers.", "Unset THERMWEB_DEBUG.", id="thermweb.E001")
    if len(settings.SECRET_KEY) < SHORTEST_SECRET_KEY:
        hint = "Set THERMWEB_SECRET_KEY to the output of `openssl rand -hex 32`, or unset it to have one made."
        yield Warning("The secret key is short enough to guess, and password links with it.", hint, id="thermweb.W002")


def _mail() -> Iterator[CheckMessage]:
    if settings.EMAIL_HOST_PASSWORD and not (settings.EMAIL_USE_TLS or settings.EMAIL_USE_SSL):
        hint = "Set THERMWEB_SMTP_SECURITY to starttls or ssl."
        yield Warning("The mail server's password travels unencrypted.", hint, id="thermweb.W003")
    if settings.EMAIL_HOST_USER and not settings.EMAIL_HOST:
        yield Warning("Mail has an account but no server.", "Set THERMWEB_SMTP_HOST.", id="thermweb.W004")


def _database() -> Iterator[CheckMessage]:
    database = settings.DATABASES["default"]
    if "sqlite" in str(database["ENGINE"]) and str(database["NAME"]) in ("", ":memory:"):
        hint = "Unset DATABASE_URL for SQLite in the data folder."
        yield Error("The database is in memory, so no record would be kept.", hint, id="thermweb.E003")
    elif "sqlite" in str(database["ENGINE"]) and on_network_share(Path(str(database["NAME"]))):
        hint = "Set THERMWEB_DATA to a folder on this machine's own disk, and send only backups to the share."
        yield Warning("The database is on a network share, where SQLite can lose records.", hint, id="thermweb.W005")


def pdf_library(**details: Any) -> list[CheckMessage]:
    """Only for `check --deploy`, since loading it takes a second."""
    try:
        load_weasyprint()
    except InputError as error:
        return [Error("No PDF can be made.", str(error), id="thermweb.E004")]
    return []
