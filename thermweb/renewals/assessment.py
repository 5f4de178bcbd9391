"""What a renewal would give once it is signed, what still holds it up, and what its reviewer must see."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from calculations import atp
from calculations.entitlement import events
from calculations.errors import InputError
from reports.certification import outside
from reports.certification.renewal import held_by
from reports.evidence.basis import reasons_against
from reports.evidence.findings import finding_of_sheet, outside_event
from reports.evidence.history import History, history_of
from reports.evidence.pending import unsigned
from reports.evidence.standing import running
from reports.models import Document, Inspection
from thermweb.common.i18n.numbers import MISSING
from thermweb.common.i18n.sentences import at, sentence
from thermweb.common.stored import digest
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.models import Run
from thermweb.runs.review import readiness
from thermweb.runs.review.differences import differences
from thermweb.runs.sheets.compose import sheet_of
from thermweb.runs.sheets.conclusion import concluded, to_declare
from thermweb.vehicles.description import FittedAppliance, values_of

from .cautions import for_the_reviewer
from .models import Renewal

Outcome = Renewal.Outcome
HOLDUPS = {
    "inspection": _("The body is not inspected yet."),
    "parts": _("Not every part is marked as sound or defective."),
    "defect": _("A defect needs a note and a photograph."),
    "outcome": _("The outcome is not chosen."),
    "reason": _("The outcome needs a reason: a part has a defect, or the class is not kept."),
    "pictures": _("The photograph of the maker's plate or of the marks is missing."),
    "place": _("The place is missing."),
    "vehicle": _("The vehicle's owner or its date built is missing."),
    "earlier": _("Nothing on record gives the body a class. Record its earlier certificate."),
    "faulty": _("The earlier certificate needs correcting."),
    "unit": _("The appliance's make is missing, or why its mark has an X."),
    "papers": _(
        "A transfer needs the certificate's scan, the test report, and the maker's specification or a remark that the "
        "body is no unit of a series."
    ),
    "authority": _("The earlier certificate's authority is missing."),
    "day": _("The day of the inspection is before the body was built, tested or certified."),
    "no_class": _(
        "Nothing on record gives the appliance a class. A new unit needs its model's capacity or an efficiency test. "
        "Or renew the body alone."
    ),
    "no_unit": _("Add each appliance that the earlier certificate names."),
    "lapsed": _("Only a certificate that still runs can be transferred. Inspect the vehicle instead."),
    "logs": _("The loggers' files are missing."),
    "check": _("The check has no result yet."),
    "undecided": _("The check decides nothing. Add another log, or renew the body alone."),
    "unconfirmed": _("The procedure of its check earns no mark until an administrator has confirmed it."),
    "procedure": _("Until then, the check can take the general procedure or a typed finding."),
    "answers": _("The check needs the inspector's word."),
    "repair": _("It is to be repaired and presented again."),
    "returned": _("The reviewer has returned it."),
    "stopped": _("Something stops its signature."),
}
DOUBTS = {
    "defect": _("A part has a defect."),
    "lower": _("Its mark is lower than the earlier one."),
    "transfer": _("It is a transfer."),
    "earlier": _("The earlier certificate has a doubt."),
    "check": _("The check has failed, or has a doubt, a flag or a declared condition."),
    "changed": _("It has a warning, or a record has changed since it was submitted."),
    "remarks": _("The inspector has left a remark."),
}


@dataclass(frozen=True)
class Holdup:
    code: str
    url: str
    detail: str = ""

    @property
    def text(self) -> str:
        return f"{HOLDUPS[self.code]} {self.detail}".strip()


@dataclass
class Checked:
    """An appliance, the mark that a check can keep, and that check. Its sheet is as if every question were answered."""

    appliance: FittedAppliance
    held: str
    run: Run | None
    sheet: Any = None
    obstacle: str = ""
    route: str = "run"  # of the page on which the obstacle is mended

    @property
    def counts(self) -> bool:
        return bool(self.sheet and self.sheet.result.conclusive)


@dataclass
class Assessment:
    """`had` are the marks of the latest certificate. `history` is as it will be once all of the renewal is signed."""

    renewal: Renewal
    history: History
    had: list[str]
    checks: list[Checked]
    marks: list[str] = field(default_factory=list)
    valid_until: date | None = None
    holdups: list[Holdup] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def failed(self) -> list[str]:
        """The marks that its checks fail."""
        return [each.sheet.asked for each in self.checks if each.counts and each.sheet.missed]

    @property
    def lost(self) -> list[str]:
        """For each earlier mark that it does not keep, the reason."""
        if any(each.code in ("faulty", "no_unit", "earlier") for each in self.holdups):
            return []
        lapsing = _("No check of the appliance renews it.")
        kept = {mark.removesuffix("X") for mark in self.marks} | {f"I{mark[1]}" for mark in self.marks}
        found = (self.history.judge(mark) for mark in self.had if mark.removesuffix("X") not in kept)
        return [at(each.mark, lapsing if each.allowed else reasons_against(each)) for each in found]

    @property
    def fingerprint(self) -> str:
        """Of all that a signature stands for. Signing a part of it changes nothing here."""
        renewal, apart = self.renewal, ["source", "sheet", "line"]
        drafts = [each and values_of(each, apart) for each in (renewal.earlier, renewal.inspection)]
        scan, snapshots = (
            renewal.earlier and renewal.earlier.file_id,
            [e.run and e.run.snapshot_id for e in self.checks],
        )
        said = [drafts, scan, snapshots, renewal.papers, self.marks, self.valid_until, self.history.vehicle.data()]
        return digest(json.loads(json.dumps(said, default=str)))


def with_earlier(renewal: Renewal) -> History:
    """The vehicle's history with the certificate that it brought, confirmed or not."""
    replaced, earlier = renewal.replaced_report, renewal.earlier
    history = history_of(renewal.vehicle, counts=lambda report: report != replaced)
    if earlier and not earlier.document_id and not outside.faults(earlier):
        return history.supposing(unsigned(earlier.number, history.vehicle, outside_event(earlier, history.vehicle)))
    return history


