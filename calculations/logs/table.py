"""What a logger file holds, once read."""

import unicodedata
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray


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

    def channel(self, name: str) -> Channel | None:
        """Find a channel by its exact name, then by an alias, then ignoring case and spacing."""
        spellings = [(channel.name, channel) for channel in self.channels]
        spellings += [(alias, channel) for channel in self.channels for alias in channel.aliases]
        for compare in (str, _loose):
            wanted = compare(name)
            for spelling, channel in spellings:
                if compare(spelling) == wanted:
                    return channel
        return None


def _loose(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())
