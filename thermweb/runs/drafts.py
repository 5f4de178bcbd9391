"""Starting, changing and discarding drafts."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import PurePath
from typing import Any
from uuid import UUID, uuid5

from django.db import transaction
from django.db.models import DateField
from django.utils.translation import gettext as _

from calculations import atp
from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.common.forms.images import pictures_from
from thermweb.common.responses import file_name
from thermweb.stations.access import own, require
from thermweb.stations.models import Person, Role
from thermweb.stations.records import draft_rules
from thermweb.stations.records.files import store_file
from thermweb.stations.records.saving import delete_record, locked, save_record
from thermweb.vehicles.description import values_of
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import store_vehicle

from .models import K_TEST, Run, RunFile
from .sheets.compose import compose

PICTURE_PIXELS = 1600
MOST_PICTURES = 24
# What belongs to the rig, and so stays the same from one test of a type of body to the next.
SET_UP = ("fan_power", "cable_loss", "fan_flow")


def require_draft(run: Run, actor: Person) -> Run:
    return draft_rules.require_draft(run, actor, Role.OPERATOR)


def locked_draft(run: Run, actor: Person) -> Run:
    return draft_rules.locked_draft(run, actor, Role.OPERATOR)


def start_run(
    *, vehicle: Vehicle, actor: Person, creation_key: UUID | None = None, kind: str = K_TEST, inputs: Any = None
) -> Run:
    require(actor, Role.OPERATOR)
    run = Run(station=actor.station, vehicle=vehicle, author=actor, kind=kind, language=actor.station.language)
    run.creation_key, run.inputs = creation_key, inputs or {}
    return save_record(record=run, actor=actor)


@transaction.atomic
def begin_or_resume(*, vehicle: Vehicle, actor: Person, form_key: UUID | None = None) -> Run:
    """A K test of the vehicle. A draft of this person's goes on instead, and so does what this form began before."""
    key, runs = form_key and uuid5(form_key, str(vehicle.pk)), locked(vehicle).runs
    begun = key and runs.filter(creation_key=key).first()
    begun = begun or runs.filter(status=Run.Status.DRAFT, kind=K_TEST, author=actor, amends=None).first()
    return begun or start_run(vehicle=vehicle, actor=actor, creation_key=key)


def earlier_of_its_type(run: Run) -> Run | None:
    """For a run that is still blank, the last submitted test of such a body, if its set-up is worth offering."""
    vehicle = run.vehicle
    if run.version > 1 or run.amends_id:
        return None
    same = {"vehicle__body_make": vehicle.body_make, "vehicle__body_type": vehicle.body_type}
    earlier = own(run, Run).filter(status__in=(Run.Status.SUBMITTED, Run.Status.APPROVED))
    last = earlier.filter(kind=run.kind).filter(**same if vehicle.body_type else {"vehicle": vehicle}).first()
    return last if last and any(getattr(last, name) for name in SET_UP) else None


@transaction.atomic
def save_run(*, run: Run, actor: Person) -> Run:
    """An incomplete draft is welcome: see `obstacle` for what is still wrong with it."""
    locked_draft(run, actor)
    return save_record(record=run, actor=actor)


@transaction.atomic
def update_run(*, run: Run, actor: Person, **values: Any) -> Run:
    """Set some fields, whatever has happened to the others since the user saw them."""
    stored = locked_draft(run, actor)
    for name, value in values.items():
        setattr(stored, name, value)
    return save_record(record=stored, actor=actor)


def obstacle(run: Run) -> InputError | None:
    """Why the run, saved or not, has no result."""
    try:
        compose(run)
    except InputError as error:
        return error
    return None


def move_period(
    *,
    run: Run,
    actor: Person,
    steady_start: float | None = None,
    steady_end: float | None = None,
    calculation_hours: float = atp.CALCULATION_HOURS,
) -> Run:
    """Refuses a period that gives no result. With none given, the period is proposed again, which is always allowed."""
    run.steady_start, run.steady_end, run.calculation_hours = steady_start, steady_end, calculation_hours
    proposed = steady_start is None and steady_end is None and calculation_hours == atp.CALCULATION_HOURS
    if not proposed and (error := obstacle(run)):
        raise error
    return update_run(
        run=run, actor=actor, steady_start=steady_start, steady_end=steady_end, calculation_hours=calculation_hours
    )


