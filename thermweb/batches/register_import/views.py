"""An import's pages: the upload, the preview, the progress, and the reports that wait for a second person."""

from datetime import UTC, datetime
from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations.errors import InputError
from reports.certification import outside
from reports.models import RegisterImport
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.sentences import refusal
from thermweb.common.responses import download, page_of, sent
from thermweb.common.tabular.questions import UnansweredError
from thermweb.stations.access import Request, fetch, own, require, requires
from thermweb.stations.audit import trail
from thermweb.stations.models import Role
from thermweb.stations.records.files import content_of
from thermweb.stations.records.pages import decided

from .. import pages, runner
from ..models import Batch
from . import confirming, services, tables
from .forms import ConfirmForm, ReadingForm, UploadForm
from .plan import plan_of

PREVIEWED = 20
Status = RegisterImport.Status


def imports(request: Request) -> HttpResponse:
    form = UploadForm(*sent(request)) if request.user.holds(*services.IMPORTERS) else None
    if request.method == "POST":
        require(request.user, *services.IMPORTERS)
    if form and (source := form.attempt(lambda: _upload(request, form.cleaned_data["file"]))):
        return redirect(source)
    waiting = Count("reports", filter=Q(reports__document=None))
    rows = own(request.user, RegisterImport).select_related("author").defer("refused", "notes")
    page = page_of(request, rows.annotate(waiting=waiting).order_by("-pk"))
    return render(request, "batches/register_import/imports.html", {"form": form, "page": page})


def _upload(request: Request, file: Any) -> RegisterImport:
    content = file.read()
    tables.read(content)  # a file that cannot be read is not stored
    return services.upload(station=request.user.station, actor=request.user, name=file.name, content=content)


def _fetch(request: Request, pk: int) -> RegisterImport:
    return fetch(request.user, RegisterImport, pk)


def show(request: Request, pk: int) -> HttpResponse:
    source = _fetch(request, pk)
    if source.status == Status.DONE:
        return _outcome(request, source)
    if source.status == Status.RUNNING:
        batch = runner.batches(source.station, services.KIND, pk).first() or Batch()
        return _progress(request, source, "import-run", {"batch": request.user.holds(*services.IMPORTERS) and batch})
    return _preview(request, source)


def _preview(request: Request, source: RegisterImport) -> HttpResponse:
    """The import starts only from a preview of just these choices."""
    if request.method == "POST":
        require(request.user, *services.IMPORTERS)
    content = content_of(source)
    spreadsheet = services.spreadsheet_of(content, source.options)
    initial = {"version": source.version, **{name: source.options.get(name, "") for name in ("date_order", "encoding")}}
    form = ReadingForm(*sent(request), spreadsheet=spreadsheet, initial=initial)

    def choose() -> RegisterImport:
        tables.read(content, form.cleaned_data["encoding"])
        return services.set_options(source=source, actor=request.user, options=form.options(source.options))

    if form.is_valid() and not form.has_changed() and "start" in request.POST:
        return _run(request, source, one_step=True)
    if form.attempt(choose):
        if "start" in request.POST:
            messages.warning(request, _("The choices have changed. Check the preview once more, and then import."))
        return redirect(source)
    context: dict[str, Any] = {"source": source, "form": form, "may_import": request.user.holds(*services.IMPORTERS)}
    context |= {"plan": None, "question": ""}
    try:
        plan = plan_of(source.station, spreadsheet, source.options.get("date_order", ""))
        context |= {"plan": plan, "counts": plan.counts, "refused": plan.refused, "steps": plan.steps[:PREVIEWED]}
        context |= {"notes": plan.notes, "adds": bool(plan.work)}
    except UnansweredError as error:
        form.fields["date_order"].choices = {"": "–", **error.question.choices}  # type: ignore[attr-defined]
        context["question"] = str(error)
    except (RefusalError, InputError) as error:
        context["question"] = refusal(error)
    return render(request, "batches/register_import/preview.html", context)


def _progress(request: Request, source: RegisterImport, route: str, context: dict[str, Any]) -> HttpResponse:
    context |= {"source": source, "action": reverse(route, args=[source.pk])}
    return render(request, "batches/register_import/progress.html", context)


