"""From a sheet or a document's content to its PDF, unsigned."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import translation

from calculations import atp
from calculations.validity import expiry
from thermweb.common.pdf import Embedded, render_pdf
from thermweb.runs.sheets import Sheet
from thermweb.stations.files import read_file

TEMPLATES = {
    "report": "print/report.html",
    "inspection": "print/inspection.html",
    "certificate": "print/certificate.html",
}


@dataclass(frozen=True)
class Paper:
    """All that a PDF is made from, but for its number and signature. `test` is the sheet behind its K."""

    kind: str
    station_id: int
    content: dict[str, Any]
    language: str
    test: Sheet | None = None
    extra: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Issue:
    """What issuing adds to a paper."""

    number: str
    day: date
    signer: str
    url: str
    self_signed: bool
    supersedes: str = ""


def type_approval_end(sheet: Sheet) -> date | None:
    """A test that earns no mark approves no type."""
    tested_on = sheet["test"]["tested_on"]
    return expiry(date.fromisoformat(tested_on), atp.TYPE_APPROVAL_YEARS) if sheet["mark"] and tested_on else None


def report_paper(station_id: int, sheet: Sheet) -> Paper:
    extra = {"sheet": sheet, "approval_ends": type_approval_end(sheet)}
    return Paper("report", station_id, sheet, sheet["test"]["language"], sheet, extra)


def as_file(data: Any) -> bytes:
    return json.dumps(data, indent=1, ensure_ascii=False).encode()


def _embedded(paper: Paper) -> Sequence[Embedded]:
    """`thermweb calculate case.json`, beside the logs, gives result.json again."""
    files = [] if paper.kind == "report" else [Embedded(f"{paper.kind}.json", as_file(paper.content), "Data")]
    if sheet := paper.test:
        files += [
            Embedded("case.json", as_file(sheet["case"])),
            Embedded("result.json", as_file(sheet["result"]), "Data"),
        ]
        files += [Embedded(log["name"], read_file(paper.station_id, log["sha256"])) for log in sheet["logs"]]
    return files


def images_of(paper: Paper) -> dict[str, bytes]:
    digests = [paper.content["station"]["logo"], *(each["sha256"] for each in paper.content.get("pictures", ()))]
    return {digest: read_file(paper.station_id, digest) for digest in digests if digest}


def context_of(paper: Paper, issue: Issue | None, **marks: Any) -> dict[str, Any]:
    return {**paper.content, **paper.extra, "issue": issue, "on_paper": True, **marks}


def render(paper: Paper, issue: Issue | None = None, *, with_data: bool = False, **marks: Any) -> bytes:
    """Without `issue` it is a draft, which has the watermark and, unless asked for, no attachments."""
    with translation.override(paper.language):
        return render_pdf(
            TEMPLATES[paper.kind],
            context_of(paper, issue, **marks),
            images=images_of(paper),
            embedded=_embedded(paper) if issue or with_data else (),
            one_page=paper.kind == "certificate",
        )
