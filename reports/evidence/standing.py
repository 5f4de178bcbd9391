"""Which documents need attention: those that expire soon, and those whose basis is gone."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from calculations import atp
from calculations.classes import at_least_class
from calculations.rounding import half_up
from thermweb.stations.access import Owner, own
from thermweb.stations.models import Person
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.models import UnitModel, Vehicle

from ..models import Document, Documents
from .history import History, history_of

EXPIRING_WITHIN = timedelta(days=183)


def expiring(rows: QuerySet[Document]) -> QuerySet[Document]:
    today = timezone.localdate()
    soon = Document.objects.in_force().filter(valid_until__range=(today, today + EXPIRING_WITHIN))
    return (rows & soon).order_by("valid_until", "pk")


def not_renewed(rows: QuerySet[Document]) -> QuerySet[Document]:
    """Without what a certificate of the same vehicle outlasts. A K report stays, since it also approves a type."""
    survivor = Coalesce(OuterRef(OuterRef("vehicle__merged_into")), OuterRef(OuterRef("vehicle")))
    certificates = Document.objects.in_force().filter(kind=Document.Kind.CERTIFICATE)
    later = certificates.filter(vehicle__in=Vehicle.ids_under(survivor), valid_until__gt=OuterRef("valid_until"))
    approves_a_type = Document.objects.k_tests().filter(pk=OuterRef("pk"), mark__in=list(atp.K_LIMITS))
    return rows.filter(Exists(approves_a_type) | ~Exists(later))


def _resting_on(gone: QuerySet[Document]) -> Q:
    """Directly, or through an inspection."""
    keys = gone.order_by().values("pk")
    through = Document.objects.filter(kind=Document.Kind.INSPECTION, rests_on__in=keys)
    return Q(rests_on__in=keys.union(through.order_by().values("pk")))


def _discredited(owner: Owner) -> QuerySet[Document]:
    return own(owner, Document).filter(discredited=True).order_by()


def undermined(rows: QuerySet[Document], station: Owner) -> QuerySet[Document]:
    """Those that rest on a discredited report, and the certificates that `review` has flagged."""
    gone = _discredited(station)
    resting = Document.objects.filter(_resting_on(gone)).order_by().values("pk")
    flagged = resting.union(gone.filter(kind=Document.Kind.CERTIFICATE).values("pk"))
    return rows & Document.objects.in_force().filter(pk__in=flagged)


def undermined_among(documents: Iterable[Document]) -> set[int]:
    """The ids of those of a few documents that are undermined. Each is looked up by its own keys."""
    rests = Q(rests_on__discredited=True)
    through = Q(rests_on__kind=Document.Kind.INSPECTION, rests_on__rests_on__discredited=True)
    flagged = Q(kind=Document.Kind.CERTIFICATE, discredited=True)
    rows = Document.objects.in_force().filter(pk__in=[each.pk for each in documents]).order_by()
    return set(rows.filter(rests | through | flagged).values_list("pk", flat=True))


def is_worse(revision: Document, earlier: Document) -> bool:
    """Whether a certificate that rests on this report of the body now claims too much."""
    old, new = (half_up(each.k or 0.0, atp.CERTIFICATE_K_PLACES) for each in (earlier, revision))
    shorter = (revision.valid_until or date.min) < (earlier.valid_until or date.min)
    return earlier.mark in atp.K_LIMITS and (not at_least_class(revision.mark, earlier.mark) or new > old or shorter)


def is_undermined(document: Document) -> bool:
    """A certificate is judged afresh, so this never waits for `review`."""
    report = document.rests_on
    through = report and report.kind == Document.Kind.INSPECTION and report.rests_on
    if document.in_force and any(each and each.discredited for each in (report, through)):
        return True
    return document.kind == Document.Kind.CERTIFICATE and document.in_force and falls_short(document)


def _reach(history: History, mark: str) -> date:
    return history.judge(mark).valid_until or date.min


def falls_short(certificate: Document, counts: Callable[[Document], bool] = lambda report: True) -> bool:
    """Whether the history no longer gives each of its marks for as long as it states.

    One of format 1 was issued under another rule, so only what has been found since is held against it.
    """
    if certificate.valid_until is None or certificate.expired:
        return certificate.discredited
    now = history_of(certificate.vehicle, counts=counts, as_issued=True)
    if certificate.content["format"] > 1:
        return any(_reach(now, mark) < certificate.valid_until for mark in certificate.mark.split())
    then = history_of(certificate.vehicle, counts=lambda report: report.pk < certificate.pk, as_issued=True)
    marks = (certificate.mark, f"I{certificate.mark[1]}")
    return any(_reach(now, mark) < min(certificate.valid_until, _reach(then, mark)) for mark in marks)


def running(owner: Owner) -> Documents:
    """A station's certificates that are in force and have not expired."""
    certificates = own(owner, Document.objects.in_force()).filter(kind=Document.Kind.CERTIFICATE)
    return certificates.filter(valid_until__gte=timezone.localdate()).select_related("vehicle__station")


def touched_by(report: Document) -> QuerySet[Document]:
    """The certificates of its vehicle, and of the units of that vehicle's type."""
    of_the_type = Document.objects.filter(rests_on__in=Document.objects.of(report.vehicle).values("pk"))
    ids = {report.vehicle.current_id, *of_the_type.values_list(Coalesce("vehicle__merged_into", "vehicle"), flat=True)}
    return running(report).of_any(ids)


def review(certificates: Iterable[Document], actor: Person | None) -> None:
    """Sets or clears their flags, which lists go by."""
    for certificate in certificates:
        if (short := falls_short(certificate)) != certificate.discredited:
            certificate.discredited = short
            save_record(record=certificate, actor=actor)


def review_vehicle(*, vehicle: Vehicle, actor: Person, **signal: Any) -> None:
    review(running(vehicle).of(vehicle), actor)


def review_unit_model(*, unit_model: UnitModel, actor: Person, **signal: Any) -> None:
    """An evaporator is named only in layouts, so every body with bulkheads is judged again."""
    certificates = running(unit_model)
    review(
        certificates.of_any(unit_model.fitted.values("vehicle")) | certificates.filter(vehicle__multi_temperature=True),
        actor,
    )


def flagged_without(document: Document) -> list[Document]:
    """The certificates that its withdrawal would flag."""
    if document.kind == Document.Kind.CERTIFICATE:
        return []
    revisions = own(document, Document).filter(number=document.number)
    others = touched_by(document)
    resting = set(others.filter(_resting_on(revisions)).values_list("pk", flat=True))
    return [each for each in others if each.pk in resting or falls_short(each, lambda report: report != document)]
