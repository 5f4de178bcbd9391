"""Many documents as one zip file."""

import io
import zipfile
from collections.abc import Iterable, Iterator

from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from django.utils import timezone, translation
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.responses import file_name
from thermweb.stations.records.files import content_of

from ..certification import plates
from ..evidence.standing import checked
from ..models import Document

File = tuple[str, bytes]  # its path in the zip, and its content

MOST_DOCUMENTS = 5000


class _Pipe(io.RawIOBase):
    """It cannot seek, so what a zip file has written to it is final."""

    def __init__(self) -> None:
        self.written = bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.written += data
        return len(data)

    def taken(self) -> bytes:
        data, self.written = bytes(self.written), bytearray()
        return data


def _zipped(files: Iterable[File]) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files:
            archive.writestr(path, content)
            yield pipe.taken()
    yield pipe.taken()


def zip_download(files: Iterable[File], name: str) -> StreamingHttpResponse:
    """Each file is made as its turn comes, which is after the view has returned."""
    language, zone = translation.get_language(), timezone.get_current_timezone()

    def pieces() -> Iterator[bytes]:
        with translation.override(language), timezone.override(zone):
            yield from _zipped(files)

    disposition = content_disposition_header(True, file_name(f"{name}.zip")) or "attachment"
    return StreamingHttpResponse(pieces(), content_type="application/zip", headers={"Content-Disposition": disposition})


def name_of(document: Document) -> str:
    """The station's own number comes first, so no two are alike."""
    serial = document.content["vehicle"]["serial_number"] if document.kind == Document.Kind.CERTIFICATE else ""
    return file_name(f"{document} {serial or document.equipment_number}") + ".pdf"


def files_of(documents: QuerySet[Document], *, with_plates: bool = False) -> Iterator[File]:
    """For handing on, `with_plates` leaves out what is flagged or no longer in force. Otherwise that is set apart."""
    ids = list(documents.values_list("pk", flat=True)[: MOST_DOCUMENTS + 1])
    if len(ids) > MOST_DOCUMENTS:
        raise RefusalError(_("A zip holds at most %(most)d documents. Narrow the list.") % {"most": MOST_DOCUMENTS})
    return _files(sorted(ids), with_plates=with_plates)


def _files(ids: list[int], *, with_plates: bool) -> Iterator[File]:
    left_out = []
    for pk in ids:
        document = Document.objects.get(pk=pk)
        name, certified = name_of(document), document.kind == Document.Kind.CERTIFICATE
        sound = document.in_force and not (checked(document) if with_plates else document).flagged
        if not document.has_pdf:
            left_out.append(_("%(name)s was imported without its PDF.") % {"name": document.known_as})
        elif with_plates and not sound:
            left_out.append(_("%(name)s is flagged, or no longer in force.") % {"name": name.removesuffix(".pdf")})
        else:
            folder = "not-in-force" if not sound else "certificates" if document.certifies else "reports"
            yield f"{folder}/{name}", content_of(document)
            if with_plates and certified:
                yield f"plates/{name}", plates.plate_pdf(document)
    if left_out:
        yield "left-out.txt", "\n".join(left_out).encode()
