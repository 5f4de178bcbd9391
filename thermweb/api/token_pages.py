"""The pages on which people make and revoke their own tokens, and an administrator sees and revokes anyone's."""

import uuid

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from thermweb.common.forms.base import Form
from thermweb.common.responses import page_of, sent
from thermweb.stations.access import Request, fetch, own, requires
from thermweb.stations.models import Role
from thermweb.stations.records.forms import SignedForm
from thermweb.stations.records.pages import act
from thermweb.stations.records.saving import delete_record

from .models import Token
from .tokens import USUAL_DAYS, give_end, make_token, require_keeper

LIFETIMES = {30: _("30 days"), 90: _("90 days"), USUAL_DAYS: _("One year"), 730: _("Two years")}


class LifetimeForm(Form):
    days = forms.TypedChoiceField(
        label=_("Works for"),
        help_text=_("From today. The home page warns its person two weeks before the end."),
        choices=list(LIFETIMES.items()),
        coerce=int,
        initial=USUAL_DAYS,
        required=False,
        empty_value=USUAL_DAYS,  # type: ignore[arg-type]
    )


class TokenForm(SignedForm, LifetimeForm):
    field_order = ["name"]
    name = Token._meta.get_field("name").formfield()
    creation_key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4, required=False)


def tokens(request: Request) -> HttpResponse:
    form = TokenForm(*sent(request), request=request)

    def make() -> str:
        data = form.cleaned_data
        return make_token(person=request.user, name=data["name"], days=data["days"], creation_key=data["creation_key"])

    if secret := form.attempt(make):
        response = render(request, "api/new_token.html", {"secret": secret, "name": form.cleaned_data["name"]})
        response["Cache-Control"] = "no-store"
        return response
    context = {
        "form": form,
        "tokens": Token.objects.filter(person=request.user).select_related("person__station"),
        "title": _("API tokens"),
        "button": _("Make a token"),
    }
    return render(request, "api/tokens.html", context)


@requires(Role.ADMINISTRATOR)
def station_tokens(request: Request) -> HttpResponse:
    rows = own(request.user, Token).select_related("person__station").order_by("person__name", "-pk")
    return render(request, "api/station_tokens.html", {"page": page_of(request, rows)})


def end(request: Request, pk: int) -> HttpResponse:
    token = fetch(request.user, Token, pk)
    require_keeper(token, request.user)
    form = LifetimeForm(*sent(request))
    back = reverse("tokens" if token.person_id == request.user.pk else "station-tokens")
    if form.attempt(lambda: give_end(token=token, actor=request.user, days=form.cleaned_data["days"])):
        return redirect(back)
    title = _("Give the token %(name)s an end") % {"name": token}
    return render(request, "form_page.html", {"form": form, "title": title, "back": back})


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    token = fetch(request.user, Token, pk)
    require_keeper(token, request.user)
    act(request, lambda: delete_record(record=token, actor=request.user), str(_("The token is revoked.")))
    return redirect("tokens" if token.person_id == request.user.pk else "station-tokens")
