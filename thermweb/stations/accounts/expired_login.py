"""A form that is sent after its login has expired comes back as a sign-in page that still holds all that was sent."""

from django.contrib.auth import authenticate, login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.forms.uploads import KEPT

from ..models import Person
from ..records.kept_files import Locker
from . import second_factor

USERNAME, PASSWORD, CODE, HAD_FILES = "resume_username", "resume_password", "resume_code", "resume_had_files"


def _page(request: HttpRequest, *, sign_in: bool, failed: bool = False, **second_step: object) -> HttpResponse:
    if request.headers.get("HX-Request") and not request.headers.get("HX-Boosted"):
        return HttpResponse(status=204)  # a live preview: the form itself is still on the page
    kept = [
        (name, value)
        for name, values in request.POST.lists()
        if name not in ("csrfmiddlewaretoken", USERNAME, CODE, HAD_FILES) and "password" not in name
        for value in values
    ]
    if locker := request.FILES and Locker.of_sender(request):
        kept += [(KEPT + name, locker.keep(each)) for name, uploads in request.FILES.lists() for each in uploads]
    had_files = bool(request.FILES and not locker) or HAD_FILES in request.POST
    has_files = any(name.startswith(KEPT) for name, _value in kept)
    context = {"kept": kept, "sign_in": sign_in, "failed": failed, "had_files": had_files, "has_files": has_files}
    status = 401 if sign_in or second_step else 403
    return render(request, "stations/accounts/resume.html", context | second_step, status=status)


def sign_in_to_resume(request: HttpRequest) -> HttpResponse | None:
    """None once the person has signed in, and the form can go on to its view."""
    if USERNAME not in request.POST:
        return _page(request, sign_in=True)
    person = authenticate(request, username=request.POST[USERNAME], password=request.POST.get(PASSWORD, ""))
    if person is None:
        return _page(request, sign_in=True, failed=True)
    login(request, person)
    return None


def code_to_resume(request: HttpRequest, person: Person) -> HttpResponse | None:
    """As `sign_in_to_resume`, for someone who has given their password and owes a second factor."""
    if not person.code_secret:
        return _page(request, sign_in=False, lacks_factor=True)
    if CODE not in request.POST:
        return _page(request, sign_in=False, owes_code=True)
    try:
        second_factor.prove(request, person, request.POST[CODE])
    except RefusalError as error:
        return _page(request, sign_in=False, owes_code=True, refusal=str(error))
    return None


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in from another tab outdates a form's token. Only a form from our own pages is offered again."""
    if request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}":
        return _page(request, sign_in=False)
    text = _("This form did not come from Thermweb's own pages, or the browser refuses cookies.")
    return render(request, "refused.html", {"text": text}, status=403)
