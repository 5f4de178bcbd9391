"""The one form that an inspector fills in beside a vehicle.

It takes whatever is there, since it may be sent long after it was filled in. The renewal's page says what is missing.
"""

from typing import Any
from uuid import UUID, uuid4

from django import forms
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from reports.certification import outside
from reports.certification.earlier import FIELDS as OF_THE_CERTIFICATE
from reports.certification.earlier import EarlierForm, MonthField, ScanField
from reports.models import Inspection, Outside
from thermweb.common.errors import RefusalError
from thermweb.common.forms.base import Form, Section
from thermweb.common.forms.fields import ClockField, DateField, SuggestInput
from thermweb.common.forms.images import for_print
from thermweb.common.forms.uploads import UploadField, UploadsField
from thermweb.common.model_fields import form_field
from thermweb.common.responses import file_name
from thermweb.common.spelling import fold
from thermweb.common.tabular.cells import identifier, visible
from thermweb.runs.drafts import PICTURE_PIXELS
from thermweb.runs.kinds.in_service.procedures import ENGINE_DRIVEN
from thermweb.runs.sheets.format import Attached
from thermweb.stations.access import own, require
from thermweb.stations.models import Client, Person, Role
from thermweb.stations.records import draft_rules
from thermweb.stations.records.files import store_file
from thermweb.stations.records.merging import locked_survivors
from thermweb.stations.records.saving import locked, save_record
from thermweb.vehicles.appliances.forms import CHANGES
from thermweb.vehicles.dates import impossible_dates, not_a_past_day
from thermweb.vehicles.identity import NUMBERS, KnownVehicles, Numbers
from thermweb.vehicles.models import Appliance, Vehicle
from thermweb.vehicles.services import client_named, correct_appliance, replace_appliance, save_appliance, save_vehicle

from . import jobs, logs
from .assessment import assess, noted
from .models import Job, Renewal
from .workflow import picture_title

OF_THE_VEHICLE = (*NUMBERS, "kind", "body_make", "built_on")
OF_THE_UNIT = ("make", "model", "serial_number", "fitted_on", "dependent", "removable")
OF_THE_RENEWAL = ("place", "recorder_verified_on", "loggers", "outcome", "reason", "body_alone")
PAPERS = {
    "certificate": _("The earlier certificate's PDF or photograph"),
    "test_report": _("The test report"),
    "specification": _("The maker's specification, for a unit of a series"),
}
_EITHER = {"class": "either"}


def _like(model: Any, name: str, **options: Any) -> forms.Field:
    field: forms.Field = form_field(model._meta.get_field(name), **options)
    field.required = False
    return field


def _photograph(label: Any) -> UploadField:
    return UploadField(label=label, megabytes=30, accept="image/*")


class _BroughtForm(EarlierForm):
    """Its unit is entered beside it, and is not on record yet."""

    def faults(self, typed: Outside) -> dict[str, str]:
        return dict.fromkeys(outside.blanks(typed), gettext("This is needed.")) | outside.contradictions(typed)


