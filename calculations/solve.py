"""Any case file in, its result out. Each kind is imported only when it is asked for."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from datetime import date
from pathlib import Path
from typing import Any

from . import __version__
from .schema import Schema, parse


def kind_of(data: Any) -> str:
    """One of "worksheet", "appliance", "entitlement" and "k"."""
    return next(
        (key for key in ("worksheet", "appliance", "entitlement") if isinstance(data, dict) and key in data), "k"
    )


def solve_case(data: Any, opener: Callable[[str], Path | bytes] = Path) -> dict[str, Any]:
    """The unrounded result, ready for JSON. `opener` turns a file's name in the case into its path or its bytes."""
    kind = kind_of(data)
    if kind == "worksheet":
        from .worksheets.solve import solve_worksheet

        return solve_worksheet(data)
    if kind == "appliance":
        from .appliances.solve import parse_appliance, solve_appliance

        result = solve_appliance(parse_appliance(data), opener)
        warnings = [*map(str, result.notes), *result.log_warnings]
        return {"appliance": data["appliance"], **plain(result), "warnings": warnings, "version": __version__}
    if kind == "entitlement":
        from .entitlement.events import EntitlementCase
        from .entitlement.rule import entitlement, judge

        case = parse(EntitlementCase, data)
        found = judge(case, case.entitlement)
        whole = {"vehicle": plain(entitlement(case)), "version": __version__}
        return {**plain(found), "reasons": [*map(str, found.reasons)], **whole}
    from .calculate import calculate, parse_case

    return calculate(parse_case(data), opener).as_dict()


def plain(value: Any) -> Any:
    """A result as JSON holds it."""
    if isinstance(value, Schema):
        return value.model_dump(mode="json", by_alias=True)
    if is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value.isoformat() if isinstance(value, date) else value
