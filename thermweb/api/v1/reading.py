"""Reading what a request sends. Views do so after their checks of access, so a refusal never depends on the input."""

import json
import math
import re
from typing import Annotated, Any, TypeVar
from uuid import NAMESPACE_URL, UUID, uuid5

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from ninja import Header
from pydantic import Field

from calculations.errors import InputError
from calculations.logs.limits import MAX_BYTES
from calculations.schema import Schema, parse
from thermweb.common.forms.fields import UploadsField
from thermweb.stations.models import Person

from .errors import ApiError

S = TypeVar("S", bound=Schema)

LARGEST_ID = 2**63 - 1
Id = Annotated[int, Field(strict=True, ge=1, le=LARGEST_ID)]
Version = Annotated[int, Field(strict=True, ge=0, description="The one that you last read. Any other gives a 409.")]

IDEMPOTENCY_KEY: Any = Header(
    None,
    alias="Idempotency-Key",
    min_length=1,
    max_length=200,
    description="Any text that is new for each record. Sent again, it answers with the record that it first made.",
)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class _Pairs(list[tuple[str, Any]]):
    """An object as it was written, with any key that it repeats."""


def _checked(value: Any, path: str = "") -> Any:
    """Refuses what Python's JSON reader lets through, and no database or report can hold."""
    if isinstance(value, _Pairs):
        found = {}
        for key, each in value:
            where = f"{path}.{_checked(key, path)}" if path else _checked(key)
            if key in found:
                raise InputError("is given twice", where)
            found[key] = _checked(each, where)
        return found
    if isinstance(value, list):
        return [_checked(each, f"{path}.{index}") for index, each in enumerate(value)]
    if isinstance(value, str) and _UNSTORABLE.search(value):
        raise InputError("holds a NUL or half a surrogate pair", path)
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError("must be a finite number", path)
    return value


def json_object(text: bytes | str) -> dict[str, Any]:
    try:
        data = json.loads(text, object_pairs_hook=_Pairs)
        if isinstance(data, _Pairs):
            return dict(_checked(data))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise ApiError("malformed", f"Line {error.lineno} is not valid JSON: {error.msg}.") from None
    except (RecursionError, ValueError):
        raise ApiError("malformed", "The JSON is not UTF-8, is nested too deeply, or holds a huge number.") from None
    raise ApiError("malformed", "Send a JSON object.")


def sent_json(request: HttpRequest, schema: type[S]) -> S:
    return parse(schema, json_object(request.body))


def sent_parts(request: HttpRequest, *file_parts: str) -> dict[str, Any]:
    """The text parts of a multipart form, whose files may stand only under `file_parts`."""
    for name in request.FILES:
        if name not in file_parts:
            raise InputError("is not a known part: send files as `files`", name)
    if "files" in request.POST:
        raise InputError("must be files, each with its name", "files")
    return dict(_checked(_Pairs((name, value) for name, values in request.POST.lists() for value in values)))


def sent_files(request: HttpRequest, *, required: bool) -> list[tuple[str, bytes]]:
    """The name and content of each file under `files`."""
    try:
        uploads = UploadsField(megabytes=MAX_BYTES // 10**6, required=required).clean(request.FILES.getlist("files"))
    except ValidationError as error:
        raise InputError(error.messages[0], "files") from None
    return [(upload.name or "", upload.read()) for upload in uploads]


def creation_key(person: Person, idempotency_key: str | None) -> UUID | None:
    """Each person has keys of their own, so two chambers may both count from 1."""
    return uuid5(NAMESPACE_URL, f"thermweb:{person.pk}:{idempotency_key}") if idempotency_key else None
