"""What the capacity test supplies as a kind of run."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from calculations import atp
from calculations.errors import InputError
from calculations.steady.recording import Recording
from calculations.text import Note
from thermweb.common.drawing.charts import Chart
from thermweb.runs.models import Run
from thermweb.runs.sheets.compose import sheet_of
from thermweb.runs.sheets.format import Common, Sheet
from thermweb.stations.models import Person
from thermweb.stations.records.saving import locked
from thermweb.vehicles.unit_models.identity import identity

from ..appliance.kind import ApplianceKind, Figure, Part, appliance_log
from ..base import Inputs
from . import facts, register
from .periods import levels_in
from .sheet import CapacitySheet, Particulars

RISES = gettext_noop("The capacity is greater at a colder level than at a warmer one, which is unusual.")
NO_HEATER = gettext_noop("a capacity test needs the power or the energy of the heater inside")
OTHER_ROLE = gettext_noop("give %(name)s the role of power or energy if its heat is inside, or else leave it unused")


class CapacityTest(ApplianceKind):
    title = gettext_lazy("Refrigerating capacity")
    sheet = CapacitySheet
    form = "thermweb.runs.kinds.capacity.forms.CapacityForm"
    page = "runs/kinds/capacity.html"
    report = "print/capacity_report.html"
    particulars = "runs/parts/capacity_facts.html"

    def case(self, run: Run, inputs: Inputs) -> dict[str, Any]:
        """That of a logged test gets its levels in `evaluate`, which has the log's clock."""
        given = {"calorimeter": "box", "mark": "FRC", **run.inputs}
        case = {name: given[name] for name in ("calorimeter", "mark", "heat_leakage") if given.get(name) is not None}
        if inputs.log:
            return {"appliance": "capacity", **case, "log": appliance_log(inputs.log)}
        levels = [{key: value for key, value in row.items() if value is not None} for row in given.get("levels", ())]
        return {"appliance": "capacity", **case} | ({"levels": levels} if levels else {})

    def require_roles(self, roles: Mapping[str, list[str]]) -> None:
        super().require_roles(roles)
        if not (roles.get("power") or roles.get("energy")):
            raise InputError(NO_HEATER, "mapping.power")
        if others := [name for role, names in roles.items() if role not in appliance_log(roles) for name in names]:
            raise InputError(OTHER_ROLE, "mapping", values={"name": others[0]})

    def depends_on(self, run: Run, case: dict[str, Any]) -> Any:
        return run.inputs.get("periods")

    def evaluate(self, run: Run, case: dict[str, Any], recording: Recording | None) -> dict[str, Any]:
        if recording is None:
            return super().evaluate(run, case, None)
        periods = run.inputs.get("periods", [])
        case = case | {"levels": levels_in(recording, case, periods)}
        return super().evaluate(run, case, recording) | {"case": case, "proposed": not periods}

    def entered(self, run: Run, common: Common) -> dict[str, Any]:
        unit_model = register.model_of(run)
        particulars = {name: run.inputs[name] for name in Particulars.model_fields if name in run.inputs}
        return {"unit_model": unit_model.pk, "unit": identity(unit_model), "particulars": particulars}

    def complete(self, run: Run, common: Common, evaluated: dict[str, Any]) -> Sheet:
        sheet = super().complete(run, common, evaluated)
        levels = sorted((level["inside_temperature"], level["capacity"]) for level in evaluated["result"]["levels"])
        rises = any(warm - cold > atp.LEVEL_TOLERANCE and low > high for (cold, low), (warm, high) in pairwise(levels))
        return sheet.but(flags=[Note(RISES), *sheet.flags]) if rises else sheet

    def parts(self, sheet: CapacitySheet) -> list[Part]:
        return facts.parts(sheet) + ([Part(_("Times of the levels"), times)] if (times := facts.times(sheet)) else [])

    def figures(self, sheet: CapacitySheet) -> list[Figure]:
        return facts.figures(sheet)

    def charts(self, sheet: CapacitySheet) -> list[Chart]:
        return facts.charts(sheet)

    def outcome(self, sheet: CapacitySheet) -> dict[str, Any]:
        return super().outcome(sheet) | {each.label: each.value for each in self.figures(sheet)}

    def headline(self, sheet: CapacitySheet) -> dict[str, Any]:
        return super().headline(sheet) | {_("The unit"): sheet.unit.data() | sheet.particulars.data()}

    def explain(self, error: InputError) -> dict[str, str]:
        found = super().explain(error)
        if error.field.startswith("levels."):
            return found | {"name": _("Level %(number)d") % {"number": int(error.field.split(".")[1]) + 1}}
        if error.field == "log.periods":
            return found | {"route": "run-test", "name": _("Times of the levels")}
        return found

    def lock(self, run: Run) -> None:
        locked(register.model_of(run))

    def approved(self, run: Run, actor: Person) -> None:
        sheet = sheet_of(run)
        assert isinstance(sheet, CapacitySheet)
        register.enter(run, sheet, actor)

    def retired(self, run: Run, actor: Person, reason: str) -> None:
        register.retire(run, actor, reason)
