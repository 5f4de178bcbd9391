"""Where a vehicle stands in its renewal: the body's inspection, each appliance's check, and the certificate."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from thermweb.runs.drafts import start_run
from thermweb.runs.models import IN_SERVICE, Run
from thermweb.stations.models import Person
from thermweb.stations.records.saving import locked
from thermweb.vehicles.description import FittedAppliance
from thermweb.vehicles.models import Appliance, Vehicle

from ..evidence.history import History, history_of
from ..models import Certificate, Document, Inspection

# What is older belongs to an earlier renewal.
ONE_VISIT = timedelta(days=92)


@dataclass(frozen=True)
class Check:
    """`held` is the mark that a check can keep."""

    appliance: FittedAppliance
    held: str
    run: Run | None


@dataclass(frozen=True)
class Renewal:
    """`report` is the one to start the certificate from."""

    history: History
    inspection: Inspection | None
    checks: list[Check]
    certificate: Certificate | None
    report: Document | None


def held_by(history: History, key: str) -> str:
    return next((mark for mark, unit in history.of_one_unit(key).earned.items() if unit.key == key), "")


def report_to_certify(history: History) -> Document | None:
    finding = history.body_report
    return finding.document if finding and history.found.best else None


def renewal_of(vehicle: Vehicle) -> Renewal:
    history, since = history_of(vehicle), timezone.now() - ONE_VISIT
    gone = (Document.Status.WITHDRAWN, Document.Status.SUPERSEDED)
    inspection = (
        vehicle.inspections.filter(created_at__gte=since).exclude(document__status__in=gone).order_by("pk").last()
    )
    runs = list(vehicle.runs.filter(kind=IN_SERVICE, created_at__gte=since).exclude(status__in=gone))
    checks = [
        Check(unit, held_by(history, unit.key), next((r for r in runs if r.inputs.get("appliance") == unit.key), None))
        for unit in history.vehicle.appliances
    ]
    steps: list[Any] = [inspection, *(each.run for each in checks)]
    latest = max((each.updated_at for each in steps if each), default=timezone.now())
    certificates = vehicle.certificates.filter(updated_at__gte=latest).exclude(document__status__in=gone)
    return Renewal(history, inspection, checks, certificates.order_by("pk").last(), report_to_certify(history))


@transaction.atomic
def start_test(*, appliance: Appliance, kind: str, actor: Person) -> Run:
    """With what the history knows filled in. A draft of this person's goes on instead."""
    vehicle, key = locked(appliance.vehicle), str(appliance.pk)
    begun = vehicle.runs.filter(status=Run.Status.DRAFT, kind=kind, author=actor, amends=None)
    if run := next((each for each in begun if each.inputs.get("appliance", key) == key), None):
        return run
    history = history_of(vehicle)
    body = history.found.body
    known = {"appliance": key, "mark": held_by(history, key), "k": body.capacity_k, "mean_area": body.mean_area}
    return start_run(vehicle=vehicle, actor=actor, kind=kind, inputs={name: v for name, v in known.items() if v})
