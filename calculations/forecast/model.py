"""The heat balance of a body that is still warming, and what a log says of its conductance H = K·S.

    W = H·(Ti − Te) + C·dTi/dt + Σ aₙ·(Ti + ρₙ·Te − xₙ) + m·exp(−t/τₘ),    τₙ·dxₙ/dt = Ti + ρₙ·Te − xₙ

Any body that conducts linearly is such a sum of stores. The log shows the quick ones whole, so they are fitted freely.
Of the slow ones, and of the moisture m that dries out, it shows only the beginning, and many sets of them fit it
equally well. So some thousands of sets are drawn, each is weighed by how well it explains the log, and H is averaged
over them. What the log cannot tell apart stays in the spread of H.

Sets are drawn for two kinds of body: an ordinary one of foam and timber, and a heavy one, which also has a mass of
masonry or ballast that may take days to settle. Each kind counts by how well it explains the log.
"""

from typing import NamedTuple

import numpy as np

from ..atp import NOMINAL_TEMPERATURE_DIFFERENCE
from ..steady.signals import Array, Rows
from .course import TIME_CONSTANTS, Course
from .noise import noise_of

CANDIDATES, DRAWS = 3000, 20000
# Each candidate has one store in each of these ranges of time constants, in hours.
STORES = ((0.8, 2.5), (2.0, 7.0), (5.0, 25.0))
DRYING, ONSET = (2.0, 20.0), (0.2, 2.0)  # h; drying gathers pace as the timber warms
# The median of a/H at τ = 1 h. It falls with τ, as heat capacity is limited and slow stores lie behind insulation.
STORE_SIZE, STORE_FALL = 3.0, 2.5
MOISTURE = 0.015  # the median of m, as a share of the steady power
SIZE_SPREAD = 1.2  # the standard deviation of the logarithm of either size
LARGEST_SIZE = 20.0  # medians; a larger store is a heavy body's mass
SIZE_SLACK = 0.5  # of a candidate's size, within which it is fitted: a store does not give heat as it warms
QUICK_SIZE, AIR_HOURS, LAG_HOURS = 4.0, 10.0, 0.1
LOOSER = 4.0  # times the quick stores' size, for a thick lining or walls that began warm or cold
ANY_BODY = 5.0  # median sizes, that leave to the noise only what no body could do
LEFT_OVER = 0.3  # of the median size, for each time constant that a candidate lacks
YARD, YARD_SPREAD, WARMEST_YARD = 17.0, 6.0, 28.0  # °C and K, of a body before its test
LATE_START = 2.0  # h, the mean delay of a log that begins with the body warm
MOST_MISFIT = 2.5  # χ² for each window, of the candidate that fits best
FEWEST_SHARING = 20  # candidates
MASS = (4.0, 200.0)  # h, the time constant of a heavy body's mass
MASS_HOURS, MASS_SPREAD = 30.0, 1.0  # the median of its a·τ/H, and the standard deviation of the logarithm
OUTER_CHANCE, OUTER_SIZE = 0.25, 0.01  # that the mass lies outside the insulation, and what is then left of its a
MASS_START = 8.0  # K, within `SIZE_SLACK` of which the mass's first temperature is fitted
LONGER_PAST = 3.0  # times `LATE_START`, as the test of a heavy body takes longer
UNSETTLED_WALLS = 12.0  # K, by which walls that were just heated or chilled differ from what is expected
LEAST_CONDUCTANCE = 0.05  # of the first guess


class Estimate(NamedTuple):
    """Equally likely values of H in W/K, if the body is `ordinary` and if it is `heavy`.

    `log_ratio` is the logarithm of how much better a heavy body explains the log.
    """

    ordinary: Array
    heavy: Array
    log_ratio: float

    def heavy_share(self, chance: float) -> float:
        """The probability that the body is heavy, where it was `chance` before the fit."""
        return float(np.exp(-np.logaddexp(0, np.log((1 - chance) / chance) - self.log_ratio)))

    def mixed(self, chance: float) -> Array:
        """Equally likely values of H for a body of either kind."""
        is_heavy = np.random.default_rng(2).random(DRAWS) < self.heavy_share(chance)
        return np.where(is_heavy, self.heavy, self.ordinary)


class _Fit(NamedTuple):
    """For one kind of body: values of H as shares of the first guess, the least χ², and the log of the evidence."""

    drawn: Array
    misfit: float
    evidence: float


def conductances(course: Course, rough: float) -> Array | None:
    """Equally likely values of H in W/K for an ordinary body, or None where no body fits the log."""
    found = estimate(course, rough)
    return found.ordinary if found else None


