"""Issued documents, and the drafts from which certificates and inspection reports are issued."""

import secrets
from datetime import date
from typing import Any, cast

from django.db import models
from django.db.models import ExpressionWrapper
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations import atp
from calculations.validity import expiry
from thermweb.common.model_fields import JSONText, Quantity
from thermweb.runs.models import K_TEST, Run
from thermweb.stations.models import Person, Record, StoredFile
from thermweb.stations.models.station import within
from thermweb.vehicles.description import CitedReport
from thermweb.vehicles.models import Vehicle

from .documents.contents import CertificateContent, InspectionContent, OutsideContent, readable


def new_token() -> str:
    return secrets.token_urlsafe(18)


BASIS_NAMES = {
    "test": _("K test"),
    "conformity": _("Conformity with a type"),
    "inspection": _("Inspection of the body"),
    "transfer": _("Transfer of a certificate"),
}

# The station's own certificates, and those that the authority issued on its drafts.
ISSUED_FOR_THE_STATION = models.Q(kind="certificate") | models.Q(outside__finding="certificate", rests_on__isnull=False)
# Directly, or through an inspection.
RESTS_ON_DISCREDITED = models.Q(rests_on__discredited=True) | models.Q(
    rests_on__kind="inspection", rests_on__rests_on__discredited=True
)


class Documents(models.QuerySet["Document"]):
    def reports(self) -> "Documents":
        """Whatever a certificate can rest on."""
        return self.exclude(kind=Document.Kind.CERTIFICATE)

    def k_tests(self) -> "Documents":
        """Of this station or of another: whatever can approve a type."""
        return self.filter(models.Q(run__kind=K_TEST) | models.Q(outside__finding=Outside.Finding.K_TEST))

    def origins(self) -> "Documents":
        """Whatever can tell an inspection of the body's K."""
        return self.k_tests() | self.filter(outside__finding=Outside.Finding.CERTIFICATE)

    def of(self, vehicle: Vehicle) -> "Documents":
        """With those of the duplicates that were merged into it, which `vehicle.documents` lacks."""
        return self.filter(vehicle__in=vehicle.all_ids())

    def of_any(self, ids: Any) -> "Documents":
        """As `of`, for the ids of several vehicles."""
        records = Vehicle._base_manager.order_by().values("pk")
        return self.filter(vehicle__in=records.filter(pk__in=ids).union(records.filter(merged_into__in=ids)))

    def with_standing(self) -> "Documents":
        """So that `standing` needs no query of its own."""
        return self.annotate(rests_on_discredited=ExpressionWrapper(RESTS_ON_DISCREDITED, models.BooleanField()))

    def for_lists(self) -> "Documents":
        """With the standing, and with an outside report's own number, day and kind."""
        theirs = {"their_number": "number", "their_day": "tested_on", "their_kind": "finding"}
        return self.with_standing().annotate(**{name: models.F(f"outside__{of}") for name, of in theirs.items()})

    def in_force(self) -> "Documents":
        return self.filter(status=Document.Status.VALID)


