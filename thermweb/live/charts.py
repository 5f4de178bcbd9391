"""The charts of a running test."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from calculations import atp
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Band, Chart, Line, padded
from thermweb.runs.kinds.k_test.charts import STEADY
from thermweb.runs.logs.charts import sensor_lines, time_shown, time_ticks

from .view_format import View


def charts_of(view: View) -> list[Chart]:
    """The whole test, then each sensor's last hours."""
    if not view.lines:
        return []
    bands = []
    if view.passed:
        bands = [Band(view.passed.start, view.passed.end, STEADY, label=_("steady"))]
    elif view.progress and view.progress.steady_from < view.last and not view.progress.incurable:
        bands = [Band(view.progress.steady_from, view.last, STEADY, label=_("steady"))]

    def chart(title: str, lines: Sequence[Line], first: float, **options: Any) -> Chart:
        ticks = time_ticks(view.clock, first, view.last)
        if view.last - first < atp.HOUR:
            ticks = [(time, time_shown(view.clock, time).rpartition(" ")[2]) for time in (first, view.last)]
        return Chart(title, lines, height=170, x_range=(first, view.last), x_ticks=ticks, bands=bands, **options)

    means = [Line("Ti", view.lines["inside"], svg.WARM, 2.5), Line("Te", view.lines["outside"], svg.COLD, 2.5)]
    charts = [chart(_("Ti and Te, °C"), means, view.first)]
    if power := view.lines.get("power"):
        scale = padded([y for _x, y in power if y is not None], 0.15)
        charts.append(chart(_("Power, W"), [Line("W", power, width=2.5)], view.first, y_range=scale))
    for side, title in (("inside", _("Each inside sensor, °C")), ("outside", _("Each outside sensor, °C"))):
        first = min(min(points[0][0] for points in view.sensors[side].values()), view.last - 1)
        charts.append(chart(title, sensor_lines(view.sensors[side]), first))
    return charts
