"""The one way in which a register is searched, filtered and sorted: for its page, its export and the API."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.core.paginator import Page
from django.db import models
from django.db.models import F, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from thermweb.common.errors import RefusalError
from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import SuggestInput
from thermweb.common.model_fields import form_field
from thermweb.common.responses import page_of

from ..access import Request, own
from ..models import Client
from ..search import matching, scanned

MOST_SUGGESTIONS = 500
PERIODS = {
    "this-month": _("This month"),
    "last-month": _("Last month"),
    "this-year": _("This year"),
    "last-year": _("Last year"),
}


def days_of(period: str, today: date) -> tuple[date, date]:
    """The first and the last."""
    which, span = period.split("-")
    start = {"day": 1} if span == "month" else {"month": 1, "day": 1}
    first = today.replace(**start)
    if which == "last":
        first = (first - timedelta(days=1)).replace(**start)
    following = (first + timedelta(days=31 if span == "month" else 366)).replace(**start)
    return first, following - timedelta(days=1)


def choice(label: Any, anything: Any, choices: Any) -> forms.CharField:
    """A filter on the column of its own name. A value that is none of the choices matches nothing."""
    return forms.CharField(label=label, required=False, widget=forms.Select(choices=[("", anything), *choices]))


class ListForm(Form):
    """A subclass names its model and adds its own filters. A method `by_<name>` says how one of them narrows the rows.

    `orders` has an expression for each column that sorts. `dated` is the column that From and To go by, and `vehicle`
    the path by which a row belongs to a client: to its vehicle's owner, and to whoever submitted that.
    """

    model: ClassVar[type[models.Model]]
    orders: ClassVar[Mapping[str, Any]] = {}
    dated: ClassVar[str] = ""
    date_labels: ClassVar[Sequence[Any]] = ()
    vehicle: ClassVar[str | None] = None

    q = forms.CharField(required=False)
    sort = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, request: Request) -> None:
        super().__init__(request.GET, auto_id="filter_%s")
        self.request = request
        if self.vehicle is not None:
            self.fields["client"] = forms.CharField(label=_("Client"), required=False, widget=SuggestInput("clients"))
        if self.dated:
            periods = [("", _("Any time")), *PERIODS.items()]
            self.fields["period"] = forms.ChoiceField(label=_("Period"), required=False, choices=periods)
            for name, label in zip(("from", "to"), self.date_labels, strict=True):
                self.fields[name] = form_field(models.DateField(verbose_name=label, blank=True))

    @property
    def shown(self) -> list[forms.BoundField]:
        """The filters beside the search box."""
        return [field for field in self.visible_fields() if field.name != "q"]

    @property
    def problems(self) -> list[str]:
        return [f"{self[name].label}: {' '.join(map(str, texts))}" for name, texts in self.errors.items()]

    @property
    def client_names(self) -> QuerySet[Client, str]:
        """The page fetches them when the client's box is entered."""
        return own(self.request.user, Client).order_by("-pk").values_list("name", flat=True)[:MOST_SUGGESTIONS]

    def clean(self) -> None:
        first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if first and last and first > last:
            self.add_error("to", _("This is before the first day."))
        if self.cleaned_data.get("period") and (first or last):
            self.add_error("period", _("Choose a period or give dates, but not both."))

    def everything(self) -> QuerySet[Any]:
        return own(self.request.user, self.model)

    def by_q(self, rows: QuerySet[Any], words: str) -> QuerySet[Any]:
        return matching(rows, words)

    def by_client(self, rows: QuerySet[Any], name: str) -> QuerySet[Any]:
        """The one of just this name, be it merged since, or else all that have these words."""
        clients = own(self.request.user, Client._base_manager.all())
        named = list(clients.filter(name=name)) or scanned(clients, name, "name")
        ids = {each.current_id for each in named}
        return rows.filter(Q(**{f"{self.vehicle}owner__in": ids}) | Q(**{f"{self.vehicle}submitter__in": ids}))

    def _start_of(self, day: date) -> date:
        timed = isinstance(self.model._meta.get_field(self.dated), models.DateTimeField)
        return timezone.make_aware(datetime.combine(day, time.min)) if timed else day

    def by_from(self, rows: QuerySet[Any], day: date) -> QuerySet[Any]:
        return rows.filter(**{f"{self.dated}__gte": self._start_of(day)})

    def by_to(self, rows: QuerySet[Any], day: date) -> QuerySet[Any]:
        return rows.filter(**{f"{self.dated}__lt": self._start_of(day + timedelta(days=1))})

    def by_period(self, rows: QuerySet[Any], period: str) -> QuerySet[Any]:
        first, last = days_of(period, timezone.localdate())
        return self.by_to(self.by_from(rows, first), last)

    def by_sort(self, rows: QuerySet[Any], key: str) -> QuerySet[Any]:
        """Blanks come last either way, and the newest of equals first."""
        if (order := self.orders.get(key.removeprefix("-"))) is None:
            return rows
        order = F(order) if isinstance(order, str) else order
        return rows.order_by(order.desc(nulls_last=True) if key.startswith("-") else order.asc(nulls_last=True), "-pk")

    def narrowing(self) -> list[str]:
        """The fields that `rows` applies, in their order."""
        return sorted(self.fields, key=lambda name: name == "sort")

    @cached_property
    def rows(self) -> QuerySet[Any]:
        """A filter that cannot be read is refused, since ignoring it would answer with every row."""
        if not self.is_valid():
            raise RefusalError(" ".join(self.problems))
        rows = self.everything()
        for name in self.narrowing():
            if value := self.cleaned_data[name]:
                narrow = getattr(self, f"by_{name}", None)
                rows = narrow(rows, value) if narrow else rows.filter(**{name: value})
        return rows

    def listed(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        """With what the page's table reads."""
        return rows

    @cached_property
    def shown_page(self) -> "Page[Any]":
        rows = self.rows if self.is_valid() else self.everything().none()
        return page_of(self.request, rows, self.listed(self.everything()))

    def page(self, template: str, **context: Any) -> HttpResponse:
        return render(self.request, template, {"filters": self, "page": self.shown_page, **context})
