"""The parts of a vehicle's pages that a test's guided path shows too."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from calculations.body import SIDES, Body
from calculations.schema import parse
from calculations.surfaces import known_breakdowns
from thermweb.common.responses import sent
from thermweb.stations.access import Request, fetch

from .bodies.forms import DimensionsForm
from .models import Vehicle
from .services import copy_of, save_vehicle


def preview_of(body: dict[str, Any]) -> dict[str, Any]:
    parsed = parse(Body, body)
    surfaces = known_breakdowns(parsed)
    lacking = [key.split(".") for side in SIDES if parsed.means(side) and (key := parsed.missing(side))]
    mean = (surfaces["inside"].area * surfaces["outside"].area) ** 0.5 if len(surfaces) == 2 else None
    return {"body": body, "surfaces": surfaces, "mean_area": mean, "lacking": lacking}


def new_or_copy(request: Request) -> tuple[Vehicle, Vehicle | None]:
    """A blank vehicle; or with `?like=`, a copy and its original."""
    like = request.GET.get("like", "")
    original = fetch(request.user, Vehicle, like) if like.isdecimal() else None
    return (copy_of(original) if original else Vehicle(station=request.user.station)), original


def dimensions_page(request: Request, found: Vehicle, *, then: Any, **context: Any) -> HttpResponse:
    """A form sent with `reshape` comes back with the fields of the newly chosen shape, and nothing is saved."""
    form = DimensionsForm(*sent(request), instance=found)
    saving = "reshape" not in request.POST
    if saving and form.attempt(lambda: save_vehicle(vehicle=form.record(), actor=request.user)) is not None:
        return redirect(then)
    return render(
        request, "vehicles/bodies/dimensions.html", {"form": form, "vehicle": found, **live_preview(form), **context}
    )


def live_preview(form: DimensionsForm) -> dict[str, Any]:
    return preview_of(form.outline if form.errors or not form.instance.body else form.instance.body)