def estimate(course: Course, rough: float) -> Estimate | None:
    """None where no body fits the log.

    `rough` is a first guess of H, which only sets the scale of what is expected of the stores.
    """
    watts = rough * NOMINAL_TEMPERATURE_DIFFERENCE
    power, steady = course.power / watts, course.difference / NOMINAL_TEMPERATURE_DIFFERENCE
    noise = _noise(course, power, steady, course.doubt / watts)
    if noise is None:
        return None
    fits = [_fit(course, power, steady, noise, loose=loose, heavy=False) for loose in (False, True)]
    ordinary = max(fits, key=lambda fit: fit.evidence)
    heavy = _fit(course, power, steady, noise, loose=ordinary is fits[1], heavy=True)
    if min(ordinary.misfit, heavy.misfit) > MOST_MISFIT * len(power):
        return None
    return Estimate(rough * ordinary.drawn, rough * heavy.drawn, heavy.evidence - ordinary.evidence)


def _noise(course: Course, power: Array, steady: Array, doubt: Array) -> Array | None:
    """What no ordinary body could do is noise. Where that is too much, a mass and a thick lining are allowed too."""
    for terms in (_free_terms(course, ANY_BODY), np.vstack([_free_terms(course, ANY_BODY, LOOSER), _any_mass(course)])):
        noise = noise_of(course, power, doubt, terms.T @ terms + 4 * np.outer(steady, steady))
        if noise is not None:
            return noise
    return None


def _fit(course: Course, power: Array, steady: Array, noise: Array, *, loose: bool, heavy: bool) -> _Fit:
    """A `loose` fit allows for a thick lining, and for walls that began far warmer or colder than the air."""
    free = _free_terms(course, LEFT_OVER, LOOSER if loose else 1.0)
    whiten = np.linalg.inv(np.linalg.cholesky(noise + free.T @ free)).T
    random = np.random.default_rng(0)  # one log always gives one forecast
    slow = _candidates(course, whiten, random, loose=loose)
    if heavy:
        slow = np.concatenate([slow, _masses(course, whiten, random)], axis=1)
    means, spreads, misfits, evidence = _weigh(power @ whiten, steady @ whiten, slow)
    evidence += np.log(np.diag(whiten)).sum()
    evidence -= (np.minimum(means - LEAST_CONDUCTANCE, 0) / spreads) ** 2 / 2  # no body is a perfect insulator
    rows = np.searchsorted(np.cumsum(_weights(evidence)), (np.arange(DRAWS) + 0.5) / DRAWS)
    drawn = means[rows] + spreads[rows] * random.standard_normal(DRAWS)
    return _Fit(drawn, float(misfits.min()), float(np.logaddexp.reduce(evidence)))


def _weights(evidence: Array) -> Array:
    """Where a handful of candidates would decide alone, their agreement is luck, so the evidence counts for less."""
    weights = np.exp(evidence - evidence.max())
    while weights.sum() ** 2 < FEWEST_SHARING * (weights @ weights):
        evidence = 0.7 * evidence
        weights = np.exp(evidence - evidence.max())
    return weights / weights.sum()


def _median_size(constants: Array) -> Array:
    return STORE_SIZE * constants**-STORE_FALL


def _free_terms(course: Course, slow_share: float, quick_share: float = 1.0) -> Array:
    """One row for each term of either sign, at one standard deviation, in shares of the steady power."""
    slow = slow_share * _median_size(TIME_CONSTANTS)
    sizes = np.where(STORES[0][0] > TIME_CONSTANTS, QUICK_SIZE, slow)[:, None]
    inner = np.where(STORES[0][0] > TIME_CONSTANTS, quick_share, 1)[:, None] * sizes
    unsettled = 3.0 + abs(course.first_inside - course.first_outside) / 4  # K
    terms = [
        AIR_HOURS * np.array([course.warming, LAG_HOURS * course.quickening]),
        inner * course.inside_lead,
        sizes * course.outside_lead / 2,
        inner * course.fading * unsettled,
    ]
    return np.concatenate(terms) / NOMINAL_TEMPERATURE_DIFFERENCE


def _any_mass(course: Course) -> Array:
    """The same for a heavy body's mass."""
    rows = MASS[0] <= TIME_CONSTANTS
    sizes = MASS_HOURS / 2 / TIME_CONSTANTS[rows, None]
    terms = [sizes * course.inside_lead[rows], course.outside_lead[rows] / 4, sizes * course.fading[rows] * YARD_SPREAD]
    return np.concatenate(terms) / NOMINAL_TEMPERATURE_DIFFERENCE


def _among(bounds: tuple[float, float], random: np.random.Generator) -> Rows:
    """For each candidate, the row of a time constant within the bounds."""
    return random.choice(np.flatnonzero((bounds[0] <= TIME_CONSTANTS) & (bounds[1] >= TIME_CONSTANTS)), CANDIDATES)


