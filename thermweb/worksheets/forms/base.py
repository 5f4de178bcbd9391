"""What the three forms share. A field's name is a case file's key, with `__` for each dot."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext

from calculations.errors import InputError
from thermweb.common.facts import as_sentence
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import NumberField, RowsField
from thermweb.common.i18n.numbers import plain
from thermweb.common.i18n.sentences import at, sentence
from thermweb.stations.records.forms import RecordForm

from ..models import Worksheet
from ..outcomes import explained

SCALES = {"mm": 0.001, "%": 0.01, "kW": 1000.0, "kPa": 1000.0, "kJ/kg": 1000.0, "mPa·s": 0.001, "mm²/s": 1e-6}
LARGE = ("W", "W/K", "W/m²K", "J/kg·K", "kg/m³")
# A calculation states its limits in SI units, which would mislead beside a field in one of these.
LIMITS = {"mm": (0.1, 10_000), "%": (0.001, 100)}


def number(label: Any, unit: str = "", help_text: Any = "", **options: Any) -> NumberField:
    """Typed in `unit`, and kept in SI."""
    scale = SCALES.get(unit, 1.0)

    def within_limits(value: float) -> None:
        low, high = LIMITS[unit]
        if not low <= round(value / scale, 9) <= high:
            limits = {"low": plain(low), "high": plain(high), "unit": unit}
            raise forms.ValidationError(gettext("Give from %(low)s to %(high)s %(unit)s."), params=limits)

    options |= {"large": unit in LARGE, "validators": [within_limits] if unit in LIMITS else []}
    return NumberField(label=label, unit=unit, help_text=help_text, scale=scale, **options)


def grouped(prefix: str, **fields: forms.Field) -> dict[str, forms.Field]:
    return {f"{prefix}__{key}": field for key, field in fields.items()}


def _filled(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "", [])}


def _spelt(field: forms.Field, value: Any) -> str:
    if isinstance(field, NumberField):
        return f"{plain(value / field.scale)} {field.unit}".rstrip()
    return str(dict(getattr(field, "choices", ())).get(value, value))


class WorksheetForm(RecordForm):
    """`example` is what a new worksheet starts from."""

    example: Mapping[str, Any] = {}

    class Meta(RecordForm.Meta):
        model = Worksheet
        fields = ["name"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.layout = [Section("", ["name"])]
        self.inputs: dict[str, forms.Field] = {}
        self.fields["name"].wide = True  # type: ignore[attr-defined]
        self.initial |= self.instance.inputs
        self.build()

    @abstractmethod
    def build(self) -> None:
        """Add the sections."""

    def add(self, title: Any, fields: Mapping[str, forms.Field], help_text: Any = "", *, folded: bool = False) -> None:
        self.fields.update(fields)
        self.inputs.update(fields)
        self.layout = [*self.layout, Section(title, list(fields), help_text, folded)]

    def clean(self) -> None:
        if not self.errors:
            values = _filled({name: self.cleaned_data[name] for name in self.inputs})
            self.instance.inputs = {
                name: [_filled(row) for row in value] if isinstance(value, list) else value
                for name, value in values.items()
            }

    def field_for(self, key: str) -> str | None:
        """The field of this key, of the table that holds it, or the first of the group that it names."""
        path = key.split(".")
        path = path[2:] if path[0] == "parts" else path
        for name in ("__".join(path), *path[:1]):
            if name in self.inputs:
                return name
        return next((name for name in self.inputs if name.startswith("__".join(path) + "__")), None)

    def refuse(self, error: InputError) -> None:
        name, path = self.field_for(error.field), error.field.split(".")
        field = self.fields[name] if name else None
        if field is None or error.field == "balance":
            self.add_error(None, as_sentence(explained(error)))
        elif isinstance(field, RowsField) and path[-1] in field.columns:
            row = "" if path[0] == "parts" else gettext("Row %(row)d") % {"row": int(path[1]) + 1} + ", "
            self.add_error(name, as_sentence(at(f"{row}{field.columns[path[-1]].label}", sentence(error))))
        else:
            self.add_error(name, as_sentence(sentence(error)))

    def givens(self) -> Iterator[tuple[Any, list[tuple[Any, str]]]]:
        """The stored inputs by section, as labels and values. A table's row has no label, and layers are left out."""
        for section in self.layout:
            rows: list[tuple[Any, str]] = []
            for name in section.names:
                field, value = self.fields[name], self.instance.inputs.get(name)
                if isinstance(field, RowsField) and name != "layers":
                    for row in value or ():
                        cells = (f"{field.columns[k].label}: {_spelt(field.columns[k], v)}" for k, v in row.items())
                        rows.append(("", "; ".join(cells)))
                elif isinstance(field, NumberField) and value is not None:
                    rows.append((field.label, _spelt(field, value)))
            if rows:
                yield section.title, rows
