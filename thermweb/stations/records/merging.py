"""What every merge of two records does. All of it happens within the caller's transaction."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from thermweb.common.errors import RefusalError

from ..audit import trail
from ..models import Mergeable, Person, Versioned
from .saving import locked, save_record

R = TypeVar("R", bound=Mergeable)

MERGED = gettext_noop("merged")


def referring(record: Mergeable) -> Iterator[tuple[str, QuerySet[Any]]]:
    """The rows that name it, by the field in which they do. Sealed ones go on naming it, and are left out."""
    for relation in record._meta.get_fields(include_hidden=True):
        model: Any = relation.related_model
        if relation.one_to_many and not hasattr(model, "unsealed_columns"):
            name = relation.remote_field.name  # type: ignore[union-attr]
            yield name, model._base_manager.filter(**{name: record}).order_by("pk")


def locked_pair(survivor: R, duplicate: R) -> tuple[R, R]:
    """Drafts are locked before their vehicles, as a signature takes them."""
    if survivor.pk == duplicate.pk or survivor.station_id != duplicate.station_id:
        raise RefusalError(_("Choose two different records."))
    for _name, rows in referring(duplicate):
        list(rows.select_for_update(no_key=True).values_list("pk"))
    stored = {each.pk: locked(each) for each in sorted((survivor, duplicate), key=lambda each: each.pk)}
    if any(each.merged_into_id for each in stored.values()):
        raise RefusalError(_("One of these has been merged in the meantime."))
    return stored[survivor.pk], stored[duplicate.pk]


def locked_survivors(model: type[R], ids: Iterable[int], *related: str) -> dict[int, R]:
    """For each id the record that stands for it today, which cannot be merged away until the transaction ends."""
    rows = model._base_manager.select_for_update(no_key=True, of=["self"]).order_by("pk")
    found = {each.pk: each for each in (rows.select_related(*related) if related else rows).filter(pk__in=ids)}
    merged = {pk: each.merged_into_id for pk, each in found.items() if each.merged_into_id}
    survivors = locked_survivors(model, merged.values(), *related) if merged else {}
    return found | {pk: survivors[into] for pk, into in merged.items()}


def is_blank(value: Any) -> bool:
    """A count of nothing is an answer."""
    return value is None or value is False or value in ("", {}, [])


def fill_blanks(record: Versioned, source: Versioned, names: Iterable[str]) -> None:
    for name in names:
        if is_blank(getattr(record, name)):
            setattr(record, name, getattr(source, name))


def absorb(*, survivor: R, duplicate: R, actor: Person, reason: str = "") -> None:
    """Hands over all that can move. The survivor's version passes both, so no form that is open on either fits it."""
    moved: dict[str, list[Any]] = {}
    for name, rows in referring(duplicate):
        if ids := list(rows.values_list("pk", flat=True)):
            rows.update(**{name: survivor}, **({"version": F("version") + 1} if hasattr(rows.model, "version") else {}))
            moved[f"{rows.model._meta.model_name}.{name}"] = [None, ", ".join(map(str, ids))]
    duplicate.merged_into = survivor
    save_record(record=duplicate, actor=actor, action=MERGED)
    survivor.version = max(survivor.version, duplicate.version) + 1
    type(survivor)._base_manager.filter(pk=survivor.pk).update(version=survivor.version)
    said = {"duplicate": [None, f"{duplicate} (#{duplicate.pk})"]} | ({"reason": [None, reason]} if reason else {})
    trail.note(actor=actor, action=MERGED, record=survivor, changes=said | moved)
