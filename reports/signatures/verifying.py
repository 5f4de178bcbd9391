"""Whether a PDF is as it was signed. No Django, no network, and no opinion on who is to be trusted."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO

from cryptography.utils import CryptographyDeprecationWarning

with warnings.catch_warnings(action="ignore", category=CryptographyDeprecationWarning):  # of DSA
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.diff_analysis import ModificationLevel
    from pyhanko.sign.fields import MDPPerm
    from pyhanko.sign.validation import (
        EmbeddedPdfSignature,
        SignatureCoverageLevel,
        validate_pdf_signature,
        validate_pdf_timestamp,
    )
    from pyhanko_certvalidator import ValidationContext


@dataclass(frozen=True)
class Signature:
    """`faults` is empty for a sound one. `fingerprint` is the SHA-256 of the key's certificate."""

    faults: list[str]
    holder: str | None = None
    fingerprint: str | None = None
    self_signed: bool | None = None
    key_valid_until: datetime | None = None
    person: str | None = None
    signed_at: datetime | None = None
    stamped_by: str | None = None
    certified: bool = False


@contextmanager
def _quietly() -> Iterator[None]:
    """pyHanko logs a traceback for each change, and for each certificate, since it is given none to trust."""
    names = ("pyhanko.sign.validation.generic_cms", "pyhanko.sign.diff_analysis.policies")

    def nothing(record: logging.LogRecord) -> bool:
        return False

    for name in names:
        logging.getLogger(name).addFilter(nothing)
    try:
        yield
    finally:
        for name in names:
            logging.getLogger(name).removeFilter(nothing)


def _closed_by_a_stamp(signature: EmbeddedPdfSignature) -> bool:
    """Whether all that follows the signature is one revision, with a sound document time stamp over every byte."""
    reader = signature.reader
    stamps = reader.embedded_timestamp_signatures
    if len(stamps) != 1 or reader.xrefs.total_revisions != signature.signed_revision + 2:
        return False
    status = validate_pdf_timestamp(stamps[0], ValidationContext(trust_roots=[]), skip_diff=True)
    return status.intact and status.valid and status.coverage == SignatureCoverageLevel.ENTIRE_FILE


def _judged(signature: EmbeddedPdfSignature) -> Signature:
    status = validate_pdf_signature(signature, ValidationContext(trust_roots=[]))
    key, stamp, faults = status.signing_cert, status.timestamp_validity, []
    moment = stamp.timestamp if stamp else status.signer_reported_dt
    if not (status.intact and status.valid):
        faults.append("the file does not match its signature")
    only_stamped = stamp and status.modification_level == ModificationLevel.LTA_UPDATES
    if status.coverage != SignatureCoverageLevel.ENTIRE_FILE and not (only_stamped and _closed_by_a_stamp(signature)):
        faults.append("something was added to the file after it was signed")
    if stamp and not (stamp.intact and stamp.valid):
        faults.append("the time stamp does not match the signature")
    if moment and not key.not_valid_before <= moment <= key.not_valid_after:
        faults.append(f"the key was not valid on {moment:%Y-%m-%d}, the day of the signature")
    return Signature(
        faults=faults,
        holder=key.subject.human_friendly,
        fingerprint=key.sha256.hex(),
        self_signed=key.self_issued,
        key_valid_until=key.not_valid_after,
        person=str(signature.sig_object.get("/Name", "")) or None,
        signed_at=moment,
        stamped_by=stamp.signing_cert.subject.human_friendly if stamp else None,
        certified=signature.docmdp_level == MDPPerm.NO_CHANGES,
    )


def check_signature(pdf: bytes) -> Signature:
    """The first signature is the station's. A second one is a change like any other."""
    try:
        signatures = PdfFileReader(BytesIO(pdf)).embedded_regular_signatures
        with _quietly():
            return _judged(signatures[0]) if signatures else Signature(["the file is not signed"])
    except Exception as error:  # a damaged file can break the parser anywhere
        return Signature([f"the file or its signature is damaged ({str(error) or type(error).__name__})"])
