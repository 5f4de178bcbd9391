"""The calibrations that were in force for a run: their corrections, uncertainties and lapses."""

from dataclasses import asdict, dataclass, field
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.text import Note
from thermweb.stations.models import Instrument

from .models import Run

EXPIRED = gettext_noop("The calibration of %(name)s had expired on %(date)s, before the test.")
UNCALIBRATED = gettext_noop("%(name)s had no calibration on the day of the test. The default uncertainty is used.")

# From a register's units (K, % and mm) to a case's (K, a share and m).
_SCALE = {Instrument.Kind.SENSOR: 1.0, Instrument.Kind.METER: 0.01, Instrument.Kind.GAUGE: 0.001}


@dataclass
class Calibrations:
    """`corrections` and `uncertainties` are by channel; the gauge's are under the empty name."""

    corrections: dict[str, float] = field(default_factory=dict)
    uncertainties: dict[str, dict[str, Any]] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    flags: list[dict[str, Any]] = field(default_factory=list)


def calibrations_for(run: Run, *, logged: bool) -> Calibrations:
    mapping = run.mapping if logged else {}
    used = {name: each.get("instrument") for name, each in mapping.items() if not each.get("excluded")}
    used[""] = run.vehicle.gauge_id
    register = Instrument.objects.filter(station_id=run.station_id).prefetch_related("calibrations")
    instruments = register.in_bulk([pk for pk in used.values() if pk])
    day, found = run.tested_on or timezone.localdate(), Calibrations()
    for channel, pk in used.items():
        if pk not in instruments:
            continue
        instrument = instruments[pk]
        calibration = instrument.calibration_on(day)
        if calibration is None:
            found.flags.append(asdict(Note(UNCALIBRATED, {"name": instrument.name})))
            continue
        if expired := calibration.valid_until < day:
            found.flags.append(asdict(Note(EXPIRED, {"name": instrument.name, "date": str(calibration.valid_until)})))
        scale = _SCALE[Instrument.Kind(instrument.kind)]
        found.corrections[channel] = calibration.correction * scale
        found.uncertainties[channel] = {"standard": calibration.standard * scale, "calibration": calibration.batch}
        found.rows.append(
            {
                "channel": channel,
                "name": instrument.name,
                "unit": instrument.unit,
                "certificate": calibration.certificate,
                "valid_until": calibration.valid_until.isoformat(),
                "correction": calibration.correction,
                "standard": calibration.standard,
                "expired": expired,
            }
        )
    return found
