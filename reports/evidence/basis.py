"""The evidence for a certificate, and the reasons to refuse it."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from calculations import atp
from calculations.entitlement.rule import MarkStanding
from calculations.validity import TypeCondition
from thermweb.common.i18n.sentences import sentence
from thermweb.vehicles.dates import impossible_dates
from thermweb.vehicles.models import Vehicle

from ..models import Document
from .conformity import same_body, series_of
from .findings import Finding
from .history import History, history_of
from .standing import is_undermined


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


def basis_for(vehicle: Vehicle, report: Document, supposed: Finding | None = None) -> Basis:
    if report.vehicle.current_id == vehicle.current_id:
        return Basis(history_of(vehicle, supposed=supposed))
    others = series_of(report).exclude(vehicle_id=vehicle.current_id or 0).count()
    return Basis(history_of(vehicle, reference=report, declared=True, supposed=supposed), others + 1)


def reasons_against(standing: MarkStanding) -> str:
    """Why a mark is refused. Reasons about the body are left out where only the appliance is at fault."""
    body_stands = standing.body and len(standing.mark) > 2
    return " ".join(
        map(sentence, standing.reasons[:1] if body_stands and standing.appliance is None else standing.reasons)
    )


def objections(basis: Basis, report: Document) -> list[str]:
    found, vehicle, origin = [], basis.history.vehicle, basis.origin
    if not report.in_force or is_undermined(report):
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
