"""Which instrument of the register a log's column comes from: by its logger's serial number, or by its name."""

import re
from collections.abc import Iterable

from calculations.logs.roles import temperatures
from calculations.steady.recording import Recording
from thermweb.common.spelling import same_serial
from thermweb.stations.models import Instrument


def serial_numbers(recording: Recording) -> dict[str, str]:
    """By column, for the loggers that are one sensor each. The number of a logger with several is not any one's."""
    by_logger: dict[str, list[str]] = {}
    for name in temperatures(recording.channels):
        if serial := recording.tracks[name].serial_number:
            by_logger.setdefault(serial, []).append(name)
    return {names[0]: serial for serial, names in by_logger.items() if len(names) == 1}


def by_serial(register: Iterable[Instrument], serial: str) -> Instrument | None:
    """The one sensor that has this number. Where it has none on record, its name or description may hold it."""
    sensors = [each for each in register if each.kind == Instrument.Kind.SENSOR]
    found = [each for each in sensors if same_serial(each.serial_number, serial)] or [
        each
        for each in sensors
        if not each.serial_number
        and any(same_serial(word, serial) for word in re.findall(r"[\w-]{4,}", f"{each.name} {each.description}"))
    ]
    return found[0] if len(found) == 1 else None


def by_name(register: Iterable[Instrument], kind: str, column: str) -> Instrument | None:
    """The one that is named as the column is, with or without its unit."""
    named = {each.name.casefold(): each for each in register if each.kind == kind}
    bare = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", column)
    return named.get(column.casefold()) or named.get(bare.casefold())
