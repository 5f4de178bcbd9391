"""Any appliance's case in, its result out."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..schema import CaseFile, parse
from ..steady.recording import Opener, Recording, read_recording
from ..text import gettext_noop
from .capacity import capacity
from .case import CapacityCase, EfficiencyCase, InServiceCase
from .efficiency import efficiency
from .in_service import in_service
from .layout import MultiCase
from .multi_temperature import multi_temperature
from .outcome import Outcome
from .placed import with_sides
from .readings import Readings

KINDS: dict[str, tuple[type[CaseFile], Callable[..., Outcome]]] = {
    "in_service": (InServiceCase, in_service),
    "efficiency": (EfficiencyCase, efficiency),
    "capacity": (CapacityCase, capacity),
    "multi_temperature": (MultiCase, multi_temperature),
}


def parse_appliance(data: Mapping[str, Any]) -> CaseFile:
    kind = data.get("appliance")
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(gettext_noop("must be one of %(kinds)s"), "appliance", values={"kinds": ", ".join(KINDS)})
    return parse(KINDS[kind][0], dict(data))


def solve_appliance(case: CaseFile, opener: Opener = Path, *, recording: Recording | None = None) -> Outcome:
    """Pass `recording` where the log's files are read already."""
    solve = next(solve for schema, solve in KINDS.values() if isinstance(case, schema))
    if (log := getattr(case, "log", None)) is None:
        return solve(case)
    try:
        recording = recording or read_recording(log.files, opener)
        heating, in_yard = str(getattr(case, "mark", "")).startswith("C"), isinstance(case, InServiceCase)
        readings = Readings(recording, with_sides(log, recording, heating=heating), heating=heating, in_yard=in_yard)
    except InputError as error:
        raise error.at(error.field.removeprefix("test.")) from None
    return solve(case, readings)
