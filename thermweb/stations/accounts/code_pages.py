"""The pages that ask for a second factor, set one up and remove one."""

import segno
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme, urlencode
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache

from thermweb.common.forms.base import Form
from thermweb.common.responses import sent

from ..access import Request, fetch, require
from ..models import Person, Role
from ..records.forms import SignedForm
from . import expired_login, second_factor

_PROPOSED = "proposed_second_factor"


class CodeForm(Form):
    code = forms.CharField(
        label=gettext_lazy("Code"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "off", "autofocus": True}),
    )


class SetUpForm(SignedForm, CodeForm):
    pass


def detour(request: HttpRequest, person: Person, view: object) -> HttpResponse | None:
    """What stands between a signed-in person and a view: the code that is owed, or the factor that is lacking."""
    if second_factor.is_owed(request, person):
        way = ask
    elif second_factor.is_lacking(person):
        way = set_up
    else:
        return None
    if view is way:
        return None
    if request.method == "POST":
        return expired_login.code_to_resume(request, person)
    if request.headers.get("HX-Request"):
        return HttpResponse(headers={"HX-Refresh": "true"})
    return redirect(f"{reverse(way)}?{urlencode({'next': request.get_full_path()})}")


def _next(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    return wanted if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None) else reverse("home")


def ask(request: Request) -> HttpResponse:
    person, form = request.user, CodeForm(sent(request)[0])
    if not second_factor.is_owed(request, person):
        return redirect(_next(request))
    if form.attempt(lambda: second_factor.prove(request, person, form.cleaned_data["code"])):
        return redirect(_next(request))
    lead = _("Type the six digits that your authenticator app shows, or one of your recovery codes.")
    context = {"form": form, "title": _("Second factor"), "lead": lead, "button": _("Sign in")}
    return render(request, "stations/accounts/code.html", context)


@never_cache
def set_up(request: Request) -> HttpResponse:
    person, secret = request.user, request.session.setdefault(_PROPOSED, second_factor.new_secret())
    form = SetUpForm(sent(request)[0], request=request)
    if codes := form.attempt(
        lambda: second_factor.set_up(person=person, secret=secret, code=form.cleaned_data["code"])
    ):
        del request.session[_PROPOSED]
        second_factor.note_as_proven(request, person)
        return render(request, "stations/accounts/recovery_codes.html", {"codes": codes, "next": _next(request)})
    address, key = second_factor.for_the_app(person, secret)
    picture = segno.make(address, micro=False).svg_inline(scale=4, light="#fff", title=_("QR code"))
    context = {
        "form": form,
        "title": _("Second factor"),
        "button": _("Turn it on"),
        "picture": mark_safe(picture),
        "key": " ".join(key[start : start + 4] for start in range(0, len(key), 4)),
        "codes_left": len(person.recovery_codes.split()),
    }
    return render(request, "stations/accounts/second_factor.html", context)


def remove(request: Request, pk: int) -> HttpResponse:
    person = fetch(request.user, Person, pk)
    if person != request.user:
        require(request.user, Role.ADMINISTRATOR)
    form = SignedForm(sent(request)[0], request=request)
    back = reverse("second-factor") if person == request.user else person.get_absolute_url()
    if form.attempt(lambda: second_factor.remove(person=person, actor=request.user)):
        messages.success(request, _("The second factor is removed."))
        return redirect(back)
    title = _("Remove the second factor of %(name)s") % {"name": person}
    return render(request, "form_page.html", {"form": form, "title": title, "button": _("Remove"), "back": back})
