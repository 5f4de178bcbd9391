"""A certificate that a vehicle brings with it, and the form that records one."""

import json
import re
from contextlib import closing, suppress
from datetime import date
from io import BytesIO
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext_lazy as _
from PIL import Image
from pydantic import ValidationError
from pyhanko.pdf_utils.misc import PdfError

from calculations.marks import class_of, is_mark
from thermweb.common.errors import RefusalError
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import DateField
from thermweb.common.forms.images import PDFIUM, for_print
from thermweb.common.forms.uploads import PdfField, UploadField
from thermweb.common.tabular.dates import readings
from thermweb.stations.models import Person
from thermweb.stations.records.files import store_file
from thermweb.stations.records.forms import RecordForm

from ..documents.contents import CertificateContent, readable
from ..documents.drafts import save_draft
from ..models import OF_A_CERTIFICATE, Outside
from ..signatures.recomputing import attachments
from . import outside

FIELDS = ("number", "tested_by", "mark", "k", "tested_on", "ends_on", "type_report", "compartments")
_SCAN_PIXELS = 2400


class MonthField(DateField):
    """It also takes a month, as certificates state them, for its "first" or its "last" `day`."""

    def __init__(self, *, day: str, **options: Any) -> None:
        super().__init__(required=False, help_text=_("A month will do, such as 02.2027."), **options)
        self.day = day

    def to_python(self, value: Any) -> date | None:
        periods = {*readings(str(value or "").strip()).values()}
        month = periods.pop() if len(periods) == 1 else None
        whole = month and month.first.day == 1 and 26 < (month.last - month.first).days < 31
        return getattr(month, self.day) if whole else super().to_python(value)


def _marks_and_classes(typed: str) -> tuple[str, str]:
    """As a certificate or a side mark writes them.

    >>> [_marks_and_classes(each) for each in ("frc x, cra", "FRA-FRC", "FRC-M")]
    [('FRCX CRA', ''), ('FRC', 'AC'), ('FRC', '')]
    """
    marks, classes = [], ""
    for word in re.sub(r"[ -]+X\b", "X", typed.upper().replace(",", " ")).split():
        parts = word.removesuffix("-M").split("-")
        if len(parts) > 1 and all(is_mark(each) and each[0] == "F" for each in parts):
            classes, parts = (
                "".join(each[2] for each in parts),
                [min(parts, key=lambda each: class_of(each).cools_to or 0)],
            )
        marks.append("-".join(parts))
    return " ".join(marks), classes


class ScanField(UploadField):
    """Gives a PDF, which is made of a photograph where need be."""

    def __init__(self, **options: Any) -> None:
        super().__init__(megabytes=30, accept="application/pdf,image/*", **options)

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        upload: UploadedFile | None = super().clean(data, initial)
        if not upload:
            return None
        content = upload.read()
        if b"%PDF-" in content[: PdfField.MARGIN]:
            upload.seek(0)
            return PdfField(megabytes=self.megabytes).clean(upload)
        try:
            image = Image.open(BytesIO(for_print(content, _SCAN_PIXELS)))
        except RefusalError as error:
            raise forms.ValidationError(str(error)) from None
        image.convert("RGB").save(output := BytesIO(), "PDF", resolution=200, creationDate=None, modDate=None)
        return output.getvalue()


def issued_by_a_thermweb(pdf: bytes) -> tuple[dict[str, Any], CertificateContent] | None:
    """The values of `FIELDS`, and all that it states, from its attachments. Whoever confirms it still checks them."""
    import pypdfium2

    with suppress(KeyError, TypeError, ValueError, ValidationError, RefusalError, PdfError, pypdfium2.PdfiumError):
        content = CertificateContent.model_validate(readable(json.loads(attachments(pdf)["certificate.json"])))
        with PDFIUM, closing(pypdfium2.PdfDocument(pdf)) as document:
            title, text = document.get_metadata_value("Title"), document[0].get_textpage().get_text_range()
        days = re.findall(r"\b(\d{4})/(\d\d)/(\d\d)\b", text)  # its own comes last, after those of its reports
        letters = [mark[2] for mark in content.compartments if mark]
        return {
            "number": "".join(title.split()[-1:]),
            "tested_by": content.station.authority or content.station.name,
            "mark": content.mark,
            "k": round(content.k, 4),
            "tested_on": date(*map(int, days[-1])) if days else None,
            "ends_on": content.valid_until,
            "type_report": ", ".join(filter(None, dict(content.reports[0]).values()))[:200] if content.reports else "",
            "compartments": "".join(letters) if len(letters) == len(content.compartments) else "",
        }, content
    return None


class EarlierForm(RecordForm):
    """What is left blank is taken from the scan, where another Thermweb issued it."""

    scan = ScanField(
        label=_("Its PDF, or a photograph of it"), help_text=_("One that a Thermweb issued fills the blanks.")
    )
    ends_on = MonthField(label=_("Valid until"), day="last")
    appliance = forms.ChoiceField(label=_("Appliance"), required=False)

    layout = [Section("", ["scan", *FIELDS, "appliance", "mean_area", "explanation"])]

    class Meta(RecordForm.Meta):
        model = Outside
        fields = [*FIELDS, "appliance", "mean_area", "explanation"]
        labels = OF_A_CERTIFICATE
        help_texts = {"mark": _("Such as FRC. Part several by spaces."), "mean_area": _("If it is known.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.instance.finding = Outside.Finding.CERTIFICATE
        self.stated: CertificateContent | None = None
        vehicle = self.instance.vehicle
        fitted = list(vehicle.appliances.all()) if vehicle.pk else []
        self.fields["appliance"].choices = [(str(each.pk), f"{each} {each.serial_number}") for each in fitted]  # type: ignore[attr-defined]
        if len({each.family for each in fitted}) == len(fitted):
            del self.fields["appliance"]
        for name in FIELDS:
            self.fields[name].required = False

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("scan") and (found := issued_by_a_thermweb(data["scan"])):
            data |= {name: value for name, value in found[0].items() if name in data and not data[name]}
            self.stated = found[1]
        if not (self.instance.file_id or data.get("scan") or "scan" in self.errors):
            self.add_error("scan", _("This is needed."))
        if "mark" in data and "compartments" in data:
            several = "-M" in data["mark"].upper()
            data["mark"], classes = _marks_and_classes(data["mark"])
            data["compartments"] = re.sub("[ ,]", "", data["compartments"].upper()) or classes
            if several and not data["compartments"]:
                self.add_error("compartments", _("This is needed."))
        if "tested_on" in data and not data["tested_on"]:
            self.add_error("tested_on", _("This is needed."))
        if not self.errors:
            typed = {name: data[name] for name in self.Meta.fields if name in data}
            for name, text in self.faults(
                Outside(vehicle=self.instance.vehicle, finding=self.instance.finding, **typed)
            ).items():
                self.add_error(name, text)

    def faults(self, typed: Outside) -> dict[str, str]:
        return outside.faults(typed)

    @transaction.atomic
    def store(self, actor: Person) -> Outside:
        draft = self.record()
        for name in FIELDS:  # Django leaves out a field with a default that was not sent
            setattr(draft, name, self.cleaned_data[name])
        if content := self.cleaned_data["scan"]:
            draft.file = store_file(station_id=draft.station_id, content=content)
        return save_draft(draft=draft, actor=actor)
