"""The people of a station, its clients, and the links that found a new one."""

from enum import StrEnum
from typing import Any, NoReturn

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from .merged import Mergeable
from .station import Record


class Role(StrEnum):
    """Each names a field of `Person`. One person may hold several."""

    OPERATOR = "is_operator"
    REVIEWER = "is_reviewer"
    ADMINISTRATOR = "is_administrator"
    ISSUER = "is_issuer"


class People(BaseUserManager["Person"]):
    def get_queryset(self) -> "models.QuerySet[Person]":
        return super().get_queryset().select_related("station")

    def create_superuser(self, **fields: Any) -> NoReturn:
        raise CommandError("Everyone belongs to a station. `thermweb add-station` prints a link that creates one.")


class Person(AbstractBaseUser, Record):
    username = models.CharField(_("User name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("Full name"), max_length=150, help_text=_("As reports print it."))
    email = models.EmailField(_("Email"), blank=True)
    is_operator = models.BooleanField(_("Operator"), default=False, help_text=_("Enters vehicles and tests."))
    is_reviewer = models.BooleanField(_("Reviewer"), default=False, help_text=_("Approves other people's tests."))
    is_issuer = models.BooleanField(_("Issuer"), default=False, help_text=_("Issues and withdraws certificates."))
    is_administrator = models.BooleanField(
        _("Administrator"), default=False, help_text=_("Manages people, settings and the signing key.")
    )
    is_active = models.BooleanField(_("Active"), default=True, help_text=_("Clear this when someone leaves."))
    language = models.CharField(_("Language"), max_length=20, blank=True)  # blank: as the browser asks
    date_format = models.CharField(_("Dates"), max_length=10, blank=True)  # blank: as is usual in the language
    code_secret = models.CharField(_("Second factor"), max_length=40, blank=True, editable=False)  # in hexadecimal
    last_code_step = models.PositiveBigIntegerField(default=0, editable=False)  # so that no code works twice
    recovery_codes = models.TextField(blank=True, editable=False)  # the SHA-256 of each that is unused

    objects = People()

    unaudited = ("last_code_step", "recovery_codes")

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    class Meta:
        verbose_name = _("person")
        verbose_name_plural = _("people")
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("person", args=[self.pk])

    def clean(self) -> None:
        """Twins that an earlier release let in can still be edited. No two databases agree on case."""
        super().clean()
        names = dict(Person.objects.values_list("pk", "username"))
        taken = {name.casefold() for pk, name in names.items() if pk != self.pk and name != self.username}
        if names.get(self.pk) != self.username and self.username.casefold() in taken:
            raise ValidationError({"username": _("This user name is taken, with other capitals.")})

    def holds(self, *roles: Role) -> bool:
        """Any one of the roles; with none named, being active is enough."""
        return self.is_active and (not roles or any(getattr(self, role) for role in roles))

    @property
    def roles(self) -> list[Any]:
        return [Person._meta.get_field(role).verbose_name for role in Role if getattr(self, role)]  # type: ignore[union-attr]

    @property
    def must_have_second_factor(self) -> bool:
        return self.station.requires_second_factor and self.holds(Role.REVIEWER, Role.ISSUER, Role.ADMINISTRATOR)

    @property
    def is_staff(self) -> bool:
        """Whether Django's admin lets this person in."""
        return self.holds(Role.REVIEWER, Role.ADMINISTRATOR)


class Client(Mergeable):
    name = models.CharField(_("Name"), max_length=200)
    address = models.TextField(_("Address"), max_length=400, blank=True)
    contact = models.CharField(_("Contact"), max_length=200, blank=True, help_text=_("Not printed on documents."))
    language = models.CharField(_("Language"), max_length=20, blank=True)  # blank: that of the station's reports

    class Meta:
        verbose_name = _("client")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["station", "name"], condition=models.Q(merged_into=None), name="one_client_of_a_name"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("client", args=[self.pk])


class Contact(Record):
    """Someone at a client, and which of the station's mail they get."""

    client = models.ForeignKey(Client, models.PROTECT, related_name="contacts", editable=False)
    name = models.CharField(_("Name"), max_length=150)
    email = models.EmailField(_("Email"), blank=True)
    phone = models.CharField(_("Phone"), max_length=40, blank=True)
    gets_documents = models.BooleanField(_("Gets the documents"), default=True)
    gets_reminders = models.BooleanField(_("Gets reminders of what falls due"), default=True)

    class Meta:
        verbose_name = _("contact")
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_subject(self) -> Client:
        return self.client


class Guess(models.Model):
    """A recent try at something that is secret, under the name of whoever made it."""

    who = models.CharField(max_length=80, db_index=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)


class SetupLink(models.Model):
    """A `first` link works only while the installation has no station."""

    digest = models.CharField(max_length=64, unique=True)
    first = models.BooleanField()
    created_at = models.DateTimeField(default=timezone.now)


# Who may prepare a certificate or an inspection.
PREPARERS = (Role.OPERATOR, Role.REVIEWER, Role.ISSUER)
# Who may keep the registers of clients and instruments.
KEEPERS = (Role.OPERATOR, Role.ADMINISTRATOR)
