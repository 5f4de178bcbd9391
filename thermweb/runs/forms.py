"""What the forms of all kinds of test share, and those for pictures and review."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.logs.limits import MAX_BYTES
from thermweb.common.forms.base import Form, Section
from thermweb.common.forms.fields import UploadsField
from thermweb.common.i18n.sentences import sentence
from thermweb.common.stored import digest
from thermweb.stations.access import own
from thermweb.stations.models import Instrument, Person
from thermweb.stations.records.forms import DraftForm
from thermweb.vehicles.dates import impossible_day

from .drafts import obstacle, save_run
from .kinds.base import kind_named
from .logs.services import attach_logs
from .models import Run
from .review.workflow import submit
from .sheets.calibrations import TYPED_CHANNELS
from .sheets.conclusion import to_declare
from .sheets.format import Sheet
from .sheets.labels import limit_of

MEASURED_WITH = {
    "power": _("Meter of the power"),
    "fan_power": _("Meter of the fans"),
    "inside_temperature": _("Sensors inside"),
    "outside_temperature": _("Sensors outside"),
}

INSTRUMENTS = Section(
    _("Instruments behind the typed figures"),
    [f"{name}_instruments" for name in MEASURED_WITH],
    _("Their uncertainties replace the station's defaults. Their corrections are not applied again."),
    folded=True,
)


class TestForm(DraftForm):
    """The fields named in `typed` are left out once the test has a log."""

    logs = UploadsField(
        label=_("Add logger files"),
        megabytes=MAX_BYTES // 10**6,
        help_text=_(
            "CSV, text, workbooks or TDMS, as the logger saved them. A separate power meter's file can go with them."
        ),
    )

    typed: Sequence[str] = ()
    earlier: Run | None = None

    class Meta(DraftForm.Meta):
        model = Run
        fields = ["tested_on", "received_on", "place", "tested_by", "language", "remarks", "amendment_reason"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.logged = bool(self.instance.logs)
        for name in self.typed if self.logged else ():
            self.fields.pop(name, None)
        self._offer_instruments()
        self.fields["tested_on"].help_text = _("A log fills this in.")

    def _offer_instruments(self) -> None:
        register, named = own(self.instance, Instrument), self.instance.instruments
        for name, (kind, _channel) in TYPED_CHANNELS.items():
            offered = [
                each for each in register if each.kind == kind and (not each.retired or each.pk in named.get(name, ()))
            ]
            if offered and name in self.fields:
                self.fields[f"{name}_instruments"] = forms.TypedMultipleChoiceField(
                    label=MEASURED_WITH[name],
                    choices=[(each.pk, each.name) for each in offered],
                    coerce=int,
                    required=False,
                    initial=named.get(name, []),
                    widget=forms.CheckboxSelectMultiple({"class": "either"}),
                )

    def clean(self) -> None:
        data = self.cleaned_data
        named = {name: data[key] for name in TYPED_CHANNELS if (key := f"{name}_instruments") in data}
        self.instance.instruments = {name: pks for name, pks in (self.instance.instruments | named).items() if pks}
        for name, value in list(data.items()):
            day = timezone.localdate(value) if isinstance(value, datetime) else value
            if isinstance(day, date) and (wrong := impossible_day(day)):
                self.add_error(name, wrong)

    def store(self, actor: Person) -> Run:
        """Refuses a figure on this form that makes the test impossible. What is only missing can wait."""
        run = self.record()
        uploads = [(upload.name, upload.read()) for upload in self.cleaned_data["logs"]]
        if uploads:
            return attach_logs(run=run, actor=actor, uploads=uploads, edited=True)
        error = obstacle(run)
        if error and error.code != "missing" and "log" not in error.field.split(".") and self.field_for(error.field):
            raise error
        return save_run(run=run, actor=actor)


def form_for(run: Run) -> type[TestForm]:
    return import_string(kind_named(run.kind).form)


class SubmitForm(Form):
    """Asks about each unchecked condition, and for an answer to each doubt."""

    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, sheet: Sheet, **options: Any) -> None:
        super().__init__(*args, initial={"seen": digest(sheet)}, **options)
        self.conditions = {f"met_{check.id}": check for check in to_declare(sheet)}
        self.doubts = {f"answer_{number}": doubt for number, doubt in enumerate(sheet.to_answer)}
        for name, check in self.conditions.items():
            self.fields[name] = forms.ChoiceField(
                label=f"{gettext(check.title)}: {limit_of(check)} {check.unit}",
                help_text=" ".join(map(sentence, check.details)),
                widget=forms.RadioSelect({"class": "either"}),
                choices={"yes": _("It was met"), "no": _("I cannot say so")},
            )
        for name, doubt in self.doubts.items():
            self.fields[name] = forms.CharField(
                label=sentence(doubt.note),
                required=doubt in sheet.questions,
                max_length=500,
                widget=forms.Textarea({"rows": 2}),
            )
        self.layout = [
            Section(_("Conditions that no data show"), list(self.conditions), _("A mark needs your word for each.")),
            Section(
                _("Doubts that the readings leave"),
                [name for name, each in self.doubts.items() if each not in sheet.questions],
                _("A mark needs your reason why each is harmless. The report prints it."),
            ),
            Section(
                _("Figures that differ from the record"),
                [name for name, each in self.doubts.items() if each in sheet.questions],
                _("Correct the figure, or say why it is right. The report prints your answer."),
            ),
        ]

    @property
    def word(self) -> tuple[list[str], dict[str, str]]:
        """The conditions that are declared met, and the answers."""
        data = self.cleaned_data
        declared = [check.id for name, check in self.conditions.items() if data[name] == "yes"]
        return declared, {doubt.id: data[name] for name, doubt in self.doubts.items()}

    def store(self, run: Run, actor: Person) -> Run:
        declared, answers = self.word
        return submit(run=run, actor=actor, declared=declared, answers=answers, seen=self.cleaned_data["seen"])


class ReasonForm(Form):
    reason = forms.CharField(label=_("Reason"), max_length=1000, widget=forms.Textarea({"rows": 3}))


class PictureForm(Form):
    picture = UploadsField(
        label=_("Photographs or drawings"), megabytes=30, accept="image/*,.heic,.heif,.pdf", required=True
    )
    caption = forms.CharField(
        label=_("Caption"),
        max_length=200,
        required=False,
        help_text=_("For all of these files. Blank gives each its name."),
    )