def body_class(renewal: Renewal, before: History) -> str:
    """That the inspection finds."""
    return {Outcome.SAME.value: before.body.insulation or "", Outcome.LOWER.value: "IN"}.get(renewal.outcome, "")


def _checked(renewal: Renewal, before: History) -> Iterator[Checked]:
    runs = {run.inputs.get("appliance"): run for run in renewal.checks}
    for unit in before.vehicle.appliances:
        found = Checked(unit, held_by(before, unit.key), runs.get(unit.key))
        if run := found.run:
            try:
                found.sheet = sheet_of(run)
            except InputError as error:
                why = kind_named(run.kind).explain(error)
                found.obstacle, found.route = capfirst(why["name"]) + why["text"], why["route"]
            if found.sheet and run.is_draft:
                answers = dict.fromkeys((each.id for each in found.sheet.to_answer), "…")
                found.sheet = sheet = concluded(found.sheet, declared=True, answers=answers)
                stopping = readiness.blockers(sheet) + (readiness.unidentified(sheet) if sheet.mark else [])
                found.obstacle = " ".join(text for _step, text in stopping)
        yield found


def _earlier_marks(renewal: Renewal, before: History) -> tuple[list[str], date | None]:
    own = Document.objects.of(renewal.vehicle).in_force().filter(kind=Document.Kind.CERTIFICATE)
    own = own.exclude(certificate=renewal.certificate_id or 0)
    held = [(until or date.min, mark.split()) for until, mark in own.values_list("valid_until", "mark")]
    held += [(each.valid_until, each.marks) for each in before.parsed.events if isinstance(each, events.Certificate)]
    if renewal.earlier and renewal.earlier.ends_on:
        held.insert(0, (renewal.earlier.ends_on, renewal.earlier.mark.split()))
    until, marks = max(held, key=lambda each: each[0], default=(None, [*before.earned]))
    return marks, until


def _marks(found: Assessment, had_until: date | None) -> tuple[list[str], date | None]:
    """The best that it may carry, but none that a failed check has not earned.

    An appliance whose time is not renewed does not cut the body's short.
    """
    history = found.history
    body = history.judge(history.body.insulation or "IN")
    if not (body.allowed and body.valid_until):
        return [], None
    earned = {each.appliance.key: each.sheet.mark for each in found.checks if each.counts and each.sheet.missed}
    best = []
    for standing in map(history.judge, history.found.best):
        if standing.appliance_name not in earned:
            best.append(standing)
        elif mark := earned[standing.appliance_name]:
            best.append(history.judge(mark + "X" * standing.mark.endswith("X")))
    ends = {each.mark: each.valid_until for each in best if each.valid_until}
    kept = {mark: end for mark, end in ends.items() if end >= body.valid_until or end > (had_until or date.min)}
    return (list(kept), min(kept.values())) if kept else ([body.mark], body.valid_until)


