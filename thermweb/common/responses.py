"""Responses that many views give."""

import re
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

PAGE_SIZE = 25
PAGES_AHEAD = 10


def page_of(request: HttpRequest, rows: Any, records: Any = None) -> "Page[Any]":
    """Rows are counted only some pages ahead. The page is `open_ended` where there are more than that.

    Their ids are found first. One page of them is then read from `records`, which joins in what the table shows.
    """
    asked, paginator, ahead = request.GET.get("page", ""), Paginator(rows, PAGE_SIZE), PAGES_AHEAD * PAGE_SIZE
    number = max(int(asked[:9]), 1) if asked.isdecimal() else 1
    start = (number - 1) * PAGE_SIZE
    ids = list(rows.values_list("pk", flat=True)[start : start + ahead + 1])
    if start and not ids:
        number = paginator.num_pages
        start = (number - 1) * PAGE_SIZE
        ids = list(rows.values_list("pk", flat=True)[start : start + PAGE_SIZE])
    paginator.count = start + min(len(ids), ahead)
    shown = ids[:PAGE_SIZE]
    found = (rows if records is None else records).filter(pk__in=shown).order_by()
    page = Page(sorted(found, key=lambda each: shown.index(each.pk)), number, paginator)
    page.open_ended = len(ids) > ahead  # type: ignore[attr-defined]
    return page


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
