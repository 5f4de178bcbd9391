"""For the builder of a body that misses its class: where its heat goes by design, and what foam would close the gap."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..methods import root

THICKEST_FOAM = 0.3  # m; no builder adds more


@dataclass(frozen=True)
class Loss:
    """Of one part, in W. `foam` is the thickness, in m, that closes the gap if it is added to this part alone."""

    name: str
    area: float
    u: float
    watts: float
    share: float
    foam: float | None


@dataclass(frozen=True)
class Shortfall:
    """`unexplained` is the measured power less that of the design, in W. `foam` is for all parts alike."""

    losses: list[Loss]
    unexplained: float
    foam: float | None


def foam_needed(parts: Mapping[str, tuple[float, float]], saving: float, conductivity: float) -> float | None:
    """The d, in m, for which Σ A·(U − 1/(1/U + d/λ)) is the `saving`, in W/K. Each part is its A and its U.

    >>> round(foam_needed({"wall": (100, 0.5)}, 10, 0.025), 6)
    0.0125
    """

    def saved(thickness: float) -> float:
        return sum(area * (u - 1 / (1 / u + thickness / conductivity)) for area, u in parts.values()) - saving

    return root(saved, THICKEST_FOAM) if saving > 0 else None


def shortfall(
    parts: Mapping[str, tuple[float, float]], power: float, limit: float, difference: float, conductivity: float
) -> Shortfall:
    """`power` is what was measured at that temperature `difference`, and `limit` what the class allows, in W.

    What the design does not explain is taken to stay as it is, and so are the surfaces. Where the body is better than
    its design, the foam saves that much less.
    """
    designed = difference * sum(area * u for area, u in parts.values())
    saving = (power - limit) / difference * max(designed / power, 1.0)
    losses = [
        Loss(
            name,
            area,
            u,
            area * u * difference,
            area * u * difference / designed,
            foam_needed({name: (area, u)}, saving, conductivity),
        )
        for name, (area, u) in parts.items()
    ]
    return Shortfall(losses, power - designed, foam_needed(parts, saving, conductivity))
