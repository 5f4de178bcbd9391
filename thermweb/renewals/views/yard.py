"""The pages that a phone keeps for use with no network."""

from pathlib import Path

from django.contrib.auth.decorators import login_not_required
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render

from thermweb.common.responses import sent
from thermweb.stations.access import Request, fetch, requires
from thermweb.stations.models import Role
from thermweb.vehicles.models import Vehicle

from ..jobs import unfinished
from ..models import Job, Renewal
from ..visit import OF_THE_VEHICLE, VisitForm


@login_not_required
def worker(request: HttpRequest) -> HttpResponse:
    """A service worker has a say only over the addresses beside its own."""
    script = Path(str(finders.find("js/yard-worker.js"))).read_bytes()
    return HttpResponse(script, "text/javascript", headers={"Cache-Control": "no-cache"})


@requires(Role.OPERATOR)
def job(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Job, pk)
    return render(
        request, "renewals/yard_job.html", {"job": found, "renewals": found.renewals.select_related("vehicle")}
    )


@requires(Role.OPERATOR)
def visit(request: Request, pk: int | None = None, job_pk: int | None = None) -> HttpResponse:
    """The device's outbox gets JSON, and names the person whose findings it holds."""
    person, outbox, initial = request.user, request.headers.get("X-Outbox"), {}
    if outbox and outbox != str(person.pk):
        return JsonResponse({}, status=403)
    renewal, job = fetch(person, Renewal, pk) if pk else None, fetch(person, Job, job_pk) if job_pk else None
    if (asked := request.GET.get("vehicle", "")[:9]).isdecimal():
        vehicle = fetch(person, Vehicle, int(asked))
        if (begun := unfinished(vehicle)) and request.method == "GET":
            return redirect(begun)
        initial = {name: getattr(vehicle, name) for name in OF_THE_VEHICLE} | {"owner": str(vehicle.owner or "")}
    if renewal and not renewal.is_open and request.method == "GET":
        return redirect(renewal)
    form = VisitForm(*sent(request), actor=person, renewal=renewal, job=job, initial=initial)
    if saved := form.attempt(form.store):
        return JsonResponse({"url": saved.get_absolute_url()}) if outbox else redirect(saved)
    if outbox:
        labels = {name: f"{form[name].label}: " if name in form.fields else "" for name in form.errors}
        errors = {name: labels[name] + " ".join(map(str, texts)) for name, texts in form.errors.items()}
        return JsonResponse({"errors": errors}, status=422)
    return render(request, "renewals/visit.html", {"form": form, "renewal": renewal, "job": form.job})
