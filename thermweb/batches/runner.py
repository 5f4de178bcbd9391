"""The one loop for long work: importing, confirming, signing a series and judging earlier reports again.

A piece of work is a generator. Each of its steps is a transaction that is safe to repeat, after which it yields how
many items are done and how many there are. The runner stores that, and stops when its time is up.
"""

import time
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from thermweb.stations.access import own
from thermweb.stations.models import Person, Station

from .models import Batch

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
        if not stored.update(done=batch.done, total=batch.total, finished=batch.finished, state=batch.state):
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
