"""The charts of a K test, for its pages and its report."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations import atp
from calculations.uncertainty.budget import Budget
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Band, Chart, Line, Tick, bars, padded
from thermweb.common.i18n.dates import day
from thermweb.common.i18n.numbers import fixed
from thermweb.runs.logs.charts import sensor_lines, time_shown, time_ticks
from thermweb.runs.models import Run
from thermweb.runs.sheets.labels import source_name

from .sheet import KSheet

PRECEDING, STEADY, AVERAGED, TOLERANCE = "#f3f4f5", "#e6f0f4", "#cfe2ea", "#c3e3cc"
MOST_BARS = 10


def _limits() -> list[Tick]:
    return [(limit, f"{name} {fixed(limit, 2)}") for name, limit in atp.K_LIMITS.items()]


def _near_limits(values: Sequence[float]) -> list[Tick]:
    """The class limits that are close enough to belong on the chart."""
    return [level for level in _limits() if 0.8 * min(values) <= level[0] <= 1.2 * max(values)]


def _values(points: Sequence[Any], start: float, end: float) -> list[float]:
    return [y for x, y in points if y is not None and start <= x <= end]


def log_charts(sheet: KSheet) -> list[Chart]:
    """An overview of the whole log, then each quantity on a scale that suits the steady period."""
    log, traces = sheet.result.log, sheet.traces
    assert log and traces
    clock, before, start, end = log.clock, log.preceding_start, log.steady_start, log.steady_end
    periods = [
        Band(before, start, PRECEDING, label=_("before")),
        Band(start, log.calculation_start, STEADY, label=_("steady")),
        Band(log.calculation_start, end, AVERAGED, label=_("averaged")),
    ]

    def chart(title: str, lines: list[Line], bands: Sequence[Band] = (), **options: Any) -> Chart:
        span = log.first, log.last
        options = {"x_ticks": time_ticks(clock, *span), "x_label": partial(time_shown, clock), "height": 180, **options}
        return Chart(title, lines, x_range=span, bands=[*periods, *bands], **options)

    def steady_scale(lines: list[Line], share: float, extra: Sequence[float] = ()) -> tuple[float, float]:
        return padded([*extra, *(y for line in lines for y in _values(line.points, start, end))], share)

    means = {"inside": Line("Ti", traces.inside, svg.WARM), "outside": Line("Te", traces.outside, svg.COLD)}
    period = {"data_start": start, "data_end": end}
    charts = [chart(_("Ti and Te, °C"), list(means.values()), height=220, attributes=period)]
    for side, title in (("inside", _("Ti within its bands, °C")), ("outside", _("Te within its bands, °C"))):
        mean = getattr(log, side).steady_mean
        bands = [
            Band(first, last, TOLERANCE, mean - width, mean + width)
            for first, last, width in ((before, start, atp.PRECEDING_BAND.high), (start, end, atp.STEADY_BAND.high))
        ]
        scale = steady_scale([means[side]], 0.2, [bands[0].low or 0, bands[0].high or 0])
        charts.append(chart(title, [means[side]], bands, y_range=scale))
    for side, title in (("inside", _("Each inside sensor, °C")), ("outside", _("Each outside sensor, °C"))):
        lines = sensor_lines(getattr(traces, f"{side}_sensors"))
        charts.append(chart(title, lines, y_range=steady_scale(lines, 0.3)))
    power, k = [Line("W", traces.power)], [Line("K", traces.k)]
    watts, of_record = sheet.result.balance.power, sheet.result.k
    levels = _near_limits([of_record])
    charts.append(chart(_("Power, W"), power, y_range=steady_scale(power, 0.3, [0.97 * watts, 1.03 * watts]), places=1))
    scale = steady_scale(k, 0.3, [0.98 * of_record, 1.02 * of_record, *(level for level, _name in levels)])
    charts.append(chart(_("Running K, W/m²K"), k, y_range=scale, levels=levels, places=3))
    return charts


def budget_chart(budget: Budget) -> SafeString:
    rows = [(source_name(row), row.share, f"{fixed(100 * row.share, 1)} %") for row in budget.contributions[:MOST_BARS]]
    return bars(_("Largest shares of the variance of K"), rows)


def conductivity_charts(sheet: KSheet) -> list[Chart]:
    study, result = sheet.study, sheet.result
    if study is None or len(study.sweep) < 2:
        return []

    def chart(title: str, key: str, of_record: float, levels: list[Tick]) -> Chart:
        curve = Line(title, [(point.conductivity, getattr(point, key)) for point in study.sweep])
        used = Line(_("Of record"), [(result.conductivity, of_record)], svg.WARM, 2, dots=True)
        return Chart(title, [curve, used], x_title=_("λ, W/m·K"), height=180, levels=levels, places=3)

    usual = [(reference.ratio, _(reference.name)) for reference in study.references[:1]]
    return [
        chart(_("K, W/m²K"), "k", result.k, _near_limits([point.k for point in study.sweep])),
        chart("Se/Si", "ratio", study.ratio, usual),
    ]


def history_chart(runs: Sequence[Run]) -> Chart:
    """K over the years, from approved runs in order of date."""
    days = {run.tested_on.year + (run.tested_on.timetuple().tm_yday - 1) / 366: run for run in runs if run.tested_on}
    points = [(x, run.k or 0.0) for x, run in days.items()]
    first, last = int(min(days)), int(max(days)) + 1
    values = [k for _x, k in points]
    levels = _near_limits(values)
    return Chart(
        _("K over the years, W/m²K"),
        [Line("K", points, width=2, dots=True)],
        height=190,
        x_range=(first, last),
        y_range=padded([0.95 * min(values), 1.05 * max(values), *(level for level, _name in levels)]),
        x_ticks=[(year, str(year)) for year in range(first, last + 1, (last - first) // 10 + 1)],
        x_label=lambda x: day(days[x].tested_on),
        levels=levels,
        places=3,
    )
