"""Forms for the station, its people, clients and instruments."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth import password_validation
from django.utils.translation import gettext_lazy as _

from thermweb.common.fields import UploadField
from thermweb.common.forms import Section
from thermweb.common.languages import language_choices

from .access import own
from .models import Client, Instrument, Person, Station
from .preferences import language_field
from .record_forms import RecordForm
from .spelling import same_serial


@cache
def zone_choices() -> list[tuple[str, str]]:
    """Listing them opens every zone's file."""
    places = sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc/"))
    return [(name, name.replace("_", " ")) for name in ("UTC", *places)]


class NewStationForm(RecordForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"), choices=zone_choices, help_text=_("The zone in which the loggers' clocks run.")
    )

    layout = [Section(_("Your station"), ["name", "place", "country_sign", "time_zone", "address", "public_address"])]

    class Meta(RecordForm.Meta):
        model = Station
        fields = ["name", "address", "place", "country_sign", "time_zone", "public_address"]


class StationForm(NewStationForm):
    language = forms.ChoiceField(label=_("Language of reports"), choices=language_choices)
    new_logo = UploadField(label=_("Logo"), megabytes=10, accept="image/*", help_text=_("PNG, JPEG or WebP."))
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    layout = [
        Section(
            _("Heading of reports"),
            ["name", "place", "number_prefix", "accreditation", "address", "new_logo", "remove_logo"],
        ),
        Section(_("Tests"), ["time_zone", "language", "round_before_classing"]),
        Section(
            _("Default standard uncertainties"),
            [f"{name}_uncertainty" for name in ("temperature", "power", "dimension", "area", "conductivity")],
            _("Used wherever no calibrated instrument is named. The first values are only examples: set your own."),
        ),
        Section(_("Certificates"), ["authority", "country_sign", "issues_certificates", "k_test_ages", "k_test_every"]),
        Section(_("Checking of documents"), ["public_address", "time_stamp_server"]),
    ]

    class Meta(NewStationForm.Meta):
        fields = [field.name for field in Station._meta.fields if field.editable and field.name not in ("id", "logo")]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not self.instance.logo_id:
            del self.fields["remove_logo"]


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


class ClientForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Client
        fields = ["name", "contact", "address"]

    clean_name = RecordForm.require_unique_name


class InstrumentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Instrument
        fields = ["name", "description", "serial_number", "retired"]

    clean_name = RecordForm.require_unique_name

    def clean_serial_number(self) -> str:
        """A logger's file is matched by it, so two sensors cannot share one."""
        number: str = self.cleaned_data["serial_number"]
        others = (
            own(self.instance, Instrument).filter(kind=self.instance.kind, retired=False).exclude(pk=self.instance.pk)
        )
        if twin := next((each for each in others if same_serial(each.serial_number, number)), None):
            raise forms.ValidationError(_("%(name)s has this serial number already.") % {"name": twin})
        return number
