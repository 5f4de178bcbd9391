"""The kinds of test. Each supplies its case, its form and its templates, and the rest of this app serves them all."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from calculations.checks import Doubt
from calculations.entitlement.events import Event
from calculations.errors import InputError
from calculations.steady.recording import Recording
from thermweb.common.drawing.charts import Chart
from thermweb.stations.models import Person
from thermweb.stations.rules.edition import edition_of
from thermweb.vehicles.description import Description

from ..models import EFFICIENCY, IN_SERVICE, K_TEST, MULTI_TEMPERATURE, Run
from ..sheets.calibrations import Calibrations
from ..sheets.format import Common, Sheet
from ..sheets.labels import explain

KINDS = {
    K_TEST: "thermweb.runs.kinds.k_test.kind.KTest",
    IN_SERVICE: "thermweb.runs.kinds.in_service.kind.InService",
    EFFICIENCY: "thermweb.runs.kinds.efficiency.Efficiency",
    MULTI_TEMPERATURE: "thermweb.runs.kinds.multi_temperature.kind.MultiTemperature",
    "capacity": "thermweb.runs.kinds.capacity.kind.CapacityTest",
}

# The kinds that are begun from one of a vehicle's appliances.
OF_AN_APPLIANCE = (IN_SERVICE, EFFICIENCY, MULTI_TEMPERATURE)

# What must be put right, with the step of the path at which that is done.
Blocker = tuple[str, str]


@dataclass(frozen=True)
class Inputs:
    """What every case is made from. `log` is a case file's `log`, or None for a test that is typed."""

    vehicle: Description
    log: dict[str, Any] | None
    calibrations: Calibrations


class Kind(ABC):
    """`form` is the dotted name of a `TestForm`. `page` and `report` are templates, which are given the `sheet`.

    `particulars` is the template that describes what was tested, for a reviewer. The path has a step for the body's
    dimensions only where the kind `needs_dimensions`. One that `finds_sides` tells inside from outside by the readings.
    """

    title: Any
    sheet: type[Sheet]
    form: str
    page: str
    report: str
    particulars = "print/report_part_1.html"
    needs_dimensions = True
    finds_sides = False

    @abstractmethod
    def case(self, run: Run, inputs: Inputs) -> dict[str, Any]:
        """The run as a case file."""

    @abstractmethod
    def require_roles(self, roles: Mapping[str, list[str]]) -> None:
        """Raises `InputError` unless these columns, by role, are enough."""

    @abstractmethod
    def evaluate(self, run: Run, case: dict[str, Any], recording: Recording | None) -> dict[str, Any]:
        """The slow part of its sheet, as JSON holds it. It is kept until the case, a log or `depends_on` changes."""

    @abstractmethod
    def complete(self, run: Run, common: Common, evaluated: dict[str, Any]) -> Sheet: ...

    @abstractmethod
    def headline(self, sheet: Any) -> dict[str, Any]:
        """The figures that a reviewer compares first, by name."""

    def rules(self, vehicle: Description, case: Mapping[str, Any]) -> list[str]:
        """The keys of those of `edition.RULES` that bear on this test."""
        return []

    def case_for(self, run: Run, inputs: Inputs) -> dict[str, Any]:
        """Its case, with the figures that the station has changed."""
        case = self.case(run, inputs)
        return case | edition_of(run.station).for_a_case(self.rules(inputs.vehicle, case))

    def judged_by(self, sheet: Sheet) -> list[str]:
        return sheet.station.edition.judged_by(self.rules(sheet.vehicle, sheet.case))

    def measures(self, channel: str, case: Mapping[str, Any]) -> bool:
        """Whether this channel of `Calibrations` enters its result."""
        return True

    def compartments(self, run: Run) -> int:
        """Among how many its inside sensors are shared."""
        return len(run.vehicle.body.get("compartments", ()))

    def sides(self, run: Run, recording: Recording) -> dict[str, str]:
        """By column, "inside" or "outside", as far as the readings show it."""
        return {}

    def overview(self, run: Run, recording: Recording, roles: Mapping[str, list[str]]) -> Chart | None:
        """What these roles would make of the log, for whoever confirms them."""
        return None

    def ends_at(self, run: Run, recording: Recording) -> float | None:
        """When its test ended, in seconds after the first reading, if the loggers may have run on for long."""
        return None

    def page_extras(self, run: Run, sheet: Any) -> dict[str, Any]:
        """What its page needs beyond the sheet, for the operator of a draft."""
        return {}

    def depends_on(self, run: Run, case: dict[str, Any]) -> Any:
        return None

    def questions(self, run: Run, vehicle: Description, case: dict[str, Any]) -> list[Doubt]:
        """About figures of the body that were typed, and disagree with the record."""
        return []

    def outcome(self, sheet: Any) -> dict[str, Any]:
        """By name, what its report decides. A test is not approved once the record would change any of it."""
        found = {_("Class"): sheet.earned, _("Mark"): sheet.mark}
        return found | {_("Conditions"): _("met") if sheet.valid else _("not met")}

    def explain(self, error: InputError) -> dict[str, str]:
        """Why a draft has no result, as `labels.explain` gives it."""
        return explain(error)

    def blockers(self, sheet: Any) -> list[Blocker]:
        return []

    def unidentified(self, sheet: Any) -> list[Blocker]:
        """What stands in the way of a mark, but not of a report without one."""
        return []

    def blanks(self, sheet: Any) -> list[str]:
        """The names of what its report leaves blank, beyond the vehicle's identification."""
        return []

    def findings(self, sheet: Any, day: date) -> list[Event]:
        """What an approved sheet adds to its vehicle's history, as events of the entitlement rule."""
        return []

    def listed(self, sheet: Any) -> dict[str, Any]:
        """The run's columns that are copied from its snapshot, for lists."""
        return {}

    def lock(self, run: Run) -> None:
        """Locks what `approved` and `retired` will write, since that must be held before the audit trail is."""
        return

    def approved(self, run: Run, actor: Person) -> None:
        """In the transaction that issues its report. A `RefusalError` undoes it all."""
        return

    def retired(self, run: Run, actor: Person, reason: str) -> None:
        """In the transaction that withdraws its report, or that supersedes it and then approves the amendment."""
        return


@cache
def kind_named(key: str) -> Kind:
    return import_string(KINDS[key])()
