"""Logs that arrive while their logger still writes them.

A feed is a log like any other, but for where its bytes are kept. An append reads nothing and leaves no audit entry:
the run takes note of what has come when it is next fetched, and the bytes become a stored file once, at the end.
"""

import zlib
from collections.abc import Sequence

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.errors import InputError
from calculations.logs.limits import check_size
from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.responses import file_name
from thermweb.stations.audit import trail
from thermweb.stations.models import Person
from thermweb.stations.records import draft_rules
from thermweb.stations.records.files import sha256, store_file
from thermweb.stations.records.saving import delete_record, locked, save_record

from ..drafts import locked_draft, require_draft
from ..models import BLOCK, Block, GrowingFile, Run, RunFile
from ..sheets.format import Sheet
from . import services
from .column_roles import has_woken, recall_mapping
from .rewrites import Rewrite, judge_rewrite, options_after

FED, ENDED, REWRITTEN = gettext_noop("fed"), gettext_noop("feed ended"), gettext_noop("rewritten by its logger")
# Two loggers of one make write the same headings, so a feed this short is never taken for a copy of another.
LEAST_COPY = 4096  # bytes


class ElsewhereError(RefusalError):
    """The feed does not hold what its sender took it to."""


def feed_named(run: Run, name: str) -> GrowingFile | None:
    return GrowingFile.objects.select_related("log").filter(log__run=run, name=file_name(name)).first()


def _continued(run: Run, name: str, offset: int, crc32: int) -> GrowingFile | None:
    """The feed, which must hold just these bytes. One that holds none need not have begun."""
    feed = feed_named(run, name)
    if feed is None and offset:
        raise RefusalError(_("This feed has been ended, or its file was removed from the test."))
    if (offset, crc32) != ((feed.size, feed.crc32) if feed else (0, 0)):
        raise ElsewhereError(_("The feed holds other bytes than this follows on from. Read its state again."))
    return feed


@transaction.atomic
def append(*, run: Run, actor: Person, name: str, offset: int, crc32: int, data: bytes) -> GrowingFile | None:
    """`offset` and `crc32` are those of the bytes before `data`. The last append may be repeated."""
    if not offset:
        _require_a_log(data)
    run = locked_draft(run, actor)
    check_size(offset + len(data))
    feed = feed_named(run, name)
    if feed and (feed.size, feed.crc32) == (offset + len(data), zlib.crc32(data, crc32)):
        return feed
    feed = _continued(run, name, offset, crc32)
    if data:
        feed = feed or _begin(run, actor, name, {"time_zone": run.station.time_zone})
        _write(run, feed, actor, data)
    return feed


def replace(
    *, run: Run, actor: Person, name: str, offset: int, crc32: int, content: bytes
) -> tuple[GrowingFile | None, Rewrite]:
    """For a file that no longer begins with what was fed. No reading that the feed holds is dropped."""
    check_size(len(content))
    feed = _continued(require_draft(run, actor), name, offset, crc32)
    before = feed.content() if feed else b""
    if feed is None or content.startswith(before):
        rest = content[len(before) :]
        return append(run=run, actor=actor, name=name, offset=offset, crc32=crc32, data=rest), "grown"
    rewrite = judge_rewrite(before, content, feed.log.options)
    if rewrite == "shorter":
        return feed, rewrite
    with transaction.atomic():
        run = locked_draft(run, actor)
        feed = _continued(run, name, offset, crc32)
        assert feed is not None
        if rewrite == "new":
            _store(feed.log, actor)
            feed = _begin(run, actor, name, options_after(before, content, feed.log.options))
        else:
            if rewrite == "altered":
                _keep_earlier(run, feed, actor, before)
            feed.blocks.all().delete()
            feed.size, feed.crc32, feed.rewrites = 0, 0, feed.rewrites + 1
        _write(run, feed, actor, content)
    return feed, rewrite


def _require_a_log(beginning: bytes) -> None:
    """As far as its first bytes show. Whether it has a table of readings is known only later."""
    from calculations.logs import decoding, tdms, workbook  # slow to import

    if not (tdms.is_tdms(beginning) or workbook.is_workbook(beginning)):
        decoding.to_utf8(beginning[:LEAST_COPY], [])


def _begin(run: Run, actor: Person, name: str, options: dict[str, object]) -> GrowingFile:
    taken = [each.name for each in run.logs]
    services.require_room(len(taken) + 1)
    log = RunFile(station=run.station, run=run, kind=RunFile.Kind.LOG, options=options)
    log.name = services.unused_name(name, taken)
    save_record(record=log, actor=actor, action=FED)
    services.settle(run, None, actor)
    return GrowingFile.objects.create(log=log, name=file_name(name), sender=actor, changed_at=timezone.now())


