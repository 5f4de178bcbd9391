"""What a route declares for the OpenAPI document: the body that it reads for itself, and how it can fail."""

import re
from typing import Any

from ninja.openapi.schema import REF_TEMPLATE
from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import CoreModeRef, CoreRef, DefsRef, GenerateJsonSchema

from .errors import Error

_REFERRED_TO: set[type] = set()


class _Names(GenerateJsonSchema):
    """The document has one space of names, and a worksheet's `Part` is not a surface's."""

    def get_defs_ref(self, core_mode_ref: CoreModeRef) -> DefsRef:
        name = re.sub(r"^(calculations\.worksheets\.\w+\.)(?!\w+(Case|Result):)", r"\1Worksheet", core_mode_ref[0])
        return super().get_defs_ref((CoreRef(name), core_mode_ref[1]))


def reference(schema: type) -> dict[str, str]:
    _REFERRED_TO.add(schema)
    return {"$ref": REF_TEMPLATE.format(model=schema.__name__)}


def one_of(*schemas: type) -> dict[str, Any]:
    return {"anyOf": [reference(schema) for schema in schemas]}


def components() -> dict[str, Any]:
    """The definitions behind every `reference`."""
    inputs: list[Any] = [(schema, "validation", TypeAdapter(schema)) for schema in _REFERRED_TO]
    return dict(TypeAdapter.json_schemas(inputs, ref_template=REF_TEMPLATE, schema_generator=_Names)[1]["$defs"])


def with_files(parts: type[BaseModel], *, required: bool) -> dict[str, Any]:
    """The schema of a multipart form of logger `files` and these other parts."""
    schema = parts.model_json_schema()
    files = {"type": "array", "items": {"type": "string", "format": "binary"}, "description": "One part for each file."}
    names = [*schema.get("required", ()), *(["files"] if required else ())]
    return schema | {"properties": {"files": files, **schema["properties"]}, "required": names}


def takes(json: dict[str, Any] | None = None, *, multipart: dict[str, Any] | None = None) -> dict[str, Any]:
    content = {"application/json": json, "multipart/form-data": multipart}
    return {"requestBody": {"required": True, "content": {k: {"schema": v} for k, v in content.items() if v}}}


def reads(schema: Any, *failures: int) -> dict[str, Any]:
    """The options of a route that changes nothing."""
    return {"response": {200: schema} | dict.fromkeys((401, *failures), Error)}


def writes(sent: type[BaseModel] | None, schema: Any, status: int = 200) -> dict[str, Any]:
    """The options of a route that changes something, and reads `sent` as JSON."""
    failures = (400, 401, 403, 404, 409, 422) if sent else (401, 403, 404, 409)
    options = {"response": {status: schema} | dict.fromkeys(failures, Error)}
    return options | ({"openapi_extra": takes(reference(sent))} if sent else {})
