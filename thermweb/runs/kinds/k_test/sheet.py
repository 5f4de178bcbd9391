"""The sheet of a K test."""

from datetime import date
from functools import cached_property
from typing import Any

from pydantic import field_serializer

from calculations import atp
from calculations.calculate import Compared, Result, parse_case
from calculations.case import Case
from calculations.checks import Check, Doubt
from calculations.classes import at_least_class
from calculations.conductivity import Study
from calculations.steady.clock import Clock
from calculations.steady.traces import Points
from calculations.validity import expiry
from thermweb.common.stored import Stored
from thermweb.runs.sheets.format import Entry, Sheet


class KEntry(Entry):
    """With the times and variations that Part 2 of the report gives, from the log where there is one."""

    dew_point: float | None
    method_picked: bool
    steady_hours: float | None
    inside_variation: float | None
    outside_variation: float | None
    inside_spread: float | None
    outside_spread: float | None
    doors_closed: str | None
    averaged_from: str | None
    averaged_to: str | None
    averaged_hours: float | None
    total_hours: float | None
    all_iterations: bool = False
    class_sought: str = ""


class Traces(Stored):
    inside: Points
    outside: Points
    inside_sensors: dict[str, Points]
    outside_sensors: dict[str, Points]
    power: Points
    k: Points


class Evaluated(Stored):
    """A stored result is read with the classes of `calculations`, so a field that is added there needs a default."""

    model_config = Stored.model_config | {"extra": "ignore"}  # `as_dict` adds keys that it derives

    result: Result
    study: Study | None
    traces: Traces | None

    @field_serializer("result")
    def _as_the_command_prints_it(self, result: Result) -> dict[str, Any]:
        """But for the forecast, which so stays out of every digest, snapshot and report."""
        data = result.as_dict()
        if data["log"]:
            del data["log"]["forecast"], data["log"]["forecast_withheld"]
        return data


class KSheet(Sheet, Evaluated):
    model_config = Evaluated.model_config

    test: KEntry

    @cached_property
    def given(self) -> Case:
        return parse_case(self.case)

    @property
    def compared(self) -> list[Compared]:
        """The direct solution is among them only where the station offers it, or this test uses it."""
        offered = self.station.offers_direct_method or self.result.method in atp.PROPOSED_METHODS
        return [each for each in self.result.methods if offered or each.method not in atp.PROPOSED_METHODS]

    @property
    def missed_class(self) -> str | None:
        """The class that was sought and not earned. With none on record, the next better one."""
        sought = self.test.class_sought or ("IR" if self.earned else "IN")
        return None if at_least_class(self.earned, sought) else sought

    @property
    def iterated(self) -> list[Compared]:
        """The methods whose steps are shown. The direct solution has none."""
        shown = (each for each in self.result.methods if self.test.all_iterations or each.method == self.result.method)
        return [each for each in shown if each.solution and each.solution.iterations and each.method != "D"]

    @property
    def checks(self) -> list[Check]:
        return self.result.checks

    @property
    def doubts(self) -> list[Doubt]:
        return self.result.doubts

    @property
    def earned(self) -> str | None:
        return self.result.insulation_class

    @property
    def valid_until(self) -> date | None:
        """A test that earns no mark approves no type."""
        return expiry(self.test.tested_on, atp.TYPE_APPROVAL_YEARS) if self.mark and self.test.tested_on else None

    @property
    def read_until(self) -> tuple[Clock, float, float] | None:
        log = self.result.log
        return (log.clock, log.steady_end, log.last) if log else None

    def result_data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", include={"result"})["result"]

    def result_with_advice(self) -> dict[str, Any]:
        return self.result.as_dict()
