"""What the in-service check and the efficiency test share: one appliance, tested for one class against the clock."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from calculations.appliances.course import Course, target_of
from calculations.appliances.outcome import Placing
from calculations.edition import Rules
from calculations.entitlement.events import Event, happened
from calculations.errors import InputError
from calculations.steady.clock import Clock
from calculations.steady.recording import Recording
from calculations.validity import expiry
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Band, Chart, Line
from thermweb.common.facts import Fact, Remark, dash, joined, quantity
from thermweb.common.i18n.dates import day
from thermweb.runs.logs.charts import sensor_lines, time_shown
from thermweb.runs.logs.recordings import recording_of
from thermweb.runs.models import Run
from thermweb.runs.sheets.format import Common
from thermweb.vehicles.description import Description, FittedAppliance
from thermweb.vehicles.models import Appliance

from ..base import Blocker, Inputs
from .charts import COUNTED, TESTED, log_chart, loggers_chart, temperature_chart
from .kind import ApplianceKind, appliance_log
from .sheet import ApplianceSheet
from .times import seconds_at

# The typed figures that settle a condition of either test.
CONDITIONS = ("start_inside", "start_outside", "inside_sensors", "outside_sensors", "reading_interval")
MOST_NAMED = 12  # sensors; those of a chamber are only counted


def missing(name: str) -> InputError:
    return InputError(_("is missing"), name, code="missing")


def needed(run: Run, name: str) -> Any:
    if run.inputs.get(name) in (None, ""):
        raise missing(name)
    return run.inputs[name]


def given(run: Run, names: Iterable[str]) -> dict[str, Any]:
    return {name: run.inputs[name] for name in names if run.inputs.get(name) is not None}


def mark_asked(run: Run) -> str:
    """X says how the appliance is driven or fixed, which no test changes."""
    return str(run.inputs.get("mark") or "").removesuffix("X")


def times_set(run: Run, recording: Recording) -> dict[str, float]:
    """The start and the end, where the operator has set them."""
    return {name: seconds_at(time, recording, name) for name in ("start", "end") if (time := run.inputs.get(name))}


def requirement(mark: str, rules: Rules, *, new: bool = False) -> str:
    """The class temperature, or the difference that a heater must hold."""
    return quantity(round(target_of(mark, new=new, rules=rules), 1), "K" if mark[0] == "C" else "°C")


def yes_or_no(value: bool) -> str:
    return _("yes") if value else _("no")


class TimedSheet(ApplianceSheet):
    """`appliance_key` is that of one of the vehicle's appliances. The last check is of the appliance itself."""

    appliance_key: str

    @property
    def appliance(self) -> FittedAppliance:
        return next(each for each in self.vehicle.appliances if each.key == self.appliance_key)

    @property
    def asked(self) -> str:
        return str(self.case["mark"])

    @property
    def rules(self) -> Rules:
        return Rules.model_validate(self.case.get("rules", {}))

    @property
    def course(self) -> Course | None:
        return getattr(self.result, "course", None)

    @property
    def missed(self) -> bool:
        """Whether the appliance failed its class in a test that was properly run, as far as the data show."""
        return self.decisive and not self.result.passed

    @property
    def valid_until(self) -> date | None:
        return expiry(self.test.tested_on, self.years) if self.mark and self.test.tested_on else None

    @property
    def read_until(self) -> tuple[Clock, float, float] | None:
        """A logger may run on for days after the test."""
        found, placing = super().read_until, self.result.placing
        if not (found and self.course):
            return found
        return found[0], self.course.end or 0.0, placing.end if placing else found[2]

    @property
    def shortfall(self) -> str:
        if self.submitter and not self.result.conclusive:
            return _("Not every condition of ATP was shown or declared to be met.")
        return _("The appliance misses class %(mark)s.") % {"mark": self.asked}

    @property
    def deviation(self) -> str:
        if self.with_status("fail") != self.checks[-1:]:
            return super().deviation
        return _("The readings prove neither a pass nor a failure.")

    @property
    def finding(self) -> str:
        """On the class that was asked for."""
        if not self.decisive or (self.submitter and not self.result.conclusive):
            return _("not decided")
        return _("passed") if self.result.passed else _("failed")


def sensors_working(sheet: TimedSheet) -> Fact:
    assert sheet.course
    counts = joined(dash(sheet.course.inside_sensors), "; ", dash(sheet.course.outside_sensors))
    if getattr(sheet.result, "compartments", None):
        return Fact(_("Working sensors in the compartment that decides; outside"), counts)
    return Fact(_("Working sensors inside; outside"), counts)


