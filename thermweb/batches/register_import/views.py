"""An import's pages: the upload, the preview, the progress, and the reports that wait for a second person."""

import time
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
from thermweb.stations.access import Request, fetch, own, require, requires
from thermweb.stations.audit import trail
from thermweb.stations.models import Role
from thermweb.stations.records.files import content_of

from . import confirming, services, tables
from .entries import OpenQuestion
from .forms import ORDER_NAMES, ConfirmForm, ReadingForm, UploadForm
from .plan import plan_of

# How long one request works for: with a script that asks again, and with a button that must be pressed again.
SECONDS_LIVE, SECONDS_A_PRESS = 2, 20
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
        return _progress(request, source, "import-run", 0, 0)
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
        return _run(request, source, seconds=0)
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
    except OpenQuestion as question:
        choices = {order: f"{ORDER_NAMES[order]}: {day}" for order, day in question.choices.items()}
        form.fields["date_order"].choices = {"": "–", **choices}  # type: ignore[attr-defined]
        context["question"] = str(question)
    except (RefusalError, InputError) as error:
        context["question"] = refusal(error)
    return render(request, "batches/register_import/preview.html", context)


def _seconds(request: Request) -> float:
    return SECONDS_LIVE if "HX-Request" in request.headers else SECONDS_A_PRESS


def _progress(request: Request, source: RegisterImport, route: str, done: int, total: int) -> HttpResponse:
    template = "progress_bar.html" if "HX-Request" in request.headers else "progress.html"
    context = {"source": source, "action": reverse(route, args=[source.pk]), "done": done, "total": total}
    may_go_on = route != "import-run" or request.user.holds(*services.IMPORTERS)
    return render(request, f"batches/register_import/{template}", context | {"may_go_on": may_go_on})


def _back_to(request: Request, source: RegisterImport) -> HttpResponse:
    if "HX-Request" in request.headers:
        return HttpResponse(status=204, headers={"HX-Redirect": source.get_absolute_url()})
    return redirect(source)


@require_POST
@requires(*services.IMPORTERS)
def run(request: Request, pk: int) -> HttpResponse:
    source = _fetch(request, pk)
    return _run(request, source, _seconds(request)) if source.status == Status.RUNNING else _back_to(request, source)


def _run(request: Request, source: RegisterImport, seconds: float) -> HttpResponse:
    """Each request plans afresh, so it writes for at least as long as that took."""
    begun, end = time.monotonic(), None
    try:
        for done, total in services.carry_out(source=source, actor=request.user):
            now = time.monotonic()
            end = end or now + (seconds and max(seconds, now - begun))
            if done < total and now >= end:
                return _progress(request, source, "import-run", done, total)
    except OpenQuestion as question:
        messages.error(request, str(question))
    return _back_to(request, source)


def _outcome(request: Request, source: RegisterImport) -> HttpResponse:
    waiting = source.unconfirmed
    counts = waiting.aggregate(
        all=Count("pk"),
        incomplete=Count("pk", filter=confirming.INCOMPLETE),
        doubtful=Count("pk", filter=confirming.DOUBTFUL),
    )
    counts["ready"] = counts["all"] - counts["incomplete"] - counts["doubtful"]
    form = None
    if request.method == "POST" and "password" in request.POST:
        require(request.user, Role.REVIEWER)
    if confirming.may_confirm(request.user, source) and counts["all"] > counts["incomplete"]:
        form = ConfirmForm(*sent(request), request=request, initial={"seen": timezone.now().timestamp() + 1e-6})
        if not counts["doubtful"]:
            del form.fields["with_doubts"]
        if form.is_valid():
            chosen = {name: form.cleaned_data.get(name, False) for name in ("seen", "with_doubts")}
            request.session[_order_name(source)] = chosen | {"after": 0, "done": 0}
            return _confirm(request, source, seconds=0)
    only = {"doubtful": confirming.DOUBTFUL, "incomplete": confirming.INCOMPLETE}.get(request.GET.get("only", ""), Q())
    page = page_of(request, waiting.filter(only).select_related("vehicle").order_by("pk"))
    context = {
        "source": source,
        "counts": counts,
        "form": form,
        "page": page,
        "reports": [(each, [*outside.faults_in_words(each), *each.doubts_in_words]) for each in page],
        "refused": source.refused,
        "notes": source.notes,
        "may_import": request.user.holds(*services.IMPORTERS),
        "history": trail.history(source),
    }
    return render(request, "batches/register_import/outcome.html", context)


def _order_name(source: RegisterImport) -> str:
    return f"import-{source.pk}"


@require_POST
@requires(Role.REVIEWER)
def confirm(request: Request, pk: int) -> HttpResponse:
    return _confirm(request, _fetch(request, pk), _seconds(request))


def _confirm(request: Request, source: RegisterImport, seconds: float) -> HttpResponse:
    """The reviewer's session holds what their password confirmed, and how far that has come."""
    name, end = _order_name(source), time.monotonic() + seconds
    if not (held := request.session.pop(name, None)):
        return _back_to(request, source)
    order = confirming.Order(source, datetime.fromtimestamp(held["seen"], UTC), held["with_doubts"])
    while held["after"] is not None:
        documents, held["after"] = confirming.confirm_some(order=order, actor=request.user, after=held["after"])
        held["done"] += len(documents)
        if held["after"] and time.monotonic() >= end:
            request.session[name] = held
            total = held["done"] + order.waiting(held["after"]).count()
            return _progress(request, source, "import-confirm", held["done"], total)
    messages.success(request, _("Reports confirmed: %(count)d.") % {"count": held["done"]})
    if left := order.waiting().count():
        text = _("Left out: %(count)d. These have a fault, were edited by you, or changed after you opened the page.")
        messages.warning(request, text % {"count": left})
    return _back_to(request, source)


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
