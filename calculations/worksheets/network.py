"""One square metre of wall as a network of resistances, in m²K/W."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby

from . import films
from .wall_case import Bridge, Film, Flow, Gap, MakeUp

METAL = 10.0  # W/m·K; a layer that conducts so well is taken to even out the temperature along it
STILL_AIR = 0.025  # W/m·K
LEAST_GAP_CONVECTION = 1.25  # W/m²K; in a wide gap the air circulates
SETTLED = 1e-10  # K
MOST_ROUNDS = 500


@dataclass(frozen=True)
class Element:
    """A link of the chain between the bridges, with the temperatures on its inner and outer sides.

    `kind` is "inside_film", "layer", "contact", "gap" or "outside_film". `position` is a layer's number,
    and lies between two numbers for anything else.
    """

    kind: str
    position: float
    resistance: float
    inner: float
    outer: float
    material: str = ""
    thickness: float | None = None
    conductivity: float | None = None
    convection: float | None = None
    radiation: float | None = None


@dataclass(frozen=True)
class Crossing:
    """A bridge, and the U of the path through it."""

    material: str
    conductivity: float
    share: float
    first_layer: int
    last_layer: int
    u: float


@dataclass(frozen=True)
class Network:
    """`clear_u` is what U would be without the bridges."""

    u: float
    clear_u: float
    elements: list[Element]
    bridges: list[Crossing]


def parallel(paths: Iterable[tuple[float, float]]) -> float:
    """R = 1/Σ(a/R) over paths side by side, each with its share a of the area and its resistance.

    >>> parallel([(0.5, 1.0), (0.5, 0.25)])
    0.4
    """
    return 1 / sum(share / resistance for share, resistance in paths)


def forced(flow: Flow) -> tuple[float, float, float]:
    """Re = v·L/ν, Nu and h = Nu·λ/L."""
    reynolds = flow.speed * flow.length / flow.kinematic_viscosity
    nusselt = films.nusselt(reynolds, flow.prandtl, flow.c, flow.m, flow.n)
    return reynolds, nusselt, nusselt * flow.conductivity / flow.length


def _film(kind: str, position: float, film: Film, inner: float, outer: float) -> Element:
    convection = forced(film.flow)[2] if film.flow else film.convection or 0.0
    if film.mean_temperature is None:
        radiation = films.radiation(film.emissivity or 0.0, inner, outer)
    else:
        radiation = films.linear_radiation(film.emissivity or 0.0, film.mean_temperature)
    resistance = 1 / (convection + radiation)
    return Element(kind, position, resistance, inner, outer, convection=convection, radiation=radiation)


def _gap(gap: Gap, inner: float, outer: float) -> Element:
    convection = max(STILL_AIR / gap.thickness, LEAST_GAP_CONVECTION) if gap.convection is None else gap.convection
    emissivity = films.gap_emissivity(gap.inner_emissivity, gap.outer_emissivity, gap.area_ratio)
    radiation = films.radiation(emissivity, inner, outer)
    resistance = 1 / max(convection + radiation, 1e-12)  # a vacuum at absolute zero passes nothing
    position = gap.after_layer + 0.5
    return Element("gap", position, resistance, inner, outer, "", gap.thickness, None, convection, radiation)


def _chain(wall: MakeUp, inside: Film | None, outside: Film | None, temperatures: Sequence[float]) -> list[Element]:
    """The elements from the inside out, as they resist with these temperatures between them."""
    chain: list[Element] = []

    def faces() -> tuple[float, float]:
        return temperatures[len(chain)], temperatures[len(chain) + 1]

    if inside:
        chain.append(_film("inside_film", 0, inside, *faces()))
    for number in range(len(wall.layers) + 1):
        if number:
            layer = wall.layers[number - 1]
            s, conductivity = layer.thickness, layer.known_conductivity
            chain.append(Element("layer", number, s / conductivity, *faces(), layer.material, s, conductivity))
        for contact in wall.contacts:
            if contact.after_layer == number:
                chain.append(Element("contact", number + 0.5, contact.resistance, *faces()))
        for gap in wall.gaps:
            if gap.after_layer == number:
                chain.append(_gap(gap, *faces()))
    if outside:
        chain.append(_film("outside_film", len(wall.layers) + 1, outside, *faces()))
    return chain


def _crosses(wall: MakeUp, bridge: Bridge, element: Element) -> bool:
    crossed = wall.crossed_by(bridge)
    return crossed[0] <= element.position <= crossed[-1]


def _through(wall: MakeUp, bridge: Bridge, elements: Iterable[Element]) -> float:
    """The resistance of these elements where the bridge stands."""
    return sum(
        (each.thickness or 0.0) / bridge.known_conductivity if _crosses(wall, bridge, each) else each.resistance
        for each in elements
    )


def _effective(wall: MakeUp, chain: Sequence[Element]) -> list[float]:
    """Each element's part of the whole resistance. Paths run side by side from one metal sheet to the next."""

    def evens_out(each: Element) -> bool:
        return (each.conductivity or 0.0) >= METAL and not any(_crosses(wall, bridge, each) for bridge in wall.bridges)

    parts = []
    for _, group in groupby(chain, evens_out):
        stretch = list(group)
        clear, factor = sum(each.resistance for each in stretch), 1.0
        if bridges := [bridge for bridge in wall.bridges if any(_crosses(wall, bridge, each) for each in stretch)]:
            paths = [(bridge.share, _through(wall, bridge, stretch)) for bridge in bridges]
            factor = parallel([(1 - sum(share for share, _ in paths), clear), *paths]) / clear
        parts += [factor * each.resistance for each in stretch]
    return parts


def network(wall: MakeUp, inside: Film | None, outside: Film | None, ti: float, te: float) -> Network:
    """U = 1/ΣR. Radiation depends on the temperatures and they on it, so the two are repeated until they settle."""
    count = len(wall.layers) + len(wall.contacts) + len(wall.gaps) + bool(inside) + bool(outside)
    temperatures = [ti + (te - ti) * index / count for index in range(count + 1)]
    for _ in range(MOST_ROUNDS):
        chain = _chain(wall, inside, outside, temperatures)
        passed = list(accumulate(_effective(wall, chain), initial=0.0))
        found = [ti + (te - ti) * resistance / passed[-1] for resistance in passed]
        if max(abs(new - old) for new, old in zip(found, temperatures, strict=True)) < SETTLED:
            break
        temperatures = [(new + old) / 2 for new, old in zip(found, temperatures, strict=True)]
    crossings = []
    for bridge in wall.bridges:
        crossed, u = wall.crossed_by(bridge), 1 / _through(wall, bridge, chain)
        crossings.append(Crossing(bridge.material, bridge.known_conductivity, bridge.share, crossed[0], crossed[-1], u))
    elements = [replace(each, inner=found[index], outer=found[index + 1]) for index, each in enumerate(chain)]
    return Network(1 / passed[-1], 1 / sum(each.resistance for each in chain), elements, crossings)
