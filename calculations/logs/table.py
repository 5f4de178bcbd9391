"""What a logger file holds, once read."""

import unicodedata
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

_PAGES = ("cp1250", "cp1253", "cp1254", "cp1257")


@dataclass(frozen=True)
class Channel:
    """One measured quantity, with a value for each row of its log. The arrays may be read-only."""

    name: str
    """The heading as the file spells it, made unique."""
    unit: str
    """The unit of `values`: °C, W, Wh, V or A where it could be converted, else as written; empty if unknown."""
    values: NDArray[np.float64]
    """NaN for blanks and fault markers."""
    faults: NDArray[np.bool_] | None = None
    """True where a fault marker stood, as opposed to a blank; None if there is none."""
    aliases: tuple[str, ...] = ()
    """Other spellings by which a case file may name the channel."""
    written_unit: str = ""
    """The unit that the file gives, before any conversion or correction."""
    assumed: bool = False
    """Whether the file gives that unit only in general, and not for this channel."""
    derived: bool = False
    """Whether it is worked out from other channels."""


@dataclass(frozen=True)
class Understood:
    """What was made of a file, in the terms of `options.Corrections`."""

    lines: tuple[str, ...]
    """The file's first lines."""
    headings: tuple[str, ...]
    separator: str
    heading_row: int
    first_data_row: int
    time_column: int | None
    layout: str


@dataclass(frozen=True)
class Log:
    """Channels on one time axis."""

    seconds: NDArray[np.float64]
    """True elapsed time from the first row: never decreasing, with clock changes undone."""
    start: datetime | None
    """The first row's clock time. Convert an aware one to UTC before adding `seconds`: Python adds wall time."""
    channels: tuple[Channel, ...]
    warnings: tuple[str, ...] = ()
    """What was skipped, and every assumption."""
    understood: Understood | None = None
    serial_number: str | None = None
    """The logger's, where the file states it."""

    def channel(self, name: str) -> Channel | None:
        """Find a channel by its exact name, then by an alias, then ignoring case and spacing."""
        spellings = [(channel.name, channel) for channel in self.channels]
        spellings += [(alias, channel) for channel in self.channels for alias in channel.aliases]
        for compare in (str, _loose):
            wanted = compare(name)
            for spelling, channel in spellings:
                if compare(spelling) == wanted:
                    return channel
        # A case may spell the name as it reads in the Western code page.
        garbled = ((channel.name.encode(page, "replace"), channel) for page in _PAGES for channel in self.channels)
        return next((c for raw, c in garbled if b"?" not in raw and raw.decode("cp1252", "replace") == name), None)


def _loose(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())
