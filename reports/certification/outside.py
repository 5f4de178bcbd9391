"""Reports from other stations, or from before Thermweb. One counts once a second person has confirmed it."""

import re
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from calculations import atp
from calculations.body import Body
from calculations.classes import SideWalls, at_least_class, insulation_class
from calculations.marks import is_mark
from calculations.schema import parse
from calculations.validity import expiry
from thermweb.common.i18n.dates import month
from thermweb.common.i18n.sentences import sentence
from thermweb.stations.letterhead import Heading, heading
from thermweb.stations.models import Person
from thermweb.stations.records.files import file_digest
from thermweb.vehicles.dates import not_a_past_day
from thermweb.vehicles.description import describe
from thermweb.vehicles.on_record import Figures, disagreements, measured_areas

from ..documents.contents import OutsideContent, OutsideFigures
from ..documents.drafts import issue_draft, revision_in_force
from ..documents.issuing import Examined
from ..documents.rendering import Paper
from ..evidence.history import history_of
from ..models import Certificate, Document, Outside

# Sent with the `draft` of a certificate and an `actor`, once the authority's answer to it is confirmed.
granted = Signal()


def faults(report: Outside) -> dict[str, str]:
    """By field."""
    return dict.fromkeys(blanks(report), _("This is needed.")) | _open_points(report)


def areas_on_record(report: Outside) -> Figures:
    """By the vehicle's dimensions, or else by the latest other K test from outside."""
    measured = {name: area for name, area in measured_areas(parse(Body, report.vehicle.body)).items() if area}
    if measured:
        return measured
    earlier = Outside.objects.filter(vehicle=report.vehicle, finding=Outside.Finding.K_TEST).exclude(document=None)
    stated = earlier.order_by("-tested_on", "-pk").values_list("document__status", "mean_area", "inside_area")
    valid = ({"mean_area": mean, "inside_area": inside} for status, mean, inside in stated if status == "valid")
    return next(valid, {})


def questions(report: Outside) -> list[str]:
    """K may have changed since an earlier test, but a body keeps its size."""
    if not (report.finding == Outside.Finding.K_TEST or (report.is_certificate and report.mean_area)):
        return []
    typed = {"mean_area": report.mean_area, "inside_area": report.inside_area}
    return [sentence(each.note) for each in disagreements(typed, areas_on_record(report))]


def _open_points(report: Outside) -> dict[str, str]:
    return (contradictions(report) or _lacks_its_unit(report)) | _unexplained(report)


def _unexplained(report: Outside) -> dict[str, str]:
    asked = [] if report.explanation else questions(report)
    return {"explanation": " ".join([*asked, _("Correct the figure, or say why it is right.")])} if asked else {}


def faults_in_words(report: Outside) -> list[str]:
    """For where they do not stand beside their fields."""
    names = [str(Outside._meta.get_field(name).verbose_name) for name in blanks(report)]  # type: ignore[union-attr]
    lacking = [_("Still to be given: %(names)s.") % {"names": ", ".join(names)}] if names else []
    return [*lacking, *_open_points(report).values()]


def blanks(report: Outside) -> list[str]:
    """The fields that it needs and lacks, as only an imported report can."""
    needed = {"k_test": ("k", "mean_area"), "certificate": ("tested_by", "mark", "k", "ends_on")}.get(
        report.finding, ()
    )
    return [name for name in ("number", *needed) if not getattr(report, name)]


def contradictions(report: Outside) -> dict[str, str]:
    found, built_on = {}, report.vehicle.built_on
    if wrong := not_a_past_day(report.tested_on):
        found["tested_on"] = wrong
    elif built_on and built_on > report.tested_on:
        found["tested_on"] = _("The body's date built is after the test.")
    if report.is_certificate:
        return found | _of_a_certificate(report)
    return found | (_of_the_body(report) if report.of_the_body else _of_the_appliance(report))


def _of_a_certificate(report: Outside) -> dict[str, str]:
    marks, latest = report.mark.split(), expiry(report.tested_on, atp.CERTIFICATE_YEARS)
    if not all(map(is_mark, marks)) or len({mark[0] for mark in marks}) < len(marks):
        return {"mark": _("Give its marks, such as FRC, with one for each kind of appliance.")}
    if report.ends_on and not report.tested_on <= report.ends_on <= latest:
        return {
            "ends_on": _("A certificate issued on that day ends after it, and by %(month)s.") % {"month": month(latest)}
        }
    earned = insulation_class(report.k or 0.0, SideWalls("narrow"), rounded=True)
    if not all(at_least_class(earned, f"I{mark[1]}") for mark in marks):
        return {"mark": _("This K does not earn that class.")}
    if not re.fullmatch(rf"([A-F]{{2,{atp.MOST_COMPARTMENTS}}})?", report.compartments):
        return {"compartments": _("Give one letter from A to F for each compartment.")}
    return {}


