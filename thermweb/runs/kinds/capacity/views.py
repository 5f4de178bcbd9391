"""Starting a capacity test, from the page of its unit model."""

from typing import Any

from django import forms
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import SuggestInput
from thermweb.common.responses import sent
from thermweb.runs.drafts import start_run
from thermweb.runs.models import Run
from thermweb.stations.access import Request, fetch, own, requires
from thermweb.stations.models import Person, Role
from thermweb.stations.records.saving import locked
from thermweb.vehicles.models import UnitModel, Vehicle
from thermweb.vehicles.services import save_vehicle

from .sheet import CAPACITY

# What belongs to the calorimeter, and so is offered again in its next test.
OF_THE_BOX = ("calorimeter", "heat_leakage", "leakage_source")


class StartForm(Form):
    box = forms.CharField(
        label=_("Calorimeter box, or insulated body"),
        max_length=60,
        widget=SuggestInput("boxes"),
        help_text=_("A box's name, or the number of a vehicle in the register. A new name is added as a box."),
    )

    def __init__(self, *args: Any, vehicles: QuerySet[Vehicle], **options: Any) -> None:
        super().__init__(*args, **options)
        self.vehicles = vehicles
        self.suggestions = {"boxes": vehicles.filter(runs__kind=CAPACITY).distinct()}

    def chosen(self, actor: Person) -> Vehicle:
        name = self.cleaned_data["box"]
        named = Q(registration__iexact=name) | Q(body_number__iexact=name) | Q(serial_number__iexact=name)
        box = Vehicle(station=actor.station, kind=Vehicle.Kind.OTHER, body_number=name, body_type="Calorimeter box")
        return self.vehicles.filter(named).first() or save_vehicle(vehicle=box, actor=actor)


def start_test(*, unit_model: UnitModel, box: Vehicle, actor: Person) -> Run:
    """A person who has a draft for this model and box goes on with that one."""
    earlier = box.runs.filter(kind=CAPACITY)
    for run in earlier.filter(status=Run.Status.DRAFT, author=actor, amends=None):
        if run.inputs.get("unit_model") == str(unit_model.pk):
            return run
    inputs = {"unit_model": str(unit_model.pk), "calorimeter": "box" if box.kind == Vehicle.Kind.OTHER else "vehicle"}
    if last := earlier.filter(status=Run.Status.APPROVED).first():
        inputs |= {name: last.inputs[name] for name in OF_THE_BOX if name in last.inputs}
    return start_run(vehicle=box, actor=actor, kind=CAPACITY, inputs=inputs)


@requires(Role.OPERATOR)
def start(request: Request, model_pk: int) -> HttpResponse:
    unit_model = fetch(request.user, UnitModel, model_pk)
    form = StartForm(*sent(request), vehicles=own(request.user, Vehicle))

    @transaction.atomic
    def begin() -> Run:
        return start_test(unit_model=locked(unit_model), box=form.chosen(request.user), actor=request.user)

    if run := form.attempt(begin):
        return redirect("run-test", run.pk)
    context = {"form": form, "title": _("Capacity test of %(model)s") % {"model": unit_model}}
    context |= {"button": _("Start the test"), "back": unit_model.get_absolute_url()}
    return render(request, "form_page.html", context)
