"""Merging two vehicles or two clients."""

from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from calculations.entitlement.rule import Entitlement
from reports.evidence import standing
from reports.evidence.history import history_of
from reports.models import Document
from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.stored import digest
from thermweb.runs.models import K_TEST, Run
from thermweb.stations.access import require
from thermweb.stations.models import Client, Mergeable, Person, Role
from thermweb.stations.records.merging import absorb, fill_blanks, locked_pair, referring
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.dates import more_exact
from thermweb.vehicles.models import Appliance, Vehicle
from thermweb.vehicles.services import save_client, save_vehicle

from .same_appliance import paired
from .same_body import contradictions, share_a_number


def _described_by(model: type[Mergeable]) -> list[str]:
    return [each.name for each in model._meta.concrete_fields if each.editable and not each.primary_key]


def state_of(*records: Mergeable) -> str:
    """Stands for what a preview shows, so that a merge is made only as it was seen."""
    named = [
        [each.version, [list(rows.values_list("pk", flat=True)) for _name, rows in referring(each)]] for each in records
    ]
    vehicles = [each for each in records if isinstance(each, Vehicle)]
    return digest([named, [list(Document.objects.of(each).values_list("pk", "status")) for each in vehicles]])


def _require_as_seen(seen: str | None, *records: Mergeable) -> None:
    if seen is not None and seen != state_of(*records):
        raise ConflictError(_("One of these changed after you opened the page. Check them once more."))


@transaction.atomic
def merge_clients(
    *, survivor: Client, duplicate: Client, actor: Person, reason: str = "", seen: str | None = None
) -> Client:
    require(actor, Role.OPERATOR, Role.ADMINISTRATOR)
    survivor, duplicate = locked_pair(survivor, duplicate)
    _require_as_seen(seen, survivor, duplicate)
    list(Vehicle.objects.of_client(survivor).select_for_update(no_key=True).values_list("pk"))  # before the trail
    absorb(survivor=survivor, duplicate=duplicate, actor=actor, reason=reason)
    fill_blanks(survivor, duplicate, _described_by(Client))
    return save_client(client=survivor, actor=actor)


def obstacles(survivor: Vehicle, duplicate: Vehicle) -> list[str]:
    return contradictions(survivor, duplicate) + paired(survivor, duplicate).obstacles


def needs_reason(survivor: Vehicle, duplicate: Vehicle) -> bool:
    """Two units of one series differ in nothing but their numbers, so without one in common a person must vouch."""
    tested = any(each.runs.exists() or Document.objects.of(each).exists() for each in (survivor, duplicate))
    return tested and not share_a_number(survivor, duplicate)


def _measured_last(survivor: Vehicle, duplicate: Vehicle) -> Vehicle:
    """A certificate needs the dimensions of the latest K test, so those are kept."""
    counted = (Run.Status.SUBMITTED, Run.Status.APPROVED)
    tests = Run.objects.filter(vehicle__in=(survivor, duplicate), kind=K_TEST, status__in=counted)
    latest = tests.order_by("tested_on", "pk").values_list("vehicle", flat=True).last()
    return duplicate if duplicate.body and (latest == duplicate.pk or not survivor.body) else survivor


def _merge_appliances(kept: Appliance, other: Appliance, actor: Person) -> None:
    """Tests and drafts name an appliance by its id."""
    absorb(survivor=kept, duplicate=other, actor=actor)
    adjustable = next((each.adjustable for each in (kept, other) if each.answered), kept.adjustable)
    fill_blanks(kept, other, [*_described_by(Appliance), "answered", "capacities"])
    kept.adjustable, kept.once_called = adjustable, [*kept.once_called, *other.once_called]
    save_record(record=kept, actor=actor)
    old, new, bumped = str(other.pk), str(kept.pk), F("version") + 1
    other.vehicle.outsides.filter(appliance=old, document=None).update(appliance=new, version=bumped)
    for pk, inputs in other.vehicle.runs.values_list("pk", "inputs"):
        if inputs.get("appliance") == old:
            Run.objects.filter(pk=pk).update(inputs=inputs | {"appliance": new}, version=bumped)


@transaction.atomic
def merge_vehicles(
    *, survivor: Vehicle, duplicate: Vehicle, actor: Person, reason: str = "", seen: str | None = None
) -> Vehicle:
    """The survivor's blanks are filled in, and its certificates are judged again on the reports of both."""
    require(actor, Role.OPERATOR)
    survivor, duplicate = locked_pair(survivor, duplicate)
    _require_as_seen(seen, survivor, duplicate)
    if found := obstacles(survivor, duplicate):
        raise RefusalError(" ".join(found))
    if needs_reason(survivor, duplicate) and not reason.strip():
        raise RefusalError(_("They have no number in common. Say how you know that they are one vehicle."))
    measured = _measured_last(survivor, duplicate)
    for kept, other in paired(survivor, duplicate).twins:
        _merge_appliances(kept, other, actor)
    absorb(survivor=survivor, duplicate=duplicate, actor=actor, reason=reason)
    fill_blanks(survivor, duplicate, [*_described_by(Vehicle), "walls"])
    for name in ("built_on", "first_in_service"):
        setattr(survivor, name, more_exact(getattr(survivor, name), getattr(duplicate, name)))
    unasked = (Vehicle().kind, Vehicle.Kind.OTHER)  # what a form and an import take where nobody says
    if survivor.kind in unasked and duplicate.kind != Vehicle.Kind.OTHER:
        survivor.kind = duplicate.kind
    survivor.body, survivor.gauge, survivor.walls = measured.body, measured.gauge, measured.walls or survivor.walls
    save_vehicle(vehicle=survivor, actor=actor)
    if report := Document.objects.of(survivor).k_tests().first():
        standing.review(standing.touched_by(report), actor)
    return survivor


@dataclass(frozen=True)
class Outcome:
    """`flagged` are the certificates that the reports of both would not bear out."""

    record: Any
    found: Entitlement | None = None
    flagged: tuple[Document, ...] = ()


@transaction.atomic
def rehearse_clients(survivor: Client, duplicate: Client, actor: Person) -> Outcome:
    merged = merge_clients(survivor=survivor, duplicate=duplicate, actor=actor)
    transaction.set_rollback(True)
    return Outcome(merged)


@transaction.atomic
def rehearse_vehicles(survivor: Vehicle, duplicate: Vehicle, actor: Person) -> Outcome:
    """The merge itself, undone again, so that a preview cannot differ from it."""
    merged = merge_vehicles(survivor=survivor, duplicate=duplicate, actor=actor, reason="preview")
    flagged = tuple(standing.running(merged.station_id).of(merged).filter(discredited=True))
    outcome = Outcome(merged, history_of(merged).found, flagged)
    transaction.set_rollback(True)
    return outcome
