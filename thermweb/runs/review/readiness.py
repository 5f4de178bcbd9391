"""What stops a test from being submitted, and what its reviewer should know beyond its sheet."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from calculations import atp
from calculations.validity import expiry
from thermweb.common.i18n.dates import respelled
from thermweb.stations.access import own
from thermweb.stations.models import StoredFile
from thermweb.vehicles.bodies.labels import field_name
from thermweb.vehicles.dates import impossible_dates, impossible_day

from ..kinds.base import Blocker, kind_named
from ..models import Run, RunFile
from ..sheets.calibrations import GAUGE
from ..sheets.format import Sheet
from ..sheets.labels import channel_name

# Files further apart than this are not parts of one test.
LONGEST_PAUSE = 12 * atp.HOUR
# What every report prints of its vehicle.
PRINTED = (
    *("make", "registration", "serial_number", "first_in_service", "tare", "payload"),
    *("body_make", "body_type", "body_number", "builder", "owner", "built_on"),
)


def blockers(sheet: Sheet) -> list[Blocker]:
    vehicle, tested_on, found = sheet.vehicle, sheet.test.tested_on, []
    if not vehicle.equipment_number:
        found.append(("vehicle", _("The vehicle needs a registration, a serial number or a body number.")))
    if tested_on and vehicle.built_on and vehicle.built_on > tested_on:
        found.append(("vehicle", _("The body's date built is after the test.")))
    else:
        found += [("vehicle", text) for text in impossible_dates(vehicle.built_on, vehicle.first_in_service).values()]
    return found + kind_named(sheet.kind).blockers(sheet) + [("test", text) for text in _wrong_times(sheet)]


def unidentified(sheet: Sheet) -> list[Blocker]:
    """What stands in the way of a mark, but not of a report without one."""
    found = kind_named(sheet.kind).unidentified(sheet)
    if names := [channel_name(each) or _("the length gauge") for each in sheet.uncalibrated]:
        text = _("This station requires valid calibrations for a mark. None is on record for %(names)s.")
        step = "dimensions" if sheet.uncalibrated == [GAUGE] else "test"
        found.append((step, text % {"names": ", ".join(names)}))
    return found


def blanks(sheet: Sheet) -> list[str]:
    """The names of what the report will leave blank."""
    found = [field_name(name) for name in PRINTED if getattr(sheet.vehicle, name) in (None, "")]
    return found + [_("Received on")] * (not sheet.test.received_on) + kind_named(sheet.kind).blanks(sheet)


def wrong_day(day: date, counted: date, last: date) -> Iterator[str]:
    """Validity runs from this day, so it has to be one between the ends of what counts and of all the readings."""
    slack = timedelta(1)  # the station and the logger may be in different zones
    if not counted - slack <= day <= last + slack:
        yield _("The day on which the test ended is not that of its readings, %(day)s.") % {"day": respelled(last)}


def _begun(sheet: Sheet, ended: date) -> date:
    """The day on which the doors were closed, where that is known."""
    with suppress(ValueError):  # a log without dates has none
        return min(date.fromisoformat((getattr(sheet.test, "doors_closed", None) or "")[:10]), ended)
    return ended


def _wrong_times(sheet: Sheet) -> Iterator[str]:
    day = sheet.test.tested_on
    if not day:
        yield _("Give the day on which the test ended.")
    elif day > timezone.localdate():
        yield _("The test ends on %(day)s, which is still to come.") % {"day": respelled(day)}
    elif wrong := impossible_day(day):
        yield wrong
    elif sheet.read_until and sheet.read_until[0].start:
        clock, *ends = sheet.read_until
        yield from wrong_day(day, *(date.fromisoformat(clock.label(end)[:10]) for end in ends))
    if day and (sheet.test.received_on or date.min) > _begun(sheet, day):
        yield _("The day on which it was received is after the test.")
    if len(sheet.logs) > 1 and sheet.longest_pause > LONGEST_PAUSE:
        text = _("The logger files are %(hours)d h apart, so they are not of one test. Remove the wrong one.")
        yield text % {"hours": sheet.longest_pause / atp.HOUR}


def cautions(run: Run, sheet: Sheet) -> list[str]:
    """For a test that is not yet approved. They concern other records, so no report prints them."""
    if run.status not in (Run.Status.DRAFT, Run.Status.SUBMITTED):
        return []
    found = []
    if sheet.instruments and sheet.unlinked:
        text = _("No instrument is named for %(names)s, so the station's default uncertainty is used there.")
        found.append(text % {"names": ", ".join(map(channel_name, sheet.unlinked))})
    day = sheet.test.tested_on
    if day and not run.amends_id and expiry(day, sheet.years) < timezone.localdate():
        found.append(
            _("The test ended on %(day)s, so its approval has run out already. Check the date.")
            % {"day": respelled(day)}
        )
    if sheet.logs:
        same_file = RunFile.objects.filter(
            file__in=own(run, StoredFile).filter(sha256__in=[log.sha256 for log in sheet.logs])
        )
        if other := same_file.exclude(run__vehicle=run.vehicle).select_related("run__vehicle").first():
            text = _("%(file)s is also the log of another vehicle, %(vehicle)s. Check that it belongs here.")
            found.append(text % {"file": other.name, "vehicle": other.run.vehicle})
    return found
