"""The forms for a unit model, and for recording, confirming and withdrawing a capacity report."""

from datetime import date
from itertools import pairwise
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations import atp
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import NumberField, PdfField, RowsField, SuggestInput
from thermweb.common.i18n.numbers import plain
from thermweb.stations.access import own
from thermweb.stations.models import Person
from thermweb.stations.records.forms import RecordForm, SignedForm

from ..dates import not_a_past_day
from ..models import CapacityReport, UnitModel
from .services import save_report

# No unit's capacity in watts is below the first, and none's in kilowatts is above it.
LEAST_WATTS, MOST_WATTS = 100, 100_000
COLDEST, WARMEST = -40, 15


def _watts(value: float) -> None:
    if not LEAST_WATTS <= value <= MOST_WATTS:
        text = _("Give watts, from %(least)d to %(most)d: 5.4 kW is 5400.")
        raise forms.ValidationError(text, params={"least": LEAST_WATTS, "most": MOST_WATTS})


def inside_temperature(value: float) -> None:
    if not COLDEST <= value <= WARMEST:
        text = _("Give the inside temperature, from %(low)s to %(high)s °C, with its minus sign.")
        raise forms.ValidationError(text, params={"low": plain(COLDEST), "high": plain(WARMEST)})


class UnitModelForm(RecordForm):
    layout = [
        Section("", ["use", "make", "model", "refrigerant"], _("Another refrigerant or drive makes another model.")),
        Section(_("How it is built"), ["compressors", "stages", "air_flow"]),
    ]

    class Meta(RecordForm.Meta):
        model = UnitModel
        fields = ["use", "make", "model", "refrigerant", "compressors", "stages", "air_flow"]
        widgets = {"make": SuggestInput("make"), "refrigerant": SuggestInput("refrigerant")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        known = own(self.instance, UnitModel)
        self.suggestions = {
            name: known.order_by(name).values_list(name, flat=True).distinct() for name in self.Meta.widgets
        }


class ReportForm(RecordForm):
    levels = RowsField(
        {
            "temperature": NumberField(label=_("Inside"), unit="°C", required=True, validators=[inside_temperature]),
            "capacity": NumberField(label=_("Capacity"), unit="W", large=True, required=True, validators=[_watts]),
        },
        label=_("Refrigerating capacity at 30 °C outside"),
        fewest=3,
        most=8,
        required=True,
        error_messages={"required": _("Give the capacity at one temperature at least.")},
        help_text=_("As the report gives it, usually at 0, −10 and −20 °C."),
    )
    pdf = PdfField(label=_("The report as a PDF"), megabytes=20)

    class Meta(RecordForm.Meta):
        model = CapacityReport
        fields = ["number", "tested_by", "tested_on"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["levels"] = self.instance.capacities
        if self.instance.file_id:
            self.fields["pdf"].help_text = _("Blank keeps the one that is stored.")
        else:
            self.fields["pdf"].required = True

    def clean_tested_on(self) -> date:
        day: date = self.cleaned_data["tested_on"]
        if wrong := not_a_past_day(day):
            raise forms.ValidationError(wrong)
        return day

    def clean_levels(self) -> None:
        rows = sorted(self.cleaned_data["levels"], key=lambda row: -row["temperature"])
        for warm, cold in pairwise(rows):
            names = {"warm": plain(warm["temperature"]), "cold": plain(cold["temperature"])}
            if warm["temperature"] - cold["temperature"] < atp.LEVEL_TOLERANCE:
                raise forms.ValidationError(_("The level of %(warm)s °C is given twice."), params=names)
            if cold["capacity"] > warm["capacity"]:
                text = _("The capacity at %(cold)s °C is above that at %(warm)s °C. Check the order and the signs.")
                raise forms.ValidationError(text, params=names)
        self.instance.capacities = rows

    def store(self, actor: Person) -> CapacityReport:
        return save_report(report=self.record(), actor=actor, pdf=self.cleaned_data["pdf"])

    def add_error(self, field: str | None, error: Any) -> None:
        """A browser forgets the chosen file. A draft would then keep its old PDF without a word."""
        super().add_error(field, error)
        if self.files.get("pdf"):
            self["pdf"].help_text = _("Choose the file once more: a browser does not keep it.")


class ConfirmForm(SignedForm):
    seen = forms.CharField(widget=forms.HiddenInput)


class WithdrawForm(SignedForm):
    reason = forms.CharField(label=_("Reason"), max_length=1000, widget=forms.Textarea({"rows": 3}))
