"""The audit trail: one hash chain for each station."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from thermweb.common.i18n.languages import for_the_record
from thermweb.common.model_fields import as_json

from ..access import own
from ..models import AuditEntry, Counter, Mergeable, Person, Station, Versioned
from ..records.counters import locked_counter
from ..records.files import sha256
from ..search import search_text

SERIES = "audit"
SYSTEM = "Thermweb"
# What was done, to which record, and its changes.
Step = tuple[str, Versioned, Mapping[str, Any]]


def chained(entry: AuditEntry, previous: str) -> str:
    """Stored trails are checked against this for ever, so it must never change."""
    moment = entry.at.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    subject = [entry.subject_type, entry.subject_id, entry.record]
    return sha256(
        as_json(
            [
                previous,
                entry.station_id,
                entry.sequence,
                moment,
                entry.actor,
                entry.person,
                entry.action,
                *subject,
                entry.changes,
            ]
        ).encode()
    )


def note(*, actor: Person | None, action: str, record: Versioned, changes: Mapping[str, Any] | None = None) -> None:
    """Add an entry. This locks the station's chain, so it comes last in a transaction that does slow work."""
    note_all(actor=actor, steps=[(action, record, changes or {})])


@transaction.atomic
@for_the_record()
def note_all(*, actor: Person | None, steps: Sequence[Step]) -> None:
    """As `note`, for several records of one station."""
    if not steps:
        return
    end, entries = locked_counter(steps[0][1].station_id, SERIES), []  # type: ignore[attr-defined]
    for action, record, changes in steps:
        subject = record.audit_subject
        entry = AuditEntry(
            station_id=end.station_id,
            sequence=end.value + 1,
            at=timezone.now(),
            actor=f"{actor.name} ({actor.username})" if actor else SYSTEM,
            person=actor.pk if actor else None,
            action=action,
            subject_type=subject._meta.label_lower,
            subject_id=subject.pk,
            record=f"{record._meta.verbose_name} {record}",
            changes=dict(changes),
        )
        entry.digest, entry.search = chained(entry, end.digest), search_text(entry.record, entry.actor)
        end.value, end.digest = entry.sequence, entry.digest
        entries.append(entry)
    AuditEntry.objects.bulk_create(entries)
    end.save()


def history(record: Versioned) -> QuerySet[AuditEntry]:
    """With that of the duplicates which were merged into it."""
    ids = record.all_ids() if isinstance(record, Mergeable) else [record.pk]
    return AuditEntry.objects.filter(subject_type=record._meta.label_lower, subject_id__in=ids)


def head(station: Station) -> Counter:
    """The number and the hash of the last entry, which stand for the whole trail."""
    return own(station, Counter).filter(series=SERIES).first() or Counter()


def chain_breaks(station: Station) -> Iterator[str]:
    """Entries that were changed, removed or put in. Those added while this runs are left for the next check."""
    end = head(station)
    entries = own(station, AuditEntry).order_by("sequence")
    previous, expected = "", 1
    for entry in entries.filter(sequence__lte=end.value).iterator():
        if entry.sequence != expected:
            yield f"audit entry {expected} is missing"
        elif entry.digest != chained(entry, previous):
            yield f"audit entry {entry.sequence} does not match its hash"
        previous, expected = entry.digest, entry.sequence + 1
    if (expected - 1, previous) != (end.value, end.digest):
        yield f"the audit trail ends at entry {expected - 1}, which is not its recorded end, entry {end.value}"
    last = entries.last()
    if last and not own(station, Counter).filter(series=SERIES, value__gte=last.sequence).exists():
        yield f"audit entry {last.sequence} lies beyond the recorded end of the trail"
