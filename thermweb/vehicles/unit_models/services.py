"""Saving unit models, and a capacity report's way from a draft to evidence. The model is locked before its reports."""

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.errors import InputError
from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.stored import digest
from thermweb.stations.access import own, require
from thermweb.stations.audit import trail
from thermweb.stations.models import AuditEntry, Person, Role
from thermweb.stations.records import draft_rules
from thermweb.stations.records.files import store_file
from thermweb.stations.records.saving import already_created, delete_record, locked, save_record

from ..models import CapacityReport, UnitModel
from .identity import identity
from .signals import rating_changed

Status = CapacityReport.Status
CONFIRMED, WITHDRAWN = gettext_noop("confirmed"), gettext_noop("withdrawn")
TESTED_AS_IT_IS = gettext_noop("cannot change while a report is in force for this model. Add the other as a new model")


def history(unit_model: UnitModel) -> QuerySet[AuditEntry]:
    """With that of its reports."""
    reports = Q(subject_type=CapacityReport._meta.label_lower, subject_id__in=unit_model.reports.values("pk"))
    return trail.history(unit_model) | AuditEntry.objects.filter(reports)


@transaction.atomic
def save_unit_model(*, unit_model: UnitModel, actor: Person) -> UnitModel:
    require(actor, Role.OPERATOR)
    if twin := already_created(unit_model):
        return twin
    wanted = identity(unit_model)
    if unit_model.pk:
        stored = locked(unit_model)
        changed = identity(stored).differences(wanted)
        if changed and stored.rating:
            raise InputError(TESTED_AS_IT_IS, changed[0])
        if "use" in changed and stored.fitted.exists():
            raise InputError(gettext_noop("cannot change while vehicles have this model as their unit"), "use")
    for other in own(actor, UnitModel).exclude(pk=unit_model.pk):
        if set(identity(other).differences(wanted)) <= {"compressors", "stages"}:
            raise InputError(gettext_noop("%(name)s is in the register already"), "model", values={"name": str(other)})
    return save_record(record=unit_model, actor=actor)


@transaction.atomic
def save_report(*, report: CapacityReport, actor: Person, pdf: bytes | None = None) -> CapacityReport:
    """A draft. Without `pdf` it keeps the one that it has."""
    require(actor, Role.OPERATOR)
    unit_model = locked(report.unit_model)
    if twin := already_created(report):
        return twin
    if report.pk:
        draft_rules.locked_draft(report, actor, Role.OPERATOR)
    others = unit_model.reports.exclude(status=Status.WITHDRAWN).exclude(pk=report.pk)
    if others.filter(number__iexact=report.number, tested_by__iexact=report.tested_by).exists():
        raise InputError(gettext_noop("this report is recorded already for this model"), "number")
    if pdf:
        report.file = store_file(station_id=report.station_id, content=pdf)
    if not report.file_id:
        raise InputError(gettext_noop("add the report's PDF"), "pdf", code="missing")
    return save_record(record=report, actor=actor)


@transaction.atomic
def discard_report(*, report: CapacityReport, actor: Person) -> None:
    delete_record(record=draft_rules.locked_draft(report, actor, Role.OPERATOR), actor=actor)


def as_seen(report: CapacityReport) -> str:
    """Stands for all that a reviewer confirms: the figures, the PDF and the model that they are for."""
    said = [report.number, report.tested_by, str(report.tested_on), report.capacities, report.file_id]
    return digest([*said, identity(report.unit_model).data()])


def may_confirm(person: Person, report: CapacityReport) -> bool:
    """Whoever changed the model after the report was recorded had a hand in it too."""
    if report.status != Status.DRAFT or not person.holds(Role.REVIEWER):
        return False
    since = trail.history(report.unit_model).filter(at__gte=report.created_at, person=person.pk)
    return person.pk not in draft_rules.contributors(report) and not since.exists()


@transaction.atomic
def confirm_report(*, report: CapacityReport, actor: Person, seen: str) -> CapacityReport:
    require(actor, Role.REVIEWER)
    unit_model, report = locked(report.unit_model), locked(report)
    if report.status == Status.CONFIRMED and report.confirmer_id == actor.pk:
        return report  # a double click
    if report.status != Status.DRAFT:
        raise RefusalError(_("This report is no longer awaiting confirmation."))
    if not may_confirm(actor, report):
        raise RefusalError(_("A report is confirmed by someone who had no hand in recording it."))
    if seen != as_seen(report):
        raise ConflictError(_("The report or its model changed after you opened the page. Check it once more."))
    put_in_force(report=report, actor=actor)
    announce(unit_model, actor)
    return report


@transaction.atomic
def withdraw_report(*, report: CapacityReport, actor: Person, reason: str) -> CapacityReport:
    require(actor, Role.REVIEWER)
    unit_model, report = locked(report.unit_model), locked(report)
    if report.status != Status.CONFIRMED:
        raise RefusalError(_("Only a report that is in force can be withdrawn."))
    if report.test:
        raise RefusalError(_("This station issued that report. Withdraw it among the documents, and this follows."))
    if not reason.strip():
        raise RefusalError(_("A withdrawal needs a reason."))
    take_out_of_force(report=report, actor=actor, reason=reason)
    announce(unit_model, actor)
    return report


def put_in_force(*, report: CapacityReport, actor: Person) -> None:
    """For a caller that holds the model's lock, has checked the actor, and will `announce`."""
    report.status, report.confirmer = Status.CONFIRMED, actor
    save_record(record=report, actor=actor, action=CONFIRMED)


def take_out_of_force(*, report: CapacityReport, actor: Person, reason: str) -> None:
    """For such a caller too."""
    report.status, report.status_reason = Status.WITHDRAWN, reason
    save_record(record=report, actor=actor, action=WITHDRAWN)


def announce(unit_model: UnitModel, actor: Person) -> None:
    rating_changed.send(UnitModel, unit_model=unit_model, actor=actor)
