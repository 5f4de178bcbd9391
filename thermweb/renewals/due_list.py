"""The list of vehicles by what is due and when."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.core.paginator import Page
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from reports.evidence.due import USUAL_MONTHS, Calendar, Due, months_after
from reports.models import Document
from thermweb.common.errors import RefusalError
from thermweb.common.responses import page_of_ids
from thermweb.stations.access import Request, own
from thermweb.stations.records.lists import ListForm
from thermweb.vehicles.models import Vehicle

from .models import Renewal

PERIODS = {
    "0": _("By the end of this month"),
    "3": _("In the next three months"),
    "": _("In the next six months"),
    "12": _("In the next twelve months"),
    "overdue": _("Overdue"),
    "lost": _("Lost their class"),
    "all": _("Any time"),
}


def with_renewals(rows: list[Due]) -> list[tuple[Due, Renewal | None]]:
    """Each with the renewal that is in hand, if any."""
    unfinished = Renewal.objects.filter(vehicle__in=[each.vehicle.pk for each in rows]).exclude(state__in=Renewal.DONE)
    found = {each.vehicle_id: each for each in unfinished.only("vehicle", "state")}
    return [(each, found.get(each.vehicle.pk)) for each in rows]


class DueList(ListForm):
    """Its search and its client narrow the vehicles. Its period, or the days that are given, go by what is due."""

    model = Vehicle
    dated, date_labels, vehicle = "due", (_("Due from"), _("Due until")), ""
    _OF_TIME = ("period", "from", "to", "overdue")

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self.fields["period"] = forms.ChoiceField(label=_("Period"), required=False, choices=PERIODS)
        self.fields["overdue"] = forms.BooleanField(label=_("With those that are overdue"), required=False)

    def narrowing(self) -> list[str]:
        return [name for name in self.fields if name not in self._OF_TIME]

    @cached_property
    def calendar(self) -> Calendar:
        vehicles: QuerySet[Vehicle] = self.rows
        narrowed = any(self.cleaned_data[name] for name in self.narrowing())
        documents = own(self.request.user, Document.objects.of_any(vehicles.order_by().values("pk")))
        return Calendar(self.request.user, documents if narrowed else None)

    def _days(self) -> tuple[date | None, date | None]:
        data, today = self.cleaned_data, timezone.localdate()
        if data["period"] in ("all", "overdue"):
            return None, today - timedelta(days=1) if data["period"] == "overdue" else None
        first = None if data["overdue"] else data["from"] or today
        if data["from"] or data["to"]:
            return first if data["from"] or data["to"] >= today else None, data["to"]
        return first, months_after(today, int(data["period"] or USUAL_MONTHS))

    def ids(self, most: int | None = None) -> list[int]:
        """Of the documents that stand for its vehicles."""
        calendar = self.calendar
        return calendar.lost[:most] if self.cleaned_data["period"] == "lost" else calendar.ids(*self._days(), most)

    @cached_property
    def shown_page(self) -> "Page[Any]":
        try:
            return page_of_ids(self.request, self.ids, lambda ids: with_renewals(self.calendar.rows(ids)))
        except RefusalError:
            return page_of_ids(self.request, lambda most: [], list)
