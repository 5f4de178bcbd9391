"""The area of each part of a body with its formula and its numbers, so that it can be checked by hand."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations import shapes
from calculations.body import Body
from calculations.shapes import ENDS, FLOOR, GABLES, ROOF, SHELL, SIDES
from calculations.surfaces import Breakdown, Part
from thermweb.common.facts import joined, quantity
from thermweb.common.i18n.numbers import fixed, plain

from .labels import DIMENSIONS, FEATURE_DIMENSIONS

SPACE = "\N{NO-BREAK SPACE}"
# Each name in braces is a symbol of the drawings, and is written once as that and once as its figure.
BOX = {FLOOR: "{L} × {W}", SIDES: "2 × {L} × {H}", ENDS: "2 × {W} × {H}", ROOF: "{L} × {W}"}
ROUNDED_ROOF = {
    FLOOR: "{L} × {W}",
    SIDES: "2 × {L} × {h}",
    ENDS: "2 × {W} × {h}",
    GABLES: "π × {W} / 2 × ({H} − {h})",
    ROOF: "{L} × {P} / 2",
}
TANK = {SHELL: "{P} × {L}", ENDS: "2 × π × {A} × {B} / 4"}
VAN_LENGTH = "({La} × {a} + ({Lb} + {Lc}) / 2 × {b} + {Lc} × {c}) / ({a} + {b} + {c})"
VAN_WIDTH = "({Wa} × {a} + {Wb} × ({b} + {c} / 2) + {Wc} × {c} / 2) / ({a} + {b} + {c})"
BOWED_WIDTH = "({Wa} × {a} + {Wb} × ({a} + {b}) + {Wc} × {b}) / (2 × ({a} + {b}))"
ROOF_PERIMETER = "4 × (({W} / 2)^{x} + ({H} − {h})^{x})^(1 / {x})"
FEATURES = {
    "recess": "2 × ({w} + {z}) × {t}",
    "housing": "2 × ({w} + {z}) × {t}",
    "wheel_arch": "2 × {w} × {z}",
    "round_wheel_arch": "(π − 2) × {r} × {w}",
    "chamfer": "{l} × (√({w}² + {z}²) − {w} − {z}) − {w} × {z}",
    "step": "(−2) × {l} × {z}",
    "over_cab": "2 × {l} × ({z} + {W})",
    "manhole": "π × {D} × {z}",
    "partition": "(−{P}) × {t}",
}


@dataclass(frozen=True)
class Row:
    """`key` is the part's number in the drawing. A row without an `area` finds a length for the rows below it."""

    name: Any
    working: str
    area: float | None = None
    key: str = ""

    @property
    def label(self) -> str:
        return f"{self.key}.{SPACE}{self.name}" if self.key else str(self.name)


@dataclass(frozen=True)
class Working:
    side: str
    symbol: str
    derived: bool
    rows: list[Row]
    area: float


def _figure(value: float) -> str:
    """To the millimetre where that is exact, and else with the places that give the area's last digit."""
    return fixed(value, next((places for places in (3, 4) if abs(round(value, places) - value) < 1e-9), 5))


def _by_symbol(size: Mapping[str, float]) -> dict[str, float]:
    return {DIMENSIONS[name][1]: value for name, value in size.items()}


def _worked(formula: str, values: Mapping[str, float]) -> str:
    symbols, figures = {name: name for name in values}, {name: _figure(value) for name, value in values.items()}
    return f"{formula.format_map(symbols)} = {formula.format_map(figures)}"


def _length(name: Any, symbol: str, formula: str, values: Mapping[str, float]) -> Row:
    return Row(name, joined(symbol, " = ", _worked(formula, values), " = ", _figure(values[symbol]), SPACE, _("m")))


def _times(factor: float) -> str:
    return "" if round(factor, 5) == 1 else f"{plain(round(factor, 5))} × "


def _grown(body: Body, side: str, surfaces: Mapping[str, Breakdown]) -> Row:
    """A derived surface lies one thickness d from the measured one."""
    outward = side == "outside"
    size, other = surfaces[side].dimensions, surfaces["inside" if outward else "outside"].dimensions
    width = body.form.width
    thickness, sign = abs(size[width] - other[width]) / 2, "+" if outward else "−"
    # Read off the two surfaces, so that a stored result shows the working by which it was found.
    gains = {
        name: abs(size[name] - other[name]) / (thickness or 1)
        for name in (*body.form.growth, *body.form.optional)
        if name in size
    }
    steps = (
        f"{DIMENSIONS[name][1]} = {_figure(other[name])} {sign} {_times(walls)}d = {_figure(size[name])}"
        for name, walls in gains.items()
        if walls > 1e-6
    )
    unbroken = (step.replace(" ", SPACE) for step in steps)
    return Row(_("Dimensions"), "; ".join([joined("d = ", _figure(thickness), SPACE, _("m")), *unbroken]))