def _write(run: Run, feed: GrowingFile, actor: Person, data: bytes) -> None:
    before, first = feed.size, feed.size // BLOCK
    last = feed.part(first * BLOCK, before) + data
    feed.blocks.filter(number=first).delete()
    blocks = [
        Block(file=feed, number=first + at // BLOCK, data=last[at : at + BLOCK]) for at in range(0, len(last), BLOCK)
    ]
    Block.objects.bulk_create(blocks, batch_size=100)
    if feed.sender_id != actor.pk:  # whoever has sent readings has had a hand in the test
        trail.note(actor=actor, action=FED, record=feed.log)
    feed.size, feed.crc32, feed.sha256 = before + len(data), zlib.crc32(data, feed.crc32), ""
    feed.sender, feed.changed_at, feed.changes = actor, timezone.now(), feed.changes + 1
    feed.save()
    for other in run.logs:
        if other.pk != feed.log_id and before < other.size <= feed.size and _begins_with(feed, other):
            feed.log.options = other.options
            delete_record(record=other, actor=actor)
            save_record(record=feed.log, actor=actor)


def _begins_with(feed: GrowingFile, other: RunFile) -> bool:
    """Whether the other log is an earlier state of the same file, whose place the feed can take."""
    if other.is_growing:
        end = other.size - LEAST_COPY, other.size
        if end[0] < 0 or feed.part(*end) != other.growing.part(*end):
            return False
    return sha256(feed.part(0, other.size)) == other.sha256


def _keep_earlier(run: Run, feed: GrowingFile, actor: Person, content: bytes) -> None:
    services.require_room(len(run.files_of(RunFile.Kind.EARLIER)) + 1)
    stored = store_file(station_id=run.station_id, content=content)
    if not run.files.filter(file=stored).exists():
        earlier = RunFile(station=run.station, run=run, kind=RunFile.Kind.EARLIER, file=stored, name=feed.log.name)
        save_record(record=earlier, actor=actor, action=REWRITTEN)


def _store(log: RunFile, actor: Person) -> None:
    growing = log.growing
    log.file = store_file(station_id=log.station_id, content=growing.content())
    for twin in RunFile.objects.filter(run=log.run_id, file=log.file):
        delete_record(record=twin, actor=actor)
    save_record(record=log, actor=actor, action=ENDED)
    growing.delete()


@transaction.atomic
def end_feeds(*, run: Run, actor: Person) -> Run:
    """Each log that is being fed becomes a stored file, as it stands."""
    run = caught_up(locked_draft(run, actor))
    for log in run.logs:
        if log.is_growing:
            _store(log, actor)
    return run


def require_as_seen(run: Run, sheet: Sheet, seen: str | None) -> None:
    try:
        draft_rules.require_as_seen(sheet, seen)
    except ConflictError:
        if not any(log.is_growing for log in run.logs):
            raise
        raise ConflictError(
            _(
                "This test changed after you opened the page, and its log is still being fed. Check it once more. "
                "To keep it from changing, stop the logger or end the feed."
            )
        ) from None


def caught_up(run: Run) -> Run:
    """The run, once it has taken from its feeds what it takes from an upload: options, mapping and date."""
    if not (run.is_draft and GrowingFile.objects.filter(log__run=run).exclude(noted=F("changes")).exists()):
        return run
    known = run.logs
    fed = [log for log in known if log.is_growing]
    if not run.mapped:
        _identify(fed)
    recording = services.if_readable(known)
    day = services.last_day(run, recording) if recording else None
    with transaction.atomic():
        stored = locked(run)
        if not stored.is_draft or [(log.pk, log.version) for log in stored.logs] != [(k.pk, k.version) for k in known]:
            return run  # whoever changed the files has read them too
        if recording:
            recall_mapping(stored, recording)
            if stored.mapped and has_woken(stored, recording):
                stored.mapped, stored.columns = False, ""
            if day and any(log.growing.noted_day != day for log in fed):
                stored.tested_on = day
        for log in fed:
            noted = {"noted": log.growing.changes, "noted_day": day or log.growing.noted_day}
            GrowingFile.objects.filter(log=log).update(**noted)
            RunFile.objects.filter(pk=log.pk).update(signature=log.signature)
            save_record(record=log, actor=None)
        if save_record(record=stored, actor=None).version != run.version:
            run.refresh_from_db()
    return run


def _identify(fed: Sequence[RunFile]) -> None:
    """Again and again until the columns are mapped, since a file's first lines may mislead."""
    for log in fed:
        log.signature = ""
        try:
            services.identify(log, log.content())
        except InputError:
            continue  # it has no readings yet
