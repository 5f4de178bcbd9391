"""A run is one test of one vehicle."""

import zlib
from typing import Any

from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations import atp
from calculations.case import METHODS
from thermweb.common.errors import RefusalError
from thermweb.common.model_fields import JSONText, Quantity
from thermweb.stations.models import Instrument, Person, Record, Station, StoredFile
from thermweb.stations.models.station import within
from thermweb.stations.records.files import read_file, sha256
from thermweb.vehicles.models import Vehicle

# The keys of the kinds of test, which `kinds.KINDS` lists.
K_TEST, IN_SERVICE, EFFICIENCY, MULTI_TEMPERATURE = "k", "in_service", "efficiency", "multi_temperature"
BLOCK = 32_768  # bytes


def _sensors(label: Any) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=[MaxValueValidator(500)])


class Run(Record):
    """Only a draft can be edited. From submission on, everything that is shown comes from `snapshot`.

    `kind` is a key of `kinds.KINDS`. The K test has columns for its figures, and any other keeps them in `inputs`.

    `mapping` gives each used column of the logs its `role`, and perhaps a `compartment`, a `position`, an
    `instrument` (by id) and the reason for which it is `excluded`. `columns` is the signature of the headings for which
    it was last confirmed, and the run is `mapped` while its logs have those. `instruments` has the ids of those behind
    each figure that is typed, by the figure's name.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SUBMITTED = "submitted", _("Awaiting review")
        APPROVED = "approved", _("Approved")
        SUPERSEDED = "superseded", _("Superseded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Mode(models.TextChoices):
        HEATING = "heating", _("Internal heating")
        COOLING = "cooling", _("Internal cooling")

    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="runs", editable=False)
    author = models.ForeignKey(Person, models.PROTECT, related_name="+", editable=False)
    kind = models.CharField(_("Kind of test"), max_length=20, default=K_TEST, editable=False)
    inputs = JSONText(default=dict, editable=False)
    status = models.CharField(_("Status"), max_length=12, choices=Status.choices, default=Status.DRAFT, editable=False)
    language = models.CharField(_("Language of the report"), max_length=15, default="en")
    remarks = models.TextField(_("Remarks"), max_length=4000, blank=True, help_text=_("Printed in the report."))
    tested_by = models.CharField(
        _("Tested by"), max_length=150, blank=True, help_text=_("If that is not the person who enters the test.")
    )
    place = models.CharField(
        _("Place of the test"), max_length=200, blank=True, help_text=_("Blank means at the station.")
    )
    received_on = models.DateField(_("Received on"), null=True, blank=True)

    class_sought = models.CharField(_("Class sought"), max_length=2, blank=True, choices=[(n, n) for n in atp.K_LIMITS])
    mode = models.CharField(_("Kind of test"), max_length=10, choices=Mode.choices, default=Mode.HEATING)
    tested_on = models.DateField(_("The test ended on"), null=True, blank=True)
    power = Quantity(_("Power W1"), unit="W", large=True, help_text=_("Of the heaters, or taken by the cooling coil."))
    inside_temperature = Quantity(_("Inside temperature Ti"), unit="°C")
    outside_temperature = Quantity(_("Outside temperature Te"), unit="°C")
    fan_power = Quantity(_("Fans W2"), unit="W", large=True, help_text=_("Unless the power includes them."))
    cable_loss = Quantity(_("Cable loss"), unit="W", large=True, help_text=_("Between the meter and the body."))
    fan_flow = Quantity(_("Air flow of the inside fans"), unit="m³/h", large=True)
    air_speed = Quantity(_("Air speed in the chamber"), unit="m/s", help_text=_("10 cm from the walls."))
    fluid_temperature = Quantity(_("Fluid in the cooling coil"), unit="°C")
    dew_point = Quantity(_("Dew point outside"), unit="°C", validators=within(-60, 60))
    doors_closed_at = models.DateTimeField(
        _("Doors closed"), null=True, blank=True, help_text=_("With a log, blank means its first reading.")
    )

    averaged_from = models.DateTimeField(_("Means taken from"), null=True, blank=True)
    averaged_to = models.DateTimeField(_("Means taken to"), null=True, blank=True)
    steady_hours = Quantity(_("Length of the steady period"), unit="h")
    inside_sensors = _sensors(_("Working sensors inside"))
    outside_sensors = _sensors(_("Working sensors outside"))
    inside_variation = Quantity(_("Variation of Ti"), unit="± K")
    outside_variation = Quantity(_("Variation of Te"), unit="± K")
    inside_spread = Quantity(_("Greatest spread inside"), unit="K")
    outside_spread = Quantity(_("Greatest spread outside"), unit="K")

    method = models.CharField(_("Method of record"), max_length=10, choices=[(m, m) for m in METHODS], blank=True)
    conductivity = Quantity(
        _("Conductivity λ"), unit="W/m·K", help_text=_("Blank gives 0.025, or 0.035 for Method D (tanks).")
    )
    conductivity_justification = models.TextField(
        _("Why this conductivity"), max_length=2000, blank=True, help_text=_("Printed in the report.")
    )
    inside_film = Quantity(_("Inside film αi"), unit="W/m²K")
    outside_film = Quantity(_("Outside film αe"), unit="W/m²K")
    target_ratio = Quantity(
        _("Target ratio Se/Si"),
        validators=within(1.001, 3),
        help_text=_("For an estimate beside the result of record, which it never changes."),
    )
    all_iterations = models.BooleanField(_("Show the iterations of methods that are not of record"), default=False)

    mapping = JSONText(default=dict, editable=False)
    instruments = JSONText(default=dict, editable=False)
    mapped = models.BooleanField(default=False, editable=False)
    columns = models.CharField(max_length=64, blank=True, editable=False)
    steady_start = models.FloatField(null=True, editable=False)
    steady_end = models.FloatField(null=True, editable=False)
    calculation_hours = models.FloatField(default=atp.CALCULATION_HOURS, editable=False)

    amends = models.OneToOneField("self", models.PROTECT, null=True, editable=False, related_name="amendment")
    # What an amendment's steps have changed in its vehicle, as each column's old and new value.
    vehicle_changes = JSONText(default=dict, editable=False)
    amendment_reason = models.TextField(_("Reason for the amendment"), max_length=1000, blank=True)
    returned_with = models.TextField(editable=False, blank=True)
    snapshot = models.ForeignKey("Snapshot", models.PROTECT, null=True, editable=False, related_name="+")
    submitter = models.ForeignKey(Person, models.PROTECT, null=True, editable=False, related_name="+")

    # Copies from the snapshot and the report, for lists and for fits across tests.
    k = models.FloatField("K", null=True, editable=False)
    mark = models.CharField(_("Mark"), max_length=4, blank=True, editable=False)
    shape = models.CharField(max_length=20, blank=True, editable=False)
    inside_area = models.FloatField(null=True, editable=False)
    outside_area = models.FloatField(null=True, editable=False)
    gauge = models.ForeignKey(Instrument, models.PROTECT, null=True, editable=False, related_name="+")
    report_number = models.CharField(_("Report"), max_length=60, blank=True, editable=False)

    unaudited = ("shape", "inside_area", "outside_area", "submitter", "columns", "gauge", "vehicle_changes")

    class Meta:
        verbose_name = _("test")
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["station", "-id"]),
            models.Index(fields=["station", "status", "-id"]),
            models.Index(fields=["station", "tested_on"]),
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(status="draft") | models.Q(snapshot__isnull=False), name="submitted_with_snapshot"
            )
        ]

    def __str__(self) -> str:
        return f"{self.pk}: {self.vehicle}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @property
    def closed_because(self) -> str:
        return "" if self.is_draft else gettext("This test has been submitted, so it can no longer be edited.")

    def files_of(self, kind: str) -> "list[RunFile]":
        if not self.pk:
            return []
        return list(self.files.filter(kind=kind).select_related("file", "growing").defer("file__compressed"))

    @property
    def logs(self) -> "list[RunFile]":
        return self.files_of(RunFile.Kind.LOG)

    @property
    def pictures(self) -> "list[RunFile]":
        return self.files_of(RunFile.Kind.PICTURE)


class RunFile(Record):
    """`options` are a case file's for reading a log. `signature` stands for its column headings.

    A log that is still being fed has no stored `file` yet, but a `growing` one.
    """

    class Kind(models.TextChoices):
        LOG = "log"
        PICTURE = "picture"
        EARLIER = "earlier"  # a log as it was before its logger changed readings in it

    run = models.ForeignKey(Run, models.CASCADE, related_name="files")
    kind = models.CharField(max_length=10, choices=Kind.choices)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    name = models.CharField(max_length=200)
    caption = models.CharField(max_length=200, blank=True)
    options = JSONText(default=dict)
    signature = models.CharField(max_length=64, blank=True, db_index=True)

    unaudited = ("run", "signature")

    class Meta:
        verbose_name = _("file")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["run", "file"], name="a_file_once_in_a_run")]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_subject(self) -> Run:
        return self.run

    @property
    def is_growing(self) -> bool:
        return self.file is None

    @property
    def sha256(self) -> str:
        return self.file.sha256 if self.file else self.growing.digest()

    @property
    def size(self) -> int:
        return (self.file or self.growing).size

    def content(self) -> bytes:
        return read_file(self.station_id, self.file.sha256) if self.file else self.growing.content()


class GrowingFile(models.Model):
    """The bytes of a log that is being fed, in blocks, so that adding to them costs the same at any length.

    `name` is the sender's for it. `sha256` is blank until someone asks for it. `changes` counts every change, of which
    `rewrites` did more than append. The run has taken note of the first `noted` changes, which reached `noted_day`.
    """

    log = models.OneToOneField(RunFile, models.CASCADE, related_name="growing")
    name = models.CharField(max_length=200)
    sender = models.ForeignKey(Person, models.PROTECT, related_name="+")
    size = models.PositiveBigIntegerField(default=0)
    crc32 = models.PositiveBigIntegerField(default=0)
    sha256 = models.CharField(max_length=64, blank=True)
    changed_at = models.DateTimeField()
    changes = models.PositiveBigIntegerField(default=0)
    rewrites = models.PositiveBigIntegerField(default=0)
    noted = models.PositiveBigIntegerField(default=0)
    noted_day = models.DateField(null=True)

    def part(self, start: int, end: int) -> bytes:
        first = start // BLOCK
        blocks = self.blocks.filter(number__range=(first, (end - 1) // BLOCK)).order_by("number")
        return b"".join(blocks.values_list("data", flat=True))[start - first * BLOCK : end - first * BLOCK]

    def content(self) -> bytes:
        """As it was when this row was read, whatever has been appended since."""
        content = self.part(0, self.size)
        if (len(content), zlib.crc32(content)) != (self.size, self.crc32):
            raise RefusalError(gettext("The logger's file has just been replaced. Try again."))
        return content

    def digest(self) -> str:
        if not self.sha256:
            self.sha256 = sha256(self.content())
            GrowingFile.objects.filter(pk=self.pk, changes=self.changes).update(sha256=self.sha256)
        return self.sha256


class Block(models.Model):
    """All of a file's blocks but its last hold `BLOCK` bytes."""

    file = models.ForeignKey(GrowingFile, models.CASCADE, related_name="blocks")
    number = models.PositiveIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["file", "number"], name="one_block_at_a_place")]