class Document(Record):
    """Only its status ever changes. A test report is drawn from its run's snapshot, the others from `content`.

    `vehicle` is the record for which it was issued. That may have been merged since, so ask for its `current` one.
    """

    class Kind(models.TextChoices):
        REPORT = "report", _("Test report")
        INSPECTION = "inspection", _("Inspection report")
        CERTIFICATE = "certificate", _("Certificate")
        OUTSIDE = "outside", _("Outside report")

    class Status(models.TextChoices):
        VALID = "valid", _("In force")
        SUPERSEDED = "superseded", _("Superseded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Standing(models.TextChoices):
        VALID = "valid", _("In force")
        FLAGGED = "flagged", _("Flagged")
        EXPIRED = "expired", _("Expired")
        SUPERSEDED = "superseded", _("Superseded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    kind = models.CharField(_("Kind"), max_length=12, choices=Kind.choices)
    number = models.CharField(_("Number"), max_length=40)
    revision = models.PositiveSmallIntegerField(default=0)
    token = models.CharField(max_length=40, unique=True, default=new_token)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    content = JSONText(default=dict)
    signer = models.CharField(_("Signed by"), max_length=150)
    mark = models.CharField(_("Mark"), max_length=20, blank=True)
    equipment_number = models.CharField(_("Equipment number"), max_length=60)
    valid_until = models.DateField(_("Valid until"), null=True)
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="documents")
    run = models.OneToOneField(Run, models.PROTECT, null=True, related_name="report")
    rests_on = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, related_name="successor")
    search = models.TextField(default="")
    # An outside report that came from a spreadsheet. That is its `file`, unless its own PDF was added to the draft.
    imported = models.BooleanField(default=False)
    has_pdf = models.BooleanField(default=True)

    status = models.CharField(_("Status"), max_length=12, choices=Status.choices, default=Status.VALID)
    status_reason = models.TextField(blank=True)

    # Of a report: it, or a later revision, was withdrawn, or a revision gave a worse result, so nothing may rest on it.
    # Of a certificate: its vehicle's history no longer bears it out.
    discredited = models.BooleanField(default=False)

    objects = Documents.as_manager()

    unsealed_columns = ("status", "status_reason", "discredited", "version", "updated_at")
    unaudited = ("content", "token")

    class Meta:
        verbose_name = _("document")
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["station", "number", "revision"], name="one_of_a_number")]
        indexes = [
            models.Index(fields=["station", "-id"]),
            models.Index(fields=["station"], condition=models.Q(discredited=True), name="discredited_documents"),
            models.Index(fields=["station", "status", "valid_until"]),
            models.Index(fields=["station", "mark", "created_at", "vehicle", "kind"]),
            models.Index(fields=["vehicle", "kind"]),
        ]

    def __str__(self) -> str:
        return f"{self.number}-R{self.revision}" if self.revision else self.number

    def get_absolute_url(self) -> str:
        return reverse("document", args=[self.pk])

    @property
    def in_force(self) -> bool:
        return self.status == self.Status.VALID

    def _theirs(self, name: str, field: str) -> Any:
        if self.kind != self.Kind.OUTSIDE:
            return None
        return getattr(self, name) if hasattr(self, name) else getattr(self.as_outside.figures, field)

    @property
    def known_as(self) -> str:
        """Its number, which for an outside report is the other side's."""
        return str(self._theirs("their_number", "number") or self)

    @property
    def dated(self) -> date:
        """The day of its issue, or the one that an outside report has of its own."""
        return cast("date", self._theirs("their_day", "tested_on") or timezone.localdate(self.created_at))

    @property
    def certifies(self) -> bool:
        """Whether it is a certificate, of this station or of anyone else."""
        return self.kind == self.Kind.CERTIFICATE or self._theirs("their_kind", "finding") == "certificate"

    @property
    def kind_name(self) -> str:
        """Of the certificates from outside, only one that the station applied for rests on a report."""
        if self.kind == self.Kind.OUTSIDE and self.certifies:
            return (
                gettext("The authority's certificate") if self.rests_on_id else str(Outside.Finding.CERTIFICATE.label)
            )
        return str(self.get_kind_display())

    @property
    def flagged(self) -> bool:
        """Whether its evidence was withdrawn, revised for the worse or overtaken. `evidence.standing` says why."""
        if not self.in_force or (self.kind == self.Kind.CERTIFICATE and self.discredited):
            return self.in_force
        if hasattr(self, "rests_on_discredited"):
            return bool(self.rests_on_discredited)
        return bool(self.rests_on_id) and Document.objects.filter(RESTS_ON_DISCREDITED, pk=self.pk).exists()

    @property
    def standing(self) -> "Document.Standing":
        """What every page, list, export and answer of the API says of it."""
        if not self.in_force:
            return self.Standing(self.status)
        return self.Standing.EXPIRED if self.expired else self.Standing.FLAGGED if self.flagged else self.Standing.VALID

    @property
    def k(self) -> float | None:
        """As a report states it."""
        if self.kind == self.Kind.INSPECTION:
            return self.as_inspection.inspection.k_when_new
        return self.run.k if self.run else None

    @property
    def basis(self) -> str:
        """What a certificate's body rests on, as a key of `BASIS_NAMES`. The authority's goes by the draft's report."""
        if self.kind == self.Kind.CERTIFICATE:
            return str(self.content["basis"])
        if not (self.certifies and (report := self.rests_on)):
            return ""
        if report.vehicle.current_id != self.vehicle.current_id:
            return "conformity"
        if report.certifies:
            return "transfer"
        return "inspection" if "inspection" in (report.kind, report._theirs("their_kind", "finding")) else "test"

    @property
    def basis_name(self) -> str:
        return str(BASIS_NAMES.get(self.basis, ""))

    @property
    def as_certificate(self) -> CertificateContent:
        return CertificateContent.model_validate(readable(self.content))

    @property
    def other_evidence(self) -> list[CitedReport]:
        """What a certificate cites besides `rests_on`, which is the body's report."""
        if self.kind != self.Kind.CERTIFICATE:
            return []
        content = self.as_certificate
        return [each for each in content.reports if each != content.report]

    @property
    def as_inspection(self) -> InspectionContent:
        return InspectionContent.model_validate(readable(self.content))

    @property
    def as_outside(self) -> OutsideContent:
        return OutsideContent.model_validate(readable(self.content))

    @property
    def expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < timezone.localdate()


