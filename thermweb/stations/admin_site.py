"""Django's admin, for reviewers and administrators. People sign in on Thermweb's own page."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _


class StationAdminSite(admin.AdminSite):
    site_header = site_title = "Thermweb"
    index_title = _("Your station's records")
    final_catch_all_view = False

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not request.user.is_authenticated:
            return redirect(f"{reverse('sign-in')}?next={reverse('admin:index')}")
        if not self.has_permission(request):
            raise PermissionDenied(_("The admin is for reviewers and administrators."))
        return redirect("admin:index")

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("change-password")

    def get_urls(self) -> list[Any]:
        """Without the short cut to any object by its type and id, which knows nothing of stations."""
        return [url for url in super().get_urls() if getattr(url, "name", "") not in ("view_on_site", "autocomplete")]
