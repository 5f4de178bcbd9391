"""Looking at every running test, whether or not anyone has its page open."""

import logging
import random
import threading
import time
from collections.abc import Callable, Sequence

from django.db import connections

from .boards import Standing, fed_runs, standing_of
from .models import Checkpoint

logger = logging.getLogger(__name__)

PAUSE = 15.0  # s


def make_round() -> list[Standing]:
    """A test that cannot be judged does not keep the others from their alerts."""
    found = []
    for run in fed_runs():
        try:
            found.append(standing_of(run))
        except Exception:
            logger.exception("Test %s could not be followed", run.pk)
    if spent := list(Checkpoint.objects.exclude(run__in=fed_runs()).values_list("pk", flat=True)):
        Checkpoint.objects.filter(pk__in=spent).delete()
    return [standing for standing in found if standing]


def keep_making_rounds(before: Sequence[Callable[[], object]] = ()) -> None:
    """In a thread of this process, which must not fork afterwards."""

    def for_ever() -> None:
        time.sleep(random.uniform(0, PAUSE / 5))
        while True:
            for task in (*before, make_round):
                try:
                    task()
                except Exception:
                    logger.exception("The round's task %s failed", task.__name__)
            connections.close_all()
            time.sleep(PAUSE * random.uniform(0.8, 1.2))  # so that several processes fall out of step

    threading.Thread(target=for_ever, name="rounds", daemon=True).start()
