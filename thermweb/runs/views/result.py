"""Lists of runs, a run's own page, and the steps of review that issue nothing."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations.errors import InputError
from thermweb.common.responses import download, sent
from thermweb.common.stored import as_file
from thermweb.stations.access import Request, require, requires
from thermweb.stations.audit import trail
from thermweb.stations.models import PREPARERS, Role
from thermweb.stations.records.pages import act

from ..forms import ReasonForm, SubmitForm
from ..kinds.base import kind_named
from ..lists import TestList
from ..models import Run
from ..review import readiness, workflow
from ..review.context import review_context
from ..selectors import fetch_run
from ..sheets import conclusion
from ..sheets.compose import sheet_of
from . import unsent_answers
from .path import chosen_step


def runs(request: Request) -> HttpResponse:
    return TestList(request).page("runs/list.html")


def page_context(request: Request, run: Run) -> dict[str, Any]:
    """Raises `InputError` for a draft that has no result yet."""
    sheet, editable = sheet_of(run), run.is_draft and request.user.holds(Role.OPERATOR)
    context = review_context(run, sheet)
    context |= {
        "history": partial(trail.history, run),
        "may_review": workflow.may_review(request.user, run),
        "may_recall": request.user.pk in (run.author_id, run.submitter_id),
        "may_certify": run.status == Run.Status.APPROVED and run.mark and request.user.holds(*PREPARERS),
    }
    if editable:
        possible = conclusion.may_earn_mark(sheet)
        context |= {
            "step": "result",
            "blockers": readiness.blockers(sheet),
            "unidentified": readiness.unidentified(sheet) if possible else [],
            "blanks": readiness.blanks(sheet),
            "may_earn_mark": possible,
            "submit_form": (form := SubmitForm(sent(request)[0], sheet=sheet)),
        }
        context |= kind_named(run.kind).page_extras(run, sheet)
        context["step_form"] = "" if context["blockers"] else "form"
        unsent_answers.offer(request, run, form)
    if run.status == Run.Status.SUBMITTED:
        context["no_reviewer"] = not context["may_review"] and not workflow.reviewers_for(run)
    return context


def run(request: Request, pk: int) -> HttpResponse:
    found = fetch_run(request, pk)
    try:
        return render(request, kind_named(found.kind).page, page_context(request, found))
    except InputError as error:
        context = {"run": found, "history": trail.history(found), "obstacle": kind_named(found.kind).explain(error)}
        step = {"step": "result"} if request.user.holds(Role.OPERATOR) else {}
        return render(request, "runs/unfinished.html", context | step)


@require_POST
@requires(Role.OPERATOR)
def submit(request: Request, pk: int) -> HttpResponse:
    """A refusal shows the page again, with what was declared and answered."""
    found = fetch_run(request, pk)
    done = _("The test is submitted for review.")
    if not found.is_draft and "go_to" in request.POST:
        return redirect(found)
    if not found.is_draft:  # a double click, unless the service refuses it
        act(request, lambda: workflow.submit(run=found, actor=request.user, declared=False), done)
        return redirect(found)
    context = page_context(request, found)
    form = context["submit_form"]
    if step := chosen_step(request, found):
        unsent_answers.keep(request, found, form)
        return redirect(step)
    if form.attempt(lambda: form.store(found, request.user)):
        unsent_answers.forget(request, found)
        messages.success(request, done)
        return redirect(found)
    form.data = form.data.copy()
    form.data["seen"] = form.initial["seen"]  # once told of a change, the operator may submit the test as it is now
    return render(request, kind_named(found.kind).page, context)


@require_POST
@requires(Role.OPERATOR)
def recall(request: Request, pk: int) -> HttpResponse:
    found = fetch_run(request, pk)
    act(request, lambda: workflow.recall(run=found, actor=request.user), _("The test is a draft again."))
    return redirect(found)


def amend(request: Request, pk: int) -> HttpResponse:
    require(request.user, Role.OPERATOR)
    found, form = fetch_run(request, pk), ReasonForm(*sent(request))
    if copy := form.attempt(lambda: workflow.amend(run=found, actor=request.user, **form.cleaned_data)):
        return redirect("run-vehicle" if copy.is_draft else "run", copy.pk)
    context = {
        "form": form,
        "title": _("Amend report %(number)s") % {"number": found.report_number},
        "lead": _("The report stays in force until its revision is approved. The revision prints your reason."),
        "button": _("Start the amendment"),
    }
    return render(request, "form_page.html", context)


def case_file(request: Request, pk: int) -> HttpResponse:
    return download(as_file(sheet_of(fetch_run(request, pk)).case), f"test-{pk}.json", "application/json")
