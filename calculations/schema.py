"""What every case file shares: strict models, and errors that name the key."""

import json
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from .errors import InputError

CASE_FORMAT = 1
MAX_CASE_BYTES = 5_000_000

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]


class Schema(BaseModel):
    """Refuses unknown keys, and cannot change once made."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class CaseFile(Schema):
    format: int = Field(CASE_FORMAT, ge=1, le=CASE_FORMAT, description="The version of the case-file format.")


S = TypeVar("S", bound=Schema)

_MESSAGES = {
    "extra_forbidden": "is not a known key",
    "missing": "is missing",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "model_type": "must be an object of keys and values",
}


def parse(schema: type[S], data: Any, prefix: str = "") -> S:
    """Validate `data`, raising `InputError` at the first key that is wrong."""
    try:
        return schema.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also leaves the right one missing: the misspelling is the cause.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    path = [prefix, *map(str, error["loc"])]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        message = cause.message
        path.append(cause.field)
    else:
        message = _MESSAGES.get(error["type"]) or str(cause or error["msg"]).replace("Input should", "must")
    raise InputError(message, ".".join(filter(None, path)) or "case")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError("is given twice", key)
        found[key] = value
    return found


def read_json(path: Path) -> Any:
    """The JSON in a case file, saved as UTF-8 or UTF-16, with or without a byte-order mark."""
    try:
        if path.stat().st_size > MAX_CASE_BYTES:
            raise InputError(f"{path} is larger than the {MAX_CASE_BYTES // 10**6} MB that a case file may be")
        raw = path.read_bytes()
        return json.loads(raw, object_pairs_hook=_without_repeats)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno} of {path} is not valid JSON: {error.msg}") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} of {path} is not UTF-8: save the file as UTF-8") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{path} is not a case file: its JSON is nested too deeply or holds a huge number") from None
