"""What each segment of a TDMS file says of its times and units, and where the last ends. npTDMS keeps only the last.

The layout is that of NI's "TDMS File Format Internal Structure".
"""

import struct
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

_LEAD_IN = 28
_METADATA, _NEW_OBJECTS, _RAW_DATA, _BIG_ENDIAN = 1 << 1, 1 << 2, 1 << 3, 1 << 6
_NO_DATA, _AS_BEFORE, _DAQMX = 0xFFFFFFFF, 0, (0x1269, 0x126A, 0x1369)
_STRING, _TIME_STAMP = 0x20, 0x44
_SIZES = {1: 1, 2: 2, 3: 4, 4: 8, 5: 1, 6: 2, 7: 4, 8: 8, 9: 4, 10: 8, 0x19: 4, 0x1A: 8, 0x21: 1, _TIME_STAMP: 16}
_SIZES |= {0x08000C: 8, 0x10000D: 16}  # complex numbers
_FORMATS = dict(zip((1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0x19, 0x1A), "bhiqBHIQfdfd", strict=True))
_KEPT = (b"wf_start_time", b"wf_start_offset", b"wf_increment", b"unit_string")


def _decoded(value: bytes, kind: int, order: str) -> Any:
    if kind == _TIME_STAMP:
        parts = struct.unpack("<Qq", value) if order == "<" else struct.unpack(">qQ", value)[::-1]
        return parts[1] + parts[0] / 2**64
    return struct.unpack(order + _FORMATS[kind], value)[0] if kind in _FORMATS else value


@dataclass
class Segments:
    """`stated` has, for each channel's path, the properties that were written before each of its values.

    A time is in seconds from 1904.
    """

    stated: dict[str, dict[int, dict[str, Any]]] = field(default_factory=dict)
    end: int = 0
    _counts: dict[str, int] = field(default_factory=dict)
    _indexes: dict[str, tuple[int, int]] = field(default_factory=dict)  # values and bytes in one chunk
    _active: dict[str, tuple[int, int]] = field(default_factory=dict)

    def _describe(self, metadata: BytesIO, order: str) -> None:
        def take(kind: str) -> int:
            return int(struct.unpack(order + kind, metadata.read(struct.calcsize(order + kind)))[0])

        for _object in range(take("I")):
            path, index = metadata.read(take("I")).decode(errors="replace"), take("I")
            if index not in (_NO_DATA, _AS_BEFORE):
                kind, _dimension, count = take("I"), take("I"), take("Q")
                if index in _DAQMX:  # its channels share their rows, whose widths follow their scalers
                    metadata.read(take("I") * (20 if index == _DAQMX[0] else 17))
                    width = sum(take("I") for _buffer in range(take("I")))
                    self._indexes[path] = count, -count * width
                else:
                    self._indexes[path] = count, take("Q") if kind == _STRING else count * _SIZES[kind]
            self._active[path] = (0, 0) if index == _NO_DATA else self._indexes[path]
            for _property in range(take("I")):
                name, kind = metadata.read(take("I")), take("I")
                value = metadata.read(take("I") if kind == _STRING else _SIZES[kind])
                if name in _KEPT:
                    before = self.stated.setdefault(path, {}).setdefault(self._counts.get(path, 0), {})
                    before[name.decode()] = _decoded(value, kind, order)

    def _count(self, raw_bytes: int) -> None:
        sizes = [size for _count, size in self._active.values()]
        chunk = -min(sizes, default=0) if min(sizes, default=0) < 0 else sum(sizes)
        for path, (count, _size) in self._active.items():
            self._counts[path] = self._counts.get(path, 0) + (count * (raw_bytes // chunk) if chunk else 0)

    def read(self, raw: bytes) -> "Segments":
        at = 0
        while at + _LEAD_IN <= len(raw) and raw[at : at + 4] == b"TDSm":
            contents = int.from_bytes(raw[at + 4 : at + 8], "little")
            order = ">" if contents & _BIG_ENDIAN else "<"
            length, described = struct.unpack_from(order + "QQ", raw, at + 12)
            begins, at = at + _LEAD_IN, at + _LEAD_IN + length
            if begins + described > len(raw):
                break
            if contents & _NEW_OBJECTS:
                self._active = {}
            if contents & _METADATA:
                self._describe(BytesIO(raw[begins : begins + described]), order)
            if contents & _RAW_DATA:
                self._count(length - described)
        self.end = at
        return self
