"""The list with its questions, and its confirmation."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from reports.certification.forms import CertificateFields
from reports.evidence.basis import basis_for
from reports.models import Document
from thermweb.common.errors import RefusalError
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import DateField
from thermweb.common.tabular.cells import visible
from thermweb.stations.records.forms import SignedForm

from .parsing import Listing
from .register import Register
from .services import Terms


class ListForm(CertificateFields):
    units = forms.CharField(
        label=pgettext_lazy("the bodies of a series", "Units"),
        strip=False,
        max_length=100_000,
        widget=forms.Textarea({"rows": 10, "spellcheck": "false", "wrap": "off"}),
        help_text=_(
            "Paste from a spreadsheet, or type a unit or a range such as A010..A015 on each line. Without a heading "
            "row the columns are: serial number; registration; appliance's number; owner; body number; date built."
        ),
    )
    owner = forms.CharField(
        label=_("Owner"), max_length=200, required=False, help_text=_("For units that have none of their own.")
    )
    built_on = DateField(
        label=_("Date built"),
        required=False,
        help_text=_("For units that have none of their own. Validity runs from it."),
    )

    def __init__(self, *args: Any, report: Document, register: Register | None, **options: Any) -> None:
        """The list is read at once, since its questions become fields."""
        super().__init__(*args, **options)
        self.report, self.fault = report, ""
        self.offer_marks(basis_for(report.vehicle, report))
        questions = {}
        text = self.data.get("units", "")
        if register and len(text) <= self.fields["units"].max_length:  # type: ignore[attr-defined]
            try:
                self.listing = Listing(text, self.data, register.knows)
                questions = self.listing.questions.asked
            except RefusalError as error:
                self.fault = str(error)
        for name, question in questions.items():
            self.fields[name] = forms.ChoiceField(
                label=question.text,
                choices=list(question.choices.items()),
                widget=forms.RadioSelect,
                error_messages={"required": _("This needs your answer.")},
            )
        self.layout = [
            Section("", ["units"]),
            Section(_("Questions about the list"), list(questions)),
            Section("", ["owner", "built_on", "mark", "more_marks", "language", "second_language"]),
        ]

    def clean_units(self) -> None:
        if self.fault:
            raise forms.ValidationError(self.fault)

    def terms(self) -> Terms:
        values = {name: self.cleaned_data[name] for name in ("mark", "language", "second_language", "built_on")}
        return Terms(self.report, owner=visible(self.cleaned_data["owner"]), **values)


class ConfirmForm(SignedForm):
    seen = forms.CharField(widget=forms.HiddenInput)
    declared = forms.BooleanField(label=_("I declare that the type conditions which the records cannot show are met"))

    def __init__(self, *args: Any, issues: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        if not issues:
            del self.fields["password"]
