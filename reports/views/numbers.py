"""The page on which a station sets its next document numbers."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from thermweb.common.forms.base import Form
from thermweb.common.responses import sent
from thermweb.stations.access import Request, requires
from thermweb.stations.models import Role, Station

from ..documents import numbering
from ..models import Document


class NumbersForm(Form):
    """A blank leaves its series as it is, so a page that was open for long sets nothing back."""

    def __init__(self, *args: Any, station: Station, **options: Any) -> None:
        super().__init__(*args, **options)
        for kind, label in Document.Kind.choices:
            known = {"number": numbering.upcoming(station, kind), "used": numbering.highest_used(station, kind)}
            self.fields[kind] = forms.IntegerField(
                label=label,
                required=False,
                min_value=1,
                max_value=999_999,
                help_text=_("The next is %(number)s. The highest used this year is %(used)d.") % known,
            )

    def counts(self) -> dict[str, int]:
        return {kind: count for kind, count in self.cleaned_data.items() if count}


@requires(Role.ADMINISTRATOR)
def numbers(request: Request) -> HttpResponse:
    form = NumbersForm(*sent(request), station=request.user.station)
    form.attempt(lambda: numbering.set_next(actor=request.user, counts=form.counts()))
    if form.is_valid():
        messages.success(request, _("Saved."))
        return redirect("numbers")
    lead = _(
        "To go on from your old register, type the last part of the next number: 215 gives …-0215. "
        "A blank changes nothing. Each year starts again at 1."
    )
    context = {"form": form, "title": _("Next document numbers"), "lead": lead, "back": reverse("settings")}
    return render(request, "form_page.html", context)
