"""Responses that many views give."""

import re
from collections.abc import Callable
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

PAGE_SIZE = 25
PAGES_AHEAD = 10


def page_of_ids(
    request: HttpRequest, first: Callable[[int], list[int]], read: Callable[[list[int]], list[Any]]
) -> "Page[Any]":
    """`first` gives so many ids from the list's start, and `read` the rows of one page of them.

    Rows are counted only some pages ahead. The page is `open_ended` where there are more than that.
    """
    asked, ahead = request.GET.get("page", ""), PAGES_AHEAD * PAGE_SIZE
    number = max(int(asked[:9]), 1) if asked.isdecimal() else 1
    counted = (number - 1) * PAGE_SIZE + ahead
    ids = first(counted + 1)
    page = Paginator(ids[:counted], PAGE_SIZE).get_page(number)
    page.object_list = read(list(page.object_list))
    page.open_ended = len(ids) > counted  # type: ignore[attr-defined]
    return page


def page_of(request: HttpRequest, rows: Any, records: Any = None) -> "Page[Any]":
    """The ids of `rows` are found first. One page of them is read from `records`, which joins in what is shown."""

    def read(ids: list[int]) -> list[Any]:
        found = (rows if records is None else records).filter(pk__in=ids).order_by()
        return sorted(found, key=lambda each: ids.index(each.pk))

    return page_of_ids(request, lambda most: list(rows.values_list("pk", flat=True)[:most]), read)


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