def _van_means(body: Body, values: Mapping[str, float]) -> list[Row]:
    values = {**_by_symbol(body.means("inside")), **values}
    return [
        _length(_("Mean length"), "L", VAN_LENGTH, values),
        _length(_("Mean width"), "W", BOWED_WIDTH if body.profile == "bowed" else VAN_WIDTH, values),
        Row(_("Mean height"), joined("H = ", _figure(values["H"]), SPACE, _("m"))),
    ]


def _roof_arc(values: dict[str, float]) -> list[Row]:
    values["x"] = shapes.ROOF_EXPONENT
    values["P"] = float(shapes.roof_ellipse_perimeter(values["W"] / 2, values["H"] - values["h"]))
    arc = joined("P / 2 = ", _figure(values["P"] / 2), SPACE, _("m"), "; x = ln 2 / ln(π / 2)")
    return [_length(_("Ellipse of the roof"), "P", ROOF_PERIMETER, values), Row(_("Arc of the roof"), arc)]


def _tank_perimeter(values: dict[str, float]) -> list[Row]:
    values["P"] = float(shapes.ellipse_perimeter(values["A"] / 2, values["B"] / 2))
    if values["A"] == values["B"]:
        return [_length(_("Perimeter"), "P", "π × {A}", values)]
    values["E"] = values["P"] / (2 * values["A"])
    integral = _("E is the complete elliptic integral of the second kind, for m = 1 − (B / A)² = %(m)s")
    row = _length(_("Perimeter"), "P", "2 × {A} × {E}", values)
    return [Row(row.name, joined(row.working, "; ", integral % {"m": _figure(1 - (values["B"] / values["A"]) ** 2)}))]


def _dished_ends(values: Mapping[str, float]) -> str:
    axes = "; ".join(_figure(each) for each in (values["A"] / 2, values["B"] / 2, values["e"]))
    return joined(_("The surface of an ellipsoid with the semi-axes"), " A / 2; B / 2; e = ", axes)


def _feature(body: Body, side: str, part: Part, values: Mapping[str, float]) -> Row:
    assert part.feature is not None
    feature, own = body.features[part.feature], body.features_of(side)[part.feature]
    figures = {**values, **{FEATURE_DIMENSIONS[name][1]: value for name, value in own.items()}}
    formula = FEATURES[feature.kind] if feature.count == 1 else f"{feature.count} × ({FEATURES[feature.kind]})"
    return Row(_(part.name), _worked(formula, figures), part.area, f"F{part.feature + 1}")


def _rows(body: Body, side: str, surfaces: Mapping[str, Breakdown]) -> list[Row]:
    surface, formulae = surfaces[side], BOX
    values = _by_symbol(surface.dimensions)
    rows = [_grown(body, side, surfaces)] if surface.derived else []
    if body.shape == "panel_van" and side == "inside" and not surface.derived:
        rows += _van_means(body, values)
    elif body.shape == "rounded_roof":
        rows, formulae = rows + _roof_arc(values), ROUNDED_ROOF
    elif body.is_tank:
        rows, formulae = rows + _tank_perimeter(values), TANK
    for number, part in enumerate(surface.parts, start=1):
        if part.feature is not None:
            rows.append(_feature(body, side, part, values))
        elif part.adjustment:  # its name is the user's own text
            rows.append(Row(_("Adjustment, as entered"), part.name, part.area))
        else:
            dished = part.name == ENDS and values.get("e")
            working = _dished_ends(values) if dished else _worked(formulae[part.name], values)
            rows.append(Row(_(part.name), working, part.area, str(number)))
    return rows


def workings(body: Body, surfaces: Mapping[str, Breakdown]) -> list[Working]:
    """The measured surface comes before one that is derived from it."""
    symbols = {"inside": "Si", "outside": "Se"}
    found = [
        Working(side, symbols[side], each.derived, _rows(body, side, surfaces), each.area)
        for side, each in surfaces.items()
    ]
    return sorted(found, key=lambda each: each.derived)


def mean_working(inside: float | None, outside: float | None, mean: float) -> str:
    steps = f"√(Si·Se) = √({fixed(inside, 3)} × {fixed(outside, 3)}) = " if inside and outside else ""
    return joined("S = ", steps, quantity(mean, _("m²"), 3))