class RememberedMapping(models.Model):
    """The mapping that was last confirmed for a logger, which is known by its column headings."""

    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    signature = models.CharField(max_length=64)
    mapping = JSONText()
    passed_over = JSONText(default=list)  # unused columns that showed something

    class Meta:
        constraints = [models.UniqueConstraint(fields=["station", "signature"], name="one_mapping_of_a_logger")]


class Evaluation(models.Model):
    """A cache of a draft's last calculation. `key` is the hash of all that went into it."""

    run = models.OneToOneField(Run, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64)
    data = JSONText()


class DraftFigure(models.Model):
    """A cache of a draft's K, for lists. `stamp` stands for the state of all that went into it."""

    run = models.OneToOneField(Run, models.CASCADE, related_name="draft_figure")
    stamp = models.CharField(max_length=64)
    k = models.FloatField(null=True)


class Snapshot(models.Model):
    """A run's sheet as it was submitted; `frozen` reads it."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="snapshots")
    data = JSONText()
    sha256 = models.CharField(max_length=64)

    unsealed_columns = ()

    def __str__(self) -> str:
        return self.sha256


class Rejudgement(models.Model):
    """What today's rules find in a test that was submitted under earlier ones. `findings` is null until it is judged.

    A release that changes a verdict adds one for every such test in a migration.
    """

    run = models.OneToOneField(Run, models.CASCADE, related_name="+")
    snapshot = models.ForeignKey(Snapshot, models.CASCADE, related_name="+")
    findings = JSONText(null=True)
    differs = models.BooleanField(null=True, db_index=True)
