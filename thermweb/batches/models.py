"""How far a piece of long work has come."""

from django.db import models

from thermweb.common.model_fields import JSONText
from thermweb.stations.models import Person, Station


class Batch(models.Model):
    """Work that takes many requests. `subject` is the id of what it is about, and `state` is the work's own.

    Work that signs has a `signer`, and goes on only in the `sign_in` in which that person gave their password.
    """

    station = models.ForeignKey(Station, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    subject = models.PositiveBigIntegerField(default=0)
    signer = models.ForeignKey(Person, models.CASCADE, null=True, related_name="+")
    sign_in = models.CharField(max_length=64, blank=True)
    state = JSONText(default=dict)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    # When a thread that works on it in the background last gave a sign of life.
    alive_at = models.DateTimeField(null=True)
    finished = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["station", "kind", "subject"])]
