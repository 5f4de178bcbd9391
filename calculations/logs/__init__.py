"""Data-logger files to arrays.

`reader.read_log` is the way in. It is not imported here, so that code which only handles a `Log` does not load polars.
"""

from calculations.logs.table import Channel, Log

__all__ = ["Channel", "Log"]
