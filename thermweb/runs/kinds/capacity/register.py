"""What a capacity test does to the register of unit models."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.runs.models import Run
from thermweb.stations.access import own
from thermweb.stations.models import Person
from thermweb.vehicles.models import CapacityReport, UnitModel
from thermweb.vehicles.unit_models import services
from thermweb.vehicles.unit_models.identity import identity

from .sheet import CapacitySheet


def model_of(run: Run) -> UnitModel:
    key = str(run.inputs.get("unit_model", ""))
    if key.isdecimal() and (found := own(run, UnitModel).filter(pk=key).first()):
        return found
    raise InputError(gettext_noop("is missing: start the test from the model's page"), "unit_model", code="missing")


def enter(run: Run, sheet: CapacitySheet, actor: Person) -> None:
    """A test that is not conclusive rates nothing, though it may have superseded one that did."""
    unit_model = model_of(run)
    if sheet.unit.differences(identity(unit_model)):
        text = _("The unit model has been changed since this was submitted as a test of %(name)s. Return the test.")
        raise RefusalError(text % {"name": sheet.unit.name})
    if sheet.result.conclusive:
        assert sheet.test.tested_on
        report = CapacityReport(
            station_id=run.station_id,
            unit_model=unit_model,
            test=run.pk,
            number=run.report_number,
            tested_by=sheet.station.name,
            tested_on=sheet.test.tested_on,
            capacities=sheet.capacities,
            file_id=run.report.file_id,
        )
        services.put_in_force(report=report, actor=actor)
    if sheet.result.conclusive or run.amends_id:
        services.announce(unit_model, actor)


def retire(run: Run, actor: Person, reason: str) -> None:
    """A superseded report is announced with its revision, so that nobody hears of the moment between the two."""
    if report := CapacityReport.objects.filter(test=run.pk, status=CapacityReport.Status.CONFIRMED).first():
        services.take_out_of_force(report=report, actor=actor, reason=reason)
        if run.status == Run.Status.WITHDRAWN:
            services.announce(report.unit_model, actor)
