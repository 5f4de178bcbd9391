"""The OpenAPI document, and a page drawn from it. Both are public, and neither holds a station's data."""

import re
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.views.decorators.http import require_safe

from .api import openapi

Json = dict[str, Any]

_LIMITS = {
    "minimum": "≥ {:g}",
    "exclusiveMinimum": "> {:g}",
    "maximum": "≤ {:g}",
    "exclusiveMaximum": "< {:g}",
    "maxLength": "≤ {} characters",
    "maxItems": "≤ {} items",
}


def _prose(text: str) -> list[SafeString]:
    """Paragraphs, with `code` marked. A docstring's worked example is for Python, so it is left out."""
    paragraphs = filter(str.strip, text.partition(">>>")[0].split("\n\n"))
    return [mark_safe(re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(each))) for each in paragraphs]


def _type(schema: Json) -> SafeString:
    if "$ref" in schema:
        return format_html('<a href="#schema-{0}">{0}</a>', schema["$ref"].rpartition("/")[2])
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return format_html_join(" | ", "{}", ((_type(each),) for each in options))
    if values := schema.get("enum") or ("const" in schema and [schema["const"]]):
        return format_html_join(" | ", '<code>"{}"</code>', ((value,) for value in values))
    name = schema.get("format") or schema.get("type", "any")
    if "items" in schema:
        name = format_html("[{}]", _type(schema["items"]))
    elif isinstance(each := schema.get("additionalProperties"), dict):
        name = format_html("{{name: {}}}", _type(each))
    limits = ", ".join(text.format(schema[key]) for key, text in _LIMITS.items() if key in schema)
    return format_html("{} <small>{}</small>", name, limits) if limits else format_html("{}", name)


def _row(name: str, schema: Json, required: bool, place: str = "") -> Json:
    text = _prose(schema.get("description", ""))
    return {"name": name, "type": _type(schema), "required": required, "place": place, "text": text}


def _keys(schema: Json) -> list[Json]:
    return [_row(name, each, name in schema.get("required", ())) for name, each in schema.get("properties", {}).items()]


def _contents(holder: Json) -> list[Json]:
    return [
        {"media_type": media_type, "type": _type(each["schema"]), "keys": _keys(each["schema"])}
        for media_type, each in holder.get("content", {}).items()
    ]


def _operation(path: str, method: str, operation: Json) -> Json:
    status, answer = min(operation["responses"].items())
    return {
        "id": operation["operationId"],
        "summary": operation["summary"].capitalize().replace("pdf", "PDF"),
        "group": operation["tags"][0],
        "route": f"{method.upper()} {path}",
        "text": _prose(operation.get("description", "")),
        "parameters": [
            _row(each["name"], each["schema"], each["required"], each["in"])
            for each in operation["parameters"]
            if each["in"] != "path"
        ],
        "takes": _contents(operation.get("requestBody", {})),
        "status": status,
        "answers": _contents(answer),
        "failures": sorted(set(operation["responses"]) - {status}),
    }


@login_not_required
@require_safe
def document(request: HttpRequest) -> JsonResponse:
    return JsonResponse(openapi())


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    source = openapi()
    context = {
        "introduction": _prose(source["info"]["description"]),
        "operations": [
            _operation(path, *each) for path, methods in source["paths"].items() for each in methods.items()
        ],
        "schemas": [
            {"name": name, "text": _prose(schema.get("description", "")), "keys": _keys(schema)}
            for name, schema in source["components"]["schemas"].items()
        ],
    }
    return render(request, "api/reference.html", context)
