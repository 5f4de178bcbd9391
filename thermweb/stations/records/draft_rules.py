"""The rules that all drafts share: who may edit and sign one, and when an amendment may begin."""

from collections.abc import Collection
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.stored import Stored, digest

from ..access import require
from ..audit import trail
from ..models import Person, Record, Role
from .saving import locked

R = TypeVar("R", bound=Record)


def require_draft(record: R, actor: Person, *roles: Role) -> R:
    """A record that is no longer a draft says so in `closed_because`."""
    require(actor, *roles)
    if reason := record.closed_because:  # type: ignore[attr-defined]
        raise RefusalError(reason)
    return record


def locked_draft(record: R, actor: Person, *roles: Role) -> R:
    """The stored record, which must still be a draft. Every change to a draft begins here."""
    return require_draft(locked(record), actor, *roles)


def contributors(record: Record, *, but_for: Collection[str] = ()) -> set[int | None]:
    """The ids of the people in its audit trail, leaving out the actions in `but_for`."""
    return set(trail.history(record).exclude(action__in=but_for).values_list("person", flat=True))


def require_as_seen(content: Stored, seen: str | None) -> None:
    """`seen` is the digest of what the person had before them."""
    if seen is not None and seen != digest(content):
        raise ConflictError(_("This or its vehicle changed after you opened the page. Check it once more."))


def amendment_begun(model: type[R], original: Any, *, in_force: bool, reason: str) -> R | None:
    """The draft that amends `original` already. Where there is none, one may be begun, or else this refuses."""
    if not in_force:
        raise RefusalError(_("Only a document that is in force can be amended."))
    begun = model._default_manager.filter(amends=original).first()
    if begun is None and not reason.strip():
        raise RefusalError(_("An amendment needs a reason."))
    return begun
