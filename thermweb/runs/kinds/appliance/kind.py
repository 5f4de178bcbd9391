"""What all tests of an appliance supply as a kind of run."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from calculations.appliances.case import ApplianceLog
from calculations.appliances.outcome import UNDECLARED
from calculations.appliances.solve import parse_appliance, solve_appliance
from calculations.errors import InputError
from calculations.schema import parse
from calculations.solve import plain
from calculations.steady.recording import Recording
from calculations.uncertainty import channels
from thermweb.common.drawing.charts import Chart
from thermweb.common.facts import Fact, Remark
from thermweb.common.i18n.sentences import Wording
from thermweb.runs.models import Run
from thermweb.runs.sheets import remarks
from thermweb.runs.sheets.calibrations import GAUGE
from thermweb.runs.sheets.format import Common, Sheet

from ..base import Kind
from .charts import temperature_chart


class Part(NamedTuple):
    """A table of the report, under its heading."""

    title: str
    facts: list[Fact]


class Figure(NamedTuple):
    """One of the few that head the page."""

    label: str
    value: str
    below: str = ""


def appliance_log(log: Mapping[str, Any]) -> dict[str, Any]:
    """Without the roles that only a K test has, since one logger may serve both."""
    return {key: value for key, value in log.items() if key in ApplianceLog.model_fields and key != "compartments"}


class ApplianceKind(Kind):
    """A kind adds its `title`, an `ApplianceSheet`, an `InputsForm`, and `case`, `parts` and `figures`."""

    page = "runs/kinds/appliance.html"
    report = "print/appliance_report.html"
    particulars = "runs/parts/appliance_facts.html"
    needs_dimensions = False

    @abstractmethod
    def parts(self, sheet: Any) -> list[Part]: ...

    @abstractmethod
    def figures(self, sheet: Any) -> list[Figure]: ...

    def entered(self, run: Run, common: Common) -> dict[str, Any]:
        """The fields that its sheet adds, for what the case does not hold."""
        return {}

    def charts(self, sheet: Any) -> list[Chart]:
        return [temperature_chart(sheet)] if sheet.result.traces else []

    def remarks(self, sheet: Any) -> list[Remark]:
        """For the report."""
        own = [Remark(sheet.test.remarks)] if sheet.test.remarks else []
        return [*self.on_conditions(sheet), *remarks.on_flags(sheet), *remarks.on_exclusions(sheet), *own]

    def on_conditions(self, sheet: Any) -> list[Remark]:
        return remarks.on_conditions(sheet)

    def measures(self, channel: str, case: Mapping[str, Any]) -> bool:
        """A finding and a layout measure nothing."""
        if channel == channels.TYPED_POWER:
            return "levels" in case or bool(case.get("figures", {}).get("added_heat"))
        return channel != GAUGE and not case.keys().isdisjoint(("log", "figures", "levels"))

    def require_roles(self, roles: Mapping[str, list[str]]) -> None:
        parse(ApplianceLog, appliance_log({"file": "-", **roles}), "mapping").require_sides("mapping")

    def evaluate(self, run: Run, case: dict[str, Any], recording: Recording | None) -> dict[str, Any]:
        result = declared = solve_appliance(parse_appliance(case), recording=recording)
        if result.undeclared and not result.passed:
            declared = solve_appliance(parse_appliance(case | {"declared": result.undeclared}), recording=recording)
        warnings = [*map(str, result.notes), *result.log_warnings]
        return {
            "result": plain(result),
            "warnings": warnings,
            "log_notes": [Wording.of(each).data() for each in result.log_warnings],
            "decisive": result.passed or declared.conclusive,
        }

    def complete(self, run: Run, common: Common, evaluated: dict[str, Any]) -> Sheet:
        """No length is measured and no uncertainty is stated, so the gauge and the defaults are left out."""
        gauge = run.vehicle.gauge.name if run.vehicle.gauge else None
        notes = [note for note in evaluated["result"]["notes"] if note["text"] != UNDECLARED]
        own = {
            "flags": [*notes, *(flag for flag in common.flags if flag.values.get("name", "") != gauge)],
            "instruments": [each for each in common.instruments if each.channel != GAUGE],
            "unlinked": [],
        }
        return self.sheet.model_validate(dict(common) | evaluated | own | self.entered(run, common))

    def outcome(self, sheet: Any) -> dict[str, Any]:
        return super().outcome(sheet) | {_("Requirement"): _("met") if sheet.result.passed else _("not met")}

    def headline(self, sheet: Any) -> dict[str, Any]:
        return {each.label: f"{each.value} {each.below}".strip() for each in self.figures(sheet)}

    def explain(self, error: InputError) -> dict[str, str]:
        found, fields = super().explain(error), import_string(self.form).base_fields
        names = (name for name in (error.field.replace(".", "_"), *error.field.split(".")[::-1]) if name in fields)
        if "log" not in error.field.split(".") and (name := next(names, None)):
            return found | {"route": "run-test", "name": str(fields[name].label)}
        return found
