"""Forms for a run's logs: which column is what, and the steady period."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from calculations import atp
from calculations.body import SIDES
from calculations.errors import InputError
from calculations.steady.analysis import LogSummary
from calculations.steady.recording import Recording
from thermweb.common.facts import as_sentence
from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import ClockField, NumberField
from thermweb.common.i18n.dates import respelled
from thermweb.common.i18n.sentences import key_name, sentence
from thermweb.stations.access import own
from thermweb.stations.models import Instrument
from thermweb.stations.models.station import within
from thermweb.stations.records.forms import RecordForm

from ..kinds.base import kind_named
from ..models import Run
from .charts import sparkline
from .column_roles import proposed_mapping
from .loggers import serial_numbers
from .positions import POSITIONS, position_name

ROLE_NAMES = {
    "": _("Not used"),
    "inside": _("Inside"),
    "outside": _("Outside"),
    "power": _("Power"),
    "fans": _("Fans"),
    "energy": _("Energy counter"),
    "volts": _("Volts"),
    "amps": _("Amps"),
}


class MappingForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Run
        fields: list[str] = []

    def __init__(self, *args: Any, recording: Recording, **options: Any) -> None:
        super().__init__(*args, **options)
        self.recording, run = recording, self.instance
        count = kind_named(run.kind).compartments(run)
        register = own(run, Instrument).exclude(kind=Instrument.Kind.GAUGE)
        self.proposed = proposed = proposed_mapping(run, recording)
        in_use = {each.get("instrument") for each in proposed.values()}
        instruments = [(each.pk, each.name) for each in register if not each.retired or each.pk in in_use]
        self.columns = {"role": _("Role")}
        self.columns |= {"compartment": _("Compartment")} if count > 1 else {}
        self.columns |= {} if kind_named(run.kind).finds_sides else {"position": _("Position")}
        self.columns |= {"instrument": _("Instrument")} if instruments else {}
        self.columns |= {"excluded": _("Exclude, because")}
        numbered: dict[str, list[Any]] = {
            "compartment": [(n, n) for n in range(1, count + 1)],
            "instrument": instruments,
        }
        positions = [("", "–"), *((key, position_name(key)) for key in POSITIONS)]
        for index, name in enumerate(recording.tracks):
            for key, title in self.columns.items():
                field: forms.Field = forms.CharField(max_length=200, required=False)
                if key == "role":
                    field = forms.ChoiceField(choices=ROLE_NAMES, required=False)
                elif key == "position":
                    field = forms.ChoiceField(choices=positions, required=False)
                elif key in numbered:
                    field = forms.TypedChoiceField(choices=[("", "–"), *numbered[key]], coerce=int, required=False)
                field.widget.attrs["aria-label"] = f"{title}: {name}"
                field.initial = proposed.get(name, {}).get(key)
                self.fields[f"{key}_{index}"] = field

    def clean(self) -> None:
        super().clean()
        taken: dict[tuple[str, str], str] = {}
        for index, name in enumerate(self.recording.tracks):
            role, position = (self.cleaned_data.get(f"{key}_{index}") for key in ("role", "position"))
            if role == "outside" and self.cleaned_data.get(f"compartment_{index}") and "position" not in self.columns:
                text = _("“%(name)s” has a compartment, so it must be an inside sensor.")
                self.add_error(f"role_{index}", text % {"name": name})
            if not role or not position:
                continue
            if role not in SIDES:
                text = _("“%(name)s” is no inside or outside sensor, so it has no position.")
                self.add_error(f"position_{index}", text % {"name": name})
            elif (other := taken.setdefault((role, position), name)) != name:
                text = _("“%(name)s” and “%(other)s” have the same position.")
                self.add_error(f"position_{index}", text % {"name": name, "other": other})

    def rows(self) -> Iterator[dict[str, Any]]:
        files = [log.name for log in self.instance.logs]
        for index, (name, track) in enumerate(self.recording.tracks.items()):
            known = track.channel.values[~np.isnan(track.channel.values)]
            yield {
                "name": name,
                "file": files[track.file] if len(files) > 1 else "",
                "unit": track.channel.unit,
                "first": float(known[0]) if len(known) else None,
                "last": float(known[-1]) if len(known) else None,
                "trend": sparkline(name, track.seconds, track.channel.values),
                "fields": [self[f"{key}_{index}"] for key in self.columns],
            }

    def unknown_loggers(self) -> list[str]:
        """The serial numbers of those that are used and have no instrument."""
        serials = serial_numbers(self.recording)
        return [serials[name] for name, use in self.proposed.items() if name in serials and "instrument" not in use]

    def refuse(self, error: InputError) -> None:
        key = error.field.rpartition(".")[2]
        self.add_error(None, as_sentence(sentence(error) if key == "mapping" else f"{key_name(key)} {sentence(error)}"))

    def mapping(self) -> dict[str, dict[str, Any]]:
        data = self.cleaned_data
        return {
            name: {key: data[f"{key}_{index}"] for key in self.columns}
            for index, name in enumerate(self.recording.tracks)
            if data[f"role_{index}"]
        }


class PeriodForm(Form):
    steady_start = ClockField(label=_("Steady from"), help_text=_("Blank: 12 h before its end."))
    steady_end = ClockField(label=_("Steady to"), help_text=_("Blank: 12 h after its start."))
    calculation_hours = NumberField(
        label=_("K from the last"), unit="h", required=True, validators=within(atp.CALCULATION_HOURS, 1000)
    )

    def __init__(self, *args: Any, log: LogSummary, hours: float, **options: Any) -> None:
        self.log, self.clock = log, log.clock
        initial = {name: self.clock.label(getattr(log, name)) for name in ("steady_start", "steady_end")}
        super().__init__(*args, initial={**initial, "calculation_hours": hours}, **options)
        for name in initial:
            field: Any = self.fields[name]
            field.unit = field.widget.attrs["placeholder"] = field.widget.pattern() if self.clock.start else _("hh:mm")

    def _seconds(self, name: str) -> float | None:
        text = self.cleaned_data[name]
        if (dragged := self.data.get(f"dragged_{name}", "")).isdecimal():
            return float(min(int(dragged[:12]), self.log.last))  # seconds, which no change of the clocks confuses
        if text == self.initial[name]:
            return float(getattr(self.log, name))  # a label drops the seconds
        try:
            return max(self.clock.seconds(text), 0.0) if text else None
        except (ValueError, OverflowError):
            example = respelled(self.initial[name])
            raise forms.ValidationError(_("Type it as %(example)s."), params={"example": example}) from None

    def clean_steady_start(self) -> float | None:
        return self._seconds("steady_start")

    def clean_steady_end(self) -> float | None:
        return self._seconds("steady_end")
