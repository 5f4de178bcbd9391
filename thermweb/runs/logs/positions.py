"""Where on a body a sensor hangs: in one of three cross-sections, and at a point of that.

They hold a box's 8 corners and the centres of its faces, and the ends of a tank's diameters (1.3, 1.4).
"""

from django.utils.translation import gettext_lazy as _

SECTIONS = {"front": _("Front"), "middle": _("Middle"), "rear": _("Rear")}
# The name of each point, and its place from left (−1) to right and from the floor (−1) to the roof.
POINTS = {
    "top-left": (_("top left"), -1, 1),
    "top": (_("top"), 0, 1),
    "top-right": (_("top right"), 1, 1),
    "left": (_("left"), -1, 0),
    "centre": (_("centre"), 0, 0),
    "right": (_("right"), 1, 0),
    "bottom-left": (_("bottom left"), -1, -1),
    "bottom": (_("bottom"), 0, -1),
    "bottom-right": (_("bottom right"), 1, -1),
}
POSITIONS = {f"{section}-{point}": (section, point) for section in SECTIONS for point in POINTS}


def position_name(position: str) -> str:
    section, point = POSITIONS[position]
    return f"{SECTIONS[section]}, {POINTS[point][0]}"
