"""The register of instruments and their calibrations."""

from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from thermweb.common.facts import quantity
from thermweb.common.model_fields import JSONText, Quantity

from ..instruments.points import Grid, Points, grids
from .ledger import StoredFile
from .station import Record


class Instrument(Record):
    class Kind(models.TextChoices):
        SENSOR = "sensor", _("Temperature sensor")
        METER = "meter", _("Power meter")
        GAUGE = "gauge", _("Length gauge")

    UNITS = {"sensor": "K", "meter": "%", "gauge": "mm"}
    # A correction or an uncertainty beyond these was typed in another unit.
    LARGEST = {"sensor": 5.0, "meter": 20.0, "gauge": 40.0}

    kind = models.CharField(_("Kind"), max_length=10, choices=Kind.choices, default=Kind.SENSOR)
    name = models.CharField(_("Name"), max_length=60, help_text=_("A log's column of this name is matched to it."))
    description = models.CharField(_("Make and model"), max_length=200, blank=True)
    serial_number = models.CharField(
        _("Serial number"), max_length=40, blank=True, help_text=_("A logger whose file states it is matched to it.")
    )
    retired = models.BooleanField(_("Retired"), default=False, help_text=_("No longer offered, and never due."))

    class Meta:
        verbose_name = _("instrument")
        ordering = ["-kind", "pk"]
        constraints = [models.UniqueConstraint(fields=["station", "name"], name="one_instrument_of_a_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.pk])

    @property
    def unit(self) -> str:
        """Of its corrections and uncertainties."""
        return self.UNITS[self.kind]

    def calibration_on(self, day: date) -> "Calibration | None":
        """The latest that was made by that day, even if it had expired."""
        return next((each for each in self.calibrations.all() if each.calibrated_on <= day), None)


class Calibration(Record):
    """`correction` is added to the reading. It and `uncertainty` are in the instrument's unit.

    Where there are `points`, they give both, and `uncertainty` is only the largest of theirs.
    """

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="calibrations")
    certificate = models.CharField(_("Certificate number"), max_length=80)
    laboratory = models.CharField(_("Laboratory"), max_length=120, blank=True)
    calibrated_on = models.DateField(_("Calibrated on"))
    valid_until = models.DateField(_("Valid until"))
    correction = Quantity(_("Correction"), default=0.0)
    uncertainty = Quantity(_("Expanded uncertainty"), default=0.0)
    coverage_factor = Quantity(_("Coverage factor"), default=2.0)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    file_name = models.CharField(max_length=200, blank=True)
    points = JSONText(_("Points"), null=True, blank=True)

    class Meta:
        verbose_name = _("calibration")
        ordering = ["-calibrated_on", "-pk"]
        constraints = [
            models.CheckConstraint(condition=models.Q(valid_until__gte=models.F("calibrated_on")), name="valid_after"),
            models.CheckConstraint(condition=models.Q(uncertainty__gte=0, coverage_factor__gt=0), name="uncertain"),
        ]

    def __str__(self) -> str:
        return f"{self.instrument}, {self.certificate}"

    @property
    def audit_subject(self) -> Instrument:
        return self.instrument

    @property
    def standard(self) -> float:
        return float(self.uncertainty / self.coverage_factor)

    @property
    def table(self) -> Points | None:
        return Points.model_validate(self.points) if self.points else None

    @property
    def grids(self) -> list[Grid]:
        return grids({self.certificate: table}) if (table := self.table) else []

    @property
    def corrects_by(self) -> str:
        """Its one correction, or the span of its points."""
        return str(self.table or quantity(self.correction, self.instrument.unit))

    @property
    def batch(self) -> str:
        """Instruments that one laboratory calibrated on one day share its reference, and so its error."""
        return f"{self.laboratory} {self.calibrated_on}".strip()