class Duplicate(Record):
    """A certified duplicate of a certificate. It shares the original's number, public page and status."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="duplicates")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    count = models.PositiveSmallIntegerField()

    unsealed_columns = ()

    class Meta:
        verbose_name = _("certified duplicate")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.document}-duplicate-{self.count}"

    @property
    def audit_subject(self) -> Document:
        return self.document


class Draft(Record):
    """Editable until it has its `document`."""

    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="%(class)ss", editable=False)
    author = models.ForeignKey(Person, models.PROTECT, related_name="+", editable=False)
    language = models.CharField(_("Language"), max_length=15, default="en")
    amends = models.OneToOneField(Document, models.PROTECT, null=True, editable=False, related_name="+")
    amendment_reason = models.TextField(_("Reason for the amendment"), max_length=300, blank=True)
    document = models.OneToOneField(Document, models.PROTECT, null=True, editable=False, related_name="%(class)s")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return gettext("for %(vehicle)s") % {"vehicle": self.vehicle}

    def get_absolute_url(self) -> str:
        return reverse(f"{self._meta.model_name}", args=[self.pk])

    @property
    def closed_because(self) -> str:
        return gettext("This has been issued, so it can no longer be edited.") if self.document_id else ""

    @property
    def kind_name(self) -> str:
        return str(self._meta.verbose_name)

    @property
    def needs_second_person(self) -> bool:
        return self.amends_id is not None


def _years() -> "models.PositiveSmallIntegerField[int, int]":
    choices = [(n + 1, n + 1) for n in range(atp.INSPECTION_YEARS)]
    return models.PositiveSmallIntegerField(_("For how many years"), default=atp.INSPECTION_YEARS, choices=choices)


def _state(label: Any) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=200)


class Inspection(Draft):
    """An expert's inspection of a unit in service, which gives a Model 3 report. `pictures` are `Attached`."""

    STATES = ("roof", "sides", "ends", "floor", "doors", "seals", "drains", "air_tightness")

    inspected_on = models.DateField(_("Inspected on"))
    inspected_by = models.CharField(_("Inspected by"), max_length=150, blank=True)
    place = models.CharField(_("Place"), max_length=200, blank=True, help_text=_("Blank means at the station."))
    received_on = models.DateField(
        _("Received on"), null=True, blank=True, help_text=_("Blank means the day of the inspection.")
    )
    order_reference = models.CharField(_("Client's order reference"), max_length=60, blank=True)
    recorder_verified_on = models.DateField(_("Temperature recorder last verified on"), null=True, blank=True)
    pictures = JSONText(default=list, editable=False)
    report = models.ForeignKey(
        Document,
        models.PROTECT,
        verbose_name=_("Earlier report of this station"),
        null=True,
        blank=True,
        related_name="+",
    )
    other_report = models.CharField(
        _("Or another station's report"), max_length=200, blank=True, help_text=_("Its number, station and date.")
    )
    k_when_new = Quantity(
        _("K when new"), unit="W/m²K", validators=within(0.01, 5), help_text=_("From that other report.")
    )
    mean_area = Quantity(
        _("Mean surface S"), unit="m²", validators=within(0.5, 2000), help_text=_("From that other report.")
    )
    roof = _state(_("Roof"))
    sides = _state(_("Side walls"))
    ends = _state(_("End walls"))
    floor = _state(_("Floor"))
    doors = _state(_("Doors and openings"))
    seals = _state(_("Seals"))
    drains = _state(_("Drains"))
    air_tightness = _state(_("Air-tightness"))
    remarks = models.TextField(_("Remarks"), max_length=2000, blank=True)
    mark = models.CharField(
        _("Fit for class"), max_length=2, blank=True, choices=[(name, name) for name in atp.K_LIMITS]
    )
    years = _years()

    class Meta:
        verbose_name = _("inspection")

    @property
    def valid_until(self) -> date | None:
        return expiry(self.inspected_on, self.years) if self.mark else None


