"""The form for a calibration certificate, which shows how its table was understood before it is saved."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from thermweb.common.errors import RefusalError
from thermweb.common.forms.base import Form, Section
from thermweb.common.forms.fields import DateField, NumberField, UploadField
from thermweb.common.stored import digest
from thermweb.common.tabular.questions import Questions, UnansweredError

from ..access import own
from ..models import Calibration, Instrument, Person
from ..models.station import within
from .entries import COVERAGE_FACTORS, figures_of
from .pasted.reading import Understood, understand
from .points import Grid, grids

EXAMPLE = _("Sensor; Reference; Reading; U (k=2)\nTi1; 0.00; 0.04; 0.05\nTi1; 35.00; 35.12; 0.06")


class CalibrationsForm(Form):
    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=Instrument.Kind.choices,
        help_text=_("Figures are in K for sensors, % of the reading for meters, and mm for gauges."),
    )
    entries = forms.CharField(
        label=_("The certificate's table"),
        strip=False,
        widget=forms.Textarea({"rows": 8, "wrap": "off", "spellcheck": "false", "placeholder": EXAMPLE}),
        help_text=_(
            "Paste it with its headings, from the certificate or a spreadsheet. Or list the instruments, each with "
            "one correction to add if it has any, as in “Ti1; 0.04”. Te1..Te12 stands for twelve."
        ),
    )
    certificate = forms.CharField(label=_("Certificate number"), max_length=80)
    laboratory = forms.CharField(
        label=_("Laboratory"),
        max_length=120,
        required=False,
        help_text=_("What it calibrated on one day shares one error."),
    )
    calibrated_on = DateField(label=_("Calibrated on"))
    valid_until = DateField(label=_("Valid until"))
    uncertainty = NumberField(
        label=_("Expanded uncertainty"),
        unit=_("K, % or mm"),
        help_text=_("This and k count where the table gives none."),
    )
    coverage_factor = NumberField(
        label=_("Coverage factor"), initial=2, required=True, validators=within(*COVERAGE_FACTORS)
    )
    file = UploadField(label=_("The certificate"), megabytes=20)

    layout = [
        Section(
            pgettext_lazy("of a calibration", "Certificate"),
            [
                "kind",
                "certificate",
                "laboratory",
                "calibrated_on",
                "valid_until",
                "uncertainty",
                "coverage_factor",
                "file",
            ],
        ),
        Section("", ["entries"]),
    ]

    def __init__(self, *args: Any, person: Person, **options: Any) -> None:
        super().__init__(*args, **options)
        self.person, self.questions = person, Questions(self.data)
        self.understood: Understood | None = None
        self.calibrations: dict[str, Calibration] = {}
        self.added: list[str] = []
        self.problem = self.seen = ""

    def clean(self) -> dict[str, Any]:
        """A table with headings is saved only once its meaning has been on the page."""
        data = self.cleaned_data
        if not data.keys() >= {"kind", "entries", "uncertainty", "coverage_factor"}:
            return data
        try:
            self._understand(data)
        except UnansweredError:
            self.add_error(None, _("Nothing is saved yet. Answer the question below the table."))
        except (forms.ValidationError, RefusalError) as error:
            self.problem = error.messages[0] if isinstance(error, forms.ValidationError) else str(error)
            self.add_error("entries", self.problem)
        else:
            if self.understood and self.understood.columns and self.data.get("seen") != self.seen:
                self.add_error(None, _("Nothing is saved yet. Check below how the table was understood, then save."))
        return data

    def _understand(self, data: dict[str, Any]) -> None:
        known = set(own(self.person, Instrument).values_list("name", flat=True))
        understood = understand(data["entries"], data["kind"], known, self.questions)
        if not understood.entries:
            raise forms.ValidationError(self.fields["entries"].error_messages["required"])
        given = data["kind"], data["uncertainty"], data["coverage_factor"]
        figures = {entry.name: figures_of(entry, *given) for entry in understood.entries}
        self.calibrations = {name: Calibration(**each) for name, each in figures.items()}
        self.understood, self.seen, data["entries"] = understood, digest(figures), understood.entries
        self.added = [name for name in figures if name not in known]

    @property
    def asked(self) -> list[dict[str, Any]]:
        return [{"question": each, "answer": self.data.get(key, "")} for key, each in self.questions.asked.items()]

    @property
    def grids(self) -> list[Grid]:
        return grids({name: table for name, each in self.calibrations.items() if (table := each.table)})

    @property
    def constants(self) -> dict[str, Calibration]:
        """Those with one correction for every reading."""
        return {name: each for name, each in self.calibrations.items() if not each.points}

    @property
    def unit(self) -> str:
        return Instrument.UNITS[self.cleaned_data["kind"]]

    def clean_valid_until(self) -> Any:
        until = self.cleaned_data["valid_until"]
        if until < self.cleaned_data.get("calibrated_on", until):
            raise forms.ValidationError(_("This is before the day of the calibration."))
        return until

    def clean_file(self) -> tuple[str, bytes] | None:
        upload = self.cleaned_data["file"]
        return (upload.name, upload.read()) if upload else None
