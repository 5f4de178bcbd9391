"""Knowing that the disk is full, and answering a request that has failed."""

import errno
import shutil
import sys
import time
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

LEAST_ROOM = 20_000_000  # bytes
REMEMBERED_FOR = 60  # s

_last_failure = -float("inf")


def _is_for_want_of_room(error: BaseException | None) -> bool:
    """By the code of the system, of SQLite or of PostgreSQL."""
    if error is None:
        return False
    codes = {getattr(error, name, None) for name in ("errno", "sqlite_errorname", "sqlstate")}
    return bool(codes & {errno.ENOSPC, errno.EDQUOT, "SQLITE_FULL", "53100"}) or _is_for_want_of_room(error.__cause__)


def _lacks_room() -> bool:
    database = Path(connection.settings_dict["NAME"]).parent if connection.vendor == "sqlite" else settings.DATA_FOLDER
    return any(shutil.disk_usage(each).free < LEAST_ROOM for each in {database, settings.DATA_FOLDER} if each.is_dir())


def disk_is_full() -> bool:
    """The disk of a database server cannot be seen, so a write that has just failed there counts too."""
    return time.monotonic() - _last_failure < REMEMBERED_FOR or _lacks_room()


def server_error(request: HttpRequest) -> HttpResponse:
    """The API answers in its own shape."""
    global _last_failure
    if full := _is_for_want_of_room(sys.exception()) or _lacks_room():
        _last_failure = time.monotonic()
    text = _("The server's disk is full, so nothing was saved. Try again once there is room.")
    if request.path.startswith("/api/"):
        code, message = ("disk_full", text) if full else ("server_error", "The fault is in the server's log.")
        return JsonResponse({"code": code, "field": None, "message": message}, status=507 if full else 500)
    return (
        HttpResponse(render_to_string("refused.html", {"text": text}), status=507)
        if full
        else defaults.server_error(request)
    )