class RegisterImport(Record):
    """A spreadsheet of vehicles and earlier reports, and what came of it. One from the command may have no `author`.

    `options` say how it is read. `refused` lists the rows that were left out, and `notes` all else that was not used.
    """

    class Status(models.TextChoices):
        PREVIEW = "preview", _("Not imported yet")
        RUNNING = "running", _("Partly imported")
        DONE = "done", _("Imported")

    name = models.CharField(_("File"), max_length=150)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    author = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    status = models.CharField(_("Status"), max_length=10, choices=Status.choices, default=Status.PREVIEW)
    options = JSONText(default=dict)
    new_clients = models.PositiveIntegerField(default=0)
    new_vehicles = models.PositiveIntegerField(default=0)
    new_reports = models.PositiveIntegerField(default=0)
    refused = JSONText(default=list)
    notes = JSONText(default=list)

    unaudited = ("refused", "notes")

    class Meta:
        verbose_name = _("import")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def added(self) -> dict[str, int]:
        return {"vehicles": self.new_vehicles, "reports": self.new_reports, "clients": self.new_clients}

    @property
    def unconfirmed(self) -> "models.QuerySet[Outside]":
        return self.reports.filter(document=None)


# What an outside report's fields are called where it is an earlier certificate.
OF_A_CERTIFICATE = {
    "number": _("Number of the certificate"),
    "tested_by": _("Authority that issued it"),
    "tested_on": _("Issued on"),
}


