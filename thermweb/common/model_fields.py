"""Model fields: a number with its unit, dates in the person's format, and JSON kept to the letter."""

import json
from typing import Any

from django.db import models
from pydantic_core import from_json

from .forms.fields import DateField, DateTimeField, NumberField


class Quantity(models.FloatField):
    """Optional unless it has a default. `unit`, `large` and `scale` go to its form field."""

    def __init__(self, *args: Any, unit: str = "", large: bool = False, scale: float = 1.0, **options: Any) -> None:
        self.unit, self.large, self.scale = unit, large, scale
        optional = "default" not in options
        super().__init__(*args, **{"null": optional, "blank": optional, **options})

    def deconstruct(self) -> Any:
        name, _, args, options = super().deconstruct()
        return name, "django.db.models.FloatField", args, options

    def clone(self) -> Any:
        _, _, args, options = self.deconstruct()
        return models.FloatField(*args, **options)

    def formfield(self, *args: Any, **options: Any) -> Any:
        return super().formfield(form_class=NumberField, unit=self.unit, large=self.large, scale=self.scale, **options)


class JSONText(models.Field):
    """JSON stored as text. PostgreSQL's jsonb reorders keys and respells numbers, which would change every hash."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *args: Any) -> Any:
        try:
            return None if value is None else from_json(value, cache_strings="keys")
        except ValueError:
            return json.loads(value or "")  # slower, but it reads half of a surrogate pair, as `as_json` writes it

    def to_python(self, value: Any) -> Any:
        return json.loads(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Any) -> Any:
        return None if value is None else as_json(value)

    def value_to_string(self, obj: models.Model) -> str:
        return as_json(self.value_from_object(obj))


def as_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def form_field(field: "models.Field[Any, Any]", **options: Any) -> Any:
    """The form field for a model field, with the widgets that our pages use."""
    if isinstance(field, models.DateField):
        options.setdefault("form_class", DateTimeField if isinstance(field, models.DateTimeField) else DateField)
    found = field.formfield(**options)
    if found and isinstance(field, models.TextField):
        found.widget.attrs["rows"] = 2
    return found
