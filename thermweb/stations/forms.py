"""The forms for a station's settings."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import UploadField
from thermweb.common.i18n.languages import document_languages

from .models import Station
from .records.forms import RecordForm

_SET_ELSEWHERE = ("id", "logo", "edition")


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
    language = forms.ChoiceField(label=_("Language of reports"), choices=document_languages)
    new_logo = UploadField(label=_("Logo"), megabytes=10, accept="image/*", help_text=_("PNG, JPEG or WebP."))
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    layout = [
        Section(
            _("Heading of reports"),
            ["name", "place", "number_prefix", "accreditation", "address", "new_logo", "remove_logo"],
        ),
        Section(_("Reports"), ["language", "short_reports", "standing_text"]),
        Section(_("Tests"), ["time_zone", "round_before_classing", "requires_calibrations", "offers_direct_method"]),
        Section(
            _("Default standard uncertainties"),
            [f"{name}_uncertainty" for name in ("temperature", "power", "dimension", "area", "conductivity")],
            _("Used wherever no calibrated instrument is named. The first values are only examples: set your own."),
        ),
        Section(_("Certificates"), ["authority", "country_sign", "issues_certificates", "k_test_ages", "k_test_every"]),
        Section(_("Checking of documents"), ["public_address", "time_stamp_server", "time_stamp_root"]),
        Section(_("Mail to clients"), ["mails_documents", "reminder_months", "reply_address"]),
        Section(_("Signing in"), ["requires_second_factor"]),
    ]

    class Meta(NewStationForm.Meta):
        fields = [each.name for each in Station._meta.fields if each.editable and each.name not in _SET_ELSEWHERE]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not self.instance.logo_id:
            del self.fields["remove_logo"]
