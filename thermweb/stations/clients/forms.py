"""The forms for a client and its contacts."""

from django import forms
from django.utils.translation import gettext_lazy as _

from thermweb.common.i18n.languages import language_choices

from ..models import Client, Contact
from ..records.forms import RecordForm


class ClientForm(RecordForm):
    language = forms.ChoiceField(
        label=_("Language"),
        required=False,
        choices=lambda: [("", _("That of the station's reports")), *language_choices()],
        help_text=_("Of its mail and of its private link."),
    )

    class Meta(RecordForm.Meta):
        model = Client
        fields = ["name", "contact", "language", "address"]

    clean_name = RecordForm.require_unique_name


class ContactForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Contact
        fields = ["name", "email", "phone", "gets_documents", "gets_reminders"]