def assess(renewal: Renewal) -> Assessment:
    before = with_earlier(renewal)
    had, had_until = _earlier_marks(renewal, before)
    found = Assessment(renewal, before, had, list(_checked(renewal, before)))
    inspection = None if renewal.is_open else renewal.inspection
    if renewal.inspected_on and renewal.outcome in (Outcome.SAME, Outcome.LOWER, Outcome.REFUSED):
        mark, years = (
            (inspection.mark, inspection.years) if inspection else (body_class(renewal, before), atp.INSPECTION_YEARS)
        )
        day = inspection.inspected_on if inspection else renewal.inspected_on
        event = events.happened(events.Inspection, day, insulation=mark or None, years=years)
        if not (inspection and inspection.document_id):
            found.history = found.history.supposing(unsigned("inspection", before.vehicle, event))
    for each in found.checks:
        if each.run and each.counts and each.sheet.test.tested_on and each.run.status != Run.Status.APPROVED:
            found.history = found.history.supposing(finding_of_sheet(Document(number=f"{each.run.pk}"), each.sheet))
    if renewal.outcome and renewal.outcome != Outcome.REPAIR:
        found.marks, found.valid_until = _marks(found, had_until)
    found.notices = list(for_the_reviewer(found, had_until)) if renewal.state not in Renewal.DONE else []
    found.holdups = list(_holdups(found, before) if renewal.is_open else _stops(found))
    found.doubts = list(_doubts(found))
    return found


def _of_the_visit(renewal: Renewal) -> Iterator[str]:
    if renewal.outcome == Outcome.TRANSFER:
        given = {*renewal.papers, *["certificate"] * bool(renewal.earlier and renewal.earlier.has_pdf)}
        given |= {"specification"} if renewal.reason else set()
        yield from ["papers"] * (not {"certificate", "test_report", "specification"} <= given)
        return
    if not renewal.inspected_on:
        yield "inspection"
        return
    yield from ["parts"] * (len(renewal.parts) < len(Inspection.STATES))
    yield from ["defect"] * any(not note or name not in renewal.pictures for name, note in renewal.defects.items())
    yield from ["outcome"] * (not renewal.outcome) + ["repair"] * (renewal.outcome == Outcome.REPAIR)
    queried = renewal.outcome in (Outcome.LOWER, Outcome.REFUSED) or (
        renewal.outcome == Outcome.SAME and renewal.defects
    )
    yield from ["reason"] * bool(queried and not renewal.reason)
    yield from ["pictures"] * (not {"plate", "marks"} <= set(renewal.pictures)) + ["place"] * (not renewal.place)


def _holdups(found: Assessment, before: History) -> Iterator[Holdup]:
    renewal, vehicle, earlier = found.renewal, before.vehicle, found.renewal.earlier
    yard = reverse("yard-vehicle", args=[renewal.pk])
    yield from (Holdup(code, yard) for code in _of_the_visit(renewal))
    if not (vehicle.owner and vehicle.built_on):
        yield Holdup("vehicle", yard)
    if earlier and not earlier.document_id and (faults := outside.faults_in_words(earlier)):
        if {mark[0] for mark in earlier.mark.split()} - {"I", *(each.family for each in vehicle.appliances)}:
            yield Holdup("no_unit", reverse("new-appliance", args=[renewal.vehicle_id]))
        else:
            yield Holdup("faulty", reverse("edit-outside", args=[earlier.pk]), " ".join(faults))
    elif not before.body.insulation:
        yield Holdup("earlier", yard, " ".join(map(sentence, before.body.notes[-1:])) if before.body.k else "")
    elif renewal.outcome == Outcome.TRANSFER and not (earlier and found.marks):
        yield Holdup("lapsed", yard)
    elif renewal.outcome == Outcome.TRANSFER and earlier and not earlier.document_id and earlier.tested_by == MISSING:
        yield Holdup("authority", reverse("edit-outside", args=[earlier.pk]))
    elif renewal.outcome in (Outcome.SAME, Outcome.LOWER) and not renewal.body_alone:
        claimed = {mark[0] for mark in found.had} - {each.appliance.family for each in found.checks if each.held}
        if any(each.appliance.family in claimed and not each.counts for each in found.checks):
            yield Holdup("no_class", renewal.vehicle.get_absolute_url())
    since = filter(None, (vehicle.built_on, earlier.tested_on if earlier else None, before.body.measured_on))
    if renewal.inspected_on and renewal.inspected_on < max(since, default=date.min):
        yield Holdup("day", yard)
    for each in (each for each in found.checks if each.held):
        unit, takes_x = each.appliance, any(mark[0] == each.held[0] and mark.endswith("X") for mark in found.had)
        if not unit.make or (takes_x and not (unit.dependent or unit.removable or unit.frozen_elsewhere)):
            yield Holdup("unit", reverse("appliance", args=[unit.key]))
        if not renewal.body_alone and renewal.outcome in ("", Outcome.SAME, Outcome.LOWER):
            yield from _of_a_check(each, renewal)


