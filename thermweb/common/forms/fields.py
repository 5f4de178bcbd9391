"""Form fields for numbers, dates and tables of rows. Those for files are in `uploads.py`."""

import re
from collections.abc import Mapping
from datetime import datetime
from itertools import zip_longest
from typing import Any, cast

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.steady.clock import labelled

from ..facts import joined
from ..i18n import dates
from ..i18n.numbers import Worked, parse_number, parse_size, split_numbers, typed, with_decimal_mark
from ..i18n.typed_dates import YEARS as YEARS
from ..i18n.typed_dates import parse_day, parse_moment
from .uploads import PdfField as PdfField
from .uploads import UploadField as UploadField
from .uploads import UploadsField as UploadsField


class NumberField(forms.Field):
    """`scale` is the stored value of one unit as typed: 0.001 for millimetres that are kept as metres.

    A length or an area also takes arithmetic. With `keeps_working`, the value is then its text, as a body holds it.
    """

    def __init__(
        self, *, unit: Any = "", large: bool = False, scale: float = 1.0, keeps_working: bool = False, **options: Any
    ) -> None:
        self.unit, self.large, self.scale, self.keeps_working = unit, large, scale, keeps_working
        self.is_size = isinstance(unit, str) and unit in ("m", "mm", "m²")
        super().__init__(**{"required": False, **options})

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "text" if self.keeps_working else "decimal", "autocomplete": "off", "class": "number"}

    def _stored(self, value: float) -> float | str:
        if isinstance(value, Worked) and self.keeps_working:
            return value.text if self.scale == 1 else f"({value.text}) / {1 / self.scale:g}"
        return float(value) if self.scale == 1 else float(f"{value * self.scale:.14g}")

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        return self._stored((parse_size if self.is_size else parse_number)(text, large=self.large)) if text else None

    def prepare_value(self, value: Any) -> Any:
        if self.scale != 1 and (scaled := re.fullmatch(rf"\((.+)\) / {1 / self.scale:g}", str(value))):
            return scaled[1]
        if not isinstance(value, int | float):
            return value
        return with_decimal_mark(typed(value / self.scale, large=self.large))

    def run_validators(self, value: Any) -> None:
        try:
            super().run_validators(value)
        except ValidationError as errors:
            for params in (error.params for error in errors.error_list):
                if params and isinstance(params.get("limit_value"), float):
                    params["limit_value"] = with_decimal_mark(str(params["limit_value"]))
            raise


class MeasurementsField(NumberField):
    """One number, or repeated measurements of it."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", "class": "number"}

    def to_python(self, value: Any) -> Any:
        return [self._stored(parse_size(part)) for part in split_numbers(value or "")] or None

    def prepare_value(self, value: Any) -> Any:
        one = super().prepare_value
        return (
            ("; " if any(isinstance(each, str) for each in value) else "  ").join(map(one, value))
            if isinstance(value, list)
            else one(value)
        )


class DateInput(forms.TextInput):
    """Plain text, since a browser's own date field follows the browser's locale and reorders what is typed."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"autocomplete": "off", **(attrs or {})})

    def pattern(self) -> str:
        return str(dates.in_use().pattern)

    def format_value(self, value: Any) -> str | None:
        return super().format_value(dates.respelled(value))

    def build_attrs(self, base_attrs: Any, extra_attrs: Any = None) -> dict[str, Any]:
        return {"placeholder": self.pattern()} | super().build_attrs(base_attrs, extra_attrs)


class DateTimeInput(DateInput):
    def pattern(self) -> str:
        return joined(super().pattern(), " ", _("hh:mm"))


class DateField(forms.DateField):
    """Typed and shown in the person's format, which its label names."""

    widget = DateInput

    @property
    def unit(self) -> str:
        return str(cast(DateInput, self.widget).pattern())

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        return parse_day(value) if value.strip() else None


class DateTimeField(forms.DateTimeField):
    """On the station's clock. In the hour that comes twice when the clocks go back, it carries its offset."""

    widget = DateTimeInput
    unit = DateField.unit

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, datetime):
            return value
        local = timezone.localtime(value) if timezone.is_aware(value) else value
        return labelled(local, offset=local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset())

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = parse_moment(value) if value.strip() else None
        try:
            return super().to_python(value)
        except ValidationError:
            text = _("The clocks changed then, so add the offset from UTC, as in %(example)s.")
            raise ValidationError(text, params={"example": dates.respelled(f"{value:%Y-%m-%d %H:%M}+01:00")}) from None


class ClockField(forms.CharField):
    """A time on a log's clock, as text. One that has a date is given as ISO; 14:20 and 26:30 stay as they are."""

    widget = DateTimeInput

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"required": False, "max_length": 50, **options})

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        if short := re.fullmatch(r"(\d\d?)[.h,]([0-5]\d)", text):
            return f"{short[1]}:{short[2]}"
        if not re.search(r"\d[-./]\d+[-./]\d|\d{4}(?!:).*\d:\d", text):
            return text
        moment = parse_moment(text)
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")


class SuggestInput(forms.TextInput):
    """Free text, with the suggestions that the form's `suggestions` holds under `key`."""

    def __init__(self, key: str) -> None:
        super().__init__({"autocomplete": "off", "list": f"suggest-{key}"})


class RowsWidget(forms.Widget):
    template_name = "forms/rows.html"
    use_fieldset = True

    def __init__(self, columns: Mapping[str, forms.Field], fewest: int) -> None:
        super().__init__()
        self.columns, self.fewest = columns, fewest

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, str]]:
        cells = [data.getlist(f"{name}-{key}") for key in self.columns]
        rows = [dict(zip(self.columns, row, strict=True)) for row in zip_longest(*cells, fillvalue="")]
        typed_in = [key for key, column in self.columns.items() if not isinstance(column, forms.ChoiceField)]
        return [row for row in rows if any(row[key].strip() for key in typed_in)]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows = list(value or [])
        rows += [{}] * max(1, self.fewest - len(rows))  # a spare row, for browsers without JavaScript
        cells = [
            [
                column.widget.render(f"{name}-{key}", column.prepare_value(row.get(key)), {"aria-label": column.label})
                for key, column in self.columns.items()
            ]
            for row in rows
        ]
        return {"columns": self.columns.values(), "rows": cells}


class RowsField(forms.Field):
    """A table that the user fills row by row; its value is a list of dicts. Blank rows are dropped."""

    wide = True

    def __init__(self, columns: Mapping[str, forms.Field], *, fewest: int = 2, most: int = 50, **options: Any) -> None:
        self.columns, self.most = columns, most
        super().__init__(widget=RowsWidget(columns, fewest), **{"required": False, **options})

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(initial or data) and super().has_changed(initial, data)

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        if len(value or ()) > self.most:
            raise ValidationError(_("At most %(most)d rows fit here."), params={"most": self.most})
        rows = []
        for number, row in enumerate(value or (), start=1):
            cleaned = {}
            for key, column in self.columns.items():
                try:
                    cleaned[key] = column.clean(row[key])
                except ValidationError as error:
                    where = {"row": number, "column": column.label, "error": error.messages[0]}
                    raise ValidationError(_("Row %(row)d, %(column)s: %(error)s"), params=where) from None
            rows.append(cleaned)
        return rows
