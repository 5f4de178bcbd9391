"""Plain arithmetic in place of a dimension or an area, so that a report can print how the figure came about."""

import ast
import math
import operator
import re
from collections.abc import Callable
from typing import Any

from .errors import InputError
from .text import gettext_noop

LONGEST = 200
_DIVISORS = {*map(str, range(1, 13)), "100", "1000"}
_SPELLINGS = str.maketrans({"×": "*", "x": "*", "X": "*", "·": "*", "÷": "/", "−": "-", "–": "-", ",": "."})
_SUM = re.compile(r"(?:[\d.\s()*/+^²π-]|pi)+", re.ASCII)
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def is_arithmetic(text: str) -> bool:
    """Whether it is more than a number with its sign.

    >>> [is_arithmetic(each) for each in ("2,6 - 2x0,07", "-2.6", "1e-3", "two")]
    [True, False, False, False]
    """
    plain = text.strip().translate(_SPELLINGS)
    return bool(_SUM.fullmatch(plain) and re.search(r"[*/+^²π(-]|pi", plain.lstrip("+-")))


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id="pi"):
            return math.pi
        case ast.BinOp():
            return float(_OPERATORS[type(node.op)](_value(node.left), _value(node.right)))
        case ast.UnaryOp():
            return float(_OPERATORS[type(node.op)](_value(node.operand)))
    raise SyntaxError


def lists_figures(text: str) -> bool:
    """Whether slashes part several measurements, which must not be divided by one another.

    >>> [lists_figures(each) for each in ("2.46/2.47", "70/50", "3/3", "2.46/2", "2460/1000")]
    [True, True, True, False, False]
    """
    parts = "".join(text.split()).translate(_SPELLINGS).split("/")
    if len(parts) < 2 or not all(re.fullmatch(r"\d+\.?\d*", each, re.ASCII) for each in parts):
        return False
    return parts[0] == parts[1] or not all(each in _DIVISORS for each in parts[1:])


def worked_out(text: str) -> float:
    """Of + − × / ^ ², brackets and π. A comma or a point is the decimal mark.

    >>> worked_out("2,6 − 2 × 0,07"), round(worked_out("π * (0.5 / 2)²"), 4)
    (2.46, 0.1963)
    """
    if lists_figures(text):
        raise InputError(gettext_noop("a slash divides: give repeated measurements as a list"))
    source = text.strip().translate(_SPELLINGS).replace("²", "^2").replace("^", "**").replace("π", "pi")
    try:
        if (
            len(text) <= LONGEST
            and is_arithmetic(text)
            and math.isfinite(value := _value(ast.parse(source, mode="eval").body))
        ):
            return float(f"{value:.12g}")
    except (SyntaxError, ArithmeticError, ValueError, KeyError):
        pass
    raise InputError(
        gettext_noop("“%(text)s” cannot be worked out: use numbers, + − × / and brackets"), values={"text": text[:40]}
    )


def evaluated(value: Any) -> Any:
    """A value of a case file, which may be arithmetic as text."""
    return worked_out(value) if isinstance(value, str) and is_arithmetic(value) else value


def with_working(values: Any, typed: Any) -> Any:
    """Each value is replaced by the arithmetic that stands in its place in `typed`, where that gives it.

    >>> with_working({"width": [2.46], "height": [2.5]}, {"width": "2.6 - 0.14", "height": "2.7 - 0.1"})
    {'width': ['2.6 - 0.14'], 'height': [2.5]}
    """
    if isinstance(values, dict):
        return (
            {key: with_working(each, typed.get(key)) for key, each in values.items()}
            if isinstance(typed, dict)
            else values
        )
    if isinstance(values, list):
        given = typed if isinstance(typed, list) else [typed]
        return [*map(with_working, values, given), *values[len(given) :]]
    worked = isinstance(values, float) and isinstance(typed, str) and evaluated(typed) == values
    return typed if worked else values
