"""A worksheet keeps what was typed. Its result is worked out whenever it is shown."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from thermweb.common.model_fields import JSONText
from thermweb.stations.models import Record
from thermweb.vehicles.models import Vehicle


class Worksheet(Record):
    """`inputs` holds its form's values in SI units, under a case file's keys with `__` for each dot."""

    class Kind(models.TextChoices):
        WALL = "wall", _("Walls")
        EXCHANGER = "exchanger", _("Exchanger length")
        CONDENSER = "condenser", _("Condenser and coil")

    kind = models.CharField(_("Kind"), max_length=12, choices=Kind.choices, editable=False)
    name = models.CharField(_("Name"), max_length=120, help_text=_("For the list and the PDF."))
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, null=True, editable=False, related_name="worksheets")
    inputs = JSONText(default=dict, editable=False)
    search = models.TextField(editable=False, default="")

    class Meta:
        verbose_name = _("worksheet")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["station", "-id"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("worksheet", args=[self.pk])

    @property
    def reads_vehicle(self) -> bool:
        """Whether it takes its layers and areas from a vehicle, as they stand."""
        return self.kind == self.Kind.WALL and self.vehicle is not None
