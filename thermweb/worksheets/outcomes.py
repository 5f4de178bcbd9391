"""A worksheet as a case file, and its result."""

from typing import Any

from django.utils.translation import gettext as _

from calculations.errors import InputError
from calculations.schema import CASE_FORMAT
from calculations.worksheets.solve import solve_worksheet
from thermweb.common.i18n.sentences import with_its_key

from .models import Worksheet
from .walls import body_case


def case_of(worksheet: Worksheet) -> dict[str, Any]:
    """Raises `InputError` where its vehicle lacks something."""
    case: dict[str, Any] = {"format": CASE_FORMAT, "worksheet": str(worksheet.kind)}
    for name, value in worksheet.inputs.items():
        *groups, key = name.split("__")
        within = case
        for group in groups:
            within = within.setdefault(group, {})
        within[key] = value
    return body_case(worksheet.vehicle, case) if worksheet.vehicle and worksheet.reads_vehicle else case


def result_of(worksheet: Worksheet) -> dict[str, Any]:
    return solve_worksheet(case_of(worksheet))


def explained(error: InputError) -> str:
    if error.field == "body":
        return _("The vehicle has no dimensions yet, and the design K needs them.")
    return with_its_key(error)


def outcome(worksheet: Worksheet) -> dict[str, Any]:
    """Its `result`, or its `problem`: a vehicle may have changed since its worksheet was saved."""
    try:
        return {"worksheet": worksheet, "result": result_of(worksheet)}
    except InputError as error:
        return {"worksheet": worksheet, "problem": explained(error)}
