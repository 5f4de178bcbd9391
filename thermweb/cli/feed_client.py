"""One feed of the API, as `thermweb watch` calls it. It needs the standard library only."""

import json
import ssl
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from calculations.errors import InputError

TIMEOUT = 120  # s
PIECE, LEAST_PIECE = 500_000, 16_000  # bytes in one request. They are halved whenever a proxy finds them too many
MOST_PIECES = 200
PASSING = (408, 425, 429)


class TroubleError(Exception):
    """Something that may pass, such as a lost network. The message is for the user."""


class TooLargeError(TroubleError):
    """For a proxy on the way."""


class _HungUpError(TroubleError):
    pass


class ElsewhereError(Exception):
    """The feed does not hold what we took it to."""


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *details: Any, **more: Any) -> None:
        """A redirect would take the token along."""


def _site(url: str) -> str:
    try:
        parts = urlsplit(url.strip())
        sound = parts.scheme in ("http", "https") and (parts.hostname or "").encode("idna") and parts.port != 0
    except ValueError:
        sound = False
    if not sound or "@" in parts.netloc or " " in parts.netloc or not parts.netloc.isprintable():
        raise InputError("must be the address of Thermweb, such as https://atp.example.org", "--url")
    return f"{parts.scheme}://{parts.netloc}"  # Thermweb has no path, so any page's address will do


class FeedClient:
    """What cannot pass by itself, such as a wrong token, raises `InputError`."""

    def __init__(self, url: str, test: int, name: str, token: str) -> None:
        if not (token and token.isascii() and token.isprintable()):
            raise InputError("must hold an operator's API token. Make one under “API tokens”", "THERMWEB_TOKEN")
        if test < 1:
            raise InputError("must be the number of a draft test", "--test")
        self.site, self.test = _site(url), test
        self._address = f"{self.site}/api/v1/tests/{test}/feeds/{quote(name, safe='', errors='replace')}"
        self._headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/octet-stream"}
        is_local = urlsplit(self.site).hostname in ("127.0.0.1", "localhost", "::1")
        self._opener = build_opener(_NoRedirects, ProxyHandler({} if is_local else None))
        self.piece = PIECE
        self._has_answered = self._sends_pieces = False

    def call(self, method: str, body: bytes | None = None, **query: int) -> dict[str, Any]:
        answer = self._send(method, f"{self._address}?{urlencode(query)}", body)
        if not all(isinstance(answer.get(key), int) for key in ("size", "crc32")):
            raise TroubleError(f"{self.site} does not answer as Thermweb does")
        self._has_answered = True
        return answer

    def replace(self, content: bytes, **query: int) -> dict[str, Any]:
        """Whole, or in pieces once a proxy has found that too large."""
        if not self._sends_pieces:
            try:
                return self.call("PUT", content, **query)
            except TroubleError as trouble:
                # A proxy may also hang up on a body that is too large, before its answer can be read.
                if len(content) <= self.piece or not isinstance(trouble, TooLargeError | _HungUpError):
                    raise
                self._sends_pieces = True
        size = max(self.piece, len(content) // MOST_PIECES + 1)
        address = f"{self.site}/api/v1/tests/{self.test}/feed-pieces"
        tickets = [self._send("POST", address, content[at : at + size]) for at in range(0, len(content), size)]
        return self.call("PUT", "\n".join(str(each.get("ticket")) for each in tickets).encode(), in_pieces=1, **query)

    def _send(self, method: str, address: str, body: bytes | None) -> dict[str, Any]:
        request = Request(address, body, self._headers, method=method)
        try:
            try:
                with self._opener.open(request, timeout=TIMEOUT) as response:
                    return _parsed(response.read())
            except HTTPError as failure:
                with failure:
                    trouble = self._explained(method, failure, _parsed(failure.read()))
                if isinstance(trouble, TooLargeError):
                    self.piece = max(min(self.piece, len(body or b"") // 2), LEAST_PIECE)
                raise trouble from None
        except (OSError, HTTPException) as error:
            reason = error.reason if isinstance(error, URLError) else error
            if isinstance(reason, ssl.SSLCertVerificationError):
                raise InputError(f"has a certificate that is not trusted ({reason.verify_message})", "--url") from None
            kind = _HungUpError if isinstance(reason, BrokenPipeError | ConnectionResetError) else TroubleError
            raise kind(f"{self.site} cannot be reached ({reason})") from None

    def _explained(self, method: str, failure: HTTPError, error: dict[str, Any]) -> Exception:
        code = error.get("code") if "field" in error else None  # a proxy may have codes of its own
        status, message = failure.code, str(error.get("message", failure.reason)).rstrip(".")
        if code == "conflict":
            return ElsewhereError()
        if status == 413 and not code:
            return TooLargeError(f"{self.site} answers {status} ({message})")
        # Where Thermweb has answered before, any other answer is that of a proxy which has lost it for now.
        if status >= 500 or status in PASSING or code == "malformed" or (self._has_answered and not code):
            return TroubleError(f"{self.site} answers {status} ({message})")
        if code == "invalid" and method == "PUT" and not error.get("field"):
            return TroubleError(message)
        if 300 <= status < 400:
            elsewhere = failure.headers.get("Location", "").partition("/api/")[0]
            return InputError(f"redirects to {elsewhere!r}, which gets no token. Give the address in use", "--url")
        if code in ("unauthenticated", "forbidden"):
            reason = message if code == "forbidden" else "It is wrong, revoked or expired"
            return InputError(f"is refused. {reason}", "THERMWEB_TOKEN")
        if code == "not_found":
            return InputError(f"{self.test} is not found. {message}", "--test")
        if code:
            return InputError(f"test {self.test} takes no more of this file. {message}")
        return InputError(f"answers {status} ({message}), and not as Thermweb does", "--url")


def _parsed(body: bytes) -> dict[str, Any]:
    try:
        answer = json.loads(body)
    except ValueError:
        return {}
    return answer if isinstance(answer, dict) else {}
