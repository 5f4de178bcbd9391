"""Entering calibrations, many at once, and finding those that fall due."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.numbers import parse_number

from .access import own, require
from .files import store_file
from .models import Calibration, Instrument, Person, Role
from .records import locked, save_record

DUE_WITHIN = timedelta(days=60)
MOST_AT_ONCE = 500
KEEPERS = (Role.OPERATOR, Role.ADMINISTRATOR)
_RANGE = re.compile(r"(.*?)(\d{1,6})\s*(?:\.\.+|…)\s*(?:\1)?(\d{1,6})")


@dataclass(frozen=True)
class Entry:
    name: str
    correction: float = 0.0
    uncertainty: float | None = None


def parse_entries(text: str) -> list[Entry]:
    """A line for each instrument, or for a range such as T1..T24: name, then correction and uncertainty if any."""
    entries: dict[str, Entry] = {}
    for number, line in enumerate(text.splitlines(), start=1):
        if not line.strip():
            continue
        name, *cells = (cell.strip() for cell in re.split(r"[;\t]", line.rstrip("; \t")))
        try:
            if len(cells) > 2 or not 0 < len(name) <= 60 or re.search(r"[\s,][+−-]?\d+[.,]\d+$", name):
                raise ValidationError(_("Give a name, a correction and an uncertainty, parted by semicolons or tabs."))
            correction, uncertainty = (parse_number(cell) if cell else None for cell in [*cells, "", ""][:2])
            for each in _names(name):
                if each in entries:
                    raise ValidationError(_("%(name)s is listed twice."), params={"name": each})
                entries[each] = Entry(each, correction or 0.0, uncertainty)
            if len(entries) > MOST_AT_ONCE:
                raise ValidationError(_("At most %(most)d instruments fit here."), params={"most": MOST_AT_ONCE})
        except ValidationError as error:
            where = {"line": number, "error": error.messages[0]}
            raise ValidationError(_("Line %(line)d: %(error)s"), params=where) from None
    return list(entries.values())


def _names(name: str) -> list[str]:
    found = _RANGE.fullmatch(name)
    if not found:
        return [name]
    stem, first, last = found.groups()
    if int(last) < int(first):
        raise ValidationError(_("This range runs backwards."))
    return [f"{stem}{n:0{len(first)}}" for n in range(int(first), int(last) + 1)[: MOST_AT_ONCE + 1]]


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
    file: tuple[str, bytes] | None = None,
    **details: Any,
) -> list[Calibration]:
    """One certificate for many instruments. Unknown names are added; a certificate entered again is corrected."""
    require(actor, *KEEPERS)
    locked(actor.station)
    if file:
        details |= {"file": store_file(station_id=actor.station_id, content=file[1]), "file_name": file[0]}
    saved = []
    for entry in entries:
        expanded = uncertainty if entry.uncertainty is None else entry.uncertainty
        _require_possible(entry, kind, expanded)
        instrument = own(actor, Instrument).filter(name=entry.name).first() or save_record(
            record=Instrument(station=actor.station, kind=kind, name=entry.name), actor=actor
        )
        if instrument.kind != kind:
            raise RefusalError(_("%(name)s is in the register as another kind of instrument.") % {"name": entry.name})
        calibration = instrument.calibrations.filter(certificate=certificate).first() or Calibration(
            station=actor.station, instrument=instrument, certificate=certificate
        )
        values = {"calibrated_on": calibrated_on, "valid_until": valid_until, "uncertainty": expanded, **details}
        for name, value in (values | {"correction": entry.correction}).items():
            setattr(calibration, name, value)
        saved.append(save_record(record=calibration, actor=actor))
    return saved


def _require_possible(entry: Entry, kind: str, uncertainty: float | None) -> None:
    values = {"name": entry.name, "largest": Instrument.LARGEST[kind], "unit": Instrument.UNITS[kind]}
    if uncertainty is None or uncertainty <= 0:
        raise RefusalError(_("%(name)s needs an uncertainty above zero, on its line or for them all.") % values)
    if max(abs(entry.correction), uncertainty) > Instrument.LARGEST[kind]:
        raise RefusalError(_("The figures of %(name)s are beyond %(largest)g %(unit)s. Check their unit.") % values)


def register(person: Person) -> QuerySet[Instrument]:
    """The station's instruments, each with the day on which it is `due`."""
    return own(person, Instrument).annotate(due=Max("calibrations__valid_until")).order_by("retired", "-kind", "pk")


def falling_due(person: Person) -> QuerySet[Instrument]:
    soon = {"retired": False, "due__lte": timezone.localdate() + DUE_WITHIN}
    return register(person).filter(**soon).order_by("due", "pk")
