"""Mail that is to be sent, or has been."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from thermweb.common.model_fields import JSONText

from .station import Station


class Mail(models.Model):
    """To one address. `attachments` has the `name` and the `sha256` of stored files.

    It is tried at `next_try_at`. That is empty once it is sent or given up.
    """

    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    address = models.CharField(max_length=254)
    subject = models.TextField()
    body = models.TextField()
    attachments = JSONText(default=list)
    message_id = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    next_try_at = models.DateTimeField(null=True, default=timezone.now)
    tries = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("mail")
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["next_try_at"], condition=models.Q(sent_at=None), name="unsent_mail"),
            models.Index(fields=["station", "sent_at"]),
        ]

    def __str__(self) -> str:
        return self.subject
