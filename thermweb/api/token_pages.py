"""The page on which people make and revoke their own tokens."""

import uuid

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from thermweb.common.responses import sent
from thermweb.stations.access import Request, fetch
from thermweb.stations.pages import act
from thermweb.stations.record_forms import SignedForm
from thermweb.stations.records import delete_record

from .models import Token
from .tokens import make_token


class TokenForm(SignedForm):
    name = Token._meta.get_field("name").formfield()
    creation_key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4, required=False)


def tokens(request: Request) -> HttpResponse:
    form = TokenForm(*sent(request), request=request)

    def make() -> str:
        data = form.cleaned_data
        return make_token(person=request.user, name=data["name"], creation_key=data["creation_key"])

    if secret := form.attempt(make):
        response = render(request, "api/new_token.html", {"secret": secret, "name": form.cleaned_data["name"]})
        response["Cache-Control"] = "no-store"
        return response
    context = {
        "form": form,
        "tokens": Token.objects.filter(person=request.user),
        "title": _("API tokens"),
        "button": _("Make a token"),
    }
    return render(request, "api/tokens.html", context)


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    token = fetch(request.user, Token.objects.filter(person=request.user), pk)
    act(request, lambda: delete_record(record=token, actor=request.user), str(_("The token is revoked.")))
    return redirect("tokens")
