"""Loggers' files: giving them to a renewal's check, and proposing the vehicles for a day's files."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.errors import AmbiguityError, InputError
from calculations.logs.reader import read_log
from calculations.marks import is_mark
from thermweb.common.errors import RefusalError
from thermweb.common.responses import file_name
from thermweb.common.spelling import fold, same_serial
from thermweb.runs.drafts import discard, start_run, update_run
from thermweb.runs.kinds.in_service.procedures import ENGINE_DRIVEN
from thermweb.runs.logs import services
from thermweb.runs.logs.column_roles import proposed_mapping, set_mapping
from thermweb.runs.models import IN_SERVICE, Run
from thermweb.stations.access import require
from thermweb.stations.models import Person, Role
from thermweb.stations.records import draft_rules
from thermweb.stations.records.files import store_file
from thermweb.stations.records.saving import locked
from thermweb.vehicles.identity import Numbers
from thermweb.vehicles.models import Appliance

from .assessment import assess, noted
from .models import Check, Job, Renewal

NEAR = timedelta(days=20)
Uploads = Sequence[tuple[str, bytes]]


@transaction.atomic
def check_of(*, renewal: Renewal, actor: Person, key: str = "", anew: bool = False) -> Run:
    """The check of that appliance, or of the first that has a class. `anew` discards the draft that there is."""
    renewal = draft_rules.locked_draft(renewal, actor, Role.OPERATOR)
    checks = sorted(assess(renewal).checks, key=lambda each: not each.held)
    if not (check := next((each for each in checks if key in ("", each.appliance.key)), None)):
        raise RefusalError(_("The vehicle has no appliance to check. Add its unit first."))
    if (run := check.run) and run.is_draft and anew:
        discard(run=run, actor=actor)
    elif run and (run.is_draft or not anew):
        return run
    inputs = {"appliance": check.appliance.key} | ({"mark": check.held} if check.held else {})
    run = start_run(vehicle=renewal.vehicle, actor=actor, kind=IN_SERVICE, inputs=inputs)
    Check.objects.create(renewal=renewal, run=run)
    return run


def add_logs(*, renewal: Renewal, actor: Person, uploads: Uploads, key: str = "", anew: bool = False) -> Run:
    """The sides are taken as the readings show them. The renewal's page has the chart on which to confirm that."""
    run, day = check_of(renewal=renewal, actor=actor, key=key, anew=anew), renewal.inspected_on or timezone.localdate()
    by_order = defaultdict(list)
    for name, content in uploads:
        by_order[_about(content, day)["date_order"]].append((name, content))
    for order, files in by_order.items():
        run = services.attach_logs(run=run, actor=actor, uploads=files, options={"date_order": order} if order else {})
    _map(run, actor)
    noted(assess(Renewal.objects.get(pk=renewal.pk)))
    return run


def note_idle_time(*, renewal: Renewal, actor: Person, time: str) -> None:
    """It starts the check of the engine-driven unit, whose files may come later."""
    if not (unit := renewal.vehicle.appliances.filter(dependent=True, family=Appliance.Family.MECHANICAL).first()):
        raise RefusalError(_("A time at idle is given, but the unit is not recorded as running off the engine."))
    run = check_of(renewal=renewal, actor=actor, key=str(unit.pk))
    update_run(run=run, actor=actor, inputs=run.inputs | {"start": time, "logged_procedure": ENGINE_DRIVEN})


def _map(run: Run, actor: Person) -> None:
    """Where that takes an answer, the check's own page asks for it."""
    if not run.mapped and (recording := services.if_readable(run.logs)):
        with suppress(InputError):
            set_mapping(run=run, actor=actor, mapping=proposed_mapping(run, recording), recording=recording)


def ask_the_held_marks(renewal: Renewal, actor: Person) -> None:
    """After the earlier certificate or the outcome has changed, each check follows the class that can be kept."""
    for each in assess(renewal).checks:
        if each.run and each.run.is_draft and each.held:
            lowered = f"{each.held[0]}N{each.held[2]}"
            mark = lowered if renewal.outcome == Renewal.Outcome.LOWER and is_mark(lowered) else each.held
            if each.run.inputs.get("mark") != mark:
                update_run(run=each.run, actor=actor, inputs=each.run.inputs | {"mark": mark})


def _about(content: bytes, near: date) -> dict[str, Any]:
    """The logger's serial number and the days that its file spans, as far as it can be read without a question.

    Where 05.03. may be March or May, the `date_order` is the one that puts it near the visit, if only one does.
    """
    logs: dict[Any, Any] = {}
    with suppress(InputError):
        try:
            logs[None] = read_log(content)
        except AmbiguityError:
            tried = {order: read_log(content, date_order=order) for order in ("dmy", "mdy")}
            logs = {key: each for key, each in tried.items() if each.start and abs(each.start.date() - near) <= NEAR}
    if len(logs) != 1:
        return {"serial": "", "days": [], "date_order": None}
    order, log = logs.popitem()
    ends = [log.start, log.start + timedelta(seconds=float(log.seconds[-1]))] if log.start else []
    return {"serial": log.serial_number or "", "days": [each.date().isoformat() for each in ends], "date_order": order}


def drop_in(*, job: Job, actor: Person, uploads: Uploads) -> None:
    require(actor, Role.OPERATOR)
    read = [(file_name(name), content, _about(content, timezone.localdate())) for name, content in uploads]
    with transaction.atomic():
        job = locked(job)
        files = {each["sha256"]: each for each in job.inbox}
        for name, content, about in read:
            sha256 = store_file(station_id=job.station_id, content=content).sha256
            files[sha256] = {"name": name, "sha256": sha256, **about}
        Job.objects.filter(pk=job.pk).update(inbox=sorted(files.values(), key=lambda each: each["name"]))


@transaction.atomic
def take_out(job: Job, digests: Sequence[str]) -> None:
    Job.objects.filter(pk=job.pk).update(inbox=[each for each in locked(job).inbox if each["sha256"] not in digests])


def proposed_for(file: dict[str, Any], renewals: Sequence[Renewal]) -> Renewal | None:
    """By a vehicle's number in its name; else by the logger that the inspector noted; else by the day alone.

    Only where just one vehicle fits.
    """
    words = [fold(word) for word in re.findall(r"[^\W\d_]+|\d+", file["name"])]
    spans = {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}
    named = [
        each for each in renewals if spans & {key for key in Numbers.of(each.vehicle).folded.values() if len(key) > 3}
    ]
    days = list(map(date.fromisoformat, file["days"]))
    that_day = [each for each in renewals if each.inspected_on and days and days[0] <= each.inspected_on <= days[1]]
    hung = [
        each
        for each in that_day
        if any(same_serial(word, file["serial"]) for word in re.split(r"[\s,;]+", each.loggers))
    ]
    found = named or hung or [each for each in that_day if not (each.loggers and file["serial"])]
    return found[0] if len(found) == 1 else None
