"""What the multi-temperature calculation supplies as a kind of run."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from calculations.body import Body
from calculations.checks import Doubt
from calculations.entitlement import events
from calculations.errors import InputError
from calculations.schema import parse
from thermweb.common.facts import Remark, joined, quantity
from thermweb.common.i18n.dates import respelled
from thermweb.common.i18n.numbers import fixed
from thermweb.runs.models import Run
from thermweb.runs.sheets.calibrations import GAUGE
from thermweb.runs.sheets.format import Common
from thermweb.runs.sheets.labels import measured
from thermweb.vehicles.description import Description
from thermweb.vehicles.facts import identification
from thermweb.vehicles.on_record import disagreements, figures_of

from ..appliance.kind import ApplianceKind, Figure, Part
from ..base import Blocker, Inputs
from .case import case_of, fitted
from .facts import unit_rows
from .forms import full_label
from .sheet import MultiSheet
from .units import EVAPORATOR_RATED_AT

ABOVE_ITS_HOST = gettext_noop(
    "The evaporator of compartment %(number)s is rated above the host unit at −20 °C. "
    "Check that its report is for this host unit."
)


class MultiTemperature(ApplianceKind):
    title = gettext_lazy("Multi-temperature layout")
    sheet = MultiSheet
    form = "thermweb.runs.kinds.multi_temperature.forms.MultiForm"
    page = "runs/kinds/multi_temperature/page.html"
    report = "runs/kinds/multi_temperature/report.html"
    particulars = "runs/kinds/multi_temperature/calculation.html"
    needs_dimensions = True

    def case(self, run: Run, inputs: Inputs) -> dict[str, Any]:
        return case_of(
            run.vehicle, run.inputs, parse(Body, inputs.vehicle.body | inputs.calibrations.of_the_gauge, "body")
        )

    def questions(self, run: Run, vehicle: Description, case: dict[str, Any]) -> list[Doubt]:
        return list(disagreements(case, figures_of(run.vehicle, vehicle.measured, run.tested_on), only_lower=True))

    def require_roles(self, roles: Mapping[str, list[str]]) -> None:
        raise InputError(_("a multi-temperature layout has no log"), "mapping")

    def entered(self, run: Run, common: Common) -> dict[str, Any]:
        """The gauge measured the inside, so it is named again."""
        _classes, (host, *evaporators) = fitted(run.vehicle, run.inputs)
        most = host.at(EVAPORATOR_RATED_AT)
        if above := [each for each in evaporators if most and (each.at(EVAPORATOR_RATED_AT) or 0) > most]:
            raise InputError(ABOVE_ITS_HOST, code="inconsistent", values={"number": above[0].compartment})
        flags = list(common.flags)
        if points := next((each.points for each in common.instruments if each.channel == GAUGE), None):
            flags += parse(Body, common.vehicle.body | {"gauge_calibration": points.curve}).gauge_notes("inside")
        own = {"appliance": run.inputs["appliance"], "units": [host, *evaporators]}
        return own | {"flags": flags, "instruments": common.instruments}

    def parts(self, sheet: MultiSheet) -> list[Part]:
        return [Part(_("Dimensioning of a multi-temperature body"), identification(sheet.station, sheet.vehicle))]

    def figures(self, sheet: MultiSheet) -> list[Figure]:
        load = next(check for check in sheet.checks if check.id == "load")
        needed = joined(_("W"), "; ", _("needed"), " > ", quantity(sheet.result.nominal_needed, _("W"), 1))
        return [
            Figure(_("Load on the unit"), measured(load), _("at most 1")),
            Figure(_("Nominal capacity"), fixed(sheet.given.nominal_capacity, 0), needed),
            Figure(_("Classes of the compartments"), " / ".join(sheet.classes), _("from the front")),
        ]

    def headline(self, sheet: MultiSheet) -> dict[str, Any]:
        """With the units, which the case does not name."""
        rows = unit_rows(sheet)
        units = {row["place"]: [row["unit"].name, row["unit"].serial_number, row["unit"].report.number] for row in rows}
        return super().headline(sheet) | units

    def remarks(self, sheet: MultiSheet) -> list[Remark]:
        """Its conditions and flags are in the calculation."""
        return [Remark(sheet.test.remarks)] if sheet.test.remarks else []

    def blockers(self, sheet: MultiSheet) -> list[Blocker]:
        """A unit that is fitted after a finding voids it."""
        fitted_on = next(each.fitted_on for each in sheet.vehicle.appliances if each.key == sheet.appliance)
        if fitted_on and sheet.test.tested_on and sheet.test.tested_on < fitted_on:
            text = _("The host unit was fitted on %(day)s, so a calculation of an earlier date would not count.")
            return [("test", text % {"day": respelled(fitted_on)})]
        return []

    def blanks(self, sheet: MultiSheet) -> list[str]:
        text = _("Serial number of %(unit)s")
        return list(dict.fromkeys(text % {"unit": each.name} for each in sheet.units if not each.serial_number))

    def findings(self, sheet: MultiSheet, day: date) -> list[events.Event]:
        return [
            events.happened(
                events.MultiTemperature, day, compartments=sheet.classes, passed=sheet.result.passed, k=sheet.given.k
            )
        ]

    def explain(self, error: InputError) -> dict[str, str]:
        label = full_label(error.field)
        return super().explain(error) | ({"name": label} if label else {})
