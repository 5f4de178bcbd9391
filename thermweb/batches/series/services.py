"""What would become of each unit of a list, and the drafts that follow once that is confirmed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from reports.certification import certificates
from reports.documents.drafts import save_draft
from reports.evidence import standing
from reports.models import Certificate, Document
from thermweb.common.errors import ConflictError, RefusalError
from thermweb.common.stored import digest
from thermweb.stations.access import fetch, own, require
from thermweb.stations.models import Person, Role
from thermweb.stations.records.saving import locked
from thermweb.vehicles.description import Description, describe
from thermweb.vehicles.models import Vehicle

from .build import compare
from .parsing import Unit
from .register import Register

NEW, ON_RECORD, CERTIFIED, REFUSED = "new", "on_record", "certified", "refused"


def reference_report(actor: Person, pk: int) -> Document:
    """The K test of the reference unit: this station's, or another's that is on record."""
    return fetch(actor, Document.objects.k_tests(), pk)


@dataclass(frozen=True)
class Terms:
    """What holds for the whole list. `owner` and `built_on` serve where neither a line nor the record has one."""

    report: Document
    mark: str
    language: str
    second_language: str
    owner: str = ""
    built_on: date | None = None


@dataclass(frozen=True)
class Row:
    """`unit` is as its certificate has it or will have it, or as it was listed if it is refused."""

    unit: Unit
    state: str
    notes: list[str] = field(default_factory=list)
    fingerprint: str = ""
    draft_id: int | None = None
    document: Document | None = None

    @property
    def goes_ahead(self) -> bool:
        return self.state in (NEW, ON_RECORD)


def fingerprint(draft: Certificate) -> str:
    """Of the draft and its vehicle. Ids are left out, since those of a rehearsal are not the ones stored."""
    vehicle = describe(draft.vehicle).data()
    vehicle["appliances"] = [each | {"key": ""} for each in vehicle["appliances"]]
    return digest([vehicle, draft.report_id, draft.mark, draft.language, draft.second_language, draft.other])


def seen_in(rows: Sequence[Row]) -> str:
    """A unit that was new and is now on record, as after a double click, is still what was shown."""
    return digest([[row.unit.serial_number, row.fingerprint, row.state == REFUSED] for row in rows])


def certificate_of(vehicle: Vehicle) -> Document | None:
    """Its certificate in force, on whichever report. A flagged one is for an issuer to deal with first."""
    held = Document.objects.of(vehicle).filter(kind=Document.Kind.CERTIFICATE, status=Document.Status.VALID)
    document = held.exclude(valid_until__lt=timezone.localdate()).first()
    if document and standing.checked(document).flagged:
        raise RefusalError(_("Its certificate %(number)s is flagged. Amend or withdraw that.") % {"number": document})
    return document


def waiting(actor: Person, report: Document) -> QuerySet[Certificate]:
    """The unsigned drafts on any revision of this report."""
    return own(actor, Certificate).filter(report__number=report.number, document=None, amends=None).order_by("pk")


def _as_described(unit: Unit, vehicle: Description) -> Unit:
    return replace(
        unit,
        serial_number=vehicle.serial_number,
        registration=vehicle.registration,
        owner=vehicle.owner.name if vehicle.owner else "",
        body_number=vehicle.body_number,
        built_on=vehicle.built_on,
        appliance_number=", ".join(each.serial_number for each in vehicle.appliances if each.serial_number),
    )


def _drafted(unit: Unit, terms: Terms, register: Register) -> Row:
    actor, notes = register.actor, list(unit.notes)
    known = register.find(unit, reference := terms.report.vehicle.current)
    if known and (document := certificate_of(known)):
        if document.mark != terms.mark:
            notes.append(_("Its mark is %(mark)s.") % {"mark": document.mark})
        return Row(_as_described(unit, document.as_certificate.vehicle), CERTIFIED, notes, document=document)
    if known and (
        gone := Document.objects.of(known).filter(kind=Document.Kind.CERTIFICATE, status=Document.Status.WITHDRAWN)
    ):
        notes.append(_("Its certificate %(number)s was withdrawn.") % {"number": gone[0]})
    if not known and (other := register.resembling(unit.serial_number)):
        notes.append(_("It looks like %(number)s. Check that it is another unit.") % {"number": other})
    vehicle = register.enter(unit, known, reference=reference, owner=terms.owner, built_on=terms.built_on)
    notes += compare(unit.build, describe(vehicle))
    draft = waiting(actor, terms.report).filter(vehicle=vehicle).last()
    if draft and draft.mark != terms.mark:
        notes.append(_("Its draft for %(mark)s is changed to this mark.") % {"mark": draft.mark})
    if draft and draft.other:
        notes.append(_("Its draft has this remark: %(text)s") % {"text": draft.other})
    draft = draft or Certificate(station=actor.station, vehicle=vehicle)
    if not terms.report.in_force:
        raise RefusalError(_("Report %(number)s is no longer in force.") % {"number": terms.report})
    draft.report, draft.mark, draft.declared = terms.report, terms.mark, True
    draft.language, draft.second_language = terms.language, terms.second_language
    if (found := certificates.examined(draft)).objections:
        raise RefusalError(" ".join(found.objections))
    notes += found.notices
    save_draft(draft=draft, actor=actor)
    return Row(_as_described(unit, describe(vehicle)), ON_RECORD if known else NEW, notes, fingerprint(draft), draft.pk)


def _row(unit: Unit, terms: Terms, register: Register, keep: str | None = None) -> Row:
    """Takes the real steps, and undoes them unless they end in the fingerprint `keep`."""
    if unit.refusal:
        return Row(unit, REFUSED, [unit.refusal])
    try:
        with transaction.atomic():
            locked(terms.report)  # so that a list that is sent twice at once enters each unit once
            row = _drafted(unit, terms, register)
            if keep is None:
                transaction.set_rollback(True)
            elif row.goes_ahead and row.fingerprint != keep:
                raise RefusalError(_("It changed after the list was shown."))
            return row
    except RefusalError as error:
        return Row(unit, REFUSED, [str(error)])


def rehearse(*, units: Sequence[Unit], terms: Terms, register: Register) -> list[Row]:
    """Stores nothing."""
    require(register.actor, Role.OPERATOR, Role.ISSUER)
    return [_row(unit, terms, register) for unit in units]


def prepare(*, units: Sequence[Unit], rows: Sequence[Row], seen: str, terms: Terms, register: Register) -> list[Row]:
    """A draft for each unit that goes ahead. `rows` is their rehearsal, and `seen` stands for what was confirmed."""
    require(register.actor, Role.OPERATOR, Role.ISSUER)
    if seen != seen_in(rows):
        raise ConflictError(_("The list or the records changed after this was shown. Check it once more."))
    return [
        _row(unit, terms, register, keep=row.fingerprint) if row.goes_ahead else row
        for unit, row in zip(units, rows, strict=True)
    ]
