"""Whether a station's files, snapshots and documents are still those that its audit trail recorded."""

import json
import zlib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Model, TextField
from django.db.models.functions import Cast

from reports.models import Document, Duplicate
from thermweb.runs.models import Run, Snapshot
from thermweb.stations.access import own
from thermweb.stations.audit import trail
from thermweb.stations.audit.trail import head as head
from thermweb.stations.models import AuditEntry, Station, StoredFile
from thermweb.stations.records.files import sha256
from thermweb.vehicles.models import CapacityReport

# What a document's public page tells whoever scans its code.
STATED = ("kind", "number", "revision", "signer", "mark", "equipment_number", "valid_until", "status", "discredited")
# What a certificate takes from a capacity report.
RATED = ("number", "tested_by", "tested_on", "capacities", "status")


def breaks(station: Station) -> Iterator[str]:
    checks = {"the chain": trail.chain_breaks, "files": _files, "snapshots": _snapshots, "documents": _documents}
    checks["capacity reports"] = _capacity_reports
    for subject, check in checks.items():
        try:
            yield from check(station)
        except (ValueError, TypeError, LookupError, AttributeError):
            yield f"a record is malformed, so the check of {subject} could not be finished"


def _files(station: Station) -> Iterator[str]:
    for file in own(station, StoredFile).order_by("pk").iterator(1):
        try:
            content = file.unpacked()
        except zlib.error:
            yield f"the stored file {file} cannot be unpacked"
            continue
        if (sha256(content), len(content)) != (file.sha256, file.size):
            yield f"the stored file {file} does not match its hash"


def _recorded(station: Station, model: type[Model]) -> Iterator[tuple[int, dict[str, Any]]]:
    """In the order of the trail: the id of each entry's record, and the values that the entry gave it."""
    entries = own(station, AuditEntry).filter(subject_type=model._meta.label_lower).order_by("sequence")
    for pk, changes in entries.values_list("subject_id", "changes").iterator():
        yield pk, {name: after for name, (_before, after) in changes.items()}


def _snapshots(station: Station) -> Iterator[str]:
    submitted: set[tuple[int, str]] = set()
    current: dict[int, str | None] = {}
    for pk, values in _recorded(station, Run):
        if "snapshot" in values:
            current[pk] = values["snapshot"]
            submitted |= {(pk, values["snapshot"])} if values["snapshot"] else set()

    stored: set[tuple[int, str]] = set()
    named: dict[str, int] = {}
    snapshots = Snapshot.objects.filter(run__in=own(station, Run)).order_by("pk")
    for pk, digest, text in snapshots.values_list("run_id", "sha256", Cast("data", TextField())).iterator(200):
        stored.add((pk, digest))
        if sha256(text.encode()) != digest:
            yield f"a snapshot of test {pk} does not match its hash"
        elif (pk, digest) not in submitted:
            yield f"a snapshot of test {pk} is not one that the audit trail recorded"
        else:
            sheet = json.loads(text)
            named |= {each["sha256"]: pk for each in (*sheet["logs"], *sheet["pictures"])}
    for pk, _digest in sorted(submitted - stored):
        yield f"a snapshot that the audit trail recorded for test {pk} is missing"
    for pk, held in own(station, Run).values_list("pk", "snapshot__sha256").iterator():
        if held != current.get(pk):
            yield f"test {pk} holds another snapshot than the audit trail recorded"
    for digest in own(station, StoredFile).values_list("sha256", flat=True).iterator():
        named.pop(digest, None)
    for digest, pk in named.items():
        yield f"the stored file {digest} of test {pk} is missing"


def _documents(station: Station) -> Iterator[str]:
    """A duplicate's entry is filed under its certificate, and is known by its count."""
    issued: dict[int, dict[str, Any]] = defaultdict(dict)
    copies: dict[tuple[int, int], str] = {}
    for pk, values in _recorded(station, Document):
        if "count" in values:
            copies[pk, values["count"]] = values["file"]
        else:
            issued[pk] |= {name: values[name] for name in (*STATED, "file", "content") if name in values}

    documents = own(station, Document).annotate(text=Cast("content", TextField()))
    for found in documents.values("pk", "file__sha256", "text", *STATED).iterator():
        name = Document(number=found["number"], revision=found["revision"])
        if (recorded := issued.pop(found["pk"], None)) is None:
            yield f"document {name} is not in the audit trail"
            continue
        if found["file__sha256"] != recorded.get("file"):
            yield f"the PDF of document {name} is not the one that the audit trail recorded"
        if sha256(found["text"].encode()) != recorded.get("content"):
            yield f"the content of document {name} is not what the audit trail recorded"
        for field in STATED:
            if str(found[field] or "") != str(recorded.get(field) or ""):
                yield f"the {field.replace('_', ' ')} of document {name} is not what the audit trail recorded"
    for recorded in issued.values():
        yield f"document {recorded.get('number')} is in the audit trail, but is missing"

    duplicates = own(station, Duplicate)
    for pk, number, count, digest in duplicates.values_list("document_id", "document__number", "count", "file__sha256"):
        if copies.pop((pk, count), None) != digest:
            yield f"the PDF of duplicate {count} of {number} is not the one that the audit trail recorded"
    for pk, count in copies:
        yield f"duplicate {count} of the document with id {pk} is in the audit trail, but is missing"


def _capacity_reports(station: Station) -> Iterator[str]:
    """The last entry of a draft that was discarded leaves it no status."""
    entered: dict[int, dict[str, Any]] = defaultdict(dict)
    for pk, values in _recorded(station, CapacityReport):
        entered[pk] |= values
    for found in own(station, CapacityReport).values("pk", "file__sha256", *RATED).iterator():
        name, recorded = found["number"], entered.pop(found["pk"], {})
        if found["file__sha256"] != recorded.get("file"):
            yield f"the PDF of capacity report {name} is not the one that the audit trail recorded"
        for field in RATED:
            if str(found[field] or "") != str(recorded.get(field) or ""):
                yield f"capacity report {name} differs from the audit trail in its {field.replace('_', ' ')}"
    for recorded in entered.values():
        if recorded.get("status"):
            yield f"capacity report {recorded.get('number')} is in the audit trail, but is missing"
