"""/calculate: a case in, its result out, and nothing stored."""

from dataclasses import dataclass, field
from typing import Any, get_type_hints

from django.http import JsonResponse
from ninja import Router
from pydantic import Field

from calculations import calculate as engine
from calculations.case import Case
from calculations.errors import InputError
from calculations.schema import MAX_CASE_BYTES, Schema, parse
from calculations.solve import kind_of, solve_case
from calculations.steady.recording import Opener
from calculations.worksheets.solve import WORKSHEETS
from thermweb.stations.access import Request

from .declarations import one_of, reads, takes, with_files
from .reading import json_object, sent_files, sent_parts

router = Router(tags=["Calculation"])


@dataclass(frozen=True, kw_only=True)
class Calculation(engine.Result):
    """What `thermweb calculate --json` prints. Numbers are not rounded. `k_uncertainty` comes with a budget."""

    warnings: list[str]
    k_uncertainty: float = field(default_factory=float)


class OtherCase(Schema):
    """A test of an appliance, or a vehicle's history. docs/reference/appliances.md has their other keys."""

    model_config = Schema.model_config | {"extra": "allow"}

    appliance: str | None = Field(None, description="The kind of test, such as `in_service`.")
    entitlement: str | None = Field(None, description="The mark that is asked for, such as `FRC`.")


class OtherResult(Schema):
    """That of an appliance's test has `passed`, `conclusive` and `checks`. That of a history has `allowed`."""

    model_config = OtherCase.model_config

    passed: bool | None = None
    allowed: bool | None = None


class CaseParts(Schema):
    """A logged case, with the files that it names."""

    case: str = Field(description="The case's JSON, as text or as a file.")


def _sent(request: Request) -> tuple[dict[str, Any], list[tuple[str, bytes]]]:
    if request.content_type != "multipart/form-data":
        return json_object(request.body), []
    parts = sent_parts(request, "case", "files")
    if upload := request.FILES.get("case"):
        parse(Schema, parts)  # there is no other part
        if (upload.size or 0) > MAX_CASE_BYTES:
            raise InputError(f"is larger than the {MAX_CASE_BYTES // 10**6} MB that a case file may be", "case")
        return json_object(upload.read()), sent_files(request, required=False)
    return json_object(parse(CaseParts, parts).case), sent_files(request, required=False)


def _opener(uploads: list[tuple[str, bytes]]) -> Opener:
    """Gives out the uploads and nothing else, whatever path a case names. An upload's name has no folder."""
    files = dict(uploads)
    if len(files) < len(uploads):
        raise InputError("must each have a name of their own", "files")
    paths: dict[str, str] = {}

    def content(path: str) -> bytes:
        name = path.replace("\\", "/").rpartition("/")[2]
        if name not in files:
            raise InputError("is not among the uploads: send a multipart form of `case` and `files`")
        if paths.setdefault(name, path) != path:
            raise InputError(f"has the same name as {paths[name]}: rename one of them")
        return files[name]

    return content


_CASES = one_of(Case, *(schema for schema, _solve in WORKSHEETS.values()), OtherCase)
_RESULTS = one_of(
    Calculation, *(get_type_hints(solve)["return"] for _schema, solve in WORKSHEETS.values()), OtherResult
)


@router.post(
    "/calculate",
    **reads(None, 400, 422),
    openapi_extra=takes(_CASES, multipart=with_files(CaseParts, required=False))
    | {"responses": {200: {"content": {"application/json": {"schema": _RESULTS}}}}},
)
def calculate(request: Request) -> JsonResponse:
    """Answers as `thermweb calculate --json` does, for any kind of case, and stores nothing.

    A test that breaks a condition is a result, with `valid` false.
    """
    data, uploads = _sent(request)
    return JsonResponse(solve_case(data, _opener([] if kind_of(data) == "worksheet" else uploads)))
