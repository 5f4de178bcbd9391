"""A vehicle holds all that Models 1 A and 1 B ask."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from thermweb.common.model_fields import JSONText, Quantity
from thermweb.stations.models import Client, Instrument, Record
from thermweb.stations.models.station import within

# What sets one unit apart from the next of its type. A copy leaves these blank.
IDENTITY = ("registration", "serial_number", "body_number", "first_in_service", "built_on")
OPENINGS = ("rear_doors", "side_doors", "vents", "ice_hatches")
WALL_PARTS = {"roof": gettext_noop("Roof"), "floor": gettext_noop("Floor"), "sides": gettext_noop("Side walls")}


def _count(label: Any) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=[MaxValueValidator(999)])


def _description(label: Any, help_text: Any = "") -> "models.TextField[str, str]":
    return models.TextField(label, max_length=2000, blank=True, help_text=help_text)


class Vehicle(Record):
    """`body` is a case file's, perhaps incomplete. `walls` lists each part's layers from the inside out."""

    class Kind(models.TextChoices):
        SEMI_TRAILER = "semi-trailer", _("Semi-trailer")
        TRAILER = "trailer", _("Trailer")
        LORRY = "lorry", _("Lorry or van")
        WAGON = "wagon", _("Wagon")
        CONTAINER = "container", _("Container")
        OTHER = "other", _("Other")

    kind = models.CharField(_("Kind of equipment"), max_length=20, choices=Kind.choices, default=Kind.SEMI_TRAILER)
    make = models.CharField(_("Make"), max_length=120, blank=True)
    registration = models.CharField(_("Registration"), max_length=40, blank=True)
    serial_number = models.CharField(_("Serial number or VIN"), max_length=60, blank=True)
    first_in_service = models.DateField(_("First in service"), null=True, blank=True)
    tare = Quantity(_("Tare"), unit="kg", large=True, validators=within(0, 200_000))
    payload = Quantity(_("Payload"), unit="kg", large=True, validators=within(0, 200_000))

    body_make = models.CharField(_("Make of the body"), max_length=120, blank=True)
    body_type = models.CharField(_("Type of the body"), max_length=120, blank=True)
    body_number = models.CharField(_("Number of the body"), max_length=60, blank=True)
    builder = models.CharField(_("Builder"), max_length=200, blank=True)
    built_on = models.DateField(_("Date built"), null=True, blank=True)
    owner = models.ForeignKey(Client, models.PROTECT, null=True, blank=True, related_name="+")
    submitter = models.ForeignKey(Client, models.PROTECT, null=True, blank=True, related_name="+")

    walls = JSONText(default=dict, editable=False)
    peculiarities = _description(_("Structural peculiarities"), _("Such as wheel arches or an uneven surface."))
    rear_doors = _count(_("Rear doors"))
    side_doors = _count(_("Side doors"))
    vents = _count(_("Vents"))
    ice_hatches = _count(_("Ice hatches"))
    meat_rails = _count(_("Meat rails"))
    openings = _description(_("Place and size of the openings"))
    accessories = _description(_("Accessories"))
    manholes = _description(_("Manholes and their covers"))
    discharge_pipes = _description(_("Discharge pipes"))
    cradles = _description(_("Cradles"))

    body = JSONText(default=dict, editable=False)
    gauge = models.ForeignKey(
        Instrument,
        models.PROTECT,
        verbose_name=_("Measured with"),
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"kind": Instrument.Kind.GAUGE},
        help_text=_("Its correction is applied to every measured dimension."),
    )
    search = models.TextField(editable=False, default="")

    class Meta:
        verbose_name = _("vehicle")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["station", "-id"])]

    def __str__(self) -> str:
        return self.equipment_number or gettext("Unnumbered vehicle")

    def get_absolute_url(self) -> str:
        return reverse("vehicle", args=[self.pk])

    @property
    def equipment_number(self) -> str:
        return self.registration or self.body_number or self.serial_number

    @property
    def type_name(self) -> str:
        return " ".join(filter(None, (self.body_make or self.make, self.body_type))) or self.get_kind_display()


class Appliance(Record):
    """`capacities` lists a `temperature` and a `capacity` for each row of a unit's own test report."""

    class Family(models.TextChoices):
        MECHANICAL = "F", _("Mechanical refrigeration")
        REFRIGERANT = "R", _("Ice, eutectic plates or liquefied gas")
        HEATER = "C", _("Heating")
        BOTH = "B", _("Refrigeration and heating")

    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="appliances", editable=False)
    family = models.CharField(_("Kind"), max_length=1, choices=Family.choices, default=Family.MECHANICAL)
    make = models.CharField(_("Make"), max_length=80)
    model = models.CharField(_("Model"), max_length=80, blank=True)
    refrigerant = models.CharField(_("Refrigerant"), max_length=40, blank=True)
    serial_number = models.CharField(_("Serial number"), max_length=60, blank=True)
    year = models.PositiveSmallIntegerField(
        _("Year made"), null=True, blank=True, validators=[MinValueValidator(1950), MaxValueValidator(2200)]
    )
    adjustable = models.BooleanField(_("Can be set to any temperature from +12 °C down"), default=True)
    dependent = models.BooleanField(_("Runs off the vehicle's engine"), default=False)
    removable = models.BooleanField(_("It, or a vital part of it, is removable"), default=False)
    frozen_elsewhere = models.BooleanField(_("Its eutectic plates are frozen elsewhere"), default=False)
    report_number = models.CharField(_("Efficiency test report"), max_length=60, blank=True)
    report_station = models.CharField(_("Station that tested it"), max_length=120, blank=True)
    report_date = models.DateField(_("Date of that report"), null=True, blank=True)
    tested_class = models.CharField(
        _("Class that it earned"),
        max_length=1,
        blank=True,
        help_text=_("The last letter of the mark. Not needed for a unit with capacities."),
    )
    capacities = JSONText(default=list, editable=False)
    air_flow = Quantity(_("Air flow"), unit="m³/h", large=True, validators=within(0, 1e6))

    class Meta:
        verbose_name = _("appliance")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.make} {self.model}".strip()

    @property
    def audit_subject(self) -> Vehicle:
        return self.vehicle
