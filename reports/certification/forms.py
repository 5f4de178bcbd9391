"""The forms for certificates, inspections and outside reports."""

from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from calculations import atp
from thermweb.common.forms.base import Form, Section
from thermweb.common.forms.fields import PdfField, UploadsField
from thermweb.common.i18n.languages import document_languages
from thermweb.stations.access import own
from thermweb.stations.models import Person
from thermweb.stations.records.files import store_file
from thermweb.stations.records.forms import DraftForm, RecordForm

from ..documents.drafts import save_draft
from ..evidence.basis import Basis, basis_for
from ..models import Certificate, Document, Inspection, Outside
from . import outside
from .inspections import save_with_photographs

TREATY_LANGUAGES = {"en", "fr", "ru"}
NO_CLASS = "none"  # it is stored as a blank, which on the form means that nothing is chosen yet


class CertificateFields(Form):
    """Once clean, `mark` holds all the marks."""

    mark = forms.ChoiceField(label=_("Mark"))
    more_marks = forms.MultipleChoiceField(
        label=_("And, for another kind of appliance"),
        required=False,
        widget=forms.CheckboxSelectMultiple({"class": "either"}),
    )
    language = forms.ChoiceField(label=_("Language"), choices=document_languages)
    second_language = forms.ChoiceField(label=_("Second language"), choices=document_languages)

    def offer_marks(self, basis: Basis) -> None:
        """Refused marks can be chosen too, so that the refusal says why. The best allowed ones are preselected."""
        found = basis.history.found
        labels = {e.mark: e.mark if e.allowed else _("%(mark)s (refused)") % {"mark": e.mark} for e in found.marks}
        self.fields["mark"].choices = labels  # type: ignore[attr-defined]
        self.fields["more_marks"].choices = {m: text for m, text in labels.items() if m[0] != "I"}  # type: ignore[attr-defined]
        if len({each.family for each in basis.history.vehicle.appliances}) < 2:
            del self.fields["more_marks"]
        first, *more = self.initial.get("mark", "").split() or found.best or [""]
        self.initial = {**self.initial, "mark": first, "more_marks": more}

    def clean_second_language(self) -> str:
        pair = {self.cleaned_data.get("language"), self.cleaned_data["second_language"]}
        if len(pair) < 2 or not pair & TREATY_LANGUAGES:
            raise forms.ValidationError(_("Choose two languages, of which one is English, French or Russian."))
        return str(self.cleaned_data["second_language"])

    def clean(self) -> None:
        data = self.cleaned_data
        more = data.pop("more_marks", [])
        if "mark" in data:
            marks = list(dict.fromkeys([data["mark"], *more]))
            data["mark"] = " ".join(marks)
            if len({mark[0] for mark in marks}) < len(marks):
                self.add_error("more_marks", _("Choose one mark for each kind of appliance."))


