"""Who may do what. Records are read through `own` and `fetch`, so that a station sees only its own."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, overload

from django.contrib.auth import authenticate
from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from .models import Mergeable, Person, Record, Role, Station

M = TypeVar("M", bound=Model)
Rows = TypeVar("Rows", bound=QuerySet[Any])
Owner = Station | Person | Record | int
View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """A request from someone who is signed in, which the middleware ensures unless a view says otherwise."""

    user: Person


def require(person: Person, *roles: Role) -> None:
    """Any one of the roles will do."""
    if not person.holds(*roles):
        names = ", ".join(str(Person._meta.get_field(role).verbose_name) for role in roles)  # type: ignore[union-attr]
        raise PermissionDenied(_("This needs one of these roles: %(roles)s.") % {"roles": names})


def requires(*roles: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require(request.user, *roles)
            return view(request, *args, **kwargs)

        return guarded

    return decorate


@overload
def own(owner: Owner, rows: type[M]) -> QuerySet[M]: ...
@overload
def own(owner: Owner, rows: Rows) -> Rows: ...
def own(owner: Owner, rows: Any) -> Any:
    """The rows of one station, which is named by itself, by its id, or by any of its people or records."""
    station_id = owner if isinstance(owner, int) else owner.pk if isinstance(owner, Station) else owner.station_id
    return (rows if isinstance(rows, QuerySet) else rows._default_manager.all()).filter(station_id=station_id)


def fetch(person: Person, rows: type[M] | QuerySet[M], pk: Any) -> M:
    """Another station's record is a 404, like one that does not exist. A merged one gives its survivor."""
    rows = own(person, rows)
    return get_object_or_404(rows, pk=rows.model.surviving(pk) if issubclass(rows.model, Mergeable) else pk)


def password_is_right(request: Request, password: str) -> bool:
    """Wrong guesses count towards the same lock-out as signing in."""
    return authenticate(request, username=request.user.username, password=password) == request.user
