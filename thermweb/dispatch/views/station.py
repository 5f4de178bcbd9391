"""The station's own pages: mailing a job, a client's links, and the yearly return."""

import uuid

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from thermweb.common.forms.base import Form
from thermweb.common.responses import sent
from thermweb.renewals.jobs import documents_of
from thermweb.renewals.models import Job
from thermweb.stations.access import Request, fetch, requires
from thermweb.stations.models import KEEPERS, Client
from thermweb.stations.records.pages import act
from thermweb.stations.records.saving import delete_record

from .. import mailing
from ..links import make_link
from ..models import ClientLink
from ..ownership import handed_to
from ..yearly_return import year_asked, yearly_return


class LinkForm(Form):
    name = ClientLink._meta.get_field("name").formfield()
    days = forms.TypedChoiceField(
        label=gettext_lazy("Works for"),
        choices={30: gettext_lazy("30 days"), 90: gettext_lazy("90 days"), 365: gettext_lazy("One year")},
        coerce=int,
        initial=90,
    )
    creation_key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4, required=False)


@never_cache
@requires(*KEEPERS)
def new_link(request: Request, pk: int) -> HttpResponse:
    client, form = fetch(request.user, Client, pk), LinkForm(sent(request)[0])
    context = {"title": _("A private link for %(client)s") % {"client": client}, "back": client.get_absolute_url()}
    if address := form.attempt(lambda: make_link(client=client, actor=request.user, **form.cleaned_data)):
        return render(request, "dispatch/new_link.html", context | {"address": address})
    lead = _("Whoever has the link sees this client's vehicles, their dates and their documents, with no password.")
    return render(request, "form_page.html", context | {"form": form, "lead": lead, "button": _("Make the link")})


@require_POST
@requires(*KEEPERS)
def withdraw_link(request: Request, pk: int) -> HttpResponse:
    link = fetch(request.user, ClientLink, pk)
    act(request, lambda: delete_record(record=link, actor=request.user), _("The link is withdrawn."))
    return redirect(link.client)


@requires(*mailing.SENDERS)
def mail_job(request: Request, pk: int) -> HttpResponse:
    job = fetch(request.user, Job, pk)
    if request.method == "POST":
        written = mailing.mail_documents(job=job, actor=request.user)
        messages.info(request, _("Mails written: %(count)d.") % {"count": written})
        return redirect(job)
    issued = documents_of(job, mailing.finished(job))
    handed = {each.pk for each in handed_to(job.client, issued)} if job.client else set()
    owed = mailing.to_be_mailed(job)
    context = {"job": job, "owed": owed.items(), "anything": any(owed.values())}
    return render(
        request, "dispatch/mail_job.html", context | {"left_out": [each for each in issued if each.pk not in handed]}
    )


def year(request: Request) -> HttpResponse:
    found = yearly_return(request.user.station, year_asked(request.GET.get("year", "")))
    return render(request, "dispatch/yearly_return.html", {"year": str(found.year), "sections": list(found.sections())})
