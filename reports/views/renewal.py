"""The path of a renewal that was begun as loose drafts, and the start of an appliance's test."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from thermweb.common.responses import download
from thermweb.common.stored import as_file
from thermweb.runs.kinds.base import OF_AN_APPLIANCE
from thermweb.stations.access import Request, fetch, requires
from thermweb.stations.models import PREPARERS, Role
from thermweb.vehicles.models import Appliance, Vehicle

from ..certification import renewal as service
from ..evidence.history import history_of


@requires(*PREPARERS)
def renewal(request: Request, pk: int) -> HttpResponse:
    vehicle = fetch(request.user, Vehicle, pk)
    if begun := vehicle.renewals.exclude(state__in=("signed", "sent")).first():
        return redirect(begun)
    return render(request, "reports/renewal.html", {"vehicle": vehicle, "renewal": service.renewal_of(vehicle)})


@require_POST
@requires(Role.OPERATOR)
def start_test(request: Request, pk: int, kind: str) -> HttpResponse:
    appliance = fetch(request.user, Appliance, pk)
    if kind not in OF_AN_APPLIANCE:
        raise Http404
    return redirect("run-test", service.start_test(appliance=appliance, kind=kind, actor=request.user).pk)


def case_file(request: Request, pk: int) -> HttpResponse:
    """It asks about the vehicle's best mark."""
    history = history_of(fetch(request.user, Vehicle, pk))
    case = history.case | {"entitlement": next(iter(history.found.best), "IN")}
    return download(as_file(case), "entitlement.json", "application/json")
