"""The form for an instrument."""

from django import forms
from django.utils.translation import gettext_lazy as _

from thermweb.common.spelling import same_serial

from ..access import own
from ..models import Instrument
from ..records.forms import RecordForm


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
