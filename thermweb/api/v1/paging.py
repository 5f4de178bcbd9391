"""Lists, a page at a time."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from pydantic import BaseModel, Field

from calculations.errors import InputError
from thermweb.common.responses import PAGE_SIZE

from .model_schemas import Answer

LARGEST_PAGE = 200


class Search(BaseModel):
    q: str = Field("", max_length=200, description="Words to search for, as on the list's page.")
    page: int = Field(1, ge=1, le=10**9)
    page_size: int = Field(PAGE_SIZE, ge=1, le=LARGEST_PAGE)


class Page(Answer):
    count: int = Field(description="Of all pages together.")
    next_page: int | None = Field(description="Null on the last page.")


def paged(request: HttpRequest, search: Search, rows: QuerySet[Any], show: Callable[[Any], Any]) -> dict[str, Any]:
    """A misspelt filter is refused, since ignoring it would answer with every row."""
    for key in request.GET:
        if key not in type(search).model_fields:
            raise InputError("is not a known parameter", key)
    count, end = rows.count(), search.page * search.page_size
    # Sorting the keys alone spares the database from sorting every column of every match.
    keys = list(rows.values_list("pk", flat=True)[end - search.page_size : end])
    return {
        "count": count,
        "next_page": search.page + 1 if end < count else None,
        "items": [show(row) for row in rows.filter(pk__in=keys)],
    }
