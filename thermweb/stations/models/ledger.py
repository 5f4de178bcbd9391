"""What is only ever added to: stored files, the audit trail, and the counters behind numbers."""

import zlib

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from thermweb.common.changes import record_name
from thermweb.common.facts import lower_first
from thermweb.common.model_fields import JSONText

from .station import Station


class StoredFile(models.Model):
    """An upload or a PDF, compressed. `sha256` and `size` are those of the original."""

    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    sha256 = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()
    compressed = models.BinaryField()

    unsealed_columns = ()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["station", "sha256"], name="one_copy_of_a_file")]

    def __str__(self) -> str:
        return self.sha256

    def unpacked(self) -> bytes:
        return zlib.decompress(self.compressed)


class Counter(models.Model):
    """The last number given in a series. For the audit trail, `digest` is the hash of its last entry."""

    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    series = models.CharField(max_length=40)
    value = models.PositiveBigIntegerField(default=0)
    digest = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["station", "series"], name="one_counter_of_a_series")]


class AuditEntry(models.Model):
    """Names are frozen as text. `changes` maps each field to its values before and after."""

    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField(_("When"))
    actor = models.CharField(_("Who"), max_length=310)
    person = models.PositiveBigIntegerField(null=True)  # the actor's id, which no change of name affects
    action = models.CharField(_("Step"), max_length=40)
    subject_type = models.CharField(max_length=60)
    subject_id = models.PositiveBigIntegerField()
    record = models.TextField(_("Record"))
    changes = JSONText()
    digest = models.CharField(max_length=64)
    search = models.TextField(default="")  # no part of the hash

    unsealed_columns = ()

    class Meta:
        verbose_name = _("audit entry")
        verbose_name_plural = _("audit trail")
        ordering = ["-sequence"]
        constraints = [models.UniqueConstraint(fields=["station", "sequence"], name="one_entry_at_a_place")]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.sequence}: {gettext(self.action)} {lower_first(record_name(self.record))}"
