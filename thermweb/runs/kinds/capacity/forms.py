"""The figures of a capacity test."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.errors import InputError
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import ClockField, NumberField, RowsField
from thermweb.common.i18n.dates import with_example
from thermweb.common.i18n.sentences import sentence
from thermweb.stations.models.station import within
from thermweb.vehicles.unit_models.forms import MOST_WATTS, inside_temperature

from ..appliance.forms import REPORT, InputsForm
from .register import model_of

# Below this, a heater's power was typed in kilowatts.
LEAST_HEAT = 30


def _heat(watts: float) -> None:
    if not LEAST_HEAT <= watts <= MOST_WATTS:
        text = _("Give watts, from %(least)d to %(most)d: 5.4 kW is 5400.")
        raise forms.ValidationError(text, params={"least": LEAST_HEAT, "most": MOST_WATTS})


def _leakage(value: float) -> None:
    if not 1 <= value <= 500:
        raise forms.ValidationError(_("Give the whole leakage, from 1 to 500 W/K. That is K times the mean surface."))


class CapacityForm(InputsForm):
    serial_number = forms.CharField(label=_("Serial number"), max_length=60, required=False)
    drive = forms.CharField(
        label=_("Drive"), max_length=120, required=False, help_text=_("Such as its own diesel engine, or the mains.")
    )
    speed = NumberField(label=_("Speed of the compressor"), unit="rev/min", large=True, validators=within(1, 200_000))
    charge = NumberField(label=_("Charge of refrigerant"), unit="kg", validators=within(0.01, 200))
    mark = forms.ChoiceField(
        label=_("Coldest class temperature asked for"),
        choices={"FRC": "−20 °C (C, F)", "FRB": "−10 °C (B, E)", "FRA": "0 °C (A, D)"},
    )
    calorimeter = forms.ChoiceField(
        label=_("The unit is mounted on"), choices={"box": _("Calorimeter box"), "vehicle": _("Insulated body")}
    )
    heat_leakage = NumberField(label=_("Heat leakage U"), unit="W/K", validators=[_leakage])
    leakage_source = forms.CharField(
        label=_("U is taken from"), max_length=200, required=False, help_text=_("Its calibration or K test, and date.")
    )
    levels = RowsField(
        {
            "inside_temperature": NumberField(label="Ti", unit="°C", required=True, validators=[inside_temperature]),
            "outside_temperature": NumberField(label="Te", unit="°C", required=True, validators=within(0, 60)),
            "power": NumberField(label="Wj", unit="W", large=True, required=True, validators=[_heat]),
            "hours": NumberField(label=_("Held"), unit="h", validators=within(0, 200)),
            "inside_variation": NumberField(label="ΔTi", unit="± K", validators=within(0, 50)),
            "power_variation": NumberField(label="ΔWj", unit="± %", validators=within(0, 100)),
        },
        label=_("Levels"),
        fewest=3,
        most=8,
        help_text=_("Without a log, type the means: inside, at the unit's air inlet, and of the heater with its fans."),
    )
    periods = RowsField(
        {
            "start": ClockField(label=_("From"), required=True),
            "end": ClockField(label=_("To"), required=True),
        },
        label=_("Times of the levels"),
        fewest=3,
        most=8,
        help_text=with_example(
            _(
                "Blank finds the steadiest 4 h at each temperature. Or go by the log's clock: %(day)s 14:30, "
                "or 26:30 where it has only elapsed time."
            )
        ),
    )

    typed = ["levels"]
    layout = [
        Section(_("The unit"), ["serial_number", "drive", "speed", "charge", "mark"]),
        Section(_("Calorimeter"), ["calorimeter", "heat_leakage", "leakage_source"]),
        Section(_("Readings"), ["logs", "levels", "periods"]),
        REPORT,
    ]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not self.logged:
            del self.fields["periods"]
        with suppress(InputError):  # the test's own page says that it has no model
            self.layout = [replace(self.layout[0], help=model_of(self.instance)), *self.layout[1:]]

    def field_for(self, key: str) -> str | None:
        if key.startswith("levels"):
            return "periods" if self.logged else "levels"
        return super().field_for(key)

    def refuse(self, error: InputError) -> None:
        if error.field.startswith("levels."):
            values = {"row": int(error.field.split(".")[1]) + 1, "error": sentence(error)}
            self.add_error(self.field_for(error.field), gettext("Row %(row)d %(error)s.") % values)
        else:
            super().refuse(error)
