"""The forms for a station's people."""

from django import forms
from django.contrib.auth import password_validation
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Section

from ..models import Person
from ..records.forms import RecordForm
from .preferences import language_field


class FounderForm(RecordForm):
    password1 = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("At least 10 characters."),
        validators=[password_validation.validate_password],
    )
    password2 = forms.CharField(
        label=_("Password again"), strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )

    layout = [Section(_("You, its first administrator"), ["name", "username", "email", "password1", "password2"])]

    class Meta(RecordForm.Meta):
        model = Person
        fields = ["name", "username", "email"]

    def clean_password2(self) -> None:
        if self.cleaned_data.get("password1", self.cleaned_data["password2"]) != self.cleaned_data["password2"]:
            raise forms.ValidationError(_("The two passwords differ."))


class PersonForm(RecordForm):
    language = language_field(_("They can change it themselves."))

    layout = [
        Section("", ["name", "username", "email", "language"]),
        Section(_("Roles"), ["is_operator", "is_reviewer", "is_issuer", "is_administrator", "is_active"]),
    ]

    class Meta(RecordForm.Meta):
        model = Person
        fields = [
            "name",
            "username",
            "email",
            "language",
            "is_operator",
            "is_reviewer",
            "is_issuer",
            "is_administrator",
            "is_active",
        ]
