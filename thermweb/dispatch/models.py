"""A client's private links, and what has been mailed to it."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from thermweb.stations.models import Client, Mail, Record, Station


class ClientLink(Record):
    """`secret` is the SHA-256 of the link's token, which itself is never stored."""

    client = models.ForeignKey(Client, models.PROTECT, related_name="links", editable=False)
    name = models.CharField(_("For whom"), max_length=80)
    secret = models.CharField(max_length=64, unique=True, editable=False)
    valid_until = models.DateField(_("Last day"), editable=False)

    class Meta:
        verbose_name = _("private link")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_ended(self) -> bool:
        return self.valid_until < timezone.localdate()

    @property
    def audit_subject(self) -> Client:
        return self.client


class Mailed(models.Model):
    """That a `matter`, which is a document or a reminder, has been put in the mail to an address.

    If that mail is discarded, the matter is owed again.
    """

    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    mail = models.ForeignKey(Mail, models.CASCADE, related_name="+")
    matter = models.CharField(max_length=80)
    address = models.CharField(max_length=254)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["station", "matter", "address"], name="mailed_once")]
