"""Certificates with their plates, as one zip file."""

import io
import zipfile
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from reports.certification import plates
from reports.models import Document
from thermweb.common.responses import file_name
from thermweb.stations.records.files import content_of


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


def zipped(documents: Iterable[Document]) -> Iterator[bytes]:
    """In pieces, since each plate is laid out as its turn comes."""
    pipe, left_out = _Pipe(), []
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED) as archive:
        for document in documents:
            name = file_name(f"{document} {document.as_certificate.vehicle.serial_number}")
            if not plates.has_plate(document):
                left_out.append(_("%(name)s is flagged, or no longer in force.") % {"name": name})
                continue
            archive.writestr(f"certificates/{name}.pdf", content_of(document))
            archive.writestr(f"plates/{name}.pdf", plates.plate_pdf(document))
            yield pipe.taken()
        if left_out:
            archive.writestr("left-out.txt", "\n".join(left_out))
    yield pipe.taken()
