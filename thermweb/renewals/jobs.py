"""Starting a job, and adding vehicles to it."""

from collections.abc import Iterable
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from reports.models import Document, Outside
from thermweb.common.errors import RefusalError
from thermweb.runs.drafts import discard
from thermweb.stations.access import own, require
from thermweb.stations.models import Person, Role
from thermweb.stations.records.saving import already_created, delete_record, locked, save_record
from thermweb.stations.search import among
from thermweb.vehicles.models import Vehicle

from .models import Job, Renewal

MOST_VEHICLES = 500


@transaction.atomic
def start_job(*, job: Job, vehicles: Iterable[Vehicle], actor: Person) -> Job:
    """A vehicle that another job is renewing stays there."""
    require(actor, Role.OPERATOR)
    if twin := already_created(job):
        return twin
    free = [each for each in map(locked, vehicles) if not unfinished(each)]
    if len(free) > MOST_VEHICLES:
        raise RefusalError(_("A job may have at most %(most)d vehicles.") % {"most": MOST_VEHICLES})
    job = save_record(record=job, actor=actor)
    for vehicle in free:
        add_vehicle(job=job, vehicle=vehicle, actor=actor)
    return job


def unfinished(vehicle: Vehicle) -> Renewal | None:
    return vehicle.renewals.exclude(state__in=Renewal.DONE).first() if vehicle.pk else None


def add_vehicle(*, job: Job, vehicle: Vehicle, actor: Person, creation_key: UUID | None = None) -> Renewal:
    """Within the caller's transaction. It starts from the latest earlier certificate that is on record."""
    recorded = vehicle.outsides.filter(finding=Outside.Finding.CERTIFICATE).exclude(document__status="withdrawn")
    renewal = Renewal(station=job.station, job=job, vehicle=vehicle, place=job.place, creation_key=creation_key)
    renewal.earlier, renewal.holdups = recorded.order_by("tested_on", "pk").last(), ["inspection"]
    return save_record(record=renewal, actor=actor)


@transaction.atomic
def remove_vehicle(*, renewal: Renewal, actor: Person) -> None:
    """With the drafts of its checks. The vehicle and its earlier certificate stay."""
    require(actor, Role.OPERATOR)
    if closed := (renewal := locked(renewal)).closed_because:
        raise RefusalError(closed)
    for run in renewal.checks:
        if run.is_draft:
            discard(run=run, actor=actor)
    delete_record(record=renewal, actor=actor)


def documents_of(job: Job, renewals: QuerySet[Renewal] | None = None) -> QuerySet[Document]:
    """What its renewals, or those that are given, have issued or got from the authority, in the latest revision."""
    renewals = job.renewals.all() if renewals is None else renewals
    paths = ("inspection__document", "certificate__document", "certificate__answer__document")
    ids = {pk for row in renewals.values_list(*paths) for pk in row if pk}
    ids |= {*Document.objects.filter(run__renewal_link__renewal__in=renewals).values_list("pk", flat=True)}
    numbers = Document.objects.filter(pk__in=among(ids)).values("number")
    return own(job, Document).filter(number__in=numbers).exclude(status=Document.Status.SUPERSEDED).order_by("pk")
