"""What a renewal's reviewer must be told, though it stops nothing."""

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from reports.certification.renewal import ONE_VISIT
from reports.evidence.basis import air_flow_warnings
from reports.models import Outside
from thermweb.common.i18n.dates import day, month
from thermweb.common.spelling import fold
from thermweb.runs.review import readiness
from thermweb.stations.access import own

from .models import Renewal

if TYPE_CHECKING:
    from .assessment import Assessment


def for_the_reviewer(found: "Assessment", had_until: date | None) -> Iterator[str]:
    renewal, evidence = found.renewal, found.history.body.evidence
    if not renewal.is_open:
        yield from (_("It has been returned before: %(comment)s") % {"comment": each} for each in renewal.returns)
    if had_until and renewal.inspected_on and renewal.inspected_on - had_until > ONE_VISIT:
        yield _("Its last certificate ended in %(month)s.") % {"month": month(had_until)}
    if found.marks and renewal.outcome != Renewal.Outcome.TRANSFER and evidence and evidence.event == "certificate":
        yield _("The earlier certificate outlasts this inspection, so the new one rests on it and ends with it.")
    yield from _of_the_certificate(found)
    yield from _of_the_checks(found)
    yield from air_flow_warnings(found.history, found.marks)


def _of_the_certificate(found: "Assessment") -> Iterator[str]:
    if not (earlier := found.renewal.earlier):
        return
    for unit in (each for each in found.history.vehicle.appliances if each.once_called):
        text = _(
            "The record of the unit was corrected from %(old)s to %(new)s. Check that the certificate names this one."
        )
        yield text % {"old": ", ".join(unit.once_called), "new": f"{unit} {unit.serial_number}".strip()}
    namesakes = own(earlier, Outside).filter(finding=earlier.finding, number=earlier.number)
    for other in namesakes.exclude(vehicle__in=found.renewal.vehicle.all_ids()).select_related("vehicle")[:5]:
        if fold(other.tested_by) == fold(earlier.tested_by):
            text = _("Certificate %(number)s is also on record for another vehicle, %(vehicle)s.")
            yield text % {"number": earlier.number, "vehicle": other.vehicle}
            return


def _of_the_checks(found: "Assessment") -> Iterator[str]:
    inspected_on = found.renewal.inspected_on
    for mark in (each for each in found.renewal.failures if each not in found.failed):
        yield _("An earlier set of readings failed %(mark)s, and has been set aside. Ask why.") % {"mark": mark}
    for each in found.checks:
        if each.run and each.sheet:
            yield from readiness.cautions(each.run, each.sheet)
            if (tested_on := each.sheet.test.tested_on) and inspected_on and abs(tested_on - inspected_on) > ONE_VISIT:
                text = _("The check is of %(day)s, far from the inspection. Check the loggers' clocks.")
                yield text % {"day": day(tested_on)}
