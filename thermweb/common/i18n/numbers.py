"""Numbers as people type them, and as each language prints them."""

import math
import re
from decimal import Decimal
from functools import cache

from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from calculations.arithmetic import is_arithmetic, lists_figures, worked_out
from calculations.errors import InputError
from calculations.rounding import half_up

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.IGNORECASE | re.ASCII)
_SPACED = re.compile(r"[+-]?\d{1,3}(\s\d{3})+([.,]\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_BETWEEN = re.compile(r";|,\s|(?<=[^-−–+*/×xX·÷^(\s])\s+(?=[^-−–+*/×xX·÷^)\s])")
MISSING = "–"


def parse_number(text: str, *, large: bool = False) -> float:
    """A comma or a point is the decimal mark. In a `large` quantity 1,080 is ambiguous, so it is asked about."""
    text = text.strip().replace("−", "-")
    if _SPACED.fullmatch(text):
        text = "".join(text.split())
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
        raise ValidationError(_("“%(text)s” is not a number. Type it as 2.45 or 2,45."), params={"text": text[:40]})
    if large and _MAYBE_THOUSANDS.fullmatch(text):
        raise ValidationError(
            _("Does %(text)s have a thousands mark or a decimal mark? Type %(whole)s or %(text)s0."),
            params={"text": text, "whole": re.sub("[.,]", "", text)},
        )
    return value


def split_numbers(text: str) -> list[str]:
    """Repeated measurements, parted by semicolons, or by spaces that stand beside no operator.

    >>> split_numbers("2,45, 2.46 2.6 - 2 × 0.07; (2 + 1)")
    ['2,45', '2.46', '2.6 - 2 × 0.07', '(2 + 1)']
    """
    return [part.strip() for part in _BETWEEN.split(text.strip()) if part.strip()]


class Worked(float):
    """The value of arithmetic that was typed, with its `text`."""

    text: str


def parse_size(text: str, *, large: bool = False) -> float:
    """A dimension or an area, which may be typed as arithmetic."""
    if not is_arithmetic(text):
        return parse_number(text, large=large)
    if lists_figures(text):
        raise ValidationError(_("Part repeated measurements by spaces. A slash divides."))
    try:
        value = Worked(worked_out(text))
    except InputError as error:
        raise ValidationError(
            _("“%(text)s” cannot be worked out. Use numbers, + − × / and brackets."), params=error.values
        ) from None
    value.text = " ".join(text.replace(",", ".").split())
    return value


def typed(value: float, *, large: bool = False) -> str:
    """The shortest text that `parse_number` reads back as this value."""
    text = f"{Decimal(f'{value:.15g}'):f}"
    return text + "0" if large and _MAYBE_THOUSANDS.fullmatch(text) else text


@cache
def _decimal_mark(language: str | None) -> str:
    return str(get_format("DECIMAL_SEPARATOR", language))


def with_decimal_mark(text: str) -> str:
    """That of the language in use."""
    return text.replace(".", _decimal_mark(get_language()))


def localised(text: str) -> str:
    return with_decimal_mark(text).replace("-", "−")


def fixed(value: float | None, places: int) -> str:
    """Rounded half-up, with the decimal mark of the language in use."""
    return MISSING if value is None else localised(f"{half_up(value, places):f}")


def plain(value: float | None) -> str:
    """A figure that someone gave, with no zeros added."""
    return MISSING if value is None else localised(f"{Decimal(f'{value:.7g}'):f}")
