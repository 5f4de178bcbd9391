"""The list of instruments."""

from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy

from ..access import own
from ..models import Instrument
from ..records.lists import ListForm, choice
from ..search import scanned
from .services import register


class InstrumentList(ListForm):
    model = Instrument
    orders = {"name": Lower("name"), "kind": "kind", "due": "due"}

    kind = choice(gettext_lazy("Kind"), gettext_lazy("Any kind"), Instrument.Kind.choices)

    def everything(self) -> QuerySet[Instrument]:
        return register(self.request.user).prefetch_related("calibrations")

    def by_q(self, rows: QuerySet[Instrument], words: str) -> QuerySet[Instrument]:
        searched = ("name", "description", "serial_number", "calibrations__certificate")
        found = scanned(own(self.request.user, Instrument), words, *searched)
        return rows.filter(pk__in=found.values("pk"))
