"""The forms of the in-service check and the efficiency test."""

from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations import atp
from calculations.appliances.case import Figures
from calculations.errors import InputError
from calculations.marks import marks_of
from calculations.schema import parse
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import ClockField, NumberField, RowsField
from thermweb.common.i18n.dates import with_example
from thermweb.runs.forms import INSTRUMENTS
from thermweb.stations.rules.edition import edition_of
from thermweb.vehicles.description import fitted as described

from ..efficiency import SOURCES
from ..in_service.procedures import LOGGED_PROCEDURES, PROCEDURES, procedures_for
from .forms import REPORT, InputsForm
from .timed import CONDITIONS, mark_asked, requirement

BLANK = {"": "–"}
FIGURES = ("outside_temperature", "minutes", "hours_held", "inside_temperature")
CLOCK = with_example(_("By the log's clock, such as 14:20 or %(day)s 14:20."))
PLACES = _(
    "The inside sensors belong within 50 cm of the front wall and of the rear door, 15 to 20 cm above the floor. "
    "Outside, one belongs at mid-height 10 to 20 cm from the side wall, and one 20 to 50 cm from the condenser's air "
    "inlet."
)
FOUND = _("Left blank, the start and the end are found from the readings.")


def _within(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


def _text(label: Any, help_text: Any = "") -> forms.CharField:
    widget = forms.Textarea({"rows": 2})
    return forms.CharField(label=label, required=False, max_length=1000, help_text=help_text, widget=widget)


class TimedForm(InputsForm):
    """It offers the vehicle's appliances of the `families`. A field in `only_for` needs one of those that it names."""

    appliance = forms.ChoiceField(label=_("Appliance"))
    mark = forms.ChoiceField(label=_("Class asked"))
    start = ClockField(label=_("The test began at"), help_text=CLOCK)
    end = ClockField(label=_("The test ended at"), help_text=CLOCK)
    outside_temperature = NumberField(label=_("Mean outside temperature"), unit="°C")
    minutes = NumberField(label=_("Time to reach the class temperature"), unit="min", validators=_within(1, 10_000))
    hours_held = NumberField(label=_("Time held"), unit="h", validators=_within(0, 500))
    inside_temperature = NumberField(
        label=_("Worst inside temperature while held"), unit="°C", help_text=_("A C mark needs it.")
    )
    start_inside = NumberField(label=_("Inside at the start"), unit="°C")
    start_outside = NumberField(label=_("Outside at the start"), unit="°C")
    inside_sensors = forms.IntegerField(label=_("Working sensors inside"), required=False)
    outside_sensors = forms.IntegerField(label=_("Working sensors outside"), required=False)
    reading_interval = NumberField(label=_("Longest time between readings"), unit="min")

    families: str
    only_for: dict[str, str]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        fitted = [each for each in self.instance.vehicle.appliances.all() if each.family in self.families]
        present = dict.fromkeys(each.family for each in fitted)
        names = {str(each.pk): f"{each} {each.serial_number}".strip() for each in fitted}
        rules = edition_of(self.instance.station).rules
        marks = {
            mark: mark if family == "B" else f"{mark} ({requirement(mark, rules)})"
            for family in present
            for mark in marks_of(family)
        }
        self.fields["appliance"].choices = names if len(names) == 1 else BLANK | names  # type: ignore[attr-defined]
        self.fields["mark"].choices = BLANK | marks  # type: ignore[attr-defined]
        self.initial["mark"] = mark_asked(self.instance)
        self.fields["logs"].help_text = _(
            "All the loggers' files together, as they were saved: CSV, text, workbooks or TDMS."
        )
        if not fitted:
            text = _("The vehicle has no appliance that this test suits. Add one on the vehicle's page.")
            self.fields["appliance"].help_text = text
        for name, families in self.only_for.items():
            if not set(families) & set(present):
                self.fields.pop(name, None)

    def clean(self) -> None:
        """Each figure is checked even while others are missing."""
        super().clean()
        typed = {name: value for name in Figures.model_fields if (value := self.cleaned_data.get(name)) is not None}
        try:
            parse(Figures, {"outside_temperature": 0, **typed}, "figures")
        except InputError as error:
            self.refuse(error)


class InServiceForm(TimedForm):
    years = forms.TypedChoiceField(
        label=_("Years of validity"),
        choices=[(n, n) for n in range(atp.INSPECTION_YEARS, 0, -1)],
        coerce=int,
        initial=atp.INSPECTION_YEARS,
    )
    not_reached = forms.BooleanField(label=_("It was not reached in the time allowed"), required=False)
    procedure = forms.ChoiceField(label=_("Procedure"), choices={**BLANK, **PROCEDURES}, required=False)
    finding = forms.ChoiceField(
        label=_("Finding"), choices={**BLANK, "passed": _("passed"), "failed": _("failed")}, required=False
    )
    logged_procedure = forms.ChoiceField(label=_("Procedure"), required=False)
    reversible = forms.ChoiceField(
        label=_("Can the compartments change temperature?"),
        choices={"": _("As follows from their classes"), "yes": _("Yes, so they are reversed"), "no": _("No")},
        required=False,
    )
    observations = _text(_("Observations"), _("Printed in the report."))

    families = "FRCB"
    only_for = {"not_reached": "F", "hours_held": "RC", "inside_temperature": "RC", "reading_interval": "RC"}
    typed = (*FIGURES, *CONDITIONS, "not_reached", "procedure", "finding", "observations")
    layout = [
        Section("", ["appliance", "mark", "years", "logged_procedure", "reversible", "logs"], PLACES),
        Section(_("Times in the log"), ["start", "end"], FOUND, folded=True),
        Section(_("Or type the figures"), [*FIGURES, "not_reached", *CONDITIONS], folded=True),
        Section(
            _("Or record the finding of another procedure"),
            ["procedure", "finding", "observations"],
            _("For fixed eutectic plates, B marks, and a check that was judged by other means."),
            folded=True,
        ),
        INSTRUMENTS,
        REPORT,
    ]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        run = self.instance
        offered = [key for each in run.vehicle.appliances.all() for key in procedures_for(run, described(each))]
        choices = {key: LOGGED_PROCEDURES[key] for key in offered}
        self.fields["logged_procedure"].choices = {"": _("As follows from the appliance and the body")} | choices  # type: ignore[attr-defined]
        if len(choices) < 2:
            del self.fields["logged_procedure"]
        if "multi_compartment" not in offered:
            del self.fields["reversible"]
        if "engine_driven" in offered:
            self.fields["start"].label = _("The engine went to idle, or the pull-down began, at")
            self.layout = [self.layout[0], Section(_("Times in the log"), ["start", "end"]), *self.layout[2:]]

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if data.get("not_reached") and data.get("minutes") is not None:
            self.add_error("not_reached", gettext("Give the time that it took, or tick this, but not both."))
        figures = data.get("not_reached") or any(data.get(name) is not None for name in (*FIGURES, *CONDITIONS))
        if figures and (data.get("finding") or data.get("procedure")):
            self.add_error("finding", gettext("Type the figures or record a finding, but not both."))


class EfficiencyForm(TimedForm):
    equipment = forms.ChoiceField(
        label=_("The equipment is"),
        choices={**BLANK, "new": _("new"), "in_service": _("in service")},
        help_text=_("New equipment is tested with a margin of 35 %."),
    )
    k = NumberField(label=_("K coefficient"), unit="W/m²K", required=True, validators=_within(0.05, 5))
    mean_area = NumberField(label=_("Mean surface"), unit="m²", required=True, validators=_within(0.1, 1000))
    cold_source = forms.ChoiceField(
        label=_("Cooled by"),
        choices={**BLANK, **{key: name for key, (name, _model) in SOURCES.items()}},
        required=False,
    )
    stopped_at = ClockField(label=_("The plates' unit stopped at"), help_text=CLOCK)
    defrosts = RowsField(
        {"from": ClockField(label=_("From"), required=True), "to": ClockField(label=_("To"), required=True)},
        most=100,
        label=_("Automatic defrosts"),
        help_text=CLOCK,
    )
    added_heat = NumberField(label=_("Added heat"), unit="W", large=True, help_text=_("For new equipment."))
    frozen_hours = NumberField(label=_("Freezing of the eutectic plates"), unit="h", validators=_within(0, 500))
    charge = NumberField(label=_("Charge of refrigerant"), unit="kg", validators=_within(0, 10_000))
    fans = _text(_("Inside fans"), _("Their number, power and air flow, and any ducts."))
    devices = _text(_("Automatic devices"), _("Such as the thermostat, the defrosting and the pressure switches."))

    families = "FRC"
    only_for = {"defrosts": "F", "added_heat": "FR", "charge": "FR"}
    only_for |= dict.fromkeys(("cold_source", "stopped_at", "frozen_hours"), "R")
    typed = (*FIGURES, *CONDITIONS, "added_heat", "frozen_hours")
    layout = [
        Section("", ["appliance", "mark", "equipment", "cold_source", "k", "mean_area", "logs"]),
        Section(_("Times in the log"), ["start", "end", "stopped_at", "defrosts"], FOUND, folded=True),
        Section(_("Or type the figures"), [*FIGURES, "added_heat", "frozen_hours", *CONDITIONS], folded=True),
        INSTRUMENTS,
        Section(_("The appliance"), ["charge", "fans", "devices"]),
        REPORT,
    ]
