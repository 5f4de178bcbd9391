"""A run's logger files: attaching them, answering their questions, and removing them."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.errors import AmbiguityError, InputError
from calculations.logs.health import health_warnings
from calculations.logs.notes import quoted, some
from calculations.logs.roles import assumed_unit, propose
from calculations.logs.table import Log
from calculations.steady.recording import Recording, Track
from calculations.text import fill
from thermweb.common.errors import RefusalError
from thermweb.common.responses import file_name
from thermweb.stations.access import own
from thermweb.stations.models import Person, StoredFile
from thermweb.stations.records.files import sha256, store_file
from thermweb.stations.records.saving import delete_record, save_record

from ..drafts import locked_draft, obstacle, save_run
from ..models import Run, RunFile
from .column_roles import last_day, recall_mapping
from .corrections import corrections_in, fitted, recalled, recalled_habits, signature_of
from .preview import unread_lines
from .recordings import QuestionError as QuestionError
from .recordings import as_in_a_case, combined, stored_table, table_of
from .recordings import recording_of as recording_of

MOST_LOGS = 20
# An issued PDF holds the logs beside these.
RESERVED_NAMES = (
    *("case.json", "result.json", "certificate.json", "inspection.json"),
    *("entitlement.json", "entitlement-result.json"),
)


def warnings_of(recording: Recording) -> list[str]:
    """What was skipped or assumed in reading, and the sensors that may be dead."""
    by_rows: dict[int, list[Track]] = {}
    for track in recording.tracks.values():
        by_rows.setdefault(len(track.seconds), []).append(track)
    tables = (Log(same[0].seconds, None, tuple(track.channel for track in same), ()) for same in by_rows.values())
    warnings = [*recording.warnings, *(warning for table in tables for warning in health_warnings(table))]
    proposals = propose(recording.channels)
    assumed = {each.name: assumed_unit(each, proposals[each.name].role) for each in recording.channels if not each.unit}
    if names := [f"{quoted(name)} ({unit})" for name, unit in assumed.items() if unit]:
        text = gettext_noop(
            "The file states no unit for %(listed)s, so it is assumed. Set it under the file's options."
        )
        warnings.append(fill(text, listed=some(names)))
    return warnings


def identify(log: RunFile, content: bytes) -> None:
    """Find the file's signature, and read it as the same logger's files were last read."""
    trial: dict[str, Any] = {}

    def read(options: dict[str, Any]) -> Log:
        return table_of(as_in_a_case(RunFile(name=log.name), **options | trial), log.sha256, lambda: content)

    remembered = {} if corrections_in(log.options) else recalled(log, content)
    log.options |= remembered
    while True:
        try:
            log.options, table = fitted(log.options, read) if remembered else (log.options, read(log.options))
            log.signature = signature_of(table, log.options)
            break
        except AmbiguityError as question:
            if not question.choices or question.option in trial:
                return
            trial[question.option] = next(iter(question.choices))
        except InputError as error:
            if trial or _may_be_rescued(content, error):
                return  # the question stands
            values = {"file": log.name, "reason": error.phrase}
            raise InputError(gettext_noop("“%(file)s”: %(reason)s"), "logs", values=values) from None
    log.options |= recalled_habits(log, content, table)
    earlier, open_keys = own(log, RunFile).filter(signature=log.signature), set(trial) - set(log.options)
    for options in earlier.values_list("options", flat=True) if open_keys else ():
        log.options |= {key: options[key] for key in open_keys if key in options}


def _may_be_rescued(content: bytes, error: InputError) -> bool:
    """Whether the file is within the limits and has lines of figures, so that some option may yet make it readable."""
    if error.code == "out_of_range" and not error.field:
        return False
    return sum(any(map(str.isdigit, line)) for line in unread_lines(content)) > 1


def unused_name(name: str, taken: Sequence[str]) -> str:
    path, count = PurePath(file_name(name)), 1
    name = path.name
    while name.casefold() in (each.casefold() for each in (*taken, *RESERVED_NAMES)):
        count += 1
        name = f"{path.stem} ({count}){path.suffix}"
    return name


def require_room(count: int) -> None:
    if count > MOST_LOGS:
        raise InputError(
            gettext_noop("a test may have at most %(most)s logger files"), "logs", values={"most": MOST_LOGS}
        )


def attach_logs(
    *,
    run: Run,
    actor: Person,
    uploads: Sequence[tuple[str, bytes]],
    options: Mapping[str, Any] | None = None,
    edited: bool = False,
) -> Run:
    """All or nothing. A file that is no table is refused; one that is not understood is kept, with its question open.

    An `edited` run is saved in the same transaction. That begins only once the files are read, which is slow.
    """
    known, contents = run.logs, {}
    added: list[RunFile] = []
    for name, content in uploads:
        digest = sha256(content)
        if all(digest != each.sha256 for each in (*known, *added)):
            log = RunFile(station=run.station, run=run, kind=RunFile.Kind.LOG, file=StoredFile(sha256=digest))
            log.name = unused_name(name, [each.name for each in (*known, *added)])
            log.options = {"time_zone": run.station.time_zone, **(options or {})}
            identify(log, content)
            added.append(log)
            contents[digest] = content
    require_room(len(known) + len(added))
    if not added:
        return save_run(run=run, actor=actor) if edited else run
    recording = if_readable(known + added, contents)
    with transaction.atomic():
        stored = _unchanged(run, actor, known)
        for log in added:
            log.file = store_file(station_id=run.station_id, content=contents[log.sha256])
        if edited:
            stored = save_run(run=run, actor=actor)
        for log in added:
            save_record(record=log, actor=actor)
        stored = settle(stored, recording, actor)
    obstacle(stored)  # calculated while this process has the log in hand
    return stored


def set_options(*, log: RunFile, actor: Person, options: Mapping[str, Any]) -> Run:
    """Raises `InputError` where the file cannot be read in that way."""
    log.options = dict(options)
    logs = [log if each.pk == log.pk else each for each in log.run.logs]
    log.signature = signature_of(stored_table(log), log.options)
    recording = if_readable(logs)
    with transaction.atomic():
        stored = _unchanged(log.run, actor, logs)
        save_record(record=log, actor=actor)
        return settle(stored, recording, actor)


def remove_log(*, log: RunFile, actor: Person) -> Run:
    others = [each for each in log.run.logs if each.pk != log.pk]
    recording, before = if_readable(others), if_readable(log.run.logs)
    with transaction.atomic():
        stored = _unchanged(log.run, actor, [*others, log])
        if before and before.by_position:  # the names of the columns now belong to other files
            stored.mapping, stored.columns = {}, ""
        delete_record(record=log, actor=actor)
        return settle(stored, recording, actor)


def if_readable(logs: Sequence[RunFile], uploads: Mapping[str, bytes] | None = None) -> Recording | None:
    try:
        return combined(logs, uploads) if logs else None
    except QuestionError:
        return None


def _unchanged(run: Run, actor: Person, logs: Sequence[RunFile]) -> Run:
    """Files are read before the lock is taken, so they must still be the run's files once it is."""
    stored = locked_draft(run, actor)
    if {log.pk for log in stored.logs} != {log.pk for log in logs}:
        raise RefusalError(_("The test's files changed in the meantime. Look at them, and try again if need be."))
    return stored


def settle(run: Run, recording: Recording | None, actor: Person) -> Run:
    """After any change of files the period is proposed anew."""
    run.steady_start = run.steady_end = None
    run.mapped = False
    if recording:
        recall_mapping(run, recording)
        run.tested_on = last_day(run, recording) or run.tested_on
    # Always a new version, so that a page of the old columns cannot be saved over the new ones.
    return save_record(record=run, actor=actor, action=gettext_noop("logs changed"))
