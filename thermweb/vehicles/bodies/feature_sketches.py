"""For each kind of feature, a side view and an end view that show what to measure. They are not to scale."""

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.features import KINDS
from thermweb.common.drawing import svg

from .labels import FEATURE_DIMENSIONS

WIDTH, HEIGHT, FILL = 330, 112, "#b9ccd6"
BOX = "M40 22H200V90H40ZM240 22H310V90H240Z"
TANK = "M55 30H185a15 30 0 0 1 0 60H55a15 30 0 0 1 0 -60ZM240 60a35 30 0 1 1 70 0a35 30 0 1 1 -70 0Z"
_ON_THE_FRONT = {"depth": (40, 14, 62, 14), "height": (70, 34, 70, 62), "width": (256, 78, 294, 78)}
# The body, the feature, and from where to where each dimension runs.
SKETCHES: dict[str, tuple[str, str, dict[str, tuple[int, int, int, int]]]] = {
    "recess": (
        BOX,
        "M18 34H40V62H18ZM256 34H294V62H256Z",
        _ON_THE_FRONT | {"depth": (18, 26, 40, 26), "height": (48, 34, 48, 62)},
    ),
    "housing": (BOX, "M40 34H62V62H40ZM256 34H294V62H256Z", _ON_THE_FRONT),
    "wheel_arch": (
        BOX,
        "M125 66H175V90H125ZM240 66H260V90H240Z",
        {"length": (125, 58, 175, 58), "height": (183, 66, 183, 90), "width": (240, 58, 260, 58)},
    ),
    "round_wheel_arch": (
        BOX,
        "M122 90a28 28 0 0 1 56 0ZM240 62H260V90H240Z",
        {"radius": (150, 62, 150, 90), "width": (240, 54, 260, 54)},
    ),
    "chamfer": (
        BOX,
        "M40 22H200V44H40ZM286 22H310V44Z",
        {"length": (40, 62, 200, 62), "width": (286, 15, 310, 15), "height": (316, 22, 316, 44)},
    ),
    "step": (BOX, "M40 68H95V90H40ZM240 68H310V90H240Z", {"length": (40, 60, 95, 60), "height": (103, 68, 103, 90)}),
    "over_cab": (BOX, "M6 22H40V52H6ZM240 22H310V52H240Z", {"length": (6, 15, 40, 15), "height": (48, 22, 48, 52)}),
    "manhole": (
        TANK,
        "M104 16H136V30H104ZM259 16H291V33H259Z",
        {"diameter": (104, 50, 136, 50), "height": (144, 16, 144, 30)},
    ),
    "partition": (TANK, "M112 30H128V90H112Z", {"thickness": (112, 22, 128, 22)}),
}


def _arrow(symbol: str, x1: int, y1: int, x2: int, y2: int) -> list[SafeString]:
    across = y1 == y2
    ends = f"M{x1} {y1 - 3}v6M{x2} {y2 - 3}v6" if across else f"M{x1 - 3} {y1}h6M{x2 - 3} {y2}h6"
    x, y = ((x1 + x2) / 2, y1 - 4) if across else (x1 + 8, (y1 + y2) / 2 + 4)
    return [svg.path(f"M{x1} {y1}L{x2} {y2}{ends}", svg.ACCENT), svg.text(x, y, symbol, fill=svg.ACCENT, font_size=14)]


def feature_sketch(kind: str) -> SafeString:
    body, feature, dimensions = SKETCHES[kind]
    arrows = (part for name, ends in dimensions.items() for part in _arrow(FEATURE_DIMENSIONS[name][1], *ends))
    views = (svg.text(x, HEIGHT - 5, name, fill=svg.MUTED) for x, name in ((120, _("Side view")), (275, _("End view"))))
    parts = [svg.path(body, svg.INK, svg.PAPER), svg.path(feature, svg.INK, FILL), *arrows, *views]
    return svg.picture(WIDTH, HEIGHT, _(KINDS[kind].title), *parts, class_="feature-sketch")
