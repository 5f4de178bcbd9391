"""A condenser coil, the warming of its coolant, and where its resistance lies."""

from collections.abc import Iterator
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.worksheets.condenser_balance import effectiveness
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Chart, Line, bars
from thermweb.common.i18n.numbers import fixed

from .marks import WIDTH, arrow, drawing, quantity

LEFT, RIGHT, TOP, PITCH, PASSES = 210, 390, 50, 26, 4
BOTTOM = TOP + (PASSES - 1) * PITCH
STEPS = 24


def _coil() -> Iterator[SafeString]:
    """The refrigerant enters at the top left, and leaves at the bottom left."""
    radius = PITCH / 2
    bends = "".join(
        f"H{LEFT if turn % 2 else RIGHT}a{radius} {radius} 0 0 {1 - turn % 2} 0 {PITCH}" for turn in range(PASSES - 1)
    )
    yield svg.path("".join(f"M{x} {TOP - 12}V{BOTTOM + 12}" for x in range(LEFT + 10, RIGHT, 10)), "#b4bfc8")
    yield svg.path(
        f"M{LEFT - 20} {TOP - 26}v13a13 13 0 0 0 13 13{bends}H{LEFT - 7}a13 13 0 0 0 -13 13v13",
        svg.WARM,
        stroke_width=5,
    )
    yield svg.text(LEFT - 30, TOP - 24, _("Vapour in"), "end", svg.WARM)
    yield svg.text(LEFT - 30, BOTTOM + 30, _("Liquid out"), "end", svg.WARM)


def _sketch(result: dict[str, Any]) -> SafeString:
    balance, middle, centre = result["balance"], (TOP + BOTTOM) / 2, (LEFT + RIGHT) / 2
    parts = list(_coil())
    for start, name, key in ((40, _("Coolant in"), "inlet"), (WIDTH - 160, _("Coolant out"), "outlet")):
        parts += [
            arrow(start, middle, start + 120, middle, svg.COLD),
            svg.text(start + 60, middle - 9, name, fill=svg.COLD),
        ]
        if balance:
            parts.append(svg.text(start + 60, middle + 18, quantity(balance[key], "°C"), font_weight=600))
    if balance:
        parts.append(
            svg.text(centre, TOP - 24, f"tc = {quantity(balance['condensing_temperature'], '°C')}", font_weight=600)
        )
    if conductor := balance or result["coil"]:
        parts.append(svg.text(centre, BOTTOM + 30, f"UA = {quantity(conductor['ua'], 'W/K')}", font_weight=600))
    return drawing(BOTTOM + 40, _("The condenser and its coolant"), *parts)


def _warming(balance: dict[str, Any]) -> SafeString:
    inlet, condensing = balance["inlet"], balance["condensing_temperature"]
    units = (balance["outlet"] - inlet) / balance["lmtd"]  # UA/C
    shares = [step / STEPS for step in range(STEPS + 1)]
    coolant = [(100 * share, inlet + (condensing - inlet) * effectiveness(units * share, 1)) for share in shares]
    lines = [
        Line(_("Refrigerant"), [(0, condensing), (100, condensing)], svg.WARM, 2),
        Line(_("Coolant"), coolant, svg.COLD, 2),
    ]
    title = _("Temperatures of the refrigerant and the coolant (°C)")
    return Chart(title, lines, _("Share of the area passed (%)"), x_range=(0, 100)).render()


def _resistances(coil: dict[str, Any]) -> SafeString:
    names = {
        "outside": _("Outside film and fouling"),
        "wall": _("Wall of the tube"),
        "inside": _("Inside film and fouling"),
    }
    rows = [(name, coil[key], f"{fixed(100 * coil[key] * coil['ua'], 1)} %") for key, name in names.items()]
    return bars(_("Shares of the coil's resistance"), rows)


def condenser_diagrams(result: dict[str, Any]) -> list[SafeString]:
    extras = (("balance", _warming), ("coil", _resistances))
    return [_sketch(result), *(draw(result[key]) for key, draw in extras if result[key])]
