"""The evidence for a certificate, and the reasons to refuse it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from calculations import atp
from calculations.entitlement.rule import TOO_LITTLE_AIR, MarkStanding
from calculations.marks import TOO_WEAK
from calculations.text import Note
from calculations.validity import TypeCondition
from thermweb.common.i18n.numbers import fixed
from thermweb.common.i18n.sentences import at, sentence
from thermweb.vehicles.dates import impossible_dates
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.on_record import disagreements

from ..models import Certificate, Document
from .conformity import same_body, series_of
from .findings import Finding
from .history import History, history_of

_NEARLY = 0.95


@dataclass(frozen=True)
class Basis:
    """The history assumes that the type conditions are declared. `unit_number` counts the units of its type."""

    history: History
    unit_number: int | None = None

    @property
    def conditions(self) -> list[TypeCondition]:
        return self.history.found.type_conditions if self.unit_number else []

    @property
    def large_series(self) -> bool:
        return (self.unit_number or 0) > atp.SERIES_SIZE

    @property
    def needs_declaration(self) -> bool:
        return any(condition.met is None for condition in self.conditions)

    @property
    def origin(self) -> Finding | None:
        """The K test of the body or of its type, unless an inspection only cites it."""
        return self.history.finding_behind(self.history.found.body.origin)


def basis_for(vehicle: Vehicle, report: Document) -> Basis:
    if report.vehicle.current_id == vehicle.current_id:
        return Basis(history_of(vehicle))
    others = series_of(report).exclude(vehicle_id=vehicle.current_id or 0).count()
    return Basis(history_of(vehicle, reference=report, declared=True), others + 1)


def reasons_against(standing: MarkStanding) -> str:
    """Why a mark is refused. Reasons about the body are left out where only the appliance is at fault."""
    body_stands = standing.body and len(standing.mark) > 2
    reasons = list(map(sentence, standing.reasons[:1] if body_stands and not standing.appliance else standing.reasons))
    if standing.capacity and standing.reasons[:1] == (Note(TOO_WEAK),):
        watts = {"capacity": fixed(standing.capacity.capacity, 0), "needed": fixed(standing.capacity.needed, 0)}
        reasons.insert(1, _("It has %(capacity)s W, and needs more than %(needed)s W.") % watts)
    return " ".join(reasons)


def objections(basis: Basis, report: Document) -> list[str]:
    found, vehicle, origin = [], basis.history.vehicle, basis.origin
    if not report.in_force or report.flagged:
        found.append(_("Report %(number)s, or the report behind it, is no longer in force.") % {"number": report})
    elif not report.mark and not basis.history.found.body.insulation:
        found.append(_("Report %(number)s gives no mark.") % {"number": report})
    if not vehicle.equipment_number:
        found.append(_("The vehicle needs a registration, a serial number or a body number."))
    found += impossible_dates(vehicle.built_on, vehicle.first_in_service).values()
    if origin and basis.history.found.body.measured_on and origin.sheet and not same_body(vehicle, origin.vehicle):
        found.append(_("The vehicle's dimensions have changed since its test. Amend the report, or test it again."))
    if basis.conditions and not vehicle.built_on:
        found.append(_("Give the vehicle's date built, from which this certificate runs."))
    return found


def typed_figures(basis: Basis, certificate: Certificate) -> tuple[list[str], list[str]]:
    """Objections and notices for the efficiency tests that it cites, where they took a better body than the record has.

    A body may have aged since. A figure that was already too low on the day, and was never explained, stops it.
    """
    history, objections, notices = basis.history, list[str](), list[str]()
    known = {"k": history.body.capacity_k, "mean_area": history.body.mean_area}
    for standing in map(history.judge, certificate.mark.split()):
        if (test := history.finding_behind(standing.appliance_origin)) and test.sheet and not test.k_test:
            case, stood = test.sheet.case, history.body.conductances_since(test.day)
            for each in disagreements(case, known, only_lower=True):
                answer = test.sheet.answers.get(each.id)
                stops = not answer and stood and case["k"] * case["mean_area"] < _NEARLY * stood[0]
                said = _("Amend that report, and correct the figure or say why it is right.") if stops else answer
                (objections if stops else notices).append(
                    f"{at(test.document, sentence(each.note))} {said or ''}".strip()
                )
    return objections, notices


def air_flow_warnings(history: History, marks: Sequence[str]) -> list[str]:
    """Until the station has confirmed that rule, too little air refuses no mark."""
    reasons = (each for standing in map(history.judge, marks) if standing.allowed for each in standing.reasons)
    return [sentence(each) for each in reasons if each.text == TOO_LITTLE_AIR]
