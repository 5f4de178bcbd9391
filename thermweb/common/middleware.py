"""What happens to a request before it reaches a view."""

from collections.abc import Callable

from django.conf import settings
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from calculations.logs.limits import MAX_BYTES

from .hosts import network_of
from .outages import disk_is_full

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
FORM_ALLOWANCE = 1_000_000  # bytes that a form may send beside its file


def health(handle: Handler) -> Handler:
    """Answers before the host and HTTPS checks, which a container's probe cannot satisfy."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path != "/healthz":
            return handle(request)
        try:
            with connection.cursor() as cursor:
                cursor.execute("SELECT 1")
        except DatabaseError:
            return HttpResponse("disk full\n" if disk_is_full() else "no database\n", "text/plain", 503)
        return HttpResponse("disk full\n", "text/plain", 503) if disk_is_full() else HttpResponse("ok\n", "text/plain")

    return middleware


def content_security_policy(handle: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = handle(request)
        # A browser's own PDF viewer does not start under the policy.
        if response.get("Content-Type") != "application/pdf":
            response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def request_limits(handle: Handler) -> Handler:
    """Refuses an oversized upload from its declared length, and the NUL that PostgreSQL cannot search for."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        if length.isdecimal() and int(length) > MAX_BYTES + FORM_ALLOWANCE:
            status, text = 413, _("An upload may be at most %(size)d MB.") % {"size": MAX_BYTES // 10**6}
        elif "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            status, text = 400, _("The address holds a character that is not allowed.")
        else:
            return handle(request)
        if request.path.startswith("/api/"):
            code = "too_large" if status == 413 else "malformed"
            return JsonResponse({"code": code, "field": None, "message": text}, status=status)
        return HttpResponse(render_to_string("refused.html", {"text": text}), status=status)

    return middleware


def client_address(request: HttpRequest) -> str:
    """Whose wrong passwords are counted together.

    Behind the proxy, the last forwarded address is the one that the proxy itself saw; a client can write the others.
    Where it cannot be read, everyone who comes through the proxy counts as one.
    """
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_PROXY else ""
    return network_of(forwarded.rpartition(",")[2]) or network_of(request.META.get("REMOTE_ADDR") or "") or "::"
