"""/tests/{id}/feeds: a logger's file, sent while it grows."""

from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from ninja import Query, Router
from pydantic import Field

from calculations.logs.limits import MAX_BYTES
from thermweb.runs.drafts import require_draft
from thermweb.runs.logs import feeds
from thermweb.runs.logs.rewrites import Rewrite
from thermweb.runs.models import GrowingFile, Run
from thermweb.stations.access import Request, fetch, require
from thermweb.stations.models import Role
from thermweb.stations.records.files import sha256
from thermweb.stations.records.kept_files import Locker

from .declarations import reads, writes
from .errors import ApiError, Error
from .model_schemas import Answer
from .runs import Test, editable, shown

router = Router(tags=["Logs"])

OFFSET: Any = Query(0, ge=0, le=MAX_BYTES, description="The `size` that the feed has before this request.")
CRC32: Any = Query(0, ge=0, lt=2**32, description="The CRC-32 of those bytes, as zlib and zip compute it.")
FIRST: Any = Query(MAX_BYTES, ge=0, description="Take `sha256` over no more than the first so many bytes.")
IN_PIECES: Any = Query(False, description="The body lists the tickets of the file's pieces, one on each line.")
BYTES = {"required": True, "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}


class Feed(Answer):
    size: int = Field(description="The bytes that it holds; 0 if it has not begun.")
    crc32: int


class FeedState(Feed):
    sha256: str


class ReplacedFeed(Feed):
    outcome: Rewrite = Field(
        description="`grown` or `same`: the file holds every earlier reading, and takes the place of what was fed. "
        "`altered`: so it does, but some readings differ, and the earlier state is kept beside the test. "
        "`new`: what was fed stays as a log of its own, and the feed begins again with this file. "
        "`shorter`: the file is the first part of what was fed, and nothing changes."
    )


class Piece(Answer):
    ticket: str


def _sends_bytes(schema: type[Answer]) -> dict[str, Any]:
    failures = dict.fromkeys((400, 401, 403, 404, 409, 413, 422), Error)
    return {"response": {200: schema} | failures, "openapi_extra": {"requestBody": BYTES}}


def _draft(request: Request, test_id: int) -> Run:
    """Fetched as it is, since taking note of what has been fed means reading all of it."""
    require(request.user, Role.OPERATOR)
    return require_draft(fetch(request.user, Run, test_id), request.user)


def _body(request: Request) -> bytes:
    body = request.read()
    if len(body) != int(request.META.get("CONTENT_LENGTH") or 0):
        raise ApiError("malformed", "The body is shorter than its Content-Length. Nothing was kept.")
    return body


def _shown(feed: GrowingFile | None) -> dict[str, Any]:
    return {"size": feed.size, "crc32": feed.crc32} if feed else {"size": 0, "crc32": 0}


@router.get("/tests/{int:test_id}/feeds/{name}", **reads(FeedState, 403, 404, 409, 422))
def read_feed(request: Request, test_id: int, name: str, first: int = FIRST) -> dict[str, Any]:
    """Where to go on from, after a start or a `conflict`. `name` is the file's. Needs the operator's role."""
    feed = feeds.feed_named(_draft(request, test_id), name)
    return _shown(feed) | {"sha256": sha256(feed.content()[:first] if feed else b"")}


@router.post("/tests/{int:test_id}/feeds/{name}", **_sends_bytes(Feed))
def append_to_feed(
    request: Request, test_id: int, name: str, offset: int = OFFSET, crc32: int = CRC32
) -> dict[str, Any]:
    """Adds the body to the draft's log of this name, which the first append makes. It may end within a line.

    Where the feed holds other bytes than `offset` and `crc32` say, the answer is a `conflict` and nothing is added, so
    it is safe to repeat. A feed that has been ended is `refused`, unless it is begun again from 0. A log of the test
    with which the feed begins gives way to it. Needs the operator's role.
    """
    run = _draft(request, test_id)
    try:
        return _shown(
            feeds.append(run=run, actor=request.user, name=name, offset=offset, crc32=crc32, data=_body(request))
        )
    except feeds.ElsewhereError as error:
        raise ApiError("conflict", str(error), "offset") from None


@router.put("/tests/{int:test_id}/feeds/{name}", **_sends_bytes(ReplacedFeed))
def replace_feed(
    request: Request, test_id: int, name: str, offset: int = OFFSET, crc32: int = CRC32, in_pieces: bool = IN_PIECES
) -> dict[str, Any]:
    """Sends the whole file, once its logger has rewritten or replaced it. Needs the operator's role."""
    run, body = _draft(request, test_id), _body(request)
    content = Locker(request.user.pk).joined(body.decode(errors="replace").split()) if in_pieces else body
    if content is None:
        raise ApiError("malformed", "A piece is no longer kept. Send them all again.")
    try:
        feed, outcome = feeds.replace(
            run=run, actor=request.user, name=name, offset=offset, crc32=crc32, content=content
        )
    except feeds.ElsewhereError as error:
        raise ApiError("conflict", str(error), "offset") from None
    return _shown(feed) | {"outcome": outcome}


@router.post("/tests/{int:test_id}/feed-pieces", **_sends_bytes(Piece))
def keep_piece(request: Request, test_id: int) -> dict[str, Any]:
    """For a file that a proxy does not let through whole. Up to 200 pieces are kept. Needs the operator's role."""
    _draft(request, test_id)
    return {"ticket": Locker(request.user.pk).keep(SimpleUploadedFile("piece", _body(request)))}


@router.delete("/tests/{int:test_id}/feeds", **writes(None, Test))
def end_feeds(request: Request, test_id: int) -> dict[str, Any]:
    """The logs stay as they are, and take no more. Submitting does this too. Needs the operator's role."""
    return shown(feeds.end_feeds(run=editable(request, test_id), actor=request.user))
