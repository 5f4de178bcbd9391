"""The form for a client."""

from ..models import Client
from ..records.forms import RecordForm


class ClientForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Client
        fields = ["name", "contact", "address"]

    clean_name = RecordForm.require_unique_name
