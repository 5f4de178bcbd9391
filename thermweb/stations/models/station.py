"""The station, and the base of every record that belongs to one."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from thermweb.common.hosts import origin
from thermweb.common.model_fields import JSONText, Quantity

from ..addresses import server_address, site_address
from ..pem import only_certificates

DEMONSTRATION_KEY = UUID(int=1)


def within(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


class Versioned(models.Model):
    """Written only through `records.save_record`.

    `version` tells a stale form from a fresh one, and `creation_key` a form sent twice from two forms.
    """

    version = models.PositiveIntegerField(default=0, editable=False)
    creation_key = models.UUIDField(null=True, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    updated_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True

    @property
    def audit_subject(self) -> "Versioned":
        """The record on whose page a change to this one is shown."""
        return self


class Station(Versioned):
    name = models.CharField(_("Name of the station"), max_length=200)
    address = models.TextField(_("Address"), max_length=400, blank=True)
    place = models.CharField(
        _("Place"), max_length=100, blank=True, help_text=_("The town in which reports are signed.")
    )
    country_sign = models.CharField(
        _("Country sign"), max_length=3, blank=True, help_text=_("As on road vehicles: F, D, E, RUS.")
    )
    accreditation = models.CharField(_("Accreditation number"), max_length=100, blank=True)
    public_address = models.CharField(
        _("Public address"),
        max_length=200,
        blank=True,
        validators=[site_address],
        help_text=_(
            "Where an inspector reaches this Thermweb, such as https://atp.example.org. QR codes lead there for good. "
            "If it is empty, THERMWEB_URL is used; an address that works only on this computer is not printed."
        ),
    )
    time_stamp_server = models.CharField(
        _("Time-stamp server"),
        max_length=200,
        blank=True,
        validators=[server_address],
        help_text=_(
            "The address of an RFC 3161 service. Its stamps keep signatures valid after the signing key expires. "
            "While it does not answer, nothing can be issued."
        ),
    )
    time_stamp_root = models.TextField(
        _("Root certificate of the time-stamp server"),
        max_length=20_000,
        blank=True,
        validators=[only_certificates],
        help_text=_("As PEM text. Only needed if the server does not send it."),
    )
    time_zone = models.CharField(
        _("Time zone"), max_length=60, default="UTC", help_text=_("The zone in which the loggers' clocks run.")
    )
    language = models.CharField(_("Language of reports"), max_length=15, default="en")
    logo = models.ForeignKey("stations.StoredFile", models.PROTECT, null=True, blank=True, related_name="+")
    number_prefix = models.CharField(
        _("Prefix of numbers"),
        max_length=12,
        default="ATP",
        validators=[RegexValidator(r"^[\w-]+\Z", _("Use letters, digits and hyphens."))],
        help_text=_("ATP gives the report ATP-2026-0001."),
    )
    round_before_classing = models.BooleanField(
        _("Round K to two decimals before deciding the class"),
        default=False,
        help_text=_("Otherwise the unrounded K decides. Reports say which."),
    )
    standing_text = models.TextField(
        _("Standing text"),
        max_length=1000,
        blank=True,
        help_text=_("Printed in every report as you type it, such as your terms or how a report may be copied."),
    )
    short_reports = models.BooleanField(
        _("Keep the reports of K tests short"),
        default=False,
        help_text=_("Models 1 and 2, the areas, the conditions and one chart. The full annex is attached to the PDF."),
    )
    offers_direct_method = models.BooleanField(
        _("Offer Method D (direct; a proposal)"), default=False, help_text=_("It is no part of the treaty.")
    )
    requires_calibrations = models.BooleanField(
        _("A mark needs valid calibrations"),
        default=False,
        help_text=_("Of every sensor and meter of the test, and of the gauge where dimensions enter K."),
    )
    issues_certificates = models.BooleanField(
        _("This station may issue certificates"),
        default=False,
        help_text=_(
            "As the competent authority, or by its delegation. Otherwise it prepares drafts for the authority."
        ),
    )
    authority = models.CharField(_("Competent authority"), max_length=300, blank=True)
    k_test_ages = models.CharField(
        _("Ages at which only a K test will do"),
        max_length=40,
        blank=True,
        validators=[RegexValidator(r"^[1-9][0-9]?([,; ]+[1-9][0-9]?)*\Z", _("Give whole years, such as 15, 24."))],
        help_text=_("In years, where your state sets any: 12 in France; 15, 24 in Spain. A certificate ends there."),
    )
    k_test_every = models.PositiveSmallIntegerField(
        _("And after the last, every so many years"), null=True, blank=True, validators=within(1, 99)
    )

    mails_documents = models.BooleanField(_("Offer to mail a job's documents to its client"), default=False)
    reminder_months = models.PositiveSmallIntegerField(
        _("Remind clients so many months before a vehicle falls due"),
        null=True,
        blank=True,
        validators=within(1, 12),
        help_text=_("Blank means that no reminders are sent."),
    )
    reply_address = models.EmailField(_("Address for clients' replies"), blank=True)
    requires_second_factor = models.BooleanField(
        _("Reviewers, issuers and administrators need a second factor"),
        default=False,
        help_text=_("Whoever has none is asked to set up an authenticator app before they can go on."),
    )

    edition = models.CharField(
        _("Edition of ATP that the station works to"),
        max_length=120,
        blank=True,
        help_text=_("As reports are to name it, such as “as amended on 25 August 2026”."),
    )
    confirmed_rules = JSONText(default=dict, editable=False)  # the day on which each of `edition.RULES` was confirmed
    changed_figures = JSONText(default=dict, editable=False)

    temperature_uncertainty = Quantity(_("Temperature sensors"), unit="K", default=0.1, validators=within(0, 5))
    power_uncertainty = Quantity(_("Power"), unit="%", default=0.5, validators=within(0, 20))
    dimension_uncertainty = Quantity(_("Each dimension"), unit="mm", default=5.0, validators=within(0, 100))
    area_uncertainty = Quantity(_("A maker's areas"), unit="%", default=0.5, validators=within(0, 20))
    conductivity_uncertainty = Quantity(_("Conductivity λ"), unit="W/m·K", default=0.005, validators=within(0, 0.02))

    class Meta:
        verbose_name = _("station")

    def __str__(self) -> str:
        return self.name

    @property
    def station_id(self) -> int:
        return self.pk

    @property
    def is_demonstration(self) -> bool:
        return self.creation_key == DEMONSTRATION_KEY

    @property
    def site_url(self) -> str:
        """Where its documents' public pages are."""
        try:
            return origin(self.public_address)  # in ASCII, since a scanner has to guess a QR code's encoding
        except ValueError:
            return self.public_address.rstrip("/") or settings.SITE_URL


class Record(Versioned):
    station = models.ForeignKey(Station, models.PROTECT, editable=False, related_name="+")

    class Meta:
        abstract = True
