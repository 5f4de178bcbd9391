"""The pages of the register of vehicles."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from thermweb.stations.access import Request, fetch, own, requires
from thermweb.stations.audit import trail
from thermweb.stations.clients.forms import ClientForm
from thermweb.stations.models import Client, Role
from thermweb.stations.records.pages import act, edit_page

from .appliances.forms import ApplianceForm
from .bodies.forms import DimensionsForm
from .forms import VehicleForm
from .identity import look_alikes
from .lists import VehicleList
from .models import Appliance, Vehicle
from .new_form import NewVehicleForm
from .pages import dimensions_page, live_preview, new_or_copy, preview_of
from .services import delete_vehicle, remove_appliance, save_client


def vehicles(request: Request) -> HttpResponse:
    return VehicleList(request).page("vehicles/list.html")


@requires(Role.OPERATOR)
def known(request: Request) -> HttpResponse:
    """The vehicles on record that have the numbers which are being typed."""
    form = NewVehicleForm(request.GET, instance=Vehicle(station=request.user.station))
    return render(request, "vehicles/offers.html", {"form": form, "problems": ()})


def vehicle(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Vehicle.objects.select_related("owner", "submitter"), pk)
    if found.pk != pk:
        return redirect(found)
    context = {
        "vehicle": found,
        "history": trail.history(found),
        "look_alikes": look_alikes(found)[:3],
        **preview_of(found.body),
    }
    used = (found.runs, found.documents, found.worksheets, found.duplicates())
    context["may_delete"] = request.user.is_operator and not any(each.exists() for each in used)
    return render(request, "vehicles/vehicle.html", context)


@requires(Role.OPERATOR)
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    found, original = new_or_copy(request) if pk is None else (fetch(request.user, Vehicle, pk), None)
    return edit_page(
        request,
        VehicleForm if pk else NewVehicleForm,
        found,
        title=str(found) if pk else _("New vehicle"),
        then=Vehicle.get_absolute_url,
        save=lambda form: form.store(request.user, original),
    )


@requires(Role.OPERATOR)
def dimensions(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Vehicle, pk)
    return dimensions_page(request, found, then=found)


@require_POST
@requires(Role.OPERATOR)
def preview(request: Request) -> HttpResponse:
    form = DimensionsForm(request.POST, instance=Vehicle(station=request.user.station))
    return render(request, "vehicles/bodies/preview.html", {"problems": form, **live_preview(form)})


@require_POST
@requires(Role.OPERATOR)
def delete(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(own(request.user, Vehicle), pk=pk)  # a duplicate's old page must not delete its survivor
    gone = act(request, lambda: delete_vehicle(vehicle=found, actor=request.user), _("The vehicle is deleted."))
    return redirect("vehicles" if gone else found)


@requires(Role.OPERATOR)
def appliance(request: Request, vehicle_pk: int | None = None, pk: int | None = None) -> HttpResponse:
    if pk is None:
        found = Appliance(station=request.user.station, vehicle=fetch(request.user, Vehicle, vehicle_pk))
    else:
        found = fetch(request.user, Appliance, pk)
    return edit_page(
        request,
        ApplianceForm,
        found,
        title=_("Appliance of %(vehicle)s") % {"vehicle": found.vehicle},
        then=found.vehicle,
        save=lambda form: form.store(request.user),
    )


@require_POST
@requires(Role.OPERATOR)
def delete_appliance(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Appliance, pk)
    act(request, lambda: remove_appliance(appliance=found, actor=request.user), _("The appliance is removed."))
    return redirect(found.vehicle)


@requires(Role.OPERATOR, Role.ADMINISTRATOR)
def new_client(request: Request) -> HttpResponse:
    return edit_page(
        request,
        ClientForm,
        Client(station=request.user.station),
        title=_("New client"),
        then="clients",
        save=lambda form: save_client(client=form.record(), actor=request.user),
    )
