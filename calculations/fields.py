"""The kinds of value that the cases of appliances and of entitlement share."""

from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from . import atp
from .errors import InputError
from .marks import is_mark
from .schema import Positive
from .text import gettext_noop


def _written(value: Any) -> Any:
    if not isinstance(value, str | date):
        raise InputError(gettext_noop("must be a date such as 2026-03-16"))
    return value


def _day(value: date) -> date:
    if not 1900 <= value.year < 3000:
        raise InputError(
            gettext_noop("cannot be in the year %(year)s"), code="out_of_range", values={"year": value.year}
        )
    return value


def _mark(value: str) -> str:
    if not is_mark(value):
        raise InputError(gettext_noop("“%(mark)s” is not an ATP mark"), values={"mark": value})
    return value


def _appliance_mark(value: str) -> str:
    if _mark(value) in atp.K_LIMITS:
        raise InputError(gettext_noop("must be the mark of an appliance, such as FRC"))
    return value


Day = Annotated[date, BeforeValidator(_written), AfterValidator(_day)]
Flag = Annotated[bool, Field(strict=True)]
Mark = Annotated[str, AfterValidator(_mark)]
ApplianceMark = Annotated[str, AfterValidator(_appliance_mark)]
Coefficient = Annotated[Positive, Field(le=20)]
Area = Annotated[Positive, Field(le=1e4)]
Power = Annotated[Positive, Field(ge=1e-3, le=1e9)]
Count = Annotated[int, Field(strict=True, ge=0, le=500)]
