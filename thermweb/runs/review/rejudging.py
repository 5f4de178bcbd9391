"""Tests that were submitted under earlier rules, judged again under today's. No issued document changes."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from calculations.appliances.outcome import Outcome
from calculations.appliances.solve import parse_appliance, solve_appliance
from calculations.calculate import calculate, parse_case
from calculations.checks import Check
from calculations.errors import InputError
from calculations.steady.recording import Opener
from thermweb.common.i18n.numbers import fixed
from thermweb.common.i18n.sentences import sentence, with_its_key
from thermweb.stations.access import own
from thermweb.stations.models import Station
from thermweb.stations.records.files import read_file

from ..kinds.appliance.sheet import ApplianceSheet
from ..kinds.k_test.sheet import KSheet
from ..models import Rejudgement, Run
from ..sheets.compose import frozen
from ..sheets.conclusion import concluded, undeclarable, why_no_mark
from ..sheets.format import Sheet
from ..sheets.labels import limit_with_unit, measured
from .readiness import blockers, unidentified

# K moves by less than this share where only the arithmetic has changed.
SAME_K = 0.002


@dataclass(frozen=True)
class Finding:
    """One that is not `grave` leaves K, the class, the mark and the dates as they were."""

    text: str
    grave: bool = True


def _opener(station_id: int, sheet: Sheet) -> Opener:
    files = {log.name: log.sha256 for log in sheet.logs}
    return lambda name: read_file(station_id, files[name])


def _today(station_id: int, then: KSheet) -> KSheet:
    """From the same inputs. The operator's word holds for whatever may still be declared."""
    case = then.case | {"body": then.case["body"] | then.vehicle.body_with_layers}
    quick = parse_case(case | {"uncertainty": case["uncertainty"] | {"draws": 0}})
    now = then.but(case=case, result=calculate(quick, _opener(station_id, then)))
    answers = {doubt.id: then.answers[doubt.id] for doubt in now.doubts if doubt.id in then.answers}
    return concluded(now, declared=then.declared, answers=answers)


def _findings(station_id: int, then: Sheet) -> Iterator[Finding]:
    try:
        if isinstance(then, KSheet):
            yield from _of_a_k_test(then, _today(station_id, then))
        elif isinstance(then, ApplianceSheet):
            yield from _of_an_appliance(then, solve_appliance(parse_appliance(then.case), _opener(station_id, then)))
    except InputError as error:
        yield Finding(_("Its inputs are now refused: %(error)s.") % {"error": with_its_key(error)})


def _unmet(check: Check) -> str:
    figures = {"condition": _(check.title), "value": measured(check), "limit": limit_with_unit(check)}
    return _("Not met or not shown: %(condition)s (%(value)s; limit %(limit)s).") % figures


def _verdict(result: Outcome) -> str:
    return _("not decided") if not result.conclusive else _("passed") if result.passed else _("failed")


def _of_an_appliance(then: ApplianceSheet, new: Outcome) -> Iterator[Finding]:
    """The case holds the operator's word, so it is judged as it stands."""
    if _verdict(new) != _verdict(old := then.result):
        reasons = [_unmet(check) for check in new.checks[:-1] if check.status == "fail"]
        reasons += [sentence(note) for note in new.notes if note not in old.notes]
        text = _("The finding is “%(new)s”, not “%(old)s”.") % {"new": _verdict(new), "old": _verdict(old)}
        yield Finding(" ".join([text, *reasons]))
    marks = {"new": getattr(new, "best_mark", None), "old": getattr(old, "best_mark", None)}
    if marks["new"] != marks["old"] and not (new.passed or old.passed):
        yield Finding(_("The class is %(new)s, not %(old)s.") % {key: mark or _("none") for key, mark in marks.items()})


def _of_a_k_test(then: KSheet, now: KSheet) -> Iterator[Finding]:
    old, new = then.result, now.result
    if abs(new.k / old.k - 1) > SAME_K:
        yield Finding(_("K is %(new)s, not %(old)s W/m²K.") % {"new": fixed(new.k, 3), "old": fixed(old.k, 3)})
    if now.earned != then.earned:
        names = {"new": now.earned or _("none"), "old": then.earned or _("none")}
        yield Finding(_("The class is %(new)s, not %(old)s.") % names)
    if new.valid and not old.valid:
        yield Finding(_("No condition fails any more."))
    elif then.mark and not now.mark and now.earned:
        reasons = [_unmet(check) for check in (*now.with_status("fail"), *undeclarable(now))]
        reasons += [sentence(doubt.note) for doubt in now.doubts]
        yield Finding(" ".join([_("It earns no mark."), why_no_mark(now), *reasons]))
    yield from (Finding(text) for _step, text in blockers(now))
    yield from (Finding(text, grave=False) for _step, text in (unidentified(now) if then.mark else ()))
    if then.format == 1 and old.method == "D-inward" and then.vehicle.is_tank:
        yield Finding(_("It calls Method D for tanks a proposal, though the treaty has had it since June 2024."), False)


def judged(row: Rejudgement) -> list[Finding]:
    """Judged once, and then kept."""
    if row.findings is None:
        row.findings = [asdict(each) for each in _findings(row.run.station_id, frozen(row.snapshot))]
        row.differs = bool(row.findings)
        row.save()
    return [Finding(**each) for each in row.findings]


def findings_for(run: Run) -> list[Finding]:
    """None for a test that was submitted under today's rules, or is no longer in force."""
    if run.status not in (Run.Status.SUBMITTED, Run.Status.APPROVED):
        return []
    row = Rejudgement.objects.filter(run=run, snapshot=run.snapshot_id).first()
    return judged(row) if row else []


def of_reports(station: Station | None = None) -> QuerySet[Rejudgement]:
    """For the reports in force, of one station or of all."""
    rows = Rejudgement.objects.filter(run__status=Run.Status.APPROVED, snapshot=F("run__snapshot"))
    rows = rows.filter(Exists(own(station, Run).filter(pk=OuterRef("run")))) if station else rows
    return rows.select_related("run__vehicle").order_by("-pk")


def any_to_look_at(station: Station) -> bool:
    """Whether any report is judged otherwise, or not yet judged. An index serves each question by itself."""
    kinds = (Rejudgement.objects.filter(each) for each in (Q(differs__in=[True]), Q(differs=None)))
    return any(rows.exists() and of_reports(station).filter(pk__in=rows).exists() for rows in kinds)
