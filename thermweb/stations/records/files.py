"""Files in the database."""

import hashlib
from typing import Any

from isal import isal_zlib  # writes zlib's format several times faster

from ..access import own
from ..models import StoredFile


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def store_file(*, station_id: int, content: bytes) -> StoredFile:
    return StoredFile.objects.defer("compressed").get_or_create(
        station_id=station_id,
        sha256=sha256(content),
        defaults={"size": len(content), "compressed": lambda: isal_zlib.compress(content, 2)},
    )[0]


def read_file(station_id: int, digest: str) -> bytes:
    """The file with this SHA-256. One that no longer has it is never handed out."""
    content = own(station_id, StoredFile).get(sha256=digest).unpacked()
    if sha256(content) != digest:
        raise OSError(f"The stored file {digest} is damaged. Run `thermweb verify-audit` and restore a backup.")
    return content


def digest_of(file_id: int) -> str:
    """Without fetching the file itself."""
    return StoredFile.objects.values_list("sha256", flat=True).get(pk=file_id)


def file_digest(record: Any, name: str = "file") -> str:
    """Of one of a record's files, with no query where that is at hand."""
    field = record._meta.get_field(name)
    return str(getattr(record, name).sha256) if field.is_cached(record) else digest_of(field.value_from_object(record))


def content_of(record: Any) -> bytes:
    """Of the `file` of any record that has one."""
    return read_file(record.station_id, digest_of(record.file_id))
