"""Writing many records at once, with the audit entries that `records` would give each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from typing import Any

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError

from ..audit import trail
from ..models import Person, Versioned
from .saving import DELETED, differences


class BulkWrites:
    """Each call takes records of one model and one station. Those that are stored must be locked by the caller."""

    def __init__(self, actor: Person | None) -> None:
        self.actor, self._steps = actor, list[trail.Step]()

    def create(
        self, records: Sequence[Any], action: str, details: Callable[[Any], Mapping[str, Any]] = lambda record: {}
    ) -> None:
        if not records:
            return
        for record in records:
            record.version, record.created_at = 1, timezone.now()
            record.updated_at = record.created_at
        try:
            type(records[0])._base_manager.bulk_create(records)
        except IntegrityError:
            raise RefusalError(_("Someone has entered one of these in the meantime. Try again.")) from None
        for record in records:
            changes = differences(None, record) | {name: [None, value] for name, value in details(record).items()}
            self._steps.append((action, record, changes))

    def change(self, record: Versioned, action: str, **values: Any) -> None:
        before, values = copy(record), values | {"version": record.version + 1, "updated_at": timezone.now()}
        for name, value in values.items():
            setattr(record, name, value)
        record.save(update_fields=values)
        self._steps.append((action, record, differences(before, record)))

    def delete(self, records: Sequence[Versioned]) -> None:
        if records:
            self._steps += [(DELETED, record, differences(record, None)) for record in records]
            type(records[0])._base_manager.filter(pk__in=[record.pk for record in records]).delete()

    def flush(self) -> None:
        """Adds the entries so far, which locks the audit trail."""
        trail.note_all(actor=self.actor, steps=self._steps)
        self._steps = []


@contextmanager
def together(actor: Person | None) -> Iterator[BulkWrites]:
    """One transaction."""
    with transaction.atomic():
        yield (writes := BulkWrites(actor))
        writes.flush()
