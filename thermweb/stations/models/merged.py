"""The base of records that can turn out to be duplicates."""

from typing import Any, ClassVar, Self, TypeVar, cast

from django.db import models

from .station import Record

M = TypeVar("M", bound=models.Model)


class Unmerged(models.Manager[M]):
    def get_queryset(self) -> models.QuerySet[M]:
        """Negated, or SQLite would read every row through this column's index and pass over a better one."""
        return super().get_queryset().exclude(merged_into__isnull=False)


class Mergeable(Record):
    """A duplicate stays as a row, since sealed documents and the audit trail name it. `objects` leaves it out.

    `merged_into` is always a record that has not been merged itself.
    """

    merged_into = models.ForeignKey("self", models.CASCADE, null=True, editable=False, related_name="+")
    merged_into_id: int | None

    objects: ClassVar[Unmerged[Self]] = Unmerged()

    class Meta:
        abstract = True

    @property
    def current(self) -> Self:
        """The record that stands for this one today."""
        return cast("Self", self.merged_into or self)

    @property
    def current_id(self) -> int:
        return self.merged_into_id or self.pk

    def duplicates(self) -> models.QuerySet[Self]:
        """Those that were merged into it."""
        return type(self)._base_manager.filter(merged_into=self.current_id or 0)

    def all_ids(self) -> models.QuerySet[Any]:
        """Its id and those of its duplicates, as a subquery."""
        return self.ids_under(self.current_id or 0)

    @classmethod
    def ids_under(cls, survivor: Any) -> models.QuerySet[Any]:
        """As `all_ids`, for a surviving record's id or an expression that gives one."""
        rows: Any = cls._base_manager
        return rows.filter(models.Q(pk=survivor) | models.Q(merged_into=survivor)).order_by().values("pk")

    @classmethod
    def surviving(cls, pk: Any) -> Any:
        """The id to which an id leads."""
        rows: Any = cls._base_manager  # mypy's Django plugin cannot look into an abstract model
        return rows.filter(pk=pk).values_list("merged_into", flat=True).first() or pk
