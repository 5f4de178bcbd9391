"""The forms of an import: its file, how that is read, and the confirmation of its reports."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import UploadField
from thermweb.common.tabular.dates import ORDER_NAMES
from thermweb.common.tabular.files import CODE_PAGES, MOST_MEGABYTES
from thermweb.stations.records.forms import SignedForm

from ..columns import COLUMNS, OF_A_CERTIFICATE, OF_A_CLIENT, OF_A_REPORT, OF_A_UNIT, OF_A_VEHICLE
from .entries import where
from .tables import Spreadsheet

_COLUMN_CHOICES = [
    ("", _("Not used")),
    (_("Vehicle"), list(OF_A_VEHICLE.items())),
    (_("Client"), list(OF_A_CLIENT.items())),
    (_("Report"), list(OF_A_REPORT.items())),
    (_("Appliance"), list(OF_A_UNIT.items())),
    (_("Earlier certificate"), list(OF_A_CERTIFICATE.items())),
]


class UploadForm(Form):
    file = UploadField(
        label=_("Spreadsheet"),
        help_text=_("xlsx, xls, ods or CSV, with a row of headings. You see what it would add before anything is."),
        megabytes=MOST_MEGABYTES,
        accept=".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt",
        required=True,
    )


class ReadingForm(Form):
    """Has a choice for each column of each table. `version` is that of the import whose preview was shown."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    date_order = forms.ChoiceField(
        label=_("Order of dates"), required=False, choices=[("", _("As the file shows")), *ORDER_NAMES.items()]
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"),
        required=False,
        choices=[("", _("As the file shows")), *((name, name) for name in ("utf-8", *CODE_PAGES))],
        help_text=_("Choose one if the names in a CSV file look wrong."),
    )

    def __init__(self, *args: Any, spreadsheet: Spreadsheet, **options: Any) -> None:
        super().__init__(*args, **options)
        self.spreadsheet = spreadsheet
        for number, table in enumerate(spreadsheet.tables):
            for place, name in enumerate(table.columns):
                if table.headings[place] or table.sample(place):
                    self.fields[f"{number}.{place}"] = forms.ChoiceField(
                        label=table.title(place),
                        help_text=" · ".join(cell[:24] for cell in table.sample(place)),
                        choices=_COLUMN_CHOICES,
                        initial=name,
                        required=False,
                    )

    def _of_table(self, number: int) -> list[str]:
        return [name for name in self.fields if name.startswith(f"{number}.")]

    def tables(self) -> Iterator[dict[str, Any]]:
        for number, table in enumerate(self.spreadsheet.tables):
            yield {"title": where(table.sheet, table.line), "fields": [self[name] for name in self._of_table(number)]}

    def clean(self) -> None:
        for number in range(len(self.spreadsheet.tables)):
            taken: set[str] = set()
            for name in self._of_table(number):
                if (column := self.cleaned_data.get(name)) in taken:
                    self.add_error(name, _("Another column is “%(name)s” already.") % {"name": COLUMNS[column]})
                taken |= {column} if column else set()

    def options(self, stored: dict[str, Any]) -> dict[str, Any]:
        """Another encoding gives other headings, so what was proposed for the old ones is not kept."""
        columns = {name: self.cleaned_data[name] for name in self.changed_data if "." in name}
        chosen = {name: self.cleaned_data[name] for name in ("date_order", "encoding")}
        return {name: v for name, v in (chosen | {"columns": stored.get("columns", {}) | columns}).items() if v}


class ConfirmForm(SignedForm):
    seen = forms.FloatField(widget=forms.HiddenInput, min_value=0, max_value=1e10)
    checked = forms.BooleanField(label=_("I have checked these reports against the station's records"))
    with_doubts = forms.BooleanField(label=_("Also confirm those with a doubt"), required=False)