@require_POST
@requires(*services.IMPORTERS)
def run(request: Request, pk: int) -> HttpResponse:
    source = _fetch(request, pk)
    if source.status == Status.RUNNING:
        return _run(request, source)
    return pages.leave_for(request, source.get_absolute_url())


def _run(request: Request, source: RegisterImport, *, one_step: bool = False) -> HttpResponse:
    batch = runner.resumed(source.station, services.KIND, source.pk)
    try:
        context = pages.go_on(request, batch, services.carry_out(source=source, actor=request.user), one_step=one_step)
        if not batch.finished:
            return _progress(request, source, "import-run", context)
    except UnansweredError as error:
        messages.error(request, str(error))
    return pages.leave_for(request, source.get_absolute_url())


def _outcome(request: Request, source: RegisterImport) -> HttpResponse:
    waiting = source.unconfirmed
    counts = waiting.aggregate(
        all=Count("pk"),
        incomplete=Count("pk", filter=confirming.INCOMPLETE),
        doubtful=Count("pk", filter=confirming.DOUBTFUL),
        unclear=Count("pk", filter=confirming.UNCLEAR),
    )
    counts["ready"] = counts["all"] - counts["incomplete"] - counts["doubtful"] - counts["unclear"]
    form = None
    if request.method == "POST" and "password" in request.POST:
        require(request.user, Role.REVIEWER)
    if confirming.may_confirm(request.user, source) and counts["ready"] + counts["doubtful"]:
        form = ConfirmForm(*sent(request), request=request, initial={"seen": timezone.now().timestamp() + 1e-6})
        if not counts["doubtful"]:
            del form.fields["with_doubts"]
        if form.is_valid():
            chosen = {name: form.cleaned_data.get(name, False) for name in ("seen", "with_doubts")}
            order = confirming.Order(source, datetime.fromtimestamp(chosen["seen"], UTC), chosen["with_doubts"])
            state = chosen | {"after": 0, "confirmed": 0}
            pages.begin_signing(request, confirming.KIND, source.pk, state, order.waiting().count())
            return _confirm(request, source, one_step=True)
    groups = {"doubtful": confirming.DOUBTFUL, "incomplete": confirming.INCOMPLETE, "unclear": confirming.UNCLEAR}
    only = groups.get(request.GET.get("only", ""), Q())
    page = page_of(request, waiting.filter(only).select_related("vehicle").order_by("pk"))
    context = {
        "source": source,
        "counts": counts,
        "form": form,
        "page": page,
        "reports": [(each, [*outside.faults_in_words(each), *each.doubts_in_words]) for each in page],
        "fleet_of": source.reports.exclude(ends_on=None).values_list("vehicle__owner", flat=True).first(),
        "refused": source.refused,
        "notes": source.notes,
        "may_import": request.user.holds(*services.IMPORTERS),
        "history": trail.history(source),
    }
    return render(request, "batches/register_import/outcome.html", context)


@require_POST
@requires(Role.REVIEWER)
def confirm(request: Request, pk: int) -> HttpResponse:
    return _confirm(request, _fetch(request, pk))


def _confirm(request: Request, source: RegisterImport, *, one_step: bool = False) -> HttpResponse:
    batch = pages.signing(request, confirming.KIND, source.pk)
    if not batch or batch.finished:
        return pages.leave_for(request, source.get_absolute_url())
    context = pages.go_on(request, batch, confirming.steps(batch, source, request.user), one_step=one_step)
    if not batch.finished:
        return _progress(request, source, "import-confirm", context)
    decided(request, _("Reports confirmed: %(count)d.") % {"count": batch.state["confirmed"]})
    if left := confirming.order_of(batch, source).waiting().count():
        text = _("Left out: %(count)d. These have a fault, were edited by you, or changed after you opened the page.")
        messages.warning(request, text % {"count": left})
    return pages.leave_for(request, source.get_absolute_url())


@require_POST
@requires(*services.IMPORTERS)
def discard(request: Request, pk: int) -> HttpResponse:
    source = _fetch(request, pk)
    count = services.discard_reports(source=source, actor=request.user)
    messages.success(request, _("Reports discarded: %(count)d.") % {"count": count})
    return redirect(source)


def file(request: Request, pk: int) -> HttpResponse:
    source = _fetch(request, pk)
    return download(content_of(source), source.name)
