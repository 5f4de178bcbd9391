"""The charts of an appliance's log."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from calculations import atp
from calculations.appliances.outcome import Outcome
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Band, Chart, Line, Tick
from thermweb.common.facts import joined
from thermweb.runs.logs.charts import sensor_lines, time_shown, time_ticks

from .sheet import ApplianceSheet

TESTED, COUNTED, LEFT_OUT, REVERSED = "#eef3f5", "#d9e8ef", "#f3e6d8", "#e0edd9"


def log_chart(sheet: ApplianceSheet, title: str, lines: Sequence[Line], **options: Any) -> Chart:
    return _against_the_clock(sheet.result, title, lines, **options)


def _against_the_clock(result: Outcome, title: str, lines: Sequence[Line], **options: Any) -> Chart:
    """The log's own. Within a day it needs no dates, which leaves room for larger type on a phone."""
    assert result.clock and result.traces
    clock, span = result.clock, (result.traces["inside"][0][0], result.traces["inside"][-1][0])
    ticks = time_ticks(clock, *span)
    if span[1] - span[0] < 24 * atp.HOUR:
        ticks = [(time, label.split()[-1]) for time, label in ticks]
        options["attributes"] = {"class_": "chart few-words"}
    return Chart(title, lines, x_range=span, x_ticks=ticks, x_label=partial(time_shown, clock), **options)


def temperature_chart(
    sheet: ApplianceSheet, levels: Sequence[Tick] = (), bands: Sequence[Band] = (), more: Sequence[Line] = ()
) -> Chart:
    """The inside temperature that counts, and the outside's mean. `levels` are class temperatures."""
    traces = sheet.result.traces
    assert traces
    named = {joined(_("Compartment"), " ", n): each for n, each in enumerate(traces.get("compartments", ()), start=1)}
    inside = [replace(each, width=1.5) for each in sensor_lines(named)] or [
        Line(_("Inside"), traces["inside"], svg.COLD)
    ]
    lines = [*inside, Line(_("Outside"), traces["outside"], svg.MUTED), *more]
    return log_chart(sheet, _("Inside and outside, °C"), lines, height=280, levels=levels, bands=bands, places=1)


def loggers_chart(result: Outcome) -> Chart:
    """Every sensor, the outside ones dashed, with the test shaded."""
    assert result.traces
    inside, outside = result.traces["inside_sensors"], result.traces["outside_sensors"]
    lines = [
        replace(line, width=1.2, dashes="5 3" if line.name in outside else None)
        for line in sensor_lines(inside | outside)
    ]
    bands = [Band(result.placing.start, result.placing.end, TESTED, label=_("the test"))] if result.placing else []
    return _against_the_clock(
        result, _("Each sensor, °C. Those outside are dashed"), lines, height=260, bands=bands, places=1
    )