def _of_a_check(check: Checked, renewal: Renewal) -> Iterator[Holdup]:
    here = f"{renewal.get_absolute_url()}#checks"
    if not check.run or not (check.run.logs or check.sheet):
        yield Holdup("logs", here)
    elif check.obstacle:
        yield Holdup("check", reverse(check.route, args=[check.run.pk]), check.obstacle)
    elif check.sheet.case.get("confirmed") is False:
        yield Holdup("unconfirmed", reverse("rules"))
        yield Holdup("procedure", reverse("run-test", args=[check.run.pk]))
    elif not check.counts:
        yield Holdup("undecided", here)
    elif check.run.is_draft and (to_declare(sheet := sheet_of(check.run)) or sheet.to_answer):
        yield Holdup("answers", f"{renewal.get_absolute_url()}#submit")


def _stops(found: Assessment) -> Iterator[Holdup]:
    """Of one that is submitted. Each draft is examined once more when it is signed."""
    renewal, earlier = found.renewal, found.renewal.earlier
    if renewal.state != Renewal.State.SUBMITTED:
        return
    reasons = outside.faults_in_words(earlier) if earlier and not earlier.document_id else []
    gone = renewal.outcome != Outcome.TRANSFER and not renewal.inspection
    for each in (each for each in found.checks if each.run):
        assert each.run
        gone = gone or (each.run.is_draft and each.counts and not renewal.body_alone)
        for difference in differences(each.run) if each.run.status == Run.Status.SUBMITTED else ():
            (reasons if difference.grave else found.notices).append(difference.text)
    if gone or " ".join(found.marks) != renewal.marks:
        reasons.append(str(_("Its drafts or its marks have changed since it was submitted. Return it.")))
    for other in running(renewal).of(renewal.vehicle).exclude(certificate=renewal.certificate_id or 0):
        if other.mark.split() == found.marks and (other.valid_until or date.min) >= (found.valid_until or date.max):
            reasons.append(str(_("Certificate %(number)s runs as long already.")) % {"number": other})
    yield from (Holdup("stopped", renewal.get_absolute_url(), reason) for reason in reasons)


def _doubts(found: Assessment) -> Iterator[str]:
    renewal, earlier = found.renewal, found.renewal.earlier
    sheets = [each.sheet for each in found.checks if each.counts]
    applies = {
        "defect": renewal.defects,
        "lower": found.lost or not found.marks,
        "transfer": renewal.outcome == Outcome.TRANSFER,
        "earlier": earlier and not earlier.document_id and (earlier.doubts or earlier.explanation),
        "check": any(each.answers or each.declarations or each.flags or not each.result.passed for each in sheets),
        "changed": found.notices,
        "remarks": renewal.reason,
    }
    return (code for code, said in applies.items() if said)


def noted(found: Assessment) -> Assessment:
    """Stores what the board shows. That is no change of the renewal, so it has no entry in the audit trail."""
    renewal = found.renewal
    values: dict[str, Any] = {"holdups": [*dict.fromkeys(each.code for each in found.holdups)], "doubts": found.doubts}
    if renewal.is_open:
        logged = any(each.sheet for each in found.checks)
        state = (
            Renewal.State.LOGGED
            if logged
            else Renewal.State.INSPECTED
            if renewal.outcome or renewal.inspected_on
            else Renewal.State.DUE
        )
        values |= {
            "state": Renewal.State.REPAIR if renewal.outcome == Outcome.REPAIR else state,
            "marks": "" if set(values["holdups"]) - {"answers"} else " ".join(found.marks),
            "failures": list(dict.fromkeys([*renewal.failures, *found.failed])),
        }
        values["holdups"] += ["returned"] * bool(renewal.returned_with)
    else:
        values["fingerprint"] = found.fingerprint
    if any(getattr(renewal, name) != value for name, value in values.items()):
        Renewal.objects.filter(pk=renewal.pk, version=renewal.version).update(**values)
        for name, value in values.items():
            setattr(renewal, name, value)
    return found
