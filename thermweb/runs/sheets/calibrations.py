"""The calibrations that were in force for a run: their corrections, uncertainties and lapses."""

from dataclasses import dataclass, field
from datetime import date
from statistics import fmean
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.calibration import Curve, beyond_notes
from calculations.text import Note
from calculations.uncertainty import channels
from thermweb.stations.access import own
from thermweb.stations.models import Calibration, Instrument

from ..models import Run
from .format import UsedInstrument

EXPIRED = gettext_noop("The calibration of %(name)s had expired on %(date)s, before the test.")
UNCALIBRATED = gettext_noop("%(name)s had no calibration on the day of the test. The default uncertainty is used.")
SHARED = gettext_noop("One sensor, %(name)s, is named for several columns: %(names)s. A sensor measures one point.")
TYPED_BEYOND = gettext_noop("A typed figure lies %(distance)s %(unit)s outside the calibrated range of: %(names)s.")

# From a register's units (K, % and mm) to a case's (K, a share and m).
_SCALE = {Instrument.Kind.SENSOR: 1.0, Instrument.Kind.METER: 0.01, Instrument.Kind.GAUGE: 0.001}


# The figures that can be typed, each with the kind of instrument behind it and its channel in a case.
TYPED_CHANNELS = {
    "power": (Instrument.Kind.METER, channels.TYPED_POWER),
    "fan_power": (Instrument.Kind.METER, channels.TYPED_FANS),
    "inside_temperature": (Instrument.Kind.SENSOR, channels.TYPED_INSIDE),
    "outside_temperature": (Instrument.Kind.SENSOR, channels.TYPED_OUTSIDE),
}
TYPED = {channel: name for name, (_kind, channel) in TYPED_CHANNELS.items()}
GAUGE = ""


@dataclass
class Calibrations:
    """`corrections`, `curves` and `uncertainties` are by channel; the gauge's are under the empty name.

    `unlinked` has the channels that name no instrument, and so get the station's default uncertainty. `invalid` has
    all that lack a calibration which was valid on the day.
    """

    corrections: dict[str, float] = field(default_factory=dict)
    uncertainties: dict[str, dict[str, Any]] = field(default_factory=dict)
    rows: list[UsedInstrument] = field(default_factory=list)
    flags: list[Note] = field(default_factory=list)
    unlinked: list[str] = field(default_factory=list)
    curves: dict[str, dict[str, Any]] = field(default_factory=dict)
    invalid: list[str] = field(default_factory=list)

    @property
    def of_the_gauge(self) -> dict[str, Any]:
        """The keys that it adds to a case's body."""
        keys = {"gauge_correction": self.corrections.get(GAUGE), "gauge_calibration": self.curves.get(GAUGE)}
        return {key: value for key, value in keys.items() if value}


def _used(run: Run, *, logged: bool) -> dict[str, list[int | None]]:
    """The ids of each channel's instruments."""
    mapping = run.mapping if logged else {}
    used = {name: [each.get("instrument")] for name, each in mapping.items() if not each.get("excluded")}
    for name, (_kind, channel) in TYPED_CHANNELS.items():
        if run.fan_power if name == "fan_power" else not logged:
            used[channel] = run.instruments.get(name, [])
    return used | {GAUGE: [run.vehicle.gauge_id]}


def calibrations_for(run: Run, *, logged: bool) -> Calibrations:
    """A typed figure is typed with its corrections applied. The errors of its instruments are taken to add up."""
    used = _used(run, logged=logged)
    register = own(run, Instrument).prefetch_related("calibrations")
    instruments = register.in_bulk([pk for pks in used.values() for pk in pks if pk])
    day, found = run.tested_on or timezone.localdate(), Calibrations()
    for channel, pks in used.items():
        named = [instruments[pk] for pk in pks if pk in instruments]
        in_force = [each for instrument in named if (each := _calibration(instrument, day, found))]
        if not named and channel != GAUGE:
            found.unlinked.append(channel)
        found.rows += [_row(channel, each, day, corrected=channel not in TYPED) for each in in_force]
        if not named or sum(each.valid_until >= day for each in in_force) < len(named):
            found.invalid.append(channel)
        if not named or len(in_force) < len(named):
            continue
        scale = _SCALE[Instrument.Kind(named[0].kind)]
        if channel in TYPED:
            standard = _at_typed(in_force, getattr(run, TYPED[channel]), scale, found)
        else:  # where there are points, the calculation takes the uncertainty at the readings from them
            standard = in_force[0].standard * scale
            if table := in_force[0].table:
                found.curves[channel] = table.curve.model_dump()
            else:
                found.corrections[channel] = in_force[0].correction * scale
        found.uncertainties[channel] = {
            "standard": standard,
            "calibration": ", ".join(dict.fromkeys(each.batch for each in in_force)),
        }
    for pk, sensor in instruments.items():
        columns = [channel for channel, pks in used.items() if pk in pks and channel not in TYPED]
        if sensor.kind == Instrument.Kind.SENSOR and len(columns) > 1:
            found.flags.append(Note(SHARED, {"name": sensor.name, "names": ", ".join(columns)}))
    return found


def _at_typed(in_force: list[Calibration], figure: float | None, scale: float, found: Calibrations) -> float:
    """The mean standard uncertainty at a typed figure. Points in volts or amps cannot be placed by watts."""
    standards, used = [], list[tuple[str, Curve, float]]()
    for each in in_force:
        standards.append(each.standard)
        if figure is not None and (table := each.table) and table.unit in ("°C", "W"):
            reading = table.reading_for(figure)
            standards[-1] = (table.curve.standard(reading) or 0.0) / scale
            used.append((each.instrument.name, table.curve, reading))
    found.flags += [Note(TYPED_BEYOND, note.values) for note in beyond_notes(used)]
    return fmean(standards) * scale


def _calibration(instrument: Instrument, day: date, found: Calibrations) -> Calibration | None:
    calibration = instrument.calibration_on(day)
    if calibration is None:
        found.flags.append(Note(UNCALIBRATED, {"name": instrument.name}))
    elif calibration.valid_until < day:
        found.flags.append(Note(EXPIRED, {"name": instrument.name, "date": str(calibration.valid_until)}))
    return calibration


def _row(channel: str, calibration: Calibration, day: date, *, corrected: bool) -> UsedInstrument:
    return UsedInstrument(
        channel=channel,
        name=calibration.instrument.name,
        unit=calibration.instrument.unit,
        certificate=calibration.certificate,
        valid_until=calibration.valid_until,
        correction=calibration.correction if corrected else 0.0,
        standard=calibration.standard,
        expired=calibration.valid_until < day,
        points=calibration.table,
    )
