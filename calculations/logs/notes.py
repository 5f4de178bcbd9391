"""Wording that several warnings share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_SHOWN = 6


def some(items: Sequence[str]) -> str:
    """List the first few, so that a warning stays one line however bad the file is.

    >>> some(list("abcdefgh"))
    'a, b, c, d, e, f and 2 more'
    """
    return _listed(items[:_SHOWN], len(items))


def at_lines(lines: NDArray[np.int64]) -> str:
    """Name lines of the file.

    >>> at_lines(np.array([7])), at_lines(np.array([7, 9]))
    ('line 7', 'lines 7, 9')
    """
    return ("line " if len(lines) == 1 else "lines ") + _listed([str(line) for line in lines[:_SHOWN]], len(lines))


def quoted(cell: str) -> str:
    """Quote text from the file, shortened and without control characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in cell[:60]).strip()
    return f"“{text}{'…' if len(cell) > 60 else ''}”"


def _listed(shown: Sequence[str], total: int) -> str:
    return ", ".join(shown) + (f" and {total - len(shown)} more" if total > len(shown) else "")
