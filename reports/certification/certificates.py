"""Certificates of compliance, and their certified duplicates."""

from datetime import date
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.i18n.dates import month
from thermweb.runs.sheets.format import Sheet
from thermweb.stations.access import require
from thermweb.stations.letterhead import heading
from thermweb.stations.models import Person, Role, Station
from thermweb.stations.records.files import store_file
from thermweb.stations.records.saving import already_created, locked, save_record

from ..documents.drafts import follow_revision, issue_draft, revision_in_force
from ..documents.issuing import ISSUED, Examined
from ..documents.rendering import Paper
from ..documents.signed_pdf import signed_pdf
from ..evidence import basis as bases
from ..evidence import standing
from ..evidence.findings import finding_of
from ..evidence.pending import awaiting_review
from ..models import Certificate, Document, Duplicate
from ..signatures.keys import current_key
from .statement import stated

TEMPLATE = "print/certificate.html"


def examined(certificate: Certificate) -> Examined:
    notices = follow_revision(certificate)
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
    report = basis.history.body_report
    fields: dict[str, Any] = {"mark": certificate.mark, "valid_until": content.valid_until}
    fields["rests_on"] = report.document if report else certificate.report
    stopping, told = awaiting_review(basis.history, certificate)
    doubles, beside = _already_in_force(certificate, content.valid_until)
    mistyped, differing = bases.typed_figures(basis, certificate)
    air = bases.air_flow_warnings(basis.history, certificate.mark.split())
    objections = [*_objections(certificate, basis), *stopping, *doubles, *mistyped]
    return Examined(paper, fields, objections, [*notices, *told, *beside, *differing, *air], basis)


def _already_in_force(certificate: Certificate, until: date | None) -> tuple[list[str], list[str]]:
    """An objection for each certificate to which this one would add nothing, and a notice for any other."""
    objections, notices = list[str](), list[str]()
    for other in standing.running(certificate).of(certificate.vehicle).exclude(pk=certificate.amends_id or 0):
        about = {"number": other, "mark": other.mark, "month": month(other.valid_until)}
        same = set(other.mark.split()) == set(certificate.mark.split())
        if same and until and other.valid_until and other.valid_until >= until and not other.flagged:
            text = _(
                "Certificate %(number)s gives it %(mark)s until %(month)s already. Amend that, or issue a duplicate."
            )
            objections.append(text % about)
        else:
            text = _("Certificate %(number)s, for %(mark)s, runs until %(month)s. Withdraw it if this takes its place.")
            notices.append(text % about)
    return objections, notices


def _objections(certificate: Certificate, basis: bases.Basis) -> list[str]:
    found, marks = bases.objections(basis, certificate.report), certificate.mark.split()
    for each in map(basis.history.judge, marks):
        if not each.allowed:
            found.append(_("%(mark)s is refused: %(why)s") % {"mark": each.mark, "why": bases.reasons_against(each)})
            if not each.body and basis.origin:
                found[-1] += " " + _("Its K is that of report %(number)s.") % {"number": basis.origin.cited.number}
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


def _examined_to_sign(certificate: Certificate) -> Examined:
    _require_power(certificate.station)
    certificate.report = locked(revision_in_force(locked(certificate.report)))  # so that it is not withdrawn meanwhile
    return examined(certificate)


def issue(*, draft: Certificate, actor: Person, seen: str | None = None) -> Document:
    return issue_draft(draft=draft, actor=actor, examine=_examined_to_sign, seen=seen)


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
        if document.kind != Document.Kind.CERTIFICATE or not document.in_force or standing.checked(document).flagged:
            raise RefusalError(_("Only a certificate that is in force can have a duplicate."))
        content = document.as_certificate
        paper = Paper(document.kind, TEMPLATE, actor.station_id, content, content.languages[0], _test_behind(document))
        pdf = signed_pdf(paper, document, key, actor, duplicate={"day": timezone.localdate()})
        copy.file, copy.count = store_file(station_id=actor.station_id, content=pdf), document.duplicates.count() + 1
        return save_record(record=copy, actor=actor, action=ISSUED)
