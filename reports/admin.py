"""Review from Django's admin, through the same forms and services as the review queue."""

from typing import Any, ClassVar, cast

from django.contrib import admin, messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from thermweb.common.i18n.dates import day
from thermweb.runs.models import Run
from thermweb.runs.review.context import review_context
from thermweb.runs.review.workflow import may_review
from thermweb.runs.sheets.compose import frozen
from thermweb.stations.access import Request, fetch, require
from thermweb.stations.admin import StationAdmin, labelled
from thermweb.stations.models import Role

from .forms import review_forms
from .models import Document, Documents


@admin.register(Run)
class RunAdmin(StationAdmin):
    list_display = (
        "__str__",
        "status",
        labelled("tested_on", gettext_lazy("The test ended on"), day),
        labelled("author", gettext_lazy("Author")),
        "method",
        "mark",
        "report_number",
    )
    fields: ClassVar[Any] = (*list_display[1:], "remarks")
    list_select_related = ("vehicle", "author")
    list_filter = ("status",)
    search_fields = ("vehicle__search", "report__search")
    change_form_template = "admin/run.html"

    def get_urls(self) -> list[Any]:
        return [path("<int:pk>/review/", self.admin_site.admin_view(self.review), name="review"), *super().get_urls()]

    def render_change_form(self, request: Any, context: Any, *args: Any, **options: Any) -> Any:
        context["may_review"] = may_review(request.user, context["original"])
        return super().render_change_form(request, context, *args, **options)

    def review(self, request: Request, pk: int) -> HttpResponse:
        require(request.user, Role.REVIEWER)
        run = fetch(request.user, Run, pk)
        forms = review_forms(request, run)
        approve, send_back = forms.values()
        sheet = frozen(run.snapshot) if run.snapshot else None
        if approve.decide(run, request.user) or send_back.decide(run, request.user):
            messages.success(
                request, _("The test is approved.") if approve.is_bound else _("The test is returned to its author.")
            )
            return redirect("admin:runs_run_changelist")
        context = {"title": _("Review test %(test)s") % {"test": run}, "run": run}
        context |= review_context(run, sheet) if sheet else {}
        return render(request, "admin/review.html", self.admin_site.each_context(request) | context | forms)


@admin.register(Document)
class DocumentAdmin(StationAdmin):
    list_display = (
        "__str__",
        "kind",
        labelled("standing", gettext_lazy("Standing"), lambda standing: standing.label),
        "mark",
        "equipment_number",
        labelled("valid_until", gettext_lazy("Valid until"), day),
    )
    fields: ClassVar[Any] = (*list_display[1:], "signer", labelled("status_reason", gettext_lazy("Reason")))
    list_filter = ("kind",)
    search_fields = ("search",)

    def get_queryset(self, request: Any) -> Any:
        return cast("Documents", super().get_queryset(request)).for_lists()
