"""What a kind of test says of its sheet."""

from typing import Any

from django import template

from ..kinds.base import kind_named
from ..sheets.format import Sheet

register = template.Library()


@register.filter
def kind_title(key: str) -> Any:
    return kind_named(key).title


@register.filter
def its(sheet: Sheet, name: str) -> Any:
    """What the method of that name of its kind gives, such as `sheet|its:"parts"`."""
    return getattr(kind_named(sheet.kind), name)(sheet)
