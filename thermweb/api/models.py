"""The tokens with which software acts for a person."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from thermweb.stations.models import Person, Record


class Token(Record):
    """`secret` is the SHA-256 of the token, which itself is never stored."""

    person = models.ForeignKey(Person, models.PROTECT, related_name="tokens", editable=False)
    name = models.CharField(_("Name"), max_length=80, help_text=_("The software that will use it."))
    secret = models.CharField(max_length=64, unique=True, editable=False)

    class Meta:
        verbose_name = _("API token")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_subject(self) -> Person:
        return self.person
