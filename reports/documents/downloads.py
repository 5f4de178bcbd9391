"""A stored document as a download."""

from django.http import Http404, HttpResponse

from thermweb.common.responses import pdf_download
from thermweb.stations.records.files import content_of

from ..models import Document, Duplicate


def stored_pdf(record: Document | Duplicate) -> HttpResponse:
    if isinstance(record, Document) and not record.has_pdf:
        raise Http404
    return pdf_download(content_of(record), str(record))
