"""The form for a K test."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations import atp
from calculations.case import Measurement, Observed
from calculations.errors import InputError
from calculations.schema import parse
from thermweb.common.forms.base import Section
from thermweb.runs.drafts import SET_UP, earlier_of_its_type
from thermweb.runs.forms import INSTRUMENTS, TestForm
from thermweb.runs.models import Run

from .case import RIG, TYPED

READ_OFF = ("averaged_from", "averaged_to", *Observed.model_fields)


class KForm(TestForm):
    typed = (*TYPED, *READ_OFF)
    layout = [
        Section("", ["logs"]),
        Section(_("Or type the means"), TYPED, _("Over the last 6 h of the steady period, with corrections applied.")),
        Section(
            _("Test"),
            [
                "class_sought",
                "tested_on",
                "mode",
                "fan_power",
                "cable_loss",
                "fan_flow",
                "air_speed",
                "doors_closed_at",
            ],
        ),
        INSTRUMENTS,
        Section(_("Internal cooling only"), ["fluid_temperature", "dew_point"], folded=True),
        Section(_("More figures from your own record"), READ_OFF, _("Each one settles a condition."), folded=True),
        Section(
            _("Conductivity, for Methods C and D"),
            ["conductivity", "inside_film", "outside_film", "target_ratio", "conductivity_justification"],
            folded=True,
        ),
        Section(
            _("Report"),
            ["received_on", "place", "tested_by", "language", "remarks", "all_iterations", "amendment_reason"],
        ),
    ]

    class Meta(TestForm.Meta):
        fields = [f.name for f in Run._meta.fields if f.editable and f.name not in ("id", "method")]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.earlier = None if self.is_bound else earlier_of_its_type(self.instance)
        if self.earlier:
            self.initial.update({name: getattr(self.earlier, name) for name in SET_UP})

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
        super().clean()
        # Stand-ins for the means let a half-filled form have its other figures checked.
        figures = {"power": 1, "inside_temperature": 1, "outside_temperature": 0}
        figures |= {name: data[name] for name in (*TYPED, *RIG) if data.get(name) is not None}
        observed = {name: data[name] for name in Observed.model_fields if data.get(name) is not None}
        try:
            parse(Measurement, {**figures, "observed": observed}, "test")
        except InputError as error:
            self.refuse(error)
