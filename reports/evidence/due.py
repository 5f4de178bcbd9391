"""What falls due. One document stands for each vehicle: its certificate, or else the report on its body."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import chain, islice
from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce, Substr, TruncDate
from django.db.models.lookups import Exact
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations import atp
from thermweb.runs.models import K_TEST, MULTI_TEMPERATURE
from thermweb.stations.access import Owner, own
from thermweb.stations.search import among
from thermweb.vehicles.models import Vehicle

from ..models import ISSUED_FOR_THE_STATION, RESTS_ON_DISCREDITED, Document, Outside
from .standing import undermined

USUAL_MONTHS = 6

_OURS = Q(kind=Document.Kind.CERTIFICATE)
_CERTIFIES = _OURS | Q(outside__finding=Outside.Finding.CERTIFICATE)
_IN_FORCE = Q(status=Document.Status.VALID)
_WITHDRAWN = ISSUED_FOR_THE_STATION & Q(status=Document.Status.WITHDRAWN)
_GIVES_TIME = Q(valid_until__isnull=False) & (_IN_FORCE & (_CERTIFIES | Q(mark__in=list(atp.K_LIMITS))) | _WITHDRAWN)
_OF_THE_BODY = (
    Q(kind=Document.Kind.INSPECTION)
    | Q(run__kind=K_TEST)
    | Q(outside__finding__in=[Outside.Finding.K_TEST, Outside.Finding.INSPECTION])
)
_SURVIVOR = Coalesce("vehicle__merged_into", "vehicle")
# The day of its test, whenever it was recorded.
_DAY = Coalesce("outside__tested_on", "run__tested_on", "inspection__inspected_on", TruncDate("created_at"))
_LATER = Q(day__gt=OuterRef("day")) | Q(day=OuterRef("day"), pk__gt=OuterRef("pk"))


def months_after(day: date, months: int) -> date:
    """The last day of that month, since validity ends with a month.

    >>> months_after(date(2026, 11, 5), 3)
    datetime.date(2027, 2, 28)
    """
    years, month = divmod(day.month + months, 12)
    return date(day.year + years, month + 1, 1) - timedelta(days=1)


def _of_the_same_vehicle() -> QuerySet[Document]:
    survivor = Coalesce(OuterRef(OuterRef("vehicle__merged_into")), OuterRef(OuterRef("vehicle")))
    return Document.objects.filter(vehicle__in=Vehicle.ids_under(survivor)).alias(day=_DAY)


def _found_to_be_in() -> Exact:
    """That the latest report on the body since a document gives IN."""
    since = _of_the_same_vehicle().filter(_IN_FORCE, _OF_THE_BODY, _LATER).order_by("-day", "-pk")
    return Exact(Subquery(since.values("mark")[:1]), "IN")


def governing(rows: QuerySet[Document]) -> QuerySet[Document]:
    """Those that stand for their vehicles: the sound certificate that runs longest, or else the latest.

    A vehicle that never had a certificate goes by its body's reports in the same way.
    """
    running = _IN_FORCE & Q(discredited=False, valid_until__gte=timezone.localdate())
    lowered = ~_CERTIFIES & Q(mark="IR") & _found_to_be_in()
    sound_until = Case(When(RESTS_ON_DISCREDITED | lowered, None), When(running, "valid_until"))
    order = (Case(When(_CERTIFIES, 0), default=1), sound_until.desc(nulls_last=True), "-day", "-pk")
    first = _of_the_same_vehicle().filter(_GIVES_TIME).order_by(*order).values("pk")[:1]
    return rows.filter(_GIVES_TIME, pk=Subquery(first))


def _that_govern(ids: list[int], rows: QuerySet[Document]) -> list[int]:
    """In the order given."""
    found = set(governing(rows.filter(pk__in=among(ids))).order_by().values_list("pk", flat=True)) if ids else ()
    return [pk for pk in ids if pk in found]


def _setbacks(documents: QuerySet[Document], mark: str) -> list[int]:
    """The reports of this mark that may have overtaken a running document: recent, and not their vehicle's only one.

    This is asked of every such report of a station, so it reads nothing but indexes.
    """
    since = timezone.now() - timedelta(days=366 * atp.CERTIFICATE_YEARS + 31)
    others = Document.objects.filter(vehicle=OuterRef("vehicle")).exclude(_OURS).exclude(pk=OuterRef("pk"))
    merged = Vehicle._base_manager.filter(merged_into__gt=0).order_by()
    has_more = Exists(others) | Q(vehicle__in=merged.values("pk").union(merged.values("merged_into")))
    found = documents.filter(has_more, mark=mark, created_at__gte=since).exclude(_OURS)
    return list(found.order_by().values_list("pk", flat=True))


def _overtaken(documents: QuerySet[Document]) -> QuerySet[Document]:
    """Reports, and certificates from outside, after which a test or an inspection gave no class.

    A later report of the same sort that gives one makes up for that. The station's own certificates have flags.
    """
    sort = Case(When(_OF_THE_BODY, True), default=False)
    if not (ids := _setbacks(documents, "")):
        return documents.none()
    reports = Document.objects.filter(_IN_FORCE, pk__in=among(ids)).alias(day=_DAY, of_the_body=sort)
    passed = _of_the_same_vehicle().filter(_IN_FORCE, _LATER).exclude(mark="").alias(of_the_body=sort)
    mended = passed.filter(_CERTIFIES | Q(of_the_body=OuterRef("of_the_body")))
    failures = reports.filter(~Exists(mended)).exclude(run__kind=MULTI_TEMPERATURE).order_by()
    found = list(failures.values_list(_SURVIVOR, sort))
    anything, body = (among(pk for pk, of_the_body in found if of_the_body or not only) for only in (False, True))
    theirs = Document.objects.of_any(anything).filter(_CERTIFIES & ~_OURS)
    return theirs | Document.objects.of_any(body).exclude(_CERTIFIES)


def _lowered(documents: QuerySet[Document]) -> QuerySet[Document]:
    """Certificates from outside for a heavily insulated body that has since been found to be IN."""
    if not (ids := _setbacks(documents, "IN")):
        return documents.none()
    theirs = Document.objects.of_any(vehicles_of(Document.objects.filter(pk__in=among(ids))))
    named = theirs.filter(_IN_FORCE, _CERTIFIES & ~_OURS).alias(day=_DAY, insulation=Substr("mark", 2, 1))
    return named.filter(_found_to_be_in(), insulation="R")


def unconfirmed(owner: Owner) -> QuerySet[Outside]:
    """What was imported or recorded, and gives no date until a second person has confirmed it."""
    return own(owner, Outside).filter(document=None, renewals=None)


@dataclass(frozen=True)
class Due:
    """A vehicle that has `lost` its class is due at once."""

    document: Document
    lost: bool

    @property
    def vehicle(self) -> Vehicle:
        return self.document.vehicle.current

    @property
    def on(self) -> date:
        return timezone.localdate() if self.lost else self.document.valid_until or date.min

    @property
    def what(self) -> str:
        document = self.document
        if self.lost and not document.in_force:
            return _("Its certificate was withdrawn")
        if self.lost:
            return _("Its evidence no longer holds") if document.flagged else _("A later report took its class away")
        if not document.certifies:
            return _("The body's report ends")
        return _("Renewal of the body") if document.mark in atp.K_LIMITS else _("Renewal of the body and the appliance")


class Calendar:
    """Of a station, or of those of its documents that are given."""

    def __init__(self, owner: Owner, documents: QuerySet[Document] | None = None) -> None:
        self.owner, self.today = owner, timezone.localdate()
        self.documents = own(owner, Document) if documents is None else documents

    @cached_property
    def lost(self) -> list[int]:
        """The documents whose time is not over, but whose vehicles have lost their class."""
        mine = self.documents
        doubtful = (undermined(mine, self.owner), mine.filter(_WITHDRAWN), _overtaken(mine), _lowered(mine))
        running = (each.filter(valid_until__gte=self.today).order_by() for each in doubtful)
        return _that_govern(sorted({pk for each in running for pk in each.values_list("pk", flat=True)}), mine)

    def _ending(self, first: date | None, last: date | None, most: int | None) -> Iterator[int]:
        """The soonest first. They are judged in growing batches, or a database would judge them all to give six."""
        bounds = {name: day for name, day in (("valid_until__gte", first), ("valid_until__lte", last)) if day}
        in_force = _IN_FORCE if first and first >= self.today else Q()  # so an index serves
        dated = self.documents.filter(in_force, valid_until__isnull=False, **bounds).order_by("valid_until", "pk")
        done, size = 0, 4 * (most or 10_000) + 50
        while batch := list(dated.values_list("pk", flat=True)[done : done + size]):
            yield from _that_govern(batch, Document.objects.all())
            if len(batch) < size:
                return
            done, size = done + size, 4 * size

    def ids(self, first: date | None, last: date | None, most: int | None = None) -> list[int]:
        """Of what falls due between two days: first those that lost their class, and then the soonest."""
        lost = set(self.lost)
        now = self.lost if (first or self.today) <= self.today <= (last or self.today) else []
        return list(islice(chain(now, (pk for pk in self._ending(first, last, most) if pk not in lost)), most))

    def rows(self, ids: Collection[int]) -> list[Due]:
        """In the order given."""
        vehicles = ("vehicle__owner", "vehicle__merged_into__owner")
        unread = [f"{path}__{name}" for path in ("vehicle", "vehicle__merged_into") for name in ("body", "walls")]
        documents: Any = Document.objects.for_lists().select_related(*vehicles).defer("content", "search", *unread)
        found, lost = documents.in_bulk(ids), set(self.lost)
        return [Due(found[pk], pk in lost) for pk in ids]

    def within(self, months: int, *, overdue: bool, most: int | None = None) -> list[Due]:
        return self.rows(self.ids(None if overdue else self.today, months_after(self.today, months), most))


def vehicles_of(documents: QuerySet[Document]) -> QuerySet[Any]:
    """Their ids as they are today, as a subquery."""
    return documents.order_by().values(survivor=_SURVIVOR)
