"""The K of drafts, for lists. It is worked out again whenever anything that went into it has changed."""

from collections import defaultdict
from typing import Any

from django.db.models import Case, F, Max, QuerySet, When

from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.common.stored import digest
from thermweb.stations.models import AuditEntry, Instrument

from ..kinds.base import kind_named
from ..models import K_TEST, DraftFigure, GrowingFile, Run, RunFile
from .compose import compose
from .evaluation import software

AT_ONCE = 256
LISTED_K = Case(When(status=Run.Status.DRAFT, then=F("draft_figure__k")), default=F("k"))


def _worked_out(run: Run) -> float | None:
    if GrowingFile.objects.filter(log__run=run).exists():
        return None  # every list would read its whole log again, for a K that is still settling
    try:
        return kind_named(run.kind).listed(compose(run)).get("k")
    except (InputError, RefusalError):
        return None


def brought_up_to_date(ids: list[int]) -> dict[int, float | None]:
    """By id, for the drafts of K tests among these runs."""
    batches = (ids[start : start + AT_ONCE] for start in range(0, len(ids), AT_ONCE))
    return {pk: k for batch in batches for pk, k in _figures(batch).items()}


def of_drafts_in(rows: QuerySet[Run]) -> dict[int, float | None]:
    return brought_up_to_date(list(rows.filter(status=Run.Status.DRAFT).order_by().values_list("pk", flat=True)))


def _figures(ids: list[int]) -> dict[int, float | None]:
    drafts = Run.objects.filter(pk__in=ids, status=Run.Status.DRAFT, kind=K_TEST).order_by()
    kept = drafts.values_list("pk", "draft_figure__stamp", "draft_figure__k", "version", "vehicle", "vehicle__version")
    if not kept:
        return {}
    logs: dict[int, list[Any]] = defaultdict(list)
    files = RunFile.objects.filter(run__in=[each[0] for each in kept], kind=RunFile.Kind.LOG)
    for pk, *state in files.values_list("run", "file", "version"):
        logs[pk].append(state)
    # Every change to a calibration is in the audit trail.
    calibrated = AuditEntry.objects.filter(subject_type=Instrument._meta.label_lower).aggregate(last=Max("pk"))["last"]
    found = {}
    for pk, stamped, k, *versions in kept:
        stamp = digest([software(), versions, logs[pk], calibrated])
        if stamp != stamped and (
            run := Run.objects.select_related("station", "author", "vehicle").filter(pk=pk).first()
        ):
            k = _worked_out(run)
            DraftFigure.objects.update_or_create(run=run, defaults={"stamp": stamp, "k": k})
        found[pk] = k
    return found
