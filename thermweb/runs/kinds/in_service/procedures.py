"""Which procedure a logged check follows, by its appliance and its body, and what that adds to its case."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations import atp
from calculations.errors import InputError
from calculations.marks import class_of
from thermweb.runs.models import Run
from thermweb.stations.rules.edition import edition_of
from thermweb.vehicles.description import FittedAppliance
from thermweb.vehicles.on_record import compartments_of

GENERAL, ENGINE_DRIVEN, MULTI_COMPARTMENT = "general", "engine_driven", "multi_compartment"
# Of a typed finding.
PROCEDURES = {
    ENGINE_DRIVEN: gettext_lazy("For a unit that runs off the engine"),
    MULTI_COMPARTMENT: gettext_lazy("For several compartments"),
    "other": gettext_lazy("Another procedure"),
}
LOGGED_PROCEDURES = {
    GENERAL: gettext_lazy("The general check of the text of 2015"),
    ENGINE_DRIVEN: gettext_lazy("The class is held with the engine at idle speed"),
    MULTI_COMPARTMENT: gettext_lazy("All compartments are pulled down together"),
}


def procedures_for(run: Run, unit: FittedAppliance) -> list[str]:
    """Those that it may take, the usual one first. The general one stays open until the usual one is confirmed."""
    if unit.family != "F":
        return [GENERAL]
    edition = edition_of(run.station)
    found = [GENERAL if compartments_of(run.vehicle) is None else MULTI_COMPARTMENT]
    if unit.dependent:
        older = (run.vehicle.built_on or date.max) < edition.rules.idle_since
        found = [*found * older, ENGINE_DRIVEN]
    return found if found[0] in (GENERAL, *edition.confirmed) else [*found, GENERAL]


def procedure_of(run: Run, unit: FittedAppliance) -> str:
    """The one that was chosen, as long as the station's rules leave it open."""
    offered, chosen = procedures_for(run, unit), run.inputs.get("logged_procedure")
    return str(chosen if chosen in offered else offered[0])


def are_alike(classes: list[str]) -> bool:
    return len({class_of(f"FR{letter}").cools_to for letter in classes}) < 2


def compartment_count(run: Run) -> int:
    """The most that there can be, where the record only says that the body has bulkheads."""
    classes = compartments_of(run.vehicle)
    return (
        0
        if classes is None or not run.inputs.get("mark", "F").startswith("F")
        else len(classes) or atp.MOST_COMPARTMENTS
    )


def with_procedure(run: Run, unit: FittedAppliance, case: dict[str, Any]) -> dict[str, Any]:
    """A logged case. The start that the operator gives an engine-driven unit is the moment at which it went to idle."""
    if (procedure := procedure_of(run, unit)) == GENERAL:
        classes = compartments_of(run.vehicle) if unit.family == "F" else None
        return case | {"classes": classes} if classes else case
    case = case | {"procedure": procedure, "confirmed": procedure in run.station.confirmed_rules}
    if procedure == ENGINE_DRIVEN:
        if "start" not in case:
            raise InputError(_("is missing: give the time at which the engine went to idle"), "start", code="missing")
        case["hold_start"] = case.pop("start")
    if (classes := compartments_of(run.vehicle)) is None:
        return case
    placed = {name: run.mapping[name].get("compartment") for name in case["log"]["inside"]}
    count = len(classes) or max(2, *(number or 0 for number in placed.values()))
    places = [[name for name, number in placed.items() if number == each + 1] for each in range(count)]
    case |= {"log": case["log"] | {"compartments": places}, "classes": classes}
    if procedure == MULTI_COMPARTMENT:
        case["reversible"] = {"yes": True, "no": False}.get(run.inputs.get("reversible", ""), are_alike(classes))
    return case
