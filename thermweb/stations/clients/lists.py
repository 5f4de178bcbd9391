"""The list of the station's clients."""

from django.db.models import BigIntegerField, QuerySet, Value
from django.db.models.functions import Coalesce, Lower, NullIf

from ..access import own
from ..models import Client
from ..records.lists import ListForm
from ..search import scanned


class ClientList(ListForm):
    model = Client
    orders = {name: Lower(NullIf(name, Value(""))) for name in ("name", "contact")}

    def by_q(self, rows: QuerySet[Client], words: str) -> QuerySet[Client]:
        """A name that was merged away finds its survivor."""
        everyone = own(self.request.user, Client._base_manager.all())
        found = scanned(everyone, words, "name", "contact", "address", "contacts__name", "contacts__email")
        return rows.filter(pk__in=found.values(current=Coalesce("merged_into", "pk", output_field=BigIntegerField())))
