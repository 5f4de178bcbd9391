"""A vehicle holds all that Models 1 A and 1 B ask."""

from typing import Any, ClassVar

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from thermweb.common.model_fields import JSONText, Quantity
from thermweb.stations.models import Client, Instrument, Mergeable, Person, Record, StoredFile
from thermweb.stations.models.merged import Unmerged
from thermweb.stations.models.station import within

# What sets one unit apart from the next of its type. A copy leaves these blank.
IDENTITY = ("registration", "serial_number", "body_number", "first_in_service", "built_on")
OPENINGS = ("rear_doors", "side_doors", "vents", "ice_hatches")
WALL_PARTS = {"roof": gettext_noop("Roof"), "floor": gettext_noop("Floor"), "sides": gettext_noop("Side walls")}
# The last two are as the side walls, unless they are described.
ALL_WALL_PARTS = WALL_PARTS | {"front": gettext_noop("Front wall"), "doors": gettext_noop("Doors")}


def _count(label: Any) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=[MaxValueValidator(999)])


def _description(label: Any, help_text: Any = "") -> "models.TextField[str, str]":
    return models.TextField(label, max_length=2000, blank=True, help_text=help_text)


class Vehicles(Unmerged["Vehicle"]):
    def of_client(self, client: Client) -> "models.QuerySet[Vehicle]":
        return self.filter(models.Q(owner=client) | models.Q(submitter=client))


class Vehicle(Mergeable):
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
    multi_temperature = models.BooleanField(
        _("It has bulkheads and several evaporators"),
        default=False,
        help_text=_("A signed layout counts until an inspection finds the body without bulkheads."),
    )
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

    objects: ClassVar[Vehicles] = Vehicles()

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

    @property
    def particulars(self) -> str:
        """What tells it from another of the same registration."""
        return " · ".join(map(str, filter(None, (self.type_name, self.serial_number, self.body_number, self.owner))))


class UnitModel(Record):
    """A model of mechanical refrigeration unit, or of evaporator. Its capacity serves every vehicle that has one."""

    class Use(models.TextChoices):
        UNIT = "unit", _("Unit, or host unit")
        EVAPORATOR = "evaporator", _("Evaporator of a multi-temperature unit")

    use = models.CharField(_("Kind"), max_length=10, choices=Use.choices, default=Use.UNIT)
    make = models.CharField(_("Make"), max_length=80)
    model = models.CharField(_("Model"), max_length=80)
    refrigerant = models.CharField(_("Refrigerant"), max_length=40, blank=True)
    compressors = models.PositiveSmallIntegerField(_("Compressors"), default=1, validators=within(1, 9))
    stages = models.PositiveSmallIntegerField(_("Stages of compression"), default=1, validators=within(1, 9))
    air_flow = Quantity(_("Air flow"), unit="m³/h", large=True, validators=within(0, 1e6))

    class Meta:
        verbose_name = _("unit model")
        ordering = ["make", "model", "pk"]

    def __str__(self) -> str:
        return ", ".join(filter(None, (f"{self.make} {self.model}", self.refrigerant)))

    def get_absolute_url(self) -> str:
        return reverse("unit-model", args=[self.pk])

    @property
    def rating(self) -> "CapacityReport | None":
        """Its latest report in force."""
        return self.reports.filter(status=CapacityReport.Status.CONFIRMED).first()


class CapacityReport(Record):
    """A Model 10 report: this station's own, or another's with its PDF. It counts once a second person confirms it.

    `capacities` lists a `temperature` and a `capacity` for each level. `test` is the id of the station's own run.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("Awaiting confirmation")
        CONFIRMED = "confirmed", _("In force")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    unit_model = models.ForeignKey(UnitModel, models.PROTECT, related_name="reports", editable=False)
    number = models.CharField(_("Number of the report"), max_length=60)
    tested_by = models.CharField(_("Station that tested it"), max_length=200)
    tested_on = models.DateField(_("Date of the test"))
    capacities = JSONText(default=list, editable=False)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, editable=False, related_name="+")
    status = models.CharField(_("Status"), max_length=10, choices=Status.choices, default=Status.DRAFT, editable=False)
    status_reason = models.TextField(editable=False, blank=True)
    test = models.PositiveBigIntegerField(null=True, unique=True, editable=False)
    confirmer = models.ForeignKey(Person, models.PROTECT, null=True, editable=False, related_name="+")

    class Meta:
        verbose_name = _("capacity report")
        ordering = ["-tested_on", "-pk"]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("capacity-report", args=[self.pk])

    @property
    def closed_because(self) -> str:
        is_draft = self.status == self.Status.DRAFT
        return "" if is_draft else gettext("This report has been confirmed, so it can no longer be edited.")


class Appliance(Mergeable):
    """Version 1.0.0 typed a report's number, class and `capacities` here. Such a record still counts as evidence.

    That version also ticked `adjustable` unasked, so it is believed only where it is `answered`.
    """

    class Family(models.TextChoices):
        MECHANICAL = "F", _("Mechanical refrigeration")
        REFRIGERANT = "R", _("Ice, eutectic plates or liquefied gas")
        HEATER = "C", _("Heating")
        BOTH = "B", _("Refrigeration and heating")

    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="appliances", editable=False)
    family = models.CharField(_("Kind"), max_length=1, choices=Family.choices, default=Family.MECHANICAL)
    unit_model = models.ForeignKey(
        UnitModel,
        models.PROTECT,
        verbose_name=_("Unit model"),
        null=True,
        blank=True,
        related_name="fitted",
        limit_choices_to={"use": UnitModel.Use.UNIT},
        help_text=_("From the register, which gives its names and its tested capacity."),
    )
    fitted_on = models.DateField(
        _("Fitted on"), null=True, blank=True, help_text=_("Blank means that it came with the new body.")
    )
    source = models.CharField(
        _("Source of cold or heat"), max_length=80, blank=True, help_text=_("Such as eutectic plates, or diesel.")
    )
    output = Quantity(
        _("Reserve of cold, or heating capacity"),
        unit="kJ, W",
        large=True,
        validators=within(1, 1e6),
        help_text=_("To compare a refrigerated or heated unit with its type."),
    )
    make = models.CharField(_("Make"), max_length=80)
    model = models.CharField(_("Model"), max_length=80, blank=True)
    refrigerant = models.CharField(_("Refrigerant"), max_length=40, blank=True)
    serial_number = models.CharField(_("Serial number"), max_length=60, blank=True)
    year = models.PositiveSmallIntegerField(
        _("Year made"), null=True, blank=True, validators=[MinValueValidator(1950), MaxValueValidator(2200)]
    )
    adjustable = models.BooleanField(_("Can be set to any temperature from +12 °C down"), default=False)
    answered = models.BooleanField(default=False, editable=False)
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
    replacement_refrigerant = models.CharField(_("Replacement refrigerant"), max_length=40, blank=True)
    refrigerant_replaced_on = models.DateField(_("Replaced on"), null=True, blank=True)
    # The serial numbers and names under which this same unit was recorded before they were corrected.
    once_called = JSONText(default=list, editable=False)

    class Meta:
        verbose_name = _("appliance")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.make} {self.model}".strip()

    @property
    def audit_subject(self) -> Vehicle:
        return self.vehicle
