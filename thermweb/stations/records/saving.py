"""The one way in which records are written: checked against their version, and with an entry in the audit trail."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.db import IntegrityError, models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from thermweb.common.changes import worded_changes
from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.i18n.dates import moment
from thermweb.common.i18n.languages import for_the_record
from thermweb.common.i18n.numbers import MISSING
from thermweb.common.i18n.sentences import at

from ..audit import trail
from ..models import Person, StoredFile, Versioned
from .files import file_digest

R = TypeVar("R", bound=Versioned)

CREATED, CHANGED, DELETED = gettext_noop("created"), gettext_noop("changed"), gettext_noop("deleted")
_UNIMPORTANT = {"version", "updated_at", "last_login"}
_BOOKKEEPING = {"id", "station", "creation_key", "created_at", "search", *_UNIMPORTANT}
_SECRET = {"password", "secret", "code_secret"}


def _shown(record: Versioned, field: "models.Field[Any, Any]") -> Any:
    value = field.value_from_object(record)
    if value is None or value == "":
        return None
    if field.name in _SECRET:
        return "(secret)"
    if field.related_model is StoredFile:
        return file_digest(record, field.name)
    if field.is_relation:
        return str(getattr(record, field.name))
    return value if isinstance(value, str | int | float | dict | list) else str(value)


def flat_changes(name: str, before: Any, after: Any) -> dict[str, list[Any]]:
    """Within JSON, only the keys that changed."""
    if before == after or (not before and not after and 0 not in (before, after)):
        return {}
    if not (isinstance(before or {}, dict) and isinstance(after or {}, dict) and (before or after)):
        return {name: [before, after]}
    before, after = before or {}, after or {}
    return {
        k: v
        for key in before | after
        for k, v in flat_changes(f"{name}.{key}", before.get(key), after.get(key)).items()
    }


@for_the_record()
def differences(before: Versioned | None, after: Versioned | None) -> dict[str, list[Any]]:
    model = type(before or after)
    changes: dict[str, list[Any]] = {}
    assert issubclass(model, Versioned)
    for field in model._meta.concrete_fields:
        if field.name in _BOOKKEEPING or field.name in getattr(model, "unaudited", ()):
            continue
        if before and after and field.value_from_object(before) == field.value_from_object(after):
            continue
        old, new = (_shown(record, field) if record else None for record in (before, after))
        same_name = before and after and old == new and (field.is_relation or field.name in _SECRET)
        changes |= {field.name: [old, new]} if same_name else flat_changes(field.name, old, new)
    return changes


def locked(record: R) -> R:
    """The record as it is stored, held until the transaction ends."""
    stored = record.__class__._base_manager.select_for_update(no_key=True).filter(pk=record.pk).first()
    if stored is None:
        raise RefusalError(_("Someone has deleted this in the meantime."))
    return stored


def _conflict(stored: Versioned, changes: Mapping[str, list[Any]]) -> ConflictError:
    last = trail.history(stored.audit_subject).first()
    theirs = "; ".join(at(name, old[:60] or MISSING) for name, old, _new in worded_changes(type(stored), changes))
    text = _(
        "%(who)s changed this at %(when)s, after you opened it. Nothing was saved, and what you typed is still here. "
        "Saving again would replace these stored values: %(values)s."
    )
    return ConflictError(
        text % {"who": last.actor if last else "?", "when": moment(stored.updated_at), "values": theirs[:600]},
        stored.version,
    )


@transaction.atomic
def save_record(*, record: R, actor: Person | None, action: str = "", details: Mapping[str, Any] | None = None) -> R:
    """Raises `ConflictError` unless `record.version` is the stored one. A form sent twice makes one record."""
    stored = locked(record) if record.pk else None
    changes = differences(stored, record)
    if stored and not action and set(_changed_columns(stored, record)) <= _UNIMPORTANT:
        record.version = stored.version
        return record
    if stored and stored.version != record.version:
        raise _conflict(stored, changes)
    record.version += 1
    record.updated_at = timezone.now()
    try:
        with transaction.atomic():
            record.save(update_fields=_changed_columns(stored, record) if stored else None)
    except IntegrityError:
        record.version -= 1
        if not stored and (twin := already_created(record)):
            return twin
        raise RefusalError(_("There is one like this already.")) from None
    changes |= {name: [None, value] for name, value in (details or {}).items() if value}
    trail.note(actor=actor, action=action or (CHANGED if stored else CREATED), record=record, changes=changes)
    return record


def _changed_columns(stored: Versioned, record: Versioned) -> list[str]:
    """Sealed tables refuse an update that so much as names a sealed column."""
    return [f.name for f in record._meta.concrete_fields if f.value_from_object(stored) != f.value_from_object(record)]


def already_created(record: R) -> R | None:
    """The record that an earlier sending of the same form made."""
    if record.pk or not record.creation_key:
        return None
    twin = type(record)._base_manager.filter(creation_key=record.creation_key).first()
    twin = getattr(twin, "current", twin)
    return twin if twin and twin.station_id == record.station_id else None  # type: ignore[attr-defined, union-attr]


@transaction.atomic
def delete_record(*, record: Versioned, actor: Person) -> None:
    """The audit trail keeps its values."""
    stored = locked(record)
    trail.note(actor=actor, action=DELETED, record=stored, changes=differences(stored, None))
    try:
        stored.delete()
    except models.ProtectedError:
        raise RefusalError(_("Other records rest on this one, so it cannot be deleted.")) from None
