"""Every failure leaves in one shape."""

from typing import Literal

from django.core.exceptions import BadRequest, PermissionDenied, RequestDataTooBig, SuspiciousOperation
from django.http import Http404, HttpRequest, JsonResponse
from django.http.multipartparser import MultiPartParserError
from ninja.errors import AuthenticationError, ValidationError
from pydantic import BaseModel, Field

from calculations.errors import InputError
from thermweb.common.errors import ConflictError, RefusalError

from ..tokens import ExpiredError

Code = Literal[
    "malformed",
    "unauthenticated",
    "forbidden",
    "not_found",
    "method_not_allowed",
    "conflict",
    "refused",
    "length_required",
    "too_large",
    "invalid",
    "server_error",
    "disk_full",
]
STATUSES: dict[Code, int] = {
    "malformed": 400,
    "unauthenticated": 401,
    "forbidden": 403,
    "not_found": 404,
    "method_not_allowed": 405,
    "conflict": 409,
    "refused": 409,
    "length_required": 411,
    "too_large": 413,
    "invalid": 422,
}


class Error(BaseModel):
    """What every failure answers."""

    code: Code = Field(description=", ".join(f"`{code}` is {status}" for code, status in STATUSES.items()) + ".")
    field: str | None = Field(description="The dotted key that causes it, where there is one.")
    message: str = Field(description="For people. Its wording may change.")


class ApiError(Exception):
    def __init__(self, code: Code, message: str, field: str = "") -> None:
        super().__init__(message)
        self.error = Error(code=code, field=field or None, message=message)

    def response(self) -> JsonResponse:
        headers = {"WWW-Authenticate": "Bearer"} if self.error.code == "unauthenticated" else {}
        return JsonResponse(self.error.model_dump(), status=STATUSES[self.error.code], headers=headers)


def _explained(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case InputError():
            return ApiError("invalid", error.message, error.field)
        case ValidationError(errors=[first, *_]):
            return ApiError("invalid", first["msg"].replace("Input should", "must"), str(first["loc"][-1]))
        case ConflictError(version=0):
            return ApiError("conflict", "The test or its vehicle has changed. Read its result again.", "digest")
        case ConflictError():
            return ApiError("conflict", f"The record has changed: its version is now {error.version}.", "version")
        case RefusalError():
            return ApiError("refused", str(error))
        case AuthenticationError():
            return ApiError("unauthenticated", "Send an active person's token as `Authorization: Bearer TOKEN`.")
        case ExpiredError():
            return ApiError("unauthenticated", f"{error} Make a new one on the page API tokens.")
        case PermissionDenied():
            return ApiError("forbidden", str(error))
        case Http404():
            return ApiError("not_found", "Your station has no such record.")
        case RequestDataTooBig():
            return ApiError("too_large", "The request is too large. Send a log as a file of a multipart form.")
        case BadRequest() | MultiPartParserError() | SuspiciousOperation():
            return ApiError("malformed", "The request cannot be read as a multipart form.")
    raise error


def answer_failure(request: HttpRequest, error: Exception) -> JsonResponse:
    """Anything that the caller did not cause is raised again, for Django to log."""
    return _explained(error).response()