class VisitForm(Form):
    """For a `renewal`, or else for a vehicle that is found or added, in a `job` or in a new one.

    `sending` stands for one press of the button, however often that arrives. `captured_on` is the device's day then.
    """

    sending = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4, required=False)
    captured_on = forms.DateField(widget=forms.HiddenInput, required=False, input_formats=["%Y-%m-%d"])
    owner = forms.CharField(
        label=_("Owner or operator"), max_length=200, required=False, widget=SuggestInput("clients")
    )
    unit_change = forms.ChoiceField(
        label=_("If you change its number, its model or its day"),
        choices=CHANGES,
        required=False,
        widget=forms.RadioSelect,
    )
    inspected_on = DateField(label=_("Inspected on"), required=False, help_text=_("Blank means today."))
    idle_at = ClockField(
        label=_("The engine went to idle at"), help_text=_("For a unit that runs off the engine, such as 14:20.")
    )
    logs = UploadsField(label=_("The loggers' files"), megabytes=200)

    def __init__(
        self, *args: Any, actor: Person, renewal: Renewal | None = None, job: Job | None = None, **options: Any
    ) -> None:
        super().__init__(*args, **options)
        self.actor, self.renewal, self.job = actor, renewal, renewal.job if renewal else job
        vehicle = renewal.vehicle if renewal else Vehicle(station=actor.station)
        self.unit = vehicle.appliances.first() if renewal else None
        self._add_fields()
        brought = renewal and renewal.earlier
        self.asks_certificate = not (brought and (brought.document_id or brought.source_id))
        earlier = brought or Outside(station=actor.station, vehicle=vehicle)
        self.earlier = _BroughtForm(instance=earlier, prefix="earlier")
        for name in ("scan", *OF_THE_CERTIFICATE) if self.asks_certificate else ():
            self.fields[f"earlier-{name}"] = self.earlier.fields[name]
            self.initial[f"earlier-{name}"] = self.earlier.initial.get(name)
        if self.asks_certificate or earlier.has_pdf:
            del self.fields["certificate"]
        # The page sends back what it showed, so that one which was opened days ago undoes nobody's later change.
        self.knows_what_was_shown = not self.is_bound or "initial-place" in self.data
        for name, field in self.fields.items():
            kept = not isinstance(field, forms.FileField) and name not in ("sending", "captured_on")
            field.show_hidden_initial = bool(renewal and kept and self.knows_what_was_shown)
        self.initial = {**self._from_the_record(vehicle), **self.initial}
        self.suggestions = {"clients": own(actor, Client).order_by("-pk").values_list("name", flat=True)[:200]}
        self._lay_out(known=bool(renewal and vehicle.built_on and vehicle.owner))

    def _add_fields(self) -> None:
        fields = self.fields
        fields |= {name: _like(Vehicle, name) for name in OF_THE_VEHICLE}
        fields["built_on"] = MonthField(label=fields["built_on"].label, day="first")
        fields |= {f"unit_{name}": _like(Appliance, name) for name in OF_THE_UNIT}
        fields["unit_fitted_on"].help_text = _("Only if it is not the unit that the certificate names.")
        fields |= {name: _like(Renewal, name) for name in OF_THE_RENEWAL}
        fields["outcome"] = forms.ChoiceField(
            label=_("Outcome"), choices=Renewal.Outcome.choices, required=False, widget=forms.RadioSelect
        )
        fields["reason"].widget.attrs["rows"] = 2
        fields["loggers"].help_text = _("If their files come later. They are then matched to this vehicle.")
        fields["order_reference"] = _like(Job, "order_reference")
        for name in Inspection.STATES:
            states = {"sound": _("Sound"), "defect": _("Defect")}
            fields[name] = forms.ChoiceField(
                label=picture_title(name), choices=states, required=False, widget=forms.RadioSelect(_EITHER)
            )
            fields[f"{name}_note"] = forms.CharField(label=_("What is wrong"), max_length=150, required=False)
            fields[f"{name}_picture"] = _photograph(_("Photograph"))
        fields |= {f"{name}_picture": _photograph(picture_title(name)) for name in ("plate", "marks")}
        fields |= {name: ScanField(label=label) for name, label in PAPERS.items()}
        for name in self.renewal.pictures if self.renewal else ():
            fields[f"{name}_picture"].help_text = _("There is one already. Another takes its place.")
        if self.job:
            del fields["order_reference"]
        if self.unit and self.unit.make and not self.unit.dependent and not self.is_bound:
            del fields["idle_at"]
        if not self.unit:
            del fields["unit_change"]

    def _from_the_record(self, vehicle: Vehicle) -> dict[str, Any]:
        renewal, job = self.renewal, self.job
        found = {name: getattr(vehicle, name) for name in OF_THE_VEHICLE}
        found |= {"owner": str(vehicle.owner or (job and job.client) or ""), "place": job and job.place}
        found |= {f"unit_{name}": getattr(self.unit, name) for name in OF_THE_UNIT if self.unit}
        if renewal:
            found |= {name: getattr(renewal, name) for name in OF_THE_RENEWAL}
            idling = (run for run in renewal.checks if run.inputs.get("logged_procedure") == ENGINE_DRIVEN)
            found["idle_at"] = next((run.inputs.get("start") for run in idling), None)
            again = renewal.state == Renewal.State.REPAIR  # on another day, and each defect is looked at anew
            found |= {"outcome": ""} if again else {"inspected_on": renewal.inspected_on}
            for name, part in renewal.parts.items():
                found |= {
                    name: "" if again and name in renewal.defects else part["state"],
                    f"{name}_note": part["note"],
                }
        return found

    def _lay_out(self, *, known: bool) -> None:
        parts = [f"{name}{end}" for name in Inspection.STATES for end in ("", "_note", "_picture")]
        unit = [f"unit_{name}" for name in (*OF_THE_UNIT, "change")]
        self.layout = [
            Section(
                _("Vehicle"),
                [*OF_THE_VEHICLE, "owner"],
                "" if self.renewal else _("One that is on record is found by its numbers."),
                folded=known,
            ),
            Section(_("Appliance"), unit, folded=bool(self.unit and self.unit.make)),
            Section(
                _("Earlier certificate"),
                ["certificate", *(f"earlier-{name}" for name in ("scan", *OF_THE_CERTIFICATE))],
                _("Leave it blank if this station has certified the vehicle.") if self.asks_certificate else "",
            ),
            Section(_("State of the body"), parts),
            Section(_("Photographs"), ["plate_picture", "marks_picture", "recorder_verified_on"]),
            Section(_("Check of the appliance"), ["logs", "loggers", "idle_at", "body_alone"]),
            Section(_("Finding"), ["outcome", "reason", "inspected_on", "place", "order_reference"]),
            Section(_("Papers for a transfer"), ["test_report", "specification"], folded=True),
        ]

    def sections(self) -> Any:
        """What the record knows stays folded, unless it has an error."""
        for each in super().sections():
            yield each | {"open": any(field.errors for field in each["fields"])}

    def clean(self) -> None:
        data, station = self.cleaned_data, self.actor.station
        data |= {name: identifier(data[name]) for name in (*NUMBERS, "unit_serial_number") if name in data}
        self._clean_pictures()
        for name in ("inspected_on", "recorder_verified_on", "unit_fitted_on"):
            if data.get(name) and (wrong := not_a_past_day(data[name])):
                self.add_error(name, wrong)
        for name, wrong in impossible_dates(data.get("built_on"), None).items():
            self.add_error(name, wrong)
        vehicle = Vehicle(
            station=station,
            **{name: data.get(name) or "" for name in (*NUMBERS, "body_make")},
            built_on=data.get("built_on"),
        )
        typed = [name for name in self.fields if name.startswith("earlier-") and self._changed(name)]
        if typed and not any(name in self.errors for name in typed):
            self._clean_certificate(vehicle)
        if not (self.renewal or Numbers.of(vehicle).folded or any(data.get(name) for name in NUMBERS)):
            self.add_error("registration", _("The vehicle needs a registration, a serial number or a body number."))

    def _clean_pictures(self) -> None:
        self.pictures: dict[str, tuple[str, bytes]] = {}
        for name, upload in list(self.cleaned_data.items()):
            if name.endswith("_picture") and upload:
                try:
                    self.pictures[name.removesuffix("_picture")] = (
                        file_name(upload.name),
                        for_print(upload.read(), PICTURE_PIXELS),
                    )
                except RefusalError as error:
                    self.add_error(name, str(error))

    def _clean_certificate(self, vehicle: Vehicle) -> None:
        """What another Thermweb's PDF says of the vehicle and its unit fills the blanks here too."""
        instance, sent = self.earlier.instance, self.data.copy()  # type: ignore[attr-defined]
        sent["earlier-version"], instance.vehicle = instance.version, instance.vehicle if self.renewal else vehicle
        if scan := self.files.get("earlier-scan"):
            scan.seek(0)
        self.earlier = _BroughtForm(sent, self.files, instance=instance, prefix="earlier")
        for name, errors in self.earlier.errors.items():
            self.add_error(f"earlier-{name}" if f"earlier-{name}" in self.fields else None, errors)
        if stated := self.earlier.stated:
            theirs = {name: getattr(stated.vehicle, name) for name in OF_THE_VEHICLE}
            theirs |= {f"unit_{name}": getattr(unit, name) for unit in stated.appliances[:1] for name in OF_THE_UNIT}
            theirs["owner"] = stated.vehicle.owner.name if stated.vehicle.owner else ""
            if (
                fold(self.cleaned_data.get("serial_number", "")) not in ("", fold(theirs["serial_number"]))
                and theirs["serial_number"]
            ):
                self.add_error(
                    "earlier-scan",
                    _("This certificate is for another vehicle: %(number)s.") % {"number": theirs["serial_number"]},
                )
            self.cleaned_data |= {name: value for name, value in theirs.items() if not self.cleaned_data.get(name)}

    def store(self) -> Renewal:
        """The logs come last, and are safe to repeat. If one cannot be read, all else is saved even so."""
        require(self.actor, Role.OPERATOR)
        with transaction.atomic():
            renewal = self._renewal(key := self.cleaned_data["sending"] or uuid4())
            if str(key) not in renewal.sendings:
                renewal = self._fill_in(draft_rules.require_draft(renewal, self.actor, Role.OPERATOR), key)
        if renewal.is_open:
            if uploads := [(each.name, each.read()) for each in self.cleaned_data["logs"]]:
                logs.add_logs(renewal=renewal, actor=self.actor, uploads=uploads)
            if self._said("idle_at") and (time := self.cleaned_data["idle_at"]):
                logs.note_idle_time(renewal=renewal, actor=self.actor, time=time)
            logs.ask_the_held_marks(renewal, self.actor)
        return noted(assess(Renewal.objects.get(pk=renewal.pk))).renewal

    def _renewal(self, key: UUID) -> Renewal:
        """Locked. A vehicle that is on record is found by its numbers, and keeps the renewal that it has."""
        if self.renewal:
            return locked(self.renewal)
        actor, data = self.actor, self.cleaned_data
        locked(actor.station)  # so that what is sent twice at once is entered once
        if begun := own(actor, Renewal).filter(creation_key=key).first():
            return locked(begun)
        numbers = Numbers(**{name: data[name] for name in NUMBERS}, body_make=data["body_make"] or None)
        known = KnownVehicles.around(actor.station_id, numbers)
        same_vin = [
            each.pk for each in known.matches(numbers) if "serial_number" in each.shared and not each.other_body
        ]
        pk = same_vin[0] if len(same_vin) == 1 else known.which(numbers)  # with its VIN, it may have a new plate
        vehicle = (
            locked_survivors(Vehicle, [pk])[pk]
            if pk
            else Vehicle(station=actor.station, kind=data["kind"] or Vehicle.Kind.OTHER)
        )
        if begun := jobs.unfinished(vehicle):
            return locked(begun)
        if not vehicle.pk:
            self._describe(vehicle)
        job = self.job or Job(station=actor.station, place=data["place"], order_reference=data["order_reference"])
        if not job.pk:
            job.client = client_named(name=visible(data["owner"]), actor=actor) or vehicle.owner
            save_record(record=job, actor=actor)
        return jobs.add_vehicle(job=job, vehicle=vehicle, actor=actor, creation_key=key)

    def _changed(self, name: str) -> bool:
        """A key that a program has left out is not changed."""
        sent = self.knows_what_was_shown or name in self.data or name in self.files
        return sent and name in self.changed_data

    def _said(self, name: str) -> bool:
        """Whether the form sets it. On a vehicle that it has only found, a blank erases nothing."""
        if self.renewal or name == "kind":
            return self._changed(name)
        return bool(self.cleaned_data.get(name))

    def _describe(self, vehicle: Vehicle) -> None:
        data = self.cleaned_data
        for name in (name for name in OF_THE_VEHICLE if data[name] and self._said(name)):
            if name not in NUMBERS or fold(data[name]) != fold(getattr(vehicle, name)):
                setattr(vehicle, name, data[name])
        if data["owner"] and (self._changed("owner") or not vehicle.owner):
            vehicle.owner = client_named(name=visible(data["owner"]), actor=self.actor)
        save_vehicle(vehicle=vehicle, actor=self.actor)

    def _fit(self, vehicle: Vehicle, family: str) -> None:
        data, stored = self.cleaned_data, vehicle.appliances.first()
        said = {name: data[f"unit_{name}"] for name in OF_THE_UNIT if self._said(f"unit_{name}")}
        if not (said or (family and not stored)):
            return
        unit = stored or Appliance(
            station=vehicle.station, vehicle=vehicle, family=family or Appliance.Family.MECHANICAL
        )
        other = [
            name for name in OF_THE_UNIT[:3] if name in said and fold(getattr(unit, name)) not in ("", fold(said[name]))
        ]
        change = data.get("unit_change") or (
            "replacement" if said.get("fitted_on") not in (None, unit.fitted_on) else ""
        )
        if other and not change:
            text = gettext(
                "The record has another unit: %(unit)s. Say whether this is a correction, or when this one was fitted."
            )
            raise RefusalError(text % {"unit": f"{unit} {unit.serial_number}"})
        if other and change == "replacement" and said.get("fitted_on") in (None, unit.fitted_on):
            raise RefusalError(gettext("Give the day on which the new unit was fitted."))
        for name, value in said.items():
            setattr(unit, name, value)
        service = (
            replace_appliance if other and change == "replacement" else correct_appliance if stored else save_appliance
        )
        service(appliance=unit, actor=self.actor)

    def _attached(self, name: str, content: bytes) -> dict[str, Any]:
        file = store_file(station_id=self.actor.station_id, content=content)
        return Attached(name=name, caption="", sha256=file.sha256, size=file.size).data()

    def _fill_in(self, renewal: Renewal, key: UUID) -> Renewal:
        data, vehicle = self.cleaned_data, locked(renewal.vehicle)
        self._describe(vehicle)
        marks = self.earlier.cleaned_data["mark"].split() if self.earlier.is_bound else []
        self._fit(vehicle, next((mark[0] for mark in marks if mark[0] != "I"), ""))
        if self.earlier.is_bound and not (
            renewal.earlier
            and not self.renewal
            and fold(renewal.earlier.number) == fold(self.earlier.cleaned_data["number"])
        ):
            self.earlier.instance.vehicle = vehicle
            renewal.earlier = self.earlier.store(self.actor)
        for name in (name for name in OF_THE_RENEWAL if self._said(name) and name != "outcome"):
            setattr(renewal, name, data[name])
        self._record_findings(renewal)
        renewal.pictures |= {name: self._attached(*each) for name, each in self.pictures.items()}
        renewal.papers |= {name: self._attached(f"{name}.pdf", data[name]) for name in PAPERS if data.get(name)}
        renewal.sendings = [*renewal.sendings, str(key)]
        return save_record(record=renewal, actor=self.actor)

    def _record_findings(self, renewal: Renewal) -> None:
        """A finding stays until another takes its place."""
        data, today = self.cleaned_data, timezone.localdate()
        parts = {
            name: {"state": data[name], "note": data[f"{name}_note"]}
            for name in Inspection.STATES
            if data[name] and (self._said(name) or self._said(f"{name}_note"))
        }
        outcome = data["outcome"] if self._said("outcome") else ""
        if parts or outcome:
            renewal.inspected_on = data["inspected_on"] or min(data["captured_on"] or today, today)
            renewal.parts, renewal.outcome = renewal.parts | parts, outcome or renewal.outcome
            renewal.inspector = self.actor
        elif data["inspected_on"] and renewal.inspected_on and self._said("inspected_on"):
            renewal.inspected_on = data["inspected_on"]
