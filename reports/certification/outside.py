"""Reports from other stations, or from before Thermweb. One counts once a second person has confirmed it."""

from django.utils.translation import gettext as _

from calculations import atp
from calculations.classes import SideWalls, at_least_class, insulation_class
from calculations.marks import is_mark
from thermweb.stations.letterhead import Heading, heading
from thermweb.stations.models import Person
from thermweb.stations.records.files import file_digest
from thermweb.vehicles.dates import not_a_past_day
from thermweb.vehicles.description import describe

from ..documents.contents import OutsideContent, OutsideFigures
from ..documents.drafts import Examined, issue_draft
from ..documents.issuing import Prepared
from ..documents.rendering import Paper
from ..models import Document, Outside


def faults(report: Outside) -> dict[str, str]:
    """By field."""
    return dict.fromkeys(blanks(report), _("This is needed.")) | contradictions(report)


def faults_in_words(report: Outside) -> list[str]:
    """For where they do not stand beside their fields."""
    names = [str(Outside._meta.get_field(name).verbose_name) for name in blanks(report)]  # type: ignore[union-attr]
    lacking = [_("Still to be given: %(names)s.") % {"names": ", ".join(names)}] if names else []
    return [*lacking, *contradictions(report).values()]


def blanks(report: Outside) -> list[str]:
    """The fields that it needs and lacks, as only an imported report can."""
    needed = ("number", "k", "mean_area") if report.finding == Outside.Finding.K_TEST else ("number",)
    return [name for name in needed if not getattr(report, name)]


def contradictions(report: Outside) -> dict[str, str]:
    found, built_on = {}, report.vehicle.built_on
    if wrong := not_a_past_day(report.tested_on):
        found["tested_on"] = wrong
    elif built_on and built_on > report.tested_on:
        found["tested_on"] = _("The body's date built is after the test.")
    return found | (_of_the_body(report) if report.of_the_body else _of_the_appliance(report))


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
    content = content_of(report, station or heading(report.station))
    return Examined(Paper("outside", "", report.station_id, content, report.language), faults_in_words(report))


def prepared(report: Outside, station: Heading | None = None) -> Prepared:
    """Whoever confirms many gives the `station`'s heading once."""
    return examined(report, station).fit_to_sign(), {
        "mark": "" if report.failed else report.mark,
        "valid_until": report.valid_until,
        "imported": report.source_id is not None,
        "has_pdf": report.has_pdf,
    } | ({"file_id": report.file_id} if report.has_pdf else {"file": report.file})


def issue(*, draft: Outside, actor: Person, seen: str | None = None) -> Document:
    """It gets a number in this station's register, and keeps its own PDF."""
    return issue_draft(draft=draft, actor=actor, prepare=prepared, seen=seen)
