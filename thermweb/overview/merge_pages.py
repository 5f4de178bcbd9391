"""Choosing a duplicate, seeing what a merge would do, and making it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from reports.models import Document
from thermweb.common.forms.base import Form
from thermweb.common.i18n.numbers import fixed
from thermweb.common.responses import sent
from thermweb.common.templatetags.figures import day
from thermweb.stations.access import Request, fetch, own, requires
from thermweb.stations.models import Client, Role
from thermweb.stations.search import matching, scanned
from thermweb.vehicles.description import describe
from thermweb.vehicles.identity import look_alikes
from thermweb.vehicles.models import Vehicle

from . import merging
from .same_body import Account

MOST_CANDIDATES = 20


class MergeForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    reason = forms.CharField(label=_("Reason"), max_length=500, required=False, help_text=_("For the audit trail."))


def _stated(record: Any, *names: str) -> dict[Any, Any]:
    return {record._meta.get_field(name).verbose_name: getattr(record, name) for name in names}


def _of_a_vehicle(vehicle: Vehicle) -> dict[Any, Any]:
    areas = Account("", describe(vehicle)).areas
    return _stated(vehicle, "registration", "serial_number", "body_number", "make", "body_make", "body_type") | {
        _("Kind of equipment"): vehicle.get_kind_display(),
        _("Date built"): day(vehicle.built_on),
        _("Owner or operator"): vehicle.owner,
        "Si (m²)": fixed(areas.get("inside"), 3),
        "Se (m²)": fixed(areas.get("outside"), 3),
    }


def _held_by_a_vehicle(vehicle: Vehicle) -> dict[Any, int]:
    held: dict[Any, Any] = {
        _("Tests"): vehicle.runs,
        _("Documents"): Document.objects.of(vehicle),
        _("Worksheets"): vehicle.worksheets,
    }
    return {label: rows.count() for label, rows in held.items()}


@dataclass(frozen=True)
class Subject:
    """What differs between the page for vehicles and that for clients."""

    route: str
    find: Callable[[QuerySet[Any], str], QuerySet[Any]]
    likely: Callable[[Any], Sequence[Any]]
    facts: Callable[[Any], dict[Any, Any]]
    held: Callable[[Any], dict[Any, int]]
    rehearse: Callable[..., merging.Outcome]
    merge: Callable[..., Any]
    obstacles: Callable[[Any, Any], list[str]] = lambda survivor, duplicate: []
    needs_reason: Callable[[Any, Any], bool] = lambda survivor, duplicate: False


def _named_alike(client: Client) -> list[Client]:
    return list(scanned(own(client, Client), client.name, "name").exclude(pk=client.pk))


VEHICLES = Subject(
    route="merge-vehicle",
    find=lambda rows, words: matching(rows, words).select_related("owner"),
    likely=look_alikes,
    facts=_of_a_vehicle,
    held=_held_by_a_vehicle,
    rehearse=merging.rehearse_vehicles,
    merge=merging.merge_vehicles,
    obstacles=merging.obstacles,
    needs_reason=merging.needs_reason,
)
CLIENTS = Subject(
    route="merge-client",
    find=lambda rows, words: scanned(rows, words, "name"),
    likely=_named_alike,
    facts=lambda client: _stated(client, "name", "address", "contact"),
    held=lambda client: {_("Vehicles"): Vehicle.objects.of_client(client).count()},
    rehearse=merging.rehearse_clients,
    merge=merging.merge_clients,
)


def _choose(request: Request, subject: Subject, survivor: Any) -> HttpResponse:
    words, others = request.GET.get("q", "").strip(), own(request.user, type(survivor)).exclude(pk=survivor.pk)
    found = subject.find(others, words) if words else subject.likely(survivor)
    context = {"survivor": survivor, "candidates": found[:MOST_CANDIDATES], "words": words}
    return render(request, "overview/choose_duplicate.html", context | {"vehicles": subject is VEHICLES})


def _compared(subject: Subject, survivor: Any, duplicate: Any, outcome: merging.Outcome | None) -> list[list[Any]]:
    """Rows of a label, its two values, and what a merge makes of them."""
    facts = [subject.facts(each) for each in (survivor, duplicate, *([outcome.record] if outcome else []))]
    ours, theirs = subject.held(survivor), subject.held(duplicate)
    return [[label, *(each[label] for each in facts)] for label in facts[0]] + [
        [label, count, theirs[label], *([count + theirs[label]] if outcome else [])] for label, count in ours.items()
    ]


def _page(request: Request, subject: Subject, survivor: Any) -> HttpResponse:
    if not (other := request.GET.get("with", "")).isdecimal():
        return _choose(request, subject, survivor)
    duplicate = fetch(request.user, type(survivor), other[:18])
    if duplicate == survivor:  # a double click, or Back after the merge
        return redirect(survivor)
    seen = merging.state_of(survivor, duplicate)
    form = MergeForm(*sent(request), initial={"seen": seen})
    if subject.needs_reason(survivor, duplicate):
        form.fields["reason"].required = True
        form.fields["reason"].help_text = _(
            "They have no number in common. Say how you know that they are one vehicle."
        )
    pair = {"survivor": survivor, "duplicate": duplicate}
    if form.attempt(lambda: subject.merge(**pair, actor=request.user, **form.cleaned_data)):
        messages.success(request, gettext("%(duplicate)s is merged into %(survivor)s.") % pair)
        return redirect(survivor)
    if form.is_bound:
        form.data = {**request.POST.dict(), "seen": seen}
    obstacles = subject.obstacles(survivor, duplicate)
    outcome = None if obstacles else subject.rehearse(survivor, duplicate, request.user)
    context = {"form": form, "obstacles": obstacles, "outcome": outcome, "route": subject.route}
    return render(
        request, "overview/merge.html", pair | context | {"rows": _compared(subject, survivor, duplicate, outcome)}
    )


@requires(Role.OPERATOR)
def vehicles(request: Request, pk: int) -> HttpResponse:
    return _page(request, VEHICLES, fetch(request.user, Vehicle, pk))


@requires(Role.OPERATOR, Role.ADMINISTRATOR)
def clients(request: Request, pk: int) -> HttpResponse:
    return _page(request, CLIENTS, fetch(request.user, Client, pk))
