"""`thermweb verify`: whether an issued PDF is unchanged, and whether its result follows from its attachments."""

import argparse
import json
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes

from calculations import __version__
from calculations.errors import InputError
from calculations.rounding import half_up
from reports.signatures.corrections import UNNAMED_RELEASE
from reports.signatures.recomputing import Recomputation, recompute
from reports.signatures.verifying import Signature, check_signature


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pdf", type=Path, metavar="FILE.pdf")
    parser.add_argument("--signer", type=Path, metavar="station.pem", help="fail unless a key in this file signed it")
    parser.add_argument("--json", action="store_true", help="print the findings, unrounded, as JSON")


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _fingerprints(path: Path) -> list[str]:
    content = _read(path)
    try:
        return [each.fingerprint(hashes.SHA256()).hex() for each in x509.load_pem_x509_certificates(content)]
    except ValueError:
        raise InputError(f"{path} is not a certificate in PEM form, as station.pem is") from None


def run(options: argparse.Namespace) -> int:
    content = _read(options.pdf)
    if b"%PDF-" not in content[:1024]:
        raise InputError(f"{options.pdf} is not a PDF")
    expected = _fingerprints(options.signer) if options.signer else []
    signature, result = check_signature(content), recompute(content)
    if expected and signature.fingerprint and signature.fingerprint not in expected:
        signature = replace(signature, faults=[*signature.faults, f"it was signed by no key in {options.signer}"])
    verified = not (signature.faults or result.faults)
    if signature.faults:  # nothing that an altered file says of its release can be believed
        result = replace(result, corrected=[])
    if options.json:
        found: dict[str, Any] = {"verified": verified, "corrected": verified and result.finding_is_corrected}
        found |= {"signer_checked": bool(expected), "signature": asdict(signature)}
        print(json.dumps(found | {"result": asdict(result)}, indent=1, default=datetime.isoformat))
    else:
        lines = [*_of_signature(signature, pinned=bool(expected)), *_of_result(result)]
        last = (
            "Verified as issued, but a later release CORRECTS its result" if result.finding_is_corrected else "Verified"
        )
        print("\n".join(map(_printable, [*lines, last if verified else "NOT VERIFIED"])))
    return 0 if verified else 1


def _printable(line: str) -> str:
    """Names come from the file, and must not start a line of their own."""
    return "".join(each if each.isprintable() else " " for each in line)


def _of_signature(found: Signature, *, pinned: bool) -> list[str]:
    lines = [f"Signature: {'FAILS: ' + '; '.join(found.faults) if found.faults else 'the file is unchanged'}"]
    if not found.fingerprint:
        return lines
    lines += [
        f"  Key          {found.holder}",
        f"  Fingerprint  {found.fingerprint}",
        f"  Signed for   {found.person or 'nobody named'}",
    ]
    if found.signed_at:
        source = f"stamped by {found.stamped_by}" if found.stamped_by else "by the signer's own clock"
        lines.append(f"  Time         {found.signed_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC, {source}")
    if not found.stamped_by and found.key_valid_until and found.key_valid_until < datetime.now(UTC):
        lines.append("  The key has expired since, and no time stamp shows that it signed before that.")
    if not pinned:
        lines.append("  Anyone can make a key of that name: compare the fingerprint, or give --signer station.pem.")
    return lines


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(half_up(value, 4)) if isinstance(value, float) else "none" if value is None else str(value)


def _of_result(found: Recomputation) -> list[str]:
    if not (found.faults or found.figures or found.corrected):
        return ["Result: no case is attached, so nothing was recomputed"]
    follows = "it follows from the attachments" if all(each.agrees for each in found.figures) else "it differs"
    follows = "a later release calculates it otherwise" if found.corrected else follows
    lines = [f"Result: {'FAILS: ' + '; '.join(found.faults) if found.faults else follows}"]
    lines += [f"  Corrected in {each}" for each in found.corrected]
    width = max([11, *(len(each.name) for each in found.figures)])
    for each in found.figures:
        remark = "" if each.agrees else " (differs)"
        both = f"{_shown(each.stated)} stated, {_shown(each.recomputed)} recomputed"
        lines.append(f"  {each.name:{width}}  {both}{remark}")
    if not all(each.agrees for each in found.figures):
        lines.append(
            f"  Calculated by Thermweb {found.software or f'{UNNAMED_RELEASE} or earlier'}; this is {__version__}."
        )
    return lines
