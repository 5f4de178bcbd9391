"""A backup in the age format, which `age --decrypt` opens too."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import pyrage  # type: ignore[import-untyped]
from django.conf import settings

from calculations.errors import InputError

_BEGINNING = b"age-encryption.org/v1"


def is_encrypted(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_BEGINNING)) == _BEGINNING
    return False


def recipients_of(keys: Sequence[str]) -> list[Any]:
    try:
        return [pyrage.x25519.Recipient.from_str(key.strip()) for key in keys]
    except pyrage.RecipientError:
        raise InputError("must be a public key of age, which begins with age1", "--encrypt-to") from None


@contextmanager
def encrypting(file: IO[bytes], recipients: list[Any]) -> Iterator[IO[bytes]]:
    """What is written goes through a pipe, so that none of it reaches a disk in the clear."""
    source, sink = os.pipe()

    def encrypt() -> None:
        with os.fdopen(source, "rb") as clear:
            try:
                pyrage.encrypt_io(clear, file, recipients)
            except pyrage.EncryptError as error:
                raise OSError(str(error)) from None

    with ThreadPoolExecutor(1) as aside:
        encrypted = aside.submit(encrypt)
        try:
            with os.fdopen(sink, "wb") as clear:
                yield clear
        finally:
            encrypted.result()


@contextmanager
def in_the_clear(path: Path, identity: Path | None) -> Iterator[Path | IO[bytes]]:
    """An encrypted backup is opened into a file without a name, in the data folder."""
    if not is_encrypted(path):
        yield path
        return
    if identity is None:
        raise InputError(f"is needed, since {path} is encrypted. Name the file that holds its secret key", "--identity")
    try:
        written = re.findall(rb"AGE-SECRET-KEY-\w+", identity.read_bytes().replace(b"\0", b""))  # in UTF-16 too
        keys = [pyrage.x25519.Identity.from_str(key.decode()) for key in written]
    except (OSError, pyrage.IdentityError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}", "--identity") from None
    with tempfile.TemporaryFile(dir=settings.DATA_FOLDER) as clear:
        try:
            with path.open("rb") as file:
                pyrage.decrypt_io(file, clear, keys)
        except (pyrage.DecryptError, OSError) as error:
            raise InputError(f"{path} does not open with {identity}, or is damaged ({error})") from None
        yield clear
