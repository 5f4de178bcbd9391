"""The base of a test's form that keeps its fields in `Run.inputs`."""

from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Section
from thermweb.runs.forms import TestForm

REPORT = Section(
    _("Report"), ["tested_on", "received_on", "place", "tested_by", "language", "remarks", "amendment_reason"]
)


class InputsForm(TestForm):
    """Each field that a subclass declares is kept under its name, a date as its ISO text.

    An error of the calculation goes to the field that is named as the end of its key: `figures.minutes` to `minutes`.
    """

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial.update({name: self.instance.inputs[name] for name in self.kept if name in self.instance.inputs})

    @property
    def kept(self) -> list[str]:
        return [name for name in self.declared_fields if name in self.fields and name not in TestForm.base_fields]

    def clean(self) -> None:
        super().clean()
        values = {name: self.cleaned_data[name] for name in self.kept if name in self.cleaned_data}
        self.instance.inputs = self.instance.inputs | {
            name: value.isoformat() if isinstance(value, date) else value for name, value in values.items()
        }
