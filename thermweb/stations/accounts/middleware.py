"""Every view needs a signed-in person unless it is marked `login_not_required`, and runs in the station's zone."""

from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.common.forms import uploads
from thermweb.common.i18n.sentences import refusal

from ..models import Person
from ..records.kept_files import Locker
from . import code_pages, expired_login, preferences


class StationMiddleware(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, view_func: Any, view_args: Any, view_kwargs: Any) -> Any:
        private = getattr(view_func, "login_required", True)
        expired = private and not request.user.is_authenticated
        if expired and request.method == "POST" and (interruption := expired_login.sign_in_to_resume(request)):
            return interruption
        if isinstance(request.user, Person):
            if private and (interruption := code_pages.detour(request, request.user, view_func)):
                return interruption
            timezone.activate(request.user.station.time_zone)
            uploads.keeper.set(locker := Locker(request.user.pk))
            if request.method == "POST" and not request.path.startswith("/api/"):
                preferences.apply_to_form(request)
                locker.bring_back(request)
        return super().process_view(request, view_func, view_args, view_kwargs)

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponseBase | None:
        """A refusal that no form has taken up still reaches the user as its message."""
        if isinstance(exception, RefusalError | InputError):
            return render(request, "refused.html", {"text": refusal(exception)}, status=409)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        timezone.deactivate()
        uploads.keeper.set(None)
        if not response.has_header("Cache-Control"):
            response["Cache-Control"] = "private, no-cache"  # unlike no-store, this lets Back restore what was typed
        return response
