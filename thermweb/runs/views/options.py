"""How a logger's file is read."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from thermweb.common.responses import sent
from thermweb.stations.access import Request, fetch, requires
from thermweb.stations.models import Role

from ..logs import services
from ..logs.options_form import ColumnsForm, OptionsForm
from ..logs.preview import Column, preview
from ..models import RunFile
from ..selectors import fetch_draft
from .path import chosen_step, onward


@requires(Role.OPERATOR)
def options(request: Request, pk: int) -> HttpResponse:
    """Sent with `preview`, it shows the effect of the options and saves nothing."""
    log = fetch(request.user, RunFile.objects.filter(kind=RunFile.Kind.LOG), pk)
    run = fetch_draft(request, log.run_id)
    form, columns = OptionsForm(*sent(request), initial=log.options), ColumnsForm.as_sent(request.POST)
    valid = form.is_valid() and columns.is_valid()
    shown = preview(log, form.options() | columns.options() if valid else log.options)
    if valid and shown.options == log.options and (step := chosen_step(request, run)):
        return redirect(step)
    saving = valid and "preview" not in request.POST and not shown.problem
    if saving and (
        saved := form.attempt(lambda: services.set_options(log=log, actor=request.user, options=shown.options))
    ):
        return redirect(onward(request, run, "run" if saved.mapped else "run-mapping"))
    if valid or not form.is_bound:
        columns = ColumnsForm.showing([column.name for column in shown.columns], shown.options)
    question = services.QuestionError(log, shown.problem) if shown.problem else None
    if not question and not form.is_bound:
        try:
            services.recording_of(run)
        except services.QuestionError as error:
            question = error if error.log == log else None
    known = {column.name: column for column in shown.columns}
    context = {
        "run": run,
        "log": log,
        "form": form,
        "columns": [(known.get(name, Column(name)), unit, fault) for name, unit, fault in columns.rows()],
        "faults": [*form.faults(), *columns.faults()],
        "shown": shown,
        "question": question,
        "step": "test",
        "step_form": "form",
        "enter_presses": "preview",
    }
    return render(request, "runs/logs/options.html", context)
