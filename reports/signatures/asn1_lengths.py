"""Mends a fault of asn1crypto 1.5.1 (its issues 249 and 256). No later release is touched.

It takes any length that ends in the byte 0x80 for an indefinite one, and encodes all within anew. With a time stamp
inside a signature, that takes many seconds. pyHanko builds those structures itself, so no caller can avoid it.
"""

from functools import cache, wraps
from typing import Any

import asn1crypto
from asn1crypto import core


def _mended(dump: Any) -> Any:
    @wraps(dump)
    def mended(value: Any, force: bool = False) -> Any:
        # Only an indefinite length has a trailer. Without its header, a value writes the same one again.
        if value._header and value._header[-1] == 0x80 and not value._trailer:
            value._header = None
        return dump(value, force)

    return mended


@cache
def mend() -> None:
    if asn1crypto.__version__ == "1.5.1":
        for kind in (core.Asn1Value, core.Choice, core.Primitive, core.Sequence, core.SequenceOf):
            kind.dump = _mended(kind.dump)
