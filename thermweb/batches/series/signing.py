"""Signing a confirmed list, a certificate at a time. Its batch holds what the password confirmed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from reports.certification import certificates
from reports.models import Certificate, Document
from thermweb.common.errors import RefusalError
from thermweb.stations.access import own
from thermweb.stations.models import Person
from thermweb.stations.records.saving import locked

from ..models import Batch
from ..runner import Steps
from .services import CERTIFIED, REFUSED, Row, certificate_of, fingerprint

KIND = "series"
ISSUED, WAITING = "issued", "waiting"


@dataclass(frozen=True)
class Outcome:
    serial_number: str
    state: str
    document: Document | None = None
    reason: str = ""


def state_of(rows: Sequence[Row]) -> dict[str, Any]:
    units = [
        {
            "serial_number": row.unit.serial_number,
            "draft": row.draft_id,
            "fingerprint": row.fingerprint,
            "had": row.document and row.document.pk,
            "refusal": " ".join(row.notes) if row.state == REFUSED else "",
        }
        for row in rows
    ]
    return {"units": units}


def outcomes_of(batch: Batch, actor: Person) -> list[Outcome]:
    """Whether a unit is signed is read from its draft."""
    entries = batch.state["units"]
    drafts = own(actor, Certificate).filter(pk__in=[each["draft"] for each in entries])
    signed = dict(drafts.values_list("pk", "document_id"))
    ids = {*signed.values(), *(each["had"] for each in entries)} - {None}
    documents = own(actor, Document).defer("content").in_bulk(ids)

    def outcome(entry: dict[str, Any]) -> Outcome:
        serial = entry["serial_number"]
        if entry["refusal"]:
            return Outcome(serial, REFUSED, reason=entry["refusal"])
        if document := documents.get(entry["had"] or signed.get(entry["draft"])):
            ours = not entry["had"] and document.signer == actor.name
            return Outcome(serial, ISSUED if ours else CERTIFIED, document)
        if entry["draft"] not in signed:
            return Outcome(serial, REFUSED, reason=_("Its draft was discarded."))
        return Outcome(serial, WAITING)

    return [outcome(entry) for entry in entries]


def counted(outcomes: Sequence[Outcome]) -> dict[str, int]:
    return {state: sum(each.state == state for each in outcomes) for state in (ISSUED, CERTIFIED, REFUSED, WAITING)}


def steps(batch: Batch, report: Document, actor: Person) -> Steps:
    entries = batch.state["units"]
    waiting = [entry for entry, each in zip(entries, outcomes_of(batch, actor), strict=True) if each.state == WAITING]
    for done, entry in enumerate(waiting, start=len(entries) - len(waiting) + 1):
        try:
            entry["had"] = (had := _sign(entry, report, actor)) and had.pk
        except RefusalError as error:
            entry["refusal"] = str(error)
        yield done, len(entries)


@transaction.atomic
def _sign(entry: dict[str, Any], report: Document, actor: Person) -> Document | None:
    """Gives the certificate that the unit has got in another way meanwhile, if any."""
    if not locked(report).in_force:  # locked first, as when a list is checked
        raise RefusalError(_("Report %(number)s is no longer in force.") % {"number": report})
    draft = locked(Certificate(pk=entry["draft"]))
    if draft.document_id:
        return None
    draft.vehicle = locked(draft.vehicle)
    if had := certificate_of(draft.vehicle):
        return had
    if fingerprint(draft) != entry["fingerprint"]:
        raise RefusalError(_("It changed after the list was shown."))
    certificates.issue(draft=draft, actor=actor)
    return None
