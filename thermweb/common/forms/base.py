"""How forms are laid out, and how a service's refusal gets back to the field that caused it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms
from django.forms.renderers import TemplatesSetting

from calculations.errors import InputError

from ..errors import ConflictError, RefusalError
from ..facts import as_sentence
from ..i18n import dates
from ..i18n.sentences import sentence, with_its_key
from .fields import DateInput

T = TypeVar("T")


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


@dataclass(frozen=True)
class Section:
    """Fields under one heading. A `folded` section starts closed, unless it holds a value or an error."""

    title: Any
    names: Sequence[str]
    help: Any = ""
    folded: bool = False


class Layout(forms.BaseForm):
    """Gives a form sections and suggestions. Without `layout`, its fields stand in one group."""

    layout: Sequence[Section] = ()
    suggestions: Mapping[str, Any] = {}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"label_suffix": "", **options})

    def sections(self) -> Iterator[dict[str, Any]]:
        for section in self.layout or [Section("", [field.name for field in self.visible_fields()])]:
            fields = [self[name] for name in section.names if name in self.fields]
            if fields:
                used = any(field.errors or field.value() not in (None, "", [], False) for field in fields)
                yield {"section": section, "fields": fields, "open": used}

    def dates_as(self) -> str:
        """The format in which its dates are shown, if it has any. It is sent back, and they are read in it."""
        fields = (each for field in self.fields.values() for each in getattr(field, "columns", {"": field}).values())
        return dates.key_in_use() if any(isinstance(field.widget, DateInput) for field in fields) else ""

    def field_for(self, key: str) -> str | None:
        """The field behind a key of the case: the longest tail of the key that names one."""
        parts = key.split(".")
        tails = ("_".join(parts[start:end]) for end in range(len(parts), 0, -1) for start in range(end))
        return next((name for name in tails if name in self.fields), None)

    def refuse(self, error: InputError) -> None:
        name = self.field_for(error.field)
        text = sentence(error) if name else with_its_key(error)
        self.add_error(name, as_sentence(text))

    def attempt(self, action: Callable[[], T]) -> T | None:
        """Run a service if the form is valid. A refusal becomes an error on the form, and None comes back."""
        if not self.is_valid():
            return None
        try:
            return action()
        except InputError as error:
            self.refuse(error)
        except RefusalError as error:
            self.add_error(None, str(error))
            if isinstance(error, ConflictError) and error.version:
                self.data = self.data.copy()  # type: ignore[attr-defined]
                self.data["version"] = str(error.version)
        return None


class Form(Layout, forms.Form):
    pass
