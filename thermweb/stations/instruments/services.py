"""Entering calibrations, many at once, and finding those that fall due."""

from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.errors import InputError
from thermweb.common.errors import RefusalError

from ..access import own, require
from ..models import KEEPERS as KEEPERS
from ..models import Calibration, Instrument, Person
from ..records.files import store_file
from ..records.saving import locked, save_record
from .entries import Entry, figures_of, parse_entries

__all__ = ["KEEPERS", "Entry", "falling_due", "parse_entries", "record_calibrations", "register"]

DUE_WITHIN = timedelta(days=60)


@transaction.atomic
def record_calibrations(
    *,
    actor: Person,
    kind: str,
    entries: list[Entry],
    certificate: str,
    calibrated_on: date,
    valid_until: date,
    uncertainty: float | None = None,
    coverage_factor: float = 2.0,
    file: tuple[str, bytes] | None = None,
    **details: Any,
) -> list[Calibration]:
    """One certificate for many instruments. Unknown names are added; a certificate entered again is corrected."""
    require(actor, *KEEPERS)
    if calibrated_on > timezone.localdate():
        raise InputError(gettext_noop("this day is still to come"), "calibrated_on", code="out_of_range")
    locked(actor.station)
    if file:
        details |= {"file": store_file(station_id=actor.station_id, content=file[1]), "file_name": file[0]}
    saved = []
    for entry in entries:
        figures = figures_of(entry, kind, uncertainty, coverage_factor)
        instrument = own(actor, Instrument).filter(name=entry.name).first() or save_record(
            record=Instrument(station=actor.station, kind=kind, name=entry.name), actor=actor
        )
        if instrument.kind != kind:
            raise RefusalError(_("%(name)s is in the register as another kind of instrument.") % {"name": entry.name})
        calibration = instrument.calibrations.filter(certificate=certificate).first() or Calibration(
            station=actor.station, instrument=instrument, certificate=certificate
        )
        values = {"calibrated_on": calibrated_on, "valid_until": valid_until, **figures, **details}
        for name, value in values.items():
            setattr(calibration, name, value)
        saved.append(save_record(record=calibration, actor=actor))
    return saved


def register(person: Person) -> QuerySet[Any]:
    """Each with the day on which its calibration falls `due`."""
    return own(person, Instrument).annotate(due=Max("calibrations__valid_until")).order_by("retired", "-kind", "pk")


def falling_due(person: Person) -> QuerySet[Instrument]:
    return register(person).filter(retired=False, due__lte=timezone.localdate() + DUE_WITHIN).order_by("due", "pk")
