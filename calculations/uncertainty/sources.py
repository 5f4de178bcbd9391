"""Every source of uncertainty in a case, as a shift of the quantities from which K comes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import stdev

import numpy as np

from ..balance import Balance
from ..case import Case, Uncertainties
from ..errors import InputError
from ..steady.analysis import LogSummary
from ..text import gettext_noop
from .model import Model

POWER, INSIDE, OUTSIDE = "power", "inside_temperature", "outside_temperature"
UNITS = {POWER: "W", INSIDE: "K", OUTSIDE: "K"}

INSTRUMENT, CALIBRATION = gettext_noop("instrument"), gettext_noop("calibration")
SCATTER, REPEATS = gettext_noop("scatter in the log"), gettext_noop("repeated measurements")
READING, ASSUMED, DECLARED = gettext_noop("reading"), gettext_noop("assumed value"), gettext_noop("declared value")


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
    if "conductivity" in model.nominal:
        found.append(_alone(_of("conductivity", ASSUMED, given.conductivity, "W/m·K")))
    return [ensemble for ensemble in found if any(source.standard for source in ensemble.sources)]


def _channel_weights(case: Case, heat: Balance, log: LogSummary | None) -> dict[str, dict[str, float]]:
    """For each quantity, what one unit of error in each of its channels does to it."""
    sign = 1.0 if heat.mode == "heating" else -1.0
    typed_fans = {"test.fan_power": sign * case.test.fan_power}
    if log is None or case.test.log is None:
        return {POWER: {"test.power": heat.exchanger_power, **typed_fans}, INSIDE: {"": 1.0}, OUTSIDE: {"": 1.0}}
    mapping = case.test.log
    fans = list(log.meter_powers)[len(log.meter_powers) - len(mapping.fans) :]
    power = {name: watts * (sign if name in fans else 1.0) for name, watts in log.meter_powers.items()}
    currents = list(log.meter_powers.values())[len(mapping.power) + len(mapping.energy) :][: len(mapping.amps)]
    power |= dict(zip(mapping.volts, currents if len(mapping.volts) > 1 else [sum(currents)], strict=False))
    weights = {POWER: power | typed_fans}
    for quantity, side in ((INSIDE, "inside"), (OUTSIDE, "outside")):
        names = [sensor.name for sensor in log.sensors if sensor.side == side and sensor.mean is not None]
        weights[quantity] = {name: 1 / len(names) for name in names}
    return weights


def _counted_twice(case: Case, given: Uncertainties, watts: dict[str, float]) -> float:
    """The power whose volts and amps both lack a calibration. The default covers their product once."""
    if case.test.log is None:
        return 0.0
    volts, amps = case.test.log.volts, list(watts)[len(case.test.log.power) + len(case.test.log.energy) :]
    pairs = zip(volts * len(case.test.log.amps) if len(volts) == 1 else volts, amps, strict=False)
    return sum(watts[a] for v, a in pairs if v not in given.channels and a not in given.channels)


def _instruments(case: Case, given: Uncertainties, heat: Balance, log: LogSummary | None) -> Iterator[Ensemble]:
    """Channels that share a calibration share its error, so their uncertainties add and do not average down.

    The inside and the outside are calibrated at different temperatures, so no cancelling in ΔT is counted on‡.
    """
    weights = _channel_weights(case, heat, log)
    known = {name for channels in weights.values() for name in channels} | set(log.excluded if log else ())
    known |= {sensor.name for sensor in log.sensors} if log else set()
    if stray := given.channels.keys() - known:
        raise InputError(f"{min(stray)!r} is not a mapped column, as the file spells it", "uncertainty.channels")
    defaults = []
    for quantity, channels in weights.items():
        calibrations: dict[str, float] = {}
        rest = []
        for name, weight in channels.items():
            if own := given.channels.get(name):
                calibrations[own.calibration] = calibrations.get(own.calibration, 0.0) + own.standard * weight
            else:
                rest.append(weight)
        for calibration, standard in calibrations.items():
            yield _alone(_of(quantity, CALIBRATION, abs(standard), UNITS[quantity], calibration))
        if quantity == POWER:
            # A cooling coil and the fans have meters of different kinds, so their errors do not cancel.
            added, taken = sum(w for w in rest if w > 0), sum(w for w in rest if w < 0)
            added -= _counted_twice(case, given, channels)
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
        raise InputError("these three coefficients cannot all hold at once", "uncertainty.correlation")
    yield Ensemble(defaults, matrix)


def _dimensions(case: Case, given: Uncertainties, model: Model) -> Iterator[Ensemble]:
    body = case.body
    if case.method == "A":
        areas = {name: value for name, value in model.nominal.items() if name.endswith("area")}
        weights = {name: value / 100 for name, value in areas.items()}
        yield _alone(Source("area", DECLARED, 100 * given.area_share, "%", weights))
        return
    measured = [name for name in model.nominal if "." in name]
    for name in [*measured, *(["thickness"] if "thickness" in model.nominal else [])]:
        side, _, dimension = name.partition(".")
        values = body.surface(side).measurements()[dimension] if dimension else body.thickness or []
        yield _alone(_of(name, READING if dimension else DECLARED, given.dimension, "m"))
        if len(values) > 1:
            yield _alone(_of(name, REPEATS, stdev(values) / math.sqrt(len(values)), "m"), len(values) - 1)
    yield _alone(Source("gauge", CALIBRATION, given.gauge, "m", dict.fromkeys(measured, 1.0)))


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
