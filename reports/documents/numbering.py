"""The numbers of documents. A station may go on from those of its old register, and none is ever given twice."""

import re
from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from thermweb.common.errors import RefusalError
from thermweb.stations.access import own, require
from thermweb.stations.audit import trail
from thermweb.stations.models import Person, Role, Station
from thermweb.stations.records.counters import Series

from ..models import Document, Outside

LETTERS = {"report": "", "inspection": "I", "certificate": "C", "outside": "X"}
RENUMBERED = gettext_noop("numbers set")


def series_of(station: Station, kind: str) -> Series:
    return Series(station, LETTERS[kind])


def _counts(series: Series, numbers: list[str]) -> set[int]:
    found = (re.fullmatch(rf"{re.escape(series.stem)}(\d{{1,9}})", number, re.IGNORECASE) for number in numbers)
    return {int(each[1]) for each in found if each}


def _imported(series: Series) -> set[int]:
    """The counts in this series that reports from the old register have."""
    rows = own(series.station, Outside).filter(source__isnull=False, number__istartswith=series.stem)
    return _counts(series, list(rows.values_list("number", flat=True)))


def next_numbers(station: Station, kind: str, count: int = 1) -> list[str]:
    """Within the caller's transaction, which gives them back if it fails."""
    series = series_of(station, kind)
    return series.take(count, but_for=_imported(series))


def upcoming(station: Station, kind: str) -> str:
    series = series_of(station, kind)
    return series.number(next(series.free(but_for=_imported(series))))


def highest_used(station: Station, kind: str) -> int:
    """This year: by Thermweb under any prefix, or by an imported report."""
    series = series_of(station, kind)
    issued = own(station, Document).filter(kind=kind, number__regex=rf"-{series.year}-[0-9]+$")
    counts = (int(number.rpartition("-")[2]) for number in issued.values_list("number", flat=True))
    return max((*counts, *_imported(series)), default=0)


@transaction.atomic
def set_next(*, actor: Person, counts: Mapping[str, int]) -> None:
    """By kind of document. A slip can be taken back for as long as nothing has been issued under it."""
    require(actor, Role.ADMINISTRATOR)
    changes = {}
    for kind, count in sorted(counts.items()):
        series = series_of(actor.station, kind)
        before = series.go_on_from(count)  # locks the series, so that nothing is issued before the check
        if count <= (used := highest_used(actor.station, kind)):
            text = _("%(number)s has been used, so the next must be at least %(least)d.")
            raise RefusalError(text % {"number": series.number(used), "least": used + 1})
        if before != count:
            changes[f"next_{kind}"] = [series.number(before), series.number(count)]
    if changes:
        trail.note(actor=actor, action=RENUMBERED, record=actor.station, changes=changes)
