"""The sheet of a capacity test."""

from typing import Any

from django.utils.translation import gettext as _

from calculations.appliances.capacity import CapacityResult
from calculations.rounding import half_up
from calculations.steady.clock import Clock
from thermweb.common.stored import Stored
from thermweb.vehicles.unit_models.identity import Identity

from ..appliance.sheet import ApplianceSheet

CAPACITY = "capacity"


class Particulars(Stored):
    """What is entered for the report alone."""

    serial_number: str = ""
    drive: str = ""
    speed: float | None = None
    charge: float | None = None
    leakage_source: str = ""


class CapacitySheet(ApplianceSheet):
    """`unit_model` is the id of the `unit` in the register. Levels are `proposed` where the operator named none."""

    result: CapacityResult
    unit_model: int
    unit: Identity
    particulars: Particulars
    proposed: bool = False

    @property
    def earned(self) -> None:
        return None

    @property
    def valid_until(self) -> None:
        return None

    @property
    def shortfall(self) -> str:
        return _("The result belongs to the unit's model, and so to every vehicle that has one.")

    @property
    def capacities(self) -> list[dict[str, float]]:
        """At the class temperatures, warmest first. In whole watts, so that the register says what the report does."""
        found = sorted(self.result.capacities.items(), reverse=True)
        return [{"temperature": float(degrees), "capacity": float(half_up(watts, 0))} for degrees, watts in found]

    @property
    def periods(self) -> list[tuple[float, float]]:
        """Of the levels in a log, in seconds."""
        return [(level["start"], level["end"]) for level in self.case["levels"] if "start" in level]

    @property
    def read_until(self) -> tuple[Clock, float, float] | None:
        whole = super().read_until
        return whole and (whole[0], max(end for _start, end in self.periods), whole[2])

    def result_data(self) -> dict[str, Any]:
        capacities = {f"{degrees:g}": watts for degrees, watts in self.result.capacities.items()}
        return super().result_data() | {"capacities": capacities}
