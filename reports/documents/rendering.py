"""From a sheet or a document's content to its PDF, unsigned."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext_noop

from thermweb.common.i18n.languages import for_the_record
from thermweb.common.pdf.render import Embedded, render_pdf
from thermweb.common.stored import as_file
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.kinds.k_test.sheet import KSheet
from thermweb.runs.sheets.format import Sheet
from thermweb.stations.records.files import read_file

from .contents import CertificateContent, Content, InspectionContent

TREATY = gettext_noop(
    "Under the Agreement on the International Carriage of Perishable Foodstuffs and on the Special Equipment to be "
    "Used for such Carriage (ATP)"
)
SIGNED = gettext_noop("Signed digitally with the station's key.")
SELF_SIGNED = gettext_noop("Signed digitally with a self-signed key of the station.")


@dataclass(frozen=True)
class Paper:
    """All that a PDF is made from, but for its number and signature. `test` is the sheet whose data are attached."""

    kind: str
    template: str
    station_id: int
    content: Sheet | Content
    language: str
    test: Sheet | None = None


@dataclass(frozen=True)
class Issue:
    """What issuing adds to a paper."""

    number: str
    day: date
    signer: str
    url: str
    self_signed: bool
    supersedes: str = ""

    @property
    def how_signed(self) -> str:
        """In English."""
        return SELF_SIGNED if self.self_signed else SIGNED


def report_paper(station_id: int, sheet: Sheet) -> Paper:
    return Paper("report", kind_named(sheet.kind).report, station_id, sheet, sheet.test.language, sheet)


def _embedded(paper: Paper) -> Sequence[Embedded]:
    """`thermweb calculate case.json`, beside the logs, gives result.json again."""
    files = []
    if isinstance(paper.content, Content):
        files.append(Embedded(f"{paper.kind}.json", as_file(paper.content.data()), "Data"))
    if isinstance(paper.content, CertificateContent) and (cases := paper.content.cases):
        results = paper.content.results
        files.append(Embedded("entitlement.json", as_file(cases if len(cases) > 1 else cases[0])))
        files.append(Embedded("entitlement-result.json", as_file(results if len(cases) > 1 else results[0]), "Data"))
    if sheet := paper.test:
        files.append(Embedded("case.json", as_file(sheet.case)))
        files.append(Embedded("result.json", as_file(sheet.result_data()), "Data"))
        files += [Embedded(log.name, read_file(paper.station_id, log.sha256)) for log in sheet.logs]
    return files


def images_of(paper: Paper) -> dict[str, bytes]:
    pictures = paper.content.pictures if isinstance(paper.content, Sheet | InspectionContent) else ()
    digests = [paper.content.station.logo, *(each.sha256 for each in pictures)]
    return {digest: read_file(paper.station_id, digest) for digest in digests if digest}


def context_of(paper: Paper, issue: Issue | None, **marks: Any) -> dict[str, Any]:
    name = "sheet" if isinstance(paper.content, Sheet) else "content"
    context = {name: paper.content, "station": paper.content.station, "issue": issue, "treaty": TREATY}
    if isinstance(paper.content, CertificateContent) and (annex := paper.content.annex):
        context["sheet"] = kind_named(annex["kind"]).sheet.model_validate(annex)
    return context | {"on_paper": True, **marks}


def render(paper: Paper, issue: Issue | None = None, *, with_data: bool = False, **marks: Any) -> bytes:
    """Without `issue` it is a draft, which has the watermark and, unless asked for, no attachments."""
    with for_the_record(paper.language):
        context, images = context_of(paper, issue, **marks), images_of(paper)
        embedded = list(_embedded(paper) if issue or with_data else ())
        if embedded and isinstance(paper.content, KSheet) and paper.content.station.short_reports:
            embedded.append(Embedded("annex.pdf", render_pdf("print/full_annex.html", context, images=images), "Data"))
        return render_pdf(
            paper.template, context, images=images, embedded=embedded, one_page=paper.kind == "certificate"
        )
