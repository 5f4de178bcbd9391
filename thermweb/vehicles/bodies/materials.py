"""The usual materials are stored under their English names, and are typed and shown in the language in use."""

from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_lazy

from calculations.materials import CONDUCTIVITIES
from thermweb.common.forms.fields import SuggestInput


def material_name(name: str) -> str:
    """One of the usual materials is translated; any other name is the user's own text."""
    return gettext(name) if name in CONDUCTIVITIES else name


def usual_materials() -> list[str]:
    return [material_name(name) for name in CONDUCTIVITIES]


class MaterialField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(label=gettext_lazy("Material"), max_length=80, widget=SuggestInput("materials"), **options)

    def prepare_value(self, value: Any) -> Any:
        return material_name(value) if isinstance(value, str) else value

    def to_python(self, value: Any) -> str | None:
        typed = super().to_python(value)
        usual = {own.casefold(): name for name in CONDUCTIVITIES if (own := material_name(name)) != name}
        return usual.get(typed.casefold(), typed) if typed else typed
