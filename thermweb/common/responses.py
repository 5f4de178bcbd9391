"""Responses that many views give."""

import re
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

PAGE_SIZE = 25


def page_of(request: HttpRequest, rows: Any) -> "Page[Any]":
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


def file_name(text: str) -> str:
    """Safe in a header, in a folder and as a PDF's attachment."""
    return re.sub(r"[^\w.() -]+", "_", text).strip(". ")[-150:] or "file"


def download(content: bytes, name: str, media_type: str = "application/octet-stream") -> HttpResponse:
    response = HttpResponse(content, media_type)
    response["Content-Disposition"] = content_disposition_header(True, file_name(name)) or "attachment"
    return response


def pdf_download(content: bytes, name: str) -> HttpResponse:
    return download(content, f"{name}.pdf", "application/pdf")


def sent(request: HttpRequest) -> tuple[Any, Any]:
    """The data and files to bind a form to; nothing unless the request is a POST."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)
