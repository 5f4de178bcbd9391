"""The API as a whole: who is calling, its routes, and its OpenAPI document."""

import json
from functools import cache
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from ninja import NinjaAPI
from ninja.operation import Operation
from ninja.security import HttpBearer

from thermweb.stations.models import Person

from ..tokens import holder_of
from . import calculate, documents, feeds, logs, mapping_routes, renewals, results, runs, vehicles
from .declarations import components
from .errors import answer_failure

DESCRIPTION = """For a chamber's own software. Metres, watts and °C; a time without an offset is on the station's clock.

Send a token as `Authorization: Bearer TOKEN`. It has its person's roles and sees their station's records, until \
the last day that was chosen for it. Anyone may read and calculate; changes need the operator's role. Approving and \
issuing are done on the pages.

An unknown key is refused. Every failure is an `Error`. Later releases only add routes and keys."""


class Token(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Person | None:
        """From here on the request is the person's, as if they had signed in. No cookie is ever heeded."""
        if person := holder_of(token.strip()):
            request.user = person
            timezone.activate(person.station.time_zone)
        return person


class Api(NinjaAPI):
    def set_default_exception_handlers(self) -> None:
        self.add_exception_handler(Exception, answer_failure)  # type: ignore[arg-type]

    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__


api = Api(
    title="Thermweb API", version="1", description=DESCRIPTION, auth=Token(), openapi_url=None, urls_namespace="api"
)
for module in (calculate, vehicles, runs, logs, feeds, mapping_routes, results, documents, renewals):
    api.add_router("", module.router)


@cache
def openapi() -> dict[str, Any]:
    document = api.get_openapi_schema(path_prefix=reverse("api-docs").removesuffix("docs"))
    # Where a schema is both sent and answered, what may be sent is the wider of the two.
    document["components"]["schemas"] = dict(sorted((document["components"]["schemas"] | components()).items()))
    return dict(json.loads(json.dumps(document)))
