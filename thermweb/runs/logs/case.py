"""A run's logs and their mapping, as the `log` of a case file."""

from collections.abc import Mapping
from typing import Any

from calculations.errors import InputError
from calculations.steady.series import ROLE_UNITS
from calculations.text import gettext_noop

from ..models import Run, RunFile
from ..sheets.calibrations import GAUGE, Calibrations


def columns_by_role(mapping: Mapping[str, Mapping[str, Any]]) -> dict[str, list[str]]:
    return {role: [name for name, each in mapping.items() if each["role"] == role] for role in ROLE_UNITS}


def log_case(run: Run, logs: list[RunFile], calibrations: Calibrations) -> dict[str, Any]:
    if not run.mapped:
        raise InputError(
            gettext_noop("is missing: say which column of the log is what"), "test.log.mapping", code="missing"
        )
    return mapped_log(run, logs, calibrations)


def mapped_log(run: Run, logs: list[RunFile], calibrations: Calibrations) -> dict[str, Any]:
    """With the mapping that the run has, confirmed or not."""
    first, *more = ({"file": log.name, **log.options} for log in logs)
    optional = {
        **columns_by_role(run.mapping),
        "more_files": more,
        "excluded": {name: each["excluded"] for name, each in run.mapping.items() if each.get("excluded")},
        "corrections": {name: value for name, value in calibrations.corrections.items() if value and name != GAUGE},
        "calibrations": {name: curve for name, curve in calibrations.curves.items() if name != GAUGE},
    }
    return first | {key: value for key, value in optional.items() if value}
