"""How large a logger file may be."""

from calculations.errors import InputError

MAX_BYTES = 200_000_000
MAX_COLUMNS = 500
# Blank cells cost memory but next to no bytes, so the two limits above do not bound memory by themselves.
MAX_CELLS = 60_000_000


def check_size(size: int, what: str = "The file") -> None:
    """Refuse more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES // 1_000_000} MB.")


def check_shape(rows: int, columns: int, where: str) -> None:
    """Refuse a table that is too wide, or too large to hold, before it is read."""
    if columns > MAX_COLUMNS:
        raise InputError(f"{where}: the table has {columns} columns; the limit is {MAX_COLUMNS}.")
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{where}: the table spans {rows:,} rows of {columns} cells; the limit is {MAX_CELLS:,} cells."
        )
