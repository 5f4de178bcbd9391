"""Inspections in service, and their Model 3 reports."""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.classes import at_least_class
from thermweb.common.errors import RefusalError
from thermweb.common.forms.images import for_print
from thermweb.common.i18n.numbers import MISSING
from thermweb.common.i18n.sentences import sentence
from thermweb.common.responses import file_name
from thermweb.runs.drafts import MOST_PICTURES, PICTURE_PIXELS
from thermweb.runs.sheets.format import Attached
from thermweb.stations.letterhead import heading
from thermweb.stations.models import Person
from thermweb.stations.records.files import store_file
from thermweb.vehicles.dates import impossible_dates, impossible_day
from thermweb.vehicles.description import describe, values_of
from thermweb.vehicles.on_record import disagreements, measured_areas

from ..documents.contents import Findings, InspectionContent
from ..documents.drafts import follow_revision, issue_draft, save_draft
from ..documents.issuing import Examined
from ..documents.rendering import Paper
from ..evidence.findings import finding_of
from ..evidence.history import history_of
from ..evidence.layouts import has_bulkheads
from ..models import Document, Inspection


def paper_of(inspection: Inspection) -> Paper:
    found, sheet = values_of(inspection, ["pictures"]), None
    found["earlier_report"] = inspection.other_report
    if not (inspection.report or inspection.k_when_new):  # a renewal's, until its earlier certificate is confirmed
        raise RefusalError(_("This inspection is part of a renewal. Open that from the vehicle's page."))
    if inspection.report and (test := (earlier := finding_of(inspection.report)).k_test or earlier.certificate):
        found |= {"k_when_new": test.k, "mean_area": test.mean_area}
        found["earlier_report"] = f"{earlier.cited.number}, {earlier.cited.station}".removesuffix(f", {MISSING}")
        sheet = earlier.sheet
    content = InspectionContent(
        station=heading(inspection.station),
        vehicle=describe(inspection.vehicle),
        inspection=Findings(**found),
        pictures=inspection.pictures,
        valid_until=inspection.valid_until,
    )
    return Paper("inspection", "print/inspection.html", inspection.station_id, content, inspection.language, sheet)


def examined(inspection: Inspection) -> Examined:
    notices, paper = follow_revision(inspection), paper_of(inspection)
    assert isinstance(paper.content, InspectionContent)
    findings, vehicle = paper.content.inspection, paper.content.vehicle
    objections = _impossible(inspection) or _too_good(inspection, findings)
    for each in disagreements({"mean_area": inspection.mean_area}, measured_areas(vehicle.measured)):
        advice = "" if inspection.remarks else " " + _("Correct the figure, or say in the remarks why it is right.")
        (notices if inspection.remarks else objections).append(sentence(each.note) + advice)
    if not vehicle.multi_temperature and has_bulkheads(vehicle, list(history_of(inspection.vehicle).findings.values())):
        notices.append(_("It describes the body as having no bulkheads, so it ends the layout that is on record."))
    fields = {"mark": inspection.mark, "valid_until": inspection.valid_until, "rests_on": inspection.report}
    return Examined(paper, fields, objections, notices)


def _impossible(inspection: Inspection) -> list[str]:
    vehicle, report = inspection.vehicle, inspection.report
    found = list(impossible_dates(vehicle.built_on, vehicle.first_in_service).values())
    if inspection.inspected_on > timezone.localdate():
        found.append(_("The day of the inspection is still to come."))
    elif wrong := impossible_day(inspection.inspected_on):
        found.append(wrong)
    elif vehicle.built_on and vehicle.built_on > inspection.inspected_on:
        found.append(_("The body's date built is after the inspection."))
    if (inspection.received_on or inspection.inspected_on) > inspection.inspected_on:
        found.append(_("The day on which it was received is after the test."))
    if not vehicle.equipment_number:
        found.append(_("The vehicle needs a registration, a serial number or a body number."))
    if report and not report.in_force:
        found.append(_("Report %(number)s is no longer in force.") % {"number": report})
    return found


def _too_good(inspection: Inspection, findings: Findings) -> list[str]:
    """An inspection can keep the class that the body had on its day, or lower it."""
    report = inspection.report
    body = history_of(
        inspection.vehicle,
        on=inspection.inspected_on,
        reference=report if report and report.vehicle.current_id != inspection.vehicle_id else None,
        counts=lambda each: each != inspection.amends,
        inspection=findings,
    ).found.body
    if at_least_class(body.insulation, inspection.mark):
        return []
    text = _("The body does not hold class %(mark)s, and an inspection cannot raise it.") % {"mark": inspection.mark}
    return [" ".join([text, *map(sentence, body.notes)])]


def save_with_photographs(
    *, draft: Inspection, actor: Person, uploads: Sequence[tuple[str, bytes]], caption: str = ""
) -> Inspection:
    if len(draft.pictures) + len(uploads) > MOST_PICTURES:
        raise RefusalError(_("An inspection may have at most %(count)d photographs.") % {"count": MOST_PICTURES})
    images = [(file_name(name), for_print(content, PICTURE_PIXELS)) for name, content in uploads]
    with transaction.atomic():
        kept = {each["sha256"]: each for each in draft.pictures}
        for name, image in images:
            file = store_file(station_id=draft.station_id, content=image)
            if caption or file.sha256 not in kept:
                kept[file.sha256] = Attached(name=name, caption=caption, sha256=file.sha256, size=file.size).data()
        draft.pictures = list(kept.values())
        return save_draft(draft=draft, actor=actor)


def issue(*, draft: Inspection, actor: Person, seen: str | None = None) -> Document:
    return issue_draft(draft=draft, actor=actor, examine=examined, seen=seen)
