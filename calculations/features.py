"""What a shape's formula misses: recesses, wheel arches and the like, each by its dimensions (para 1.2).

Lengths are in metres. `f` has the feature's dimensions, and `size` those of the surface that it lies in. As in
`shapes`, they may be numbers or arrays.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from .shapes import Dimensions, ellipse_perimeter
from .text import gettext_noop

Formula = Callable[[Dimensions, Dimensions], Any]
BOXES, TANKS = ("box", "panel_van", "rounded_roof"), ("tank",)


@dataclass(frozen=True)
class FeatureKind:
    """What one adds to its surface, in m², and to the room inside, in m³."""

    title: str
    dimensions: tuple[str, ...]
    area: Formula
    volume: Formula
    shapes: tuple[str, ...] = BOXES


def _walls_of_a_box(f: Dimensions, size: Dimensions) -> Any:
    return 2 * (f["width"] + f["height"]) * f["depth"]


def _chamfer(f: Dimensions, size: Dimensions) -> Any:
    """The slope replaces the two legs, and each end loses a triangle."""
    width, height = f["width"], f["height"]
    return f["length"] * ((width**2 + height**2) ** 0.5 - width - height) - width * height


KINDS = {
    "recess": FeatureKind(
        gettext_noop("Recess"),
        ("width", "height", "depth"),
        _walls_of_a_box,
        lambda f, size: f["width"] * f["height"] * f["depth"],
        BOXES + TANKS,
    ),
    "housing": FeatureKind(
        gettext_noop("Housing"),
        ("width", "height", "depth"),
        _walls_of_a_box,
        lambda f, size: -f["width"] * f["height"] * f["depth"],
        BOXES + TANKS,
    ),
    "wheel_arch": FeatureKind(
        gettext_noop("Wheel arch"),
        ("length", "width", "height"),
        lambda f, size: 2 * f["width"] * f["height"],
        lambda f, size: -f["length"] * f["width"] * f["height"],
    ),
    "round_wheel_arch": FeatureKind(
        gettext_noop("Round wheel arch"),
        ("radius", "width"),
        lambda f, size: (math.pi - 2) * f["radius"] * f["width"],
        lambda f, size: -math.pi * f["radius"] ** 2 / 2 * f["width"],
    ),
    "chamfer": FeatureKind(
        gettext_noop("Chamfer"),
        ("length", "width", "height"),
        _chamfer,
        lambda f, size: -f["length"] * f["width"] * f["height"] / 2,
    ),
    "step": FeatureKind(
        gettext_noop("Step in the body"),
        ("length", "height"),
        lambda f, size: -2 * f["length"] * f["height"],
        lambda f, size: -f["length"] * f["height"] * size["width"],
    ),
    "over_cab": FeatureKind(
        gettext_noop("Over-cab extension"),
        ("length", "height"),
        lambda f, size: 2 * f["length"] * (f["height"] + size["width"]),
        lambda f, size: f["length"] * f["height"] * size["width"],
    ),
    # ‡ Its cover takes the place of the hole in the shell, so the wall of its neck is all that is added.
    "manhole": FeatureKind(
        gettext_noop("Manhole"),
        ("diameter", "height"),
        lambda f, size: math.pi * f["diameter"] * f["height"],
        lambda f, size: math.pi * f["diameter"] ** 2 / 4 * f["height"],
        TANKS,
    ),
    # ‡ Its faces pass no heat to the chamber, and it covers a ring of the shell.
    "partition": FeatureKind(
        gettext_noop("Partition"),
        ("thickness",),
        lambda f, size: -ellipse_perimeter(size["major_axis"] / 2, size["minor_axis"] / 2) * f["thickness"],
        lambda f, size: -math.pi * size["major_axis"] * size["minor_axis"] / 4 * f["thickness"],
        TANKS,
    ),
}
# Partitions may take up to this share of a tank's length.
PARTITION_SHARE = 0.25
# A step may take up to this share of a body's length, and of its height.
STEP_SHARE = 0.9


def _ways_to_fit(kind: str, count: int, face: str | None, size: Mapping[str, float]) -> Iterator[dict[str, float]]:
    """For each way in which it can lie in the body, the most that its dimensions can be."""
    length = size["length"]
    width, height = (size.get(name) or size[axis] for name, axis in (("width", "major_axis"), ("height", "minor_axis")))
    if kind in ("recess", "housing"):
        faces = {"front": (width, height, length), "side": (length, height, width), "roof": (length, width, height)}
        faces |= {"rear": faces["front"], "floor": faces["roof"]}
        for name, (across, up, deep) in faces.items():
            for first, second in ((across, up), (up, across))[: 1 + (name in ("roof", "floor"))]:
                yield from [{"width": first, "height": second, "depth": deep / 2}] * (face in (None, name))
    elif kind == "chamfer":
        for along, first, second in permutations((length, width, height)):
            yield {"length": along, "width": first / 2, "height": second / 2}
    else:
        in_a_row = math.ceil(count / 2)
        yield {
            "wheel_arch": {"length": length / in_a_row, "width": width / 2, "height": height},
            "round_wheel_arch": {"radius": min(length / in_a_row / 2, height), "width": width / 2},
            "step": {"length": STEP_SHARE * length / count, "height": STEP_SHARE * height},
            "over_cab": {"length": length, "height": height},
            "manhole": {"diameter": min(height, length / count), "height": height / 2},
            "partition": {"thickness": PARTITION_SHARE * length / count},
        }[kind]


def misfit(
    kind: str, f: Mapping[str, float], size: Mapping[str, float], count: int = 1, face: str | None = None
) -> tuple[str, float] | None:
    """The dimension that does not fit the body and the most that it can be, by the way that fits best.

    >>> box = {"length": 13.3, "width": 2.46, "height": 2.6}
    >>> misfit("wheel_arch", {"length": 0.9, "width": 3, "height": 0.4}, box)
    ('width', 1.23)
    """
    ways = _ways_to_fit(kind, count, face, size)
    faults = ([(name, most) for name, most in way.items() if f[name] > most + 1e-3] for way in ways)
    return next(iter(min(faults, key=lambda found: (len(found), [f[name] / most for name, most in found]))), None)


def most_that_fit(kind: str, f: Mapping[str, float], size: Mapping[str, float], face: str | None = None) -> float:
    """Chamfers by the edges that are long enough, and recesses and housings by the area of the face that is named.

    >>> box = {"length": 13.3, "width": 2.46, "height": 2.6}
    >>> most_that_fit("recess", {"width": 2, "height": 1}, box, "front")
    3
    """
    if kind == "chamfer":
        return sum(4 for edge in ("length", "width", "height") if f["length"] <= size[edge] + 1e-3)
    if face and "width" in size:
        across, up = {"side": ("length", "height"), "roof": ("length", "width"), "floor": ("length", "width")}.get(
            face, ("width", "height")
        )
        faces = 2 if face == "side" else 1
        return max(1, int(faces * size[across] * size[up] / max(f["width"] * f["height"], 1e-6)))
    return math.inf
