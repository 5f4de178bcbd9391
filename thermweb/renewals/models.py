"""A renewal, and the job that it belongs to."""

from django.db import models
from django.urls import reverse
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from reports.models import Certificate, Document, Inspection, Outside
from thermweb.common.model_fields import JSONText
from thermweb.runs.models import Run
from thermweb.stations.models import Client, Person, Record
from thermweb.vehicles.models import Vehicle


class Job(Record):
    """One order of a client, for a vehicle or a fleet. `inbox` has the loggers' files that no vehicle has yet."""

    client = models.ForeignKey(Client, models.PROTECT, null=True, related_name="+", editable=False)
    place = models.CharField(_("Place"), max_length=200, blank=True)
    order_reference = models.CharField(_("Client's order reference"), max_length=60, blank=True)
    inbox = JSONText(default=list, editable=False)

    unaudited = ("inbox",)

    class Meta:
        verbose_name = _("job")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["station", "-id"])]

    def __str__(self) -> str:
        numbered = gettext("Job %(number)s") if get_language() else "#%(number)s"  # the trail has no language
        named = self.order_reference or numbered % {"number": self.pk}
        return f"{self.client}, {named}" if self.client else named

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])


class Renewal(Record):
    """What an inspector found of one vehicle, and the drafts and documents that follow from it.

    `parts` has the `state` and the `note` of each part of the body. `pictures` and `papers` are `Attached` files by
    what they show. `holdups`, `doubts`, `marks` and `fingerprint` are as last assessed, for the board.
    `returns` are the comments with which it was returned, and `failures` the marks that a check was once seen to fail.
    """

    class State(models.TextChoices):
        DUE = "due", _("Due")
        INSPECTED = "inspected", _("Inspected")
        LOGGED = "logged", _("Logged")
        REPAIR = "repair", _("To be repaired")
        SUBMITTED = "submitted", _("Submitted")
        REVIEWED = "reviewed", _("Reviewed")
        SIGNED = "signed", _("Signed")
        SENT = "sent", _("Sent")

    class Outcome(models.TextChoices):
        SAME = "same", _("It keeps its class")
        LOWER = "lower", _("It is lowered to IN")
        REFUSED = "refused", _("It is refused any class")
        REPAIR = "repair", _("Repair and present again")
        TRANSFER = "transfer", _("It is transferred from another country, with no new inspection")

    OPEN = (State.DUE, State.INSPECTED, State.LOGGED, State.REPAIR)
    DONE = (State.SIGNED, State.SENT)

    job = models.ForeignKey(Job, models.PROTECT, related_name="renewals")
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="renewals")
    state = models.CharField(_("State"), max_length=10, choices=State.choices, default=State.DUE)
    place = models.CharField(_("Place"), max_length=200, blank=True)
    inspector = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+", verbose_name=_("Inspector"))
    inspected_on = models.DateField(_("Inspected on"), null=True, blank=True)
    parts = JSONText(default=dict)
    pictures = JSONText(default=dict)
    papers = JSONText(default=dict)
    recorder_verified_on = models.DateField(_("Temperature recorder last verified on"), null=True, blank=True)
    loggers = models.CharField(_("Serial numbers of the loggers"), max_length=200, blank=True)
    outcome = models.CharField(_("Outcome"), max_length=10, choices=Outcome.choices, blank=True)
    reason = models.TextField(_("Reason or remarks"), max_length=1500, blank=True)
    body_alone = models.BooleanField(_("Renew the body alone, without a check of the appliance"), default=False)
    returned_with = models.TextField(blank=True)
    sendings = JSONText(default=list)
    returns = JSONText(default=list)
    failures = JSONText(default=list)

    earlier = models.ForeignKey(Outside, models.SET_NULL, null=True, related_name="renewals")
    inspection = models.ForeignKey(Inspection, models.SET_NULL, null=True, related_name="renewals")
    certificate = models.ForeignKey(Certificate, models.SET_NULL, null=True, related_name="renewals")

    marks = models.CharField(_("Mark"), max_length=20, blank=True)
    holdups = JSONText(default=list)
    doubts = JSONText(default=list)
    fingerprint = models.CharField(max_length=64, blank=True)

    unaudited = ("sendings", "returns", "failures", "holdups", "doubts", "fingerprint")

    class Meta:
        verbose_name = _("renewal")
        ordering = ["pk"]
        indexes = [models.Index(fields=["station", "state"])]

    def __str__(self) -> str:
        return str(self.vehicle)

    def get_absolute_url(self) -> str:
        return reverse("renewal-record", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.state in self.OPEN

    @property
    def closed_because(self) -> str:
        return "" if self.is_open else gettext("This renewal has been submitted, so it can no longer be changed.")

    @property
    def replaced_report(self) -> Document | None:
        """The inspection report that was signed before an issuer returned it, until its amendment is signed."""
        if not self.inspection:
            return None
        found = (
            self.inspection.document
            if self.is_open
            else None
            if self.inspection.document_id
            else self.inspection.amends
        )
        return found if found and found.in_force else None

    @property
    def defects(self) -> dict[str, str]:
        """The note on each part that has one."""
        return {name: part["note"] for name, part in self.parts.items() if part["state"] == "defect"}

    @property
    def checks(self) -> list[Run]:
        """Of its appliances, as far as they are begun and stand."""
        rows = Run.objects.filter(renewal_link__renewal=self).exclude(status=Run.Status.WITHDRAWN)
        return list(rows.exclude(status=Run.Status.SUPERSEDED).order_by("pk"))


class Check(models.Model):
    """Links an in-service check to its renewal."""

    renewal = models.ForeignKey(Renewal, models.CASCADE, related_name="+")
    run = models.OneToOneField(Run, models.CASCADE, related_name="renewal_link")
