"""The propagation of distributions (JCGM 101): normal for type B, Student's t for type A (6.4.9)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import atp
from ..rounding import at_most, places_for
from .model import Model
from .sources import Ensemble

# Blocks this small keep every array in the processor's cache.
BLOCK = 8192
# The last secant step is applied once it is this short, which leaves K good to a few parts in a million.
WALL_TOLERANCE = 5e-4  # m


@dataclass(frozen=True)
class MonteCarlo:
    """`confirms` is the validation of JCGM 101, 8.2, to one significant figure of the standard uncertainty."""

    draws: int
    seed: int
    unsolved: int
    low: float
    high: float
    confirms: bool
    probability: dict[str, float]


def _factor(covariance: np.ndarray) -> np.ndarray:
    """F with F·Fᵀ = covariance. Unlike eigenvectors, a Cholesky factor is the same on every machine."""
    scale = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(scale, scale)
    return scale[:, None] * np.linalg.cholesky(correlation + 1e-10 * np.eye(len(scale)))


def _distributions(names: list[str], ensembles: list[Ensemble]) -> list[tuple[list[str], np.ndarray, float]]:
    """The quantities, factor and degrees of freedom of each thing to draw. All normal sources are drawn as one."""
    normal = np.zeros((len(names), len(names)))
    covariances = []
    for ensemble in ensembles:
        shifts = np.array([[s.standard * s.weights.get(name, 0.0) for s in ensemble.sources] for name in names])
        covariance = shifts @ ensemble.correlation @ shifts.T
        if math.isinf(ensemble.dof):
            normal += covariance
        else:
            covariances.append((covariance, ensemble.dof))
    found = []
    for covariance, dof in [(normal, math.inf), *covariances]:
        moved = np.flatnonzero(np.diag(covariance) > 1e-30)
        if len(moved):
            found.append(([names[i] for i in moved], _factor(covariance[np.ix_(moved, moved)]), dof))
    return found


def draw_k(model: Model, ensembles: list[Ensemble], draws: int, seed: int) -> np.ndarray:
    """Each draw is used with its mirror image, which halves the drawing and leaves as many draws in either tail."""
    generator = np.random.Generator(np.random.SFC64(seed))
    distributions = _distributions(list(model.nominal), ensembles)
    k = np.empty(draws)
    with np.errstate(all="ignore"):
        for start in range(0, draws, BLOCK):
            count = min(BLOCK, draws - start)
            half = -(-count // 2)
            values: dict[str, Any] = dict(model.nominal)
            for names, factor, dof in distributions:
                # einsum, since a matrix product this small costs more in starting threads than in arithmetic.
                shifts = np.einsum("ij,jk->ik", factor, generator.standard_normal((len(names), half)))
                if not math.isinf(dof):
                    shifts *= np.sqrt(dof / generator.chisquare(dof, half))
                for name, shift in zip(names, shifts, strict=True):
                    values[name] = values[name] + np.concatenate([shift, -shift[: count - half]])
            k[start : start + count] = model.k(values, WALL_TOLERANCE)
    return k


def monte_carlo(
    model: Model, ensembles: list[Ensemble], *, k: float, standard: float, expanded: float, limits: dict[str, float]
) -> MonteCarlo | None:
    """The draws are centred on the K of record, which an iteration leaves a little short of the exact solution."""
    given = model.case.uncertainty
    assert given is not None
    values = draw_k(model, ensembles, given.draws, given.seed)
    values = values[np.isfinite(values)]
    if not len(values):
        return None
    values += k - float(model.k(model.nominal, 1e-12))
    low, high = np.quantile(values, [(1 - atp.COVERAGE) / 2, (1 + atp.COVERAGE) / 2]).tolist()
    tolerance = 0.5 * 10.0 ** -places_for(standard, 1)
    return MonteCarlo(
        draws=given.draws,
        seed=given.seed,
        unsolved=given.draws - len(values),
        low=low,
        high=high,
        confirms=max(abs(k - expanded - low), abs(k + expanded - high)) <= tolerance,
        probability={name: float(at_most(values, limit).mean()) for name, limit in limits.items()},
    )
