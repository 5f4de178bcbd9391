"""Schemas with the types, limits and labels of a model's fields."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Annotated, Any, Literal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone, translation
from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, create_model

from calculations.schema import Number, Schema
from thermweb.common.forms.fields import YEARS


def _written_out(value: Any) -> Any:
    """Pydantic would take a bare number, even in quotes, for a Unix time."""
    if isinstance(value, date) or (isinstance(value, str) and value[4:5] == "-"):
        return value
    raise ValueError("must be written as in 2026-03-16 or 2026-03-16T08:00")


def _in_our_time(value: date) -> date:
    if value.year not in YEARS:
        raise ValueError(f"must lie between the years {YEARS[0]} and {YEARS[-1]}")
    return value


Day = Annotated[date, BeforeValidator(_written_out)]
Moment = Annotated[datetime, BeforeValidator(_written_out), AfterValidator(_in_our_time)]
Whole = Annotated[int, Field(strict=True, ge=0)]

_TYPES: list[tuple[type, Any]] = [
    (models.DateTimeField, Moment),
    (models.DateField, Day),
    (models.FloatField, Number),
    (models.IntegerField, Whole),
    (models.BooleanField, Annotated[bool, Field(strict=True)]),
]
_LIMITS = {MinValueValidator: "minimum", MaxValueValidator: "maximum"}


class Answer(Schema):
    """Every key of an answer is always there, and later releases may add more."""

    model_config = ConfigDict(extra="ignore", json_schema_serialization_defaults_required=True)


def _declaration(field: Any) -> tuple[Any, Any]:
    """The limits are only described here: the forms enforce them."""
    kind: Any = next((kind for base, kind in _TYPES if isinstance(field, base)), str)
    if field.choices:
        kind = Literal[(*(value for value, _label in field.choices), *([""] if field.blank else []))]
    limits = {_LIMITS[type(each)]: each.limit_value for each in field._validators if type(each) in _LIMITS}
    if field.max_length and not field.choices:
        limits["maxLength"] = field.max_length
    with translation.override(None):
        label = ", ".join(filter(None, (str(field.verbose_name), getattr(field, "unit", ""))))
        description = f"{label}. {field.help_text}".strip()
    kind = Annotated[kind, Field(json_schema_extra=limits)]
    default = field.get_default()
    return (kind | None if field.null else kind), Field(getattr(default, "value", default), description=description)


def fields_of(model: type[models.Model], names: Iterable[str]) -> Any:
    """A base for schemas. Only what is named is taken, so a new column never enters the API by itself."""
    declarations: dict[str, Any] = {name: _declaration(model._meta.get_field(name)) for name in names}
    return create_model(f"{model.__name__}Fields", __base__=Schema, **declarations)


def values_of(record: models.Model, names: Iterable[str]) -> dict[str, Any]:
    """Times are given on the station's clock."""
    values = {name: getattr(record, name) for name in names}
    return {name: timezone.localtime(v) if isinstance(v, datetime) else v for name, v in values.items()}
