"""The station's settings, people and audit trail."""

from typing import Any

from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from thermweb.common.forms.images import for_print, media_type
from thermweb.common.responses import page_of, sent

from .access import Request, fetch, own, require, requires
from .accounts.forms import PersonForm
from .accounts.people import link_for, password_link, save_person
from .forms import StationForm
from .models import AuditEntry, Person, Role, Station
from .records.files import digest_of, read_file, store_file
from .records.pages import edit_page
from .records.saving import save_record
from .rules.edition import edition_of, listed
from .rules.forms import RulesForm
from .search import matching

LOGO_PIXELS = 600
_INVITED = "last_invitation"


@requires(Role.ADMINISTRATOR)
def settings(request: Request) -> HttpResponse:
    @transaction.atomic
    def save(form: StationForm) -> Station:
        station = form.record()
        if upload := form.cleaned_data["new_logo"]:
            station.logo = store_file(station_id=station.pk, content=for_print(upload.read(), LOGO_PIXELS))
        elif form.cleaned_data.get("remove_logo"):
            station.logo = None
        return save_record(record=station, actor=request.user)

    station = Station.objects.get(pk=request.user.station_id)
    return edit_page(
        request, StationForm, station, title=_("Station"), then="settings", save=save, template="stations/settings.html"
    )


def rules(request: Request) -> HttpResponse:
    """Everyone may read them, and an administrator confirms them."""
    station = Station.objects.get(pk=request.user.station_id)
    if request.method == "POST":
        require(request.user, Role.ADMINISTRATOR)
    edition = edition_of(station)
    context: dict[str, Any] = {"template": "stations/rules.html", "edition": edition, "rules": listed(edition)}
    return edit_page(request, RulesForm, station, title=_("Rules of later editions"), then="rules", **context)


def logo(request: Request) -> HttpResponse:
    station = request.user.station
    if station.logo_id is None:
        raise Http404
    return HttpResponse(image := read_file(station.pk, digest_of(station.logo_id)), media_type(image))


@requires(Role.ADMINISTRATOR)
def people(request: Request) -> HttpResponse:
    rows = own(request.user, Person).order_by("-is_active", "name", "pk")
    return render(request, "stations/accounts/people.html", {"page": page_of(request, rows)})


@requires(Role.ADMINISTRATOR)
def invite(request: Request) -> HttpResponse:
    form = PersonForm(*sent(request), instance=Person(station=request.user.station), initial={"is_operator": True})
    del form.fields["is_active"]
    key, (last_key, pk, mailed) = str(form.creation_key()), request.session.get(_INVITED, ("", 0, ""))
    if key == last_key and not (again := fetch(request.user, Person, pk)).has_usable_password():  # a reload
        return _link_page(request, again, link_for(again), mailed)
    if invited := form.attempt(lambda: save_person(person=form.record(), actor=request.user)):
        link, mailed = password_link(person=invited, actor=request.user)
        request.session[_INVITED] = key if form.creation_key() else "", invited.pk, mailed
        return _link_page(request, invited, link, mailed)
    return render(request, "form_page.html", {"form": form, "title": _("Invite someone"), "button": _("Invite")})


@requires(Role.ADMINISTRATOR)
def person(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Person, pk)
    return edit_page(
        request,
        PersonForm,
        found,
        title=found.name,
        then="people",
        save=lambda form: save_person(person=form.record(), actor=request.user),
        template="stations/accounts/person.html",
    )


@require_POST
@requires(Role.ADMINISTRATOR)
def reset_password(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Person, pk)
    return _link_page(request, found, *password_link(person=found, actor=request.user))


def _link_page(request: Request, person: Person, link: str, mailed: str) -> HttpResponse:
    return render(request, "stations/accounts/password_link.html", {"person": person, "link": link, "mailed": mailed})


@requires(Role.ADMINISTRATOR, Role.REVIEWER)
def audit_trail(request: Request) -> HttpResponse:
    rows = matching(own(request.user, AuditEntry), request.GET.get("q", ""))
    return render(request, "stations/audit.html", {"page": page_of(request, rows)})
