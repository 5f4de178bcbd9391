"""Signing a confirmed list, a certificate at a time.

The signer's session holds what their password confirmed. How far the signing has come is read from the drafts.
"""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from reports.certification import certificates
from reports.models import Certificate, Document
from thermweb.common.errors import RefusalError
from thermweb.stations.access import Request, own
from thermweb.stations.records.saving import locked

from .services import CERTIFIED, REFUSED, Row, certificate_of, fingerprint

ISSUED, WAITING = "issued", "waiting"


@dataclass(frozen=True)
class Outcome:
    serial_number: str
    state: str
    document: Document | None = None
    reason: str = ""


class Batch:
    def __init__(self, request: Request, report: Document) -> None:
        self.actor, self.session, self.name = request.user, request.session, f"series-{report.pk}"
        self.report = report
        self.entries: list[dict[str, Any]] = self.session.get(self.name, [])

    def begin(self, rows: Sequence[Row]) -> None:
        """Only after the password has been checked."""
        self.entries = self.session[self.name] = [
            {
                "serial_number": row.unit.serial_number,
                "draft": row.draft_id,
                "fingerprint": row.fingerprint,
                "had": row.document and row.document.pk,
                "refusal": " ".join(row.notes) if row.state == REFUSED else "",
            }
            for row in rows
        ]

    def end(self) -> None:
        self.session.pop(self.name, None)

    def outcomes(self) -> list[Outcome]:
        drafts = own(self.actor, Certificate).filter(pk__in=[each["draft"] for each in self.entries])
        signed = dict(drafts.values_list("pk", "document_id"))
        ids = {*signed.values(), *(each["had"] for each in self.entries)} - {None}
        documents = own(self.actor, Document).defer("content").in_bulk(ids)

        def outcome(entry: dict[str, Any]) -> Outcome:
            serial = entry["serial_number"]
            if entry["refusal"]:
                return Outcome(serial, REFUSED, reason=entry["refusal"])
            if document := documents.get(entry["had"] or signed.get(entry["draft"])):
                ours = not entry["had"] and document.signer == self.actor.name
                return Outcome(serial, ISSUED if ours else CERTIFIED, document)
            if entry["draft"] not in signed:
                return Outcome(serial, REFUSED, reason=_("Its draft was discarded."))
            return Outcome(serial, WAITING)

        return [outcome(entry) for entry in self.entries]

    def counts(self) -> dict[str, int]:
        found = Counter(each.state for each in self.outcomes())
        return {state: found[state] for state in (ISSUED, CERTIFIED, REFUSED, WAITING)}

    def advance(self, seconds: float) -> None:
        """Signs the next draft, and more while the time lasts. It is safe to repeat."""
        end = time.monotonic() + seconds
        for entry, outcome in zip(self.entries, self.outcomes(), strict=True):
            if outcome.state != WAITING:
                continue
            try:
                learnt: dict[str, Any] = {"had": had.pk} if (had := self._sign(entry)) else {}
            except RefusalError as error:
                learnt = {"refusal": str(error)}
            if learnt:
                entry.update(learnt)
                self.session.modified = True
            if time.monotonic() >= end:
                return

    @transaction.atomic
    def _sign(self, entry: dict[str, Any]) -> Document | None:
        """Gives the certificate that the unit has got in another way meanwhile, if any."""
        locked(self.report)  # first, as when a list is checked
        draft = locked(Certificate(pk=entry["draft"]))
        if draft.document_id:
            return None
        draft.vehicle = locked(draft.vehicle)
        if had := certificate_of(draft.vehicle):
            return had
        if fingerprint(draft) != entry["fingerprint"]:
            raise RefusalError(_("It changed after the list was shown."))
        certificates.issue(draft=draft, actor=self.actor)
        return None
