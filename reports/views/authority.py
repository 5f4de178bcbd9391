"""Recording that a draft went to the competent authority, and what came back."""

from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import DateField
from thermweb.common.responses import sent
from thermweb.stations.access import Request, fetch, requires
from thermweb.stations.models import PREPARERS
from thermweb.stations.records.pages import edit_page

from ..certification import authority
from ..certification.earlier import EarlierForm
from ..models import Certificate, Outside


class SendingForm(Form):
    day = DateField(label=gettext_lazy("Sent to the authority on"), initial=timezone.localdate)


class RefusalForm(Form):
    reason = forms.CharField(
        label=gettext_lazy("The authority's reason for refusing it"), max_length=1000, widget=forms.Textarea
    )


def _page(request: Request, pk: int, form: Form, record: Any) -> HttpResponse:
    draft = fetch(request.user, Certificate, pk)
    if form.attempt(lambda: record(draft=draft, actor=request.user, **form.cleaned_data)):
        return redirect(draft)
    title = f"{draft.kind_name.capitalize()} {draft}"
    return render(request, "form_page.html", {"form": form, "title": title, "back": draft.get_absolute_url()})


@requires(*PREPARERS)
def record_sending(request: Request, pk: int) -> HttpResponse:
    return _page(request, pk, SendingForm(sent(request)[0]), authority.record_sending)


@requires(*PREPARERS)
def record_refusal(request: Request, pk: int) -> HttpResponse:
    return _page(request, pk, RefusalForm(sent(request)[0]), authority.record_refusal)


@requires(*PREPARERS)
def record_certificate(request: Request, pk: int) -> HttpResponse:
    """Its mark, K and end are typed from the paper, since the authority may have granted less than was asked."""
    draft, station = fetch(request.user, Certificate, pk), request.user.station
    answer = Outside(station=station, vehicle=draft.vehicle, finding=Outside.Finding.CERTIFICATE)
    answer.tested_by = station.authority[:200]

    @transaction.atomic
    def save(form: EarlierForm) -> Outside:
        return authority.record_answer(draft=draft, answer=form.store(request.user), actor=request.user)

    title = capfirst(_("certificate of the authority")) + f" {draft}"
    return edit_page(request, EarlierForm, answer, title=title, then=Outside.get_absolute_url, save=save)
