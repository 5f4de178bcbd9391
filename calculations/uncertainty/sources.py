"""Every source of uncertainty in a case, as a shift of the quantities from which K comes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import stdev

import numpy as np

from ..balance import Balance
from ..body import SIDES, Body
from ..case import Case, Uncertainties
from ..errors import InputError
from ..methods import Wall
from ..steady.analysis import LogSummary
from ..text import gettext_noop
from .channels import channel_weights, uncertainty_of
from .model import Model

POWER, INSIDE, OUTSIDE = "power", "inside_temperature", "outside_temperature"
UNITS = {POWER: "W", INSIDE: "K", OUTSIDE: "K"}
# A timber floor has a time constant of about 12 h, and so this much further to go than it has gone in the last 6 h.
STILL_TO_SETTLE = 1.5

INSTRUMENT, CALIBRATION = gettext_noop("instrument"), gettext_noop("calibration")
SCATTER, REPEATS = gettext_noop("scatter in the log"), gettext_noop("repeated measurements")
READING, ASSUMED, DECLARED = gettext_noop("reading"), gettext_noop("assumed value"), gettext_noop("declared value")
SAMPLING, SETTLING = gettext_noop("gaps between readings"), gettext_noop("heat still being stored")


@dataclass(frozen=True)
class Source:
    """One standard uncertainty of `quantity`. `weights` say how far each input moves for one unit of it."""

    quantity: str
    origin: str
    standard: float
    unit: str
    weights: dict[str, float]
    calibration: str = ""


@dataclass(frozen=True)
class Ensemble:
    """Sources that may be correlated with each other and are independent of all others. Type A has finite `dof`."""

    sources: list[Source]
    correlation: np.ndarray
    dof: float = math.inf


def _alone(source: Source, dof: float = math.inf) -> Ensemble:
    return Ensemble([source], np.eye(1), dof)


def _of(quantity: str, origin: str, standard: float, unit: str, calibration: str = "") -> Source:
    return Source(quantity, origin, standard, unit, {quantity: 1.0}, calibration)


def ensembles(case: Case, model: Model, heat: Balance, log: LogSummary | None) -> list[Ensemble]:
    given = case.uncertainty
    assert given is not None
    found = [*_instruments(case, given, heat, log), *_dimensions(case, given, model)]
    if log:
        found.append(_scatter(log))
        found.append(_alone(_of(POWER, SAMPLING, log.power_doubt, "W")))
        found.append(_alone(_of(POWER, SETTLING, STILL_TO_SETTLE * log.power_settling, "W")))
    if case.target_ratio:
        found.append(_alone(_ratio(case, given, heat)))
    if "conductivity" in model.nominal:
        found.append(_alone(_of("conductivity", ASSUMED, given.conductivity, "W/m·K")))
    return [ensemble for ensemble in found if any(source.standard for source in ensemble.sources)]


def _ratio(case: Case, given: Uncertainties, heat: Balance) -> Source:
    """Where the ratio has no uncertainty of its own, that of λ stands in, so that it is never taken as exact."""
    if given.target_ratio:
        return _of("target_ratio", ASSUMED, given.target_ratio, "")
    wall, nudge = Wall(case, case.method, heat), 1e-4
    assert case.target_ratio is not None
    steps = wall.at_ratio(case.target_ratio), wall.at_ratio(case.target_ratio - nudge * (case.target_ratio - 1))
    here, near = ((step and wall.conductivity_at(step)) or 0.0 for step in steps)
    slope = nudge * (case.target_ratio - 1) / (here - near)
    return Source("conductivity", ASSUMED, given.conductivity, "W/m·K", {"target_ratio": slope})


def _counted_twice(given: Uncertainties, log: LogSummary | None) -> float:
    """The power whose volts and amps both lack a calibration. The default covers their product once."""
    products = [meter for meter in log.meters if meter.volts] if log else []
    return sum(m.watts for m in products if m.volts not in given.channels and m.name not in given.channels)


def _instruments(case: Case, given: Uncertainties, heat: Balance, log: LogSummary | None) -> Iterator[Ensemble]:
    """Channels that share a calibration share its error, so their uncertainties add and do not average down.

    The inside and the outside are calibrated at different temperatures, so no cancelling in ΔT is counted on‡.
    """
    weights = channel_weights(case, heat, log)
    known = {name for channels in weights.values() for name in channels} | set(log.excluded if log else [""])
    known |= {sensor.name for sensor in log.sensors} if log else set()
    if stray := given.channels.keys() - known:
        raise InputError(
            gettext_noop("%(name)s is not a mapped column, as the file spells it"),
            "uncertainty.channels",
            code="unknown",
            values={"name": repr(min(stray))},
        )
    defaults = []
    for quantity, channels in weights.items():
        calibrations: dict[str, float] = {}
        rest = []
        for name, weight in channels.items():
            if own := uncertainty_of(given, name):
                calibrations[own.calibration] = calibrations.get(own.calibration, 0.0) + own.standard * weight
            else:
                rest.append(weight)
        for calibration, standard in calibrations.items():
            yield _alone(_of(quantity, CALIBRATION, abs(standard), UNITS[quantity], calibration))
        if quantity == POWER:
            # A cooling coil and the fans have meters of different kinds, so their errors do not cancel.
            added, taken = sum(w for w in rest if w > 0), sum(w for w in rest if w < 0)
            added -= _counted_twice(given, log)
            standard = math.hypot(given.power * any(rest), given.power_share * added, given.power_share * taken)
        else:
            standard = getattr(given, quantity) * sum(rest)
        defaults.append(_of(quantity, INSTRUMENT, standard, UNITS[quantity]))
    r = given.correlation
    matrix = np.array(
        [
            [1, r.power_inside, r.power_outside],
            [r.power_inside, 1, r.inside_outside],
            [r.power_outside, r.inside_outside, 1],
        ]
    )
    if np.linalg.eigvalsh(matrix)[0] < -1e-12:
        raise InputError(
            gettext_noop("these three coefficients cannot all hold at once"),
            "uncertainty.correlation",
            code="inconsistent",
        )
    yield Ensemble(defaults, matrix)


def _dimensions(case: Case, given: Uncertainties, model: Model) -> Iterator[Ensemble]:
    body = case.body
    if case.method == "A":
        areas = {name: value for name, value in model.nominal.items() if name.endswith("area")}
        weights = {name: value / 100 for name, value in areas.items()}
        yield _alone(Source("area", DECLARED, 100 * given.area_share, "%", weights))
        return
    measured = [name for name in model.nominal if "." in name]
    repeats = {f"{side}.{name}": each for side in SIDES for name, each in body.surface(side).measurements().items()}
    repeats |= body.feature_measurements()
    for name in [*measured, *(["thickness"] if "thickness" in model.nominal else [])]:
        side, _, dimension = name.partition(".")
        values = repeats[name] if dimension else body.thickness or []
        moved = {name: 1.0}
        if dimension.endswith("_axis") and body.surface(side).major_axis == body.surface(side).minor_axis:
            if dimension == "minor_axis":
                continue
            name, moved = f"{side}.diameter", {name: 1.0, f"{side}.minor_axis": 1.0}  # one measurement gave both
        yield _alone(Source(name, READING if dimension else DECLARED, given.dimension, "m", moved))
        if len(values) > 1:
            yield _alone(Source(name, REPEATS, stdev(values) / math.sqrt(len(values)), "m", moved), len(values) - 1)
    yield _alone(_gauge(body, given, measured))


def _gauge(body: Body, given: Uncertainties, measured: list[str]) -> Source:
    """One error, which is as large in each dimension as the gauge's points say, or else the same in all."""
    curve, lengths = body.gauge_calibration, body.gauged(*SIDES)
    own = {name: curve.standard(lengths[name]) or 0.0 for name in measured} if curve else {}
    if largest := max(own.values(), default=0.0):
        return Source("gauge", CALIBRATION, largest, "m", {name: each / largest for name, each in own.items()})
    return Source("gauge", CALIBRATION, given.gauge, "m", dict.fromkeys(measured, 1.0))


def _scatter(log: LogSummary) -> Ensemble:
    """Type A by batch means, which allows for autocorrelation and gives the correlation of power and temperatures."""
    batches = np.array(list(log.batch_means.values()))
    count = batches.shape[1]
    covariance = np.cov(batches) / count
    standards = np.sqrt(np.diag(covariance))
    standards[standards < 1e-9] = 0.0
    scale = np.where(standards > 0, standards, np.inf)
    correlation = covariance / np.outer(scale, scale)
    np.fill_diagonal(correlation, 1.0)
    sources = [_of(name, SCATTER, float(u), UNITS[name]) for name, u in zip(log.batch_means, standards, strict=True)]
    return Ensemble(sources, correlation, count - 1)
