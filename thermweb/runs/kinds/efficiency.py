"""The efficiency test of an appliance at a station, as a kind of run."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations import atp
from calculations.appliances.efficiency import EfficiencyResult
from calculations.checks import Doubt
from calculations.entitlement import events
from calculations.errors import InputError
from calculations.marks import NOT_ADJUSTABLE, needs_adjustable
from thermweb.common.drawing.charts import Band, Chart, Line
from thermweb.common.facts import Fact, dash, joined, quantity
from thermweb.common.i18n.numbers import fixed
from thermweb.vehicles.description import Description
from thermweb.vehicles.facts import identification
from thermweb.vehicles.on_record import disagreements, figures_of

from ..logs.charts import time_shown
from ..logs.recordings import recording_of
from ..models import Run
from ..sheets.format import Common
from .appliance.charts import LEFT_OUT, log_chart
from .appliance.kind import Figure, Part
from .appliance.timed import CONDITIONS, TimedKind, TimedSheet, given, needed, requirement, yes_or_no
from .appliance.times import seconds_at
from .base import Blocker, Inputs

# The sources of cold of an R mark, each with its model of report†.
SOURCES = {
    "ice": (gettext_lazy("Ice or dry ice"), "4 A"),
    "plates": (gettext_lazy("Fixed eutectic plates"), "4 B"),
    "cycling": (gettext_lazy("Fixed eutectic plates, with a unit that cycles"), "4 B"),
    "loose_plates": (gettext_lazy("Eutectic plates that are frozen elsewhere"), "4 B"),
    "gas": (gettext_lazy("Liquefied gas"), "4 C"),
}
FIXED_PLATES = ("plates", "cycling")


class EfficiencySheet(TimedSheet):
    result: EfficiencyResult
    cold_source: str
    charge: float | None
    fans: str
    devices: str

    @property
    def years(self) -> int:
        return atp.CERTIFICATE_YEARS

    @property
    def earned(self) -> str | None:
        return self.asked if self.result.passed else None

    @property
    def model(self) -> str:
        return SOURCES[self.cold_source][1] if self.cold_source else {"F": "5", "C": "6"}[self.asked[0]]


def _defrosts(run: Run) -> list[list[float]]:
    """In order. Two that overlap would be taken off the hours held twice."""
    recording = recording_of(run)
    rows = run.inputs["defrosts"]
    found = sorted([seconds_at(row[end], recording, "defrosts") for end in ("from", "to")] for row in rows)
    for index, (start, end) in enumerate(found):
        values = {"time": time_shown(recording.clock, start)}
        if end <= start:
            raise InputError(_("the defrost of %(time)s must end after it starts"), "defrosts", values=values)
        if index and start < found[index - 1][1]:
            raise InputError(_("the defrost of %(time)s overlaps the one before"), "defrosts", values=values)
    return found


def _eutectic(run: Run, *, logged: bool) -> dict[str, Any]:
    if logged:
        stopped_at = seconds_at(needed(run, "stopped_at"), recording_of(run), "stopped_at")
    else:
        stopped_at = needed(run, "frozen_hours") * atp.HOUR
    return {"stopped_at": stopped_at, "cycles": run.inputs["cold_source"] == "cycling"}


class Efficiency(TimedKind):
    title = gettext_lazy("Efficiency test")
    sheet = EfficiencySheet
    form = "thermweb.runs.kinds.appliance.timed_forms.EfficiencyForm"
    report = "print/efficiency_report.html"
    key = "efficiency"
    event = events.EfficiencyTest

    def rest_of_case(self, run: Run, inputs: Inputs, mark: str) -> dict[str, Any]:
        new = needed(run, "equipment") == "new"
        case = {"k": needed(run, "k"), "mean_area": needed(run, "mean_area"), "new": new}
        if mark[0] == "R" and needed(run, "cold_source") in FIXED_PLATES:
            case["eutectic"] = _eutectic(run, logged=bool(inputs.log))
        if inputs.log:
            return case | ({"defrosts": _defrosts(run)} if run.inputs.get("defrosts") else {})
        required = ["outside_temperature", "hours_held"]
        required += ["added_heat"] if new and mark[0] != "C" and run.inputs.get("hours_held") else []
        figures = {name: needed(run, name) for name in required}
        return case | {"figures": figures | given(run, (*CONDITIONS, "minutes", "inside_temperature", "added_heat"))}

    def questions(self, run: Run, vehicle: Description, case: dict[str, Any]) -> list[Doubt]:
        return list(disagreements(case, figures_of(run.vehicle, vehicle.measured, run.tested_on)))

    def require_roles(self, roles: Mapping[str, list[str]]) -> None:
        if roles.get("volts") or roles.get("amps"):
            raise InputError(_("the added heat is read from watts or watt-hours, not from volts and amps"), "mapping")
        super().require_roles(roles)

    def entered(self, run: Run, common: Common) -> dict[str, Any]:
        return super().entered(run, common) | {
            "cold_source": run.inputs["cold_source"] if common.case["mark"][0] == "R" else "",
            "charge": run.inputs.get("charge"),
            "fans": run.inputs.get("fans", ""),
            "devices": run.inputs.get("devices", ""),
        }

    def blockers(self, sheet: TimedSheet) -> list[Blocker]:
        found, unit = super().blockers(sheet), sheet.appliance
        if needs_adjustable(sheet.asked) and not (unit.adjustable and unit.answered):
            advice = _("Say so of the appliance on the vehicle's page, or ask for class D, E or F.")
            found.append(("test", joined(_(NOT_ADJUSTABLE), " ", advice)))
        return found

    def figures(self, sheet: EfficiencySheet) -> list[Figure]:
        result, course = sheet.result, sheet.result.course
        least = _("h, of %(limit)s needed") % {"limit": fixed(atp.HOLD_HOURS, 0)}
        found = [
            Figure(_("Class asked"), sheet.asked, requirement(sheet.asked, sheet.rules, new=sheet.case["new"])),
            Figure(_("Time held"), fixed(course.hours_held, 2), least),
        ]
        if result.added_heat_needed:
            least = _("W, of %(limit)s needed") % {"limit": fixed(result.added_heat_needed, 0)}
            found.append(Figure(_("Added heat"), fixed(course.added_heat, 0), least))
        return [*found, Figure(_("Outside"), fixed(course.outside_temperature, 1), "°C")]

    def appliance_facts(self, sheet: EfficiencySheet) -> list[Fact]:
        found, unit = super().appliance_facts(sheet), sheet.appliance
        if unit.family == "F":
            answer = yes_or_no(unit.adjustable) if unit.answered else dash("")
            found.append(Fact(_("Can be set to any temperature from +12 °C down"), answer))
        if sheet.cold_source:
            found.append(Fact(_("Cooled by"), str(SOURCES[sheet.cold_source][0])))
        if unit.family != "C":
            found.append(Fact(_("Charge of refrigerant"), quantity(sheet.charge, _("kg"))))
        return [*found, Fact(_("Inside fans"), dash(sheet.fans)), Fact(_("Automatic devices"), dash(sheet.devices))]

    def parts(self, sheet: EfficiencySheet) -> list[Part]:
        case = sheet.case
        body = [
            Fact(_("K coefficient"), quantity(case["k"], _("W/m²K"), 3)),
            Fact(joined(_("Mean surface"), " S"), quantity(case["mean_area"], _("m²"), 3)),
            Fact(_("Tested as new equipment"), yes_or_no(case["new"])),
        ]
        asked = joined(sheet.asked, " (", requirement(sheet.asked, sheet.rules, new=case["new"]), ")")
        test = [Fact(_("Class asked"), asked), *self.course_facts(sheet), *self._hold(sheet)]
        return [
            Part(_("The equipment"), [*identification(sheet.station, sheet.vehicle), *body]),
            Part(_("The appliance"), self.appliance_facts(sheet)),
            Part(
                _("Model %(model)s: efficiency of the appliance") % {"model": sheet.model},
                [*test, *self.verdict_facts(sheet)],
            ),
        ]

    def _hold(self, sheet: EfficiencySheet) -> list[Fact]:
        case, result, found = sheet.case, sheet.result, []
        if case.get("eutectic"):
            hours = next(each.value for each in result.checks if each.id == atp.FREEZING.id)
            found.append(Fact(_("Freezing of the eutectic plates"), quantity(hours, _("h"), 2)))
        if result.added_heat_needed:
            log = case.get("log", {})
            meters = ", ".join(log.get("energy") or log.get("power", ()))
            heat = quantity(result.course.added_heat, _("W"), 0)
            found.append(Fact(_("Added heat"), f"{heat} ({meters})" if meters else heat))
            found.append(Fact(_("Added heat needed"), quantity(result.added_heat_needed, _("W"), 0)))
        if result.clock and case.get("defrosts"):
            spans = (" – ".join(time_shown(result.clock, end) for end in span) for span in case["defrosts"])
            found.append(Fact(_("Defrosts left out"), "\n".join(spans)))
        return [*found, Fact(_("Time held"), quantity(result.course.hours_held, _("h"), 2))]

    def bands(self, sheet: EfficiencySheet) -> list[Band]:
        return [*super().bands(sheet), *(Band(start, end, LEFT_OUT) for start, end in sheet.case.get("defrosts", ()))]

    def charts(self, sheet: EfficiencySheet) -> list[Chart]:
        found, traces, least = super().charts(sheet), sheet.result.traces, sheet.result.added_heat_needed
        if traces and traces["power"]:
            levels = [(least, _("Needed"))] if least else []
            found.append(log_chart(sheet, _("Added heat, W"), [Line("W", traces["power"])], levels=levels, places=0))
        return found
