"""The sheet of a multi-temperature calculation."""

from datetime import date
from functools import cached_property

from django.utils.translation import gettext as _

from calculations.appliances.layout import Inside, MultiCase
from calculations.appliances.multi_temperature import MultiResult
from calculations.schema import parse

from ..appliance.sheet import ApplianceSheet
from .case import coldest
from .units import Unit


class MultiSheet(ApplianceSheet):
    """`units` has the host, and then each compartment's evaporator. `appliance` is the host's key in `vehicle`."""

    result: MultiResult
    appliance: str
    units: list[Unit]

    @cached_property
    def given(self) -> MultiCase:
        return parse(MultiCase, self.case)

    @property
    def inside(self) -> Inside:
        return self.given.inside

    @property
    def mean_area(self) -> float:
        return self.given.mean_area

    @property
    def classes(self) -> list[str]:
        return [each.letter for each in self.given.compartments]

    @property
    def earned(self) -> str | None:
        """That of its coldest compartment. The vehicle needs evidence for its body and its unit as well."""
        return "FR" + min(self.classes, key=lambda letter: (coldest([letter]), letter)) if self.result.passed else None

    @property
    def shortfall(self) -> str:
        return _("The layout does not pass.")

    @property
    def valid_until(self) -> date | None:
        """It stands until the layout, the unit or K changes."""
        return None
