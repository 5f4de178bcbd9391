"""The one loop for long work: importing, confirming, signing a series and judging earlier reports again.

A piece of work is a generator. Each of its steps is a transaction that is safe to repeat, after which it yields how
many items are done and how many there are. The runner stores that, and stops when its time is up.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any

from django.db import connections, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone, translation

from thermweb.stations.access import own
from thermweb.stations.models import Person, Station

from .models import Batch

logger = logging.getLogger(__name__)

GIVEN_UP_AFTER = timedelta(seconds=45)  # longer than any step takes
Steps = Iterator[tuple[int, int]]


def batches(station: Station, kind: str, subject: int = 0, signer: Person | None = None) -> QuerySet[Batch]:
    return own(station, Batch).filter(kind=kind, subject=subject, signer=signer).order_by("-pk")


@transaction.atomic
def begin(station: Station, kind: str, subject: int = 0, signer: Person | None = None, **values: Any) -> Batch:
    """It takes the place of any earlier batch of the same work."""
    batches(station, kind, subject, signer).delete()
    return Batch.objects.create(station=station, kind=kind, subject=subject, signer=signer, **values)


def resumed(station: Station, kind: str, subject: int = 0) -> Batch:
    """For work that needs no password."""
    return batches(station, kind, subject).filter(finished=False).first() or begin(station, kind, subject)


def progress_of(batch: Batch, steps: Steps) -> Iterator[Batch]:
    """Takes the steps, and stores each one's progress. It ends early if the batch is deleted meanwhile."""
    stored = Batch.objects.filter(pk=batch.pk)
    for batch.done, batch.total in steps:
        batch.finished = batch.done >= batch.total
        if not stored.update(
            done=batch.done,
            total=batch.total,
            finished=batch.finished,
            state=batch.state,
            alive_at=batch.alive_at and timezone.now(),
        ):
            break
        yield batch
    batch.finished = True
    stored.update(finished=True)


def advance(batch: Batch, steps: Steps, seconds: float) -> None:
    """One step, and more for `seconds`. A first step that had to prepare for long earns the others as much time."""
    begun, end = time.monotonic(), None
    for _batch in progress_of(batch, steps):
        now = time.monotonic()
        end = end or now + (seconds and max(seconds, now - begun))
        if now >= end and not batch.finished:
            return


def in_background(batch: Batch, steps: Callable[[Batch], Steps]) -> None:
    """Starts a thread for it, unless one is at work. After a kill, the next call takes over where that one was."""
    now, language, zone = timezone.now(), translation.get_language(), timezone.get_current_timezone()
    idle = Q(alive_at=None) | Q(alive_at__lt=now - GIVEN_UP_AFTER)

    def work() -> None:
        try:
            with translation.override(language), timezone.override(zone):
                stored = Batch.objects.get(pk=batch.pk)
                deque(progress_of(stored, steps(stored)), maxlen=0)
        except Exception:
            logger.exception("A batch has stopped. Its page starts it again")
        finally:
            connections.close_all()

    if Batch.objects.filter(idle, pk=batch.pk, finished=False).update(alive_at=now):
        threading.Thread(target=work, daemon=True).start()
