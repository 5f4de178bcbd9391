"""Which documents need attention: those that expire soon, and those whose basis is gone."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations import atp
from calculations.classes import at_least_class
from calculations.rounding import half_up
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.dates import month
from thermweb.common.spelling import fold
from thermweb.stations.access import Owner, own
from thermweb.stations.models import Person
from thermweb.stations.records.saving import locked, save_record
from thermweb.vehicles.description import fitted
from thermweb.vehicles.models import UnitModel, Vehicle

from ..models import Document, Documents
from .basis import reasons_against
from .fittings import is_still_fitted
from .history import History, history_of

EXPIRING_WITHIN = timedelta(days=183)


def expiring(rows: QuerySet[Document]) -> QuerySet[Document]:
    today = timezone.localdate()
    soon = Document.objects.in_force().filter(valid_until__range=(today, today + EXPIRING_WITHIN))
    return (rows & soon).order_by("valid_until", "pk")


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


def is_worse(revision: Document, earlier: Document) -> bool:
    """Whether a certificate that rests on this report of the body now claims too much."""
    old, new = (half_up(each.k or 0.0, atp.CERTIFICATE_K_PLACES) for each in (earlier, revision))
    shorter = (revision.valid_until or date.min) < (earlier.valid_until or date.min)
    return earlier.mark in atp.K_LIMITS and (not at_least_class(revision.mark, earlier.mark) or new > old or shorter)


def _reach(history: History, mark: str) -> date:
    return history.judge(mark).valid_until or date.min


def shortfalls(certificate: Document) -> Iterator[str]:
    """Where the record no longer bears a running certificate out: a mark, its time, or the appliance that it names.

    One of format 1 was issued under another rule, so only what has been found since is held against it.
    """
    now, until = history_of(certificate.vehicle, as_issued=True), certificate.valid_until or date.min
    owed = dict.fromkeys(certificate.mark.split(), until)
    if certificate.content["format"] == 1:
        then = history_of(certificate.vehicle, counts=lambda report: report.pk < certificate.pk, as_issued=True)
        owed = {mark: min(until, _reach(then, mark)) for mark in (certificate.mark, f"I{certificate.mark[1]}")}
    for mark, end in owed.items():
        if ((found := now.judge(mark)).valid_until or date.min) < end:
            text = _("The record no longer gives %(mark)s until %(month)s.") % {"mark": mark, "month": month(end)}
            yield f"{text} {reasons_against(found)}"
    if certificate.as_certificate.compartments and not now.found.layout:
        yield _("It names compartments, and the body no longer has them.")
    for unit in certificate.as_certificate.appliances:
        if not any(is_still_fitted(unit, each) for each in now.vehicle.appliances):
            yield _("The appliance that it names, %(unit)s, is no longer fitted.") % {
                "unit": f"{unit} {unit.serial_number}".strip()
            }


def to_amend(certificate: Document) -> Iterator[str]:
    """What has changed that leaves its evidence whole, but that it has to state."""
    if certificate.kind != Document.Kind.CERTIFICATE or not certificate.in_force or certificate.expired:
        return
    text = _("%(unit)s now runs on %(name)s, which certificate %(number)s does not say. Amend it.")
    for now in map(fitted, certificate.vehicle.current.appliances.exclude(replacement_refrigerant="")):
        for then in certificate.as_certificate.appliances:
            if is_still_fitted(then, now) and fold(then.replacement_refrigerant) != fold(now.replacement_refrigerant):
                yield text % {"unit": now, "name": now.replacement_refrigerant, "number": certificate}


def falls_short(certificate: Document) -> bool:
    if certificate.valid_until is None or certificate.expired:
        return certificate.discredited
    return any(shortfalls(certificate))


def checked(document: Document) -> Document:
    """With its flag judged afresh, for where one document is relied on. A stale flag is mended, so lists agree."""
    certified = document.kind == Document.Kind.CERTIFICATE and document.in_force
    if certified and falls_short(document) != document.discredited:
        with transaction.atomic():
            locked(document.vehicle.current)
            review([document := locked(document)], None)
    return document


def why_flagged(document: Document) -> list[str]:
    """What raised its flag."""
    found, report = [], document.rests_on
    for each in filter(None, (report, report.rests_on if report and report.kind == Document.Kind.INSPECTION else None)):
        if each.discredited:
            latest = own(each, Document).filter(number=each.number).order_by("revision").last() or each
            text = _("Report %(number)s was withdrawn: %(reason)s")
            if latest.in_force:
                text = _("Report %(number)s gives a worse result than the revision on which this rests.")
            found.append(text % {"number": latest, "reason": latest.status_reason})
    running_certificate = document.kind == Document.Kind.CERTIFICATE and document.discredited and not document.expired
    return [*found, *(shortfalls(document) if running_certificate else ())]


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


def flagged_by(step: Callable[[], object], station: Owner) -> QuerySet[Document]:
    """The running certificates that a step would flag. It is taken and undone, so a preview cannot differ from it."""

    def flagged() -> set[int]:
        return set(undermined(running(station), station).values_list("pk", flat=True))

    newly: set[int] = set()
    with suppress(RefusalError), transaction.atomic():
        before = flagged()
        step()
        newly = flagged() - before
        transaction.set_rollback(True)
    return Document.objects.for_lists().filter(pk__in=newly)