def _lacks_its_unit(report: Outside) -> dict[str, str]:
    families = {mark[0] for mark in report.mark.split()} - {"I"} if report.is_certificate else set()
    if families and families - {each.family for each in report.vehicle.appliances.all()}:
        return {"mark": _("Add the appliance that the certificate names to the vehicle first.")}
    return {}


def _of_the_body(report: Outside) -> dict[str, str]:
    if report.mark and report.mark not in atp.K_LIMITS:
        return {"mark": _("A body's mark is IR or IN. Record the appliance's test as a report of its own.")}
    if report.failed:
        return {"failed": _("This is for an appliance. For a body that earned no class, leave the mark blank.")}
    if report.finding != Outside.Finding.K_TEST:
        return {}
    if report.k and not at_least_class(insulation_class(report.k, SideWalls("narrow"), rounded=True), report.mark):
        return {"mark": _("This K does not earn that class.")}
    if report.inside_area and report.mean_area and report.inside_area >= report.mean_area:
        return {"inside_area": _("The inside surface must be smaller than the mean one.")}
    return {}


def _of_the_appliance(report: Outside) -> dict[str, str]:
    if not is_mark(report.mark) or report.mark in atp.K_LIMITS:
        return {"mark": _("Give the mark that was tested, such as FRC.")}
    families = {str(each.pk): each.family for each in report.vehicle.appliances.all()}
    if families.get(report.appliance) != report.mark[0]:
        return {"appliance": _("Choose an appliance that can carry this mark. Add it to the vehicle if need be.")}
    return {}


def content_of(report: Outside, station: Heading) -> OutsideContent:
    return OutsideContent(
        station=station,
        vehicle=describe(report.vehicle),
        figures=OutsideFigures(**{name: getattr(report, name) for name in OutsideFigures.model_fields}),
        sha256=file_digest(report),
        valid_until=report.valid_until,
    )


def examined(report: Outside, station: Heading | None = None) -> Examined:
    """Whoever confirms many gives the `station`'s heading once."""
    content = content_of(report, station or heading(report.station))
    paper = Paper("outside", "", report.station_id, content, report.language)
    fields: dict[str, Any] = {
        "mark": "" if report.failed else report.mark,
        "valid_until": report.valid_until,
        "imported": report.source_id is not None,
        "has_pdf": report.has_pdf,
    } | ({"file_id": report.file_id} if report.has_pdf else {"file": report.file})
    notices = [*report.doubts_in_words, *(questions(report) if report.explanation else ())]
    if station is None and report.k and (known := history_of(report.vehicle).body.k):
        notices += [sentence(each.note) for each in disagreements({"k": report.k}, {"k": known})]
    if station is None and (asked := getattr(report, "answers", None)):
        fields["rests_on"] = revision_in_force(asked.report)
        notices += _beyond_the_draft(report, asked)
    return Examined(paper, fields, faults_in_words(report), notices)


def _beyond_the_draft(report: Outside, asked: Certificate) -> Iterator[str]:
    """Where the authority's certificate, as typed, is not what the station's own evidence gives."""
    if set(report.mark.split()) != set(asked.mark.split()):
        yield _("The draft asked for %(mark)s.") % {"mark": asked.mark}
    history = history_of(report.vehicle, reference=asked.report, declared=asked.declared)
    ends = [history.judge(mark).valid_until for mark in asked.mark.split()]
    if report.ends_on and (until := min(filter(None, ends), default=None)) and report.ends_on > until:
        yield _("The station's evidence runs only until %(month)s.") % {"month": month(until)}


@transaction.atomic
def issue(*, draft: Outside, actor: Person, seen: str | None = None) -> Document:
    """It gets a number in this station's register, and keeps its own PDF."""
    document = issue_draft(draft=draft, actor=actor, examine=examined, seen=seen)
    if asked := Certificate.objects.filter(answer=draft).first():
        granted.send(Certificate, draft=asked, actor=actor)
    return document
