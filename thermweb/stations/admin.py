"""The admin shows a station's own records and edits none, since every write goes through a service."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.contrib import admin
from django.contrib.auth import admin as auth_admin  # noqa: F401 (it registers Group)
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from thermweb.common.changes import record_name
from thermweb.common.facts import dash
from thermweb.common.i18n.dates import moment
from thermweb.common.templatetags.figures import changes

from .access import own
from .models import AuditEntry, Client, Instrument, Person
from .search import matching, scanned

admin.site.unregister(Group)  # roles take the place of Django's groups and permissions


def labelled(name: str, label: Any, worded: Callable[[Any], Any] = dash) -> Callable[[Any], Any]:
    """A column or a row for a value whose own name or text would be English."""

    def value(record: Any) -> Any:
        return worded(getattr(record, name))

    value.__name__ = name
    return admin.display(value, description=label, ordering=name)


class StationAdmin(admin.ModelAdmin):
    show_full_result_count = False

    def get_queryset(self, request: Any) -> QuerySet[Any]:
        return own(request.user, super().get_queryset(request))

    def get_search_results(self, request: Any, queryset: Any, search_term: str) -> tuple[Any, bool]:
        """As on the lists' own pages."""
        fields = self.get_search_fields(request)
        find = matching if all(name.endswith("search") for name in fields) else scanned
        return find(queryset, search_term, *fields) if fields else queryset, False

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return obj.get_absolute_url() if hasattr(obj, "get_absolute_url") else None

    def has_module_permission(self, request: Any) -> bool:
        return self.has_view_permission(request)

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return bool(request.user.is_staff)

    def _never(self, request: Any, obj: Any = None) -> bool:
        return False

    has_add_permission = has_change_permission = has_delete_permission = _never


@admin.register(Person)
class PersonAdmin(StationAdmin):
    fields = list_display = (
        "name",
        "username",
        "is_operator",
        "is_reviewer",
        "is_issuer",
        "is_administrator",
        "is_active",
    )


@admin.register(Client)
class ClientAdmin(StationAdmin):
    list_display = ("name", "contact")
    search_fields = ("name",)


@admin.register(Instrument)
class InstrumentAdmin(StationAdmin):
    list_display = ("name", "kind", "description", "retired")
    list_filter = ("kind",)


@admin.register(AuditEntry)
class AuditAdmin(StationAdmin):
    list_display = (
        labelled("sequence", _("Number")),
        labelled("at", _("When"), moment),
        "actor",
        labelled("action", _("Step"), gettext),
        labelled("record", _("Record"), record_name),
    )
    fields: ClassVar[Any] = (
        *list_display,
        admin.display(lambda entry: changes(entry), description=_("Changes")),
        labelled("digest", "SHA-256"),
    )
