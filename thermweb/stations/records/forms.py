"""The bases of forms that edit a record, and of those that ask for the password again."""

import uuid
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Form, Layout
from thermweb.common.i18n.languages import document_languages
from thermweb.common.model_fields import form_field

from ..access import Request, own, password_is_right


class RecordForm(Layout, forms.ModelForm):
    """Carries the version that the user saw, and a key against double clicks. Its instance has its station set."""

    class Meta:
        formfield_callback = form_field

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["version"] = forms.IntegerField(widget=forms.HiddenInput, initial=self.instance.version)
        if not self.instance.pk:
            self.fields["creation_key"] = forms.UUIDField(
                widget=forms.HiddenInput, initial=uuid.uuid4(), required=False
            )
        for name, field in self.fields.items():
            model = getattr(getattr(field, "queryset", None), "model", None)
            if isinstance(field, forms.ModelChoiceField) and hasattr(model, "station") and field.queryset is not None:
                self.fields[name].queryset = own(self.instance, field.queryset)  # type: ignore[attr-defined]

    def record(self) -> Any:
        """The instance as the user wants it, for a service to save."""
        if self.instance.pk:
            self.instance.version = self.cleaned_data["version"]
        else:
            self.instance.creation_key = self.creation_key()
        return self.instance

    def creation_key(self) -> uuid.UUID | None:
        """The same for a double click, but not for a form that the user went back to and changed."""
        if not self.data.get("creation_key"):
            return None
        return uuid.uuid5(uuid.NAMESPACE_OID, ascii([field.data for field in self]))

    def require_unique_name(self) -> str:
        """For `clean_name`, since Django checks no constraint that includes the station."""
        name: str = self.cleaned_data["name"]
        others = own(self.instance, type(self.instance)).filter(name=name)
        twin = others.exclude(pk=self.instance.pk).first()
        if twin and not (twin.creation_key and twin.creation_key == self.creation_key()):
            raise forms.ValidationError(_("There is one of this name already."))
        return name


class SignedForm(Form):
    """For steps that put a person's name to a document."""

    password = forms.CharField(
        label=_("Your password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, *args: Any, request: Request, **options: Any) -> None:
        super().__init__(*args, **options)
        self.request = request
        self.fields["password"] = self.fields.pop("password")  # it comes last

    def clean_password(self) -> None:
        if not password_is_right(self.request, self.cleaned_data["password"]):
            raise forms.ValidationError(_("That is not your password."))


class DraftForm(RecordForm):
    """For a draft of something to be signed. Only an amendment is asked for its reason."""

    language = forms.ChoiceField(label=_("Language of the report"), choices=document_languages)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.amends_id:
            self.fields["amendment_reason"].required = True
        else:
            del self.fields["amendment_reason"]
