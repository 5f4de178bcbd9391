"""The check of an appliance in service, as a kind of run."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from calculations import atp
from calculations.appliances.in_service import InServiceResult
from calculations.appliances.outcome import Outcome
from calculations.appliances.sides import find_sides
from calculations.appliances.solve import parse_appliance, solve_appliance
from calculations.entitlement import events
from calculations.errors import InputError
from calculations.steady.recording import Recording
from calculations.text import Note
from thermweb.common.drawing.charts import Band, Chart
from thermweb.common.facts import Fact, joined, quantity
from thermweb.common.i18n.numbers import fixed, plain
from thermweb.vehicles.bodies.labels import field_name
from thermweb.vehicles.description import Description, FittedAppliance
from thermweb.vehicles.facts import identification

from ...logs.case import columns_by_role
from ...models import Run
from ...sheets.format import Common, Sheet
from ...sheets.labels import shown_limit
from ..appliance.charts import COUNTED, REVERSED, loggers_chart
from ..appliance.kind import Figure, Part
from ..appliance.timed import (
    CONDITIONS,
    TimedKind,
    TimedSheet,
    given,
    mark_asked,
    missing,
    needed,
    requirement,
    times_set,
)
from ..base import Inputs
from .facts import compartment_facts, idle_facts
from .procedures import (
    ENGINE_DRIVEN,
    GENERAL,
    LOGGED_PROCEDURES,
    PROCEDURES,
    are_alike,
    compartment_count,
    procedures_for,
    with_procedure,
)

NO_REVERSAL = gettext_noop("By the operator's word the compartments cannot change temperature, so none was reversed.")
OWN_PROCEDURE = gettext_noop(
    "Later editions of ATP have their own check for engine-driven and multi-compartment units. This is the general one."
)


class InServiceSheet(TimedSheet):
    result: InServiceResult
    renewed_for: int

    @property
    def years(self) -> int:
        return self.renewed_for

    @property
    def procedure(self) -> str:
        return str(self.case.get("procedure", GENERAL))

    @property
    def deviation(self) -> str:
        if self.case.get("confirmed") is False:
            return _("The station has not confirmed this procedure against its edition of ATP.")
        return super().deviation

    @property
    def earned(self) -> str | None:
        return self.result.best_mark

    @property
    def lowered(self) -> bool:
        return self.earned not in (None, self.asked)

    @property
    def valid(self) -> bool:
        """A milder class is judged on its own stretch of the log."""
        return self.decisive or self.lowered


def _unit(run: Run, vehicle: Description) -> FittedAppliance:
    return next(each for each in vehicle.appliances if each.key == run.inputs["appliance"])


def _of_which(result: InServiceResult) -> str:
    """The compartment that decides, where there are several."""
    own = (result.minutes, result.minutes_allowed)
    numbers = [number for number, each in enumerate(result.compartments, start=1) if (each.minutes, each.limit) == own]
    return joined(", ", _("Compartment").lower(), " ", numbers[0]) if numbers else ""


def _figures(run: Run, mark: str) -> dict[str, Any]:
    figures = {"outside_temperature": needed(run, "outside_temperature")}
    if mark[0] != "F":
        return figures | given(run, (*CONDITIONS, "minutes", "hours_held", "inside_temperature"))
    return (
        figures
        | given(run, CONDITIONS)
        | {"minutes": None if run.inputs.get("not_reached") else needed(run, "minutes")}
    )


class InService(TimedKind):
    title = gettext_lazy("In-service check")
    sheet = InServiceSheet
    form = "thermweb.runs.kinds.appliance.timed_forms.InServiceForm"
    report = "print/in_service_report.html"
    key = "in_service"
    event = events.InServiceCheck
    finds_sides = True

    def sides(self, run: Run, recording: Recording) -> dict[str, str]:
        found = find_sides(recording, heating=mark_asked(run).startswith("C"), mixed=compartment_count(run) > 1)
        return dict.fromkeys(found.inside, "inside") | dict.fromkeys(found.outside, "outside")

    def compartments(self, run: Run) -> int:
        return compartment_count(run)

    def rules(self, vehicle: Description, case: Mapping[str, Any]) -> list[str]:
        own = (
            [case["procedure"]]
            if "procedure" in case
            else ["reserve"] * (case["mark"][0] == "R" and "finding" not in case)
        )
        several = ["multi_compartment"] * (case.get("procedure") == ENGINE_DRIVEN and "classes" in case)
        return [*super().rules(vehicle, case), *own, *several]

    def overview(self, run: Run, recording: Recording, roles: Mapping[str, list[str]]) -> Chart | None:
        result = self._tried(run, recording, roles)
        return loggers_chart(result) if result else None

    def ends_at(self, run: Run, recording: Recording) -> float | None:
        result = self._tried(run, recording, columns_by_role(run.mapping))
        return result.placing.end if result and result.placing else None

    def _tried(self, run: Run, recording: Recording, roles: Mapping[str, list[str]]) -> Outcome | None:
        """The body's age has no bearing on where the test lies, so this does not wait for it."""
        log = {"file": "-", "inside": roles["inside"], "outside": roles["outside"]}
        case = {"appliance": self.key, "mark": mark_asked(run), "built_on": atp.AGREED_ON.isoformat(), "log": log}
        try:
            return solve_appliance(parse_appliance(case | times_set(run, recording)), recording=recording)
        except InputError:
            return None

    def case(self, run: Run, inputs: Inputs) -> dict[str, Any]:
        case = super().case(run, inputs)
        return with_procedure(run, _unit(run, inputs.vehicle), case) if inputs.log else case

    def rest_of_case(self, run: Run, inputs: Inputs, mark: str) -> dict[str, Any]:
        if not inputs.vehicle.built_on:
            raise missing("built_on")
        case: dict[str, Any] = {"built_on": inputs.vehicle.built_on.isoformat()}
        if not inputs.log and (run.inputs.get("finding") or run.inputs.get("procedure")):
            finding = {"procedure": needed(run, "procedure"), "passed": needed(run, "finding") == "passed"}
            return case | {"finding": finding | {"remarks": run.inputs.get("observations", "")}}
        if mark[0] == "F" and inputs.vehicle.built_on == atp.PULL_DOWN_TABLE_SINCE.replace(day=1):
            text = _(
                "1 January 2012 stands for a year or a month alone, and the rule changed the next day. Give the day"
            )
            raise InputError(text, "built_on")
        if mark[0] == "B":
            raise InputError(_("a B mark is checked by a typed finding only, with no log or figures"), "mark")
        if not inputs.log and GENERAL not in procedures_for(run, _unit(run, inputs.vehicle)):
            text = _("is missing: this unit has a procedure of its own, which takes the loggers' files or a finding")
            raise InputError(text, "logs", code="missing")
        return case if inputs.log else case | {"figures": _figures(run, mark)}

    def entered(self, run: Run, common: Common) -> dict[str, Any]:
        return super().entered(run, common) | {"renewed_for": run.inputs.get("years") or atp.INSPECTION_YEARS}

    def complete(self, run: Run, common: Common, evaluated: dict[str, Any]) -> Sheet:
        sheet = super().complete(run, common, evaluated)
        assert isinstance(sheet, InServiceSheet)
        special = sheet.course and sheet.procedure == GENERAL and procedures_for(run, sheet.appliance)[0] != GENERAL
        waived = sheet.case.get("reversible") is False and are_alike(sheet.case["classes"])
        own = [Note(text) for text, applies in ((OWN_PROCEDURE, special), (NO_REVERSAL, waived)) if applies]
        return sheet.but(flags=[*sheet.flags, *own]) if own else sheet

    def explain(self, error: InputError) -> dict[str, str]:
        of_vehicle = {"route": "run-vehicle", "name": field_name("built_on")}
        if error.field == "hold_start":
            error = error.at("start")
        named = {"built_on": of_vehicle, "log.compartments": {"name": _("Compartment")}}
        named["start"] = {"name": _("The time at idle")} if error.code == "missing" else {}
        return super().explain(error) | named.get(error.field, {})

    def headline(self, sheet: TimedSheet) -> dict[str, Any]:
        return super().headline(sheet) | {_("Years of validity"): sheet.years}

    def findings(self, sheet: TimedSheet, day: date) -> list[events.Event]:
        return [each.model_copy(update={"years": sheet.years}) for each in super().findings(sheet, day)]

    def figures(self, sheet: InServiceSheet) -> list[Figure]:
        result, course = sheet.result, sheet.course
        found = [Figure(_("Class asked"), sheet.asked, requirement(sheet.asked, sheet.rules) if course else "")]
        if course is None:
            return found
        if sheet.procedure == ENGINE_DRIVEN:
            least = _("min, of %(limit)s needed") % {"limit": plain(sheet.rules.idle_minutes)}
            found.append(Figure(_("Time held"), fixed(60 * course.hours_held, 1), least))
        elif result.minutes_allowed:
            allowed = _("min, of %(limit)s allowed") % {"limit": plain(shown_limit(result.minutes_allowed))}
            found.append(Figure(joined(_("Pull-down"), _of_which(result)), fixed(result.minutes, 1), allowed))
        else:
            least = _("h, of %(limit)s needed") % {"limit": fixed(result.hours_needed, 2)}
            found.append(Figure(_("Time held"), fixed(course.hours_held, 2), least))
        return [*found, Figure(_("Outside"), fixed(course.outside_temperature, 1), "°C")]

    def parts(self, sheet: InServiceSheet) -> list[Part]:
        asked = joined(sheet.asked, " (", requirement(sheet.asked, sheet.rules), ")") if sheet.course else sheet.asked
        facts = [Fact(_("Class asked"), asked), *self._check(sheet), *self.verdict_facts(sheet)]
        if sheet.missed and sheet.result.also_failed:
            facts.append(Fact(_("Milder classes that the same log fails"), result=", ".join(sheet.result.also_failed)))
        if sheet.lowered and sheet.earned:
            best = joined(sheet.earned, " (", requirement(sheet.earned, sheet.rules), ")")
            facts.append(Fact(_("Best class that the same log earns"), result=best))
        return [
            Part(_("The equipment"), identification(sheet.station, sheet.vehicle)),
            Part(_("The appliance"), self.appliance_facts(sheet)),
            Part(_("Check of the appliance in service (Annex 1, Appendix 2, section 6)"), facts),
        ]

    def _check(self, sheet: InServiceSheet) -> list[Fact]:
        result, course = sheet.result, sheet.course
        if course is None:
            finding = sheet.case["finding"]
            observed = [Fact(_("Observations"), finding["remarks"])] if finding["remarks"] else []
            return [Fact(_("Procedure"), str(PROCEDURES[finding["procedure"]])), *observed]
        named = [Fact(_("Procedure"), str(LOGGED_PROCEDURES[sheet.procedure]))] * (sheet.procedure != GENERAL)
        if sheet.procedure == ENGINE_DRIVEN:
            return [*named, *idle_facts(sheet), *compartment_facts(sheet)]
        if result.minutes_allowed:
            allowed = Fact(_("Time allowed"), quantity(shown_limit(result.minutes_allowed), _("min")))
            return [*named, *self.course_facts(sheet), allowed, *compartment_facts(sheet)]
        return [
            *self.course_facts(sheet),
            Fact(_("Time held"), quantity(course.hours_held, _("h"), 2)),
            Fact(_("Time needed"), quantity(result.hours_needed, _("h"), 2)),
        ]

    def bands(self, sheet: InServiceSheet) -> list[Band]:
        start, allowed = (sheet.course and sheet.course.start) or 0.0, sheet.result.minutes_allowed
        if not allowed:
            return super().bands(sheet)
        reversals = [
            Band(each.start, each.end, REVERSED, label=_("Reversal"))
            for each in sheet.result.reversals
            if each.end > each.start
        ]
        return [Band(start, start + 60 * allowed, COUNTED, label=_("Time allowed")), *reversals]
