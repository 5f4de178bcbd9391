"""The demonstration's test in progress. Its logger is simulated, and keeps time with the clock on the wall."""

import zlib
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from django.db import transaction
from django.utils import timezone

from calculations.simulation import simulated_csv
from thermweb.common.errors import RefusalError
from thermweb.live.models import Alert, Board
from thermweb.runs.logs import feeds, services
from thermweb.runs.models import GrowingFile, Run
from thermweb.stations.models import Person

from . import data

NAME = "simulated-chamber.csv"
BEGUN = timedelta(hours=11)  # ago, when it is first seen
HOURS, INTERVAL = 30, 60
HEADING_LINES = 2


def begin(run: Run, actor: Person) -> None:
    start = (timezone.now() - BEGUN).replace(second=0, microsecond=0)
    feeds.append(run=run, actor=actor, name=NAME, offset=0, crc32=0, data=_so_far(start))


def _so_far(start: datetime) -> bytes:
    content = simulated_csv(conductance=data.TRAILER_CONDUCTANCE, hours=HOURS, interval=INTERVAL, start=start, seed=3)
    rows = int((timezone.now() - start).total_seconds() // INTERVAL) + 1
    return b"".join(content.splitlines(keepends=True)[: HEADING_LINES + rows])


def go_on() -> None:
    """Adds the readings that are due. A test that has run its course begins again, unless someone has ended it."""
    ours = {"log__station__creation_key": data.STATION["creation_key"], "log__run__status": Run.Status.DRAFT}
    feed = GrowingFile.objects.filter(name=NAME, **ours).select_related("log__run", "sender").first()
    if feed is None:
        return
    first_row = feed.part(0, 2000).splitlines()[HEADING_LINES].decode()
    run, start = feed.log.run, datetime.fromisoformat(first_row.partition(",")[0]).replace(tzinfo=UTC)
    with suppress(RefusalError), timezone.override(data.STATION["time_zone"]):  # another process may be first
        content = _so_far(start)
        if timezone.now() - start < timedelta(hours=HOURS) and zlib.crc32(content[: feed.size]) == feed.crc32:
            if new := content[feed.size :]:
                feeds.append(run=run, actor=feed.sender, name=NAME, offset=feed.size, crc32=feed.crc32, data=new)
            return
        with transaction.atomic():
            services.remove_log(log=feed.log, actor=feed.sender)
            for model in (Alert, Board):
                model.objects.filter(run=run).delete()
            begin(run, feed.sender)
