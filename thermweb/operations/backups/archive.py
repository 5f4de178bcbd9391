"""The file: a ZIP archive whose manifest gives the format, the migrations and the SHA-256 of every other member."""

import hashlib
import io
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO, Literal
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import BaseModel, ValidationError

from calculations.errors import InputError

from .encryption import encrypting, is_encrypted, recipients_of
from .progress import Progress

BACKUP_FORMAT = 1
MANIFEST = "thermweb-backup.json"
BUFFER = 1 << 20


class Table(BaseModel):
    """`last_id` is the highest id ever given, perhaps to a row that is gone."""

    columns: list[str]
    rows: int
    last_id: int


class _Heading(BaseModel):
    """What every format begins with."""

    product: Literal["thermweb"] = "thermweb"
    format: int
    software: str


class Manifest(_Heading):
    """`migrations` names each app's latest, `tables` go by their models' labels, and `sha256` by the members' names."""

    made_at: str
    migrations: dict[str, str]
    tables: dict[str, Table] = {}
    sha256: dict[str, str] = {}


def table_member(label: str) -> str:
    return f"tables/{label}.jsonl"


def add_member(archive: ZipFile, manifest: Manifest, name: str, pieces: Iterable[bytes]) -> int:
    """Returns the number of pieces."""
    digest, count = hashlib.sha256(), 0
    with archive.open(name, "w", force_zip64=True) as member:
        for piece in pieces:
            member.write(piece)
            digest.update(piece)
            count += 1
    manifest.sha256[name] = digest.hexdigest()
    return count


def lines_of(archive: ZipFile, name: str, progress: Progress) -> Iterator[bytes]:
    """A member's own lines come through a buffer of 512 bytes, which is slow for long ones."""
    with io.BufferedReader(archive.open(name), BUFFER) as member:  # type: ignore[type-var]
        for line in member:
            yield line
            progress.advance(len(line))


def _require_replaceable(path: Path, *, encrypted: bool) -> None:
    if not path.exists() or (path.is_file() and (not path.stat().st_size or (encrypted and is_encrypted(path)))):
        return
    try:
        if path.is_file():
            with ZipFile(path) as archive:
                archive.getinfo(MANIFEST)
            return
    except (BadZipFile, KeyError):
        pass
    raise InputError(f"{path} is there already, and is not a backup. Choose another name")


@contextmanager
def creating(path: Path, manifest: Manifest, encrypt_to: Sequence[str] = ()) -> Iterator[ZipFile]:
    """The file gets its name only once it is whole and on the disk. It replaces nothing but an earlier backup."""
    recipients = recipients_of(encrypt_to)
    try:
        _require_replaceable(path, encrypted=bool(recipients))
        handle, draft = tempfile.mkstemp(".partial", f".{path.name}.", path.parent)  # mode 600
        try:
            with os.fdopen(handle, "wb") as file:
                with (
                    encrypting(file, recipients) if recipients else nullcontext(file) as sink,
                    ZipFile(sink, "w", ZIP_DEFLATED, compresslevel=1) as archive,
                ):
                    yield archive
                    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
                file.flush()
                os.fsync(handle)
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _checked_manifest(archive: ZipFile, path: Path, progress: Progress) -> Manifest:
    if MANIFEST not in archive.namelist():
        raise InputError(f"{path} is not a Thermweb backup")
    text = archive.read(MANIFEST)
    heading = _Heading.model_validate_json(text)
    if heading.format > BACKUP_FORMAT:
        raise newer(path, heading.software)
    manifest = Manifest.model_validate_json(text)
    if {*manifest.sha256, *map(table_member, manifest.tables), MANIFEST} != set(archive.namelist()):
        raise damaged(path, "its members are not those that its manifest lists")
    progress.begin("Checking the hashes", sum(member.file_size for member in archive.infolist()))
    for name in set(archive.namelist()) - {MANIFEST}:
        digest = hashlib.sha256()
        with archive.open(name) as member:
            while piece := member.read(BUFFER):
                digest.update(piece)
                progress.advance(len(piece))
        if digest.hexdigest() != manifest.sha256.get(name):
            raise damaged(path, f"{name} does not match its hash")
    return manifest


@contextmanager
def opened(path: Path, source: Path | IO[bytes], progress: Progress) -> Iterator[tuple[ZipFile, Manifest]]:
    """`source` is the file in the clear. Every member has been checked against its hash."""
    try:
        archive = ZipFile(source)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except (BadZipFile, NotImplementedError, ValueError):
        raise InputError(f"{path} is not a Thermweb backup, or is damaged or cut short") from None
    with archive:
        try:
            manifest = _checked_manifest(archive, path, progress)
        except InputError:
            raise
        except ValidationError:
            raise damaged(path, "its manifest cannot be read") from None
        except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
            raise damaged(path, str(error)) from None
        yield archive, manifest


def damaged(path: Path, reason: str) -> InputError:
    return InputError(f"{path} is damaged: {reason}")


def newer(path: Path, software: str) -> InputError:
    return InputError(f"{path} was made by a newer Thermweb ({software}). Upgrade this one to restore it")