class CertificateForm(CertificateFields, DraftForm):
    layout = [
        Section("", ["mark", "more_marks", "language", "second_language", "other", "declared", "amendment_reason"])
    ]

    class Meta(RecordForm.Meta):
        model = Certificate
        fields = ["mark", "language", "second_language", "other", "declared", "amendment_reason"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.basis = basis_for(self.instance.vehicle, self.instance.report)
        self.offer_marks(self.basis)
        if not self.basis.needs_declaration:
            del self.fields["declared"]

    def store(self, actor: Person) -> Certificate:
        return save_draft(draft=self.record(), actor=actor)


class ReferenceForm(Form):
    number = forms.CharField(
        label=_("Number of the reference unit's test report"),
        max_length=60,
        help_text=_("Another station's report is first recorded on the reference unit's own page."),
    )


class InspectionForm(DraftForm):
    mark = forms.ChoiceField(
        label=_("Fit for class"),
        choices=[("", "–"), *((name, name) for name in atp.K_LIMITS), (NO_CLASS, _("No class"))],
    )
    photographs = UploadsField(label=_("Add photographs"), megabytes=30, accept="image/*")
    caption = forms.CharField(label=_("Caption"), max_length=200, required=False, help_text=_("For these photographs."))
    dropped = forms.MultipleChoiceField(label=_("Remove these"), required=False, widget=forms.CheckboxSelectMultiple)

    layout = [
        Section(
            "",
            [
                "inspected_on",
                "received_on",
                "inspected_by",
                "place",
                "order_reference",
                "recorder_verified_on",
                "language",
            ],
        ),
        Section(_("When it was new"), ["report", "other_report", "k_when_new", "mean_area"]),
        Section(_("State of the body"), Inspection.STATES, _("In words, such as “sound” or “repaired at the rear”.")),
        Section(_("Photographs"), ["photographs", "caption", "dropped"]),
        Section(_("Finding"), ["mark", "years", "remarks", "amendment_reason"]),
    ]

    class Meta(RecordForm.Meta):
        model = Inspection
        fields = [f.name for f in Inspection._meta.fields if f.editable and not f.primary_key]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        vehicle, field = self.instance.vehicle, self.fields["report"]
        assert isinstance(field, forms.ModelChoiceField)
        known = {
            number for pair in Document.objects.of(vehicle).values_list("number", "rests_on__number") for number in pair
        }
        tests = own(vehicle, Document.objects.all()).filter(number__in=known - {None}).in_force().origins()
        field.queryset = tests
        field.label_from_instance = lambda obj: obj.known_as  # type: ignore[method-assign]
        if not self.instance.pk:
            self.initial["report"] = tests.first()
        for name in ("other_report", "k_when_new", "mean_area") if tests and not self.instance.other_report else ():
            del self.fields[name]
            field.required, field.empty_label = True, None
        if self.instance.pk and not self.instance.mark:
            self.initial["mark"] = NO_CLASS
        self.fields["dropped"].choices = [(each["sha256"], each["name"]) for each in self.instance.pictures]  # type: ignore[attr-defined]
        if not self.instance.pictures:
            del self.fields["dropped"]

    def clean_mark(self) -> str:
        return "" if self.cleaned_data["mark"] == NO_CLASS else str(self.cleaned_data["mark"])

    def clean(self) -> None:
        ours = self.cleaned_data.get("report")
        for name in ("other_report", "k_when_new", "mean_area"):
            if name in self.fields and name not in self.errors and bool(ours) == bool(self.cleaned_data.get(name)):
                self.add_error(
                    name, _("Leave this blank beside a report of this station.") if ours else _("This is needed.")
                )

    def store(self, actor: Person) -> Inspection:
        draft, dropped = self.record(), self.cleaned_data.get("dropped", ())
        draft.pictures = [each for each in draft.pictures if each["sha256"] not in dropped]
        uploads = [(each.name, each.read()) for each in self.cleaned_data["photographs"]]
        return save_with_photographs(draft=draft, actor=actor, uploads=uploads, caption=self.cleaned_data["caption"])


class OutsideForm(RecordForm):
    pdf = PdfField(label=_("Its PDF"), megabytes=30)
    appliance = forms.ChoiceField(label=_("Appliance"), required=False)

    layout = [
        Section("", ["finding", "number", "tested_by", "tested_on", "mark", "pdf"]),
        Section(_("Of a K test"), ["k", "mean_area", "inside_area", "explanation"]),
        Section(_("Of an appliance's test or check"), ["appliance", "failed"]),
        Section(_("Of an inspection or an in-service check"), ["years"]),
    ]

    class Meta(RecordForm.Meta):
        model = Outside
        fields = [
            *("finding", "number", "tested_by", "tested_on", "mark"),
            *("k", "mean_area", "inside_area", "explanation", "appliance", "failed", "years"),
        ]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        fitted = [(str(each.pk), str(each)) for each in self.instance.vehicle.appliances.all()]
        self.fields["appliance"].choices = fitted if len(fitted) == 1 else [("", "–"), *fitted]  # type: ignore[attr-defined]
        kinds = [each for each in Outside.Finding.choices if each[0] != Outside.Finding.CERTIFICATE]
        self.fields["finding"].choices = kinds  # type: ignore[attr-defined]
        self.fields["pdf"].required = not self.instance.pk
        if not self.instance.pk:
            self.initial.update(
                {name: round(area, 3) for name, area in outside.areas_on_record(self.instance).items() if area}
            )

    def clean_mark(self) -> str:
        return str(self.cleaned_data["mark"]).upper()

    def clean(self) -> None:
        if not self.errors:
            typed = Outside(
                vehicle=self.instance.vehicle, **{name: self.cleaned_data[name] for name in self.Meta.fields}
            )
            for name, text in outside.faults(typed).items():
                self.add_error(name, text)

    @transaction.atomic
    def store(self, actor: Person) -> Outside:
        draft = self.record()
        if content := self.cleaned_data["pdf"]:
            draft.file = store_file(station_id=draft.station_id, content=content)
        return save_draft(draft=draft, actor=actor)
