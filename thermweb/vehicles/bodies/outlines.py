"""The outlines of a body's features in its side view and its end view. The front is on the left.

A feature's size is on record and its place is not, so each lies where its kind usually does.
"""

import math
from collections.abc import Mapping
from itertools import accumulate
from statistics import fmean

from calculations.body import Body

Outline = list[tuple[float, float]]  # in m, across and up from the middle of the view
Views = tuple[list[Outline], list[Outline]]


def half_ellipse(x: float, y: float, across: float, up: float, start: float) -> Outline:
    angles = (math.radians(start + 7.5 * step) for step in range(25))
    return [(x + across * math.cos(angle), y + up * math.sin(angle)) for angle in angles]


def _block(x: float, y: float, across: float, up: float) -> Outline:
    return [(x, y), (x + across, y), (x + across, y + up), (x, y + up)]


def _on_a_face(face: str, f: Mapping[str, float], outward: int, x: float, y: float, z: float) -> Views:
    """`x`, `y` and `z` are half the body's length, width and height."""
    wide, high, deep = f["width"], f["height"], f["depth"] * outward
    if face in ("front", "rear"):
        end, low = -1 if face == "front" else 1, max(0.8 * z - high, -z)
        return [_block(end * x, low, end * deep, high)], [_block(-wide / 2, low, wide, high)]
    if face == "side":
        return [_block(x / 2 - wide, -high / 2, wide, high)], [_block(y, -high / 2, deep, high)]
    up, (across, along) = 1 if face == "roof" else -1, sorted((wide, high))
    return [_block(-along / 2, up * z, along, up * deep)], [_block(-across / 2, up * z, across, up * deep)]


def _spaced(count: int, half: float) -> list[float]:
    return [half * (2 * (number + 0.5) / count - 1) for number in range(count)]


def _partitions(body: Body, count: int, half: float) -> list[float]:
    lengths = [fmean(each.length) for each in body.compartments]
    lengths = lengths if len(lengths) == count + 1 else [1.0] * (count + 1)
    return [half * (2 * upto / sum(lengths) - 1) for upto in accumulate(lengths[:-1])]


def feature_outlines(body: Body, index: int, f: Mapping[str, float], extent: tuple[float, float, float]) -> Views:
    """`extent` is the length, the width and the height of the surface that has it."""
    feature, (x, y, z) = body.features[index], (each / 2 for each in extent)
    kind, count, sides = feature.kind, feature.count, (-1, 1)[: feature.count]
    if kind in ("recess", "housing"):
        face = feature.face or ("front" if f["width"] <= 2 * y else "side")
        return _on_a_face(face, f, 1 if kind == "recess" else -1, x, y, z)
    if kind.endswith("wheel_arch"):
        long, high = f.get("length") or 2 * f["radius"], f.get("height") or f["radius"]
        rear = min(max(0.6 * x, long * math.ceil(count / 2) - x), x)
        middles = [rear - long * (number + 0.5) for number in range(math.ceil(count / 2))]
        side = [
            half_ellipse(at, -z, high, high, 0) if "radius" in f else _block(at - long / 2, -z, long, high)
            for at in middles
        ]
        return side, [_block(each * y, -z, -each * f["width"], high) for each in sides]
    if kind == "chamfer" and f["length"] > 2.1 * max(y, z):
        ends = [[(each * y, z), (each * (y - f["width"]), z), (each * y, z - f["height"])] for each in sides]
        return [_block(-f["length"] / 2, z, f["length"], -f["height"])], ends
    if kind == "chamfer":
        return [[(-x, z), (f["width"] - x, z), (-x, z - f["height"])]], [_block(-y, z, 2 * y, -f["height"])]
    if kind == "step":
        return [_block(-x, -z, f["length"], f["height"])], [_block(-y, -z, 2 * y, f["height"])]
    if kind == "over_cab":
        return [_block(-x, z, -f["length"], -f["height"])], [_block(-y, z, 2 * y, -f["height"])]
    if kind == "manhole":
        necks = [_block(at - f["diameter"] / 2, z, f["diameter"], f["height"]) for at in (*_spaced(count, 0.9 * x), 0)]
        return necks[:-1], necks[-1:]
    return [_block(at - f["thickness"] / 2, -z, f["thickness"], 2 * z) for at in _partitions(body, count, x)], []