class Outside(Draft):
    """A report from another station, or from before Thermweb. `appliance` is the `key` of one of the vehicle's.

    One that was imported has its `source`, its `line` there, and the `doubts` that whoever confirms it should know of.
    """

    class Doubt(models.TextChoices):
        REFUSED_ROW = "refused_row", _("Another row of this vehicle or report was refused, and may say otherwise.")
        NO_CLASS = "no_class", _("The spreadsheet gives no class, so it is taken from K alone.")
        NO_DAY = "no_day", _("The spreadsheet gives no day for the test, so the earliest is taken.")
        SAME_K = "same_k", _("Its K is that of an earlier test, so it may be an inspection.")
        ENDS_SOONER = "ends_sooner", _("The spreadsheet says that it ends sooner than a report of this kind does.")
        OTHER_RESULT = "other_result", _("The spreadsheet gives it a result or status that is not understood.")
        FAILED = "failed", _("The spreadsheet says that it failed, so it gives the body no class.")

    class Finding(models.TextChoices):
        K_TEST = "k_test", _("K test")
        INSPECTION = "inspection", _("Inspection of the body")
        EFFICIENCY_TEST = "efficiency_test", _("Efficiency test")
        IN_SERVICE_CHECK = "in_service_check", _("In-service check")
        CERTIFICATE = "certificate", _("Earlier certificate")

    finding = models.CharField(_("Kind of report"), max_length=20, choices=Finding.choices, default=Finding.K_TEST)
    number = models.CharField(_("Number of the report"), max_length=60)
    tested_by = models.CharField(_("Station that issued it"), max_length=200)
    tested_on = models.DateField(_("Date of the test or inspection"))
    file = models.ForeignKey(StoredFile, models.PROTECT, editable=False, related_name="+")
    mark = models.CharField(
        _("Mark"),
        max_length=20,
        blank=True,
        help_text=_("IR or IN for a body, or blank where it found no class. For an appliance, the mark tested."),
    )
    k = Quantity("K", unit="W/m²K", validators=within(0.01, 5))
    mean_area = Quantity(_("Mean surface S"), unit="m²", validators=within(0.5, 2000))
    inside_area = Quantity(
        _("Inside surface Si"),
        unit="m²",
        validators=within(0.5, 2000),
        help_text=_("For use as a reference type, unless the vehicle's dimensions give it."),
    )
    appliance = models.CharField(_("Appliance"), max_length=20, blank=True)
    failed = models.BooleanField(_("The appliance failed this mark"), default=False)
    years = _years()
    # Of an earlier certificate, whose `tested_by` is its authority and whose `tested_on` is its day of issue.
    ends_on = models.DateField(_("Valid until"), null=True, blank=True)
    type_report = models.CharField(_("Test report that it names"), max_length=200, blank=True)
    compartments = models.CharField(
        _("Classes of its compartments"), max_length=10, blank=True, help_text=_("From the front, such as CA.")
    )
    explanation = models.CharField(
        _("Why a figure differs from the record"),
        max_length=500,
        blank=True,
        help_text=_("Only if you are asked. It is kept with the report."),
    )
    author = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+", editable=False)  # type: ignore[assignment]
    source = models.ForeignKey(RegisterImport, models.PROTECT, null=True, editable=False, related_name="reports")
    sheet = models.CharField(max_length=100, blank=True, editable=False)
    line = models.PositiveIntegerField(null=True, editable=False)
    doubts = JSONText(default=list, editable=False)

    class Meta:
        verbose_name = _("outside report")

    @property
    def kind_name(self) -> str:
        if self.is_certificate:
            return (
                gettext("certificate of the authority") if hasattr(self, "answers") else gettext("earlier certificate")
            )
        return gettext("imported report") if self.source_id else super().kind_name

    @property
    def is_certificate(self) -> bool:
        return self.finding == self.Finding.CERTIFICATE

    @property
    def has_pdf(self) -> bool:
        return not self.source or self.file_id != self.source.file_id

    @property
    def doubts_in_words(self) -> list[str]:
        return [str(self.Doubt(each).label) for each in self.doubts]

    @property
    def needs_second_person(self) -> bool:
        return True

    @property
    def of_the_body(self) -> bool:
        return self.finding in (self.Finding.K_TEST, self.Finding.INSPECTION)

    @property
    def valid_until(self) -> date | None:
        if self.is_certificate:
            return self.ends_on
        renews = self.finding in (self.Finding.INSPECTION, self.Finding.IN_SERVICE_CHECK)
        years = self.years if renews else atp.CERTIFICATE_YEARS
        return expiry(self.tested_on, years) if self.mark and not self.failed else None


class Certificate(Draft):
    """It rests on its vehicle's whole history. A `report` of another vehicle adds conformity with that type.

    `mark` may hold several, parted by spaces.
    """

    report = models.ForeignKey(Document, models.PROTECT, related_name="+", editable=False)
    mark = models.CharField(_("Mark"), max_length=20)
    second_language = models.CharField(_("Second language"), max_length=15, default="fr")
    declared = models.BooleanField(
        _("I declare that the type conditions which the records cannot show are met"), default=False
    )
    other = models.CharField(_("Other remarks"), max_length=300, blank=True, help_text=_("Printed as item 7.4."))
    # Where the station may not issue it.
    sent_on = models.DateField(_("Sent to the authority on"), null=True, editable=False)
    answer = models.OneToOneField(
        Outside,
        models.SET_NULL,
        verbose_name=_("The authority's certificate"),
        null=True,
        editable=False,
        related_name="answers",
    )
    refused_with = models.TextField(_("The authority's reason for refusing it"), blank=True, editable=False)

    class Meta:
        verbose_name = _("certificate")

    @property
    def granted(self) -> Document | None:
        """The authority's certificate, once a second person has confirmed its record."""
        document = self.answer.document if self.answer else None
        return document if document and document.in_force else None

    @property
    def closed_because(self) -> str:
        return gettext("The authority has issued this certificate.") if self.granted else super().closed_because


class SigningKey(Record):
    """The latest one signs. `secret` is a PKCS#12 file in Base64."""

    secret = models.TextField()
    subject = models.TextField()
    fingerprint = models.CharField(max_length=64)
    self_signed = models.BooleanField()
    valid_until = models.DateTimeField()

    class Meta:
        verbose_name = _("signing key")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.subject