def _named_pictures(name: str, content: bytes, caption: str) -> list[tuple[str, str, bytes]]:
    """The name, caption and image of each. Those of a PDF's pages say which page they are."""
    name = file_name(name)
    try:
        images = pictures_from(content, PICTURE_PIXELS)
    except RefusalError as error:
        raise RefusalError(f"“{name}”: {error}") from None
    if len(images) == 1:
        return [(name, caption, images[0])]
    return [
        (f"{PurePath(name).stem[:185]}-{page}.png", f"{(caption or name)[:190]} ({page}/{len(images)})", image)
        for page, image in enumerate(images, start=1)
    ]


def attach_pictures(
    *, run: Run, actor: Person, uploads: Sequence[tuple[str, bytes]], caption: str = ""
) -> list[RunFile]:
    """All or nothing. A picture that the test has already is not attached again, but takes a new caption."""
    require_draft(run, actor)
    too_many = RefusalError(_("A test may have at most %(count)d pictures.") % {"count": MOST_PICTURES})
    found: list[tuple[str, str, bytes]] = []
    for name, content in uploads:
        found += _named_pictures(name, content, caption)
        if len(found) > MOST_PICTURES:
            raise too_many
    with transaction.atomic():
        locked_draft(run, actor)
        attached = []
        for name, words, image in found:
            stored = store_file(station_id=run.station_id, content=image)
            new = RunFile(station=run.station, run=run, kind=RunFile.Kind.PICTURE, file=stored, name=name)
            picture = run.files.filter(file=stored).first() or new
            picture.caption = words if caption or picture is new else picture.caption
            attached.append(save_record(record=picture, actor=actor))
        if len(run.pictures) > MOST_PICTURES:
            raise too_many
        return attached


def attach_picture(*, run: Run, actor: Person, name: str, content: bytes, caption: str = "") -> RunFile:
    return attach_pictures(run=run, actor=actor, uploads=[(name, content)], caption=caption)[0]


@transaction.atomic
def remove_picture(*, picture: RunFile, actor: Person) -> None:
    locked_draft(picture.run, actor)
    delete_record(record=picture, actor=actor)


def _columns(vehicle_id: int) -> dict[str, Any]:
    """As JSON holds them."""
    vehicle = Vehicle._base_manager.get(pk=vehicle_id)
    named = {name: getattr(vehicle, name) for name in ("owner_id", "submitter_id", "gauge_id")}
    return dict(json.loads(json.dumps(values_of(vehicle, ["search"]) | named, default=str)))


@contextmanager
def noting_vehicle_changes(run: Run) -> Iterator[None]:
    """For the steps at which an amendment edits its vehicle, so that discarding it can take that back."""
    before = _columns(run.vehicle_id) if run.amends_id else None
    yield
    if before and (changed := {name: new for name, new in _columns(run.vehicle_id).items() if new != before[name]}):
        noted = run.vehicle_changes
        noted |= {name: [noted[name][0] if name in noted else before[name], new] for name, new in changed.items()}
        Run.objects.filter(pk=run.pk).update(vehicle_changes=noted)


def _as_it_was(old: Any, new: Any, now: Any) -> Any:
    """What someone has changed again since stays, down to a single dimension."""
    if now == new or not all(isinstance(each, dict) for each in (old, new, now)):
        return old if now == new else now
    merged = {key: _as_it_was(old.get(key), new.get(key), now.get(key)) for key in old | now}
    return {key: value for key, value in merged.items() if value is not None}


def _take_back(run: Run, actor: Person) -> None:
    """Not once something else has been submitted or signed on the vehicle as it now is."""
    vehicle, now, since = locked(run.vehicle), _columns(run.vehicle_id), {"created_at__gt": run.created_at}
    others = vehicle.runs.filter(status=Run.Status.SUBMITTED, updated_at__gt=run.created_at)
    if others.exists() or vehicle.documents.filter(**since).exists():
        return
    for name, (before, new) in run.vehicle_changes.items():
        if (old := _as_it_was(before, new, now[name])) != now[name]:
            field: Any = Vehicle._meta.get_field(name)
            if field.is_relation:
                record = field.related_model._base_manager.filter(pk=old).first()
                setattr(vehicle, field.name, getattr(record, "current", record))
            else:
                setattr(vehicle, name, date.fromisoformat(old) if old and isinstance(field, DateField) else old)
    store_vehicle(vehicle=vehicle, actor=actor)


@transaction.atomic
def discard(*, run: Run, actor: Person) -> None:
    """A draft that was never submitted is deleted. One that was stays on record, as withdrawn."""
    stored = locked_draft(run, actor)
    if stored.vehicle_changes:
        _take_back(stored, actor)
    if last := stored.snapshots.order_by("pk").last():
        stored.status, stored.snapshot, stored.amends = Run.Status.WITHDRAWN, last, None
        save_record(record=stored, actor=actor, action="withdrawn")
    else:
        delete_record(record=stored, actor=actor)
