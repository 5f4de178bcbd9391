"""Filling in the pages' own forms, so that the API accepts just what they accept."""

from collections.abc import Mapping
from datetime import date
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS
from django.forms import FileField, MultipleChoiceField
from django.utils.datastructures import MultiValueDict

from calculations.errors import InputError
from thermweb.common.forms.base import Layout
from thermweb.common.forms.fields import RowsField

F = TypeVar("F", bound=Layout)


def filled(
    form_class: type[F], values: Mapping[str, Any], *, keys: Mapping[str, str] | None = None, **options: Any
) -> F:
    """The valid form, as if its page had been opened, these `values` typed over what it showed, and the page sent.

    Raises `InputError` at the first field that is wrong. `keys` has the API's name for a field, where that differs.
    """
    data: MultiValueDict[str, Any] = MultiValueDict()
    form = form_class(data, **options)
    for name, field in form.fields.items():
        value = values.get(name, form.get_initial_for_field(field, name))
        if isinstance(field, RowsField):
            for key, column in field.columns.items():
                data.setlist(f"{name}-{key}", [_typed(column, row.get(key)) for row in value or ()])
        elif isinstance(field, FileField):
            continue
        elif isinstance(field, MultipleChoiceField):
            data.setlist(name, [str(each) for each in value or ()])
        else:
            data[name] = _typed(field, value)
    for name, messages in form.errors.items():
        raise InputError(str(messages[0]), "" if name == NON_FIELD_ERRORS else (keys or {}).get(name, name))
    return form


def _typed(field: Any, value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat()  # keeps the offset, without which a time is ambiguous when the clocks go back
    return "" if value is None else str(field.prepare_value(value))
