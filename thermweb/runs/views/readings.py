"""A run's logs: their columns, their charts and the steady period."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from calculations.errors import InputError
from thermweb.common.responses import sent
from thermweb.stations.access import Request, requires
from thermweb.stations.models import Role
from thermweb.stations.records.pages import act

from .. import drafts
from ..forms import SubmitForm
from ..kinds.appliance.span import SpanForm, move_span
from ..kinds.appliance.timed import TimedSheet
from ..kinds.base import kind_named
from ..kinds.k_test.sheet import KSheet
from ..logs import services
from ..logs.case import columns_by_role
from ..logs.charts import time_shown
from ..logs.column_roles import set_mapping
from ..logs.forms import MappingForm, PeriodForm
from ..selectors import fetch_draft, fetch_run
from ..sheets.compose import sheet_of
from .path import onward, step_if_unchanged
from .result import page_context


@requires(Role.OPERATOR)
def mapping(request: Request, pk: int) -> HttpResponse:
    run = fetch_draft(request, pk)
    if not run.logs:
        return redirect("run-test", pk)
    try:
        recording = services.recording_of(run)
    except services.QuestionError as question:
        return redirect("log-options", question.log.pk)
    form = MappingForm(*sent(request), instance=run, recording=recording)
    if step := step_if_unchanged(request, run, form):
        return redirect(step)
    if saved := form.attempt(
        lambda: set_mapping(run=form.record(), actor=request.user, mapping=form.mapping(), recording=recording)
    ):
        drafts.obstacle(saved)  # calculated while this process has the log in hand
        return redirect(onward(request, run, "run"))
    context = {
        "run": run,
        "form": form,
        "span": (time_shown(recording.clock, 0), time_shown(recording.clock, recording.last)),
        "overview": kind_named(run.kind).overview(run, recording, columns_by_role(form.proposed)),
        "unknown_loggers": form.unknown_loggers(),
        "warnings": services.warnings_of(recording),
        "step": "test",
        "step_form": "form",
    }
    return render(request, "runs/logs/mapping.html", context)


def readings(request: Request, pk: int) -> HttpResponse:
    run = fetch_run(request, pk)
    if request.method == "POST":
        drafts.require_draft(run, request.user)
    try:
        sheet = sheet_of(run)
    except InputError:
        return redirect(run)
    if not isinstance(sheet, KSheet) or (log := sheet.result.log) is None:
        raise Http404
    form = PeriodForm(*sent(request), log=log, hours=run.calculation_hours)
    if step := step_if_unchanged(request, run, form):
        return redirect(step)
    if form.attempt(lambda: drafts.move_period(run=run, actor=request.user, **form.cleaned_data)):
        return redirect(onward(request, run, "run-readings"))
    editable = run.is_draft and request.user.holds(Role.OPERATOR)
    context = {"run": run, "sheet": sheet, "form": None}
    if editable:
        context |= {"form": form, "step": "result", "step_form": "period"}
    return render(request, "runs/logs/readings.html", context)


@require_POST
@requires(Role.OPERATOR)
def propose_period(request: Request, pk: int) -> HttpResponse:
    run = fetch_run(request, pk)
    act(request, lambda: drafts.move_period(run=run, actor=request.user))
    return redirect("run-readings", pk)


@require_POST
@requires(Role.OPERATOR)
def span(request: Request, pk: int) -> HttpResponse:
    """The start and the end of an appliance's test. A refusal shows its page again, with what was typed."""
    run = drafts.require_draft(fetch_run(request, pk), request.user)
    if "find" in request.POST:
        act(request, lambda: move_span(run=run, actor=request.user))
        return redirect(run)
    try:
        sheet = sheet_of(run)
    except InputError:
        return redirect(run)
    if not (isinstance(sheet, TimedSheet) and sheet.result.placing and sheet.result.clock):
        return redirect(run)
    form = SpanForm(request.POST, run=run, placing=sheet.result.placing, clock=sheet.result.clock)
    if form.attempt(lambda: move_span(run=run, actor=request.user, **form.cleaned_data)):
        return redirect(run)
    context = page_context(request, fetch_run(request, pk))
    context |= {"span_form": form, "submit_form": SubmitForm(sheet=sheet)}
    return render(request, kind_named(run.kind).page, context)
