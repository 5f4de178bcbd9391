"""The form for the test itself, and those for review."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations import atp
from calculations.case import Measurement, Observed
from calculations.errors import InputError
from calculations.logs.limits import MAX_BYTES
from calculations.schema import parse
from thermweb.common.fields import UploadField, UploadsField
from thermweb.common.forms import Form, Section
from thermweb.common.languages import language_choices
from thermweb.stations.models import Person
from thermweb.stations.record_forms import RecordForm

from ..cases import RIG, TYPED, WALL
from ..drafts import SET_UP, earlier_of_its_type, obstacle, save_run
from ..logs import attach_logs
from ..models import Run

READ_OFF = ("averaged_from", "averaged_to", *Observed.model_fields)


class RunForm(RecordForm):
    logs = UploadsField(
        label=_("Add logger files"),
        megabytes=MAX_BYTES // 10**6,
        help_text=_("CSV, text or xlsx, as the logger saved them. A separate power meter's file can go with them."),
    )
    language = forms.ChoiceField(label=_("Language of the report"), choices=language_choices)

    layout = [
        Section("", ["logs"]),
        Section(_("Or type the means"), TYPED, _("Over the last 6 h of the steady period, with corrections applied.")),
        Section(
            _("Test"), ["tested_on", "mode", "fan_power", "cable_loss", "fan_flow", "air_speed", "doors_closed_at"]
        ),
        Section(_("Internal cooling only"), ["fluid_temperature", "dew_point"], folded=True),
        Section(_("More figures from your own record"), READ_OFF, _("Each one settles a condition."), folded=True),
        Section(
            _("Conductivity, for Methods C and D"),
            ["conductivity", "inside_film", "outside_film", "target_ratio", "conductivity_justification"],
            folded=True,
        ),
        Section(_("Report"), ["language", "remarks", "amendment_reason"]),
    ]

    class Meta(RecordForm.Meta):
        model = Run
        fields = [f.name for f in Run._meta.fields if f.editable and f.name not in ("id", "method")]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.earlier = None if self.is_bound else earlier_of_its_type(self.instance)
        if self.earlier:
            self.initial.update({name: getattr(self.earlier, name) for name in SET_UP})
        self.logged = bool(self.instance.logs)
        for name in (*TYPED, *READ_OFF) if self.logged else ():
            del self.fields[name]
        self.fields["tested_on"].help_text = _("A log fills this in.")
        if self.instance.amends_id:
            self.fields["amendment_reason"].required = True
        else:
            del self.fields["amendment_reason"]

    def clean(self) -> None:
        data = self.cleaned_data
        closed, start, end = (data.get(name) for name in ("doors_closed_at", "averaged_from", "averaged_to"))
        if start and end and end.timestamp() - start.timestamp() < atp.CALCULATION_HOURS * atp.HOUR:
            self.add_error(
                "averaged_to", _("The means are taken over %(hours)d h or more.") % {"hours": atp.CALCULATION_HOURS}
            )
        if closed and (start or end) and closed > (start or end):
            self.add_error("doors_closed_at", _("This is after the means were taken."))
        if end and not data.get("tested_on"):
            data["tested_on"] = timezone.localdate(end)
        # Stand-ins for the means let a half-filled form have its other figures checked.
        figures = {"power": 1, "inside_temperature": 1, "outside_temperature": 0}
        figures |= {name: data[name] for name in (*TYPED, *RIG) if data.get(name) is not None}
        observed = {name: data[name] for name in Observed.model_fields if data.get(name) is not None}
        try:
            parse(Measurement, {**figures, "observed": observed}, "test")
        except InputError as error:
            self.refuse(error)

    def store(self, actor: Person) -> Run:
        """Refuses a figure on this form that makes the test impossible. What is only missing can wait."""
        run = self.record()
        uploads = [(upload.name, upload.read()) for upload in self.cleaned_data["logs"]]
        error = None if uploads else obstacle(run)
        if (
            error
            and self.field_for(error.field) in (*TYPED, *RIG, *WALL)
            and not error.message.startswith("is missing")
        ):
            raise error
        if uploads:
            return attach_logs(run=run, actor=actor, uploads=uploads, edited=True)
        return save_run(run=run, actor=actor)


class PictureForm(Form):
    picture = UploadField(label=_("Photograph or drawing"), megabytes=30, accept="image/*", required=True)
    caption = forms.CharField(label=_("Caption"), max_length=200, required=False)


class SubmitForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    declared = forms.TypedChoiceField(
        label=_("The unchecked conditions"),
        widget=forms.RadioSelect,
        choices=[("yes", _("I declare that they were met")), ("no", _("I cannot declare that: no mark"))],
        coerce=lambda answer: answer == "yes",
    )

    def __init__(self, *args: Any, asks: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        if not asks:
            del self.fields["declared"]


class ReasonForm(Form):
    reason = forms.CharField(label=_("Reason"), max_length=1000, widget=forms.Textarea({"rows": 3}))
