"""Certificates of compliance, and their certified duplicates."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.runs.sheets.format import Sheet
from thermweb.stations.access import require
from thermweb.stations.letterhead import heading
from thermweb.stations.models import Person, Role, Station
from thermweb.stations.records.files import store_file
from thermweb.stations.records.saving import already_created, locked, save_record

from ..documents.drafts import Examined, issue_draft
from ..documents.issuing import ISSUED
from ..documents.rendering import Paper
from ..documents.signed_pdf import signed_pdf
from ..evidence import basis as bases
from ..evidence.findings import finding_of
from ..evidence.standing import is_undermined
from ..evidence.unconfirmed import unconfirmed_objections
from ..models import Certificate, Document, Duplicate
from ..signatures.keys import current_key
from .statement import stated

TEMPLATE = "print/certificate.html"


def examined(certificate: Certificate) -> Examined:
    basis = bases.basis_for(certificate.vehicle, certificate.report)
    content = stated(
        basis,
        certificate.mark.split(),
        station=heading(certificate.station),
        languages=[certificate.language, certificate.second_language],
        other=certificate.other,
        amendment_reason=certificate.amendment_reason,
    )
    test = basis.origin.sheet if basis.origin else None
    paper = Paper("certificate", TEMPLATE, certificate.station_id, content, certificate.language, test)
    return Examined(paper, _objections(certificate, basis), basis)


def objections(certificate: Certificate) -> list[str]:
    return _objections(certificate, bases.basis_for(certificate.vehicle, certificate.report))


def _objections(certificate: Certificate, basis: bases.Basis) -> list[str]:
    found, marks = bases.objections(basis, certificate.report), certificate.mark.split()
    for standing in map(basis.history.judge, marks):
        if not standing.allowed:
            found.append(
                _("%(mark)s is refused: %(why)s") % {"mark": standing.mark, "why": bases.reasons_against(standing)}
            )
            if not standing.body and basis.origin:
                found[-1] += " " + _("Its K is that of report %(number)s.") % {"number": basis.origin.cited.number}
    found += unconfirmed_objections(certificate, basis)
    families = {mark[0] for mark in marks}
    if not marks or (len(marks) > 1 and (len(families) < len(marks) or "I" in families)):
        found.append(_("A certificate carries the body's class, or one mark for each kind of appliance."))
    if not certificate.station.country_sign:
        found.append(_("A certificate bears the country sign, which an administrator gives in the station's settings."))
    if basis.needs_declaration and not certificate.declared:
        found.append(_("The type conditions that the records cannot show have to be declared."))
    return found


def _require_power(station: Station) -> None:
    if not station.issues_certificates:
        raise RefusalError(_("This station may not issue certificates. Send the draft to the competent authority."))


def _prepare(certificate: Certificate) -> tuple[Paper, dict[str, Any]]:
    _require_power(certificate.station)
    certificate.report = locked(certificate.report)  # so that it is not withdrawn meanwhile
    found = examined(certificate)
    paper, report = found.fit_to_sign(), found.basis.history.body_report
    rests_on = report.document if report else certificate.report
    return paper, {"mark": certificate.mark, "valid_until": paper.content.valid_until, "rests_on": rests_on}


def issue(*, draft: Certificate, actor: Person, seen: str | None = None) -> Document:
    return issue_draft(draft=draft, actor=actor, prepare=_prepare, seen=seen)


def _test_behind(document: Document | None) -> Sheet | None:
    """The sheet of the test that it rests on, directly or through an inspection."""
    if document is None:
        return None
    return finding_of(document).sheet if document.run_id else _test_behind(document.rests_on)


def issue_duplicate(*, document: Document, actor: Person, creation_key: UUID | None = None) -> Duplicate:
    """Drawn from the content that the original was drawn from, whatever has happened to the vehicle since."""
    require(actor, Role.ISSUER)
    _require_power(actor.station)
    key = current_key(actor.station)
    with transaction.atomic():
        document = locked(document)
        copy = Duplicate(station=actor.station, document=document, creation_key=creation_key)
        if twin := already_created(copy):
            return twin
        if document.kind != Document.Kind.CERTIFICATE or not document.in_force or is_undermined(document):
            raise RefusalError(_("Only a certificate that is in force can have a duplicate."))
        content = document.as_certificate
        paper = Paper(document.kind, TEMPLATE, actor.station_id, content, content.languages[0], _test_behind(document))
        pdf = signed_pdf(paper, document, key, actor, duplicate={"day": timezone.localdate()})
        copy.file, copy.count = store_file(station_id=actor.station_id, content=pdf), document.duplicates.count() + 1
        return save_record(record=copy, actor=actor, action=ISSUED)
