"""What stops a test from being submitted, and what its reviewer should know beyond its sheet."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from calculations import atp
from calculations.calculate import needs_justification, parse_case
from calculations.steady.clock import Clock
from thermweb.vehicles.description import describe

from .models import Run, RunFile
from .sheets import Sheet

# Files further apart than this are not parts of one test.
LONGEST_PAUSE = 12 * atp.HOUR


def blockers(sheet: Sheet) -> list[tuple[str, str]]:
    """What must be put right first, each with the step of the path at which it is done."""
    result, vehicle, tested_on = sheet["result"], sheet["vehicle"], sheet["test"]["tested_on"]
    found = []
    if not vehicle["equipment_number"]:
        found.append(("vehicle", _("The vehicle needs a registration, a serial number or a body number.")))
    if tested_on and (vehicle["built_on"] or "") > tested_on:
        found.append(("vehicle", _("The body's date built is after the test.")))
    if result["insulation_class"] == "IR" and result["side_walls"]["status"] == "unknown":
        text = _("IR needs the outside width, and the side walls' thickness if the body is wider than %(width).2f m.")
        found.append(("dimensions", text % {"width": atp.WIDE_BODY}))
    if needs_justification(parse_case(sheet["case"])):
        found.append(("test", _("A conductivity other than the default needs a written justification.")))
    return found + [("test", text) for text in (*_wrong_day(sheet), *_wrong_times(sheet))]


def _wrong_day(sheet: Sheet) -> Iterator[str]:
    """Validity runs from this day, so it has to be the one that the readings show."""
    test, log = sheet["test"], sheet["result"]["log"]
    if not test["tested_on"]:
        yield _("Give the day on which the test ended.")
        return
    day = date.fromisoformat(test["tested_on"])
    if day > timezone.localdate():
        yield _("The test ends on %(day)s, which is still to come.") % {"day": day}
    elif log["clock"]["start"] if log else test["averaged_to"]:
        ends = test["averaged_to"], Clock(**log["clock"]).label(log["last"]) if log else test["averaged_to"]
        averaged, last = (date.fromisoformat(label[:10]) for label in ends)
        slack = timedelta(1)  # the station and the logger may be in different zones
        if not averaged - slack <= day <= last + slack:
            yield _("The day on which the test ended is not that of its readings, %(day)s.") % {"day": last}


def _wrong_times(sheet: Sheet) -> Iterator[str]:
    total, steady = sheet["test"]["total_hours"], sheet["test"]["steady_hours"]
    if total is not None and total < (steady or atp.STEADY_HOURS) - 1 / 60:
        yield _("The doors were closed too late for the steady period. Correct that time, or the period's length.")
    if len(sheet["logs"]) > 1 and sheet["longest_pause"] > LONGEST_PAUSE:
        text = _("The logger files are %(hours)d h apart, so they are not of one test. Remove the wrong one.")
        yield text % {"hours": sheet["longest_pause"] / atp.HOUR}


def cautions(run: Run, sheet: Sheet) -> list[str]:
    """For a test that is not yet approved. They concern other records, so no report prints them."""
    if run.status not in (Run.Status.DRAFT, Run.Status.SUBMITTED):
        return []
    found = []
    now, then = ({**each, "appliances": None} for each in (describe(run.vehicle), sheet["vehicle"]))
    if now != then:
        found.append(_("The vehicle has been edited since this was submitted. The report will describe it as it was."))
    if sheet["logs"]:
        same_file = RunFile.objects.filter(file__in=[log.file_id for log in run.logs])
        if other := same_file.exclude(run__vehicle=run.vehicle).select_related("run__vehicle").first():
            text = _("%(file)s is also the log of another vehicle, %(vehicle)s. Check that it belongs here.")
            found.append(text % {"file": other.name, "vehicle": other.run.vehicle})
    return found
