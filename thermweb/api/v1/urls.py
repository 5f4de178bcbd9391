"""Django's own answers, to a stranger, a wrong address or a wrong method, are pages. Here they are JSON."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.urls import include, path, re_path, reverse
from django.views.decorators.csrf import csrf_exempt

from . import reference
from .api import api
from .errors import ApiError


def _for_software(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @login_not_required
    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> HttpResponse:
        if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
            # Django would read such a body as empty.
            return ApiError("length_required", "Send the body with a Content-Length, not in chunks.").response()
        response = view(request, **arguments)
        if response.status_code != 405:
            return response
        refusal = ApiError("method_not_allowed", f"This route takes {response['Allow']}.").response()
        refusal["Allow"] = response["Allow"]
        return refusal

    return answer


@login_not_required
@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    return ApiError("not_found", f"There is no such route. {reverse('api-docs')} lists them.").response()


_routes: list[Any] = [route for route in api.urls[0] if getattr(route, "name", "") != "api-root"]
for _route in _routes:
    _route.callback = _for_software(_route.callback)

urlpatterns = [
    path("docs", reference.page, name="api-docs"),
    path("openapi.json", reference.document, name="api-schema"),
    path("", include((_routes, "api"))),
    re_path("", no_such_route, name="api-unknown"),
]
