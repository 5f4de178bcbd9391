"""A file of any kind as UTF-8 text, so that one reader serves them all."""

from pathlib import Path

from calculations.errors import InputError
from calculations.logs import limits, tdms, workbook
from calculations.logs.decoding import to_utf8
from calculations.logs.options import LAST_FIRST_ROW
from calculations.text import gettext_noop

_HEAD_BYTES = 1_000_000
_LONGEST_SHOWN = 400


def content_of(source: Path | bytes) -> bytes:
    if isinstance(source, Path):
        try:
            limits.check_size(size := source.stat().st_size)
            with source.open("rb") as file:
                source = file.read(size or limits.MAX_BYTES + 1)  # a pipe has no size
        except OSError as error:
            raise InputError(
                gettext_noop("The file cannot be opened: %(reason)s (%(file)s)."),
                code="unreadable",
                values={"reason": error.strerror, "file": error.filename},
            ) from error
    limits.check_size(len(source))
    return source


def as_text(source: Path | bytes, encoding: str | None, warnings: list[str]) -> bytes:
    """`encoding` counts only for a text file that has no byte-order mark."""
    source = content_of(source)
    if tdms.is_tdms(source):
        return tdms.to_text(source, warnings)
    return workbook.to_text(source, warnings) if workbook.is_workbook(source) else to_utf8(source, warnings, encoding)


def first_part(raw: bytes) -> bytes:
    """A small file that begins as this one does."""
    if tdms.is_tdms(raw) or workbook.is_workbook(raw):
        return b"\xef\xbb\xbf" + as_text(raw, None, [])[:_HEAD_BYTES]
    return raw[:_HEAD_BYTES]


def first_lines(text: bytes, count: int = LAST_FIRST_ROW) -> tuple[str, ...]:
    """The first lines of UTF-8 text, each cut to a length that can be shown."""
    lines = text[:_HEAD_BYTES].rstrip(b"\r\n").split(b"\n", count)[:count]
    return tuple(line.decode(errors="replace").rstrip("\r")[:_LONGEST_SHOWN] for line in lines)
