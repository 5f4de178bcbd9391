"""The pages of the register of unit models."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from thermweb.common.responses import page_of, pdf_download, sent
from thermweb.stations.access import Request, fetch, own, require, requires
from thermweb.stations.audit import trail
from thermweb.stations.models import Role
from thermweb.stations.records.files import content_of
from thermweb.stations.records.pages import act, decided, edit_page

from ..models import CapacityReport, UnitModel, Vehicle
from . import services
from .forms import ConfirmForm, ReportForm, UnitModelForm, WithdrawForm
from .lists import UnitModelList

Status = CapacityReport.Status


def unit_models(request: Request) -> HttpResponse:
    waiting = own(request.user, CapacityReport).filter(status=Status.DRAFT).select_related("unit_model")
    return UnitModelList(request).page("vehicles/unit_models/list.html", waiting=waiting)


def unit_model(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, UnitModel, pk)
    vehicles = own(request.user, Vehicle).filter(pk__in=found.fitted.values("vehicle")).select_related("owner")
    context = {"unit_model": found, "rating": found.rating, "history": services.history(found)}
    return render(request, "vehicles/unit_models/unit_model.html", context | {"page": page_of(request, vehicles)})


@requires(Role.OPERATOR)
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    found = UnitModel(station=request.user.station) if pk is None else fetch(request.user, UnitModel, pk)
    return edit_page(
        request,
        UnitModelForm,
        found,
        title=str(found) if pk else _("New unit model"),
        then=UnitModel.get_absolute_url,
        save=lambda form: services.save_unit_model(unit_model=form.record(), actor=request.user),
    )


@requires(Role.OPERATOR)
def edit_report(request: Request, model_pk: int | None = None, pk: int | None = None) -> HttpResponse:
    if pk is None:
        found = CapacityReport(station=request.user.station, unit_model=fetch(request.user, UnitModel, model_pk))
    else:
        found = fetch(request.user, CapacityReport, pk)
    if found.closed_because and request.method != "POST":
        messages.error(request, found.closed_because)
        return redirect(found)
    return edit_page(
        request,
        ReportForm,
        found,
        title=_("Capacity report of %(model)s") % {"model": found.unit_model},
        then=CapacityReport.get_absolute_url,
        save=lambda form: form.store(request.user),
        lead=_("Another station's report, or one from before Thermweb. It counts once a reviewer has confirmed it."),
    )


def report(request: Request, pk: int) -> HttpResponse:
    """A POST confirms it. A refusal shows the report as it now stands, and that is what the next POST confirms."""
    if request.method == "POST":
        require(request.user, Role.REVIEWER)
    found = fetch(request.user, CapacityReport.objects.select_related("unit_model", "confirmer"), pk)
    shown = services.as_seen(found)
    form = ConfirmForm(*sent(request), request=request, initial={"seen": shown})
    if form.attempt(lambda: services.confirm_report(report=found, actor=request.user, seen=form.cleaned_data["seen"])):
        decided(request, _("The report is confirmed."))
        return redirect(found.unit_model)
    if "seen" in form.data and not form.has_error("password"):
        form.data = {**form.data.dict(), "seen": shown}  # type: ignore[attr-defined]
    context = {"report": found, "unit_model": found.unit_model, "rating": found.unit_model.rating, "form": form}
    review = {"may_confirm": services.may_confirm(request.user, found), "history": trail.history(found)}
    return render(request, "vehicles/unit_models/report.html", context | review)


def report_pdf(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, CapacityReport.objects.filter(file__isnull=False), pk)
    return pdf_download(content_of(found), found.number)


@require_POST
@requires(Role.OPERATOR)
def discard(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, CapacityReport, pk)
    gone = act(request, lambda: services.discard_report(report=found, actor=request.user), _("The draft is discarded."))
    return redirect(found.unit_model if gone else found)


@requires(Role.REVIEWER)
def withdraw(request: Request, pk: int) -> HttpResponse:
    found, form = fetch(request.user, CapacityReport, pk), WithdrawForm(*sent(request), request=request)
    if form.attempt(
        lambda: services.withdraw_report(report=found, actor=request.user, reason=form.cleaned_data["reason"])
    ):
        messages.success(request, _("The report is withdrawn."))
        return redirect(found.unit_model)
    context = {"title": _("Withdraw capacity report %(number)s") % {"number": found}, "report": found}
    context |= {"button": _("Withdraw"), "back": found.get_absolute_url()}
    return render(request, "vehicles/unit_models/withdraw.html", {"form": form, **context})
