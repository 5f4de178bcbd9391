"""The list of tests."""

from typing import Any

from django import forms
from django.db.models import QuerySet, Value
from django.db.models.functions import Lower, NullIf
from django.utils.translation import gettext_lazy as _

from calculations import atp
from calculations.marks import marks_of
from thermweb.stations.access import fetch
from thermweb.stations.models import Instrument
from thermweb.stations.records.lists import ListForm, choice
from thermweb.stations.search import matching
from thermweb.vehicles.lists import NAMING, by_number

from .instrument_use import using
from .kinds.base import KINDS, kind_named
from .models import Run
from .sheets import draft_figures

LISTED = (
    *("kind", "status", "tested_on", "k", "mark", "method", "report_number", "returned_with"),
    *("author__name", "submitter_id", "vehicle__owner__name"),
    *(f"vehicle__{name}" for name in NAMING),
)
MARKS = [*atp.K_LIMITS, *(mark for family in "FRC" for mark in marks_of(family))]


def listed(rows: QuerySet[Run]) -> QuerySet[Run]:
    return rows.select_related("vehicle__owner", "author").only(*LISTED)


class TestList(ListForm):
    model = Run
    orders = {
        "vehicle": by_number("vehicle__"),
        "client": Lower("vehicle__owner__name"),
        "tested": "tested_on",
        "author": Lower("author__name"),
        "method": NullIf("method", Value("")),
        "k": draft_figures.LISTED_K,
        "mark": NullIf("mark", Value("")),
        "status": "status",
    }
    dated, date_labels, vehicle = "tested_on", (_("Tested from"), _("Tested until")), "vehicle__"

    instrument = forms.IntegerField(label=_("Instrument"), required=False, widget=forms.HiddenInput)
    status = choice(_("Status"), _("Any status"), Run.Status.choices)
    mark = choice(_("Mark"), _("Any mark"), zip(MARKS, MARKS, strict=True))
    used: Instrument | None = None

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["kind"] = choice(_("Kind"), _("Any kind"), [(key, kind_named(key).title) for key in KINDS])
        self.order_fields(["kind"])

    def by_q(self, rows: QuerySet[Run], words: str) -> QuerySet[Run]:
        return matching(rows, words, "vehicle__search", "report__search")

    def by_instrument(self, rows: QuerySet[Run], pk: int) -> QuerySet[Run]:
        self.used = fetch(self.request.user, Instrument, pk)
        return using(rows, self.used)

    def by_sort(self, rows: QuerySet[Run], key: str) -> QuerySet[Run]:
        if key.removeprefix("-") == "k":
            draft_figures.of_drafts_in(rows)
        return super().by_sort(rows, key)

    def listed(self, rows: QuerySet[Run]) -> QuerySet[Run]:
        return listed(rows)
