"""What the sheets of all tests of an appliance share."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

from django.utils.translation import gettext as _

from calculations.appliances.outcome import UNDECLARED, Outcome
from calculations.checks import Check, Doubt
from calculations.solve import plain
from calculations.steady.clock import Clock
from thermweb.runs.sheets.format import Sheet


class ApplianceSheet(Sheet):
    """A kind narrows `result`, and gives `earned` and `valid_until`. `warnings` are the result's, in English.

    A test is `decisive` where it was run well enough to be conclusive, once its unchecked conditions are declared and
    its doubts answered.
    """

    result: Outcome
    warnings: list[str]
    decisive: bool

    @property
    def checks(self) -> list[Check]:
        return self.result.checks

    @property
    def valid(self) -> bool:
        """An appliance that fails is no fault of the test."""
        return self.decisive

    @property
    def is_evidence(self) -> bool:
        return self.valid

    @property
    def shortfall(self) -> str:
        return _("The appliance does not meet the requirement.")

    @property
    def span(self) -> tuple[float, float] | None:
        """Of the log, in seconds."""
        traces = self.result.traces
        return (traces["inside"][0][0], traces["inside"][-1][0]) if traces else None

    @property
    def read_until(self) -> tuple[Clock, float, float] | None:
        return (self.result.clock, self.span[1], self.span[1]) if self.result.clock and self.span else None

    @property
    def doubts(self) -> list[Doubt]:
        """No answer makes a failure count, so only a pass has any to answer."""
        return self.result.doubts if self.result.passed else []

    def declaring(self, met: list[str], answers: Mapping[str, str]) -> Self:
        """The case carries the operator's word, so that it gives this result again."""
        of_the_log = {doubt.id: answers[doubt.id] for doubt in self.doubts if doubt.id in answers}
        word = {key: value for key, value in (("declared", met), ("answers", of_the_log)) if value}
        if not word:
            return super().declaring(met, answers)
        result = replace(self.result, undeclared=[each for each in self.result.undeclared if each not in met])
        warnings = self.warnings
        if not result.undeclared:
            notes = [note for note in result.notes if note.text != UNDECLARED]
            answered = all(doubt.id in answers for doubt in self.doubts)
            result = replace(result, conclusive=self.decisive and answered, notes=notes)
            warnings = [text for text in warnings if text != UNDECLARED]
        return super().declaring(met, answers).but(case=self.case | word, result=result, warnings=warnings)

    def result_data(self) -> dict[str, Any]:
        found = {"appliance": self.case["appliance"], **plain(self.result), "warnings": self.warnings}
        return found | {"version": self.software}
