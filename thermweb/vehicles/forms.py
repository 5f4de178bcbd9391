"""The form for a vehicle's description."""

from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import NumberField, RowsField, SuggestInput
from thermweb.common.tabular.cells import identifier, visible
from thermweb.stations.access import own
from thermweb.stations.models import Client, Person
from thermweb.stations.models.station import within
from thermweb.stations.records.forms import RecordForm
from thermweb.stations.records.saving import locked

from .bodies.materials import MaterialField, usual_materials
from .dates import impossible_dates
from .identity import NUMBERS
from .models import ALL_WALL_PARTS, OPENINGS, Vehicle
from .services import client_named, save_vehicle

MOST_SUGGESTIONS = 500


def _layers(label: Any) -> RowsField:
    thickness = NumberField(label=_("Thickness"), unit="mm", scale=0.001, required=True, validators=[_wall_layer])
    columns = {
        "material": MaterialField(),
        "thickness": thickness,
        "conductivity": NumberField(label=_("λ, if known"), unit="W/m·K", validators=within(0.001, 500)),
    }
    return RowsField(columns, label=label, fewest=3, most=12)


def _wall_layer(metres: float) -> None:
    if not 0.0001 <= metres <= 1:
        raise forms.ValidationError(_("Give millimetres, from 0.1 to 1000."))


class VehicleForm(RecordForm):
    owner_name = forms.CharField(
        label=_("Owner or operator"), max_length=200, required=False, widget=SuggestInput("clients")
    )
    owner_address = forms.CharField(
        label=_("Owner's address"),
        max_length=400,
        required=False,
        help_text=_("Only for a new client, or a new address."),
    )
    submitter_name = forms.CharField(
        label=_("Submitted by"),
        max_length=200,
        required=False,
        widget=SuggestInput("clients"),
        help_text=_("Blank means the owner."),
    )

    layout = [
        Section(_("Vehicle"), ["registration", "serial_number", "kind", "make", "first_in_service", "tare", "payload"]),
        Section(_("Body"), ["body_number", "body_make", "body_type", "builder", "built_on", "multi_temperature"]),
        Section(_("Client"), ["owner_name", "owner_address", "submitter_name"]),
        Section(
            _("Make-up of the walls"),
            list(ALL_WALL_PARTS),
            _(
                "Layers from the inside out. For a tank, give its wall under side walls. Leave the front wall and the "
                "doors blank if they are as the side walls."
            ),
            folded=True,
        ),
        Section(
            _("Doors and fittings"), [*OPENINGS, "meat_rails", "openings", "peculiarities", "accessories"], folded=True
        ),
        Section(_("Tanks only"), ["manholes", "discharge_pipes", "cradles"], folded=True),
    ]

    class Meta(RecordForm.Meta):
        model = Vehicle
        fields = [f.name for f in Vehicle._meta.fields if f.editable and not f.is_relation and not f.primary_key]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        vehicle = self.instance
        for part, name in ALL_WALL_PARTS.items():
            self.fields[part] = _layers(gettext(name))
            self.initial[part] = vehicle.walls.get(part, [])
        self.initial.update(owner_name=str(vehicle.owner or ""), submitter_name=str(vehicle.submitter or ""))
        if not vehicle.pk:
            self.fields["registration"].widget.attrs["autofocus"] = True
        clients = own(vehicle, Client).order_by("-pk")
        self.suggestions = {"clients": clients[:MOST_SUGGESTIONS], "materials": usual_materials()}

    def clean(self) -> None:
        for name in {*NUMBERS, "owner_name", "submitter_name"} & {*self.changed_data} & {*self.cleaned_data}:
            self.cleaned_data[name] = (identifier if name in NUMBERS else visible)(self.cleaned_data[name])
        if self.cleaned_data.get("owner_address") and not self.cleaned_data.get("owner_name"):
            self.add_error("owner_name", _("Name the owner whose address this is."))
        for name, text in impossible_dates(*map(self.cleaned_data.get, ("built_on", "first_in_service"))).items():
            self.add_error(name, text)

    @transaction.atomic
    def store(self, actor: Person, copied_from: Vehicle | None = None) -> Vehicle:
        vehicle, data = self.record(), self.cleaned_data
        if vehicle.pk:
            locked(vehicle)  # before a client's change locks the audit trail, as every other writer orders them
        vehicle.walls = {part: data[part] for part in ALL_WALL_PARTS if data[part]}
        owner, submitter = (vehicle.owner, vehicle.submitter) if vehicle.pk else (None, None)
        vehicle.owner = client_named(name=data["owner_name"], address=data["owner_address"], actor=actor, editing=owner)
        vehicle.submitter = client_named(name=data["submitter_name"], actor=actor, editing=submitter)
        return save_vehicle(vehicle=vehicle, actor=actor, copied_from=copied_from)
