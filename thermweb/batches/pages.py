"""What the pages of long work share. With a script a page asks for more by itself; without one, a button does."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from thermweb.common.stored import digest
from thermweb.stations.access import Request
from thermweb.stations.records.forms import SignedForm

from . import runner
from .models import Batch

SECONDS_LIVE, SECONDS_A_PRESS = 2, 20


def is_live(request: Request) -> bool:
    return "HX-Request" in request.headers


def _sign_in(request: Request) -> str:
    return digest(request.session.session_key)


def begin_signing(request: Request, kind: str, subject: int, state: dict[str, Any], total: int) -> Batch:
    """Only after the password has been checked."""
    person = request.user
    return runner.begin(person.station, kind, subject, person, sign_in=_sign_in(request), state=state, total=total)


def signing(request: Request, kind: str, subject: int) -> Batch | None:
    """This person's latest."""
    return runner.batches(request.user.station, kind, subject, request.user).first()


def go_on(request: Request, batch: Batch, steps: runner.Steps, *, one_step: bool = False) -> dict[str, Any]:
    """A POST advances the work, after the password if it signs and was begun in another sign-in.

    Gives the context of `batches/progress.html`.
    """
    form = None
    if batch.signer_id and batch.sign_in != _sign_in(request) and not batch.finished:
        form = SignedForm(request.POST if "password" in request.POST else None, request=request)
        if form.is_valid():
            form, batch.sign_in = None, _sign_in(request)
            Batch.objects.filter(pk=batch.pk).update(sign_in=batch.sign_in)
    if request.method == "POST" and not (form or batch.finished):
        runner.advance(batch, steps, 0 if one_step else SECONDS_LIVE if is_live(request) else SECONDS_A_PRESS)
    return {"batch": batch, "password_form": form}


def leave_for(request: Request, url: str) -> HttpResponse:
    return HttpResponse(status=204, headers={"HX-Redirect": url}) if is_live(request) else redirect(url)
