"""How to read a logger's file."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, Self

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.logs.limits import MAX_COLUMNS
from calculations.logs.options import BY_COLUMN, CORRECTIONS, LAST_FIRST_ROW, TIME_UNITS, UNITS
from thermweb.common.forms.base import Form, Section
from thermweb.common.forms.fields import DateTimeInput, NumberField
from thermweb.common.i18n.typed_dates import likely_year, parse_moment
from thermweb.stations.forms import zone_choices
from thermweb.stations.models.station import within

from ..sheets.labels import unit_name

SEPARATOR_NAMES = {
    "comma": _("Comma"),
    "semicolon": _("Semicolon"),
    "tab": _("Tab"),
    "bar": _("Bar"),
    "space": _("Spaces"),
}
LAYOUT_NAMES = {"wide": _("Wide, a column per sensor"), "long": _("Long, a row per reading")}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": _("Western European"),
    "cp1250": _("Central European"),
    "cp1251": _("Cyrillic"),
    "cp1253": _("Greek"),
    "cp1254": _("Turkish"),
    "cp1257": _("Baltic"),
    "cp850": _("Western European, DOS"),
    "cp852": _("Central European, DOS"),
    "cp866": _("Cyrillic, DOS"),
    "cp932": _("Japanese"),
    "gbk": _("Simplified Chinese"),
    "big5": _("Traditional Chinese"),
    "cp949": _("Korean"),
}
_FOUND = {"": _("As the file shows")}


def _place(label: Any, *, least: int = 1, most: int = MAX_COLUMNS, help_text: Any = "") -> forms.IntegerField:
    widget = forms.NumberInput({"placeholder": _FOUND[""]})
    return forms.IntegerField(
        label=label, required=False, min_value=least, max_value=most, help_text=help_text, widget=widget
    )


class OptionsForm(Form):
    """All options but those of single columns."""

    encoding = forms.CharField(label=_("Encoding"), required=False, max_length=40, widget=forms.Select)
    separator = forms.ChoiceField(label=_("Separator"), required=False, choices=_FOUND | SEPARATOR_NAMES)
    heading_row = _place(_("Heading row"), least=0, most=LAST_FIRST_ROW, help_text=_("0 if there is none."))
    first_data_row = _place(_("First data row"), most=LAST_FIRST_ROW)
    time_column = _place(_("Time column"), help_text=_("The leftmost is 1."))
    time_unit = forms.ChoiceField(
        label=_("Elapsed time is in"), required=False, choices=_FOUND | {unit: unit_name(unit) for unit in TIME_UNITS}
    )
    sensor_column = _place(_("Sensor column"), help_text=_("Of a long table."))
    value_column = _place(_("Value column"), help_text=_("Of a long table."))
    headings = forms.CharField(
        label=_("Names of the columns"),
        required=False,
        max_length=100_000,
        strip=False,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Only for a file that has no headings: one name on each line."),
    )
    date_order = forms.ChoiceField(
        label=_("Dates are written"),
        required=False,
        choices={"": _("As the file shows"), "dmy": _("Day first"), "mdy": _("Month first"), "ymd": _("Year first")},
    )
    decimal = forms.ChoiceField(
        label=_("The decimal mark is"),
        required=False,
        choices={"": _("As the file shows"), "point": _("A point"), "comma": _("A comma")},
    )
    time_zone = forms.ChoiceField(label=_("The logger's time zone"), choices=zone_choices)
    clock_offset = NumberField(
        label=_("Add to its clock"),
        unit="s",
        large=True,
        validators=within(-1e9, 1e9),
        help_text=_("If it runs slow or fast."),
    )
    start = forms.CharField(
        label=_("Its first reading was at"),
        required=False,
        widget=DateTimeInput,
        help_text=_("Only for a file that has elapsed times and no dates."),
    )

    layout = (
        Section("", (*(key for key in CORRECTIONS if key not in BY_COLUMN), "date_order", "decimal")),
        Section(_("The logger's clock"), ("time_zone", "clock_offset", "start")),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        # Not declared with the others, since a form's `layout` is its sections.
        self.fields["layout"] = forms.ChoiceField(label=_("Layout"), required=False, choices=_FOUND | LAYOUT_NAMES)
        kept = self.initial.get("encoding")  # the API takes any encoding
        self.fields["encoding"].widget.choices = (
            _FOUND | ({kept: kept} if kept and kept not in ENCODINGS else {}) | ENCODINGS
        ).items()

    def clean_headings(self) -> str:
        return "\n".join(self.cleaned_data["headings"].rstrip().splitlines())

    def clean_start(self) -> str:
        text = self.cleaned_data["start"]
        if not text:
            return ""
        try:
            start = datetime.fromisoformat(text)  # the API takes every ISO spelling, a day alone too
        except ValueError:
            start = parse_moment(text)
        likely_year(start)
        return start.isoformat(timespec="minutes")

    def options(self) -> dict[str, Any]:
        return {
            name: value for name, value in self.cleaned_data.items() if value or (name, value) == ("heading_row", 0)
        }

    def faults(self) -> list[str]:
        return [f"{field.label}: {error}" for field in self for error in field.errors]


class ColumnsForm(Form):
    """The unit and fault value of each column. Its name goes with them, as other options change the columns."""

    def __init__(self, names: Sequence[str], *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.names = names
        units = {"": _("As the file shows")} | {unit: unit for unit in UNITS}
        for place, name in enumerate(names):
            unit = forms.ChoiceField(required=False, choices=units, label=_("Unit of %(name)s") % {"name": name})
            fault = NumberField(large=True, label=_("Fault value of %(name)s") % {"name": name})
            for field in (unit, fault):
                field.widget.attrs["aria-label"] = field.label
            self.fields |= {f"unit_{place}": unit, f"fault_{place}": fault}

    @classmethod
    def as_sent(cls, data: Any) -> Self:
        return cls(data.getlist("names")[: 2 * MAX_COLUMNS], data)

    @classmethod
    def showing(cls, names: Sequence[str], options: Mapping[str, Any]) -> Self:
        initial = {}
        for place, name in enumerate(names):
            initial[f"unit_{place}"] = options.get("units", {}).get(name)
            initial[f"fault_{place}"] = options.get("fault_values", {}).get(name)
        return cls(names, initial=initial)

    def options(self) -> dict[str, Any]:
        found = {
            key: {
                name: value
                for place, name in enumerate(self.names)
                if (value := self.cleaned_data[f"{field}_{place}"]) not in ("", None)
            }
            for key, field in (("units", "unit"), ("fault_values", "fault"))
        }
        return {key: value for key, value in found.items() if value}

    def faults(self) -> list[str]:
        return [f"{field.label}: {error}" for field in self for error in field.errors]

    def rows(self) -> list[tuple[str, forms.BoundField, forms.BoundField]]:
        return [(name, self[f"unit_{place}"], self[f"fault_{place}"]) for place, name in enumerate(self.names)]
