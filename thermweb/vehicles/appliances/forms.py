"""The form with which an appliance is fitted."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Section
from thermweb.common.spelling import fold
from thermweb.stations.models import Person
from thermweb.stations.records.forms import RecordForm

from ..dates import not_a_past_day
from ..models import Appliance
from ..services import correct_appliance, replace_appliance, save_appliance

FROM_THE_MODEL = ("make", "model", "refrigerant", "air_flow")
MECHANICAL = (Appliance.Family.MECHANICAL, Appliance.Family.BOTH)
CHANGES = {
    "correction": _("It is the same unit, and the record was wrong"),
    "replacement": _("Another unit has been fitted in its place"),
}


class ApplianceForm(RecordForm):
    can_be_set = forms.ChoiceField(
        label=_("Can it be set to any temperature from +12 °C down?"),
        choices={"yes": _("Yes"), "no": _("No")},
        required=False,
        widget=forms.RadioSelect({"class": "either"}),
        help_text=_("Of a mechanical unit. Classes A to C need one that can."),
    )

    change = forms.ChoiceField(
        label=_("If you change its number, its model or its day"),
        choices=CHANGES,
        required=False,
        widget=forms.RadioSelect,
        help_text=_(
            "The same unit keeps its tests. Another has none, and a certificate that names the old one is flagged."
        ),
    )

    layout = [
        Section("", ["family", "unit_model", "serial_number", "change", "year", "fitted_on"]),
        Section(_("If it is not in the register"), FROM_THE_MODEL, _("It then needs an efficiency test for a mark.")),
        Section(_("How it works"), ["can_be_set", "dependent", "removable", "frozen_elsewhere"]),
        Section(
            _("If its refrigerant has been replaced"),
            ["replacement_refrigerant", "refrigerant_replaced_on"],
            _(
                "The unit keeps its tests, provided that nothing changed but the expansion device, the lubricant and "
                "the seals. Its certificate has to be amended."
            ),
            folded=True,
        ),
        Section(_("Refrigerants and heaters only"), ["source", "output"], folded=True),
    ]

    class Meta(RecordForm.Meta):
        model = Appliance
        fields = [
            *("family", "unit_model", "serial_number", "year", "fitted_on", *FROM_THE_MODEL),
            *("dependent", "removable", "frozen_elsewhere", "source", "output"),
            *("replacement_refrigerant", "refrigerant_replaced_on"),
        ]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["make"].required = False
        self.was = self.instance.serial_number, str(self.instance), self.instance.fitted_on
        if not self.instance.pk:
            del self.fields["change"]
        if self.instance.answered:
            self.initial["can_be_set"] = "yes" if self.instance.adjustable else "no"
        if self.instance.report_number:  # so that a typed report is not passed on to another unit
            for name in ("family", "make", "model"):
                self.fields[name].disabled = True
            text = _("Its report %(number)s is on record. To fit another unit, remove this one.")
            self.fields["make"].help_text = text % {"number": self.instance.report_number}

    def clean_fitted_on(self) -> date | None:
        day: date | None = self.cleaned_data["fitted_on"]
        if day and (wrong := not_a_past_day(day)):
            raise forms.ValidationError(wrong)
        return day

    def clean(self) -> None:
        data = self.cleaned_data
        chosen, mechanical = data.get("unit_model"), data.get("family") in MECHANICAL
        if chosen and not mechanical:
            self.add_error("unit_model", _("The register holds mechanical units only."))
        elif chosen:
            data |= {name: getattr(chosen, name) for name in FROM_THE_MODEL} | {
                "air_flow": chosen.air_flow or data.get("air_flow")
            }
        elif not data.get("make"):
            self.add_error("make", _("Choose a unit model, or give the make."))
        if mechanical and not data.get("can_be_set"):
            self.add_error("can_be_set", _("This is needed."))
        if data.get("fitted_on") and (data.get("year") or 0) > data["fitted_on"].year:
            self.add_error("fitted_on", _("This is before the unit was made."))
        self._clean_refrigerant(mechanical)
        self.instance.adjustable, self.instance.answered = data.get("can_be_set") == "yes", bool(data.get("can_be_set"))
        if "change" in self.fields and not self.errors:
            self._ask_what_changed()

    def _clean_refrigerant(self, mechanical: bool) -> None:
        data = self.cleaned_data
        name, day = data.get("replacement_refrigerant"), data.get("refrigerant_replaced_on")
        if name and not mechanical:
            self.add_error("replacement_refrigerant", _("Only a mechanical unit has one."))
        elif name and fold(name) == fold(data.get("refrigerant", "")):
            self.add_error("replacement_refrigerant", _("This is the refrigerant that it was tested with."))
        elif bool(name) != bool(day) and "refrigerant_replaced_on" not in self.errors:
            self.add_error("refrigerant_replaced_on" if name else "replacement_refrigerant", _("This is needed."))
        elif day and (wrong := not_a_past_day(day)):
            self.add_error("refrigerant_replaced_on", wrong)

    def _ask_what_changed(self) -> None:
        data, (serial, name, fitted_on) = self.cleaned_data, self.was
        renumbered = fold(serial) not in ("", fold(data["serial_number"]))
        later = (data["fitted_on"] or date.min) > (fitted_on or date.min) and self.instance.vehicle.documents.exists()
        if not data["change"] and (renumbered or later or fold(name) != fold(data["make"] + data["model"])):
            self.add_error("change", _("Say whether this is a correction or another unit."))
        elif data["change"] == "replacement" and (data["fitted_on"] or date.min) <= min(
            fitted_on or date.min, timezone.localdate() - timedelta(1)
        ):
            self.add_error("fitted_on", _("Give the day on which the new unit was fitted."))

    def store(self, actor: Person) -> Appliance:
        services = {"correction": correct_appliance, "replacement": replace_appliance}
        return services.get(self.cleaned_data.get("change", ""), save_appliance)(appliance=self.record(), actor=actor)
