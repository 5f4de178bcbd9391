"""Drafts of an appliance's tests, ready for `cast.report`."""

from datetime import date

from calculations.appliances.course import target_of
from thermweb.runs import drafts
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.logs import services
from thermweb.runs.logs.column_roles import proposed_mapping, set_mapping

SHOWN = {"start_inside": 30, "start_outside": 30, "inside_sensors": 12, "outside_sensors": 12, "reading_interval": 5}


def started(cast, vehicle, kind, tested_on=None, **inputs):
    run = drafts.start_run(vehicle=vehicle, actor=cast.operator, kind=kind, inputs=inputs)
    return drafts.update_run(run=run, actor=cast.operator, tested_on=tested_on or date.today())


def with_log(cast, run, content):
    """Mapped as proposed."""
    run = services.attach_logs(run=run, actor=cast.operator, uploads=[("log.csv", content)])
    recording = services.recording_of(run)
    return set_mapping(run=run, actor=cast.operator, mapping=proposed_mapping(run, recording), recording=recording)


def _typed(appliance, mark, passed):
    """Figures that show every condition, with the class held for 13 h or for 5."""
    figures = {**SHOWN, "outside_temperature": 30, "minutes": 60 if passed else 400, "hours_held": 13 if passed else 5}
    if mark[0] == "C":
        cold = dict.fromkeys(("outside_temperature", "start_inside", "start_outside"), -10)
        figures |= cold | {"inside_temperature": target_of(mark) - 9}
    return {"appliance": str(appliance.pk), "mark": mark, **figures}


def in_service(cast, vehicle, appliance, *, mark="FRC", passed=True, tested_on=None, **inputs):
    """The vehicle needs its `built_on`. A failure earns no milder class."""
    return started(cast, vehicle, "in_service", tested_on, **_typed(appliance, mark, passed) | inputs)


def efficiency(cast, vehicle, appliance, *, mark="FRC", passed=True, tested_on=None, **inputs):
    body = {"equipment": "in_service", "k": 0.36, "mean_area": 110.8, "cold_source": "gas"}
    return started(cast, vehicle, "efficiency", tested_on, **_typed(appliance, mark, passed) | body | inputs)


def findings(sheet):
    """As a case file has them, less their date."""
    events = kind_named(sheet.kind).findings(sheet, date.today())
    return [each.model_dump(exclude_unset=True, exclude={"date"}) for each in events]
