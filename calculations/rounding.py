"""Decimal rounding for display, and comparisons with a limit that floating point cannot tip."""

from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

# Far above the error of a few float operations, far below anything that can be measured.
SLACK = 1e-9
_WIDE = Context(prec=400)


def _decimal(value: float) -> Decimal:
    # Twelve figures drop the binary tail, so that 0.40499999999999997 rounds as the 0.405 that it stands for.
    return Decimal(f"{value:.12g}")


def half_up(value: float, places: int) -> Decimal:
    """Round half away from zero.

    >>> half_up(0.405, 2), half_up(2.675, 2), half_up(-0.0001, 2)
    (Decimal('0.41'), Decimal('2.68'), Decimal('0.00'))
    """
    rounded = _decimal(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, _WIDE)
    return rounded if rounded else abs(rounded)


def places_for(value: float, figures: int = 2) -> int:
    """The decimal places that show `value` to so many significant figures, once it is rounded.

    >>> places_for(0.0094), places_for(0.00996)
    (4, 3)
    """
    if not value:
        return figures
    return figures - 1 - Context(prec=figures, rounding=ROUND_HALF_UP).plus(_decimal(value)).adjusted()


def significant(value: float, figures: int = 2) -> str:
    """`value` to so many significant figures.

    >>> significant(0.00996), significant(0.0123), significant(996)
    ('0.010', '0.012', '1000')
    """
    return f"{half_up(value, places_for(value, figures)):f}"


def at_most(value: Any, limit: float) -> Any:
    """True on the limit too. Takes a number or an array."""
    return value <= limit + SLACK


def at_least(value: Any, limit: float) -> Any:
    """True on the limit too. Takes a number or an array."""
    return value >= limit - SLACK


def below(value: Any, limit: float) -> Any:
    """False on the limit. Takes a number or an array."""
    return value < limit - SLACK