def _sizes(shape: tuple[int, ...], random: np.random.Generator) -> Array:
    """In medians."""
    return np.minimum(random.lognormal(0, SIZE_SPREAD, shape), LARGEST_SIZE)


def _candidates(course: Course, whiten: Array, random: np.random.Generator, *, loose: bool) -> Array:
    """The power that each slow term of each candidate would take, whitened. The axes are candidate, term and window."""
    rows = np.column_stack([_among(each, random) for each in STORES])
    constants = TIME_CONSTANTS[rows]
    sizes = _median_size(constants) * _sizes(rows.shape, random) / NOMINAL_TEMPERATURE_DIFFERENCE
    # A lining feels only the inside, and the middle of a wall feels both sides alike.
    outwardness = np.maximum(random.uniform(-0.5, 1.3, rows.shape), 0)
    before, delay = _past(course, random, unsettled=loose)
    behind = (course.first_inside - before + outwardness * (course.first_outside - before)) * np.exp(-delay / constants)
    stores = (course.inside_lead @ whiten)[rows] * sizes[..., None]
    stores += (course.outside_lead @ whiten)[rows] * (sizes * outwardness)[..., None]
    stores += (course.fading @ whiten)[rows] * (sizes * behind)[..., None]
    drying = course.drying @ whiten
    moisture = drying[_among(DRYING, random)] - drying[_among(ONSET, random)] * random.uniform(0, 1, (CANDIDATES, 1))
    moisture *= MOISTURE * _sizes((CANDIDATES, 1), random)
    return np.concatenate([stores, moisture[:, None]], axis=1)


def _masses(course: Course, whiten: Array, random: np.random.Generator) -> Array:
    """The same for each candidate's mass: what it takes as the air on either side changes, and as it settles."""
    rows = _among(MASS, random)
    constants, shape = TIME_CONSTANTS[rows, None], (CANDIDATES, 1)
    inward = MASS_HOURS * random.lognormal(0, MASS_SPREAD, shape) / constants
    inward *= np.where(random.random(shape) < OUTER_CHANCE, OUTER_SIZE, 1)
    # The share of the steady loss that passes through the mass. None passes through ballast.
    outward = np.maximum(random.uniform(-0.3, 1, shape), 0)
    before, delay = _past(course, random, unsettled=True)
    behind = inward * (course.first_inside - before) + outward * (course.first_outside - before)
    fading = (course.fading @ whiten)[rows]
    taken = inward * (course.inside_lead @ whiten)[rows] + outward * (course.outside_lead @ whiten)[rows]
    taken += behind * np.exp(-LONGER_PAST * delay / constants) * fading
    # Every term is fitted about its own size, so one that may be of either sign is taken out of the other.
    unsure = (inward + outward) * MASS_START * random.choice([-1, 1], shape) * fading
    return np.stack([taken - unsure, unsure], axis=1) / NOMINAL_TEMPERATURE_DIFFERENCE


def _past(course: Course, random: np.random.Generator, *, unsettled: bool) -> tuple[Array, Array]:
    """Each candidate's temperature before the test, and for how many hours the test ran before the log began."""
    shape = (CANDIDATES, 1)
    begun = np.clip((course.first_inside - course.first_outside) / NOMINAL_TEMPERATURE_DIFFERENCE, 0, 1)
    as_its_air = (random.random(shape) < 0.7) & (course.first_inside < WARMEST_YARD)
    before = np.where(as_its_air, random.normal(course.first_inside, 1, shape), random.normal(YARD, YARD_SPREAD, shape))
    if unsettled:
        before += random.normal(0, UNSETTLED_WALLS, shape) * (random.random(shape) < 0.6)
    return before, np.where(as_its_air, 0, random.exponential(LATE_START, shape) * begun)


def _weigh(power: Array, steady: Array, slow: Array) -> tuple[Array, Array, Array, Array]:
    """For each candidate the mean and the standard deviation of H, χ² and the log of its evidence, by regression.

    The Cholesky factor of the normal equations holds all four, where H is the last unknown and `power` follows it.
    """
    count = slow.shape[1]
    rest = power - slow.sum(axis=1)
    rows = np.concatenate([SIZE_SLACK * slow, np.broadcast_to(steady, rest.shape)[:, None], rest[:, None]], axis=1)
    factors = np.linalg.cholesky(rows @ rows.transpose(0, 2, 1) + np.diag([*[1.0] * count, 0.0, 1.0]))
    pivots = np.diagonal(factors, axis1=1, axis2=2)
    misfits = pivots[:, -1] ** 2 - 1
    evidence = -np.log(pivots[:, :-1]).sum(axis=1) - misfits / 2
    return factors[:, -1, -2] / pivots[:, -2], 1 / pivots[:, -2], misfits, evidence
