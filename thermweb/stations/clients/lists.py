"""The list of the station's clients."""

from django.db.models import QuerySet, Value
from django.db.models.functions import Lower, NullIf

from ..models import Client
from ..records.lists import ListForm
from ..search import scanned


class ClientList(ListForm):
    model = Client
    orders = {name: Lower(NullIf(name, Value(""))) for name in ("name", "contact")}

    def by_q(self, rows: QuerySet[Client], words: str) -> QuerySet[Client]:
        return scanned(rows, words, "name", "contact", "address")
