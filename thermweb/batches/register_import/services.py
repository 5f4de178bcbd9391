"""Storing a spreadsheet, and carrying out its plan some rows at a time. Any run may be cut short and repeated."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from reports.models import RegisterImport
from thermweb.common.errors import RefusalError
from thermweb.common.responses import file_name
from thermweb.stations.access import own, require
from thermweb.stations.models import Client, Counter, Person, Record, Role, Station
from thermweb.stations.records.bulk import together
from thermweb.stations.records.counters import locked_counter
from thermweb.stations.records.files import content_of, store_file
from thermweb.stations.records.merging import locked_survivors
from thermweb.stations.records.saving import locked, save_record
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import searched_by, store_vehicle

from ..runner import Steps
from . import tables
from .plan import Plan, Step, counted, plan_of

IMPORTERS = (Role.OPERATOR, Role.ADMINISTRATOR)
IMPORTED = gettext_noop("imported")
KIND, ROWS_AT_ONCE = "import", 500
# Counts the turns in which a station's imports have written. A plan holds only until someone else has had one.
TURNS = "import"


def spreadsheet_of(content: bytes, options: Mapping[str, Any]) -> tables.Spreadsheet:
    """`options` may have an `encoding`, and `columns` that differ from those proposed, by "table.place"."""
    spreadsheet = tables.read(content, options.get("encoding", ""))
    for number, table in enumerate(spreadsheet.tables):
        chosen = options.get("columns", {})
        table.columns = [chosen.get(f"{number}.{place}", name) for place, name in enumerate(table.columns)]
    return spreadsheet


def planned(source: RegisterImport) -> Plan:
    spreadsheet = spreadsheet_of(content_of(source), source.options)
    return plan_of(source.station, spreadsheet, source.options.get("date_order", ""))


@transaction.atomic
def upload(*, station: Station, actor: Person | None, name: str, content: bytes) -> RegisterImport:
    """This person's unfinished import of the same file goes on instead."""
    if actor:
        require(actor, *IMPORTERS)
    file = store_file(station_id=station.pk, content=content)
    begun = RegisterImport.objects.filter(file=file, author=actor).exclude(status=RegisterImport.Status.DONE).first()
    return begun or save_record(
        record=RegisterImport(station=station, author=actor, file=file, name=file_name(name)), actor=actor
    )


@transaction.atomic
def set_options(*, source: RegisterImport, actor: Person | None, options: dict[str, Any]) -> RegisterImport:
    source = locked(source)
    if source.status == RegisterImport.Status.DONE:
        raise RefusalError(_("This import is finished. Upload the file again to read it in another way."))
    source.options = options
    return save_record(record=source, actor=actor)


def turn_of(station: Station) -> int:
    """To be read before a plan is made."""
    return own(station, Counter).filter(series=TURNS).values_list("value", flat=True).first() or 0


def carry_out(*, source: RegisterImport, actor: Person | None, made: tuple[int, Plan] | None = None) -> Steps:
    """Counts rows. `made` is a turn and its plan."""
    if actor:
        require(actor, *IMPORTERS)
    while True:
        turn, plan = made or (turn_of(source.station), planned(source))
        work, made = plan.work, None
        for start in range(0, len(work) or 1, ROWS_AT_ONCE):
            left = max(len(work) - start - ROWS_AT_ONCE, 0)
            if not _write(source, actor, turn, work[start : start + ROWS_AT_ONCE], None if left else plan):
                break
            turn += 1
            yield len(plan.steps) - left, len(plan.steps)
        else:
            return


def _write(source: RegisterImport, actor: Person | None, turn: int, steps: list[Step], ended: Plan | None) -> bool:
    """False if another import has written since the plan was made."""
    with together(actor) as writes:
        turns = locked_counter(source.station_id, TURNS)
        if turns.value != turn:
            return False
        turns.value += 1
        turns.save()
        stored = locked(source)
        fills = [(locked(record), values) for step in steps for record, values in step.fills]
        vehicles = [step.vehicle for step in steps if step.vehicle]
        reports = [step.report for step in steps if step.report]
        units = [step.unit for step in steps if step.unit]
        _follow_merges([*reports, *units], "vehicle")
        _follow_merges(vehicles, "owner")
        # A new vehicle's owner may be named only by a later row.
        clients = [*(step.client for step in steps), *(vehicle.owner for vehicle in vehicles)]
        clients = list({id(each): each for each in clients if each and not each.pk}.values())
        for vehicle in vehicles:
            vehicle.search = searched_by(vehicle)
        for report in reports:
            report.source, report.file, report.author = source, source.file, actor
        for records in (clients, vehicles, units, reports):
            writes.create(records, IMPORTED)
        for record, values in fills:
            _fill(record, values, actor)
        new = counted(steps)
        stored.new_clients += len(clients)
        stored.new_vehicles += new["vehicles"]
        stored.new_reports += new["reports"]
        stored.status = RegisterImport.Status.DONE if ended else RegisterImport.Status.RUNNING
        if ended:
            stored.refused, stored.notes = ended.refused, ended.notes
        writes.flush()
        save_record(record=stored, actor=actor)
    return True


def _follow_merges(records: Sequence[Record], name: str) -> None:
    """Locks the stored records that they name. One that was merged since the plan gives way to its survivor."""
    if named := [(record, other) for record in records if (other := getattr(record, name)) and other.pk]:
        stored = locked_survivors(type(named[0][1]), [other.pk for _record, other in named])
        for record, other in named:
            if other.pk not in stored:
                raise RefusalError(_("Someone has deleted this in the meantime."))
            setattr(record, name, stored[other.pk])


def _fill(record: Client | Vehicle, values: dict[str, Any], actor: Person | None) -> None:
    """What someone has typed meanwhile stays."""
    record = locked(locked(record).current)
    for name, value in values.items():
        setattr(record, name, getattr(record, name) or value)
    if isinstance(record, Vehicle):
        store_vehicle(vehicle=record, actor=actor)
    else:
        save_record(record=record, actor=actor)


def discard_reports(*, source: RegisterImport, actor: Person) -> int:
    """Those that are not confirmed. Its vehicles and clients stay."""
    require(actor, *IMPORTERS)
    if source.status == RegisterImport.Status.RUNNING:
        raise RefusalError(_("Finish the import first."))
    count = 0
    while True:
        with together(actor) as writes:
            rows = source.unconfirmed.select_for_update(no_key=True, of=["self"]).order_by("pk")
            drafts = list(rows.prefetch_related("vehicle", "author", "file")[:ROWS_AT_ONCE])
            writes.delete(drafts)
        count += len(drafts)
        if not drafts:
            return count