class TimedKind(ApplianceKind):
    """`key` is the kind's name in a case, and `event` is what it adds to a vehicle's history."""

    page = "runs/kinds/timed.html"
    key: str
    event: type[Event]

    @abstractmethod
    def rest_of_case(self, run: Run, inputs: Inputs, mark: str) -> dict[str, Any]:
        """All but the mark, the log and its start."""

    def case(self, run: Run, inputs: Inputs) -> dict[str, Any]:
        fitted = next((each for each in inputs.vehicle.appliances if each.key == run.inputs.get("appliance")), None)
        if fitted is None:
            raise missing("appliance")
        if not (mark := mark_asked(run)):
            raise missing("mark")
        if mark[0] != fitted.family:
            text = _("%(appliance)s takes a mark that begins with %(family)s")
            raise InputError(text, "mark", values={"appliance": fitted, "family": fitted.family})
        case = {"appliance": self.key, "mark": mark} | self.rest_of_case(run, inputs, mark)
        if inputs.log:
            case["log"] = appliance_log(inputs.log)
            case |= times_set(run, recording_of(run))
        return case

    def rules(self, vehicle: Description, case: Mapping[str, Any]) -> list[str]:
        return ["heated"] * (case["mark"] in ("CRC", "CRD")) + ["b_marks"] * (case["mark"][0] == "B")

    def entered(self, run: Run, common: Common) -> dict[str, Any]:
        return {"appliance_key": run.inputs["appliance"]}

    def page_extras(self, run: Run, sheet: TimedSheet) -> dict[str, Any]:
        from .span import SpanForm  # its service composes a sheet, which needs this module

        placing, clock = sheet.result.placing, sheet.result.clock
        return {"span_form": SpanForm(run=run, placing=placing, clock=clock)} if placing and clock else {}

    def placing(self, sheet: TimedSheet) -> list[str]:
        """In words, which sensors count where, and between which times."""
        placing, clock = sheet.result.placing, sheet.result.clock
        if not (placing and clock):
            return []
        times = {name: self._time_and_source(clock, placing, name) for name in ("start", "end")}
        sides = _("Inside: %(inside)s. Outside: %(outside)s.") % {
            side: ", ".join(getattr(placing, side)) for side in ("inside", "outside")
        }
        few = len(placing.inside) + len(placing.outside) <= MOST_NAMED
        return [_("The test began at %(start)s, and ended at %(end)s.") % times, *[sides] * few]

    def _time_and_source(self, clock: Clock, placing: Placing, name: str) -> str:
        text = _("%(time)s (found from the readings)") if name in placing.found else _("%(time)s (set by hand)")
        return text % {"time": time_shown(clock, getattr(placing, name))}

    def headline(self, sheet: TimedSheet) -> dict[str, Any]:
        described = {fact.label: fact.text for fact in self.appliance_facts(sheet)}
        return super().headline(sheet) | {_("Class"): sheet.earned, _("Appliance"): described}

    def blockers(self, sheet: TimedSheet) -> list[Blocker]:
        fitted_on, tested_on = sheet.appliance.fitted_on, sheet.test.tested_on
        if fitted_on and tested_on and fitted_on > tested_on:
            return [("test", _("The appliance was fitted on %(day)s, after the test.") % {"day": day(fitted_on)})]
        return []

    def blanks(self, sheet: TimedSheet) -> list[str]:
        return [str(fact.label) for fact in self.appliance_facts(sheet) if fact.text == dash("")]

    def findings(self, sheet: TimedSheet, day: date) -> list[Event]:
        missed = [sheet.asked, *getattr(sheet.result, "also_failed", ())]
        failed = [(mark, False) for mark in missed] if sheet.missed and sheet.result.conclusive else []
        return [
            happened(self.event, day, appliance=sheet.appliance_key, mark=mark, passed=passed)
            for mark, passed in [*failed, *([(sheet.mark, True)] if sheet.mark else [])]
        ]

    def on_conditions(self, sheet: TimedSheet) -> list[Remark]:
        """A class that is missed is the result, and no deviation."""
        return super().on_conditions(sheet.but(result=replace(sheet.result, checks=sheet.checks[:-1])))

    def remarks(self, sheet: TimedSheet) -> list[Remark]:
        text = _("This report concerns the appliance only. The certificate also rests on the body, and adds any X.")
        return [*super().remarks(sheet), Remark(text)]

    def appliance_facts(self, sheet: Any) -> list[Fact]:
        unit = sheet.appliance
        return [
            Fact(_("Kind of appliance"), str(Appliance.Family(unit.family).label)),
            Fact(_("Make and model"), str(unit)),
            Fact(_("Serial number of the appliance"), dash(unit.serial_number)),
            Fact(_("Year made"), dash(unit.year)),
            *([Fact(_("Fitted on"), day(unit.fitted_on))] if unit.fitted_on else []),
            *([Fact(_("Refrigerant"), dash(unit.refrigerant_now))] if unit.family in "FB" else []),
            *([Fact(_("Source of cold or heat"), unit.source)] if unit.source else []),
            Fact(_("Runs off the vehicle's engine"), yes_or_no(unit.dependent)),
            Fact(_("It, or a vital part of it, is removable"), yes_or_no(unit.removable)),
        ]

    def course_facts(self, sheet: TimedSheet) -> list[Fact]:
        """How the test began and ran."""
        course, clock = sheet.course, sheet.result.clock
        assert course
        start = joined(quantity(course.start_inside, "°C", 1), "; ", quantity(course.start_outside, "°C", 1))
        return [
            Fact(_("Source of the figures"), _("the logger's file") if clock else _("typed by the operator")),
            sensors_working(sheet),
            *self._times(sheet),
            Fact(_("Inside; outside at the start"), start),
            Fact(_("Mean outside temperature"), quantity(course.outside_temperature, "°C", 1)),
            Fact(_("Time to reach the class temperature"), self.reached(sheet)),
        ]

    def _times(self, sheet: TimedSheet) -> list[Fact]:
        placing, clock = sheet.result.placing, sheet.result.clock
        if not (placing and clock and sheet.course):
            return [Fact(_("The test began"), time_shown(clock, sheet.case.get("start", 0)))] if clock else []
        few = len(placing.inside) + len(placing.outside) <= MOST_NAMED
        sides = [
            Fact(_("Sensors inside"), "\n".join(placing.inside)),
            Fact(_("Sensors outside"), "\n".join(placing.outside)),
        ]
        return [
            *sides * few,
            Fact(_("The test began"), self._time_and_source(clock, placing, "start")),
            Fact(_("The test ended"), self._time_and_source(clock, placing, "end")),
        ]

    def reached(self, sheet: TimedSheet) -> str:
        """A typed hold need not say how long it took to begin."""
        assert sheet.course
        minutes, untold = sheet.course.minutes, "minutes" not in sheet.case.get("figures", {"minutes": None})
        return quantity(minutes, _("min"), 1) if minutes is not None or untold else _("not reached")

    def verdict_facts(self, sheet: TimedSheet) -> list[Fact]:
        return [Fact(_("Finding on class %(mark)s") % {"mark": sheet.asked}, result=sheet.finding)]

    def bands(self, sheet: Any) -> list[Band]:
        course = sheet.course
        begins = sheet.case.get("eutectic", {}).get("stopped_at", course.reached_at)
        return [Band(begins, course.end, COUNTED, label=_("held"))] if course.hours_held else []

    def charts(self, sheet: Any) -> list[Chart]:
        if not (traces := sheet.result.traces):
            return []
        bands, period = self.bands(sheet), {}
        if placing := sheet.result.placing:
            bands = [Band(placing.start, placing.end, TESTED), *bands]
            period = {"data_start": placing.start, "data_end": placing.end}
        if sheet.asked[0] == "C":
            least = [(x, None if y is None else y + sheet.result.target) for x, y in traces["outside"]]
            first = temperature_chart(sheet, bands=bands, more=[Line(_("Needed"), least, svg.WARM, 1)])
        else:
            others = [f"FR{letter}" for letter in sheet.case.get("classes", ())]
            milder = (each for each in others if target_of(each) > target_of(sheet.asked))
            marks = {target_of(each): each for each in (*milder, sheet.earned, sheet.asked) if each}.values()
            first = temperature_chart(
                sheet, [(target_of(mark), f"{mark} {requirement(mark, sheet.rules)}") for mark in marks], bands
            )
        first.attributes |= period
        if self.finds_sides:
            return [first, loggers_chart(sheet.result)]
        return [first, log_chart(sheet, _("Each inside sensor, °C"), sensor_lines(traces["inside_sensors"]), places=1)]
