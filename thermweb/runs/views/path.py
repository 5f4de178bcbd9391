"""The guided path: vehicle, dimensions, test, result, submit."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations import atp
from calculations.case import METHODS
from thermweb.common.forms.images import media_type
from thermweb.common.responses import download
from thermweb.stations.access import Request, fetch, requires
from thermweb.stations.models import Role
from thermweb.stations.records.pages import act, edit_page
from thermweb.vehicles.bodies.forms import DimensionsForm
from thermweb.vehicles.forms import VehicleForm
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.new_form import NewVehicleForm
from thermweb.vehicles.pages import dimensions_page, new_or_copy

from .. import drafts
from ..drafts import noting_vehicle_changes
from ..forms import form_for
from ..kinds.base import kind_named
from ..logs import services
from ..models import Run, RunFile
from ..selectors import fetch_draft, fetch_run
from ..steps import STEPS, address_of


def chosen_step(request: Request, run: Run) -> str | None:
    """The address of the step by whose tab the form was sent. A tab saves its page's form, as its button does."""
    step = request.POST.get("go_to", "")
    return address_of(step, run) if step in STEPS else None


def step_if_unchanged(request: Request, run: Run, *forms: BaseForm) -> str | None:
    """The address of the clicked tab, if nothing was typed. The form is then neither validated nor saved."""
    address = chosen_step(request, run)
    typed = address and any(not form[name].is_hidden for form in forms for name in form.changed_data)
    return None if typed else address


def onward(request: Request, run: Run, step: str) -> str:
    """The next step, unless the user chose another or to leave the draft for later, or it is submitted meanwhile."""
    if not run.is_draft:
        return run.get_absolute_url()
    if "later" in request.POST:
        return reverse("home")
    chosen = chosen_step(request, run)
    if step == "run-mapping" and request.POST.get("go_to") in ("result", "submit"):
        chosen = None  # there is no result before the columns are known
    return chosen or reverse(step, args=[run.pk])


@requires(Role.OPERATOR)
def new(request: Request) -> HttpResponse:
    vehicle, original = new_or_copy(request)

    @transaction.atomic
    def save(form: NewVehicleForm) -> Run:
        saved = form.store(request.user, original)
        return drafts.begin_or_resume(vehicle=saved, actor=request.user, form_key=form.form_key)

    return _vehicle_step(request, vehicle, save, original=original)


def _after_vehicle(run: Run) -> str:
    return "run-dimensions" if kind_named(run.kind).needs_dimensions else "run-test"


def _vehicle_step(request: Request, vehicle: Vehicle, save: Any, **context: Any) -> HttpResponse:
    return edit_page(
        request,
        VehicleForm if vehicle.pk else NewVehicleForm,
        vehicle,
        title=_("Vehicle"),
        then=lambda run: onward(request, run, _after_vehicle(run)),
        save=save,
        template="runs/vehicle.html",
        step="vehicle",
        step_form="form",
        **context,
    )


@require_POST
@requires(Role.OPERATOR)
def retest(request: Request, vehicle_pk: int) -> HttpResponse:
    """A vehicle with a draft of this person's goes on with that one."""
    vehicle = fetch(request.user, Vehicle, vehicle_pk)
    run = drafts.begin_or_resume(vehicle=vehicle, actor=request.user)
    return redirect("run-test" if vehicle.body else "run-dimensions", run.pk)


@requires(Role.OPERATOR)
def vehicle(request: Request, pk: int) -> HttpResponse:
    run = fetch_draft(request, pk)
    with noting_vehicle_changes(run):
        return _vehicle_step(request, run.vehicle, lambda form: form.store(request.user) and run, run=run)


@requires(Role.OPERATOR)
def dimensions(request: Request, pk: int) -> HttpResponse:
    run = fetch_draft(request, pk)
    then = onward(request, run, "run-test")
    if "go_to" in request.POST and step_if_unchanged(request, run, DimensionsForm(request.POST, instance=run.vehicle)):
        return redirect(then)
    with noting_vehicle_changes(run):
        return dimensions_page(request, run.vehicle, then=then, run=run, step="dimensions", step_form="dimensions")


@requires(Role.OPERATOR)
def test(request: Request, pk: int) -> HttpResponse:
    run = fetch_draft(request, pk)
    if "go_to" in request.POST:
        trial = form_for(run)(request.POST, request.FILES, instance=fetch_run(request, pk))
        if (step := step_if_unchanged(request, run, trial)) and not trial.is_valid():
            return redirect(step)  # a valid one is saved even so, for what it has filled in from an earlier test

    def then(saved: Run) -> str:
        return onward(request, saved, "run-mapping" if saved.logs and not saved.mapped else "run")

    return edit_page(
        request,
        form_for(run),
        run,
        title=_("Test"),
        then=then,
        save=lambda form: form.store(request.user),
        template="runs/test.html",
        step="test",
        step_form="form",
        run=run,
    )


@require_POST
@requires(Role.OPERATOR)
def choose_method(request: Request, pk: int) -> HttpResponse:
    run = fetch_run(request, pk)
    method = request.POST.get("method", "")
    if method in atp.PROPOSED_METHODS and method != run.method and not run.station.offers_direct_method:
        messages.error(request, _("This station does not offer that method. An administrator can turn it on."))
        return redirect(run)
    act(request, lambda: drafts.update_run(run=run, actor=request.user, method=method if method in METHODS else ""))
    return redirect(run)


def file(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, RunFile, pk)
    content = found.content()
    if found.kind == RunFile.Kind.PICTURE:
        return HttpResponse(content, media_type(content))
    return download(content, found.name)


@require_POST
@requires(Role.OPERATOR)
def remove_file(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, RunFile, pk)
    if found.kind == RunFile.Kind.PICTURE:
        act(request, lambda: drafts.remove_picture(picture=found, actor=request.user), _("The picture is removed."))
        return redirect("run-pictures", found.run_id)
    act(request, lambda: services.remove_log(log=found, actor=request.user), _("The file is removed."))
    return redirect("run-test", found.run_id)


@require_POST
@requires(Role.OPERATOR)
def discard(request: Request, pk: int) -> HttpResponse:
    run = fetch_run(request, pk)
    gone = act(request, lambda: drafts.discard(run=run, actor=request.user), _("The draft is discarded."))
    return redirect("home" if gone else run)
