"""Approving and returning a test, and the preview of its report."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from thermweb.common.responses import pdf_download
from thermweb.runs.selectors import fetch_run
from thermweb.runs.sheets.compose import sheet_of
from thermweb.runs.sheets.conclusion import concluded
from thermweb.stations.access import Request, requires
from thermweb.stations.models import Role
from thermweb.stations.records.pages import decided

from ..documents import rendering
from ..forms import ApproveForm, ReturnForm


def preview(request: Request, pk: int) -> HttpResponse:
    """A draft is shown as it would be with its unchecked conditions declared and its doubts answered."""
    run = fetch_run(request, pk)
    sheet = sheet_of(run)
    if run.is_draft:
        sheet = concluded(sheet, declared=True, answers={doubt.id: "…" for doubt in sheet.to_answer})
    return pdf_download(rendering.render(rendering.report_paper(run.station_id, sheet)), f"draft-{pk}")


@require_POST
@requires(Role.REVIEWER)
def approve(request: Request, pk: int) -> HttpResponse:
    run, form = fetch_run(request, pk), ApproveForm(request.POST, request=request)
    if document := form.decide(run, request.user):
        decided(request, _("Approved and issued as report %(number)s.") % {"number": document})
        return redirect(run)
    context = {"form": form, "title": _("Approve test %(test)s") % {"test": run}, "button": _("Approve and sign")}
    return render(request, "form_page.html", context | {"back": run.get_absolute_url()})


@require_POST
@requires(Role.REVIEWER)
def send_back(request: Request, pk: int) -> HttpResponse:
    run, form = fetch_run(request, pk), ReturnForm(request.POST)
    if form.decide(run, request.user):
        decided(request, _("The test is returned to its author."))
        return redirect("queue")
    context = {"form": form, "title": _("Return test %(test)s") % {"test": run}, "button": _("Return to the author")}
    return render(request, "form_page.html", context | {"back": run.get_absolute_url()})
